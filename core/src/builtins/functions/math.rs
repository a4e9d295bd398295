//! Functions of numbers. In the dialect they broadcast over nested lists.

use super::{dialect_only, extended, misuse, wrong_count, wrong_type};
use crate::builtins::convert::is_array;
use crate::builtins::operators::{self, arrays};
use crate::builtins::{BuiltinFunction, Host, Semantics, degrees};
use crate::syntax::ast::BinaryOp;
use crate::value::{Eval, Value};

macro_rules! of_one {
    ($name:literal, $function:expr) => {
        extended(
            $name,
            |host, args| one(host, $name, args, $function),
            |args| matches!(args, [only] if is_array(only)),
            |host, args| each_one(host, $name, &args[0], $function),
        )
    };
}

macro_rules! of_two {
    ($name:literal, $function:expr) => {
        extended(
            $name,
            |host, args| two(host, $name, args, $function),
            |args| matches!(args, [a, b] if is_array(a) || is_array(b)),
            |host, args| each_two(host, $name, &args[0], &args[1], $function),
        )
    };
}

pub const TABLE: &[BuiltinFunction] = &[
    of_one!("abs", f64::abs),
    of_one!("sign", |x| f64::from(i8::from(x > 0.0) - i8::from(x < 0.0))),
    of_one!("floor", f64::floor),
    of_one!("ceil", f64::ceil),
    of_one!("round", f64::round),
    of_one!("sqrt", f64::sqrt),
    of_one!("exp", f64::exp),
    of_one!("ln", f64::ln),
    of_one!("sin", degrees::sin),
    of_one!("cos", degrees::cos),
    of_one!("tan", degrees::tan),
    of_one!("asin", degrees::asin),
    of_one!("acos", degrees::acos),
    of_one!("atan", degrees::atan),
    of_two!("atan2", degrees::atan2),
    of_two!("pow", f64::powf),
    extended("log", log, |args| args.len() <= 2 && args.iter().any(is_array), each_log),
    dialect_only("mod", modulo),
    dialect_only("shl", |host, args| shift(host, "shl", BinaryOp::ShiftLeft, args)),
    dialect_only("shr", |host, args| shift(host, "shr", BinaryOp::ShiftRight, args)),
];

#[inline(always)]
fn one(host: &mut dyn Host, name: &str, args: &[Value], function: impl Fn(f64) -> f64) -> Eval<Value> {
    let [x] = args else { return wrong_count(host, name) };
    x.as_number().map_or_else(|| wrong_type(host, name), |x| Ok(function(x).into()))
}

#[inline(always)]
fn two(host: &mut dyn Host, name: &str, args: &[Value], function: impl Fn(f64, f64) -> f64) -> Eval<Value> {
    let [x, y] = args else { return wrong_count(host, name) };
    x.as_number().zip(y.as_number()).map_or_else(|| wrong_type(host, name), |(x, y)| Ok(function(x, y).into()))
}

fn each_one(host: &mut dyn Host, name: &str, array: &Value, function: fn(f64) -> f64) -> Eval<Value> {
    let mut all_numbers = true;
    let result = arrays::map_leaves(host, array, &mut |leaf| {
        all_numbers &= leaf.as_number().is_some();
        leaf.as_number().map_or(Value::UNDEF, |x| function(x).into())
    })?;
    if !all_numbers {
        wrong_type(host, name)?;
    }
    Ok(result)
}

/// Warns once, however many items are not numbers.
pub fn each_two(host: &mut dyn Host, name: &str, a: &Value, b: &Value, function: fn(f64, f64) -> f64) -> Eval<Value> {
    let mut all_numbers = true;
    let result = arrays::broadcast_numbers(host, name, a, b, &mut |_, a, b| {
        let numbers = a.as_number().zip(b.as_number());
        all_numbers &= numbers.is_some();
        Ok(numbers.map_or(Value::UNDEF, |(x, y)| function(x, y).into()))
    })?;
    if !all_numbers {
        wrong_type(host, name)?;
    }
    Ok(result)
}

/// A quotient even in base 10, so `log(1000)` falls just short of 3 as it does in OpenSCAD.
fn logarithm(base: f64, x: f64) -> f64 {
    x.ln() / base.ln()
}

fn log(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    if args.len() == 1 { one(host, "log", args, |x| logarithm(10.0, x)) } else { two(host, "log", args, logarithm) }
}

fn each_log(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    match args {
        [x] => each_one(host, "log", x, |x| logarithm(10.0, x)),
        [base, x] => each_two(host, "log", base, x, logarithm),
        _ => wrong_count(host, "log"),
    }
}

/// Unlike `%`, the result has the sign of the divisor.
fn modulo(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [a, b] = args else { return Err(misuse(host, "mod", "a dividend and a divisor", args)) };
    each_two(host, "mod", a, b, |x, y| {
        let remainder = operators::remainder(x, y);
        if remainder != 0.0 && (remainder < 0.0) != (y < 0.0) { remainder + y } else { remainder + 0.0 }
    })
}

fn shift(host: &mut dyn Host, name: &str, op: BinaryOp, args: &[Value]) -> Eval<Value> {
    let [a, b] = args else { return Err(misuse(host, name, "a number and a count of bits", args)) };
    operators::binary(host, op, Semantics::Old, a, b)
}
