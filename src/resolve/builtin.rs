//! Which names OpenSCAD and the dialect define before any program does.

use super::NameKind;
use crate::builtins;
use crate::version::Version;

/// OpenSCAD's modules that are syntax in the dialect. Those that newer versions removed still migrate.
const CONTROL: [&str; 8] = ["for", "let", "echo", "assert", "intersection_for", "assign", "children", "child"];

/// The dialect's forms that are written like calls.
const FORMS: [&str; 3] = ["legacy", "file", "defined"];

/// The built-ins of one version of OpenSCAD, and of the dialect under that version's statement.
#[derive(Clone, Copy)]
pub struct BuiltinNames(pub Version);

impl BuiltinNames {
    /// Whether OpenSCAD has a built-in of this name and kind.
    pub fn in_openscad(self, name: &str, kind: NameKind) -> bool {
        match kind {
            NameKind::Variable => name == "PI",
            NameKind::Function => builtins::function_in(name, self.0).is_some_and(|function| !function.dialect_only),
            NameKind::Module => CONTROL.contains(&name) || self.is_shape(name),
        }
    }

    /// Whether the name means a function or shape in the dialect.
    pub fn in_dialect(self, name: &str) -> bool {
        FORMS.contains(&name) || builtins::function_in(name, self.0).is_some() || self.is_shape(name)
    }

    /// Whether a routine would hide one of OpenSCAD's built-ins of the other kind.
    pub fn is_other_kind(self, name: &str, kind: NameKind) -> bool {
        if kind == NameKind::Module { self.in_openscad(name, NameKind::Function) } else { self.is_shape(name) }
    }

    /// Whether a built-in module is the same however its children are grouped.
    pub fn unites_children(self, name: &str) -> bool {
        self.in_openscad(name, NameKind::Module)
            && !matches!(name, "difference" | "intersection" | "intersection_for" | "minkowski")
    }

    /// Whether the name is a built-in shape or operation in both languages.
    pub fn is_shape(self, name: &str) -> bool {
        builtins::shape_in(name, self.0).is_some()
    }

    /// Whether the dialect's function of this name has a result for arguments that OpenSCAD's has none for.
    pub fn is_extended(self, name: &str) -> bool {
        builtins::function_in(name, self.0).is_some_and(|function| function.extension.is_some())
    }

    /// Whether a built-in module runs its children at all.
    pub fn takes_children(self, name: &str) -> bool {
        builtins::shape_in(name, self.0).is_some_and(|shape| shape.takes_children)
    }

    /// Whether a name is one of the dialect's own functions, which `legacy` hides.
    pub fn is_new_function(self, name: &str) -> bool {
        self.in_dialect(name)
            && !self.in_openscad(name, NameKind::Function)
            && !self.is_shape(name)
            && !matches!(name, "legacy" | "shl" | "shr")
    }
}
