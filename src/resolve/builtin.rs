//! Which names OpenSCAD and the dialect define before any program does.

use super::Kind;
use crate::builtins;

/// OpenSCAD's modules that are syntax in the dialect.
const CONTROL: [&str; 8] = ["for", "let", "echo", "assert", "intersection_for", "assign", "children", "child"];

/// The dialect's forms that are written like calls.
const FORMS: [&str; 3] = ["legacy", "file", "defined"];

/// Whether OpenSCAD has a built-in of this name and kind.
pub fn in_openscad(name: &str, kind: Kind) -> bool {
    match kind {
        Kind::Variable => name == "PI",
        Kind::Function => builtins::function(name).is_some_and(|function| !function.dialect_only),
        Kind::Module => CONTROL.contains(&name) || builtins::shape(name).is_some(),
    }
}

/// Whether the name means a function or shape in the dialect.
pub fn in_dialect(name: &str) -> bool {
    FORMS.contains(&name) || builtins::function(name).is_some() || builtins::shape(name).is_some()
}

/// Whether a routine would hide one of OpenSCAD's built-ins of the other kind.
pub fn is_other_kind(name: &str, kind: Kind) -> bool {
    if kind == Kind::Module { in_openscad(name, Kind::Function) } else { builtins::shape(name).is_some() }
}

/// Whether a built-in module is the same however its children are grouped.
pub fn unites_children(name: &str) -> bool {
    in_openscad(name, Kind::Module) && !matches!(name, "difference" | "intersection" | "intersection_for" | "minkowski")
}

/// Whether the name is a built-in shape or operation in both languages.
pub fn is_shape(name: &str) -> bool {
    builtins::shape(name).is_some()
}

/// Whether the dialect's function of this name gives more than OpenSCAD's did.
pub fn is_extended(name: &str) -> bool {
    builtins::function(name).is_some_and(|function| function.extension.is_some())
}

/// Whether a built-in module runs its children at all.
pub fn takes_children(name: &str) -> bool {
    builtins::shape(name).is_some_and(|shape| shape.takes_children)
}

/// Whether a name is one of the dialect's own functions, which `legacy` hides.
pub fn is_new_function(name: &str) -> bool {
    in_dialect(name)
        && !in_openscad(name, Kind::Function)
        && !is_shape(name)
        && !matches!(name, "legacy" | "shl" | "shr")
}
