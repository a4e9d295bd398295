//! `linear_extrude` and `rotate_extrude`. Until 2025 their first parameters were those of a DXF file to read.

use super::files::{drawing, positive_scale};
use super::{Definition, convexity_or, facets, given, parent, value_or_alias, warn_of_old_name};
use crate::builtins::convert::{finite, flag, read_three, to_int, vector};
use crate::builtins::printing::text_or_empty;
use crate::builtins::{Host, LEADING_ARGUMENT, brief, type_name};
use crate::value::operation::{Drawing, LinearExtrusion, RotateExtrusion};
use crate::value::{Eval, Operation, Value};
use crate::version::Behaviour::{self, *};
use crate::version::Requirement::{Has, Lacks};

const LINEAR: &[&str] = &["height", "v", "scale", "center", "twist", "slices", "segments", "convexity", "h"];
const OLD_LINEAR: &[&str] = &[
    "file",
    "layer",
    "height",
    "v",
    "origin",
    "scale",
    "center",
    "twist",
    "slices",
    "segments",
    "convexity",
    "h",
    LEADING_ARGUMENT,
];
const LINEAR_OPTIONAL: &[(&str, Behaviour)] =
    &[("v", ExtrusionAlongVector), ("segments", TwistSplitsEdges), ("h", ExtrusionAliases)];

const ROTATE: &[&str] = &["angle", "start", "convexity", "a"];
const OLD_ROTATE: &[&str] = &["file", "layer", "origin", "scale", "convexity", "angle", "start", "a"];
const ROTATE_OPTIONAL: &[(&str, Behaviour)] = &[("start", RotateExtrudeStart), ("a", ExtrusionAliases)];

pub const TABLE: &[Definition] = &[
    parent("linear_extrude", LINEAR, 7, |host, args| linear_extrude(host, given(args), None))
        .with_optional(LINEAR_OPTIONAL)
        .needing(Lacks(ExtrusionsReadFiles)),
    parent("linear_extrude", OLD_LINEAR, 10, old_linear_extrude)
        .with_optional(LINEAR_OPTIONAL)
        .needing(Has(ExtrusionsReadFiles)),
    parent("dxf_linear_extrude", OLD_LINEAR, 10, |host, args| {
        warn_of_old_name(host, "dxf_linear_extrude", "linear_extrude");
        old_linear_extrude(host, args)
    })
    .with_optional(LINEAR_OPTIONAL)
    .needing(Has(OldImportModules)),
    parent("rotate_extrude", ROTATE, 2, |host, args| rotate_extrude(host, given(args), None))
        .with_optional(ROTATE_OPTIONAL)
        .needing(Lacks(ExtrusionsReadFiles)),
    parent("rotate_extrude", OLD_ROTATE, 4, old_rotate_extrude)
        .with_optional(ROTATE_OPTIONAL)
        .needing(Has(ExtrusionsReadFiles)),
    parent("dxf_rotate_extrude", OLD_ROTATE, 4, |host, args| {
        warn_of_old_name(host, "dxf_rotate_extrude", "rotate_extrude");
        old_rotate_extrude(host, args)
    })
    .with_optional(ROTATE_OPTIONAL)
    .needing(Has(OldImportModules)),
];

/// The drawing that an extrusion reads, if `file` names one.
fn drawing_to_extrude(
    host: &mut dyn Host,
    name: &str,
    file: Option<&str>,
    [layer, origin]: [&Value; 2],
) -> Option<Drawing> {
    if file.is_some() {
        host.deprecated(format!(
            "Support for reading files in {name} will be removed in future releases. Use a child import() instead."
        ));
    }
    Some(drawing(host, name, file.unwrap_or_default(), layer, origin)).filter(|drawing| !drawing.file.is_empty())
}

fn old_linear_extrude(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [file, layer, height, v, origin, scale, center, twist, slices, segments, convexity, h, leading] = given(args);
    let drawing = drawing_to_extrude(host, "linear_extrude", file.as_str(), [layer, origin]);
    // 2021.01 reports a bad scale only when there is an origin too.
    if !origin.is_undef() && scale_factors(scale).is_none() && !host.version().has(WarnsOfArgumentTypes) {
        warn_of_scale(host, scale);
    }
    let height = if height.is_undef() && leading.as_number().is_some() { leading } else { height };
    linear_extrude(host, [height, v, scale, center, twist, slices, segments, convexity, h], drawing)
}

fn scale_factors(scale: &Value) -> Option<[f64; 2]> {
    let factors = scale.as_number().map(|factor| [factor; 2]).or_else(|| vector(scale));
    factors.filter(|factors| factors.iter().all(|factor| factor.is_finite()))
}

