//! Reading arguments as OpenSCAD does, accidents included.

use super::Host;
use crate::value::{Eval, Steps, Value};

/// A number, or 0 for anything else.
#[inline]
pub fn number_or_zero(value: &Value) -> f64 {
    value.as_number().unwrap_or(0.0)
}

pub fn finite(value: &Value) -> Option<f64> {
    value.as_number().filter(|number| number.is_finite())
}

/// Whether the value is `true` itself. Flags such as `center` ignore other truthy values.
pub fn flag(value: &Value) -> bool {
    value.as_bool() == Some(true)
}

/// A list of exactly `N` numbers.
#[inline]
pub fn vector<const N: usize>(value: &Value) -> Option<[f64; N]> {
    let items: &[Value; N] = value.as_list()?.try_into().ok()?;
    let mut numbers = [0.0; N];
    for (number, item) in numbers.iter_mut().zip(items) {
        *number = item.as_number()?;
    }
    Some(numbers)
}

/// Reads a list of three numbers. The items before a bad one are kept even so.
pub fn read_three(value: &Value, into: &mut [f64; 3]) -> bool {
    let Some(items @ [_, _, _]) = value.as_list() else { return false };
    into.iter_mut().zip(items).all(|(slot, item)| item.as_number().map(|number| *slot = number).is_some())
}

/// Reads two or three numbers. Any list of two counts as read, though only two numbers change anything.
pub fn read_two_or_three(value: &Value, into: &mut [f64; 3], third: f64) -> bool {
    if !matches!(value.as_list(), Some([_, _])) {
        return read_three(value, into);
    }
    let [x, y] = vector(value).unwrap_or([into[0], into[1]]);
    *into = [x, y, third];
    true
}

/// C's conversion to `int` on x86, where a number out of range becomes the least one.
pub fn to_int(number: f64) -> i32 {
    if number.abs() < 2f64.powi(31) { number as i32 } else { i32::MIN }
}

/// C's conversion to `unsigned` on x86-64, which wraps around.
pub fn to_unsigned(number: f64) -> u32 {
    if number.abs() < 2f64.powi(63) { number as i64 as u32 } else { 0 }
}

/// Whether operators work through this value item by item: a list or an `[a..b]`, but not a block.
#[inline]
pub fn is_array(value: &Value) -> bool {
    value.as_stored_list().is_some() || value.as_steps().is_some()
}

/// The items of an array. An `[a..b]` is written out, if the limits allow it.
#[inline]
pub fn array<'v>(host: &mut dyn Host, value: &'v Value) -> Eval<Option<&'v [Value]>> {
    match (value.as_stored_list(), value.as_steps()) {
        (Some(list), _) => Ok(Some(list)),
        (_, Some(steps)) => write_out(host, steps).map(Some),
        _ => Ok(None),
    }
}

/// The items of an array or of a block.
#[inline]
pub fn list<'v>(host: &mut dyn Host, value: &'v Value) -> Eval<Option<&'v [Value]>> {
    Ok(array(host, value)?.or_else(|| value.as_list()))
}

fn write_out<'v>(host: &mut dyn Host, steps: &'v Steps) -> Eval<&'v [Value]> {
    host.check_size(usize::try_from(steps.count).unwrap_or(usize::MAX))?;
    steps.written_out().ok_or_else(|| host.fail(format!("a range of {} items is too long to write out", steps.count)))
}

/// The number of items in a list or block, or of code points in a string.
#[inline]
pub fn length(value: &Value) -> Option<u64> {
    if let Some(list) = value.as_stored_list() {
        Some(list.len() as u64)
    } else if let Some(text) = value.as_text() {
        Some(text.length() as u64)
    } else if let Some(steps) = value.as_steps() {
        Some(steps.count)
    } else {
        value.as_list().map(|items| items.len() as u64)
    }
}

/// Warns, and gives the `undef` that OpenSCAD answers a mistake with.
#[cold]
pub fn undefined(host: &mut dyn Host, message: impl Into<String>) -> Eval<Value> {
    host.warn(message.into());
    Ok(Value::UNDEF)
}
