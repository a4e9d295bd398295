//! The statements of a file or of a block, in OpenSCAD's order.

use super::Lowerer;
use super::operands::{ChildRole, ChildUse, shape_statements};
use crate::bindings::BindingKind;
use crate::source::{Location, Span};
use crate::syntax::ast::{Expr, Stmt, StmtKind};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Scope {
    File,
    Module,
    /// The children of a call, or the body of `if` or `for`. OpenSCAD allows no `function` or `module` there.
    Child,
}

impl Lowerer<'_> {
    /// A block with its braces.
    pub(super) fn block(&mut self, statements: &[Stmt], span: Span, scope: Scope, child_use: ChildUse) -> String {
        let inside = Span { start: span.start + 1, end: span.end - 1 };
        let write = |this: &mut Self| format!("{{{}}}", this.statements(statements, inside, scope, child_use));
        if scope == Scope::Child { self.with_variables(statements, write) } else { write(self) }
    }

    /// Writes code for which the functions that these statements define are variables.
    pub(super) fn with_variables<T>(&mut self, statements: &[Stmt], write: impl FnOnce(&mut Self) -> T) -> T {
        let defined = |statement: &Stmt| match &statement.kind {
            StmtKind::Define(definition) => self.program.definition(self.file.id, &definition.name),
            _ => None,
        };
        let literals = statements.iter().filter_map(defined).filter(|binding| binding.kind == BindingKind::Literal);
        let literals: Vec<Location> = literals.map(|binding| binding.location()).collect();
        self.function_variables.extend(&literals);
        let written = write(self);
        literals.iter().for_each(|literal| _ = self.function_variables.remove(literal));
        written
    }

    /// `whole` is the text that holds them.
    pub(super) fn statements(&mut self, statements: &[Stmt], whole: Span, scope: Scope, child_use: ChildUse) -> String {
        let moves = self.hoists(statements, whole);
        let mut roles = self.roles(child_use, shape_statements(statements)).into_iter();
        let mut written: Vec<(Span, String)> = Vec::with_capacity(statements.len());
        for statement in statements {
            if scope == Scope::File {
                self.temporaries = 0;
            }
            let text = match &statement.kind {
                StmtKind::Define(definition) => self.definition(statement, definition),
                StmtKind::Expr(expr) => self.shape_statement(statement, expr, roles.next().unwrap_or(ChildRole::Any)),
                StmtKind::Items(items) => self.items_in(statement.span, items),
                StmtKind::Legacy | StmtKind::Version(_) => {
                    let rest = self.between(statement.span.end, whole.end);
                    let blank = (rest.len() - rest.trim_start_matches(['\r', '\n', ' ']).len()) as u32;
                    written.push((Span { end: statement.span.end + blank, ..statement.span }, String::new()));
                    continue;
                }
                _ => self.slice(statement.span).to_owned(),
            };
            written.push((statement.span, self.lost_comments(statement.span, &text) + &text));
        }
        self.hoist(statements, whole, moves, &mut written);
        let (mut text, mut copied) = (String::new(), whole.start);
        for (span, new) in written {
            text += &self.with_tokens_replaced(copied, span.start, &[(",", ""), (";", "")]);
            text += &new;
            copied = span.end;
        }
        text + &self.with_tokens_replaced(copied, whole.end, &[(",", ""), (";", "")])
    }

    fn shape_statement(&mut self, statement: &Stmt, expr: &Expr, role: ChildRole) -> String {
        let mut text = self.statement(expr, role).text;
        let rest = self.between(expr.span.end, statement.span.end);
        if rest.ends_with(';') && text.ends_with(';') {
            text.pop();
            text + rest
        } else if self.slice(expr.span).ends_with('}') && role != ChildRole::Child {
            text + rest
        } else {
            text + self.with_tokens_replaced(expr.span.end, statement.span.end, &[(";", "")]).trim_end_matches(' ')
        }
    }

    /// Puts each definition that an earlier one needs before that one, with the comments that belong to it.
    fn hoist(&self, statements: &[Stmt], whole: Span, moves: Vec<(usize, Vec<usize>)>, written: &mut [(Span, String)]) {
        let extent = |at: usize, written: &[(Span, String)]| {
            let before = at.checked_sub(1).map_or(whole.start, |earlier| written[earlier].0.end);
            self.with_comments(written[at].0, before, written.get(at + 1).map_or(whole.end, |next| next.0.start))
        };
        for (reader, needed) in moves {
            let line_break = format!("{}{}", self.newline(), self.indentation(statements[reader].span.start));
            let mut ahead = String::new();
            for moved in needed {
                let (span, (own, text)) = (extent(moved, written), std::mem::take(&mut written[moved]));
                ahead += &format!("{}{line_break}", self.spliced(span, [(own, text)]));
                written[moved].0 = self.with_its_line(span, whole);
            }
            let (span, (own, text)) = (extent(reader, written), std::mem::take(&mut written[reader]));
            written[reader] = (span, ahead + &self.spliced(span, [(own, text)]));
        }
    }

    /// A statement with the `//` comment on the line above it and the one after it, which the Customizer reads.
    fn with_comments(&self, statement: Span, earliest: u32, latest: u32) -> Span {
        let (before, after) = (self.between(earliest, statement.start), self.between(statement.end, latest));
        let mut lines = before.rsplitn(3, '\n');
        let start = match (lines.next(), lines.next(), lines.next()) {
            (Some(own), Some(above), Some(_)) if own.trim().is_empty() && above.trim_start().starts_with("//") => {
                statement.start - (own.len() + 1 + above.trim_start().len()) as u32
            }
            _ => statement.start,
        };
        let beside = after.lines().next().filter(|rest| rest.trim_start().starts_with("//")).unwrap_or_default();
        Span { start, end: statement.end + beside.len() as u32 }
    }

    /// A stretch of text with its indentation and its line end, if it has its lines to itself.
    fn with_its_line(&self, span: Span, whole: Span) -> Span {
        let (before, newline) = (self.between(whole.start, span.start).trim_end_matches([' ', '\t']), self.newline());
        match before.ends_with('\n') && self.between(span.end, whole.end).starts_with(newline) {
            true => Span { start: whole.start + before.len() as u32, end: span.end + newline.len() as u32 },
            false => span,
        }
    }
}
