//! What a command is told about a codebase: by its `scad2.toml`, and by flags, which win.

pub mod choice;
mod features;
mod file;
mod patterns;
mod walk;

use std::path::{Path, PathBuf};

use encoding_rs::Encoding;

pub use features::Enable;
pub use patterns::Pattern;
pub use walk::{Found, Group, Walk, walk};

use crate::diagnostic::{Diagnostic, display_path};
use crate::eval::{self, ReversedRanges};
use crate::limits::Limits;
use crate::openscad;
use crate::project::{Project, library_folders, real_path};
use crate::rewrite::{self, Rule};
use crate::suggest::nearest;
use crate::version::Version;
use file::{Located, SettingsFile};
use patterns::Patterns;

/// The name of the file that holds a project's settings.
pub const FILE_NAME: &str = "scad2.toml";

/// What the command line says. A single value replaces that of the settings file, and a list adds to its list.
#[derive(Clone, Debug, Default)]
pub struct Flags {
    pub version: Option<Version>,
    pub enable: Vec<Enable>,
    pub encoding: Option<&'static Encoding>,
    pub exclude: Vec<Pattern>,
    pub respect_gitignore: Option<bool>,
    pub strict: Option<bool>,
    pub skip: Vec<&'static Rule>,
    pub reversed_ranges: ReversedRanges,
    pub limits: Limits,
    /// The OpenSCAD program, whose bundled libraries are searched.
    pub openscad: Option<PathBuf>,
    /// The names that `skip-lints` may hold. If there are none, it is not checked until it is used.
    pub known_lints: Vec<&'static str>,
}

/// The settings that hold for a path.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    /// The `scad2.toml` that was read.
    pub file: Option<PathBuf>,
    /// With its features. `None` if neither a flag nor the file says, which leaves it to be chosen.
    pub version: Option<Version>,
    /// Searched before `OPENSCADPATH`.
    pub libraries: Vec<PathBuf>,
    /// The length of a line for `fmt`.
    pub width: Option<u16>,
    pub warnings: Vec<Diagnostic>,
    written_libraries: Vec<Located<PathBuf>>,
    encoding: Option<&'static Encoding>,
    /// The file's patterns. Those of `--exclude` start from other folders, so the walk keeps them apart.
    exclude: Patterns,
    respect_gitignore: bool,
    strict: bool,
    skip: Vec<&'static Rule>,
    skipped_lints: Vec<Located<String>>,
    reversed_ranges: ReversedRanges,
    limits: Limits,
    openscad: Option<PathBuf>,
}

impl Settings {
    /// Reads the nearest `scad2.toml` at or above `path`, which is a file or a folder and need not exist.
    pub fn find(path: &Path, flags: &Flags) -> Result<Self, Diagnostic> {
        Self::read(nearest_file(path), flags)
    }

    /// What the flags alone say.
    pub fn without_file(flags: &Flags) -> Result<Self, Diagnostic> {
        Self::read(None, flags)
    }

    fn read(path: Option<PathBuf>, flags: &Flags) -> Result<Self, Diagnostic> {
        let file = path.as_deref().map(SettingsFile::read).transpose()?.unwrap_or_default();
        let libraries = path.as_deref().map(|path| resolve_libraries(path, &file.libraries)).unwrap_or_default();
        let missing = libraries.iter().zip(&file.libraries).filter(|(folder, _)| !folder.is_dir());
        let warnings = missing.map(|(folder, written)| {
            written.place(Diagnostic::warning(format!("there is no library folder {}", display_path(folder))))
        });
        let version = features::version(&file, flags)?;
        let warnings = warnings.chain(version.and_then(features::too_new)).collect();
        let settings = Self {
            file: path,
            version,
            warnings,
            libraries,
            written_libraries: file.libraries,
            width: file.width,
            encoding: flags.encoding.or(file.encoding),
            exclude: Patterns::new(&file.exclude)?,
            respect_gitignore: flags.respect_gitignore.unwrap_or(file.respect_gitignore),
            strict: flags.strict.unwrap_or(file.strict),
            skip: [&file.skip[..], &flags.skip].concat(),
            skipped_lints: file.skip_lints,
            reversed_ranges: flags.reversed_ranges,
            limits: flags.limits.clone(),
            openscad: flags.openscad.clone(),
        };
        if !flags.known_lints.is_empty() {
            settings.skipped_lints(&flags.known_lints)?;
        }
        Ok(settings)
    }

