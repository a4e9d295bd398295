//! What a lint is, and what it gives.

use std::fmt::Display;
use std::sync::Arc;

use crate::diagnostic::{Diagnostic, Severity};
use crate::source::{Language, Source, Span};

#[derive(Debug)]
pub struct Lint {
    pub name: &'static str,
    /// A note is an idiom: the code is right, and could be said better.
    pub severity: Severity,
    pub summary: &'static str,
    pub explanation: &'static str,
    /// The language of the two examples.
    pub language: Language,
    /// A whole program with one finding of this lint, and the same program mended.
    pub before: &'static str,
    pub after: &'static str,
}

impl Lint {
    pub fn can_skip(&self) -> bool {
        self.severity != Severity::Error
    }
}

#[derive(Clone, Debug)]
pub struct Finding {
    pub lint: &'static Lint,
    pub span: Span,
    pub diagnostic: Diagnostic,
    /// Alternatives, the likeliest first.
    pub fixes: Vec<Fix>,
    /// Only a run can tell whether it is true, so it is never shown, and serves `--fix` alone.
    pub(super) is_guess: bool,
    /// An expression that must have run for the check to say anything about the fix.
    pub(super) must_run: Option<Span>,
}

#[derive(Clone, Debug)]
pub struct Fix {
    pub title: String,
    /// Stretches of the file that do not overlap, each with its new text.
    pub edits: Vec<(Span, String)>,
    /// It is meant to leave the model as it is. The correction of a mistake is meant to change it.
    pub keeps_meaning: bool,
}

impl Finding {
    pub(super) fn new(lint: &'static Lint, source: &Arc<Source>, span: Span, title: impl Into<String>) -> Self {
        let diagnostic = Diagnostic::new(lint.severity, title).at(source, span);
        Self { lint, span, diagnostic, fixes: Vec::new(), is_guess: false, must_run: None }
    }

    pub(super) fn hint(self, hint: impl Display) -> Self {
        Self { diagnostic: self.diagnostic.hint(hint), ..self }
    }

    /// Adds a fix that changes what the program does.
    pub(super) fn correction(mut self, title: impl Into<String>, span: Span, text: impl Into<String>) -> Self {
        self.fixes.push(Fix { title: title.into(), edits: vec![(span, text.into())], keeps_meaning: false });
        self
    }

    /// Says that another name was probably meant, and offers to write it.
    pub(super) fn did_you_mean(self, span: Span, name: &str) -> Self {
        self.hint(format!("did you mean `{name}`?")).correction(format!("Write `{name}`"), span, name)
    }

    /// Adds a fix that is meant to leave the model as it is.
    pub(super) fn rewrite(mut self, title: impl Into<String>, edits: Vec<(Span, String)>) -> Self {
        self.fixes.push(Fix { title: title.into(), edits, keeps_meaning: true });
        self
    }

    /// Lets `--fix` make the fix only if `expression` ran during the check.
    pub(super) fn if_exercised(self, expression: Span) -> Self {
        Self { must_run: Some(expression), ..self }
    }
}

impl Fix {
    /// The text with these fixes made. They may not overlap.
    pub fn apply<'a>(text: &str, fixes: impl IntoIterator<Item = &'a Self>) -> String {
        let mut edits: Vec<&(Span, String)> = fixes.into_iter().flat_map(|fix| &fix.edits).collect();
        edits.sort_by_key(|(span, _)| *span);
        apply_edits(text, edits)
    }
}

/// The text with each span replaced. The spans are in order and do not overlap.
pub fn apply_edits<'a>(text: &str, edits: impl IntoIterator<Item = &'a (Span, String)>) -> String {
    let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
    for (span, new) in edits {
        edited.extend([&text[copied..span.start as usize], new]);
        copied = span.end as usize;
    }
    edited + &text[copied..]
}
