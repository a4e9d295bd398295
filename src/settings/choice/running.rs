//! Tells the version from a run under 2021.01, and from runs under a snapshot if that one went badly.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::reading::by_syntax_of_model;
use super::{Choice, for_name, version_with};
use crate::diagnostic::display_path;
use crate::eval::{self, FailureKind, Missing, Outcome};
use crate::project::imports::Graph;
use crate::project::{File, Project};
use crate::source::Language;
use crate::version::Version;
use crate::workers;

/// For the names that a run did not find, and that a snapshot has.
///
/// If a file is missing too, that is the likelier home of a `roof` or a `fill`.
fn for_missing_names(project: &Project, outcome: &Outcome) -> Option<Choice> {
    let missing = || outcome.messages.iter().filter_map(|message| Some((message.missing.as_ref()?, message.location)));
    let lacks_file =
        missing().any(|(missing, _)| matches!(missing, Missing::File(path) if Language::of(path.as_ref()).is_some()));
    let mut seen = FxHashSet::default();
    let is_evidence = |missing: &Missing| !(lacks_file && matches!(missing, Missing::Module(_)));
    let names = missing().filter(|(missing, _)| is_evidence(missing) && seen.insert(*missing));
    names.filter_map(|(missing, location)| for_name(project, missing, location)).reduce(|all, next| all.and(&next))
}

/// Whether a run under 2021.01 failed, or met a name that only a snapshot has.
pub fn is_doubtful(outcome: &Outcome) -> bool {
    has_failed(outcome)
        || outcome
            .messages
            .iter()
            .filter_map(|message| message.missing.as_ref())
            .any(|name| version_with(name).is_some())
}

/// Runs a model under `options.version` or the snapshot that its syntax needs, and again only if that run is doubtful.
/// The outcome is that of the choice.
///
/// If `options.version` is a snapshot, all that is left to choose is more features.
pub fn run(project: &Project, root: &Arc<File>, options: &eval::Options) -> (Outcome, Option<Choice>) {
    if root.language == Language::Dialect {
        return (eval::run(project, root, options), None);
    }
    let graph = (!options.version.is_snapshot()).then(|| Graph::new(project, std::slice::from_ref(root)));
    let by_syntax = graph.and_then(|graph| by_syntax_of_model(project, &graph));
    let version = by_syntax.as_ref().map_or(options.version, |choice| choice.version);
    let run_as =
        |version, hard_warnings| eval::run(project, root, &eval::Options { version, hard_warnings, ..options.clone() });
    let first = run_as(version, options.hard_warnings);
    if !is_doubtful(&first) {
        return (first, by_syntax);
    }
    let (outcome, by_runs) = match options.hard_warnings {
        false => after_run(project, version, first, |version| run_as(version, false)),
        // A warning that only one version gives is no reason to choose the other.
        true => match after_run(project, version, run_as(version, false), |version| run_as(version, false)).1 {
            Some(choice) => (run_as(choice.version, true), Some(choice)),
            None => (first, None),
        },
    };
    (outcome, by_syntax.into_iter().chain(by_runs).reduce(|all, next| all.and(&next)))
}

/// Like [`run`], for any code that `run_as` can run, and whose `first` run was under `version`.
pub fn after_run(
    project: &Project,
    version: Version,
    first: Outcome,
    mut run_as: impl FnMut(Version) -> Outcome,
) -> (Outcome, Option<Choice>) {
    let for_failure = || {
        let failure = first.failure.as_ref().filter(|_| has_failed(&first) && !version.is_snapshot())?;
        let place = failure.diagnostic.position().map(|(path, line)| format!(" at {}:{line}", display_path(path)));
        let cause = format!("2021.01 fails{}: {}", place.unwrap_or_default(), failure.diagnostic.title);
        Some(Choice::new(Version::SNAPSHOT, cause))
    };
    let for_names = for_missing_names(project, &first);
    let mut calls_new_name = for_names.is_some();
    let Some(choice) = for_names.or_else(for_failure) else { return (first, None) };
    let mut choice = Choice::new(choice.version.enabling(version.features()), choice.cause);
    while choice.version != version {
        let outcome = run_as(choice.version);
        let more = for_missing_names(project, &outcome).map(|more| choice.clone().and(&more));
        if let Some(more) = more.filter(|more| more.version != choice.version) {
            (choice, calls_new_name) = (more, true);
            continue;
        }
        // A model that fails either way is better told of its own fault than of a name that 2021.01 lacks.
        let is_better = outcome.failure.is_none() || calls_new_name && first.failure.is_some();
        return if is_better { (outcome, Some(choice)) } else { (first, None) };
    }
    (first, None)
}

/// One version for a tree: a snapshot with all the features that the `doubtful` models among its `files` need.
///
/// That is chosen only if it mends more files than it breaks. A tree that is written for 2021.01 may well hold a file
/// with a slip that a snapshot happens to accept.
pub fn for_tree(
    project: &Project,
    files: &[Arc<File>],
    doubtful: &[Arc<File>],
    options: &eval::Options,
) -> Option<Choice> {
    let choices: Vec<Choice> =
        workers::map(doubtful, |root| run(project, root, options).1).into_iter().flatten().collect();
    let mended = choices.len();
    let choice = choices.into_iter().reduce(|all, next| all.and(&next))?;
    if 2 * mended > files.len() {
        return Some(choice);
    }
    let faults_under =
        |version, root: &Arc<File>| faults(&eval::run(project, root, &eval::Options { version, ..options.clone() }));
    let is_broken = workers::map(files, |root| {
        let new = faults_under(choice.version, root);
        new > (false, 0) && new > faults_under(options.version, root)
    });
    (is_broken.into_iter().filter(|&is_broken| is_broken).count() < mended).then_some(choice)
}

/// Whether a run failed, and how many modules and functions it did not find. Less is better.
fn faults(outcome: &Outcome) -> (bool, usize) {
    let missing = outcome.messages.iter().filter_map(|message| message.missing.as_ref());
    let callees: FxHashSet<_> =
        missing.filter(|name| matches!(name, Missing::Function(_) | Missing::Module(_))).collect();
    (has_failed(outcome), callees.len())
}

/// A run that a limit stopped has not failed: nothing is known of it.
fn has_failed(outcome: &Outcome) -> bool {
    outcome.failure.as_ref().is_some_and(|failure| failure.kind != FailureKind::Limit)
}
