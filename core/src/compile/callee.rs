//! What a name calls, where it could mean a variable or a named function.

use super::code::{Callee, Code, Read};
use super::gather::CallableKind;
use super::scope::{Compiler, Role, is_special};
use crate::builtins::Semantics;
use crate::syntax::ast::{Ident, Suffix};
use crate::version::Behaviour;

impl Compiler<'_> {
    /// What `name(…)` calls in an OpenSCAD expression.
    pub fn old_callee(&mut self, ident: &Ident) -> Callee {
        let name = ident.name;
        let named = self.user_callable(name, CallableKind::OldFunction).or_else(|| self.builtin_function(name));
        let named = named.unwrap_or(Callee::Unknown(name));
        if is_special(name) {
            return Callee::Either(self.read(ident, true), Box::new(named));
        }
        if self.local_variable(name, usize::MAX).is_none() && self.global(name).is_none() {
            return named;
        }
        match self.origin.version.has(Behaviour::VariableBeatsFunction) {
            true => Callee::Either(self.read(ident, true), Box::new(named)),
            false => self.nearest_callee(ident, CallableKind::OldFunction, named),
        }
    }

    /// A snapshot looks outwards, scope by scope, for a named function and then for a variable that holds a function.
    fn nearest_callee(&mut self, ident: &Ident, kind: CallableKind, named: Callee) -> Callee {
        let (name, location) = (ident.name, self.at(ident.span));
        let candidates = self.candidates(name, kind);
        let local_function = self.local_callable(&candidates);
        let mut variables: Vec<Code> = Vec::new();
        let mut below = usize::MAX;
        while let Some(binding) = self.local_variable(name, below).filter(|&binding| Some(binding) > local_function) {
            variables.push(self.read_binding(binding));
            below = binding;
        }
        if local_function.is_none() && self.routine_in(self.program.unit(self.unit), &candidates).is_none() {
            variables.extend(self.global(name).map(|(index, _)| Code::Global(Read { index, location, quiet: true })));
        } else if variables.is_empty() {
            self.program.note_version_site(Behaviour::VariableBeatsFunction, location);
        }
        variables.into_iter().rev().fold(named, |further, variable| Callee::Either(variable, Box::new(further)))
    }

    /// What `name(…)` calls in the dialect; `None` if the name means nothing.
    pub fn dialect_callee(&mut self, ident: &Ident) -> Option<Callee> {
        let name = ident.name;
        let variable = self.local_variable(name, usize::MAX);
        let candidates = self.candidates(name, CallableKind::Literal);
        let local_function = self.local_callable(&candidates);
        let own_variable = match variable.map(|binding| &self.bindings[binding].role) {
            _ if local_function > variable => return self.function_named(name),
            Some(Role::Defined(files)) => Some(files.contains(&self.origin.file)),
            Some(_) => Some(true),
            None => self.global(name).map(|(_, own)| own),
        };
        if own_variable.is_none() && !is_special(name) {
            return self.function_named(name);
        }
        let follows_snapshot = !self.origin.version.has(Behaviour::VariableBeatsFunction);
        if self.origin.semantics == Semantics::Old && follows_snapshot && !is_special(name) && name != "legacy" {
            let named = self
                .function_named(name)
                .or_else(|| self.user_callable(name.with_suffix(Suffix::Function), CallableKind::Literal));
            return Some(self.nearest_callee(ident, CallableKind::Literal, named.unwrap_or(Callee::Unknown(name))));
        }
        // A variable never captures a call that another file makes.
        let is_added_later = |callee: &Callee| matches!(callee, Callee::Builtin(function) if function.is_added_later);
        match self.function_named(name).filter(|callee| !is_added_later(callee)) {
            Some(function) if own_variable != Some(true) => Some(function),
            None if own_variable != Some(true) && name == "legacy" => None,
            None if is_special(name) && self.origin.semantics == Semantics::Old => {
                Some(Callee::Either(self.read(ident, true), Box::new(Callee::Unknown(name))))
            }
            hidden => Some(Callee::Value(self.read(ident, false), hidden.map(|_| name))),
        }
    }
}
