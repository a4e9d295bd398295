//! The main job: run the originals, translate them with what that showed, run the translations, and compare.

mod draft;
mod layout;
mod oracle;
mod originals;
mod outcome;
mod planned;
mod settle;
mod texts;
mod warnings;
mod write;

use std::path::Path;
use std::sync::Arc;

use self::draft::Drafter;
pub use self::layout::{FilePair, Layout};
pub use self::originals::{Originals, VersionSource};
pub use self::outcome::{Action, Migrated, Migration, OracleResult, Unexercised, Untranslated};
pub use self::planned::PlannedFiles;
pub use self::texts::MemoryFiles;
use crate::check::{Probes, Progress, SearchScope, Side, Survey, Verdict, rewrites_that_ran, stage};
use crate::diagnostic::{Diagnostic, display_path};
use crate::project::{File, Project};
use crate::settings::{Flags, Settings};
use crate::source::Language;
use crate::syntax::ast::StmtKind;
use crate::version::Version;
use crate::{eval, rewrite};

/// What becomes of a file that is already where a translation belongs.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Existing {
    /// It makes way for the translation.
    #[default]
    Replace,
    /// If it differs from the translation, it stays and is checked instead.
    Keep,
    /// It is what is to be checked; a translation stands in where there is none.
    Check,
    /// It is what is to be checked, and there has to be one.
    Require,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub rewrite: rewrite::Options,
    pub eval: eval::Options,
    pub existing: Existing,
    /// Who named the version in `eval`.
    pub version_source: VersionSource,
    /// Also run the edge inputs, such as `n = 0`, that no author invited.
    pub tries_edges: bool,
    /// Also run each model in the other version of OpenSCAD.
    pub compares_versions: bool,
}

impl Options {
    /// Those of the commands `migrate` and `check`.
    pub fn new(settings: &Settings, flags: &Flags, existing: Existing) -> Self {
        let version_source = match settings.version {
            None => VersionSource::Unspecified,
            Some(_) if flags.version.is_some() || !flags.enable.is_empty() => VersionSource::Flag,
            Some(_) => VersionSource::SettingsFile,
        };
        let (rewrite, eval) = (settings.rewrite_options(), settings.eval_options());
        Self { rewrite, eval, existing, version_source, tries_edges: true, compares_versions: true }
    }

    /// Where the translation changes `children(i, j)` on purpose, the original is read the same way.
    pub fn eval_options(&self) -> eval::Options {
        let keeps_index = self.rewrite.strict || self.rewrite.skip.contains(&&rewrite::CHILDREN_SLICES);
        eval::Options { children_slices: !keeps_index, ..self.eval.clone() }
    }
}

/// Translates and checks the files of a layout. Nothing is written until [`Migration::write`].
pub fn migrate(project: &Project, layout: Layout, options: &Options, progress: &dyn Progress) -> Migration {
    migrate_some(project, layout, options, &|_| true, progress)
}

