//! `norm` and `cross`.

use super::{function, wrong_count, wrong_type_in_snapshots};
use crate::builtins::convert::{array, number_or_zero, undefined};
use crate::builtins::{BuiltinFunction, Host};
use crate::value::{Eval, Value};

pub const TABLE: &[BuiltinFunction] = &[function("norm", norm), function("cross", cross)];

fn norm(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [vector] = args else { return wrong_count(host, "norm") };
    let Some(items) = array(host, vector)? else { return wrong_type_in_snapshots(host, "norm") };
    match items.iter().try_fold(0.0, |sum, item| item.as_number().map(|x| sum + x * x)) {
        Some(sum) => Ok(f64::sqrt(sum).into()),
        None => undefined(host, "Incorrect arguments to norm()"),
    }
}

fn cross(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [a, b] = args else { return undefined(host, "Invalid number of parameters for cross()") };
    let (Some(a), Some(b)) = (array(host, a)?, array(host, b)?) else {
        return undefined(host, "Invalid type of parameters for cross()");
    };
    let minor = |i: usize, j: usize| {
        number_or_zero(&a[i]) * number_or_zero(&b[j]) - number_or_zero(&a[j]) * number_or_zero(&b[i])
    };
    match (a.len(), b.len()) {
        // Only in three dimensions does OpenSCAD look at what the items are.
        (2, 2) => Ok(minor(0, 1).into()),
        (3, 3) => match a.iter().zip(b).find_map(|(a, b)| flaw(a, b)) {
            Some(flaw) => undefined(host, format!("Invalid value {flaw}in parameter vector for cross()")),
            None => Ok([minor(1, 2), minor(2, 0), minor(0, 1)].into_iter().collect()),
        },
        _ => undefined(host, "Invalid vector size of parameter for cross()"),
    }
}

#[inline]
fn flaw(a: &Value, b: &Value) -> Option<&'static str> {
    match (a.as_number(), b.as_number()) {
        (Some(x), Some(y)) if x.is_finite() && y.is_finite() => None,
        (Some(x), Some(y)) => Some(if x.is_nan() || y.is_nan() { "(NaN) " } else { "(INF) " }),
        _ => Some(""),
    }
}
