//! Applies the fixes that are meant to keep a model as it is, where the check confirms that they do.

use std::cell::Cell;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{Finding, Fix, Lint, Tree};
use crate::check::{Progress, SearchScope, Side, Survey, Verdict};
use crate::project::File;
use crate::source::{Language, Location, Span};
use crate::{eval, workers};

/// A fix may wait for one that it overlaps, or be made possible by it. Each round searches for inputs again.
const MOST_ROUNDS: usize = 4;

/// How often the two sides are compared in a round, in search of the fixes that change something.
const MOST_COMPARISONS: usize = 120;

/// The result of fixing a tree. Nothing has been written.
pub struct Fixed {
    /// One for each of the tree's files: the same, or one with a new text.
    pub files: Vec<Arc<File>>,
    /// The lint of each fix that was made, with the index of its file.
    pub made: Vec<(usize, &'static Lint)>,
}

struct Candidate {
    file: usize,
    lint: &'static Lint,
    fix: Fix,
    must_run: Option<Span>,
}

pub fn fix(tree: &Tree<'_>, options: &eval::Options, progress: &dyn Progress) -> Fixed {
    let mut fixed = Fixed { files: tree.files.clone(), made: Vec::new() };
    let mut tried = FxHashSet::default();
    for _ in 0..MOST_ROUNDS {
        let project = tree.project.with_files(fixed.files.iter().cloned());
        let tree = tree.with(&project, fixed.files.clone());
        let candidates = candidates(&tree, &mut tried);
        if candidates.is_empty() {
            break;
        }
        // A file that includes a fixed one shows what the fix does there.
        let files = [&tree.files[..], &tree.neighbours].concat();
        let versions = files.iter().map(|file| tree.version_of(file)).collect();
        let old = Side::new(project.clone(), files, options).read_as(versions);
        let wanted: FxHashSet<usize> = candidates.iter().map(|candidate| candidate.file).collect();
        let survey = Survey::new(
            &old,
            &SearchScope { wanted: Some(&|file| wanted.contains(&file)), ..SearchScope::default() },
            progress,
        );
        let checker = FixChecker { old: &old, survey: &survey, progress, comparisons: Cell::new(0) };
        let mut confirmed = Vec::new();
        checker.confirm(candidates.iter().filter(|candidate| checker.has_run(candidate)).collect(), &mut confirmed);
        fixed.made.extend(confirmed.iter().map(|candidate| (candidate.file, candidate.lint)));
        checker.edited(&confirmed).into_iter().for_each(|(index, file)| fixed.files[index] = file);
    }
    fixed
}

/// An original that has a translation beside it is what that is checked against, so it is never changed.
fn is_migrated(tree: &Tree<'_>, file: &File) -> bool {
    file.language == Language::OpenScad
        && tree.project.is_file(&file.path().with_extension(Language::Dialect.extension()))
}

/// The fixes that do not overlap, less those that were `tried`, which are known by their file and text.
fn candidates(tree: &Tree<'_>, tried: &mut FxHashSet<(usize, String)>) -> Vec<Candidate> {
    let mut chosen = Vec::new();
    let mut new = Vec::new();
    for (file, findings) in tree.check_with_guesses().into_iter().enumerate() {
        if is_migrated(tree, &tree.files[file]) {
            continue;
        }
        let mut free_from = 0;
        for Finding { lint, span, fixes, must_run, .. } in findings {
            let Some(fix) = fixes.into_iter().find(|fix| fix.keeps_meaning) else { continue };
            let spans = || fix.edits.iter().map(|(span, _)| *span).chain([span]);
            let (start, end) = (spans().map(|it| it.start).min(), spans().map(|it| it.end).max());
            let extent = Span { start: start.unwrap_or(span.start), end: end.unwrap_or(span.end) };
            let key = (file, tree.files[file].source.slice(extent).to_owned());
            if extent.start >= free_from && !tried.contains(&key) {
                free_from = extent.end;
                new.push(key);
                chosen.push(Candidate { file, lint, fix, must_run });
            }
        }
    }
    tried.extend(new);
    chosen
}

/// Compares a tree with what some fixes make of it.
struct FixChecker<'a> {
    old: &'a Side,
    survey: &'a Survey,
    progress: &'a dyn Progress,
    comparisons: Cell<usize>,
}

impl FixChecker<'_> {
    /// A `same` says nothing about code that never ran.
    fn has_run(&self, candidate: &Candidate) -> bool {
        let file = self.old.files[candidate.file].id;
        candidate.must_run.is_none_or(|span| self.survey.evidence.exercised.contains(&Location { file, span }))
    }

    /// The files that these fixes change, with their indices.
    fn edited(&self, candidates: &[&Candidate]) -> Vec<(usize, Arc<File>)> {
        let mut sorted = candidates.to_vec();
        sorted.sort_by_key(|candidate| candidate.file);
        let by_file: Vec<&[&Candidate]> = sorted.chunk_by(|a, b| a.file == b.file).collect();
        workers::map(&by_file, |candidates| {
            let (index, fixes) = (candidates[0].file, candidates.iter().map(|candidate| &candidate.fix));
            let file = &self.old.files[index];
            (index, self.old.project.parse(file.path(), file.language, Fix::apply(&file.source.text, fixes)))
        })
    }

    /// Adds to `confirmed` those of `candidates` that change nothing when they are made along with it.
    ///
    /// A set that makes a difference is split in two, by file if the verdicts point to some, and each part is tried.
    fn confirm<'c>(&self, candidates: Vec<&'c Candidate>, confirmed: &mut Vec<&'c Candidate>) {
        if candidates.is_empty() || self.comparisons.replace(self.comparisons.get() + 1) >= MOST_COMPARISONS {
            return;
        }
        let new = self.old.with(self.edited(&[&confirmed[..], &candidates].concat()));
        let findings = self.survey.compare(self.old, new, self.progress);
        let verdict = |candidate: &Candidate| &findings.verdicts[candidate.file];
        let is_different = |verdict: &Verdict| matches!(verdict, Verdict::Different(_));
        let (first, second): (Vec<_>, Vec<_>) =
            if findings.verdicts.iter().any(is_different) || !findings.edges.is_empty() {
                match candidates.iter().partition::<Vec<_>, _>(|candidate| !is_different(verdict(candidate))) {
                    _ if candidates.len() == 1 => return,
                    (others, suspects) if !others.is_empty() && !suspects.is_empty() => (others, suspects),
                    _ => (candidates[..candidates.len() / 2].to_vec(), candidates[candidates.len() / 2..].to_vec()),
                }
            } else if candidates.iter().all(|candidate| *verdict(candidate) == Verdict::Same) {
                return confirmed.extend(candidates);
            } else {
                // Nothing is known of a file that fails or was not run.
                (candidates.into_iter().filter(|candidate| *verdict(candidate) == Verdict::Same).collect(), Vec::new())
            };
        self.confirm(first, confirmed);
        self.confirm(second, confirmed);
    }
}
