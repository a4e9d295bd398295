//! Puts the body of a small function in the place of its call.
//!
//! Only a function that calls no other, once its own calls are inlined, qualifies. So it has no effects, and no place
//! in a trace that a reader would miss.

use super::code::{Argument, Code, Let, Slot, Target};
use super::matching::MatchedArguments;
use super::plan::CallSite;
use super::program::{Inlining, RoutineId, RoutineText};
use super::scope::{Compiler, Role, State, is_special};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Function, Name};
use crate::syntax::walk::Part;

/// The most expressions in a body that is inlined.
const MOST_PARTS: usize = 32;

/// The most bodies, its own included, that one inlined call may grow into.
const MOST_INLINED_CALLS: u32 = 6;

fn is_plain_name(name: Name) -> bool {
    !name.starts_with('$') && name != "children"
}

fn is_small(function: &Function) -> bool {
    let params = &function.params.items;
    let is_literal = |default: &Expr| {
        matches!(default.kind, ExprKind::Undef | ExprKind::Bool(_) | ExprKind::String(_))
            || default.literal_number().is_some()
    };
    let has_plain_params = params.iter().enumerate().all(|(index, param)| {
        let is_repeated = params[..index].iter().any(|earlier| earlier.name.name == param.name.name);
        is_plain_name(param.name.name) && !is_repeated && param.default.as_ref().is_none_or(is_literal)
    });
    let mut parts = 0;
    has_plain_params
        && !Part::Expr(&function.body).any(&mut |part| {
            use ExprKind::*;
            parts += 1;
            let Part::Expr(expression) = part else { return true };
            let is_plain = match &expression.kind {
                Name(ident) => is_plain_name(ident.name),
                Undef | Bool(_) | Number(_) | String(_) | Paren(_) | List(_) | Unary(..) | Binary(..) => true,
                Ternary(..) | Call(..) | Index(..) | Member(..) => true,
                _ => false,
            };
            parts > MOST_PARTS || !is_plain
        })
}

impl Compiler<'_> {
    /// How a call of a routine with arguments of these names fills its parameters, if the call can be inlined.
    pub fn inlinable(&self, id: RoutineId, names: &[Option<Name>]) -> Option<MatchedArguments> {
        let routine = self.program.routine(id);
        let RoutineText::Function(function) = &routine.text else { return None };
        if routine.unit != self.unit || names.iter().flatten().any(|&name| is_special(name)) {
            return None;
        }
        if routine.inlining.get() == Inlining::Undecided {
            // `Never` during the trial compilation, so that a recursive function is not inlined.
            routine.inlining.set(Inlining::Never);
            if is_small(function) {
                let mut trial = Compiler::new(self.program, routine.unit, routine.origin);
                let slots: Vec<Slot> = function.params.items.iter().map(|_| trial.new_slot()).collect();
                trial.inlined_body(id, function, &slots);
                if trial.effects == 0 && trial.inlined_calls <= MOST_INLINED_CALLS {
                    routine.inlining.set(Inlining::Always);
                }
            }
        }
        if routine.inlining.get() != Inlining::Always {
            return None;
        }
        let params: Vec<Name> = function.params.items.iter().map(|param| param.name.name).collect();
        let matched = MatchedArguments::new(names, &params, params.len(), self.origin.version);
        let positional_after_named = names.windows(2).any(|pair| matches!(pair, [Some(_), None]));
        (matched.problems.is_empty() && matched.pairs.len() == names.len() && !positional_after_named)
            .then_some(matched)
    }

    /// The code of a call that [`Compiler::inlinable`] has allowed.
    pub fn inline(
        &mut self,
        id: RoutineId,
        matched: &MatchedArguments,
        span: Span,
        arguments: impl FnOnce(&mut Self) -> Box<[Argument]>,
    ) -> Code {
        let routine = self.program.routine(id);
        let RoutineText::Function(function) = &routine.text else { return Code::UNDEF };
        let params = &function.params.items;
        let mark = self.mark();
        let mut slots: Vec<Slot> = params.iter().map(|_| self.new_slot()).collect();
        let arguments = arguments(self);
        let site = CallSite {
            names: arguments.iter().map(|argument| argument.name).collect(),
            ranks: arguments.iter().map(|argument| argument.rank).collect(),
            unit: self.unit,
            version: self.origin.version,
            location: self.at(span),
            is_self_tail_call: false,
            inherits: false,
        };
        let mut values: Vec<Option<Code>> = arguments.into_iter().map(|argument| Some(argument.value)).collect();
        let mut bindings = Vec::new();
        for (name, index) in site.order(matched) {
            match (params.iter().position(|param| Some(param.name.name) == name), values[index].take()) {
                // A variable of the caller serves as the parameter itself.
                (Some(position), Some(Code::Local(slot) | Code::Move(slot, _))) => slots[position] = slot,
                (Some(position), Some(value)) => bindings.push((Target::Local(slots[position]), value)),
                _ => {}
            }
        }
        for (param, &slot) in
            params.iter().zip(&slots).filter(|(param, _)| matched.argument_for(param.name.name).is_none())
        {
            let default = |this: &mut Self| {
                param.default.as_ref().map_or(Code::UNDEF, |default| this.region(|this| this.expression(default)))
            };
            bindings.push((Target::Local(slot), self.with_origin(routine.origin, default)));
        }
        let body = self.inlined_body(id, function, &slots);
        self.release(mark);
        if bindings.is_empty() {
            body
        } else {
            Code::Let(Box::new(Let { shared: Box::default(), bindings: bindings.into(), body }))
        }
    }

    fn inlined_body(&mut self, id: RoutineId, function: &Function, slots: &[Slot]) -> Code {
        let routine = self.program.routine(id);
        self.inlined_calls += 1;
        self.without_locals(|this| {
            for (param, &slot) in function.params.items.iter().zip(slots) {
                this.bind(param.name.name, Role::Variable, State::Ready, slot);
            }
            this.with_origin(routine.origin, |this| {
                this.region_of(Some(routine.location), |this| this.expression(&function.body))
            })
        })
    }
}
