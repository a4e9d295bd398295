//! Offers every statement and expression of a file to the rules, outermost first.

mod expressions;
mod shapes;

use rustc_hash::FxHashSet;

use super::Rule;
use super::context::Context;
use super::edit::Rewrite;
use super::position::{ChildUse, Position, is_always_operand};
use super::rules::assignment_order::OrderClassifier;
use super::rules::{self, ranges::Consumer};
use crate::resolve::{Assignment, Block, NameKind};
use crate::source::Span;
use crate::syntax::ast::{Name, Params, Stmt, StmtKind};

pub fn file(cx: &Context<'_>) -> Vec<Rewrite> {
    let mut walker = Walker {
        cx,
        rewrites: Vec::new(),
        is_legacy: cx.is_legacy_file,
        wrapped: FxHashSet::default(),
        hoisted: Vec::new(),
        is_in_literal: false,
    };
    walker.apply(rules::version::rewrite(cx));
    walker.apply(rules::old_rules::file_marker(cx));
    let child_use = if cx.names.is_among_children() { ChildUse::CountedChildren } else { ChildUse::Anything };
    walker.block(&cx.file.statements, child_use);
    walker.rewrites
}

struct Walker<'a> {
    cx: &'a Context<'a>,
    rewrites: Vec<Rewrite>,
    /// The old rules are in force here already.
    is_legacy: bool,
    /// The expressions that got a `legacy(…)`.
    wrapped: FxHashSet<Span>,
    /// The variables that a new `let` binds around the call whose name and arguments are being visited.
    hoisted: Vec<Name>,
    /// Inside a function literal, whose text an `echo` may print.
    is_in_literal: bool,
}

impl Walker<'_> {
    /// Records a rule's rewrite, unless the rule is skipped. True if the text changes.
    fn apply(&mut self, rewrite: impl Into<Option<Rewrite>>) -> bool {
        let Some(rewrite) = rewrite.into().filter(|rewrite| self.cx.is_enabled(rewrite.rule)) else { return false };
        let changes_text = rewrite.changes_text();
        self.rewrites.push(rewrite);
        changes_text
    }

    /// Statements that stay a block.
    fn block(&mut self, written: &[Stmt], child_use: ChildUse) {
        let block = Block::new(written);
        self.assignments(&block);
        self.statements(written, &block, child_use, None);
    }

    fn assignments(&mut self, block: &Block<'_>) {
        let mut orders = OrderClassifier::new(block, self.cx);
        for assignment in &block.assignments {
            self.apply(rules::includes::missing_semicolon(assignment.statement, self.cx));
            let order = orders.of(assignment, self.cx);
            let is_wrapped = self.apply(rules::function_variables::assignment(assignment, &orders, self.cx))
                || self.apply(rules::assignment_order::rewrite(assignment, &order, self.cx));
            if is_wrapped || order.needs_legacy(self.cx) {
                self.wrapped.insert(assignment.definition.value.bare().span);
            }
            self.assignment(assignment, is_wrapped);
        }
        let is_wrapped = |assignment: &Assignment<'_>| self.wrapped.contains(&assignment.definition.value.bare().span);
        for rewrite in rules::duplicates::assignments(block, &is_wrapped, self.cx) {
            self.apply(rewrite);
        }
    }

    fn assignment(&mut self, assignment: &Assignment<'_>, is_wrapped: bool) {
        let outer = self.is_legacy;
        self.is_legacy |= is_wrapped;
        self.binding(assignment.definition.name, &assignment.definition.value);
        self.is_legacy = outer;
    }

    /// All of a block but its assignments.
    fn statements(
        &mut self,
        written: &[Stmt],
        block: &Block<'_>,
        mut child_use: ChildUse,
        listed_by: Option<&'static Rule>,
    ) {
        let may_stay = child_use == ChildUse::Anything && listed_by.is_none();
        for rewrite in rules::bare_braces::rewrite(written, may_stay, self.cx) {
            self.apply(rewrite);
        }
        for statement in &block.statements {
            self.apply(rules::includes::later_shapes(statement, listed_by.is_some(), self.cx));
            match &statement.kind {
                StmtKind::Call(_) | StmtKind::If(_) => {
                    self.shape(statement, Position { need: child_use.need(), is_chained: false, listed_by });
                    if child_use == ChildUse::FirstOperand && is_always_operand(statement, self.cx) {
                        child_use = ChildUse::Anything;
                    }
                }
                StmtKind::Include(import) | StmtKind::Use(import) => {
                    _ = self.apply(rules::includes::rewrite(import, self.cx))
                }
                StmtKind::Items(items) => {
                    self.apply(rules::includes::surplus_semicolon(statement, self.cx));
                    self.items(items);
                }
                _ => self.definition(statement),
            }
        }
    }

    fn definition(&mut self, statement: &Stmt) {
        let (StmtKind::Function(name, _) | StmtKind::Module(name, _)) = &statement.kind else { return };
        let Some(routine) = self.cx.names.defined_routine(name) else {
            self.apply(rules::duplicates::routine(statement, name, self.cx));
            return;
        };
        match &statement.kind {
            StmtKind::Function(_, function) => {
                self.apply(rules::functions::rewrite(statement, name, function, self.cx));
                self.parameters(&function.params);
                self.value(&function.body, Consumer::Other);
            }
            StmtKind::Module(_, module) => {
                self.apply(rules::modules::rewrite(statement, module, routine, self.cx));
                self.parameters(&module.params);
                match &module.body.kind {
                    StmtKind::Braces(inner) => self.block(inner, ChildUse::Anything),
                    StmtKind::Include(import) if self.cx.names.has_several_shapes(import) => {
                        self.lone_include(&module.body)
                    }
                    _ => self.block(std::slice::from_ref(&module.body), ChildUse::Anything),
                }
            }
            _ => {}
        }
        if !self.apply(rules::renames::rewrite(name, routine.new_name)) && routine.kind == NameKind::Module {
            self.apply(rules::quoted_names::quote_suffixed_name(name, NameKind::Module, self.cx));
        }
        self.quote_if_reserved(*name);
    }

    fn parameters(&mut self, params: &Params) {
        for param in &params.items {
            match &param.default {
                Some(default) => self.binding(param.name, default),
                None => self.quote_if_reserved(param.name),
            }
        }
    }
}
