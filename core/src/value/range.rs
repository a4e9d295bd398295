//! The two kinds of range. Both count their items by OpenSCAD's formula, so translating one keeps its items.

use std::cell::OnceCell;

use super::{List, Value};
use crate::source::Location;

/// A longer `[a..b]` is never written out item by item.
const MOST_WRITTEN_OUT: u64 = 1 << 24;

/// An old `[begin:step:end]`, which is not a list.
#[derive(Clone, Debug)]
pub struct Range {
    pub begin: f64,
    pub step: f64,
    pub end: f64,
    /// Where it was written, for reporting a loop that skips it.
    pub origin: Location,
}

impl Range {
    pub fn steps(&self) -> Steps {
        Steps::new(self.begin, self.step, self.end)
    }
}

/// The numbers `first + i * step`, for each `i` below `count`.
#[derive(Clone, Debug)]
pub struct Steps {
    pub first: f64,
    pub step: f64,
    /// `u64::MAX` where there is no end.
    pub count: u64,
    items: OnceCell<List>,
}

impl Steps {
    #[inline]
    pub fn new(first: f64, step: f64, last: f64) -> Self {
        Self::counted(first, step, count(first, step, last))
    }

    #[inline]
    pub fn counted(first: f64, step: f64, count: u64) -> Self {
        Self { first, step, count, items: OnceCell::new() }
    }

    #[inline(always)]
    pub fn item(&self, index: u64) -> f64 {
        // The first item stands alone because the step may be infinite.
        if index == 0 { self.first } else { self.first + self.step * index as f64 }
    }

    pub fn iter(&self) -> impl Iterator<Item = f64> {
        (0..self.count).map(|index| self.item(index))
    }

    /// The items as a list, unless there are too many.
    #[cold]
    pub fn written_out(&self) -> Option<&[Value]> {
        (self.count <= MOST_WRITTEN_OUT).then(|| &**self.items.get_or_init(|| self.iter().collect()))
    }
}

#[inline]
fn count(first: f64, step: f64, last: f64) -> u64 {
    let forwards = if step < 0.0 { first >= last } else { first <= last };
    if !forwards || step.is_nan() || step == 0.0 {
        0
    } else if first == last || step.is_infinite() {
        1
    } else {
        // OpenSCAD adds one unit in the last place, for a quotient that falls just short of a whole number.
        (((last - first) / step).next_up() as u64).saturating_add(1)
    }
}
