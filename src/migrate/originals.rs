//! Decides which version of OpenSCAD the originals are read as, and runs them.

use std::sync::Arc;

use super::layout::FilePair;
use super::{Existing, Options};
use crate::check::{Progress, SearchScope, Side, Survey};
use crate::project::{File, Project};
use crate::resolve::Codebase;
use crate::settings::choice::{self, Choice};
use crate::source::Language;
use crate::syntax::tokens::{TokenKind, tokens};
use crate::version::Version;
use crate::{eval, stack};

/// Who named the version of the originals. That decides whether their translations may say otherwise.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum VersionSource {
    /// The command line. Its version applies to every file.
    #[default]
    Flag,
    /// `scad2.toml`. In a check, a translation's own version statement overrides it.
    SettingsFile,
    /// Existing translations give the version. Without any it is 2021.01, unless the code works only in a snapshot.
    Unspecified,
}

pub struct Originals {
    pub codebase: Codebase,
    pub old: Side,
    pub survey: Survey,
    /// Why they are read as a snapshot, if nobody said so.
    pub choice: Option<Choice>,
    /// A flag, the settings or a translation's statement named the version.
    pub is_version_stated: bool,
}

impl Originals {
    /// `files` are those of `entries`. Only those that `wanted` picks need a verdict.
    pub fn survey(
        project: &Project,
        entries: &[&FilePair],
        files: Vec<Arc<File>>,
        options: &Options,
        wanted: &dyn Fn(usize) -> bool,
        progress: &dyn Progress,
    ) -> Self {
        let known = known_versions(project, entries, options);
        // The translations are made for one version, which is the commonest if a check meets several.
        let named = || known.iter().flatten().copied();
        let mut distinct: Vec<Version> = Vec::new();
        named().for_each(|version| distinct.extend((!distinct.contains(&version)).then_some(version)));
        let commonest = distinct.into_iter().max_by_key(|&version| named().filter(|&other| other == version).count());
        let is_version_stated =
            options.version_source != VersionSource::Unspecified || named().any(Version::is_snapshot);
        let begin = |choice: Option<Choice>| {
            let version = choice.as_ref().map(|choice| choice.version).or(commonest).unwrap_or(options.eval.version);
            let codebase = Codebase::with_version(project, &files, version);
            let old = Side::new(project.clone(), files.clone(), &eval::Options { version, ..options.eval_options() });
            let old = old.read_as(known.iter().map(|known| known.unwrap_or(version)).collect());
            let scope = SearchScope { wanted: Some(wanted), codebase: Some(&codebase), ..SearchScope::default() };
            Self { survey: Survey::begin(&old, &scope, progress), codebase, old, choice, is_version_stated }
        };
        let mut originals = match commonest.is_none() && choice::by_syntax(project, &files).is_some() {
            true => begin(choice::for_tree(project, &files, &files, &options.eval_options())),
            false => begin(None),
        };
        if commonest.is_none() && originals.choice.is_none() {
            let runs = files.iter().zip(&originals.survey.standalone);
            let doubtful = runs.filter(|(_, run)| run.as_ref().is_some_and(|run| run.may_need_snapshot));
            let doubtful: Vec<Arc<File>> = doubtful.map(|(file, _)| file.clone()).collect();
            if let Some(choice) = choice::for_tree(project, &files, &doubtful, &originals.old.options) {
                originals = begin(Some(choice));
            }
        }
        let finish = |begun: Self| Self { survey: begun.survey.finish(&begun.old, progress), ..begun };
        let originals = finish(originals);
        // A snapshot's built-in may lie behind an option. That is no reason to break the other files.
        let again =
            commonest.is_none().then(|| originals.choice_for_variations()).flatten().map(|choice| begin(Some(choice)));
        again.filter(|again| again.failures() <= originals.failures()).map_or(originals, finish)
    }

    /// The snapshot, with its features, that has the built-ins which the models call only with other values.
    fn choice_for_variations(&self) -> Option<Choice> {
        let old = &self.old;
        let choices = self.survey.inputs_needing_version.values().filter_map(|(model, input)| {
            let run = |version| old.run_model(*model, input, eval::Options { version, ..old.options.clone() });
            stack::with_room(|| choice::after_run(&old.project, old.options.version, run(old.options.version), run).1)
        });
        let more = choices.reduce(|all, next| all.and(&next))?;
        Some(self.choice.clone().map_or(more.clone(), |choice| choice.and(&more)))
    }

    /// How many files fail as they are written.
    fn failures(&self) -> usize {
        self.survey.standalone.iter().flatten().filter(|run| run.failure.is_some()).count()
    }
}

/// For each original, its version, if a flag, the settings or a translation says.
fn known_versions(project: &Project, entries: &[&FilePair], options: &Options) -> Vec<Option<Version>> {
    let given = Some(options.eval.version).filter(|_| options.version_source != VersionSource::Unspecified);
    let version = |entry: &&FilePair| {
        let text = || project.is_file(&entry.to).then(|| project.read_text(&entry.to).ok()).flatten();
        match (options.version_source, options.existing) {
            (VersionSource::Flag, _) | (_, Existing::Replace) | (VersionSource::SettingsFile, Existing::Keep) => given,
            // A translation that is to be made again says nothing by lacking the statement.
            (VersionSource::Unspecified, Existing::Keep) => stated_version(project, &text()?),
            (_, Existing::Check | Existing::Require) => {
                match text().filter(|_| Language::of(&entry.to) != Some(Language::OpenScad)) {
                    Some(text) => stated_version(project, &text).or(given).or(Some(Version::STABLE)),
                    None => given,
                }
            }
        }
    };
    entries.iter().map(version).collect()
}

/// The version that a translation's opening statement names. The rest of the text is not parsed.
fn stated_version(project: &Project, text: &str) -> Option<Version> {
    let mut code = tokens(text, Language::Dialect).filter(|token| token.kind != TokenKind::Comment);
    let start = code.next().filter(|first| &text[first.span.range()] == "openscad")?.span;
    let end = code.find(|token| &text[token.span.range()] == ";")?.span;
    let opening = project.parse("", Language::Dialect, &text[start.to(end).range()]);
    opening.version().filter(|_| opening.errors.is_empty())
}
