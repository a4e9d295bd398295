//! How much of a codebase the check ran.

use std::cmp::Reverse;
use std::fmt;

use crate::evidence::Evidence;
use crate::project::File;
use crate::rewrite::{Applied, Safety};
use crate::source::{Location, Span};
use crate::syntax::ast::{Definition, ExprKind, StmtKind};
use crate::syntax::walk::Part;

/// How many of something ran, out of how many.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Coverage {
    pub ran: usize,
    pub total: usize,
}

impl FromIterator<bool> for Coverage {
    fn from_iter<I: IntoIterator<Item = bool>>(items: I) -> Self {
        let add = |sum: Self, ran| Self { ran: sum.ran + usize::from(ran), total: sum.total + 1 };
        items.into_iter().fold(Self::default(), add)
    }
}

impl fmt::Display for Coverage {
    /// Rounds down, so that 100% means all.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} of {}", self.ran, self.total)?;
        (self.ran * 100).checked_div(self.total).map_or(Ok(()), |percent| write!(f, " ({percent}%)"))
    }
}

/// The statements, definitions, calls and ranges of a file, outermost first, and whether each ran.
fn watched_spans(file: &File, evidence: &Evidence) -> Vec<(Span, bool)> {
    let at = |span: Span| Location { file: file.id, span };
    let mut watched: Vec<(Span, bool)> = Vec::new();
    for statement in &file.statements {
        Part::Stmt(statement).walk(&mut |part| {
            let ran = |span: Span| evidence.exercised.contains(&at(span));
            watched.extend(match part {
                Part::Stmt(statement) => match &statement.kind {
                    StmtKind::Function(name, _) | StmtKind::Module(name, _) => {
                        Some((statement.span, evidence.called.contains(&at(name.span))))
                    }
                    StmtKind::Define(definition) => {
                        let Definition { name, value } = &**definition;
                        let is_called = evidence.called.contains(&at(name.span));
                        Some((statement.span, is_called || ran(value.span) || ran(value.bare().span)))
                    }
                    StmtKind::Call(_) | StmtKind::If(_) => Some((statement.span, ran(statement.span))),
                    _ => None,
                },
                Part::Expr(expr) => {
                    matches!(expr.kind, ExprKind::Call(..) | ExprKind::OldRange(_)).then(|| (expr.span, ran(expr.span)))
                }
            });
            true
        });
    }
    watched
}

/// Whether the innermost statement, definition or call around `span` ran.
pub fn has_run(file: &File, span: Span, evidence: &Evidence) -> bool {
    watched_spans(file, evidence).into_iter().rfind(|(around, _)| around.contains(span)).is_some_and(|(_, ran)| ran)
}

/// For each rewrite, whether its assumption was put to the test, or else whether the code around it ran.
///
/// One that lies in no statement or definition, such as an include, has run if `file_ran`.
pub fn rewrites_that_ran(file: &File, rewrites: &[Applied], evidence: &Evidence, file_ran: bool) -> Vec<bool> {
    let watched = watched_spans(file, evidence);
    let order = |span: Span| (span.start, Reverse(span.end));
    let mut sorted: Vec<usize> = (0..rewrites.len()).collect();
    sorted.sort_by_key(|&index| order(rewrites[index].old));
    let (mut ran, mut open, mut watched) = (vec![false; rewrites.len()], Vec::new(), watched.into_iter().peekable());
    for index in sorted {
        let Applied { old, safety, rule, .. } = rewrites[index];
        open.extend(std::iter::from_fn(|| watched.next_if(|(span, _)| order(*span) <= order(old))));
        while open.pop_if(|(span, _)| span.end <= old.start).is_some() {}
        ran[index] = match safety {
            Safety::Assumes(_, site) => evidence.exercised.contains(&site),
            // The statements that open a file belong to no code in it.
            _ if old.range().is_empty() && [&crate::rewrite::VERSION, &crate::rewrite::OLD_RULES].contains(&rule) => {
                file_ran
            }
            _ => open.iter().rev().find(|(span, _)| span.contains(old)).map_or(file_ran, |(_, ran)| *ran),
        };
    }
    ran
}
