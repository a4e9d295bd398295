//! Which definitions a bundle needs.

use rustc_hash::FxHashSet;

use super::helpers::is_anchor;
use super::{DefinitionId, Units};
use crate::bindings::{Binding, BindingKind, Reference, Target};
use crate::build::runtime;
use crate::project::imports::top_level;
use crate::source::Language;
use crate::syntax::ast::StmtKind;
use crate::syntax::tokens::tokens;

#[derive(Default)]
pub struct Reached<'u> {
    pub definitions: FxHashSet<DefinitionId>,
    /// Every use of a name in the code that stays, with its unit.
    pub references: Vec<(usize, &'u Reference)>,
    /// The variables of used files that have to be computed at each call, as OpenSCAD does with them all.
    pub per_call: FxHashSet<DefinitionId>,
}

fn has_word(binding: &Binding, words: &[&str]) -> bool {
    let text = binding.file.source.slice(binding.statement);
    words.iter().any(|word| text.contains(word))
        && tokens(text, Language::OpenScad).any(|token| words.contains(&&text[token.span.range()]))
}

impl Units {
    pub(super) fn references_of(&self, id: DefinitionId) -> Vec<&Reference> {
        self.references(id.0, &self.binding(id).file, self.binding(id).statement)
    }

    /// Whether a definition, or any that it refers to directly or not, passes a test.
    fn depends_on(&self, start: DefinitionId, test: impl Fn(DefinitionId) -> bool) -> bool {
        let (mut seen, mut waiting) = (FxHashSet::from_iter([start]), vec![start]);
        while let Some(id) = waiting.pop() {
            if test(id) {
                return true;
            }
            let needed =
                self.references_of(id).into_iter().filter(|it| !self.is_helper(it)).flat_map(Reference::bindings);
            waiting.extend(needed.filter_map(|other| self.definition(id.0, other)).filter(|&other| seen.insert(other)));
        }
        false
    }

    fn has_effects(&self, id: DefinitionId) -> bool {
        has_word(self.binding(id), &["assert"])
            || self.depends_on(id, |id| has_word(self.binding(id), &["echo", "rands"]))
    }

    fn is_per_call(&self, id: DefinitionId) -> bool {
        let reads_special = |reference: &Reference| {
            matches!(reference.target, Target::Special)
                || (self.is_helper(reference) && runtime::reads_specials(&reference.name))
        };
        self.depends_on(id, |id| {
            has_word(self.binding(id), &["echo", "rands"]) || self.references_of(id).into_iter().any(reads_special)
        })
    }

    /// The variables of a unit that count even if nothing reads them: the model's own, `$` variables, and those with side effects.
    fn needed_variables(&self, unit: usize) -> impl Iterator<Item = DefinitionId> {
        let model = self.all[0].top.files()[0].id;
        self.all[unit].definitions.keys().map(move |&location| (unit, location)).filter(move |&id| {
            let binding = self.binding(id);
            let is_own = unit == 0 && binding.file.id == model;
            binding.kind == BindingKind::Variable
                && !self.kept.contains(&binding.file.id)
                && (is_own || binding.name.starts_with('$') || self.has_effects(id))
        })
    }
}

pub fn reached(units: &Units) -> Reached<'_> {
    let (model, mut reached) = (&units.all[0], Reached::default());
    let mut waiting: Vec<(usize, &Reference)> = Vec::new();
    let mut is_library = true;
    for file in model.top.files() {
        for statement in top_level(&file.statements) {
            let is_shape = matches!(statement.kind, StmtKind::Call(_) | StmtKind::If(_));
            is_library &= !is_shape;
            if is_shape || units.kept.contains(&file.id) {
                waiting.extend(units.references(0, file, statement.span).into_iter().map(|reference| (0, reference)));
            }
        }
    }
    let mut wanted: Vec<DefinitionId> = match is_library {
        true => model.definitions.values().filter(|it| !is_anchor(it)).map(|it| (0, it.location())).collect(),
        false => units.needed_variables(0).collect(),
    };
    let mut entered = FxHashSet::from_iter([0]);
    loop {
        if let Some((unit, reference)) = waiting.pop() {
            reached.references.push((unit, reference));
            match units.is_helper(reference) {
                true => wanted.extend(units.held_call(unit, reference).map(|held| held.anchor)),
                false => wanted.extend(reference.bindings().filter_map(|binding| units.definition(unit, binding))),
            }
        } else if let Some(id) = wanted.pop() {
            let binding = units.binding(id);
            if reached.definitions.insert(id) && !units.kept.contains(&binding.file.id) {
                if entered.insert(id.0) {
                    wanted.extend(units.needed_variables(id.0));
                }
                waiting.extend(units.references_of(id).into_iter().map(|reference| (id.0, reference)));
                if id.0 > 0
                    && binding.kind == BindingKind::Variable
                    && (binding.name.starts_with('$') || units.is_per_call(id))
                {
                    reached.per_call.insert(id);
                }
            }
        } else {
            return reached;
        }
    }
}
