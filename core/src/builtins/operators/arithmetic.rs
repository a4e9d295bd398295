//! Arithmetic on numbers, and item by item on lists of them.

use super::arrays;
use crate::builtins::Host;
use crate::builtins::convert::array;
use crate::stack;
use crate::syntax::ast::BinaryOp;
use crate::value::{Eval, List, Value};

/// The quick paths cannot ask about limits, so they leave results of more items than this to the slow ones.
pub const MOST_UNCHECKED: usize = 1 << 20;

/// Lists of lists of lists are as deep as the quick paths go.
const DEEPEST_UNCHECKED: u32 = 3;

/// `%`, whose result has the sign of `x`.
#[inline]
pub fn remainder(x: f64, y: f64) -> f64 {
    // Most remainders wrap an index around, and dividing whole numbers is many times quicker than `fmod`.
    let (whole_x, whole_y) = (x as u32, y as u32);
    if whole_y != 0 && f64::from(whole_x).to_bits() == x.to_bits() && f64::from(whole_y) == y {
        f64::from(whole_x % whole_y)
    } else {
        x % y
    }
}

#[inline]
pub fn on_numbers(op: BinaryOp, x: f64, y: f64) -> Option<Value> {
    use BinaryOp::*;
    let shift = || (y > -1.0 && y < 64.0).then_some(y as u32);
    Some(match op {
        Add => (x + y).into(),
        Subtract => (x - y).into(),
        Multiply | EachMultiply | TensorProduct => (x * y).into(),
        Divide => (x / y).into(),
        Remainder => remainder(x, y).into(),
        Power => x.powf(y).into(),
        Equal | EachEqual => (x == y).into(),
        NotEqual | EachNotEqual => (x != y).into(),
        Less | EachLess => (x < y).into(),
        LessEqual | EachLessEqual => (x <= y).into(),
        Greater | EachGreater => (x > y).into(),
        GreaterEqual | EachGreaterEqual => (x >= y).into(),
        And | EachAnd => (x != 0.0 && y != 0.0).into(),
        Or | EachOr => (x != 0.0 || y != 0.0).into(),
        BitAnd => ((x as i64 & y as i64) as f64).into(),
        BitOr => ((x as i64 | y as i64) as f64).into(),
        ShiftLeft => (((x as i64) << shift()?) as f64).into(),
        ShiftRight => (((x as i64) >> shift()?) as f64).into(),
    })
}

/// `combine` on the numbers of two lists that have one shape.
#[inline]
pub fn fast_zip(a: &Value, b: &Value, combine: impl Fn(f64, f64) -> f64 + Copy) -> Option<Value> {
    fn pairs(a: &Value, b: &Value, f: impl Fn(f64, f64) -> f64 + Copy, depth: u32, room: &mut usize) -> Option<Value> {
        let (a, b) = (a.as_stored_list()?, b.as_stored_list()?);
        if a.len() != b.len() {
            return None;
        }
        *room = room.checked_sub(a.len())?;
        let mut result = List::with_capacity(a.len());
        for (a, b) in a.iter().zip(b.iter()) {
            result.push(match (a.as_number(), b.as_number()) {
                (Some(x), Some(y)) => f(x, y).into(),
                _ => pairs(a, b, f, depth.checked_sub(1)?, room)?,
            });
        }
        Some(result.into())
    }
    pairs(a, b, combine, DEEPEST_UNCHECKED, &mut { MOST_UNCHECKED })
}

/// `change` on each number of a list that holds only numbers and such lists.
#[inline]
pub fn fast_map(a: &Value, change: impl Fn(f64) -> f64 + Copy) -> Option<Value> {
    fn each(a: &Value, f: impl Fn(f64) -> f64 + Copy, depth: u32, room: &mut usize) -> Option<Value> {
        let a = a.as_stored_list()?;
        *room = room.checked_sub(a.len())?;
        let mut result = List::with_capacity(a.len());
        for item in a.iter() {
            result.push(match item.as_number() {
                Some(x) => f(x).into(),
                None => each(item, f, depth.checked_sub(1)?, room)?,
            });
        }
        Some(result.into())
    }
    each(a, change, DEEPEST_UNCHECKED, &mut { MOST_UNCHECKED })
}

/// Inside a list, OpenSCAD gives `undef` for anything but two numbers, and no warning.
fn on_items(op: BinaryOp, a: &Value, b: &Value) -> Value {
    a.as_number().zip(b.as_number()).and_then(|(x, y)| on_numbers(op, x, y)).unwrap_or_default()
}

/// OpenSCAD's `+` and `-`, which stop at the end of the shorter list.
pub fn old_pairs(host: &mut dyn Host, op: BinaryOp, a: &Value, b: &Value) -> Eval<Value> {
    let (Some(a), Some(b)) = (array(host, a)?, array(host, b)?) else { return Ok(on_items(op, a, b)) };
    host.check_size(a.len().min(b.len()))?;
    stack::descend(|| a.iter().zip(b).map(|(a, b)| old_pairs(host, op, a, b)).collect())
}

/// The dialect's arithmetic, in which a number meets each item of a list. Other scalars do not.
pub fn broadcast(host: &mut dyn Host, op: BinaryOp, a: &Value, b: &Value) -> Eval<Value> {
    arrays::broadcast_numbers(host, op.symbol(), a, b, &mut |_, a, b| Ok(on_items(op, a, b)))
}
