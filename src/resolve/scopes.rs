//! The scopes that are open at one point of a file, and OpenSCAD's lookup in its three namespaces.

use rustc_hash::FxHashMap;

use super::NameKind;
use super::index::{Declaration, Holds, Index, Reference, Routine, Scope, TOP, Variable};
use super::rename::reason;
use crate::source::Span;
use crate::syntax::ast::{Ident, Name, Suffix};
use crate::version::{Behaviour, Version};

/// Scopes are numbered as they open, so of two that are both open the greater is the nearer.
#[derive(Default)]
pub struct Scopes {
    pub index: Index,
    /// The functions and modules around this point.
    pub depth: u32,
    /// The innermost module around this point, and the scope of its parameters.
    pub module: Option<(usize, usize)>,
    /// The top-level variable whose value is being scanned.
    pub assigning: Option<usize>,
    open: Vec<Frame>,
    /// For each scope: its `depth`, and the position of the assignment whose value is being scanned.
    states: Vec<(u32, Option<u32>)>,
    /// The variables, functions and modules of each name, outermost first.
    visible: FxHashMap<Name, [Vec<usize>; 3]>,
}

struct Frame {
    scope: usize,
    span: Span,
    declared: Vec<(Name, NameKind)>,
}

impl Scopes {
    pub fn new(version: Version) -> Self {
        Self { index: Index { version, ..Index::default() }, ..Self::default() }
    }

    pub fn current(&self) -> usize {
        self.open.last().map_or(0, |frame| frame.scope)
    }

    /// The text of the current scope.
    pub fn extent(&self) -> Span {
        self.open.last().map(|frame| frame.span).unwrap_or_default()
    }

    pub fn enter(&mut self, span: Span) {
        let parent = self.open.last().map(|frame| frame.scope);
        self.open.push(Frame { scope: self.index.scopes.len(), span, declared: Vec::new() });
        self.index.scopes.push(Scope { parent, is_exposed: parent.is_none() });
        self.states.push((self.depth, None));
    }

    pub fn leave(&mut self) {
        for (name, kind) in self.open.pop().into_iter().flat_map(|frame| frame.declared) {
            self.visible.entry(name).or_default()[kind as usize].pop();
        }
    }

    /// Lets an included file see this scope and those around it.
    pub fn expose(&mut self) {
        let mut next = Some(self.current());
        while let Some(scope) = next.filter(|&scope| !self.index.is_exposed(scope)) {
            self.index.scopes[scope].is_exposed = true;
            next = self.index.scopes[scope].parent;
        }
    }

    /// Says which of the current scope's variables is getting its value; `None` once they all have.
    pub fn set_running_assignment(&mut self, position: Option<u32>) {
        let scope = self.current();
        self.states[scope].1 = position;
    }

    /// The current scope's own definition of a name.
    pub fn declared(&self, name: Name, kind: NameKind) -> Option<usize> {
        let nearest = *self.visible.get(&name)?[kind as usize].last()?;
        let scope = match kind {
            NameKind::Variable => self.index.variables[nearest].scope,
            _ => self.index.routines[nearest].scope,
        };
        (scope == self.current()).then_some(nearest)
    }

    pub fn declare_variable(&mut self, name: Ident, declaration: Declaration, position: u32, holds: Holds) {
        let variable = Variable {
            name: name.name,
            declaration,
            scope: self.current(),
            position,
            holds,
            has_literal: false,
            is_iterated: false,
            is_inspected: name.is_special(),
            is_captured: false,
            is_recursive: false,
            must_stay_variable: false,
        };
        self.index.variables.push(variable);
        self.declare(name, NameKind::Variable, self.index.variables.len() - 1);
        self.note_binding(name);
    }

    /// A routine is declared after the variables of its block.
    pub fn declare_routine(&mut self, mut routine: Routine) {
        let (name, kind) = (routine.name, routine.kind);
        if self.declared(name.name, NameKind::Variable).is_some() {
            routine.clash = Some(reason::VARIABLE);
        }
        self.index.routines.push(routine);
        self.declare(name, kind, self.index.routines.len() - 1);
        if let (Some(function), Some(_)) =
            (self.declared(name.name, NameKind::Function), self.declared(name.name, NameKind::Module))
        {
            self.index.routines[function].clash = Some(reason::MODULE);
        }
    }

    fn declare(&mut self, name: Ident, kind: NameKind, id: usize) {
        let Some(frame) = self.open.last_mut() else { return };
        let stack = &mut self.visible.entry(name.name).or_default()[kind as usize];
        if kind == NameKind::Variable && stack.is_empty() {
            self.index.extents.entry(name.name).or_default().push(frame.span);
        }
        stack.push(id);
        frame.declared.push((name.name, kind));
        self.index.defined.insert(name.span.start, id);
        self.note_spelling(name.name);
    }

    /// Notes a name that is given a value, as a variable or as an argument.
    pub fn note_binding(&mut self, name: Ident) {
        self.index.sets_nchildren |= name.name == "$nchildren";
    }

    fn note_spelling(&mut self, name: Name) {
        if Suffix::ALL.iter().any(|suffix| suffix.stem(&name).is_some()) {
            self.index.suffixed.insert(name);
        }
    }

