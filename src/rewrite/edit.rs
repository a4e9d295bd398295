//! Edits as data: what a rule hands to the engine.

use std::borrow::Cow;

use super::{Rule, Safety};
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::source::Span;

#[derive(Clone, Debug)]
pub enum Piece {
    Text(Cow<'static, str>),
    /// A part of the original, with the edits that other rules make inside it.
    Keep(Span),
}

pub fn text(text: impl Into<Cow<'static, str>>) -> Piece {
    Piece::Text(text.into())
}

pub fn keep(span: Span) -> Piece {
    Piece::Keep(span)
}

/// How tightly an expression holds together, loosest first.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    #[default]
    Ternary,
    Operator,
    /// A name, call or index.
    Postfix,
}

/// The place of an expression in the one around it.
#[derive(Clone, Copy, Debug)]
pub struct Hole {
    /// With the author's parentheses, if there are any.
    pub span: Span,
    /// The loosest expression that can stand here without parentheses.
    pub takes: Precedence,
}

/// Replaces some bytes. Edits nest; of two with one span, the earlier is the outer.
#[derive(Clone, Debug)]
pub struct Edit {
    pub span: Span,
    pub pieces: Vec<Piece>,
    /// The engine puts parentheses round the pieces.
    pub is_parenthesized: bool,
    /// The new text repeats the replaced text with its comments, so the engine must not write those again.
    pub is_quotation: bool,
}

impl Edit {
    pub fn new(span: Span, pieces: impl Into<Vec<Piece>>) -> Self {
        Self { span, pieces: pieces.into(), is_parenthesized: false, is_quotation: false }
    }

    pub fn replace(span: Span, new: impl Into<Cow<'static, str>>) -> Self {
        Self::new(span, [text(new)])
    }

    /// Inserts text between two top-level statements, ahead of any edit that starts there.
    pub fn insert(offset: u32, new: impl Into<Cow<'static, str>>) -> Self {
        Self::replace(Span { start: offset, end: offset }, new)
    }

    pub fn is_insertion(&self) -> bool {
        self.span.start == self.span.end
    }

    pub fn remove(span: Span) -> Self {
        Self::new(span, [])
    }

    pub fn wrap(span: Span, before: impl Into<Cow<'static, str>>, after: impl Into<Cow<'static, str>>) -> Self {
        Self::new(span, [text(before), keep(span), text(after)])
    }

    /// Replaces an expression by one that `binds` so tightly, with parentheses only if its place needs them.
    pub fn expression(hole: Hole, binds: Precedence, pieces: impl Into<Vec<Piece>>) -> Self {
        Self { is_parenthesized: binds < hole.takes, ..Self::new(hole.span, pieces) }
    }

    pub fn quotation(span: Span, pieces: impl Into<Vec<Piece>>) -> Self {
        Self { is_quotation: true, ..Self::new(span, pieces) }
    }

    /// Changes nothing, but finds the span's place in the translation.
    pub fn none(span: Span) -> Self {
        Self::new(span, [keep(span)])
    }

    pub fn is_none(&self) -> bool {
        matches!(self.pieces[..], [Piece::Keep(kept)] if kept == self.span) && !self.is_parenthesized
    }
}

/// One use of a rule. Its first edit stands for it in reports.
#[derive(Debug)]
pub struct Rewrite {
    pub rule: &'static Rule,
    pub safety: Safety,
    pub edits: Vec<Edit>,
    pub warning: Option<Box<Diagnostic>>,
    /// See [`Applied::reason`](super::Applied::reason).
    pub reason: Option<String>,
    /// A site and assumption that the source itself shows to be false. A run that breaks it is not reported again.
    pub known_break: Option<(Span, Assumption)>,
    /// It only completes another rewrite, so reports leave it out.
    pub is_detail: bool,
}

impl Rewrite {
    pub fn new(rule: &'static Rule, safety: Safety, edits: impl Into<Vec<Edit>>) -> Self {
        Self { rule, safety, edits: edits.into(), warning: None, reason: None, known_break: None, is_detail: false }
    }

    pub fn exact(rule: &'static Rule, edits: impl Into<Vec<Edit>>) -> Self {
        Self::new(rule, Safety::Exact, edits)
    }

    pub fn detail(rule: &'static Rule, edit: Edit) -> Self {
        Self { is_detail: true, ..Self::exact(rule, [edit]) }
    }

    /// Leaves the text as it is, and says why.
    pub fn refusal(rule: &'static Rule, warning: Diagnostic) -> Self {
        Self::exact(rule, []).warn(Some(warning))
    }

    pub fn warn(self, warning: Option<Diagnostic>) -> Self {
        Self { warning: warning.map(Box::new), ..self }
    }

    pub fn because(self, reason: impl Into<String>) -> Self {
        Self { reason: Some(reason.into()), ..self }
    }

    pub fn with_known_break(self, assumption: Assumption, site: Option<Span>) -> Self {
        Self { known_break: site.map(|site| (site, assumption)), ..self }
    }

    pub fn changes_text(&self) -> bool {
        !self.edits.iter().all(Edit::is_none)
    }
}
