//! Compiles generators and imperative statements.

use super::code::{Assign, Code, For, Items, Let, Target, While};
use super::scope::{Compiler, Role, State, is_special};
use crate::builtins::Semantics;
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{Arg, CFor, Expr, ExprKind, Ident, Modifier};
use crate::syntax::walk::Part;
use crate::value::Value;
use crate::version::Behaviour;

/// What the items are for.
#[derive(Clone, Copy)]
pub struct Context {
    /// How many `each` stand around them.
    each_depth: u32,
    record: bool,
}

impl Context {
    pub const LIST: Self = Self { each_depth: 0, record: false };
    pub const RECORD: Self = Self { each_depth: 0, record: true };
}

impl Compiler<'_> {
    pub fn items(&mut self, expression: &Expr, context: Context) -> Items {
        let span = expression.span;
        if let ExprKind::Include(import) = &expression.kind {
            return self.included_items(import, context);
        }
        if !expression.is_generator() {
            return self.leaf(expression, context);
        }
        match &expression.kind {
            ExprKind::Paren(inner) => self.items(inner, context),
            ExprKind::Each(inner) => self.items(inner, Context { each_depth: context.each_depth + 1, ..context }),
            ExprKind::Spread(inner) => match self.expression(inner) {
                children @ Code::Children(_) => Items::Each(children, 1, self.at(span)),
                value => Items::Spread(value, context.record, self.at(span)),
            },
            ExprKind::If(condition, then, otherwise) => {
                let condition = self.expression(condition);
                let then = self.items_region(|this| this.items(then, context));
                let otherwise = otherwise.as_ref().map(|branch| self.items_region(|this| this.items(branch, context)));
                Items::If(Box::new((condition, then, otherwise.unwrap_or_else(Items::none))))
            }
            ExprKind::For(args, body) => {
                let may_share =
                    self.origin.semantics == Semantics::Old && Part::Expr(expression).has_function_literal();
                if may_share {
                    self.program.note_version_site(Behaviour::LoopSharesVariable, self.at(span));
                }
                let shares = may_share && self.origin.version.has(Behaviour::LoopSharesVariable);
                self.loops(&args.items, Loop { shares, span }, &mut |this| this.items(body, context))
            }
            ExprKind::CFor(written) => self.c_style_for(written, context, span),
            ExprKind::While(condition, body) => {
                let floor = self.frame().next;
                let condition = self.expression(condition);
                let body = self.items_region(|this| this.items(body, context));
                self.effects += 1;
                Items::While(Box::new(While { condition, body, updates: None, floor, location: self.at(span) }))
            }
            ExprKind::Let(args, body) => {
                Items::Let(Box::new(self.let_scope(&args.items, |this| this.items(body, context))))
            }
            ExprKind::Do(steps, body) => Items::many(vec![self.steps(steps), self.items(body, context)]),
            ExprKind::Compound(parts) => Items::many(parts.iter().map(|part| self.part(part, context)).collect()),
            ExprKind::Assign(target, value) => self.assignment(target, value, span),
            ExprKind::Modified(Modifier::Disable, _) => Items::none(),
            _ => self.leaf(expression, context),
        }
    }

    /// In `(a; b)`, a lone `echo` or `assert` is there for its message, not to add `undef`.
    fn part(&mut self, part: &Expr, context: Context) -> Items {
        match part.kind {
            ExprKind::Echo(_, None) | ExprKind::Assert(_, None) => Items::Run(self.expression(part)),
            _ => self.items(part, context),
        }
    }

    fn leaf(&mut self, expression: &Expr, context: Context) -> Items {
        let inside = Context { each_depth: context.each_depth.saturating_sub(1), ..context };
        match (&expression.bare().kind, context.each_depth) {
            (ExprKind::Echo(_, None) | ExprKind::Assert(_, None), _) if context.record => {
                Items::Run(self.expression(expression))
            }
            (_, 0) => Items::One(self.expression(expression)),
            (ExprKind::Block(statements), 1) => {
                let gathered = self.gather(statements);
                self.spliced(&gathered, statements)
            }
            (ExprKind::List(items), _) if items.len() < 8 => {
                Items::many(items.iter().map(|item| self.items(item, inside)).collect())
            }
            (_, levels) => Items::Each(self.expression(expression), levels, self.at(expression.span)),
        }
    }

    /// The statements of a `do`. As in a record, a bare `echo` or `assert` among them gives no item.
    pub fn steps(&mut self, steps: &[Expr]) -> Items {
        Items::many(steps.iter().map(|step| self.items(step, Context::RECORD)).collect())
    }

    /// One loop inside another, for each of `args`.
    pub fn loops(&mut self, args: &[Arg], kind: Loop, body: &mut dyn FnMut(&mut Self) -> Items) -> Items {
        let Some((arg, rest)) = args.split_first() else { return Items::none() };
        let source = self.expression(&arg.value);
        let source = self.warn_if_module_call(source);
        let mark = self.mark();
        let name = arg.name.map(|ident| ident.name);
        let state = if kind.shares { State::SharedLoopVariable } else { State::Ready };
        let binding = name.filter(|&name| !is_special(name)).map(|name| self.declare(name, Role::Variable, state));
        if let Some(binding) = binding {
            self.bindings[binding].shared = kind.shares;
        }
        let body = self.items_region(|this| if rest.is_empty() { body(this) } else { this.loops(rest, kind, body) });
        let target = name.map_or(Target::Nowhere, |name| self.target_of(name, binding));
        self.release(mark);
        let location = self.at(kind.span);
        let skips_long_ranges = self.origin.version.has(Behaviour::SkipsLongLoops);
        Items::For(Box::new(For { target, source, body, skips_long_ranges, floor: mark.next, location }))
    }

    fn c_style_for(&mut self, written: &CFor, context: Context, span: Span) -> Items {
        self.effects += 1;
        let scope = self.let_scope(&written.init.items, |this| {
            // A name that only the updates assign has its outer value in the first round.
            let is_new = |ident: &Ident| {
                !is_special(ident.name)
                    && !written.init.items.iter().any(|arg| arg.name.is_some_and(|old| old.name == ident.name))
            };
            let mark = this.mark();
            let mut bindings = Vec::new();
            for ident in written.update.items.iter().filter_map(|arg| arg.name).filter(is_new) {
                let outer = this.read(&ident, true);
                let binding = this.declare(ident.name, Role::Variable, State::Ready);
                bindings.push((this.target(binding), outer));
            }
            let body = this.rounds(written, context, span);
            Items::Let(Box::new(Let { shared: this.release(mark), bindings: bindings.into(), body }))
        });
        Items::Let(Box::new(scope))
    }

    fn rounds(&mut self, written: &CFor, context: Context, span: Span) -> Items {
        let floor = self.frame().next;
        let condition = self.expression(&written.condition);
        let mut updates = Vec::new();
        let body = self.items_region(|this| {
            let body = this.items(&written.body, context);
            for (arg, name) in written.update.items.iter().zip(this.first_names(&written.update.items)) {
                let value = this.expression(&arg.value);
                updates.push(match name {
                    Some(name) => (this.target_of(name, this.local_variable(name, usize::MAX)), value),
                    None => (Target::Nowhere, this.ignored_binding(arg, value)),
                });
            }
            body
        });
        Items::While(Box::new(While { condition, body, updates: Some(updates.into()), floor, location: self.at(span) }))
    }

    fn assignment(&mut self, target: &Expr, value: &Expr, span: Span) -> Items {
        let mut keys: Vec<Code> = Vec::new();
        let variable = self.assigned(target, &mut keys).and_then(|ident| self.local_variable(ident.name, usize::MAX));
        let Some(binding) = variable else {
            return Items::Run(
                self.failure(Diagnostic::error("only a variable of `let` or `for` can be assigned"), target.span),
            );
        };
        let value = self.expression(value);
        let (slot, shared) = self.slot_or_capture(binding);
        Items::Assign(Box::new(Assign { slot, shared, path: keys.into(), value, location: self.at(span) }))
    }

    /// The variable at the root of an assignment's left side, and the keys that lead from it.
    fn assigned<'a>(&mut self, target: &'a Expr, keys: &mut Vec<Code>) -> Option<&'a Ident> {
        match &target.bare().kind {
            ExprKind::Name(ident) => Some(ident),
            ExprKind::Index(outer, axes) => {
                let variable = self.assigned(outer, keys);
                keys.extend(axes.iter().map(|axis| self.expression(axis)));
                variable
            }
            ExprKind::Member(outer, field) => {
                let variable = self.assigned(outer, keys);
                keys.push(Code::Const(Value::symbol(field.name)));
                variable
            }
            _ => None,
        }
    }
}

/// How a `for` treats its variables.
#[derive(Clone, Copy)]
pub struct Loop {
    /// Closures made in it see the variable's later values, as in OpenSCAD's list comprehensions.
    pub shares: bool,
    pub span: Span,
}
