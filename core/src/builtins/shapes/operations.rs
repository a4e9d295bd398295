//! Boolean operations, and the others that work on the geometry of their children.

use super::{Definition, convexity_or, facets, given, parent, whole};
use crate::builtins::Host;
use crate::builtins::convert::{flag, number_or_zero};
use crate::builtins::printing::text_or_empty;
use crate::value::operation::{Corners, Offset, Resize, Roof};
use crate::value::{Eval, Operation, Value};
use crate::version::{Behaviour, Feature, Requirement};

pub const TABLE: &[Definition] = &[
    parent("group", &[], 0, |_, _| Ok(Operation::Group)),
    parent("union", &[], 0, |_, _| Ok(Operation::Union)),
    parent("difference", &[], 0, |_, _| Ok(Operation::Difference)),
    parent("intersection", &[], 0, |_, _| Ok(Operation::Intersection)),
    parent("hull", &[], 0, |_, _| Ok(Operation::Hull)),
    parent("fill", &[], 0, |_, _| Ok(Operation::Fill)).needing(Requirement::Has(Behaviour::Fill)),
    parent("minkowski", &["convexity"], 1, |_, args| Ok(Operation::Minkowski { convexity: whole(&args[0]) })),
    parent("render", &["convexity"], 1, render),
    parent("resize", &["newsize", "auto", "convexity"], 3, resize),
    parent("offset", &["r", "delta", "chamfer"], 1, offset),
    parent("projection", &["cut", "convexity"], 1, projection),
    parent("roof", &["method", "convexity"], 1, roof).needing(Requirement::Enables(Feature::Roof)),
];

fn render(_: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    Ok(Operation::Render { convexity: if args[0].as_number().is_some() { whole(&args[0]) } else { 1 } })
}

fn resize(_: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [newsize, auto, convexity] = given(args);
    let size = [0, 1, 2].map(|axis| newsize.as_list().and_then(|sizes| sizes.get(axis)).map_or(0.0, number_or_zero));
    let auto =
        [0, 1, 2].map(|axis| auto.as_list().map_or(flag(auto), |flags| flags.get(axis).is_some_and(Value::is_true)));
    Ok(Operation::Resize(Box::new(Resize { size, auto, convexity: whole(convexity) })))
}

fn offset(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [r, delta, chamfer] = given(args);
    let (distance, corners) = match (r.as_number(), delta.as_number()) {
        (None, Some(delta)) => (delta, if flag(chamfer) { Corners::Chamfered } else { Corners::Sharp }),
        (r, _) => (r.unwrap_or(1.0), Corners::Round),
    };
    Ok(Operation::Offset(Box::new(Offset { distance, corners, facets: facets(host) })))
}

fn projection(_: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [cut, convexity] = given(args);
    Ok(Operation::Projection { cut: flag(cut), convexity: whole(convexity) })
}

fn roof(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [method, convexity] = given(args);
    let known = ["voronoi", "straight"].into_iter().find(|&known| method.as_str() == Some(known));
    if known.is_none() && !method.is_undef() {
        host.warn(format!("Unknown roof method '{}'. Using 'voronoi'.", text_or_empty(method)));
    }
    let (method, convexity) = (known.unwrap_or("voronoi"), convexity_or(convexity, 1));
    Ok(Operation::Roof(Box::new(Roof { method, convexity, facets: facets(host) })))
}
