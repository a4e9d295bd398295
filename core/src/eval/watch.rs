//! Gathers the evidence for a translation while the old program runs.

use super::machine::Machine;
use crate::builtins::{self, Semantics, operators};
use crate::compile::code::Definition;
use crate::evidence::{Assumption, Evidence};
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, Value};

/// Values in a warning are cut to this many characters.
const SHOWN: usize = 60;

#[derive(Default)]
pub struct Watch {
    ran: Vec<bool>,
    regions: Vec<u32>,
    evidence: Evidence,
}

impl Watch {
    #[inline(always)]
    pub fn mark(&mut self, region: u32) {
        if self.ran.get(region as usize) != Some(&true) {
            self.mark_first(region);
        }
    }

    #[cold]
    fn mark_first(&mut self, region: u32) {
        self.ran.resize(self.ran.len().max(region as usize + 1), false);
        self.ran[region as usize] = true;
        self.regions.push(region);
    }
}

/// A value as `echo` prints it, cut short.
pub fn shown(value: &Value) -> String {
    let mut text = builtins::brief(value);
    if let Some((cut, _)) = text.char_indices().nth(SHOWN) {
        text.truncate(cut);
        text.push('…');
    }
    text
}

impl Machine<'_> {
    pub fn note_broken_assumption(&mut self, assumption: Assumption, site: Location, values: impl FnOnce() -> String) {
        if self.options.watch {
            self.watch.evidence.broken.entry((site, assumption)).or_insert_with(values);
        }
    }

    pub fn read_early(&mut self, reader: &Definition, name: Name) {
        let values = || format!("`{}` reads `{name}` before that is assigned", reader.name);
        self.note_broken_assumption(Assumption::DefinedFirst, reader.location, values);
        self.watch.evidence.read_early.extend(self.options.watch.then_some(name));
    }

    /// Whether a result under these rules should be compared with the dialect's.
    pub fn is_watching(&self, semantics: Semantics, site: Location) -> bool {
        self.options.watch
            && semantics == Semantics::Old
            && !self.watch.evidence.broken.contains_key(&(site, Assumption::SameResult))
    }

    /// Notes whether the dialect's rules would have given something other than `old`.
    pub fn compare_rules(
        &mut self,
        site: Location,
        old: &Value,
        new: impl FnOnce(&mut Self) -> Eval<Value>,
        written: impl FnOnce() -> String,
    ) {
        self.log.muted = true;
        let new = new(self);
        self.log.muted = false;
        self.failure = None;
        if !new.as_ref().is_ok_and(|new| operators::same(old, new)) {
            let instead = new.as_ref().map_or("an error".to_owned(), shown);
            let values = || format!("{} is {} in OpenSCAD, and {instead} in the dialect", written(), shown(old));
            self.note_broken_assumption(Assumption::SameResult, site, values);
        }
    }

    /// Applies an operator. In a watched run, notes where the dialect's rules gave what OpenSCAD's would not.
    pub fn noting_dialect_rules(
        &mut self,
        semantics: Semantics,
        site: Location,
        apply: impl Fn(&mut Self, Semantics) -> Eval<Value>,
    ) -> Eval<Value> {
        if semantics == Semantics::Old || !self.is_watching(Semantics::Old, site) {
            return apply(self, semantics);
        }
        self.log.muted = true;
        let old = apply(self, Semantics::Old);
        (self.log.muted, self.failure) = (false, None);
        let new = apply(self, semantics);
        if !matches!((&old, &new), (Ok(old), Ok(new)) if operators::same(old, new)) {
            self.needs_dialect_rules(site);
        }
        new
    }

    pub fn needs_dialect_rules(&mut self, site: Location) {
        // While messages are muted, those rules are only being tried out on OpenSCAD code.
        if !self.log.muted {
            self.note_broken_assumption(Assumption::SameResult, site, || {
                "OpenSCAD's rules give another result".to_owned()
            });
        }
    }

    /// Takes the evidence that was gathered since it was last taken.
    pub fn take_evidence(&mut self) -> Evidence {
        let mut evidence = std::mem::take(&mut self.watch.evidence);
        let regions = self.program.regions.borrow();
        for index in self.watch.regions.drain(..) {
            self.watch.ran[index as usize] = false;
            evidence.exercised.extend(&regions[index as usize].sites);
            evidence.called.extend(regions[index as usize].routine);
        }
        evidence
    }
}
