//! The built-in shapes. Each turns its arguments into those that OpenSCAD's CSG text lists.

mod color;
mod extrusions;
mod files;
mod operations;
mod primitives;
mod text;
mod transforms;

use super::convert::{number_or_zero, to_int};
use super::{BuiltinShape, Host};
use crate::value::{Eval, Operation, Value};

pub static TABLES: &[&[BuiltinShape]] = &[
    primitives::TABLE,
    transforms::TABLE,
    color::TABLE,
    operations::TABLE,
    extrusions::TABLE,
    text::TABLE,
    files::TABLE,
];

type Build = fn(&mut dyn Host, &[Value]) -> Eval<Operation>;
type Argument = (&'static str, Value);

const fn leaf(name: &'static str, params: &'static [&'static str], positional: usize, build: Build) -> BuiltinShape {
    BuiltinShape { name, params, positional, takes_children: false, build }
}

const fn parent(name: &'static str, params: &'static [&'static str], positional: usize, build: Build) -> BuiltinShape {
    BuiltinShape { name, params, positional, takes_children: true, build }
}

/// The values of a shape's parameters, which the evaluator always gives in full.
fn given<const N: usize>(args: &[Value]) -> [&Value; N] {
    std::array::from_fn(|at| &args[at])
}

fn node(name: &'static str, arguments: impl IntoIterator<Item = Argument>) -> Eval<Operation> {
    Ok(Operation::Named(name, arguments.into_iter().collect()))
}

fn numbers<const N: usize>(numbers: [f64; N]) -> Value {
    numbers.into_iter().collect()
}

fn facets([count, angle, size]: [f64; 3]) -> [Argument; 3] {
    [("$fn", count.into()), ("$fa", angle.into()), ("$fs", size.into())]
}

/// `$fn`, `$fa` and `$fs`. Anything but a number counts as 0.
fn resolution(host: &mut dyn Host) -> [f64; 3] {
    host.resolution().each_ref().map(number_or_zero)
}

fn whole(value: &Value) -> i32 {
    to_int(number_or_zero(value))
}

/// A convexity below 1 becomes the shape's default.
fn convexity(value: &Value, default: i32) -> Argument {
    ("convexity", f64::from(Some(whole(value)).filter(|&given| given > 0).unwrap_or(default)).into())
}

/// Says that a module has a newer name.
fn renamed(host: &mut dyn Host, old: &str, new: &str) {
    host.deprecated(format!("The {old}() module will be removed in future releases. Use {new}() instead."));
}
