//! Translates OpenSCAD to the dialect.

use std::borrow::Cow;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::evidence::{Assumption, Evidence};
use crate::project::File;
use crate::resolve::Codebase;
use crate::source::{Location, Span};

/// One kind of change. Rules are equal when their names are.
#[derive(Debug)]
pub struct Rule {
    pub name: &'static str,
    pub summary: &'static str,
    pub explanation: &'static str,
    pub before: &'static str,
    pub after: &'static str,
    /// Whether the translation is still valid dialect without it.
    pub can_skip: bool,
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Rule {}

pub static RULES: &[&Rule] = &[];

/// The rule of this name.
pub fn rule(name: &str) -> Option<&'static Rule> {
    RULES.iter().copied().find(|rule| rule.name == name)
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Assume nothing.
    pub strict: bool,
    /// Rules to leave out. One that cannot be skipped is applied all the same.
    pub skip: Vec<&'static Rule>,
    /// Make only this rule's edits. The result is for review, and need not be valid in either language.
    pub only: Option<&'static Rule>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Safety {
    /// Right for every input.
    Exact,
    /// Right unless the assumption breaks at this site.
    Assumes(Assumption, Location),
    /// Changes the behaviour on purpose.
    Intended,
}

/// One use of a rule.
#[derive(Clone, Debug)]
pub struct Applied {
    pub rule: &'static Rule,
    /// In the original.
    pub old: Span,
    /// In [`Translation::text`].
    pub new: Span,
    pub safety: Safety,
    /// False where the text stays as it was, and only rests on an assumption.
    pub edited: bool,
}

#[derive(Clone, Debug)]
pub struct Translation {
    pub text: String,
    /// In the order of the original.
    pub rewrites: Vec<Applied>,
    /// Likely bugs in the original, and intended changes.
    pub diagnostics: Vec<Diagnostic>,
}

/// Translates one of the codebase's files. Each site where `evidence` shows a broken assumption gets its exact form.
pub fn translate(_codebase: &Codebase, file: &Arc<File>, _options: &Options, _evidence: &Evidence) -> Translation {
    Translation { text: file.source.text.clone(), rewrites: Vec::new(), diagnostics: Vec::new() }
}

/// A name as the dialect writes it: in backticks if it is a keyword or starts with a digit.
pub fn spell(name: &str) -> Cow<'_, str> {
    let is_reserved = matches!(name, "in" | "do" | "while" | "by" | "children");
    if is_reserved || name.starts_with(|c: char| c.is_ascii_digit()) { format!("`{name}`").into() } else { name.into() }
}
