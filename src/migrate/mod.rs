//! The main job: run the originals, translate them with what that showed, run the translations, and compare.

mod draft;
mod layout;
mod oracle;
mod outcome;
mod planned;
mod settle;
mod texts;

mod warnings;
mod write;

use std::path::Path;
use std::sync::Arc;

use self::draft::Drafter;
pub use self::layout::{Entry, Layout};
pub use self::outcome::{Action, Consulted, Left, Migrated, Migration};
use self::planned::Planned;
use self::settle::Settled;
pub use self::texts::Texts;
use crate::check::{Progress, Side, Survey, Verdict, Version, rewrites_that_ran, stage};
use crate::diagnostic::{Diagnostic, display_path};
use crate::project::{File, Project};
use crate::resolve::Codebase;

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
}

impl Options {
    /// Where the translation changes `children(i, j)` on purpose, the original is read the same way.
    pub fn for_runs(&self) -> eval::Options {
        let keeps_index = self.rewrite.strict || self.rewrite.skip.iter().any(|rule| rule.name == "children-slices");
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
    mut layout: Layout,
    options: &Options,
    wanted: &dyn Fn(&Path) -> bool,
    progress: &dyn Progress,
) -> Migration {
    let mut diagnostics = std::mem::take(&mut layout.diagnostics);
    let (entries, originals, left) = load(project, &layout, options.existing == Existing::Require, progress);
    let codebase = Codebase::new(project, &originals);

    let old = Version::new(Side::new(project.clone()), originals, &options.for_runs());
    let mut survey = Survey::new(&old, &codebase, &|file| wanted(&entries[file].from), progress);
    diagnostics.append(&mut survey.diagnostics);

    let copies = match options.existing {
        Existing::Require => Vec::new(),
        existing => write::copies(&layout, &left, &survey, existing == Existing::Replace),
    };
    let to_copy: Vec<&Entry> = copies.iter().filter(|copy| copy.1 == Action::Write).map(|copy| &copy.0).collect();
    let planned = Planned::project(project, &layout, &entries, &to_copy);
    let moved = copies.iter().map(|copy| &copy.0).chain(entries.iter().copied());
    let moved = moved.map(|entry| (project.identify(&entry.from), entry.to.clone())).collect();
    let drafter = Drafter { codebase: &codebase, evidence: &survey.evidence, planned: &planned, moved };
    let (settled, new) = settle::settle(&old, &survey, &drafter, &entries, options, progress);

    let mut inputs = vec![0; entries.len()];
    survey.batches.iter().for_each(|batch| inputs[batch.subject] += batch.trials.len());
    let files =
        settled.into_iter().enumerate().map(|(at, Settled { mut translation, action, verdict, made_strict })| {
            let (old, evidence) = (old.files[at].clone(), &survey.evidence);
            let warnings = warnings::take(&mut translation, &old, &survey);
            let definitions = codebase.definitions(&old).into_iter();
            Migrated {
                entry: entries[at].clone(),
                rewrites_ran: rewrites_that_ran(&old, &translation.rewrites, evidence, verdict == Verdict::Same),
                definitions: definitions
                    .map(|callable| (callable.clone(), evidence.called.contains(&callable.location)))
                    .collect(),
                renames: codebase.renames().iter().filter(|rename| rename.location.file == old.id).cloned().collect(),
                inputs: inputs[at],
                untried: survey.untried[at],
                old,
                translation,
                action,
                verdict,
                made_strict,
                warnings,
                oracle: None,
            }
        });
    let files = files.collect();
    Migration { layout, files, left, copies, diagnostics, new, read: survey.dependencies }
}

/// The originals that can be translated, with their entries, and those that cannot.
pub fn load<'a>(
    project: &Project,
    layout: &'a Layout,
    needs_translations: bool,
    progress: &dyn Progress,
) -> (Vec<&'a Entry>, Vec<Arc<File>>, Vec<Left>) {
    let loaded = stage(progress, "Reading", &layout.sources, |entry| {
        let file = project.load(&entry.from).map_err(|error| vec![error])?;
        if !file.errors.is_empty() {
            return Err(file.errors.clone());
        } else if needs_translations && !project.is_file(&entry.to) {
            let (old, new) = (display_path(&entry.from), display_path(&entry.to));
            return Err(vec![Diagnostic::error(format!("{old} has no translation: there is no {new}"))]);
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
            Err(errors) => left.push(Left { path: entry.from.clone(), errors }),
        }
    }
    (entries, files, left)
}
