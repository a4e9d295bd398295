//! Holds a folder of programs against records of their translations and behaviour.

pub mod ci;
mod record;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};
use std::slice;

use regex::Regex;
use walkdir::WalkDir;

use crate::check::{Progress, Verdict, stage};
use crate::diagnostic::{Diagnostic, display_path};
use crate::eval;
use crate::migrate::{self, Layout, Migration, VersionSource};
use crate::output::{self, Access};
use crate::report::diff::FileDiff;
use crate::report::lines::Lines;
use crate::report::summary;
use crate::settings::Flags;
use crate::version::Version;

/// The folder, inside a corpus, that mirrors it with records.
const RECORDS: &str = "records";
const EXTENSION: &str = ".record";

/// Which files of a corpus are looked at.
#[derive(Clone, Debug)]
pub struct Selection {
    pub filter: Option<Regex>,
    /// This part, counted from 1, of so many.
    pub shard: (usize, usize),
}

/// One original, or one record that has lost its original.
pub struct Case {
    /// The original's path inside the corpus.
    pub name: String,
    pub original: PathBuf,
    pub record: PathBuf,
    pub recorded: Option<String>,
    pub actual: Option<String>,
    /// A difference between the original and its translation, which no record excuses.
    pub difference: Option<String>,
}

pub struct Corpus {
    layout: Layout,
    /// The chosen files, in order.
    names: BTreeSet<String>,
}

impl Corpus {
    pub fn open(folder: &Path, selection: &Selection, flags: &Flags) -> Result<Self, Diagnostic> {
        let layout = Layout::find(slice::from_ref(&folder.to_owned()), None, flags)?;
        if !folder.is_dir() {
            return Err(Diagnostic::error(format!("{} is not a folder", folder.display())));
        }
        let records = WalkDir::new(layout.base.join(RECORDS)).into_iter().flatten().filter_map(|entry| {
            Some(
                layout.name(entry.path()).strip_prefix(RECORDS)?.strip_prefix('/')?.strip_suffix(EXTENSION)?.to_owned(),
            )
        });
        // A file that is excluded or cannot be read is not gone, so its record is left alone.
        let orphans = records.filter(|name| layout.base.join(name).try_exists().is_ok_and(|exists| !exists));
        let mut names: BTreeSet<String> =
            layout.sources.iter().map(|entry| layout.name(&entry.from)).chain(orphans).collect();
        names.retain(|name| selection.filter.as_ref().is_none_or(|filter| filter.is_match(name)));
        // Neighbours stay together, because the files of one project have to be run together.
        let ((part, parts), count) = (selection.shard, names.len());
        let (from, to) = ((part - 1) * count / parts, part * count / parts);
        let names: BTreeSet<String> = names.into_iter().take(to).skip(from).collect();
        if count == 0 {
            return Err(Diagnostic::error(format!(
                "there is nothing to check: no file in {} matches the filter",
                folder.display()
            )));
        } else if names.is_empty() {
            let error = Diagnostic::error(format!("there is nothing to check in shard {part}/{parts}"));
            return Err(error.hint(format!("use at most {count} shards")));
        }
        Ok(Self { layout, names })
    }

    /// Under the version that the settings give, else that of the records, else one that is chosen.
    pub fn migrate(&self, progress: &dyn Progress) -> Migration {
        let settings = &self.layout.settings;
        let version = settings.version.or_else(|| self.recorded_version());
        let options = migrate::Options {
            rewrite: settings.rewrite_options(),
            eval: eval::Options { version: version.unwrap_or_default(), ..settings.eval_options() },
            version_source: if version.is_some() { VersionSource::Flag } else { VersionSource::Unspecified },
            ..migrate::Options::default()
        };
        let mut migration =
            migrate::migrate_some(&settings.project(), self.layout.clone(), &options, &|path| self.has(path), progress);
        migration.left.retain(|left| self.has(&left.path));
        migration
    }

    /// Looks at the records of all shards, so that each shard takes the same.
    fn recorded_version(&self) -> Option<Version> {
        let record = |source: &Path| fs::read_to_string(self.record_path(&self.layout.name(source))).ok();
        self.layout.sources.iter().find_map(|pair| record::version_of(&record(&pair.from)?))
    }

    fn record_path(&self, name: &str) -> PathBuf {
        self.layout.base.join(RECORDS).join(format!("{name}{EXTENSION}"))
    }

    pub fn has(&self, original: &Path) -> bool {
        self.names.contains(&self.layout.name(original))
    }

    pub fn cases(&self, migration: &Migration, progress: &dyn Progress) -> Result<Vec<Case>, Diagnostic> {
        let chosen: Vec<_> =
            migration.files.iter().enumerate().filter(|(_, file)| self.has(&file.entry.from)).collect();
        let made = stage(progress, "Recording", &chosen, |&(at, file)| {
            let difference = match &file.verdict {
                Verdict::Different(first) => Some(summary::difference(first).join("\n") + "\n"),
                _ => None,
            };
            (self.layout.name(&file.entry.from), (record::of_migrated(file, &migration.new, at), difference))
        });
        let left =
            migration.left.iter().map(|left| (self.layout.name(&left.path), (record::of_left(&left.errors), None)));
        let mut made: BTreeMap<_, _> = made.into_iter().chain(left).collect();
        let case = |name: &String| {
            let record = self.record_path(name);
            let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", display_path(&record)));
            let recorded = record.exists().then(|| fs::read(&record)).transpose().map_err(cannot)?;
            let recorded = recorded.map(|bytes| String::from_utf8_lossy(&bytes).replace("\r\n", "\n"));
            let (actual, difference) = made.remove(name).unzip();
            let (name, original) = (name.clone(), self.layout.base.join(name));
            Ok(Case { name, original, record, recorded, actual, difference: difference.flatten() })
        };
        self.names.iter().map(case).collect()
    }
}

impl Case {
    /// How it stands against its record, unless the two agree.
    pub fn change(&self) -> Option<&'static str> {
        match (&self.recorded, &self.actual) {
            (None, _) => Some("new"),
            (_, None) => Some("missing"),
            (Some(recorded), _) if recorded.lines().next() != Some(record::HEADER) => {
                Some("recorded in another format")
            }
            (recorded, actual) => (recorded != actual).then_some("changed"),
        }
    }

    /// From the record to the present result.
    pub fn diff(&self, color: bool) -> String {
        let [recorded, actual] = [&self.recorded, &self.actual].map(|text| text.as_deref().unwrap_or_default());
        let names = [format!("recorded/{}", self.name), format!("actual/{}", self.name)];
        FileDiff { names, lines: Lines::new(recorded, actual) }.unified(color)
    }

    /// Writes the present result as the record, or removes the record of a file that is gone.
    pub fn update(&self) -> Result<(), Diagnostic> {
        let cannot = |error| Diagnostic::error(format!("cannot remove {}: {error}", display_path(&self.record)));
        match &self.actual {
            _ if self.change().is_none() => Ok(()),
            Some(actual) => {
                let access = Access::of_originals([self.original.as_path()]);
                output::write_derived(&self.record, &self.original, access, |out| out.write_all(actual.as_bytes()))
            }
            None => fs::remove_file(&self.record).map_err(cannot),
        }
    }
}
