//! Puts a migration on the disk, and decides beforehand what that takes.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::layout::{Entry, Layout, locate};
use super::outcome::{Action, Left, Migration};
use crate::check::Survey;
use crate::diagnostic::{Diagnostic, display_path};
use crate::output;
use crate::source::Language;

/// The files that the mirror needs as they are: data, originals that were left, and whatever else a run read.
pub fn copies(layout: &Layout, left: &[Left], survey: &Survey, force: bool) -> Vec<(Entry, Action)> {
    let Some(out) = &layout.out else { return Vec::new() };
    let in_mirror = |path: &Path| path.starts_with(out) && !layout.base.starts_with(out);
    let read = survey.dependencies.iter().filter(|path| Language::of(path).is_none() && path.is_file());
    let more =
        left.iter().map(|left| left.path.clone()).chain(read.map(|path| locate(path)).filter(|path| !in_mirror(path)));
    let more = more.filter_map(|from| Some(Entry { to: layout.mirror(&from)?, from }));
    let translated = layout.sources.iter().filter(|entry| left.iter().all(|left| left.path != entry.from));
    let mut taken: FxHashSet<PathBuf> = translated.map(|entry| entry.to.clone()).collect();
    let originals: FxHashSet<_> = layout.sources.iter().chain(&layout.data).map(|entry| locate(&entry.from)).collect();
    let entries = layout.data.iter().cloned().chain(more).filter(|entry| taken.insert(entry.to.clone()));
    let action = |entry: &Entry| match entry.to.exists() {
        false => Action::Write,
        true if are_equal(&entry.from, &entry.to).unwrap_or(false) => Action::Unchanged,
        true if force && !originals.contains(&entry.to) => Action::Write,
        true => Action::Keep,
    };
    entries.map(|entry| (action(&entry), entry)).map(|(action, entry)| (entry, action)).collect()
}

fn are_equal(a: &Path, b: &Path) -> io::Result<bool> {
    Ok(fs::metadata(a)?.len() == fs::metadata(b)?.len() && fs::read(a)? == fs::read(b)?)
}

impl Migration {
    /// Writes every file that is to be written. One that cannot be does not stop the rest: its error is returned.
    pub fn write(&self) -> Vec<Diagnostic> {
        let translations = self.files.iter().filter(|file| file.action == Action::Write);
        let written = translations.map(|file| output::write_atomic(&file.entry.to, &file.translation.text));
        let copied =
            self.copies.iter().filter(|(_, action)| *action == Action::Write).map(|(Entry { from, to }, _)| {
                output::write_atomic_with(to, |copy| io::copy(&mut fs::File::open(from)?, copy).map(drop))?;
                // A script stays executable. The copy is complete either way.
                let permissions = fs::metadata(from).map(|about| about.permissions()).ok();
                let _ = permissions.filter(|kept| !kept.readonly()).map(|kept| fs::set_permissions(to, kept));
                Ok(())
            });
        written.chain(copied).filter_map(Result::err).collect()
    }

    /// Writes a report, unless its path is that of a program or of anything that one reads.
    pub fn write_report(&self, path: &Path, text: String) -> Result<(), Diagnostic> {
        let target = locate(path);
        if Language::of(path).is_some() || self.read.iter().any(|read| locate(read) == target) {
            let title = format!("the report would replace {}, which is part of a model", display_path(path));
            return Err(Diagnostic::error(title).hint("choose another name for it"));
        }
        output::write_atomic(path, text)
    }
}
