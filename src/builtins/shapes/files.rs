//! `import` and `surface`. The tree holds the absolute path; reading the geometry is OpenSCAD's job.

use std::path::Path;

use super::{Argument, convexity, facets, given, leaf, node, numbers, renamed, resolution};
use crate::builtins::convert::{flag, number_or_zero, vector};
use crate::builtins::printing::text_or_empty;
use crate::builtins::{BuiltinShape, Host, brief};
use crate::value::{Eval, Operation, Value};

const DEFAULT_DPI: f64 = 72.0;
const LEAST_DPI: f64 = 0.001;

const IMPORT: &[&str] =
    &["file", "layer", "convexity", "origin", "scale", "filename", "layername", "center", "dpi", "width", "height"];

pub const TABLE: &[BuiltinShape] = &[
    leaf("import", IMPORT, 5, |host, args| import(host, "import", args)),
    leaf("import_stl", IMPORT, 5, |host, args| import(host, "import_stl", args)),
    leaf("import_off", IMPORT, 5, |host, args| import(host, "import_off", args)),
    leaf("import_dxf", IMPORT, 5, |host, args| import(host, "import_dxf", args)),
    leaf("surface", &["file", "center", "convexity", "invert"], 3, surface),
];

pub fn path(host: &mut dyn Host, written: &str) -> Argument {
    let path = if written.is_empty() { Default::default() } else { host.locate(written) };
    ("file", Value::text(path.to_string_lossy()))
}

/// The layer and the origin of a DXF drawing.
pub fn drawing(host: &mut dyn Host, caller: &str, layer: &Value, origin: &Value) -> [Argument; 2] {
    let point = vector::<2>(origin);
    if !origin.is_undef() && !point.is_some_and(|point| point.iter().all(|part| part.is_finite())) {
        host.warn(format!("{caller}(..., origin={}) could not be converted", brief(origin)));
    }
    [("layer", Value::text(text_or_empty(layer))), ("origin", numbers(point.unwrap_or_default()))]
}

pub fn positive_scale(scale: &Value) -> Argument {
    let scale = number_or_zero(scale);
    ("scale", if scale <= 0.0 { 1.0 } else { scale }.into())
}

fn import(host: &mut dyn Host, name: &'static str, args: &[Value]) -> Eval<Operation> {
    let [file, layer, folds, origin, scale, filename, layername, center, dpi] = given(args);
    let format = name.strip_prefix("import_");
    if format.is_some() {
        renamed(host, name, "import");
    }
    let [file, layer] = [("file", file, filename), ("layer", layer, layername)].map(|(name, new, old)| {
        if !new.is_undef() || old.is_undef() {
            return new;
        }
        host.deprecated(format!("{name}name= is deprecated. Please use {name}="));
        old
    });
    let file = text_or_empty(file);
    let ends_in = |wanted| Path::new(&file).extension().is_some_and(|found| found.eq_ignore_ascii_case(wanted));
    let mut arguments = vec![path(host, &file)];
    arguments.extend(drawing(host, name, layer, origin));
    let mut dpi = dpi.as_number().unwrap_or(DEFAULT_DPI);
    if dpi < LEAST_DPI {
        host.warn(format!("import(..., dpi={dpi}) is below {LEAST_DPI}, so {DEFAULT_DPI} is used"));
        dpi = DEFAULT_DPI;
    }
    if format.is_none() && ends_in("svg") {
        arguments.extend([("center", flag(center).into()), ("dpi", dpi.into())]);
    }
    arguments.extend([positive_scale(scale), convexity(folds, 1)]);
    arguments.extend(facets(resolution(host)));
    // The old names matter only where they override the extension.
    node(if format.is_none_or(ends_in) { "import" } else { name }, arguments)
}

fn surface(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [file, center, _, invert] = given(args);
    node(
        "surface",
        [path(host, &text_or_empty(file)), ("center", flag(center).into()), ("invert", flag(invert).into())],
    )
}
