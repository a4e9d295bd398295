//! Expressions, generators and imperative statements.

use std::sync::Arc;

use super::Walk;
use crate::bindings::lookup::FileContext;
use crate::bindings::table::located;
use crate::bindings::{BindingKind, Role, Target};
use crate::project::imports::MOST_INCLUDES;
use crate::syntax::ast::{Arg, CFor, Expr, ExprKind, Function, Import};
use crate::syntax::walk::Part;

impl Walk<'_> {
    pub(super) fn expression(&mut self, expression: &Expr) {
        let end = expression.span.end;
        match &expression.kind {
            ExprKind::Name(ident) => _ = self.record_reference(ident, Role::Read, self.lookup.read(ident, false)),
            ExprKind::FunctionName(_) => _ = self.callee(expression),
            ExprKind::Call(callee, args) => match (self.callee(callee), &args.items[..]) {
                (target, [Arg { name: None, value }]) => self.only_argument(callee, &target, value),
                (target, args) => self.arguments(&target, args),
            },
            ExprKind::Apply(callee, _, argument) => {
                let target = self.callee(callee);
                self.only_argument(callee, &target, argument);
            }
            ExprKind::Member(object, field) => {
                let ExprKind::Name(name) = &object.kind else { return self.expression(object) };
                let object = self.record_reference(name, Role::Read, self.lookup.read(name, false));
                if let Some(definition) = object.binding().and_then(|object| object.field(field.name)) {
                    self.record_reference(field, Role::Field, Target::Binding(Arc::new(definition)));
                }
            }
            ExprKind::Function(function) => self.function(function),
            ExprKind::Let(args, body) => {
                self.sequential(&args.items, BindingKind::Let, end, |this| this.expression(body))
            }
            ExprKind::For(args, body) => self.loops(&args.items, end, &mut |this| this.expression(body)),
            ExprKind::CFor(written) => self.c_style_for(written, end),
            ExprKind::Block(statements) => self.block(statements, expression.span, |_| {}),
            ExprKind::Assign(target, value) => {
                self.assigned(target);
                self.expression(value);
            }
            ExprKind::Include(import) => self.included_value(import),
            _ => Part::Expr(expression).children(&mut |part| {
                if let Part::Expr(inner) = part {
                    self.expression(inner);
                }
            }),
        }
    }

    pub(super) fn function(&mut self, function: &Function) {
        self.routine(&function.params, function.body.span, |this| this.expression(&function.body));
    }

    /// Walks what is called, and gives its meaning if it is a name.
    fn callee(&mut self, callee: &Expr) -> Target {
        match &callee.bare().kind {
            ExprKind::Name(ident) => self.record_reference(ident, Role::Call, self.lookup.callee(ident)),
            ExprKind::FunctionName(ident) => {
                self.record_reference(ident, Role::Call, self.lookup.function_named(ident.name))
            }
            _ => {
                self.expression(callee);
                Target::Unknown
            }
        }
    }

    /// Whether a callee is the dialect's `legacy`, and not something of the program's with that name.
    pub(super) fn is_legacy(&self, callee: &Expr) -> bool {
        let target = match &callee.bare().kind {
            _ if !self.lookup.is_dialect() => return false,
            ExprKind::Name(ident) if ident.name == "legacy" => self.lookup.callee(ident).target,
            ExprKind::FunctionName(ident) if ident.name == "legacy" => self.lookup.function_named(ident.name),
            _ => return false,
        };
        matches!(target, Target::Form)
    }

    /// `legacy` and `is_undef` change how their argument is read.
    fn only_argument(&mut self, callee: &Expr, target: &Target, argument: &Expr) {
        match (target, &argument.bare().kind) {
            (Target::Form, _) if self.is_legacy(callee) => {
                let outer = std::mem::replace(&mut self.lookup.context.old_rules, true);
                self.expression(argument);
                self.lookup.context.old_rules = outer;
            }
            (Target::Function(function), ExprKind::Name(ident)) if function.name == "is_undef" => {
                self.record_reference(ident, Role::Test, self.lookup.read(ident, true));
            }
            _ => self.argument(target, argument),
        }
    }

    fn c_style_for(&mut self, written: &CFor, end: u32) {
        let name = |arg: &Arg| arg.name.map(|ident| ident.name);
        let is_initialized = |update: &&Arg| written.init.items.iter().any(|init| name(init) == name(update));
        let (assigning, binding): (Vec<&Arg>, Vec<&Arg>) = written.update.items.iter().partition(is_initialized);
        self.sequential(&written.init.items, BindingKind::Loop, end, |this| {
            // A name that only the updates assign is a variable of the loop too.
            let bindings = binding.iter().filter_map(|update| this.bound_by(update, BindingKind::Loop, end)).collect();
            this.with_scope(bindings, |this| {
                this.expression(&written.condition);
                written.update.items.iter().for_each(|update| this.expression(&update.value));
                for ident in assigning.iter().filter_map(|update| update.name) {
                    this.record_reference(&ident, Role::Assign, this.lookup.assigned(ident.name));
                }
                this.expression(&written.body);
            });
        });
    }

    /// The left side of `:=`.
    fn assigned(&mut self, target: &Expr) {
        match &target.bare().kind {
            ExprKind::Name(ident) => _ = self.record_reference(ident, Role::Assign, self.lookup.assigned(ident.name)),
            ExprKind::Member(outer, _) => self.assigned(outer),
            ExprKind::Index(outer, axes) => {
                self.assigned(outer);
                axes.iter().for_each(|axis| self.expression(axis));
            }
            _ => self.expression(target),
        }
    }

    /// The names in a file that a list includes mean what they would mean in that list.
    fn included_value(&mut self, import: &Import) {
        let from = self.lookup.context.file.clone();
        let Some(file) = self.lookup.top.project.imported(&from, import) else {
            return self.missing.push(located(import, from.id));
        };
        self.includes += 1;
        if !self.open.contains(&file.id) && self.includes < MOST_INCLUDES {
            self.in_file(FileContext::of(&file), |this| this.block(&file.statements, import.span, |_| {}));
        }
    }
}
