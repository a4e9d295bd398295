//! Products of vectors and matrices: OpenSCAD's `*`, and the dialect's `+*` of any rank.

use super::arithmetic::{self, MOST_UNCHECKED};
use super::{arrays, undefined_operation};
use crate::builtins::convert::{array, is_array, undefined};
use crate::builtins::{Host, type_name};
use crate::stack;
use crate::syntax::ast::BinaryOp;
use crate::value::{Eval, List, Value};

/// The product of well-formed vectors and matrices that are not large.
#[inline]
pub fn fast_path(a: &[Value], b: &[Value]) -> Option<Value> {
    let width = b.first()?.as_stored_list().map(|row| row.len());
    match (a.first()?.as_number(), width) {
        (Some(_), None) => dot(a, b).map(Value::number),
        (Some(_), Some(width)) => vector_by_matrix(a, b, width),
        (None, None) => by_row(a, |row| dot(row, b).map(Value::number)),
        (None, Some(width)) if a.len().saturating_mul(width) <= MOST_UNCHECKED => {
            by_row(a, |row| vector_by_matrix(row, b, width))
        }
        _ => None,
    }
}

#[inline(always)]
fn by_row(matrix: &[Value], times: impl Fn(&[Value]) -> Option<Value>) -> Option<Value> {
    let mut result = List::with_capacity(matrix.len());
    for row in matrix {
        result.push(times(row.as_stored_list()?)?);
    }
    Some(result.into())
}

/// Sums start from zero and run left to right, as OpenSCAD's do, so that they round alike.
#[inline(always)]
fn dot(a: &[Value], b: &[Value]) -> Option<f64> {
    if a.len() != b.len() {
        return None;
    }
    a.iter().zip(b).try_fold(0.0, |sum, (x, y)| Some(sum + x.as_number()? * y.as_number()?))
}

#[inline(always)]
fn vector_by_matrix(vector: &[Value], matrix: &[Value], width: usize) -> Option<Value> {
    #[inline(always)]
    fn sums_in(mut room: impl AsMut<[f64]>, vector: &[Value], matrix: &[Value]) -> Option<Value> {
        let sums = room.as_mut();
        for (factor, row) in vector.iter().zip(matrix) {
            let (factor, row) = (factor.as_number()?, row.as_stored_list().filter(|row| row.len() == sums.len())?);
            for (sum, entry) in sums.iter_mut().zip(row.iter()) {
                *sum += factor * entry.as_number()?;
            }
        }
        Some(sums.iter().copied().collect())
    }
    match width {
        _ if vector.len() != matrix.len() => None,
        2 => sums_in([0.0; 2], vector, matrix),
        3 => sums_in([0.0; 3], vector, matrix),
        4 => sums_in([0.0; 4], vector, matrix),
        _ => sums_in(vec![0.0; width], vector, matrix),
    }
}

/// OpenSCAD's `*` on any two lists.
pub fn matrix(host: &mut dyn Host, a: &Value, b: &Value) -> Eval<Value> {
    let (a, b) = (stored_rows(host, a)?, stored_rows(host, b)?);
    let (Some(first_a), Some(first_b)) = (a.first(), b.first()) else {
        return undefined(host, "Multiplication is undefined on empty vectors");
    };
    let unequal = |what: &str, x: usize, y: usize| format!("{what} ({x} != {y})");
    let result = match (first_a.as_stored_list(), first_b.as_stored_list()) {
        _ if [first_a, first_b].iter().any(|first| !is_array(first) && first.as_number().is_none()) => Err(format!(
            "undefined vector*vector multiplication where first elements are types {} and {}",
            type_name(first_a),
            type_name(first_b)
        )),
        (None, None) if a.len() != b.len() => Err(unequal("vector*vector requires matching lengths", a.len(), b.len())),
        (None, None) => dot(&a, &b).map(Value::number).ok_or_else(|| {
            let bad = a.iter().zip(b.iter()).find(|(x, y)| x.as_number().is_none() || y.as_number().is_none());
            let (x, y) = bad.unwrap_or((first_a, first_b));
            undefined_operation(type_name(x), BinaryOp::Multiply, type_name(y))
        }),
        (None, Some(_)) if a.len() != b.len() => {
            Err(unequal("vector*matrix requires vector length to match matrix row count", a.len(), b.len()))
        }
        (None, Some(top)) => checked_vector_by_matrix(&a, &b, top.len()),
        (Some(top), None) if top.len() != b.len() => {
            Err(unequal("matrix*vector requires matrix column count to match vector length", top.len(), b.len()))
        }
        (Some(_), None) => fast_path(&a, &b).ok_or_else(|| flaw(&a, b.len(), &b)),
        (Some(top), Some(_)) if top.len() != b.len() => {
            let what = "matrix*matrix requires left operand column count to match right operand row count";
            Err(unequal(what, top.len(), b.len()))
        }
        (Some(_), Some(top)) => matrix_by_matrix(host, &a, &b, top.len())?,
    };
    result.or_else(|message| undefined(host, message))
}

