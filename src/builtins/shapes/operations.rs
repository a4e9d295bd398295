//! Boolean operations, and the others that work on the geometry of their children.

use super::{facets, given, node, numbers, parent, resolution, whole};
use crate::builtins::convert::{flag, number_or_zero};
use crate::builtins::{BuiltinShape, Host};
use crate::value::{Eval, Operation, Value};

pub const TABLE: &[BuiltinShape] = &[
    parent("group", &[], 0, |_, _| Ok(Operation::Group)),
    parent("union", &[], 0, |_, _| node("union", [])),
    parent("difference", &[], 0, |_, _| node("difference", [])),
    parent("intersection", &[], 0, |_, _| node("intersection", [])),
    parent("hull", &[], 0, |_, _| node("hull", [])),
    parent("minkowski", &["convexity"], 1, |_, args| node("minkowski", [("convexity", truncated(&args[0]))])),
    parent("render", &["convexity"], 1, render),
    parent("resize", &["newsize", "auto", "convexity"], 3, resize),
    parent("offset", &["r", "delta", "chamfer"], 1, offset),
    parent("projection", &["cut", "convexity"], 1, projection),
];

fn truncated(value: &Value) -> Value {
    f64::from(whole(value)).into()
}

fn render(_: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let convexity = if args[0].as_number().is_some() { whole(&args[0]) } else { 1 };
    node("render", [("convexity", f64::from(convexity).into())])
}

fn resize(_: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [newsize, auto, convexity] = given(args);
    let sizes = [0, 1, 2].map(|axis| newsize.as_list().and_then(|sizes| sizes.get(axis)).map_or(0.0, number_or_zero));
    let follows = |axis| auto.as_list().map_or(flag(auto), |flags| flags.get(axis).is_some_and(Value::is_true));
    let auto = (0..3).map(|axis: usize| follows(axis)).collect();
    node("resize", [("newsize", numbers(sizes)), ("auto", auto), ("convexity", truncated(convexity))])
}

fn offset(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [r, delta, chamfer] = given(args);
    let distance = match (r.as_number(), delta.as_number()) {
        (None, Some(delta)) => vec![("delta", delta.into()), ("chamfer", flag(chamfer).into())],
        (r, _) => vec![("r", r.unwrap_or(1.0).into())],
    };
    node("offset", distance.into_iter().chain(facets(resolution(host))))
}

fn projection(_: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [cut, convexity] = given(args);
    node("projection", [("cut", flag(cut).into()), ("convexity", truncated(convexity))])
}
