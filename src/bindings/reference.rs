//! A use of a name, and what it refers to.

use std::sync::Arc;

use super::Binding;
use crate::builtins::{BuiltinFunction, BuiltinShape};
use crate::source::Location;
use crate::syntax::ast::Name;

/// How a name is used.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    Read,
    /// The operand of `is_undef`, which need not be defined.
    Test,
    /// `f(…)`, `f x`, `f << x` and `::f`.
    Call,
    /// The name that begins a statement of OpenSCAD.
    ModuleCall,
    /// The left of `:=`, or an update of a C-style `for`.
    Assign,
    /// `name = …` in a call whose callee is known.
    Argument,
    /// `object.name`, where the object is known.
    Field,
}

#[derive(Clone, Debug)]
pub enum Target {
    Binding(Arc<Binding>),
    Function(&'static BuiltinFunction),
    Shape(&'static BuiltinShape),
    /// `PI`
    Constant,
    /// A `$` variable, whose meaning depends on the caller.
    Special,
    /// Part of the language that is written as a name: `legacy`, `file` and `defined` in the dialect, and `$children`,
    /// `for`, `children` and the other control modules in OpenSCAD.
    Form,
    BuiltinParameter,
    Unknown,
}

impl Target {
    pub fn binding(&self) -> Option<&Arc<Binding>> {
        match self {
            Self::Binding(binding) => Some(binding),
            _ => None,
        }
    }

    pub fn is_unknown(&self) -> bool {
        matches!(self, Self::Unknown)
    }
}

#[derive(Clone, Debug)]
pub struct Reference {
    pub name: Name,
    pub location: Location,
    pub role: Role,
    pub target: Target,
    /// For a call whose target is a variable, the function of that name. OpenSCAD calls it unless the variable holds
    /// a function. In the dialect it is only hidden.
    pub fallback: Option<Target>,
    /// The old rules read it before its definition has run, and nothing further out has the name, so it is `undef`.
    pub is_early: bool,
    /// It is in a `.scad` file, or under `legacy`.
    pub old_rules: bool,
    /// It is in a `.scad` file.
    pub(super) is_openscad: bool,
}

impl Reference {
    /// What the author most likely meant. In OpenSCAD's `len = len(v)` or `reverse ? reverse(v) : v`, that is the
    /// function, though a variable of its name is tried first.
    pub fn meant(&self) -> &Target {
        let holds_function = self.target.binding().is_some_and(|variable| variable.function().is_some());
        self.fallback.as_ref().filter(|_| self.is_openscad && !holds_function).unwrap_or(&self.target)
    }

    /// Every binding that it may use when the program runs.
    pub fn bindings(&self) -> impl Iterator<Item = &Arc<Binding>> {
        let fallback = self.fallback.as_ref().filter(|_| self.is_openscad);
        self.target.binding().into_iter().chain(fallback.and_then(Target::binding))
    }
}