/// The items of an array, with each `[a..b]` among them written out.
fn stored_rows(host: &mut dyn Host, value: &Value) -> Eval<List> {
    let rows = array(host, value)?.unwrap_or_default().iter();
    rows.map(|row| match row.as_steps() {
        Some(_) => Ok(array(host, row)?.unwrap_or_default().iter().cloned().collect()),
        None => Ok(row.clone()),
    })
    .collect::<Eval<List>>()
}

fn matrix_by_matrix(host: &mut dyn Host, a: &[Value], b: &[Value], width: usize) -> Eval<Result<Value, String>> {
    let mut rows = List::with_capacity(a.len());
    for (at, row) in a.iter().enumerate() {
        host.check_size(width)?;
        let row = row.as_list().unwrap_or_default();
        if row.len() != b.len() {
            let what = "matrix*matrix left operand row length does not match right operand row count";
            return Ok(Err(format!("{what} ({} != {}) at row {at}", row.len(), b.len())));
        }
        match checked_vector_by_matrix(row, b, width) {
            Ok(product) => rows.push(product),
            Err(flaw) => return Ok(Err(format!("{flaw}, while processing left operand at row {at}"))),
        }
    }
    Ok(Ok(rows.into()))
}

fn checked_vector_by_matrix(vector: &[Value], matrix: &[Value], width: usize) -> Result<Value, String> {
    // With no columns to sum, OpenSCAD looks at nothing.
    if width == 0 {
        return Ok(List::new().into());
    }
    vector_by_matrix(vector, matrix, width).ok_or_else(|| flaw(matrix, width, vector))
}

/// Why a matrix and a vector cannot be multiplied.
fn flaw(matrix: &[Value], width: usize, vector: &[Value]) -> String {
    let not_number = |items: &[Value]| items.iter().position(|item| item.as_number().is_none());
    for (at, row) in matrix.iter().enumerate() {
        let Some(row) = row.as_stored_list().filter(|row| row.len() == width) else {
            return format!("Matrix must be rectangular. Problem at row {at}");
        };
        if let Some(column) = not_number(row) {
            return format!("Matrix must contain only numbers. Problem at row {at}, col {column}");
        }
    }
    format!("Vector must contain only numbers. Problem at index {}", not_number(vector).unwrap_or_default())
}

/// `a +* b`: sums products along the last axis of `a` and the first of `b`.
pub fn tensor(host: &mut dyn Host, a: &Value, b: &Value) -> Eval<Value> {
    fn contract(host: &mut dyn Host, part: &Value, a: &Value, b: &Value, slices: &[Value]) -> Eval<Value> {
        let Some(items) = array(host, part)? else { return Err(arrays::mismatch(host, "+*", a, b)) };
        host.check_size(items.len())?;
        if items.iter().any(is_array) {
            return stack::descend(|| items.iter().map(|item| contract(host, item, a, b, slices)).collect());
        }
        if items.len() != slices.len() {
            return Err(arrays::mismatch(host, "+*", a, b));
        }
        if let Some(product) = fast_path(items, slices) {
            return Ok(product);
        }
        items.iter().zip(slices).try_fold(Value::number(0.0), |sum, (factor, slice)| {
            let term = super::binary(host, BinaryOp::EachMultiply, crate::builtins::Semantics::Dialect, factor, slice)?;
            arithmetic::broadcast(host, BinaryOp::Add, &sum, &term)
        })
    }
    match array(host, b)? {
        Some(slices) => contract(host, a, a, b, slices),
        None => Err(arrays::mismatch(host, "+*", a, b)),
    }
}