    /// The disk, with these library folders, encoding and limits.
    pub fn project(&self) -> Project {
        let program = openscad::find_program(self.openscad.as_deref()).ok();
        let libraries = [self.libraries.clone(), library_folders(program.as_deref())].concat();
        Project::on_disk_with(libraries, self.encoding, self.limits.clone())
    }

    /// For a run under the version that was given, or else under 2021.01.
    pub fn eval_options(&self) -> eval::Options {
        let version = self.version.unwrap_or_default();
        eval::Options { version, reversed_ranges: self.reversed_ranges, ..eval::Options::default() }
    }

    pub fn rewrite_options(&self) -> rewrite::Options {
        rewrite::Options { strict: self.strict, skip: self.skip.clone(), ..rewrite::Options::default() }
    }

    /// What [`Settings::libraries`] would be if the settings file were at `path`.
    pub fn libraries_from(&self, path: &Path) -> Vec<PathBuf> {
        resolve_libraries(path, &self.written_libraries)
    }

    /// The lints that the file turns off. The error is for one that is not among `known`.
    pub fn skipped_lints(&self, known: &[&str]) -> Result<Vec<String>, Diagnostic> {
        let check = |name: &Located<String>| match known.contains(&name.value.as_str()) {
            true => Ok(name.value.clone()),
            false => Err(name.place(Diagnostic::error(unknown("lint", &name.value, known)))),
        };
        self.skipped_lints.iter().map(check).collect()
    }

    /// The key on which two projects disagree, if there is one that bars migrating them as one tree.
    pub fn conflict_with(&self, other: &Self) -> Option<&'static str> {
        let skips_all_of = |a: &Self, b: &Self| b.skip.iter().all(|rule| a.skip.iter().any(|r| r.name == rule.name));
        let date = |settings: &Self| settings.version.map(Version::date);
        let agreements = [
            ("openscad-version", date(self) == date(other)),
            ("enable", self.version == other.version),
            ("libraries", self.libraries == other.libraries),
            ("encoding", self.encoding == other.encoding),
            ("strict", self.strict == other.strict),
            ("skip", skips_all_of(self, other) && skips_all_of(other, self)),
        ];
        agreements.into_iter().find(|(_, agrees)| !agrees).map(|(key, _)| key)
    }
}

fn resolve_libraries(settings_file: &Path, written: &[Located<PathBuf>]) -> Vec<PathBuf> {
    written.iter().map(|folder| real_path(&settings_file.with_file_name("").join(&folder.value))).collect()
}

/// The places where a settings file would hold for `path`, nearest first.
///
/// A link to a model takes the settings of the place where the link is, as it takes the imports.
pub fn candidates(path: &Path) -> Vec<PathBuf> {
    let folder = real_path(path.parent().filter(|_| !path.is_dir()).unwrap_or(path));
    folder.ancestors().map(|folder| folder.join(FILE_NAME)).collect()
}

fn nearest_file(path: &Path) -> Option<PathBuf> {
    candidates(path).into_iter().find(|file| file.is_file())
}

/// Says that there is no `kind` of this name, with the nearest name or else all of them.
fn unknown(kind: &str, name: &str, known: &[&str]) -> String {
    match nearest(name, known.iter().copied()) {
        Some(meant) => format!("there is no such {kind} as `{name}`; did you mean `{meant}`?"),
        None => format!("there is no such {kind} as `{name}`; the {kind}s are {}", known.join(", ")),
    }
}

/// Reads the name of a rule that may be left out.
pub fn parse_skipped_rule(name: &str) -> Result<&'static Rule, String> {
    let names: Vec<&str> = rewrite::RULES.iter().filter(|rule| rule.can_skip).map(|rule| rule.name).collect();
    match rewrite::rule(name) {
        Some(rule) if rule.can_skip => Ok(rule),
        Some(_) => Err("this rule cannot be skipped, because the result would not be valid dialect".to_owned()),
        None => Err(unknown("rule", name, &names)),
    }
}
