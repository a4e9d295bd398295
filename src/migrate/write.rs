//! Puts a migration on the disk, and decides beforehand what that takes.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::layout::{FilePair, Layout};
use super::outcome::{Action, Migration, Untranslated};
use crate::check::Survey;
use crate::diagnostic::{Diagnostic, display_path};
use crate::output::{self, Access};
use crate::project::{locate, real_path};
use crate::source::Language;

/// The files that the mirror needs as they are: data, originals that were not translated, and what else a run read.
pub fn copies(layout: &Layout, left: &[Untranslated], survey: &Survey, force: bool) -> Vec<(FilePair, Action)> {
    let Some(out) = &layout.out else { return Vec::new() };
    let in_mirror = |path: &Path| path.starts_with(out) && !layout.base.starts_with(out);
    // The mirror's copy of the settings file looks for an excluded library in the mirror.
    let is_excluded_library = |path: &Path| {
        layout.settings.libraries.iter().any(|folder| path.starts_with(folder) && folder.starts_with(&layout.base))
            && layout.sources.iter().all(|pair| pair.from != path)
    };
    let read = survey
        .dependencies
        .iter()
        .filter(|path| (Language::of(path).is_none() || is_excluded_library(path)) && path.is_file());
    let more =
        left.iter().map(|left| left.path.clone()).chain(read.map(|path| locate(path)).filter(|path| !in_mirror(path)));
    let more = more.filter_map(|from| Some(FilePair { to: layout.mirror(&from)?, from }));
    let translated = layout.sources.iter().filter(|pair| left.iter().all(|left| left.path != pair.from));
    let mut taken: FxHashSet<PathBuf> = translated.map(|pair| pair.to.clone()).collect();
    let originals: FxHashSet<_> = layout.sources.iter().chain(&layout.data).map(|pair| locate(&pair.from)).collect();
    let pairs = layout.data.iter().cloned().chain(more).filter(|pair| taken.insert(pair.to.clone()));
    let action = |pair: &FilePair| match pair.to.exists() {
        false => Action::Write,
        true if are_equal(&pair.from, &pair.to).unwrap_or(false) => Action::Unchanged,
        true if force && !originals.contains(&pair.to) => Action::Write,
        true => Action::Keep,
    };
    pairs.map(|pair| (action(&pair), pair)).map(|(action, pair)| (pair, action)).collect()
}

fn are_equal(a: &Path, b: &Path) -> io::Result<bool> {
    Ok(fs::metadata(a)?.len() == fs::metadata(b)?.len() && fs::read(a)? == fs::read(b)?)
}

impl Migration {
    /// Writes every file that is to be written. One that cannot be does not stop the rest: its error is returned.
    pub fn write(&self) -> Vec<Diagnostic> {
        let translations = self.files.iter().filter(|file| file.action == Action::Write);
        let written = translations.map(|file| {
            let (FilePair { from, to }, text) = (&file.entry, file.translation.text.as_bytes());
            output::write_derived(to, from, Access::of_originals([from.as_path()]), |out| out.write_all(text))
        });
        let copies = self.copies.iter().filter(|(_, action)| *action == Action::Write);
        let copied = copies.map(|(FilePair { from, to }, _)| {
            let copy = |out: &mut dyn io::Write| io::copy(&mut fs::File::open(from)?, out).map(drop);
            output::write_derived(to, from, Access::of_copy(from), copy)
        });
        written.chain(copied).filter_map(Result::err).collect()
    }

    /// Writes a report, unless its path is that of a program or of anything that one reads.
    pub fn write_report(&self, path: &Path, text: String) -> Result<(), Diagnostic> {
        let originals = || self.layout.sources.iter().map(|pair| pair.from.as_path());
        let mut inputs = self.read.iter().map(PathBuf::as_path).chain(originals());
        let is_input = inputs.any(|input| locate(input) == locate(path) || output::is_same_file(input, path));
        if is_input || Language::of(path).or(Language::of(&real_path(path))).is_some() {
            let title = format!("the report would replace {}, which is part of a model", display_path(path));
            return Err(Diagnostic::error(title).hint("choose another name for it"));
        }
        output::refuse_other_kind(path, "a web page", |line| line.starts_with('<'))?;
        output::write_as(path, Access::of_originals(originals()), |out| out.write_all(text.as_bytes()))
    }
}
