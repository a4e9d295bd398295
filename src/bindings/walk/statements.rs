//! Blocks and statements.

use std::sync::Arc;

use super::Walk;
use crate::bindings::lookup::{CurrentDefinition, FileContext};
use crate::bindings::table::{Splicing, Table};
use crate::bindings::{Binding, BindingKind, Role, Target};
use crate::project::File;
use crate::project::imports::{MOST_INCLUDES, splice_block, top_level};
use crate::source::Span;
use crate::syntax::ast::{ExprKind, ModuleCall, Stmt, StmtKind};
use crate::version::Behaviour;

impl Walk<'_> {
    /// Walks the statements of a block in the scope of its definitions. `first` runs in that scope, before them.
    pub(super) fn block(&mut self, block: &[Stmt], span: Span, first: impl FnOnce(&mut Self)) {
        let (file, mut bindings) = (self.lookup.context.file.clone(), Vec::new());
        let statements = top_level(block);
        let mut define =
            |statement: &Stmt, file: &Arc<File>| bindings.extend(Binding::of_statement(statement, file, Some(span)));
        let mut included = Vec::new();
        if statements.iter().any(|it| matches!(it.kind, StmtKind::Include(_))) && self.includes < MOST_INCLUDES {
            let mut splicing = Splicing::new(&self.lookup.top.project, &file, define);
            splice_block(block, file.id, &self.open, &mut splicing);
            included = splicing.files.split_off(1);
            self.includes += included.len();
            self.missing.append(&mut splicing.missing);
        } else {
            statements.iter().for_each(|statement| define(statement, &file));
        }
        let has_scope = !bindings.is_empty();
        let walk = |this: &mut Self| {
            first(this);
            this.statements(&statements, has_scope);
            for file in &included {
                this.in_file(FileContext::of(file), |this| this.statements(&top_level(&file.statements), has_scope));
            }
        };
        // A long chain of `else if` would otherwise be a long chain of empty scopes to look through.
        if has_scope { self.with_scope(bindings, walk) } else { walk(self) }
    }

    /// `has_scope` says that the innermost scope is that of these statements.
    fn statements(&mut self, statements: &[&Stmt], has_scope: bool) {
        for statement in statements {
            if let Some(scope) = self.lookup.scopes.last().filter(|_| has_scope) {
                self.set_current_definition(self.as_current_definition(statement, &scope.table));
            }
            self.statement(statement);
        }
    }

    /// Where a statement comes among the variables of its block, if it defines one.
    pub(super) fn as_current_definition(&self, statement: &Stmt, table: &Table) -> Option<CurrentDefinition> {
        let StmtKind::Define(definition) = &statement.kind else { return None };
        let is_legacy = matches!(&definition.value.bare().kind, ExprKind::Call(callee, _) if self.is_legacy(callee));
        let (_, order) = table.variable(definition.name.name)?;
        Some(CurrentDefinition { order, hides_later_definitions: self.lookup.context.old_rules || is_legacy })
    }

    pub(super) fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Define(definition) => self.expression(&definition.value),
            StmtKind::Function(_, function) => self.function(function),
            StmtKind::Module(_, module) => {
                self.routine(&module.params, module.body.span, |this| this.body(&module.body));
            }
            StmtKind::Call(call) => self.module_call(call),
            StmtKind::If(branch) => {
                self.expression(&branch.condition);
                [&branch.then].into_iter().chain(&branch.otherwise).for_each(|body| self.body(body));
            }
            StmtKind::Expr(expression) => self.expression(expression),
            StmtKind::Items(items) => items.iter().for_each(|item| self.expression(item)),
            // The block around them has dealt with imports and bare braces.
            StmtKind::Include(_) | StmtKind::Use(_) | StmtKind::Braces(_) => {}
            StmtKind::Empty | StmtKind::Version(_) | StmtKind::Legacy => {}
        }
    }

    /// The body or the children of a statement of OpenSCAD.
    fn body(&mut self, body: &Stmt) {
        self.block(std::slice::from_ref(body), body.span, |_| {});
    }

    fn module_call(&mut self, call: &ModuleCall) {
        let ModuleCall { name, args, child, .. } = call;
        let callee = self.record_reference(name, Role::ModuleCall, self.lookup.module(name.name));
        let (args, end) = (&args.items, child.span.end);
        match (&callee, name.name.as_str()) {
            (Target::Form, "for" | "intersection_for") => self.loops(args, end, &mut |this| this.body(child)),
            (Target::Form, "let") => self.sequential(args, BindingKind::Let, end, |this| this.body(child)),
            (Target::Form, "assign") => {
                args.iter().for_each(|arg| self.expression(&arg.value));
                let bindings = args.iter().filter_map(|arg| self.bound_by(arg, BindingKind::Let, end)).collect();
                self.with_scope(bindings, |this| this.body(child));
            }
            (Target::Binding(_), _) if self.lookup.version().has(Behaviour::ChildAssignmentsRunFirst) => {
                self.block(std::slice::from_ref(child), child.span, |this| this.arguments(&callee, args));
            }
            _ => {
                self.arguments(&callee, args);
                self.body(child);
            }
        }
    }
}
