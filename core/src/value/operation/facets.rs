//! How finely a curve is divided.

use std::f64::consts::{PI, TAU};

/// OpenSCAD's grid. A smaller radius or error counts as none.
const GRID: f64 = 1.0 / (1 << 20) as f64;

#[derive(Clone, Copy, Debug)]
pub struct Facets {
    /// `$fn`
    pub count: f64,
    /// `$fa`
    pub angle: f64,
    /// `$fs`
    pub size: f64,
    /// `$fe`, in a version that reads it.
    pub error: Option<f64>,
    /// Whether a fractional `count` is rounded up, and not down.
    pub rounds_up: bool,
}

impl Facets {
    /// The least `$fa` and `$fs`.
    pub const FINEST: f64 = 0.01;

    /// The sides of a whole circle, if `$fn` fixes them.
    pub fn fixed_sides(&self) -> Option<f64> {
        let sides = if self.rounds_up { self.count.ceil() } else { self.count.floor() };
        (self.count > 0.0 && self.count.is_finite()).then(|| sides.max(3.0))
    }

    /// `$fe`, if it is what decides.
    pub fn deciding_error(&self) -> Option<f64> {
        self.error.filter(|&error| error >= GRID && self.count <= 0.0)
    }

    /// The fewest sides that keep a polygon within `error` of its circle.
    pub fn sides_within(error: f64, radius: f64) -> f64 {
        if radius < GRID || error.is_infinite() {
            return 3.0;
        }
        let most = (360.0 / Self::FINEST).min(radius * TAU / Self::FINEST);
        (PI / (1.0 - (error / radius).min(1.0)).acos()).min(most).max(5.0).ceil()
    }
}
