//! `import` and `surface`. The tree holds the absolute path; reading the geometry is OpenSCAD's job.

use std::path::Path;

use super::{Definition, convexity_or, facets, given, leaf, warn_of_old_name};
use crate::builtins::convert::{flag, number_or_zero, vector};
use crate::builtins::printing::text_or_empty;
use crate::builtins::{Host, brief};
use crate::value::operation::{Drawing, Import, Surface, Svg};
use crate::value::{Eval, Operation, Value};
use crate::version::{Behaviour, Requirement};

const DEFAULT_DPI: f64 = 72.0;
const LEAST_DPI: f64 = 0.001;

const IMPORT: &[&str] = &[
    "file",
    "layer",
    "convexity",
    "origin",
    "scale",
    "width",
    "height",
    "filename",
    "layername",
    "center",
    "dpi",
    "id",
];
const OPTIONAL: &[(&str, Behaviour)] = &[("id", Behaviour::SvgSelection)];
const OLD: Requirement = Requirement::Has(Behaviour::OldImportModules);

pub const TABLE: &[Definition] = &[
    leaf("import", IMPORT, 5, |host, args| import(host, "import", args)).with_optional(OPTIONAL),
    leaf("import_stl", IMPORT, 5, |host, args| import(host, "import_stl", args)).with_optional(OPTIONAL).needing(OLD),
    leaf("import_off", IMPORT, 5, |host, args| import(host, "import_off", args)).with_optional(OPTIONAL).needing(OLD),
    leaf("import_dxf", IMPORT, 5, |host, args| import(host, "import_dxf", args)).with_optional(OPTIONAL).needing(OLD),
    leaf("surface", &["file", "center", "convexity", "invert"], 3, surface),
];

fn path(host: &mut dyn Host, written: &str) -> String {
    if written.is_empty() { String::new() } else { host.locate(written).to_string_lossy().into_owned() }
}

/// A drawing at its own scale.
pub fn drawing(host: &mut dyn Host, caller: &str, file: &str, layer: &Value, origin: &Value) -> Drawing {
    let (file, point) = (path(host, file), vector::<2>(origin));
    if !origin.is_undef() && !point.is_some_and(|point| point.iter().all(|part| part.is_finite())) {
        host.warn(format!("{caller}(..., origin={}) could not be converted", brief(origin)));
    }
    Drawing { file, layer: text_if_given(layer), origin: point.unwrap_or_default(), scale: 1.0 }
}

fn text_if_given(value: &Value) -> Option<String> {
    (!value.is_undef()).then(|| text_or_empty(value))
}

pub fn positive_scale(scale: &Value) -> f64 {
    let scale = number_or_zero(scale);
    if scale <= 0.0 { 1.0 } else { scale }
}

fn import(host: &mut dyn Host, name: &'static str, args: &[Value]) -> Eval<Operation> {
    let [file, layer, convexity, origin, scale, _, _, filename, layername, center, dpi, id] = given(args);
    let (version, format) = (host.version(), name.strip_prefix("import_"));
    if format.is_some() {
        warn_of_old_name(host, name, "import");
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
    let drawing = Drawing { scale: positive_scale(scale), ..drawing(host, name, &file, layer, origin) };
    let mut dpi = dpi.as_number().unwrap_or(DEFAULT_DPI);
    if dpi < LEAST_DPI {
        host.warn(format!("import(..., dpi={dpi}) is below {LEAST_DPI}, so {DEFAULT_DPI} is used"));
        dpi = DEFAULT_DPI;
    }
    let ignores_layer = !version.has(Behaviour::SvgSelection);
    let svg = (format.is_none() && ends_in("svg")).then(|| Svg { id: text_if_given(id), dpi, ignores_layer });
    Ok(Operation::Import(Box::new(Import {
        module: if format.is_none_or(ends_in) { "import" } else { name },
        center: flag(center) && (svg.is_some() || version.has(Behaviour::CentersAnyImport)),
        drawing,
        svg,
        convexity: convexity_or(convexity, 1),
        facets: facets(host),
    })))
}

fn surface(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [file, center, _, invert] = given(args);
    let file = path(host, &text_or_empty(file));
    Ok(Operation::Surface(Box::new(Surface { file, center: flag(center), invert: flag(invert) })))
}
