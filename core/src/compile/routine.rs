//! Compiles functions and modules.

use std::sync::Arc;

use super::code::{Code, MakeClosure, Slot, Target};
use super::gather::{Callable, CallableKind};
use super::moves;
use super::program::{Body, BodyId, MemoStats, Parameter, Program, Routine, RoutineId, RoutineText};
use super::scope::{Binding, Compiler, Role, State, is_special};
use super::tail_calls::{self, Enclosing};
use crate::source::{Location, Span};
use crate::stack;
use crate::syntax::ast::{self, Ident, Name, Param};

pub(super) fn is_module(text: &RoutineText) -> bool {
    match text {
        RoutineText::Module(_) => true,
        RoutineText::Function(function) => function.is_module(),
    }
}

impl Routine {
    /// Whether it is `(children) -> …`.
    pub fn takes_only_children(&self) -> bool {
        matches!(&self.text, RoutineText::Function(function) if self.origin.is_dialect() && function.takes_only_children())
    }

    pub fn has_parameter(&self, name: &str) -> bool {
        matches!(&self.text, RoutineText::Function(function) if function.params.items.iter().any(|param| param.name.name == name))
    }

    /// Whether a location is inside its body.
    pub fn contains(&self, location: Location) -> bool {
        let RoutineText::Function(function) = &self.text else { return false };
        location.file == self.location.file && function.body.span.contains(location.span)
    }
}

impl Program {
    /// A routine's body, compiled to accept the undeclared named arguments `extras` as variables.
    pub fn compiled(&self, id: RoutineId, extras: &[Name]) -> BodyId {
        let routine = self.routine(id);
        let compile = || {
            let mut compiler = Compiler::new(self, routine.unit, routine.origin);
            let captured = routine.captured.get().map_or(&[][..], Vec::as_slice);
            for binding in captured {
                let index = compiler.bind(binding.name, binding.role.clone(), binding.state, binding.slot);
                compiler.bindings[index].shared = binding.shared;
            }
            // The first call may come when recursion has used most of the stack.
            let body = stack::with_room(|| compiler.body(id, extras));
            self.add_body(Body { captures: captured.len(), ..body })
        };
        if extras.is_empty() {
            return *routine.body.get_or_init(compile);
        }
        let known = routine.variants.borrow().iter().find(|(names, _)| names == extras).map(|&(_, body)| body);
        known.unwrap_or_else(|| {
            let body = compile();
            routine.variants.borrow_mut().push((extras.to_vec(), body));
            body
        })
    }

    fn add_body(&self, body: Body) -> BodyId {
        self.bodies.push(Box::new(body));
        self.bodies.len() as BodyId - 1
    }
}

impl Compiler<'_> {
    /// A function literal that no definition names.
    pub fn function_literal(&mut self, function: &Arc<ast::Function>, span: Span) -> Code {
        let name = Ident { name: Name::default(), span, quoted: false };
        let text = RoutineText::Function(function.clone());
        self.closure(&Callable { name, kind: CallableKind::Literal, text, origin: self.origin }, false)
    }

    /// Code that makes a closure of a routine written inside the current one.
    pub fn closure(&mut self, callable: &Callable, named: bool) -> Code {
        let program = self.program;
        let id = program.add_routine(callable, named, self.unit, false);
        let (body, frame) = self.nested(|this| this.with_origin(callable.origin, |this| this.body(id, &[])));
        let routine = program.routine(id);
        routine.body.get_or_init(|| program.add_body(Body { captures: frame.captures.len(), ..body }));
        let mut seen_inside: Vec<(usize, Binding)> = Vec::new();
        for (position, capture) in frame.captures.iter().enumerate() {
            let slot = -1 - position as Slot;
            seen_inside.push((
                capture.binding,
                Binding { slot, shared: capture.shared, ..self.bindings[capture.binding].clone() },
            ));
        }
        seen_inside.sort_by_key(|&(order, _)| order);
        routine.captured.get_or_init(|| seen_inside.into_iter().map(|(_, binding)| binding).collect());
        let captures = frame.captures.into_iter().map(|capture| capture.read).collect();
        Code::Function(Box::new(MakeClosure {
            routine: id,
            captures,
            source: self.printable(&callable.text, callable.origin),
        }))
    }

    fn body(&mut self, id: RoutineId, extras: &[Name]) -> Body {
        let routine = self.program.routine(id);
        let mark = self.mark();
        let (declared, takes_children) = match &routine.text {
            RoutineText::Function(function) => {
                (&function.params, routine.origin.is_dialect() && function.curried_body().is_some())
            }
            RoutineText::Module(module) => (&module.params, true),
        };
        let mut params = self.parameters(&declared.items, extras);
        let bound = self.frame().next as usize;
        let children = takes_children.then(|| self.new_slot());
        // Defaults are evaluated where the routine is defined, so they do not see its parameters.
        for (param, written) in params.iter_mut().zip(&declared.items) {
            param.default =
                written.default.as_ref().map(|default| self.region(|this| this.isolated_expression(default)));
        }
        if let Some(slot) = children {
            self.bind("children".into(), Role::Children, State::Ready, slot);
        }
        for param in &params {
            if let Target::Local(slot) = param.target {
                // No file defines an undeclared argument, so it captures no call of a function.
                let plain = if extras.contains(&param.name) { Role::Defined(Vec::new()) } else { Role::Variable };
                self.bind(param.name, if param.lazy { Role::Children } else { plain }, State::Ready, slot);
            }
        }
        let enclosing = match (routine.name, &routine.text) {
            (Some(name), RoutineText::Function(function)) => {
                let extras =
                    extras.iter().filter_map(|&extra| Some((extra, self.bindings_of(extra).next()?))).collect();
                Some(Enclosing { name, function: function.clone(), extras })
            }
            _ => None,
        };
        let outer = std::mem::replace(&mut self.enclosing, enclosing);
        let code = self.region_of(Some(routine.location), |this| match &routine.text {
            RoutineText::Function(function) => {
                this.expression(function.curried_body().filter(|_| takes_children).unwrap_or(&function.body))
            }
            RoutineText::Module(module) => this.module_body(module, routine.name),
        });
        moves::mark(&code, 0);
        tail_calls::mark(&code);
        self.enclosing = outer;
        self.release(mark);
        let makes_shapes = takes_children || (routine.origin.is_dialect() && is_module(&routine.text));
        let ident = |name| Ident { name, span: routine.location.span, quoted: routine.quoted };
        let module = routine.name.filter(|_| makes_shapes).map(|name| self.module_name(&ident(name), routine.kind));
        let size = self.frame().size as usize;
        Body {
            code,
            captures: 0,
            size,
            bound,
            params: params.into(),
            children,
            module,
            routine: id,
            memo_stats: MemoStats::default(),
        }
    }

    fn parameters(&mut self, declared: &[Param], extras: &[Name]) -> Vec<Parameter> {
        let dialect = self.origin.is_dialect();
        let declared = declared.iter().map(|param| (param.name.name, dialect && param.name.is_children()));
        let mut params: Vec<Parameter> = Vec::new();
        for (name, lazy) in declared.chain(extras.iter().map(|&name| (name, false))) {
            let target = match params.iter().find(|earlier| earlier.name == name) {
                Some(twin) => twin.target,
                None if is_special(name) => Target::Special(self.program.special(name)),
                None => Target::Local(self.new_slot()),
            };
            params.push(Parameter { name, target, default: None, lazy });
        }
        params
    }
}
