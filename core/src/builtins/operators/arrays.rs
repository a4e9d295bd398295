//! Nested lists as arrays: their dimensions, and work on them item by item.

use rustc_hash::FxHashSet;

use crate::builtins::convert::{array, is_array, length};
use crate::builtins::{Host, brief};
use crate::stack;
use crate::value::{Eval, Stop, Value};

pub type Combine<'a> = &'a mut dyn FnMut(&mut dyn Host, &Value, &Value) -> Eval<Value>;

/// The length along each axis, for as many axes as all items agree on.
pub fn dimensions(value: &Value) -> Vec<u64> {
    fn trim(value: &Value, depth: usize, found: &mut Vec<u64>, seen: &mut FxHashSet<(*const Value, usize)>) {
        if !is_array(value) || found.get(depth).copied() != length(value) {
            return found.truncate(depth);
        }
        let Some(items) = value.as_stored_list() else { return found.truncate(depth + 1) };
        if found.len() > depth + 1 && (!value.is_shared() || seen.insert((items.as_ptr(), depth))) {
            stack::descend(|| items.iter().for_each(|item| trim(item, depth + 1, found, seen)));
        }
    }
    let firsts = std::iter::successors(Some(value), |outer| outer.as_stored_list()?.first());
    let mut found = firsts.filter(|first| is_array(first)).filter_map(length).collect();
    trim(value, 0, &mut found, &mut FxHashSet::default());
    found
}

/// Stops with an error that gives the dimensions of both operands.
#[cold]
pub fn mismatch(host: &mut dyn Host, what: &str, a: &Value, b: &Value) -> Stop {
    let (left, right) = (dimensions(a), dimensions(b));
    // Lists are paired from the outside in, so a list of points does not meet one point.
    let hint = match (&left[..], &right[..]) {
        _ if !matches!(what, "+" | "-" | "/" | "*.") => String::new(),
        ([_, width], [length]) if width == length => for_each_point(&format!("p {what} {}", brief(b))),
        ([length], [_, width]) if width == length => for_each_point(&format!("{} {what} p", brief(a))),
        _ => String::new(),
    };
    host.fail(format!("the dimensions do not match for `{what}`: {left:?} and {right:?}{hint}"))
}

fn for_each_point(expression: &str) -> String {
    format!("; to apply it to every point, write `[for (p = points) {expression}]`")
}

/// The array with `change` applied to everything in it that is not an array.
pub fn map_leaves(host: &mut dyn Host, value: &Value, change: &mut dyn FnMut(&Value) -> Value) -> Eval<Value> {
    let Some(items) = array(host, value)? else { return Ok(change(value)) };
    host.check_size(items.len())?;
    stack::descend(|| items.iter().map(|item| map_leaves(host, item, change)).collect())
}

/// Pairs the items of two arrays, or each item of one with a scalar, down to two scalars.
pub fn broadcast(host: &mut dyn Host, what: &str, a: &Value, b: &Value, combine: Combine) -> Eval<Value> {
    Broadcast { what, spreads: |_| true, combine }.pair(host, a, b)
}

/// Like [`broadcast`], but an array and a scalar that is not a number go to `combine` as they are.
pub fn broadcast_numbers(host: &mut dyn Host, what: &str, a: &Value, b: &Value, combine: Combine) -> Eval<Value> {
    Broadcast { what, spreads: |scalar| scalar.as_number().is_some(), combine }.pair(host, a, b)
}

struct Broadcast<'a, 'b> {
    what: &'a str,
    spreads: fn(&Value) -> bool,
    combine: Combine<'b>,
}

impl Broadcast<'_, '_> {
    fn pair(&mut self, host: &mut dyn Host, a: &Value, b: &Value) -> Eval<Value> {
        let (left, right) = (array(host, a)?, array(host, b)?);
        let count = match (left, right) {
            (Some(left), Some(right)) if left.len() != right.len() => return Err(mismatch(host, self.what, a, b)),
            (Some(items), Some(_)) => items.len(),
            (Some(items), None) if (self.spreads)(b) => items.len(),
            (None, Some(items)) if (self.spreads)(a) => items.len(),
            _ => return (self.combine)(host, a, b),
        };
        host.check_size(count)?;
        let item = |at| self.pair(host, left.map_or(a, |left| &left[at]), right.map_or(b, |right| &right[at]));
        stack::descend(|| (0..count).map(item).collect())
    }
}
