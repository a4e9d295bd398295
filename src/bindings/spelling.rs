//! Which definitions answer a call, where the two languages meet.
//!
//! OpenSCAD has a namespace for functions and another for modules, and the dialect has one for both. So the dialect
//! calls OpenSCAD's function `f` by the name `f_fn` if a module has the name, and OpenSCAD's `f` finds that `f_fn`.

use super::{Binding, BindingKind};
use crate::syntax::ast::{Name, Suffix};

/// A description of the definitions that would answer a call.
#[derive(Clone, Copy, Debug)]
pub struct CalleePattern {
    pub name: Name,
    kind: BindingKind,
    /// Whether it must be a module, or must not.
    is_module: Option<bool>,
}

impl CalleePattern {
    pub fn any(name: Name, kind: BindingKind) -> Self {
        Self { name, kind, is_module: None }
    }

    /// Matches a function literal of the dialect, by whether it makes shapes.
    pub fn literal(name: Name, is_module: bool) -> Self {
        Self { name, kind: BindingKind::Literal, is_module: Some(is_module) }
    }

    pub fn accepts(&self, binding: &Binding) -> bool {
        binding.kind == self.kind && self.is_module.is_none_or(|must| must == binding.is_module())
    }

    /// What answers OpenSCAD's call of a module or of a function.
    pub fn of_openscad_call(name: Name, is_module: bool) -> Vec<Self> {
        let kind = if is_module { BindingKind::Module } else { BindingKind::Function };
        let renamed = Name::from_existing(&Suffix::of(is_module).append(&name))
            .map(|renamed| Self::any(renamed, BindingKind::Literal));
        [Self::any(name, kind), Self::literal(name, is_module)].into_iter().chain(renamed).collect()
    }
}

/// The `x` of `x_shape` or `x_fn`, and whether the suffix is `_shape`.
pub fn without_suffix(name: Name) -> Option<(Name, bool)> {
    let strip = |is_module| Some((Name::from_existing(Suffix::of(is_module).strip(&name)?)?, is_module));
    strip(true).or_else(|| strip(false))
}
