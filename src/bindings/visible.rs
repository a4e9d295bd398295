//! The names that can be written at a place, for completion and for suggestions.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lookup::{CONTROL_MODULES, Lookup};
use super::{Binding, BindingKind, Bindings, Target, TopLevel};
use crate::builtins;
use crate::syntax::ast::{Name, Suffix};

#[derive(Clone, Debug)]
pub struct VisibleName {
    /// As it must be written there, such as `f_fn` for a function of OpenSCAD whose name a module has too.
    pub spelling: Name,
    pub target: Target,
}

/// OpenSCAD keeps these apart. The dialect has one namespace, which counts as `Variables`.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Namespace {
    Variables,
    Functions,
    Modules,
}

impl TopLevel {
    /// Local names, nearest first, then those of the top level, of used files, and the built-ins. Hidden ones are left out.
    pub fn visible_at(&self, bindings: &Bindings, offset: u32) -> Vec<VisibleName> {
        let is_around = |binding: &&Arc<Binding>| binding.scope.is_some_and(|it| (it.start..=it.end).contains(&offset));
        let mut locals: Vec<&Arc<Binding>> = bindings.definitions.iter().filter(is_around).collect();
        locals.sort_by_key(|binding| Reverse((binding.scope.map(|scope| scope.start), binding.span)));
        let locals = locals.into_iter().map(|binding| (binding.name, Target::Binding(binding.clone())));

        let lookup = Lookup::at_top_level(self, &bindings.file);
        let used = self.used.iter().rev().flat_map(|unit| unit.table.in_effect());
        let defined = self.definitions().chain(used.filter(|binding| binding.kind.is_callable()));
        let defined =
            defined.filter_map(|binding| Some((spelling(&lookup, binding)?, Target::Binding(binding.clone()))));

        let mut seen = FxHashSet::default();
        let all = locals.chain(defined).chain(builtins_of(&lookup));
        let unhidden = all.filter(|(name, target)| seen.insert((*name, namespace(&lookup, target))));
        unhidden.map(|(spelling, target)| VisibleName { spelling, target }).collect()
    }

    /// The name by which a file calls a top-level definition, if it can.
    pub fn spelling(&self, bindings: &Bindings, binding: &Binding) -> Option<Name> {
        spelling(&Lookup::at_top_level(self, &bindings.file), binding)
    }

    /// What `::name` means at the top level of a file of the dialect.
    pub fn function_named(&self, bindings: &Bindings, name: Name) -> Target {
        Lookup::at_top_level(self, &bindings.file).function_named(name)
    }
}

fn spelling(lookup: &Lookup<'_>, binding: &Binding) -> Option<Name> {
    if !lookup.is_dialect() || !binding.kind.is_callable() {
        return Some(binding.name);
    }
    let finds_it =
        |name: &Name| lookup.function_named(*name).binding().is_some_and(|it| it.location() == binding.location());
    let with_suffix = || Name::from(&Suffix::of(binding.is_module()).append(&binding.name));
    Some(binding.name).filter(finds_it).or_else(|| Some(with_suffix()).filter(finds_it))
}

fn builtins_of(lookup: &Lookup<'_>) -> impl Iterator<Item = (Name, Target)> {
    let (version, old_rules) = (lookup.version(), lookup.context.old_rules);
    let functions = builtins::functions_in(version);
    let functions = functions.filter(move |function| !(function.dialect_only && old_rules));
    let shapes = builtins::shapes_in(version);
    let forms: &[&str] = if lookup.is_dialect() { lookup.dialect_forms() } else { &CONTROL_MODULES };
    (functions.map(|function| (function.name, Target::Function(function))))
        .chain(shapes.map(|shape| (shape.name, Target::Shape(shape))))
        .chain(forms.iter().map(|&form| (form, Target::Form)))
        .chain([("PI", Target::Constant)])
        .map(|(name, target)| (Name::from(name), target))
}

fn namespace(lookup: &Lookup<'_>, target: &Target) -> Namespace {
    match target {
        _ if lookup.is_dialect() => Namespace::Variables,
        Target::Binding(binding) if binding.is_module() => Namespace::Modules,
        Target::Binding(binding) if matches!(binding.kind, BindingKind::Function | BindingKind::Literal) => {
            Namespace::Functions
        }
        Target::Shape(_) | Target::Form => Namespace::Modules,
        Target::Function(_) => Namespace::Functions,
        _ => Namespace::Variables,
    }
}
