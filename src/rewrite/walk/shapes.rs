//! The walk over statements that make shapes.

use super::Walker;
use crate::resolve::Block;
use crate::rewrite::position::{ChildUse, Need, Position, builtin_name, is_always_operand, is_shape, may_dissolve};
use crate::rewrite::rules::{self, child_lists, operands, ranges::Consumer};
use crate::syntax::ast::{IfStmt, ModuleCall, Stmt, StmtKind};

impl Walker<'_> {
    pub(super) fn shape(&mut self, statement: &Stmt, mut position: Position) {
        if operands::must_nest(statement, position.need, self.cx) {
            position = self.nest(statement, position);
        }
        position.need = position.need.beneath_modifiers(statement);
        match &statement.kind {
            StmtKind::If(branch) => self.branch(statement, branch, position),
            StmtKind::Call(call) => self.call(statement, call, position),
            _ => {}
        }
    }

    fn nest(&mut self, statement: &Stmt, position: Position) -> Position {
        let is_nested = self.apply(operands::nest(statement, position, self.cx));
        if is_nested { Position::item(&operands::RULE, Need::Any) } else { position }
    }

    /// The body of `owner`, which is a keyword in the dialect and so takes a block.
    fn body(&mut self, owner: &Stmt, body: &Stmt, position: Position) {
        match &body.kind {
            StmtKind::Empty => _ = self.apply(operands::empty_body(owner, body, position, self.cx)),
            StmtKind::Braces(inner) => self.block(inner, ChildUse::Anything),
            _ if is_shape(body) => self.shape(body, position),
            _ => self.lone_include(body),
        }
    }

    pub(super) fn lone_include(&mut self, statement: &Stmt) {
        self.apply(rules::includes::as_child(statement, self.cx));
        self.block(std::slice::from_ref(statement), ChildUse::Anything);
    }

    fn branch(&mut self, statement: &Stmt, branch: &IfStmt, position: Position) {
        let mut inner = position.body(position.need.of_body());
        let is_completed = self.apply(operands::complete_if(statement, branch, position, self.cx));
        if is_completed {
            inner.listed_by = Some(&operands::RULE);
        }
        self.value(&branch.condition, Consumer::Other);
        if is_completed && operands::takes_next_else(&branch.then, inner.need, self.cx) {
            inner = self.nest(&branch.then, inner);
        }
        self.body(statement, &branch.then, inner);
        if let Some(otherwise) = &branch.otherwise {
            self.apply(child_lists::before_else(&branch.then, inner, self.cx));
            self.body(statement, otherwise, inner);
        }
    }

    fn call(&mut self, statement: &Stmt, call: &ModuleCall, position: Position) {
        match builtin_name(statement, self.cx) {
            "children" | "child" => self.children(statement, call, position),
            "for" => {
                self.arguments(&call.args, Consumer::ForStatement);
                self.body(statement, &call.child, position.body(Need::Any));
            }
            "intersection_for" => {
                let spreads = rules::intersection_for::spreads_block(call, self.cx);
                self.apply(rules::intersection_for::rewrite(call, spreads, self.cx));
                self.arguments(&call.args, Consumer::ForStatement);
                match &call.child.kind {
                    StmtKind::Braces(inner) if spreads => self.block(inner, ChildUse::Operands),
                    _ => self.body(statement, &call.child, position.body(Need::Operand)),
                }
            }
            name @ ("let" | "assign") => {
                self.apply((name == "assign").then(|| rules::assign::rewrite(call, self.cx)));
                self.bindings(&call.args);
                self.body(statement, &call.child, position.body(position.need.of_body()));
            }
            "echo" | "assert" => {
                self.arguments(&call.args, Consumer::Other);
                self.echo_body(statement, &call.child, position);
            }
            _ => self.module_call(statement, call, position),
        }
    }

    /// `echo` and `assert` are an operand only if their body makes one.
    fn echo_body(&mut self, owner: &Stmt, body: &Stmt, position: Position) {
        let is_doubtful =
            position.need != Need::Any && (may_dissolve(body, self.cx) || !is_always_operand(body, self.cx));
        match &body.kind {
            StmtKind::Empty => {}
            StmtKind::Braces(inner) if is_doubtful => self.block(inner, ChildUse::FirstOperand),
            _ if is_doubtful && is_shape(body) && self.apply(operands::enclose(body, self.cx)) => {
                self.shape(body, Position::item(&operands::RULE, Need::Operand));
            }
            _ => self.body(owner, body, position.body(position.need.of_body())),
        }
    }

    fn children(&mut self, statement: &Stmt, call: &ModuleCall, position: Position) {
        self.apply(rules::lost_modifiers::rewrite(statement, call, self.cx));
        self.apply(rules::modifiers::highlighted_children(call, position, self.cx));
        self.apply(rules::children::ignored_child(statement, call, position, self.cx));
        if self.apply(rules::children_slices::rewrite(call, self.cx)) {
            return self.arguments(&call.args, Consumer::Other);
        }
        if rules::children::needs_let(call, self.cx) {
            self.apply(rules::children::with_let(call, self.cx));
            return call.args.items.iter().for_each(|arg| self.value(&arg.value, Consumer::Other));
        }
        let Some(selector) = rules::children::index(call, self.cx) else {
            self.apply(rules::children::rewrite(call, false, self.cx));
            return;
        };
        let consumer = if call.name.name == "child" { Consumer::Other } else { Consumer::Slice };
        let slice =
            rules::ranges::rewrite(selector, consumer, false, self.cx).filter(|slice| self.cx.is_enabled(slice.rule));
        let is_slice = slice.as_ref().is_some_and(|slice| slice.changes_text());
        self.apply(rules::children::rewrite(call, is_slice, self.cx));
        let is_range = slice.is_some();
        self.apply(slice);
        self.value(
            selector,
            if is_range || consumer == Consumer::Other { Consumer::Other } else { Consumer::ForStatement },
        );
    }

    fn module_call(&mut self, statement: &Stmt, call: &ModuleCall, position: Position) {
        let child_use = ChildUse::of(call, self.cx);
        let child = &call.child;
        let StmtKind::Braces(written) = &child.kind else {
            self.header(call);
            return match child.kind {
                StmtKind::Empty => {}
                _ if is_shape(child) => self.lone_child(call, child_use, position),
                _ => self.lone_include(child),
            };
        };
        let block = Block::new(written);
        let is_hoisted = self.apply(rules::child_assignments::hoist(call, &block, self.cx));
        for rewrite in rules::child_assignments::overridden(call, &block, self.cx) {
            self.apply(rewrite);
        }
        let may_be_list = (is_hoisted || block.assignments.is_empty()) && !block.has_imports();
        let listed_by = match may_be_list {
            true if !is_hoisted && self.apply(rules::groups::rewrite(statement, call, &block, position, self.cx)) => {
                Some(&rules::groups::RULE)
            }
            true if self.apply(child_lists::rewrite(call, &block, position, self.cx)) => Some(&child_lists::RULE),
            _ => None,
        };
        if is_hoisted {
            self.hoisted = block.assignments.iter().map(|assignment| assignment.definition.name.name).collect();
        }
        self.header(call);
        self.hoisted.clear();
        if is_hoisted {
            for assignment in &block.assignments {
                self.apply(rules::duplicates::in_place(assignment, self.cx));
                self.assignment(assignment, false);
            }
        } else {
            self.assignments(&block);
        }
        self.statements(written, &block, child_use, listed_by);
    }

    /// The name and arguments of a module call.
    fn header(&mut self, call: &ModuleCall) {
        let is_unknown = self.cx.names.callee_name(&call.name).is_none();
        if is_unknown && !self.apply(rules::unknown_names::module_call(&call.name, self.cx)) {
            self.apply(rules::hidden_functions::unknown(&call.name, &self.hoisted, self.cx));
        }
        self.named_callee(call.name);
        if !self.apply(rules::ignored_arguments::rewrite(call, self.cx)) {
            self.call_arguments(Some(&call.name), &call.args);
        }
    }

    fn lone_child(&mut self, call: &ModuleCall, child_use: ChildUse, position: Position) {
        let child = &call.child;
        if self.apply(operands::child_list(call, child_use, position, self.cx)) {
            return self.shape(child, Position::item(&operands::RULE, child_use.need()));
        }
        self.apply(rules::modifiers::rewrite(call, self.cx));
        self.shape(child, Position { need: child_use.need(), is_chained: true, ..position });
    }
}
