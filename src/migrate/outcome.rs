//! What a migration found, and what it has to write.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::sync::Arc;

use super::layout::{Entry, Layout};
use crate::check::{Difference, Place, Share, Verdict, Version};
use crate::diagnostic::{Diagnostic, Severity};
use crate::project::File;
use crate::resolve::{Callable, Rename};
use crate::rewrite::{Applied, Safety, Translation};
use crate::source::Span;

/// What is to be done at the place of a translation or copy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Action {
    Write,
    /// It is there already.
    Unchanged,
    /// Something else is there, and stays.
    Keep,
}

/// What real OpenSCAD says to a translation.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Consulted {
    Agrees,
    /// Neither makes a shape or an echo.
    NoOutput,
    Disagrees(String),
    /// The two cannot be compared, for this reason.
    Unknown(String),
}

/// One original with its translation.
pub struct Migrated {
    pub entry: Entry,
    pub old: Arc<File>,
    /// What scad2 makes of it. With [`Action::Keep`], the verdict is on the file that is kept instead.
    pub translation: Translation,
    pub action: Action,
    pub verdict: Verdict,
    /// How the usual translation differed, if it took the strict one to behave the same.
    pub made_strict: Option<Difference>,
    /// For each rewrite, whether it ran.
    pub rewrites_ran: Vec<bool>,
    /// Its top-level functions and modules, and whether each ran.
    pub definitions: Vec<(Callable, bool)>,
    pub renames: Vec<Rename>,
    /// Likely bugs in the original, broken assumptions and intended changes, in the order of the text.
    pub warnings: Vec<Diagnostic>,
    /// How many inputs it was run on, as a model or by calls of its definitions.
    pub inputs: usize,
    /// How many more the bound on the search left out.
    pub untried: usize,
    pub oracle: Option<Consulted>,
}

/// An original that has no translation.
pub struct Left {
    pub path: PathBuf,
    pub errors: Vec<Diagnostic>,
}

pub struct Migration {
    /// Every file that a run read or looked for.
    pub read: BTreeSet<PathBuf>,
    pub layout: Layout,
    pub files: Vec<Migrated>,
    pub left: Vec<Left>,
    /// The files that go to the mirror as they are.
    pub copies: Vec<(Entry, Action)>,
    /// Problems that belong to no one source file.
    pub diagnostics: Vec<Diagnostic>,
    /// The translations as they were checked, in the order of `files`.
    pub new: Version,
}

impl Migrated {
    pub fn place(&self, span: Span) -> Place {
        Place::new(&self.old.source, span)
    }

    /// Each rewrite, and whether it ran.
    pub fn rewrites(&self) -> impl Iterator<Item = (&Applied, bool)> {
        self.translation.rewrites.iter().zip(self.rewrites_ran.iter().copied())
    }

    /// The rewrites whose assumption no run put to the test.
    pub fn unexercised(&self) -> impl Iterator<Item = &Applied> {
        let untested = self.rewrites().filter(|(applied, ran)| !ran && matches!(applied.safety, Safety::Assumes(..)));
        untested.map(|(applied, _)| applied)
    }

    /// The rewrites that change the behaviour on purpose.
    pub fn intended(&self) -> impl Iterator<Item = &Applied> {
        self.translation.rewrites.iter().filter(|applied| applied.safety == Safety::Intended)
    }
}

impl Migration {
    pub fn count(&self, verdict: &str) -> usize {
        self.files.iter().filter(|file| file.verdict.words() == verdict).count()
    }

    pub fn definitions(&self) -> Share {
        self.files.iter().flat_map(|file| &file.definitions).map(|(_, ran)| *ran).collect()
    }

    /// Those that edit the text.
    pub fn rewrites(&self) -> Share {
        self.files
            .iter()
            .flat_map(Migrated::rewrites)
            .filter(|(applied, _)| applied.edited)
            .map(|(_, ran)| ran)
            .collect()
    }

    pub fn assumptions(&self) -> Share {
        let rewrites = self.files.iter().flat_map(Migrated::rewrites);
        rewrites.filter(|(applied, _)| matches!(applied.safety, Safety::Assumes(..))).map(|(_, ran)| ran).collect()
    }

    /// Every place that is written to or would be, with what is to be done there.
    pub fn places(&self) -> impl Iterator<Item = (&Entry, Action)> {
        let translations = self.files.iter().map(|file| (&file.entry, file.action));
        translations.chain(self.copies.iter().map(|(entry, action)| (entry, *action)))
    }

    /// Whether a file differs, was stopped by a limit, or has no translation.
    pub fn has_failures(&self) -> bool {
        !self.left.is_empty()
            || self.files.iter().any(|file| file.verdict.is_alarming())
            || self.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}
