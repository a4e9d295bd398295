//! What a migration found, and what it has to write.

use std::collections::BTreeSet;
use std::mem;
use std::path::PathBuf;
use std::sync::Arc;

use super::layout::{FilePair, Layout};
use crate::check::{
    Coverage, Difference, EdgeInput, Findings, Found, Place, Progress, Side, Survey, Unresolved, Verdict,
    VersionDifference, catch_panic, stage,
};
use crate::diagnostic::{Diagnostic, Severity};
use crate::project::File;
use crate::project::imports::top_level;
use crate::resolve::{Callable, Rename};
use crate::rewrite::{Applied, Safety, Translation};
use crate::source::{Language, Span};
use crate::syntax::ast::{Name, StmtKind};
use crate::version::Version;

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
pub enum OracleResult {
    Agrees,
    /// Neither makes a shape or an echo.
    NoOutput,
    Disagrees(String),
    /// The two cannot be compared, for this reason.
    Unknown(String),
}

/// One original with its translation.
pub struct Migrated {
    pub entry: FilePair,
    pub old: Arc<File>,
    /// What scad2 makes of it. With [`Action::Keep`], the verdict is on the file that is kept instead.
    pub translation: Translation,
    pub action: Action,
    pub verdict: Verdict,
    /// Why the verdict is `not run`, if it is.
    pub not_run_cause: Option<Found>,
    /// The OpenSCAD that the original was read as.
    pub version: Version,
    /// The version that the kept translation states, if that is another.
    pub translated_for: Option<Version>,
    /// How its part differs in the other version, if it does.
    pub other_version: Option<VersionDifference>,
    /// The files and names that it asks for in vain.
    pub unresolved: Vec<Unresolved>,
    /// The edge inputs on which the translation differs.
    pub edges: Vec<EdgeInput>,
    /// The parameters that can reach a range, and whose edge values would have cost too much.
    pub untried_edges: Vec<Name>,
    /// An echo that changes on purpose, since it spells out the name of a renamed definition.
    pub respelled_echo: Option<Difference>,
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
    pub oracle: Option<OracleResult>,
}

/// An original that has no translation.
pub struct Untranslated {
    pub path: PathBuf,
    pub errors: Vec<Diagnostic>,
}

pub struct Migration {
    /// Every file that a run read or looked for.
    pub read: BTreeSet<PathBuf>,
    pub layout: Layout,
    pub files: Vec<Migrated>,
    pub left: Vec<Untranslated>,
    /// The files that go to the mirror as they are.
    pub copies: Vec<(FilePair, Action)>,
    /// Problems that belong to no one source file.
    pub diagnostics: Vec<Diagnostic>,
    /// Why a snapshot was chosen, if nobody named a version.
    pub version_cause: Option<String>,
    /// The originals are read as 2021.01 only because nothing said otherwise.
    pub is_version_assumed: bool,
    /// How many models were run in the other version, and on how many inputs, if that was done.
    pub versions_compared: Option<(usize, usize)>,
    /// The originals, in the order of `files`.
    pub old: Side,
    /// The translations as they were checked.
    pub new: Side,
}

/// The untested assumptions of one top-level definition or statement.
pub struct Unexercised<'a> {
    /// Such as "function glyph". `None` for a statement.
    pub definition: Option<String>,
    /// In the order of the text, and never empty.
    pub rewrites: Vec<&'a Applied>,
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

    /// The same, grouped by the definition that holds them.
    pub fn unexercised_by_definition(&self) -> Vec<Unexercised<'_>> {
        let statements = top_level(&self.old.statements);
        let holder =
            |applied: &Applied| statements.partition_point(|statement| statement.span.end <= applied.old.start);
        let mut rewrites: Vec<&Applied> = self.unexercised().collect();
        rewrites.sort_by_key(|applied| applied.old.start);
        let label = |rewrites: &[&Applied]| {
            statements.get(holder(rewrites[0])).and_then(|statement| match &statement.kind {
                StmtKind::Function(name, _) => Some(format!("function {}", name.name)),
                StmtKind::Module(name, _) => Some(format!("module {}", name.name)),
                StmtKind::Define(definition) => Some(format!("variable {}", definition.name.name)),
                _ => None,
            })
        };
        let groups = rewrites.chunk_by(|a, b| holder(a) == holder(b));
        groups.map(|rewrites| Unexercised { definition: label(rewrites), rewrites: rewrites.to_vec() }).collect()
    }

    /// The sites that have `legacy(…)` or another exact form in place of the readable one, each with the reason.
    pub fn exact_forms(&self) -> impl Iterator<Item = (&Applied, &str)> {
        self.translation.rewrites.iter().filter_map(|applied| Some((applied, applied.reason.as_deref()?)))
    }

    /// The rewrites that change the behaviour on purpose.
    pub fn intended(&self) -> impl Iterator<Item = &Applied> {
        self.translation.rewrites.iter().filter(|applied| applied.safety == Safety::Intended)
    }
}