/// Like [`migrate`], where only the originals that `wanted` picks need their translation and verdict.
pub fn migrate_some(
    project: &Project,
    layout: Layout,
    options: &Options,
    wanted: &dyn Fn(&Path) -> bool,
    progress: &dyn Progress,
) -> Migration {
    let (entries, files, left) = load(project, &layout, options, progress);
    let is_wanted = |file: usize| wanted(&entries[file].from);
    let Originals { codebase, old, survey, choice, is_version_stated } =
        Originals::survey(project, &entries, files, options, &is_wanted, progress);

    let copies = match options.existing {
        Existing::Require => Vec::new(),
        existing => write::copies(&layout, &left, &survey, existing == Existing::Replace),
    };
    let to_copy: Vec<&FilePair> = copies.iter().filter(|copy| copy.1 == Action::Write).map(|copy| &copy.0).collect();
    let planned = PlannedFiles::project(project, &layout, &entries, &to_copy);
    let moved = copies.iter().map(|copy| &copy.0).chain(entries.iter().copied());
    let moved = moved.map(|entry| (project.identify(&entry.from), entry.to.clone())).collect();
    let drafter = Drafter { codebase: &codebase, evidence: &survey.evidence, planned: &planned, moved };
    let (settled, findings) = settle::settle(&old, &survey, &drafter, &entries, options, progress);
    let other_versions = survey.compare_versions(&old, &|file| options.compares_versions && is_wanted(file), progress);

    let entries = entries.into_iter().cloned().collect();
    let mut migration = Migration { left, copies, ..Migration::new(layout, entries, old, &survey, findings) };
    for ((file, mut settled), other_version) in migration.files.iter_mut().zip(settled).zip(other_versions.differences)
    {
        let rewrites = &settled.translation.rewrites;
        file.rewrites_ran = rewrites_that_ran(&file.old, rewrites, &survey.evidence, file.verdict == Verdict::Same);
        file.warnings = warnings::take(&mut settled.translation, &file.old, &survey);
        file.renames =
            codebase.renames().iter().filter(|rename| rename.location.file == file.old.id).cloned().collect();
        (file.translation, file.action, file.made_strict) = (settled.translation, settled.action, settled.made_strict);
        file.other_version = other_version;
    }
    let is_original = |path: &Path| migration.files.iter().any(|file| file.old.path() == path);
    migration.diagnostics.extend(project.encoding_warnings(is_original));
    migration.diagnostics.extend(choice.as_ref().map(|choice| choice.note.clone()));
    for (at, file) in migration.files.iter_mut().enumerate().filter(|(_, file)| file.action == Action::Keep) {
        let new = &migration.new.files[at];
        file.warnings.extend(warnings::changed_parameters(&file.old, &file.translation, new, project));
        // A file of items has no version of its own.
        let is_program = !new.statements.iter().all(|statement| matches!(statement.kind, StmtKind::Items(_)));
        file.translated_for = new.version().filter(|&version| is_program && version != file.version);
    }
    migration.versions_compared = options.compares_versions.then_some((other_versions.models, other_versions.inputs));
    migration.is_version_assumed = !is_version_stated && choice.is_none();
    migration.version_cause = choice.map(|choice| choice.cause);
    migration
}

/// Checks files against given ones, which `layout.sources` pairs in the same order. Either may be in either language.
pub fn compare(layout: Layout, old: Side, new: Side, probes: Probes, progress: &dyn Progress) -> Migration {
    let survey = Survey::new(&old, &SearchScope::for_comparing(&old, &new, probes), progress);
    let (entries, findings) = (layout.sources.clone(), survey.compare(&old, new, progress));
    Migration::new(layout, entries, old, &survey, findings)
}

/// The error for syntax of 2021.01 that `version` no longer takes.
fn removed_syntax_error(file: &File, version: Version) -> Option<Diagnostic> {
    let &(row, span) = file.versioned_syntax.iter().find(|(row, _)| Version::STABLE.has(*row) && !version.has(*row))?;
    let error = Diagnostic::error(format!("this is a syntax error in OpenSCAD {version}")).at(&file.source, span);
    Some(error.hint(format!("`--openscad-version {}` {}", Version::STABLE, row.summary())))
}

/// The originals that can be translated, with their entries, and those that cannot.
pub fn load<'a>(
    project: &Project,
    layout: &'a Layout,
    options: &Options,
    progress: &dyn Progress,
) -> (Vec<&'a FilePair>, Vec<Arc<File>>, Vec<Untranslated>) {
    let loaded = stage(progress, "Reading", &layout.sources, |entry| {
        let file = project.load(&entry.from).map_err(|error| vec![error])?;
        if !file.errors.is_empty() {
            return Err(file.errors.clone());
        } else if let Some(error) = removed_syntax_error(&file, options.eval.version) {
            return Err(vec![error]);
        } else if options.existing == Existing::Require && !project.is_file(&entry.to) {
            let (old, new) = (display_path(&entry.from), display_path(&entry.to));
            let lacks = if file.language == Language::Dialect { "built file" } else { "translation" };
            return Err(vec![Diagnostic::error(format!("{old} has no {lacks}: there is no {new}"))]);
        }
        Ok(file)
    });
    let (mut entries, mut files, mut left) = (Vec::new(), Vec::new(), Vec::new());
    for (entry, loaded) in layout.sources.iter().zip(loaded) {
        match loaded {
            Ok(file) => {
                entries.push(entry);
                files.push(file);
            }
            Err(errors) => left.push(Untranslated { path: entry.from.clone(), errors }),
        }
    }
    (entries, files, left)
}
