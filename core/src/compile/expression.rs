//! Compiles the expressions of both languages.

use super::code::{
    Append, Assert, Axis, Binary, Children, Code, Comprehension, Echo, Index, Items, List, Member, Range, Select,
    Slice, Unary,
};
use super::items::Context;
use super::matching::MatchedArguments;
use super::scope::Compiler;
use crate::builtins::{Semantics, operators};
use crate::diagnostic::Diagnostic;
use crate::source::{Location, Span};
use crate::syntax::ast::{self, Args, BinaryOp, Expr, ExprKind, Modifier, Name, UnaryOp};
use crate::value::Value;
use crate::version::Behaviour;

impl Compiler<'_> {
    pub fn expression(&mut self, expression: &Expr) -> Code {
        let span = expression.span;
        match &expression.kind {
            ExprKind::Undef => Code::UNDEF,
            ExprKind::Bool(truth) => Code::Const(Value::bool(*truth)),
            ExprKind::Number(number) => Code::Const(Value::number(*number)),
            ExprKind::String(text) => Code::Const(Value::text(text.clone())),
            ExprKind::Symbol(name) => Code::Const(Value::symbol(*name)),
            ExprKind::Name(ident) => self.read(ident, false),
            ExprKind::FunctionName(ident) => self.function_value(ident),
            ExprKind::Paren(inner) => self.expression(inner),
            ExprKind::Include(import) => self.included_value(import),
            ExprKind::List(items) => self.list(items, span),
            ExprKind::OldRange(range) => self.old_range(range, span),
            ExprKind::Range(range) => self.range(range, span),
            ExprKind::Unary(op, operand) => self.unary(*op, operand, span),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right, span),
            ExprKind::Ternary(condition, then, otherwise) => self.choice(condition, then, otherwise),
            ExprKind::Call(callee, args) => self.call(callee, args, span),
            ExprKind::Apply(callee, link, argument) => self.apply(callee, *link, argument, span),
            ExprKind::Index(target, axes) => self.index(target, axes, span),
            ExprKind::Member(target, field) => {
                let axis = ["x", "y", "z"].iter().position(|&name| field.name == name);
                let member =
                    Member { target: self.expression(target), name: field.name, axis, location: self.at(span) };
                Code::Member(Box::new(member))
            }
            ExprKind::Function(function) => self.function_literal(function, span),
            ExprKind::Assert(args, body) => self.assert(args, span, |this| this.echo_or_assert_body(body.as_deref())),
            ExprKind::Echo(args, body) => self.echo(args, span, |this| this.echo_or_assert_body(body.as_deref())),
            ExprKind::Modified(modifier, shape) => self.modified(*modifier, shape, span),
            ExprKind::Block(statements) => {
                let gathered = self.gather(statements);
                self.effects += 1;
                self.block(&gathered, statements, span, false)
            }
            ExprKind::Record(fields) => {
                let items = Items::many(fields.iter().map(|field| self.items(field, Context::RECORD)).collect());
                Code::Record(Box::new(Comprehension { items, location: self.at(span) }))
            }
            ExprKind::Field(key, value) => {
                let items = Box::new([self.expression(key), self.expression(value)]);
                Code::List(Box::new(List { items, location: self.at(span) }))
            }
            ExprKind::If(condition, then, Some(otherwise)) if !expression.is_generator() => {
                self.choice(condition, then, otherwise)
            }
            ExprKind::Let(args, body) if !body.is_generator() => {
                Code::Let(Box::new(self.let_scope(&args.items, |this| this.expression(body))))
            }
            ExprKind::Do(steps, body) if !body.is_generator() => {
                Code::Do(Box::new((self.steps(steps), self.expression(body))))
            }
            // A generator where one value is wanted, as after a shape's call, is the list of its items.
            _ => Code::Comprehension(Box::new(Comprehension {
                items: self.items(expression, Context::LIST),
                location: self.at(span),
            })),
        }
    }

    pub fn failure(&mut self, diagnostic: Diagnostic, span: Span) -> Code {
        Code::Fail(Box::new(self.program.project.place(diagnostic, self.at(span))))
    }

    fn choice(&mut self, condition: &Expr, then: &Expr, otherwise: &Expr) -> Code {
        let condition = self.expression(condition);
        let [then, otherwise] =
            [then, otherwise].map(|branch| self.region(|this| Self::movable(this.expression(branch))));
        Code::If(Box::new([condition, then, otherwise]))
    }

    fn list(&mut self, written: &[Expr], span: Span) -> Code {
        let location = self.at(span);
        if !written.iter().any(|item| item.is_generator() || matches!(item.kind, ExprKind::Include(_))) {
            let items: Box<[Code]> = written.iter().map(|item| self.expression(item)).collect();
            let constant = |item: &Code| if let Code::Const(value) = item { Some(value.clone()) } else { None };
            return match items.iter().all(|item| matches!(item, Code::Const(_))) {
                true => Code::Const(items.iter().filter_map(constant).collect()),
                false => Code::List(Box::new(List { items, location })),
            };
        }
        let mut items: Vec<Items> = written.iter().map(|item| self.items(item, Context::LIST)).collect();
        if let [Items::Each(Code::Local(slot), 1, _) | Items::Spread(Code::Local(slot), ..), _, ..] = items[..]
            && !written.iter().any(Expr::assigns)
        {
            self.appends += 1;
            let first = items.remove(0);
            let rest = Comprehension { items: Items::many(items), location };
            let list = Self::movable(Code::Local(slot));
            return Code::Append(Box::new(Append { list, spreads: matches!(first, Items::Spread(..)), rest }));
        }
        Code::Comprehension(Box::new(Comprehension { items: Items::many(items), location }))
    }

    fn old_range(&mut self, range: &ast::OldRange, span: Span) -> Code {
        if self.origin.semantics == Semantics::Dialect {
            self.program.old_range.update(|first| first.or(Some(self.at(span))));
        }
        let (first, last) = (self.expression(&range.begin), self.expression(&range.end));
        let step = range.step.as_ref().map(|step| self.expression(step));
        let (version, location) = (self.origin.version, self.site(span));
        Code::Range(Box::new(Range { first, last, step, by_second: false, old: true, version, location }))
    }

    fn optional(&mut self, part: &Option<Expr>) -> Option<Code> {
        part.as_ref().map(|part| self.expression(part))
    }

    fn range(&mut self, range: &ast::Range, span: Span) -> Code {
        let (Some(first), Some(last)) = (self.optional(&range.first), self.optional(&range.last)) else {
            return self.failure(Diagnostic::error("a range needs both its ends, unless it is a slice"), span);
        };
        let step = self.optional(&range.second).or_else(|| self.optional(&range.step));
        let (by_second, version) = (range.second.is_some(), self.origin.version);
        Code::Range(Box::new(Range { first, last, step, by_second, old: false, version, location: self.at(span) }))
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr, span: Span) -> Code {
        let location = self.site(span);
        let operand = self.expression(operand);
        let unary = |operand: Code| Box::new(Unary { operand, op, location });
        match (op, operand) {
            (UnaryOp::Plus, operand) => operand,
            (UnaryOp::Not, operand) => Code::Not(unary(operand)),
            (UnaryOp::Negate, Code::Const(value)) => match value.as_number() {
                Some(number) => Code::Const(Value::number(-number)),
                None => Code::Unary(unary(Code::Const(value))),
            },
            (_, operand) => Code::Unary(unary(operand)),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr, span: Span) -> Code {
        let location = self.site(span);
        if matches!(op, BinaryOp::And | BinaryOp::Or) {
            let parts = Box::new([self.expression(left), self.region(|this| this.expression(right))]);
            return if op == BinaryOp::And { Code::And(parts) } else { Code::Or(parts) };
        }
        self.operands(left, |this| this.expression(right), |this, left, right| this.operator(op, left, right, location))
    }

    fn operator(&mut self, op: BinaryOp, left: Code, right: Code, location: Location) -> Code {
        let (left, right) = (self.warn_if_module_call(left), self.warn_if_module_call(right));
        if let (Code::Const(a), Code::Const(b)) = (&left, &right)
            && a.as_number().and(b.as_number()).is_some()
            && let Some(folded) = operators::fast_path(op, a, b)
        {
            return Code::Const(folded);
        }
        let make = match op {
            BinaryOp::Add => Code::Add,
            BinaryOp::Subtract => Code::Subtract,
            BinaryOp::Multiply => Code::Multiply,
            BinaryOp::Divide => Code::Divide,
            BinaryOp::Less => Code::Less,
            BinaryOp::LessEqual => Code::LessEqual,
            BinaryOp::Greater => Code::Greater,
            BinaryOp::GreaterEqual => Code::GreaterEqual,
            BinaryOp::Equal => Code::Equal,
            BinaryOp::NotEqual => Code::NotEqual,
            _ => Code::Binary,
        };
        make(Box::new(Binary { left, right, op, semantics: self.origin.semantics, location }))
    }

    fn index(&mut self, target: &Expr, axes: &[Expr], span: Span) -> Code {
        let location = self.site(span);
        let axes = |this: &mut Self| axes.iter().map(|axis| this.axis(axis)).collect();
        self.operands(target, axes, |this, target, axes| this.indexed(target, axes, location))
    }

    fn indexed(&self, target: Code, axes: Vec<Axis>, location: Location) -> Code {
        match (target, <[Axis; 1]>::try_from(axes)) {
            (Code::Children(all), Ok([axis])) if all.selector.is_none() => {
                Code::Children(Box::new(Children { selector: Some(axis), location, ..*all }))
            }
            (target, Ok([Axis::Index(index)])) => {
                Code::Index(Box::new(Index { target, index, semantics: self.origin.semantics, location }))
            }
            (target, Ok(axis)) => Code::Select(Box::new(Select { target, axes: Box::new(axis), location })),
            (target, Err(axes)) => Code::Select(Box::new(Select { target, axes: axes.into(), location })),
        }
    }

    fn axis(&mut self, axis: &Expr) -> Axis {
        match &axis.kind {
            ExprKind::Range(range) if range.second.is_none() => {
                let [first, last, step] = [&range.first, &range.last, &range.step].map(|part| self.optional(part));
                Axis::Slice(Box::new(Slice { first, last, step, version: self.origin.version }))
            }
            _ => Axis::Index(self.expression(axis)),
        }
    }

    fn modified(&mut self, modifier: Modifier, shape: &Expr, span: Span) -> Code {
        if modifier == Modifier::Disable {
            return Code::UNDEF;
        }
        Code::Modified(modifier, Box::new((self.expression(shape), self.at(span))))
    }

    /// What follows `echo(…)` or `assert(…)`. Statements there are a group only if they make a shape.
    fn echo_or_assert_body(&mut self, body: Option<&Expr>) -> Code {
        let Some(body) = body else { return Code::UNDEF };
        match &body.kind {
            ExprKind::Block(statements) => {
                let gathered = self.gather(statements);
                self.block(&gathered, statements, body.span, true)
            }
            _ if body.is_generator() => self.group_of(body.span, true, |this| this.items(body, Context::LIST)),
            _ => self.expression(body),
        }
    }

    pub fn echo(&mut self, args: &Args, span: Span, body: impl FnOnce(&mut Self) -> Code) -> Code {
        self.effects += 1;
        let args =
            args.items.iter().map(|arg| (arg.name.map(|ident| ident.name), self.expression(&arg.value))).collect();
        Code::Echo(Box::new(Echo { args, body: body(self), location: self.at(span) }))
    }

    pub fn assert(&mut self, args: &Args, span: Span, body: impl FnOnce(&mut Self) -> Code) -> Code {
        self.effects += 1;
        let location = self.at(span);
        let names: Vec<Option<Name>> = args.items.iter().map(|arg| arg.name.map(|ident| ident.name)).collect();
        let params = ["condition", "message"].map(Name::from);
        let matched = MatchedArguments::new(&names, &params, params.len(), self.origin.version);
        let written = params.map(|param| matched.argument_for(param).map(|index| &args.items[index].value));
        let condition_at = written[0].map(|condition| self.at(condition.span));
        let assertion = |this: &mut Self, [condition, message]: [Option<Code>; 2]| {
            let message_has_effects = message.as_ref().is_some_and(|message| !is_inert(message));
            let (condition, body) = (condition.unwrap_or(Code::UNDEF), this.region(body));
            Code::Assert(Box::new(Assert { condition, message, message_has_effects, condition_at, body, location }))
        };
        let is_in_order = (0..names.len())
            .all(|index| matched.parameter_for(index).is_some_and(|name| params.get(index) == Some(&name)));
        let assert = if is_in_order || self.origin.version.has(Behaviour::ArgumentsInParameterOrder) {
            let compiled = written.map(|part| part.map(|part| self.expression(part)));
            assertion(self, compiled)
        } else {
            self.after_arguments(&args.items, &params, false, |this, values| {
                assertion(this, params.map(|param| values.read(param)))
            })
        };
        matched.problems.into_iter().rev().fold(assert, |then, problem| self.warning(problem.warning(location), then))
    }
}

/// Whether skipping this code could never be noticed: it does not print, warn or fail.
pub fn is_inert(code: &Code) -> bool {
    match code {
        Code::Const(_) | Code::Local(_) | Code::Move(..) | Code::Shared(_) | Code::Global(_) | Code::Function(_) => {
            true
        }
        Code::Covered(_, inner) => is_inert(inner),
        Code::List(list) => list.items.iter().all(is_inert),
        Code::Builtin(call) => call.function.name == "str" && call.args.iter().all(is_inert),
        _ => false,
    }
}
