//! The walk over expressions.

use super::Walker;
use crate::resolve::NameKind;
use crate::rewrite::edit::{Hole, Precedence};
use crate::rewrite::rules::{self, ranges::Consumer};
use crate::syntax::ast::{Args, Expr, ExprKind, Ident};
use crate::syntax::walk::Part;
use crate::version::Behaviour;

/// What the expression around it does with an expression.
#[derive(Clone, Copy)]
struct Usage {
    takes: Precedence,
    consumer: Consumer,
    /// Its value only serves to test a type.
    is_type_test: bool,
}

impl Usage {
    const PLAIN: Self = Self { takes: Precedence::Ternary, consumer: Consumer::Other, is_type_test: false };
    const OPERAND: Self = Self { takes: Precedence::Operator, ..Self::PLAIN };
    const TARGET: Self = Self { takes: Precedence::Postfix, ..Self::PLAIN };
}

impl Walker<'_> {
    /// Puts a name in backticks if the dialect reserves it.
    pub(super) fn quote_if_reserved(&mut self, name: Ident) {
        self.apply(rules::quoted_names::rewrite(&name));
    }

    pub(super) fn binding(&mut self, name: Ident, value: &Expr) {
        self.quote_if_reserved(name);
        self.value(value, if self.cx.names.is_only_iterated(&name) { Consumer::ForStatement } else { Consumer::Other });
    }

    pub(super) fn bindings(&mut self, args: &Args) {
        for arg in &args.items {
            match arg.name {
                Some(name) => self.binding(name, &arg.value),
                None => self.value(&arg.value, Consumer::Other),
            }
        }
    }

    pub(super) fn arguments(&mut self, args: &Args, consumer: Consumer) {
        for arg in &args.items {
            arg.name.into_iter().for_each(|name| self.quote_if_reserved(name));
            self.value(&arg.value, consumer);
        }
    }

    pub(super) fn call_arguments(&mut self, callee: Option<&Ident>, args: &Args) {
        let is_type_test = callee.is_some_and(|callee| rules::old_rules::tests_type(callee, self.cx));
        for (at, arg) in args.items.iter().enumerate() {
            arg.name.into_iter().for_each(|name| self.quote_if_reserved(name));
            let is_iterated = matches!(arg.value.bare().kind, ExprKind::OldRange(_))
                && callee.is_some_and(|callee| self.cx.names.is_iterated_argument(callee, args, at));
            let consumer = if is_iterated { Consumer::ForStatement } else { Consumer::Other };
            self.expression(&arg.value, Usage { consumer, is_type_test, ..Usage::PLAIN });
        }
    }

    /// The name of a call that means a function or module.
    pub(super) fn named_callee(&mut self, name: Ident) {
        if let Some(new) = self.cx.names.callee_name(&name) {
            self.apply(rules::hidden_functions::rewrite(&name, new, &self.hoisted, self.cx));
            self.apply(rules::renames::rewrite(&name, new));
        }
        self.quote_if_reserved(name);
    }

    pub(super) fn value(&mut self, expr: &Expr, consumer: Consumer) {
        self.expression(expr, Usage { consumer, ..Usage::PLAIN });
    }

    fn expression(&mut self, written: &Expr, used: Usage) {
        let (expr, hole) = (written.bare(), Hole { span: written.span, takes: used.takes });
        if matches!(expr.kind, ExprKind::Number(_) | ExprKind::String(_) | ExprKind::Bool(_) | ExprKind::Undef) {
            return;
        }
        let outer = self.is_legacy;
        let is_wrapped = !outer
            && (self.apply(rules::unknown_names::new_builtin(expr, hole, self.cx))
                || self.apply(rules::function_variables::nearest_function(expr, hole, self.cx))
                || self.apply(rules::loop_closures::rewrite(expr, hole, self.cx))
                || self.apply(rules::old_rules::rewrite(expr, hole, used.is_type_test, self.cx)));
        if is_wrapped {
            self.wrapped.insert(expr.span);
            self.is_legacy = true;
        }
        // The parentheses around a `legacy(…)` have gone into it.
        let is_taken = is_wrapped || self.wrapped.contains(&expr.span);
        self.parts(
            expr,
            if is_taken { Hole { span: expr.span, takes: Precedence::Ternary } } else { hole },
            used.consumer,
        );
        self.is_legacy = outer;
    }

    fn parts(&mut self, expr: &Expr, hole: Hole, consumer: Consumer) {
        match &expr.kind {
            ExprKind::Name(name) => {
                if !self.apply(rules::children_count::rewrite(name, self.cx)) {
                    self.apply(rules::unknown_names::read(name, hole, self.cx));
                    self.quote_if_reserved(*name);
                }
            }
            ExprKind::Call(callee, args) => self.function_call(expr, callee, args),
            ExprKind::Binary(op, left, right) => {
                self.apply(rules::shifts::rewrite(*op, left, right, hole, self.cx));
                for (operand, other) in [(left, right), (right, left)] {
                    let is_type_test = rules::old_rules::compares_type(*op, operand, other);
                    self.expression(operand, Usage { is_type_test, ..Usage::OPERAND });
                }
            }
            ExprKind::Unary(_, operand) => self.expression(operand, Usage::OPERAND),
            ExprKind::Ternary(condition, then, otherwise) => {
                self.expression(condition, Usage::OPERAND);
                self.value(then, consumer);
                self.value(otherwise, consumer);
            }
            ExprKind::Index(target, indices) => {
                self.expression(target, Usage::TARGET);
                indices.iter().for_each(|index| self.value(index, Consumer::Other));
            }
            ExprKind::Member(target, name) => {
                self.expression(target, Usage::TARGET);
                self.quote_if_reserved(*name);
            }
            ExprKind::Function(function) => {
                self.apply(rules::function_literals::rewrite(function, self.cx));
                let outer = std::mem::replace(&mut self.is_in_literal, true);
                self.parameters(&function.params);
                self.value(&function.body, Consumer::Other);
                self.is_in_literal = outer;
            }
            ExprKind::Let(bindings, body) => {
                self.bindings(bindings);
                self.value(body, consumer);
            }
            ExprKind::Assert(args, body) | ExprKind::Echo(args, body) => {
                self.arguments(args, Consumer::Other);
                body.iter().for_each(|body| self.value(body, consumer));
            }
            ExprKind::For(bindings, body) => {
                self.arguments(bindings, Consumer::Comprehension);
                self.value(body, Consumer::Other);
            }
            ExprKind::CFor(c) => {
                [&c.init, &c.update].into_iter().for_each(|bindings| self.arguments(bindings, Consumer::Other));
                [&c.condition, &c.body].into_iter().for_each(|part| self.value(part, Consumer::Other));
            }
            ExprKind::Include(import) => _ = self.apply(rules::includes::rewrite(import, self.cx)),
            ExprKind::List(items) => self.items(items),
            ExprKind::Each(inner) => self.value(inner, Consumer::Comprehension),
            _ => {
                self.apply(rules::ranges::rewrite(expr, consumer, self.is_in_literal, self.cx));
                Part::Expr(expr).children(&mut |part| {
                    if let Part::Expr(inner) = part {
                        self.value(inner, Consumer::Other);
                    }
                });
            }
        }
    }

    pub(super) fn items(&mut self, items: &[Expr]) {
        for (at, item) in items.iter().enumerate() {
            if at + 1 < items.len() {
                self.apply(rules::includes::missing_comma(item, self.cx));
            }
            self.value(item, Consumer::Other);
        }
    }

    fn function_call(&mut self, call: &Expr, callee: &Expr, args: &Args) {
        let ExprKind::Name(name) = &callee.kind else {
            self.expression(callee, Usage::TARGET);
            return self.call_arguments(None, args);
        };
        if !self.is_in_literal && self.apply(rules::objects::rewrite(call.span, name, args, self.cx)) {
            return self.arguments(args, Consumer::Other);
        }
        let call_target = rules::function_variables::call_target(call.span, name, args, self.cx);
        self.apply(rules::function_variables::call(call.span, name, &call_target, self.cx));
        let keeps_name = !matches!(call_target, rules::function_variables::CallTarget::Either(_))
            && self.cx.names.callee_name(name).is_none_or(|new| new == name.name);
        // An echoed function and a snapshot's `legacy` both take `x_fn` for a renamed `x`, unless it is in backticks.
        let is_snapshot_lookup = self.is_legacy && !self.cx.version.has(Behaviour::VariableBeatsFunction);
        let mut is_suffixed = false;
        match call_target {
            rules::function_variables::CallTarget::Named { .. } => {
                if is_snapshot_lookup && !keeps_name && !self.is_in_literal {
                    self.apply(rules::quoted_names::quote_renamed_call(name, self.cx));
                }
                self.named_callee(*name);
            }
            rules::function_variables::CallTarget::Unknown => {
                is_suffixed = self.apply(rules::unknown_names::function_call(
                    name,
                    is_snapshot_lookup && !self.is_in_literal,
                    self.cx,
                ));
                if !is_suffixed {
                    self.apply(rules::hidden_functions::unknown(name, &self.hoisted, self.cx));
                }
                self.quote_if_reserved(*name);
            }
            rules::function_variables::CallTarget::NearestFunction => {
                self.apply(self.cx.names.callee_name(name).and_then(|new| rules::renames::rewrite(name, new)));
                self.quote_if_reserved(*name);
            }
            _ => self.quote_if_reserved(*name),
        }
        if (self.is_in_literal || is_snapshot_lookup) && keeps_name && !is_suffixed {
            self.apply(rules::quoted_names::quote_suffixed_name(name, NameKind::Function, self.cx));
        }
        self.call_arguments(Some(name), args);
    }
}