    /// Notes a built-in that the translation calls here.
    pub fn introduce(&mut self, name: &str) {
        let name = Name::from(name);
        self.index.introduced.insert(name);
        // `::name` passes over a variable, but not over a function literal.
        for &variable in self.visible.get(&name).into_iter().flat_map(|stacks| &stacks[NameKind::Variable as usize]) {
            self.index.variables[variable].must_stay_variable = true;
        }
        for &routine in self.visible.get(&name).into_iter().flat_map(|stacks| &stacks[1..]).flatten() {
            self.index.routines[routine].clash.get_or_insert(reason::INTRODUCED);
        }
    }

    /// Looks a name up, and notes on each definition along the way what one namespace would do to it.
    pub fn refer(&mut self, name: Ident, kind: NameKind, is_iterated: bool) -> Reference {
        let mut reference = Reference { is_captured: self.depth > 0, is_iterated, ..Reference::new(name.name, kind) };
        reference.reader = self.assigning.filter(|_| self.depth == 0);
        self.note_spelling(name.name);
        self.find_variable(&mut reference);
        if kind != NameKind::Variable {
            reference.routine = self.visible.get(&name.name).and_then(|stacks| stacks[kind as usize].last()).copied();
        }
        if kind == NameKind::Function && !self.index.version.has(Behaviour::VariableBeatsFunction) {
            self.look_outwards(&mut reference);
        }
        self.note_clashes(&mut reference);
        self.index.references.insert(name.span.start, reference);
        reference
    }

    fn find_variable(&mut self, reference: &mut Reference) {
        let Some([variables, ..]) = self.visible.get(&reference.name) else { return };
        for &id in variables.iter().rev() {
            let variable = &mut self.index.variables[id];
            if reference.name == "$children" && self.module.is_some_and(|(_, scope)| variable.scope < scope) {
                return;
            }
            let (depth, running) = self.states[variable.scope];
            let is_captured = self.depth > depth;
            if !is_captured && running.is_some_and(|running| running <= variable.position) {
                let is_later = running != Some(variable.position) && variable.declaration == Declaration::Assignment;
                if is_later && reference.later_variable.is_none() && !reference.name.starts_with('$') {
                    reference.later_variable = Some(id);
                    variable.must_stay_variable = true;
                }
                // An included file may have assigned it earlier.
                variable.is_inspected |= reference.kind == NameKind::Variable && is_later;
                reference.precedes_assignment = true;
                continue;
            }
            reference.variable = Some(id);
            reference.is_captured = is_captured;
            if reference.kind == NameKind::Variable {
                variable.is_iterated |= reference.is_iterated;
                variable.is_inspected |= !reference.is_iterated;
            }
            if is_captured && (reference.kind == NameKind::Variable || reference.kind == NameKind::Function) {
                variable.is_captured = true;
                variable.is_recursive |= running == Some(variable.position);
            }
            return;
        }
    }

    /// A snapshot goes outwards scope by scope until it finds a function, and in each scope tries the named one first.
    fn look_outwards(&mut self, reference: &mut Reference) {
        let Index { variables, routines, .. } = &mut self.index;
        let routine_scope = reference.routine.map(|routine| routines[routine].scope);
        let Some(nearest) = reference.variable else { return };
        reference.routine_wins = routine_scope >= Some(variables[nearest].scope);
        for &id in self.visible[&reference.name][NameKind::Variable as usize].iter().filter(|&&id| id < nearest) {
            let variable = &mut variables[id];
            if Some(variable.scope) > routine_scope && variable.holds != Holds::Data {
                variable.is_captured |= self.depth > self.states[variable.scope].0;
                reference.outer_variable = Some(id);
            }
        }
    }

    /// Notes which definitions would get in a reference's way once there is one namespace.
    fn note_clashes(&mut self, reference: &mut Reference) {
        let Some([same_name_variables, same_name_routines @ ..]) = self.visible.get(&reference.name) else { return };
        let is_builtin = self.index.builtins().in_openscad(&reference.name, NameKind::Function);
        let Index { variables, routines, .. } = &mut self.index;
        let is_call = reference.kind != NameKind::Variable;
        let routine_scope = reference.routine.map(|routine| routines[routine].scope);
        let variable_scope = reference.variable.map(|variable| variables[variable].scope);
        let nearest = reference.later_variable.or(reference.variable).map(|variable| variables[variable].scope);
        reference.is_hidden = is_call && nearest > routine_scope;

        let is_function_call = reference.kind == NameKind::Function;
        let called = reference.variable.filter(|_| is_function_call && !reference.routine_wins);
        let holds = called.map_or(Holds::Data, |variable| variables[variable].holds);
        let reads = !is_call || holds != Holds::Data;
        for &id in same_name_routines.iter().flatten() {
            let routine = &mut routines[id];
            if reads && Some(routine.scope) >= variable_scope {
                routine.clash.get_or_insert(reason::VARIABLE);
            }
            // At the top level the whole codebase decides which of the two gives way.
            let is_local = routine.scope != TOP;
            if is_call && routine.kind != reference.kind && is_local && Some(routine.scope) > routine_scope {
                routine.clash.get_or_insert(reason::other_kind(routine.kind));
            }
        }
        if !is_call || holds == Holds::Function {
            return;
        }
        // Any other call may be written `::name`, which would find a function literal on its way to the routine.
        let calls_only_parameter = called.is_some_and(|id| variables[id].declaration == Declaration::Parameter)
            && reference.routine.is_none()
            && !is_builtin;
        for &id in same_name_variables {
            let variable = &mut variables[id];
            if calls_only_parameter && variable.scope == TOP {
                reference.hides_literal |= variable.is_function_literal();
            } else {
                variable.must_stay_variable |= Some(variable.scope) > routine_scope;
            }
        }
    }
}
