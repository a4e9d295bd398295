//! `linear_extrude` and `rotate_extrude`. Their first parameters are those of the DXF file that they once read.

use super::files::{drawing, path, positive_scale};
use super::{convexity, facets, given, node, numbers, parent, renamed, resolution};
use crate::builtins::convert::{finite, flag, to_int, vector};
use crate::builtins::printing::text_or_empty;
use crate::builtins::{BuiltinShape, Host, LEADING_ARGUMENT, brief};
use crate::value::{Eval, Operation, Value};

const LINEAR: &[&str] =
    &["file", "layer", "height", "origin", "scale", "center", "twist", "slices", "convexity", LEADING_ARGUMENT];
const ROTATE: &[&str] = &["file", "layer", "origin", "scale", "convexity", "angle"];

pub const TABLE: &[BuiltinShape] = &[
    parent("linear_extrude", LINEAR, 8, linear_extrude),
    parent("rotate_extrude", ROTATE, 4, rotate_extrude),
    parent("dxf_linear_extrude", LINEAR, 8, |host, args| {
        renamed(host, "dxf_linear_extrude", "linear_extrude");
        linear_extrude(host, args)
    }),
    parent("dxf_rotate_extrude", ROTATE, 4, |host, args| {
        renamed(host, "dxf_rotate_extrude", "rotate_extrude");
        rotate_extrude(host, args)
    }),
];

fn reads_file(host: &mut dyn Host, name: &str, file: &str) -> bool {
    host.deprecated(format!(
        "Support for reading files in {name} will be removed in future releases. Use a child import() instead."
    ));
    !file.is_empty()
}

fn linear_extrude(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [file, layer, height, origin, scale, center, twist, slices, folds, leading] = given(args);
    let mut arguments = Vec::with_capacity(9);
    let layer_and_origin = drawing(host, "linear_extrude", layer, origin);
    if let Some(file) = file.as_str().filter(|file| reads_file(host, "linear_extrude", file)) {
        arguments.push(path(host, file));
        arguments.extend(layer_and_origin);
    }
    let height = if height.is_undef() { leading } else { height };
    let height = finite(height).map_or(100.0, |height| if height <= 0.0 { 0.0 } else { height });
    arguments.extend([("height", height.into()), ("center", flag(center).into()), convexity(folds, 1)]);
    arguments.extend(finite(twist).filter(|&twist| twist != 0.0).map(|twist| ("twist", twist.into())));
    let slices = finite(slices).map(to_int).filter(|&slices| slices > 0);
    arguments.extend(slices.map(|slices| ("slices", f64::from(slices).into())));

    let factors = finite(scale).map(|factor| [factor; 2]);
    let factors = factors.or_else(|| vector(scale).filter(|factors: &[f64; 2]| factors.iter().all(|f| f.is_finite())));
    // OpenSCAD reports a bad scale only when there is an origin too.
    if factors.is_none() && !origin.is_undef() {
        host.warn(format!("linear_extrude(..., scale={}) could not be converted", brief(scale)));
    }
    let factors = factors.unwrap_or([1.0; 2]).map(|factor| if factor < 0.0 { 0.0 } else { factor });
    arguments.push(("scale", numbers(factors)));
    if slices.is_none() {
        arguments.extend(facets(resolution(host)));
    }
    node("linear_extrude", arguments)
}

fn rotate_extrude(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [file, layer, origin, scale, folds, angle] = given(args);
    let mut arguments = Vec::with_capacity(5);
    let layer_and_origin = drawing(host, "rotate_extrude", layer, origin);
    if !file.is_undef() && reads_file(host, "rotate_extrude", &text_or_empty(file)) {
        arguments.push(path(host, &text_or_empty(file)));
        arguments.extend(layer_and_origin);
        arguments.push(positive_scale(scale));
    }
    let angle = finite(angle).filter(|&angle| angle > -360.0 && angle <= 360.0).unwrap_or(360.0);
    arguments.extend([("angle", angle.into()), convexity(folds, 2)]);
    arguments.extend(facets(resolution(host)));
    node("rotate_extrude", arguments)
}
