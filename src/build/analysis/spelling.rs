//! The names that definitions get in OpenSCAD, where `gear_fn` can be `gear` again.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Meaning, Program};
use crate::bindings::{Binding, BindingKind};
use crate::build::runtime;
use crate::builtins;
use crate::source::Language;
use crate::syntax::ast::{Name, Suffix};
use crate::syntax::tokens::is_keyword;

/// The names with a suffix whose stem is the name of another of these definitions, of the same kind.
pub(super) fn whose_stem_is_taken(definitions: &[Arc<Binding>]) -> Vec<Name> {
    let callables = || definitions.iter().filter(|binding| binding.kind.is_callable());
    let mut by_name: FxHashMap<&str, Vec<&Binding>> = FxHashMap::default();
    callables().for_each(|binding| by_name.entry(&binding.name).or_default().push(binding));
    let has_taken_stem = |binding: &&Arc<Binding>| {
        Suffix::ALL.into_iter().any(|suffix| {
            let mut namesakes = suffix.stem(&binding.name).and_then(|stem| by_name.get(stem)).into_iter().flatten();
            namesakes.any(|other| Suffix::of(other.is_module()) == suffix)
        })
    };
    callables().filter(has_taken_stem).map(|binding| binding.name).collect()
}

#[derive(Default)]
pub struct Spelling {
    variables: FxHashSet<Name>,
    /// The defined names and the built-ins in use, each with whether it is a module.
    callables: FxHashSet<(Name, bool)>,
    builtins_in_use: FxHashSet<(Name, bool)>,
    stem_is_taken: FxHashSet<Name>,
    /// Whether any helper is called, so that the built-ins which helpers rely on must not be hidden.
    pub has_helpers: bool,
}

impl Spelling {
    pub fn new(program: &Program) -> Self {
        let mut spelling = Self { stem_is_taken: program.stem_is_taken.clone(), ..Self::default() };
        for source in &program.sources {
            let nested =
                source.definitions.iter().filter(|it| it.kind == BindingKind::Literal).cloned().collect::<Vec<_>>();
            spelling.stem_is_taken.extend(whose_stem_is_taken(&nested));
            for reference in source.own_references() {
                match program.meaning_at(reference.location) {
                    // A translation calls these two itself, in the place of other forms.
                    _ if matches!(reference.name.as_str(), "len" | "intersection") => false,
                    Meaning::Function(it) if !it.dialect_only => {
                        spelling.builtins_in_use.insert((reference.name, false))
                    }
                    Meaning::Shape(_) => spelling.builtins_in_use.insert((reference.name, true)),
                    Meaning::Unknown => spelling.variables.insert(reference.name),
                    _ => false,
                };
            }
        }
        let own = program.sources.iter().flat_map(|source| &source.definitions);
        for binding in own.chain(&program.old_definitions) {
            match binding.kind.is_callable() {
                true => spelling.callables.insert((binding.name, binding.is_module())),
                false => spelling.variables.insert(binding.name),
            };
        }
        spelling
    }

    /// A variable's name, or a named argument's.
    pub fn variable(name: Name) -> String {
        if is_keyword(&name, Language::OpenScad) { format!("{name}_") } else { name.to_string() }
    }

    /// The name of a definition as a `module`, or as a `function` where it is no module.
    pub fn callable(&self, binding: &Binding) -> String {
        if binding.kind != BindingKind::Literal {
            return binding.name.to_string();
        }
        let is_module = binding.is_module();
        let name = self.stem(binding, is_module).unwrap_or(binding.name);
        match !is_module && self.has_helpers && runtime::calls(&name) && builtins::function(&name).is_some() {
            true => format!("{name}_"),
            false => Self::variable(name),
        }
    }

    /// The name of the function that gives a module's shapes as a value.
    pub fn function_for_module(&self, binding: &Binding) -> String {
        let name = binding.name;
        let is_function =
            |name: &str| Name::from_existing(name).is_some_and(|it| self.callables.contains(&(it, false)));
        let is_taken = builtins::function(&name).is_some()
            || is_function(&name)
            || is_function(&Suffix::Function.append(&name))
            || is_keyword(&name, Language::OpenScad);
        if is_taken { format!("{name}_value") } else { name.to_string() }
    }

    /// Whether a new module could have this name without hiding another.
    pub fn is_free_for_module(&self, name: Name) -> bool {
        let is_control = matches!(name.as_str(), "children" | "child" | "assign" | "intersection_for");
        !self.callables.contains(&(name, true)) && !is_control && builtins::shape(&name).is_none()
    }

    /// The `x` of `x_fn` or `x_shape`, if something of another kind has that name. Otherwise the author wrote the suffix, and it stays.
    fn stem(&self, binding: &Binding, is_module: bool) -> Option<Name> {
        let (name, suffix) = (binding.name, Suffix::of(is_module));
        let stem = Name::from(suffix.stem(&name)?);
        let is_defined =
            |name: &str| Name::from_existing(name).is_some_and(|it| self.callables.contains(&(it, is_module)));
        // A numbered suffix means that the plain one was the author's own.
        let is_authors = binding.file.source.slice(binding.span).starts_with('`')
            || suffix
                .candidates(&stem)
                .skip_while(|it| name != it.as_str())
                .nth(1)
                .is_some_and(|next| is_defined(&next));
        let is_builtin = |module: bool| match module {
            true => builtins::shape(&stem).is_some(),
            false => builtins::function(&stem).is_some(),
        };
        let clashes = self.variables.contains(&stem)
            || self.callables.contains(&(stem, !is_module))
            || is_builtin(!is_module)
            || matches!(stem.as_str(), "len" | "intersection" | "shl" | "shr" | "legacy");
        let is_taken = self.stem_is_taken.contains(&name) || self.builtins_in_use.contains(&(stem, is_module));
        (clashes && !is_authors && !is_taken && !is_keyword(&stem, Language::OpenScad)).then_some(stem)
    }
}