fn warn_of_scale(host: &mut dyn Host, scale: &Value) {
    host.warn(format!("linear_extrude(..., scale={}) could not be converted", brief(scale)));
}

fn linear_extrude(host: &mut dyn Host, args: [&Value; 9], drawing: Option<Drawing>) -> Eval<Operation> {
    let [height, v, scale, center, twist, slices, segments, convexity, h] = args;
    let version = host.version();
    let height = value_or_alias(host, ("height", height), ("h", h));
    let vector = extrusion_vector(host, height, v);
    let factors = scale_factors(scale);
    if factors.is_none() && !scale.is_undef() && version.has(WarnsOfArgumentTypes) {
        warn_of_scale(host, scale);
    }
    let mut extrusion = LinearExtrusion {
        vector,
        center: flag(center),
        twist: finite(twist).unwrap_or(0.0),
        scale: factors.unwrap_or([1.0; 2]).map(|factor| if factor < 0.0 { 0.0 } else { factor }),
        slices: None,
        segments: None,
        splits_edges: version.has(TwistSplitsEdges),
        convexity: convexity_or(convexity, 1),
        facets: facets(host),
        drawing,
    };
    if extrusion.splits_edges {
        extrusion.slices = count(host, "slices", slices).map(|count| count.max(1));
        extrusion.segments = count(host, "segments", segments);
    } else {
        extrusion.slices = finite(slices).and_then(|count| to_int(count).try_into().ok()).filter(|&count| count > 0);
    }
    Ok(Operation::LinearExtrude(Box::new(extrusion)))
}

/// `v` gives the direction, and also the length if there is no height. Nothing is extruded downwards.
fn extrusion_vector(host: &mut dyn Host, height: &Value, v: &Value) -> [f64; 3] {
    let mut direction = [0.0, 0.0, 1.0];
    if !v.is_undef() && !read_three(v, &mut direction) {
        host.warn("v when specified should be a 3d vector".to_owned());
    }
    if !height.is_undef() && finite(height).is_none() && host.version().has(ExtrusionAlongVector) {
        host.warn("height when specified should be a number".to_owned());
    }
    let length = direction.iter().map(|part| part * part).sum::<f64>().sqrt();
    if !height.is_undef() && length > 0.0 {
        direction = direction.map(|part| part / length);
    }
    let factor = finite(height).unwrap_or(if height.is_undef() && !v.is_undef() { 1.0 } else { 100.0 });
    let [x, y, z] = direction.map(|part| part * factor);
    [x, y, if z <= 0.0 { 0.0 } else { z }]
}

fn count(host: &mut dyn Host, name: &str, value: &Value) -> Option<u32> {
    if !value.is_undef() && finite(value).is_none() {
        let (given, found) = (brief(value), type_name(value));
        host.warn(format!("linear_extrude(..., {name}={given}) Invalid type: expected a finite number, found {found}"));
    }
    finite(value).map(|count| count as u32)
}

fn old_rotate_extrude(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [file, layer, origin, scale, convexity, angle, start, a] = given(args);
    let file = (!file.is_undef()).then(|| text_or_empty(file));
    let drawing = drawing_to_extrude(host, "rotate_extrude", file.as_deref(), [layer, origin]);
    let drawing = drawing.map(|drawing| Drawing { scale: positive_scale(scale), ..drawing });
    rotate_extrude(host, [angle, start, convexity, a], drawing)
}

fn rotate_extrude(host: &mut dyn Host, args: [&Value; 4], drawing: Option<Drawing>) -> Eval<Operation> {
    let [angle, start, convexity, a] = args;
    let (version, facets) = (host.version(), facets(host));
    let given_angle = finite(value_or_alias(host, ("angle", angle), ("a", a)));
    let angle = given_angle.filter(|&angle| angle > -360.0 && angle <= 360.0).unwrap_or(360.0);
    let start = match (finite(start), given_angle) {
        _ if !version.has(RotateExtrudeStart) => RotateExtrusion::old_start(angle),
        (Some(start), _) => start,
        (None, Some(_)) => 0.0,
        (None, None) => {
            if to_int(facets.count) % 2 != 0 {
                let advice = "In future releases, rotational extrusion without \"angle\" will start at zero, the +X axis. \
                              Set start=180 to explicitly start on the -X axis.";
                host.deprecated(advice.to_owned());
            }
            180.0
        }
    };
    let (rounds_up, convexity) = (version.has(SweepRoundsFacetsUp), convexity_or(convexity, 2));
    Ok(Operation::RotateExtrude(Box::new(RotateExtrusion { angle, start, rounds_up, convexity, facets, drawing })))
}
