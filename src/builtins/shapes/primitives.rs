//! Cubes, spheres, cylinders, polyhedra and their flat kin.

use super::{Argument, convexity, facets, given, leaf, node, numbers, resolution};
use crate::builtins::convert::{flag, read_three, vector};
use crate::builtins::{BuiltinShape, Host, brief};
use crate::value::{Eval, Operation, Value};

/// The least `$fa` and `$fs` of a primitive.
const FINEST: f64 = 0.01;

pub const TABLE: &[BuiltinShape] = &[
    leaf("cube", &["size", "center"], 2, cube),
    leaf("square", &["size", "center"], 2, square),
    leaf("sphere", &["r", "d"], 1, |host, args| round(host, "sphere", args)),
    leaf("circle", &["r", "d"], 1, |host, args| round(host, "circle", args)),
    leaf("cylinder", &["h", "r1", "r2", "center", "r", "d", "d1", "d2"], 4, cylinder),
    leaf("polygon", &["points", "paths", "convexity"], 3, polygon),
    leaf("polyhedron", &["points", "faces", "convexity", "triangles"], 3, polyhedron),
];

/// Every primitive warns about a resolution that is too fine, even one that has no curves.
fn clamped_resolution(host: &mut dyn Host) -> [Argument; 3] {
    let [count, mut angle, mut size] = resolution(host);
    for (name, value) in [("$fs", &mut size), ("$fa", &mut angle)] {
        if *value < FINEST {
            host.warn(format!("{name} too small - clamping to {FINEST:.6}"));
            *value = FINEST;
        }
    }
    facets([count, angle, size])
}

fn cube(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [size, center] = given(args);
    clamped_resolution(host);
    let mut sides = [size.as_number().unwrap_or(1.0); 3];
    if !size.is_undef() && size.as_number().is_none() && !read_three(size, &mut sides) {
        host.warn(format!(
            "Unable to convert cube(size={}, ...) parameter to a number or a vec3 of numbers",
            brief(size)
        ));
    }
    node("cube", [("size", numbers(sides)), ("center", flag(center).into())])
}

fn square(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [size, center] = given(args);
    clamped_resolution(host);
    let sides = size.as_number().map(|side| [side; 2]).or_else(|| vector(size));
    if !size.is_undef() && sides.is_none() {
        let size = brief(size);
        host.warn(format!("Unable to convert square(size={size}, ...) parameter to a number or a vec2 of numbers"));
    }
    node("square", [("size", numbers(sides.unwrap_or([1.0; 2]))), ("center", flag(center).into())])
}

/// A diameter wins over its radius. `end` is what follows `r` and `d` in their names.
fn radius(host: &mut dyn Host, end: &str, r: &Value, d: &Value) -> Option<f64> {
    if r.as_number().is_some() && d.as_number().is_some() {
        host.warn(format!("Ignoring radius variable 'r{end}' as diameter 'd{end}' is defined too."));
    }
    d.as_number().map(|diameter| diameter / 2.0).or(r.as_number())
}

fn round(host: &mut dyn Host, name: &'static str, args: &[Value]) -> Eval<Operation> {
    let [r, d] = given(args);
    let [count, angle, size] = clamped_resolution(host);
    node(name, [count, angle, size, ("r", radius(host, "", r, d).unwrap_or(1.0).into())])
}

fn cylinder(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [h, r1, r2, center, r, d, d1, d2] = given(args);
    let [count, angle, size] = clamped_resolution(host);
    let (both, bottom, top) = (radius(host, "", r, d), radius(host, "1", r1, d1), radius(host, "2", r2, d2));
    if both.is_some() && bottom.or(top).is_some() {
        host.warn("Cylinder parameters ambiguous".to_owned());
    }
    let [h, r1, r2] = [h.as_number(), bottom.or(both), top.or(both)].map(|length| length.unwrap_or(1.0).into());
    node("cylinder", [count, angle, size, ("h", h), ("r1", r1), ("r2", r2), ("center", flag(center).into())])
}

fn polygon(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [points, paths, folds] = given(args);
    clamped_resolution(host);
    node("polygon", [("points", points.clone()), ("paths", paths.clone()), convexity(folds, 1)])
}

fn polyhedron(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [points, mut faces, folds, triangles] = given(args);
    clamped_resolution(host);
    if faces.is_undef() && !triangles.is_undef() {
        let advice = "polyhedron(triangles=[]) will be removed in future releases. Use polyhedron(faces=[]) instead.";
        host.deprecated(advice.to_owned());
        faces = triangles;
    }
    node("polyhedron", [("points", points.clone()), ("faces", faces.clone()), convexity(folds, 1)])
}
