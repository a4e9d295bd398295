//! Operators on values.

mod arithmetic;
pub(super) mod arrays;
mod assignment;
mod comparison;
mod indexing;
mod product;

pub use arithmetic::remainder;
pub use assignment::assign;
pub use comparison::{equal, same};
pub(super) use comparison::{less, old_count, total_order};
pub use indexing::{Selector, index, member, select, slice_indices};

use super::convert::{is_array, undefined};
use super::{Host, Semantics, type_name};
use crate::syntax::ast::{BinaryOp, UnaryOp};
use crate::value::{Eval, Value};

/// The result where both languages agree and nothing is warned about, as for numbers in lists of one shape.
///
/// `None` says nothing about the operands: it is also the answer for a result that may be very large.
#[inline]
pub fn fast_path(op: BinaryOp, a: &Value, b: &Value) -> Option<Value> {
    use BinaryOp::*;
    if let (Some(x), Some(y)) = (a.as_number(), b.as_number()) {
        return arithmetic::on_numbers(op, x, y);
    }
    match op {
        Add => arithmetic::fast_zip(a, b, |x, y| x + y),
        Subtract => arithmetic::fast_zip(a, b, |x, y| x - y),
        Multiply => match (a.as_number(), b.as_number()) {
            (Some(x), _) => arithmetic::fast_map(b, |y| y * x),
            (_, Some(y)) => arithmetic::fast_map(a, |x| x * y),
            _ => product::fast_path(a.as_stored_list()?, b.as_stored_list()?),
        },
        Divide => match (a.as_number(), b.as_number()) {
            (Some(x), _) => arithmetic::fast_map(b, |y| x / y),
            (_, Some(y)) => arithmetic::fast_map(a, |x| x / y),
            _ => None,
        },
        Equal => Some(equal(a, b).into()),
        NotEqual => Some((!equal(a, b)).into()),
        Less | LessEqual | Greater | GreaterEqual => comparison::ordered(op, a, b).ok().map(Value::bool),
        _ => None,
    }
}

/// Any operator but `&&` and `||`.
pub fn binary(host: &mut dyn Host, op: BinaryOp, semantics: Semantics, a: &Value, b: &Value) -> Eval<Value> {
    use BinaryOp::*;
    if let Some(result) = fast_path(op, a, b) {
        return Ok(result);
    }
    let each = |host: &mut dyn Host, inner| {
        arrays::broadcast(host, op.symbol(), a, b, &mut |host, a, b| binary(host, inner, semantics, a, b))
    };
    let broadcasts = || [a, b].iter().all(|side| is_array(side) || side.as_number().is_some());
    match op {
        Add | Subtract | Divide | Remainder | Power | EachMultiply
            if semantics == Semantics::Dialect && broadcasts() =>
        {
            arithmetic::broadcast(host, op, a, b)
        }
        Add | Subtract if is_array(a) && is_array(b) => arithmetic::old_pairs(host, op, a, b),
        Multiply | Divide if is_array(a) != is_array(b) && broadcasts() => arithmetic::broadcast(host, op, a, b),
        Multiply if is_array(a) && is_array(b) => product::matrix(host, a, b),
        EachMultiply | TensorProduct if broadcasts() => match op {
            TensorProduct => product::tensor(host, a, b),
            _ => arithmetic::broadcast(host, op, a, b),
        },
        Less | LessEqual | Greater | GreaterEqual => match comparison::ordered(op, a, b) {
            Ok(truth) => Ok(truth.into()),
            Err(mismatch) => undefined(host, mismatch.message(op)),
        },
        ShiftLeft | ShiftRight if a.as_number().is_some() && b.as_number().is_some() => {
            undefined(host, "a shift must be from 0 to 63")
        }
        And => Ok((a.is_true() && b.is_true()).into()),
        Or => Ok((a.is_true() || b.is_true()).into()),
        EachEqual => each(host, Equal),
        EachNotEqual => each(host, NotEqual),
        EachLess => each(host, Less),
        EachLessEqual => each(host, LessEqual),
        EachGreater => each(host, Greater),
        EachGreaterEqual => each(host, GreaterEqual),
        EachAnd => each(host, And),
        EachOr => each(host, Or),
        _ => undefined(host, undefined_operation(type_name(a), op, type_name(b))),
    }
}

fn undefined_operation(left: &str, op: BinaryOp, right: &str) -> String {
    format!("undefined operation ({left} {} {right})", op.symbol())
}

/// Both rules agree on every unary operator.
pub fn unary(host: &mut dyn Host, op: UnaryOp, a: &Value) -> Eval<Value> {
    match (op, a.as_number()) {
        (UnaryOp::Plus, _) => Ok(a.clone()),
        (UnaryOp::Not, _) => Ok((!a.is_true()).into()),
        (UnaryOp::EachNot, _) => arrays::map_leaves(host, a, &mut |leaf| (!leaf.is_true()).into()),
        (UnaryOp::Negate, Some(x)) => Ok((-x).into()),
        (UnaryOp::Negate, _) if is_array(a) => match arithmetic::fast_map(a, |x| -x) {
            Some(negated) => Ok(negated),
            None => arrays::map_leaves(host, a, &mut |leaf| leaf.as_number().map_or(Value::UNDEF, |x| (-x).into())),
        },
        (UnaryOp::BitNot, Some(x)) => Ok((!(x as i64) as f64).into()),
        _ => undefined(host, format!("undefined operation ({}{})", op.symbol(), type_name(a))),
    }
}
