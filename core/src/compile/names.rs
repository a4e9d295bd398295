//! What a name means where it is read or called, in each language and across the two.

use std::cell::Cell;

use super::code::{Binary, Callee, Children, Code, EarlyRead, Read, Slot, Warn};
use super::gather::CallableKind;
use super::program::{RoutineId, Unit};
use super::routine::is_module;
use super::scope::{Compiler, Role, State, is_special};
use super::warning::Warning;
use crate::builtins::{self, Semantics};
use crate::source::Location;
use crate::syntax::ast::{BinaryOp, Ident, Name, Suffix};
use crate::value::{Function, Value};

/// One definition that would answer a call: its name, its kind, and whether it must be a module or not.
pub type Candidate = (Name, CallableKind, Option<bool>);

impl Compiler<'_> {
    /// The definitions that answer to `name` when it is called as `wanted`.
    pub fn candidates(&self, name: Name, wanted: CallableKind) -> Vec<Candidate> {
        let mut candidates = vec![(name, wanted, None)];
        if !self.program.is_mixed() {
            return candidates;
        }
        let stripped = |suffix: Suffix| suffix.strip(&name).and_then(Name::from_existing);
        match wanted {
            CallableKind::OldFunction | CallableKind::OldModule => {
                let module = wanted == CallableKind::OldModule;
                candidates.push((name, CallableKind::Literal, Some(module)));
                let renamed = Name::from_existing(&Suffix::of(module).append(&name));
                candidates.extend(renamed.map(|renamed| (renamed, CallableKind::Literal, None)));
            }
            CallableKind::Literal => {
                let old_function =
                    builtins::function_in(&name, self.origin.version).is_some_and(|function| !function.dialect_only);
                // A name that the dialect already defines keeps its kind. Otherwise a module keeps the name
                // that it shares with a function, whichever files they are in.
                let is_function =
                    old_function || self.top_level_callable(&[(name, CallableKind::Literal, Some(false))]).is_some();
                candidates.extend((!is_function).then_some((name, CallableKind::OldModule, None)));
                let mut modules = vec![(name, CallableKind::Literal, Some(true))];
                modules.extend(candidates.get(1));
                let is_taken = builtins::shape_in(&name, self.origin.version).is_some()
                    || self.top_level_callable(&modules).is_some();
                candidates.extend((!is_taken).then_some((name, CallableKind::OldFunction, None)));
                candidates.extend(stripped(Suffix::Function).map(|base| (base, CallableKind::OldFunction, None)));
                candidates.extend(stripped(Suffix::Module).map(|base| (base, CallableKind::OldModule, None)));
            }
        }
        candidates
    }

    /// The nearest local definition among `candidates`.
    pub fn local_callable(&self, candidates: &[Candidate]) -> Option<usize> {
        let nearest = |&(name, kind, module): &Candidate| {
            self.bindings_of(name).find(|&index| match self.bindings[index].role {
                Role::Callable(defined, is_module) => defined == kind && module.is_none_or(|must| must == is_module),
                _ => false,
            })
        };
        candidates.iter().filter_map(nearest).max()
    }

    /// The latest definition among `candidates` at the top of one unit.
    pub fn routine_in(&self, unit: &Unit, candidates: &[Candidate]) -> Option<RoutineId> {
        let defined = |&(name, kind, module): &Candidate| {
            let defined = unit.names.get(&name)?;
            let displaced = defined.displaced.filter(|_| kind == CallableKind::Literal);
            // A module does not replace a function, or a function a module, in the file that defines it.
            let own = displaced.filter(|&id| self.program.routine(id).location.file == self.origin.file);
            let mut candidates = own.into_iter().chain(defined.routines[kind as usize]).chain(displaced);
            candidates.find(|&id| module.is_none_or(|must| must == is_module(&self.program.routine(id).text)))
        };
        candidates.iter().filter_map(defined).max()
    }

    fn top_level_callable(&self, candidates: &[Candidate]) -> Option<RoutineId> {
        let unit = self.program.unit(self.unit);
        let used = unit.uses.get().into_iter().flatten().map(|&id| self.program.unit(id));
        std::iter::once(unit).chain(used).find_map(|unit| self.routine_in(unit, candidates))
    }

    /// The user's function or module of that name, passing over variables.
    pub fn user_callable(&mut self, name: Name, wanted: CallableKind) -> Option<Callee> {
        let candidates = self.candidates(name, wanted);
        // Two libraries that were migrated apart may each have kept one name, for a function and for a module.
        let by_suffix = |this: &Self| {
            let module = Suffix::Module.strip(&name).is_some();
            let base = Name::from_existing(Suffix::of(module).strip(&name)?)?;
            let old_rival = if module { CallableKind::OldFunction } else { CallableKind::OldModule };
            this.top_level_callable(&[(base, CallableKind::Literal, Some(!module)), (base, old_rival, None)])?;
            this.top_level_callable(&[(base, CallableKind::Literal, Some(module))])
        };
        match self.local_callable(&candidates) {
            Some(binding) => Some(Callee::Value(self.read_binding(binding), None)),
            None => {
                let named = self.top_level_callable(&candidates);
                named.or_else(|| by_suffix(self).filter(|_| wanted == CallableKind::Literal)).map(Callee::Routine)
            }
        }
    }

    pub fn builtin_function(&self, name: Name) -> Option<Callee> {
        let visible = |function: &&builtins::BuiltinFunction| {
            // A translation writes newer OpenSCAD's shifts as these, also under `legacy`.
            let is_shift = self.origin.is_dialect() && matches!(function.name, "shl" | "shr");
            !function.dialect_only || self.origin.semantics == Semantics::Dialect || is_shift
        };
        builtins::function_in(&name, self.origin.version).filter(visible).map(Callee::Builtin)
    }

    /// The dialect's `::name`.
    pub fn function_named(&mut self, name: Name) -> Option<Callee> {
        let shape = builtins::shape_in(&name, self.origin.version);
        let builtin = |this: &Self| match (this.builtin_function(name), shape) {
            (Some(Callee::Builtin(function)), Some(shape)) => Some(Callee::Import(function, shape)),
            (function, shape) => function.or(shape.map(Callee::Shape)),
        };
        self.user_callable(name, CallableKind::Literal).or_else(|| builtin(self))
    }

    /// Whether code here can see a binding at all. A definition does not see itself, nor a `let` its later names.
    fn is_visible(&self, index: usize) -> bool {
        let binding = &self.bindings[index];
        let captured = binding.level < self.level() || binding.slot < 0;
        let hidden_yet = match binding.role {
            Role::Variable => matches!(binding.state, State::NotYetDefined | State::Defining),
            Role::Defined(_) => binding.state == State::Defining,
            Role::Callable(..) | Role::Children => false,
        };
        captured || !hidden_yet
    }

    /// The nearest local variable of a name, among the bindings before `below`.
    pub fn local_variable(&self, name: Name, below: usize) -> Option<usize> {
        let is_variable = |index: usize| matches!(self.bindings[index].role, Role::Variable | Role::Defined(_));
        self.bindings_of(name).find(|&index| index < below && is_variable(index) && self.is_visible(index))
    }

    /// The global of a name, and whether this file defines it.
    pub fn global(&self, name: Name) -> Option<(u32, bool)> {
        let unit = self.program.unit(self.unit);
        let Some((index, position)) = unit.names.get(&name).and_then(|defined| defined.variable) else {
            self.program.note_miss(name);
            return None;
        };
        self.program.note_read(name);
        (self.defining != Some(index))
            .then(|| (index, unit.gathered.variables[position].is_defined_in(self.origin.file)))
    }

    pub fn read_binding(&mut self, binding: usize) -> Code {
        match self.slot_or_capture(binding) {
            (slot, true) => Code::Shared(slot),
            (slot, false) => Code::Local(slot),
        }
    }

    /// The slot of the nearest children, unless a variable that is called `children` is nearer.
    pub fn children_slot(&mut self, ident: Option<&Ident>) -> Option<Slot> {
        let name = ident.map_or_else(|| "children".into(), |ident| ident.name);
        if ident.is_some_and(|ident| !ident.is_children() || !self.origin.is_dialect()) {
            return None;
        }
        let binding = self.bindings_of(name).find(|&index| self.bindings[index].role == Role::Children)?;
        Some(self.slot_or_capture(binding).0)
    }

    /// Reads a name as a value. `quiet` is for `is_undef`.
    pub fn read(&mut self, ident: &Ident, quiet: bool) -> Code {
        let location = self.at(ident.span);
        if let Some(slot) = self.children_slot(Some(ident)) {
            self.effects += 1;
            return Code::Children(Box::new(Children {
                slot,
                selector: None,
                loses_modifiers: false,
                is_old_child: false,
                version: self.origin.version,
                location,
            }));
        }
        if is_special(ident.name) {
            self.program.note_read(ident.name);
            self.effects += 1;
            let read = Read { index: self.program.special(ident.name), location, quiet };
            if ident.name == "$nchildren"
                && self.program.settings.children_slices
                && let Some(slot) = self.child_count_slot(ident.name)
            {
                return self.set_or_else(read, Code::ChildCount(slot));
            }
            return if ident.name == "$parent_modules" { Code::ModuleDepth(read) } else { Code::Special(read) };
        }
        if ident.name == "$children"
            && !self.origin.is_dialect()
            && let Some(slot) = self.child_count_slot(ident.name)
        {
            return Code::ChildCount(slot);
        }
        self.read_below(ident.name, usize::MAX, location, quiet)
    }

    /// A `$` variable's value if it has one, and otherwise that of `unset`.
    fn set_or_else(&self, read: Read, unset: Code) -> Code {
        let quiet = || Code::Special(Read { quiet: true, ..read });
        let test = Binary {
            left: quiet(),
            right: Code::UNDEF,
            op: BinaryOp::Equal,
            semantics: Semantics::Old,
            location: read.location,
        };
        Code::If(Box::new([Code::Equal(Box::new(test)), unset, quiet()]))
    }

    /// Each module sets `$children`, and a nearer assignment of it hides that.
    fn child_count_slot(&mut self, name: Name) -> Option<Slot> {
        let children =
            self.bindings_of("children".into()).find(|&index| self.bindings[index].role == Role::Children)?;
        let assigned = self.local_variable(name, usize::MAX).is_some_and(|variable| variable > children);
        (!assigned).then(|| self.slot_or_capture(children).0)
    }

    fn read_below(&mut self, name: Name, below: usize, location: Location, quiet: bool) -> Code {
        let dialect = self.origin.is_dialect();
        // OpenSCAD code that reads a function of the dialect means the variable that it was translated from.
        // Code that only tests the name is more likely looking for a setting, which a function never was.
        let candidates = match dialect {
            true => self.candidates(name, CallableKind::Literal),
            false => (!quiet).then_some((name, CallableKind::Literal, Some(false))).into_iter().collect(),
        };
        let variable = self.local_variable(name, below);
        if let Some(function) = self.local_callable(&candidates).filter(|&function| Some(function) > variable) {
            return self.read_binding(function);
        }
        if let Some(binding) = variable {
            return match (self.read_binding(binding), self.bindings[binding].state) {
                (Code::Shared(slot), State::NotYetDefined | State::Defining) => Code::EarlyRead(Box::new(EarlyRead {
                    slot,
                    location,
                    outer: self.read_below(name, binding, location, quiet),
                })),
                (read, _) => read,
            };
        }
        let global = self.global(name);
        let function = match global {
            Some((_, true)) => None,
            _ if dialect => self.top_level_callable(&candidates),
            _ => self.routine_in(self.program.unit(self.unit), &candidates),
        };
        let own_function = function.is_some_and(|id| self.program.routine(id).location.file == self.origin.file);
        match (global, function) {
            (Some((index, _)), _) if !own_function => Code::Global(Read { index, location, quiet }),
            (_, Some(function)) => Code::Const(self.program.routine_value(function)),
            _ => self.read_builtin(name, location, quiet),
        }
    }

    fn read_builtin(&mut self, name: Name, location: Location, quiet: bool) -> Code {
        let version = self.origin.version;
        // A program that was written before the dialect gained a function may use that name for a setting.
        let is_visible =
            |function: &builtins::BuiltinFunction| !function.is_added_later || (!quiet && version.is_snapshot());
        let is_builtin = || {
            builtins::function_in(&name, version).is_some_and(is_visible)
                || builtins::shape_in(&name, version).is_some()
        };
        if let Some(constant) = constant(name) {
            Code::Const(constant)
        } else if self.origin.semantics == Semantics::Dialect && is_builtin() {
            Code::Const(Function::Builtin { name, given: None }.into())
        } else if quiet {
            Code::UNDEF
        } else {
            self.unknown_variable(name, location)
        }
    }

    pub fn warning(&mut self, warning: Warning, then: Code) -> Code {
        Code::Warn(Box::new(Warn { warning, deprecation: false, then }))
    }

    /// A read that may empty the variable's slot, if it turns out to be the last.
    pub fn movable(code: Code) -> Code {
        match code {
            Code::Local(slot) if slot >= 0 => Code::Move(slot, Cell::new(false)),
            other => other,
        }
    }
}

/// The value of a built-in variable.
pub fn constant(name: Name) -> Option<Value> {
    (name == "PI").then(|| std::f64::consts::PI.into())
}
