//! Trigonometry in degrees, exact at multiples of 30 and 45 as OpenSCAD's is.

use std::f64::consts::{FRAC_1_SQRT_2, PI};

use super::convert::to_int;

const RADIANS_PER_DEGREE: f64 = PI / 180.0;
const DEGREES_PER_RADIAN: f64 = 180.0 / PI;
const SQRT_3: f64 = 1.732_050_807_568_877_2;
const FRAC_1_SQRT_3: f64 = 0.577_350_269_189_625_7;

/// From here on, doubles are more than a turn apart.
const MEANINGLESS: f64 = 360.0 * (1u64 << 52) as f64;

/// The same angle from 0 to 360.
#[inline]
fn within_turn(angle: f64) -> Option<f64> {
    if (0.0..360.0).contains(&angle) {
        Some(angle)
    } else {
        (angle.abs() < MEANINGLESS).then(|| angle - 360.0 * (angle / 360.0).floor())
    }
}

/// The same angle from 0 to 90, whether it was in the second half of the turn, and whether it was mirrored.
#[inline]
fn fold(angle: f64) -> (f64, bool, bool) {
    let second_half = angle >= 180.0;
    let angle = if second_half { angle - 180.0 } else { angle };
    (if angle > 90.0 { 180.0 - angle } else { angle }, second_half, angle > 90.0)
}

#[inline]
pub fn sin(angle: f64) -> f64 {
    let Some((angle, negative, _)) = within_turn(angle).map(fold) else { return f64::NAN };
    let sine = match angle {
        30.0 => 0.5,
        45.0 => FRAC_1_SQRT_2,
        60.0 => SQRT_3 / 2.0,
        ..45.0 => (angle * RADIANS_PER_DEGREE).sin(),
        _ => ((90.0 - angle) * RADIANS_PER_DEGREE).cos(),
    };
    if negative { -sine } else { sine }
}

#[inline]
pub fn cos(angle: f64) -> f64 {
    let Some((angle, second_half, mirrored)) = within_turn(angle).map(fold) else { return f64::NAN };
    let cosine = match angle {
        30.0 => SQRT_3 / 2.0,
        45.0 => FRAC_1_SQRT_2,
        60.0 => 0.5,
        ..45.0 => (angle * RADIANS_PER_DEGREE).cos(),
        _ => ((90.0 - angle) * RADIANS_PER_DEGREE).sin(),
    };
    if second_half != mirrored { -cosine } else { cosine }
}

pub fn tan(angle: f64) -> f64 {
    if angle.is_nan() || angle.abs() >= MEANINGLESS {
        return f64::NAN;
    }
    let half_turns = to_int((angle / 180.0).floor());
    let angle = if (0.0..180.0).contains(&angle) { angle } else { angle - 180.0 * f64::from(half_turns) };
    let sign = if half_turns % 2 == 0 { 1.0 } else { -1.0 };
    let tangent = match if angle > 90.0 { 180.0 - angle } else { angle } {
        0.0 => sign * 0.0,
        30.0 => FRAC_1_SQRT_3,
        45.0 => 1.0,
        60.0 => SQRT_3,
        90.0 => sign * f64::INFINITY,
        acute => (acute * RADIANS_PER_DEGREE).tan(),
    };
    if angle > 90.0 { -tangent } else { tangent }
}

/// The nearest whole angle, if `forward` takes it back to `ratio`.
#[inline]
fn whole_if_exact(radians: f64, ratio: f64, forward: impl Fn(f64) -> f64) -> f64 {
    let degrees = radians * DEGREES_PER_RADIAN;
    if forward(degrees.round()) == ratio { degrees.round() } else { degrees }
}

pub fn asin(ratio: f64) -> f64 {
    whole_if_exact(ratio.asin(), ratio, sin)
}

pub fn acos(ratio: f64) -> f64 {
    whole_if_exact(ratio.acos(), ratio, cos)
}

pub fn atan(ratio: f64) -> f64 {
    whole_if_exact(ratio.atan(), ratio, tan)
}

pub fn atan2(y: f64, x: f64) -> f64 {
    let degrees = y.atan2(x) * DEGREES_PER_RADIAN;
    if (degrees - degrees.round()).abs() < 3e-14 { degrees.round() } else { degrees }
}
