//! What a name calls, where it could mean a variable or a named function.

use super::code::{Callee, Code, Read};
use super::gather::CallableKind;
use super::scope::{Compiler, Role, is_special};
use crate::builtins::Semantics;
use crate::syntax::ast::{Ident, Name, Suffix};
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
        if !self.has_variable(name) {
            return named;
        }
        match self.origin.version.has(Behaviour::VariableBeatsFunction) {
            true => Callee::Either(self.read(ident, true), Box::new(named)),
            false => self.nearest_callee(ident, name, CallableKind::OldFunction, named),
        }
    }

    fn has_variable(&self, name: Name) -> bool {
        self.local_variable(name, usize::MAX).is_some() || self.global(name).is_some()
    }

    /// A snapshot looks outwards, scope by scope, for the function `ident` and then for a variable `name` that holds
    /// a function. The two names differ where a translation renamed the function.
    fn nearest_callee(&mut self, ident: &Ident, name: Name, kind: CallableKind, named: Callee) -> Callee {
        let location = self.at(ident.span);
        let candidates = self.candidates(ident.name, kind);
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
        let is_legacy = self.origin.semantics == Semantics::Old;
        let follows_snapshot = is_legacy && !self.origin.version.has(Behaviour::VariableBeatsFunction);
        if follows_snapshot
            && !ident.quoted
            && let Some(old_name) = Suffix::Function.stem(&name).and_then(Name::from_existing)
            && self.has_variable(old_name)
        {
            let named = self.function_named(name).unwrap_or(Callee::Unknown(name));
            return Some(self.nearest_callee(ident, old_name, CallableKind::Literal, named));
        }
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
        if follows_snapshot && !is_special(name) && name != "legacy" {
            let named = self
                .function_named(name)
                .or_else(|| self.user_callable(name.with_suffix(Suffix::Function), CallableKind::Literal));
            return Some(self.nearest_callee(
                ident,
                name,
                CallableKind::Literal,
                named.unwrap_or(Callee::Unknown(name)),
            ));
        }
        // A variable never captures a call that another file makes.
        let is_added_later = |callee: &Callee| matches!(callee, Callee::Builtin(function) if function.is_added_later);
        match self.function_named(name).filter(|callee| !is_added_later(callee)) {
            Some(function) if own_variable != Some(true) => Some(function),
            None if own_variable != Some(true) && name == "legacy" => None,
            Some(function) if is_legacy => Some(Callee::Either(self.read(ident, true), Box::new(function))),
            None if is_special(name) && is_legacy => {
                Some(Callee::Either(self.read(ident, true), Box::new(Callee::Unknown(name))))
            }
            hidden => Some(Callee::Value(self.read(ident, false), hidden.map(|_| name))),
        }
    }
}