impl Migration {
    /// The result of comparing `old` with files that are yet to be written. `entries` has one item for each.
    pub fn new(mut layout: Layout, entries: Vec<FilePair>, old: Side, survey: &Survey, mut findings: Findings) -> Self {
        let file = |(at, (entry, verdict)): (usize, (FilePair, Verdict))| Migrated {
            entry,
            old: old.files[at].clone(),
            translation: Translation { text: findings.new.files[at].source.text.clone(), ..Translation::default() },
            action: Action::Write,
            verdict,
            not_run_cause: findings.not_run_causes[at].take(),
            version: old.version(at),
            translated_for: None,
            other_version: None,
            unresolved: survey.unresolved[at].iter().cloned().collect(),
            edges: Vec::new(),
            untried_edges: mem::take(&mut findings.untried_edges[at]),
            respelled_echo: findings.respelled_echoes[at].take(),
            made_strict: None,
            rewrites_ran: Vec::new(),
            definitions: survey.definitions(at),
            renames: Vec::new(),
            warnings: Vec::new(),
            inputs: findings.inputs[at],
            untried: survey.untried[at],
            oracle: None,
        };
        let mut files: Vec<Migrated> = entries.into_iter().zip(findings.verdicts).enumerate().map(file).collect();
        findings.edges.into_iter().for_each(|edge| files[edge.file].edges.push(edge));
        let diagnostics = [mem::take(&mut layout.diagnostics), survey.diagnostics.clone()].concat();
        let (read, new) = (survey.dependencies.clone(), findings.new);
        Self {
            read,
            layout,
            files,
            left: Vec::new(),
            copies: Vec::new(),
            diagnostics,
            version_cause: None,
            is_version_assumed: false,
            versions_compared: None,
            old,
            new,
        }
    }

    /// The models whose part differs in the other version.
    pub fn version_differences(&self) -> impl Iterator<Item = (&Migrated, &VersionDifference)> {
        self.files.iter().filter_map(|file| Some((file, file.other_version.as_ref()?)))
    }

    /// Those that the summary counts: not the slight ones, and libraries only if no other file differs.
    pub fn notable_version_differences(&self) -> Vec<(&Migrated, &VersionDifference)> {
        let grave = self.version_differences().filter(|(_, model)| !model.is_slight);
        let (libraries, models): (Vec<_>, Vec<_>) = grave.partition(|(_, model)| model.is_library);
        if models.is_empty() { libraries } else { models }
    }

    /// Finds the line and the cause of each notable difference, or of `all`, which takes several more runs of each model.
    pub fn explain_versions(&mut self, all: bool, progress: &dyn Progress) {
        let notable: Vec<_> = self.notable_version_differences().iter().map(|(file, _)| file.old.id).collect();
        let differing = self.files.iter().enumerate().filter_map(|(at, file)| Some((at, file.other_version.clone()?)));
        let differing: Vec<_> = differing.filter(|(at, _)| all || notable.contains(&self.files[*at].old.id)).collect();
        let explained = stage(progress, "Tracing versions", &differing, |(at, found)| {
            catch_panic(|| self.old.explain_versions(*at, found)).unwrap_or_else(|_| found.clone())
        });
        differing.iter().zip(explained).for_each(|((at, _), found)| self.files[*at].other_version = Some(found));
    }

    /// The verdict on a file that has no new form.
    pub fn untranslated_verdict(&self) -> &'static str {
        let makes_openscad = |pair: &FilePair| Language::of(&pair.to) == Some(Language::OpenScad);
        let is_in_dialect = |pair: &FilePair| Language::of(&pair.from) == Some(Language::Dialect);
        let is_build = self.layout.sources.iter().any(|pair| is_in_dialect(pair) && makes_openscad(pair));
        if is_build { "not built" } else { "not translated" }
    }

    pub fn count(&self, verdict: &str) -> usize {
        self.files.iter().filter(|file| file.verdict.words() == verdict).count()
    }

    pub fn definitions(&self) -> Coverage {
        self.files.iter().flat_map(|file| &file.definitions).map(|(_, ran)| *ran).collect()
    }

    /// Those that edit the text.
    pub fn rewrites(&self) -> Coverage {
        self.files
            .iter()
            .flat_map(Migrated::rewrites)
            .filter(|(applied, _)| applied.edited)
            .map(|(_, ran)| ran)
            .collect()
    }

    pub fn assumptions(&self) -> Coverage {
        let rewrites = self.files.iter().flat_map(Migrated::rewrites);
        rewrites.filter(|(applied, _)| matches!(applied.safety, Safety::Assumes(..))).map(|(_, ran)| ran).collect()
    }

    /// Every place that is written to or would be, with what is to be done there.
    pub fn places(&self) -> impl Iterator<Item = (&FilePair, Action)> {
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
