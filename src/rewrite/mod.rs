//! Translates OpenSCAD to the dialect.
//!
//! `walk` takes each statement and expression to the `rules`, which answer with edits as data, and the
//! `engine` composes those and keeps every other byte.

mod context;
mod edit;
mod engine;
mod layout;
mod position;
mod rules;
mod text;
mod walk;

use std::sync::Arc;

use pretty::RcDoc;
use rustc_hash::FxHashSet;

pub use rules::RULES;
pub(crate) use rules::children_slices::RULE as CHILDREN_SLICES;
pub(crate) use rules::function_variables::RULE as FUNCTION_VARIABLES;
pub(crate) use rules::includes::RULE as INCLUDES;
pub(crate) use rules::old_rules::RULE as OLD_RULES;
pub use rules::quoted_names::spell;
pub(crate) use rules::version::RULE as VERSION;

use crate::diagnostic::Diagnostic;
use crate::evidence::{Assumption, Evidence};
use crate::project::File;
use crate::resolve::Codebase;
use crate::source::{Location, Span};
use crate::stack;
use context::Context;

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

impl Rule {
    /// The explanation, in lines of at most `width` characters.
    pub fn filled_explanation(&self, width: usize) -> String {
        let filled = |paragraph: &'static str| {
            RcDoc::<()>::intersperse(paragraph.split(' '), RcDoc::softline()).pretty(width).to_string()
        };
        self.explanation.split("\n\n").map(filled).collect::<Vec<_>>().join("\n\n")
    }
}

impl PartialEq for Rule {
    fn eq(&self, other: &Self) -> bool {
        self.name == other.name
    }
}

impl Eq for Rule {}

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
    /// Why this site has `legacy(…)` or another exact form and not the readable one, as a clause.
    pub reason: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Translation {
    pub text: String,
    /// In the order of the original.
    pub rewrites: Vec<Applied>,
    /// Likely bugs in the original, and intended changes.
    pub diagnostics: Vec<Diagnostic>,
    /// The sites whose text shows that an assumption is false: deliberate, or among `diagnostics` already.
    pub known_breaks: FxHashSet<(Span, Assumption)>,
}

/// Translates one of the codebase's files. Each site where `evidence` shows a broken assumption gets its exact form.
pub fn translate(codebase: &Codebase, file: &Arc<File>, options: &Options, evidence: &Evidence) -> Translation {
    let Some(names) = codebase.names(file) else {
        let alone = Codebase::with_version(codebase.project(), std::slice::from_ref(file), codebase.version());
        return translate(&alone, file, options, evidence);
    };
    stack::with_room(|| {
        let mut cx = Context::new(codebase, file, names, options, evidence);
        let mut rewrites = walk::file(&cx);
        if rules::old_rules::should_be_legacy_file(&rewrites, &cx) {
            cx.is_legacy_file = true;
            rewrites = walk::file(&cx);
        }
        rewrites.retain(|rewrite| options.only.is_none_or(|only| rewrite.rule == only));
        let (text, applied) = engine::compose(&cx.text, &rewrites);
        let known_breaks = rewrites.iter().filter_map(|rewrite| rewrite.known_break).collect();
        let mut diagnostics: Vec<Diagnostic> =
            rewrites.into_iter().filter_map(|rewrite| Some(*rewrite.warning?)).collect();
        diagnostics.sort_by_key(|diagnostic| diagnostic.place.as_ref().map(|(_, span)| *span));
        Translation { text, rewrites: applied, diagnostics, known_breaks }
    })
}
