//! Finds the files at and under the paths that a command was given, each with the settings that hold for it.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError, mpsc};
use std::{fs, io};

use ignore::{DirEntry, WalkBuilder};
use rustc_hash::FxHashSet;

use super::patterns::Patterns;
use super::{FILE_NAME, Flags, Settings, nearest_file};
use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::project::{locate, real_path};

#[derive(Clone, Debug, Default)]
pub struct Walk {
    /// Whether the links inside a folder are followed. Otherwise they are passed over.
    pub follow_links: bool,
    /// The folder that the command writes to, which is passed over.
    pub output: Option<PathBuf>,
}

/// The files that one `scad2.toml`, or the lack of one, holds for.
#[derive(Debug)]
pub struct Group {
    pub settings: Settings,
    /// Of every kind, absolute and sorted. A link has its own name, not its target's.
    pub files: Vec<PathBuf>,
}

#[derive(Debug, Default)]
pub struct Found {
    pub groups: Vec<Group>,
    /// The warnings of the settings files, and what could not be read.
    pub diagnostics: Vec<Diagnostic>,
}

/// Hidden folders are passed over, and so is what the settings exclude, unless it is one of `paths`.
pub fn walk(paths: &[PathBuf], flags: &Flags, how: &Walk) -> Result<Found, Diagnostic> {
    let mut found = Found::default();
    let mut filter = Filter {
        patterns: Patterns::new(&flags.exclude)?,
        literal_paths: flags.exclude.iter().map(|it| (it.as_str().to_owned(), locate(it.as_path()))).collect(),
        matched: Arc::default(),
        working_folder: real_path(Path::new(".")),
        named: PathBuf::new(),
        output: how.output.as_deref().map(real_path),
    };
    for path in paths {
        let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
        let is_folder = fs::metadata(path).map_err(cannot)?.is_dir();
        let root = if is_folder { real_path(path) } else { locate(path) };
        filter.named = if is_folder { root.clone() } else { root.with_file_name("") };
        // The shell may have named it, from a `*`.
        if filter.excludes(&root, is_folder) {
            continue;
        }
        let group = found.group_of(nearest_file(&root), flags)?;
        if !is_folder {
            found.groups[group].files.push(root);
            continue;
        }
        let (mut waiting, mut visited) = (vec![(root.clone(), group)], vec![root]);
        while let Some((folder, group)) = waiting.pop() {
            for inner in found.add_folder(&folder, group, &filter, how.follow_links) {
                let real = real_path(&inner);
                if !visited.contains(&real) {
                    waiting.push((inner, found.group_of(Some(real.join(FILE_NAME)), flags)?));
                    visited.push(real);
                }
            }
        }
    }
    found.diagnostics.extend(filter.unused_patterns());
    for group in &mut found.groups {
        group.files.sort();
        group.files.dedup();
    }
    found.groups.sort_by(|a, b| a.files.first().cmp(&b.files.first()));
    Ok(found)
}

/// What the command line leaves out.
#[derive(Clone)]
struct Filter {
    patterns: Patterns,
    /// The patterns as paths, for one that is absolute or starts with `..`.
    literal_paths: Vec<(String, PathBuf)>,
    /// The patterns that have excluded something.
    matched: Arc<Mutex<FxHashSet<String>>>,
    working_folder: PathBuf,
    /// The folder that was named. People write a pattern from there, or from the working folder.
    named: PathBuf,
    output: Option<PathBuf>,
}

impl Filter {
    fn excludes(&self, path: &Path, is_folder: bool) -> bool {
        let starts = [&self.working_folder, &self.named];
        let as_glob = starts.iter().find_map(|start| self.patterns.excluding(start, path, is_folder));
        let as_path = || self.literal_paths.iter().find(|(_, literal)| literal == path).map(|(text, _)| text.as_str());
        let Some(pattern) = as_glob.or_else(as_path) else { return false };
        self.matched.lock().unwrap_or_else(PoisonError::into_inner).insert(pattern.to_owned());
        true
    }

    /// A warning for each pattern that has excluded nothing, as a misspelled one does.
    fn unused_patterns(&self) -> Vec<Diagnostic> {
        let matched = self.matched.lock().unwrap_or_else(PoisonError::into_inner);
        let patterns = self.literal_paths.iter().map(|(text, _)| text);
        let warning = |text: &String| {
            let warning = Diagnostic::warning(format!("`--exclude {text}` left nothing out"));
            if text.contains(',') { warning.hint("give each pattern an `--exclude` of its own") } else { warning }
        };
        patterns.filter(|text| !text.starts_with('!') && !matched.contains(*text)).map(warning).collect()
    }

    fn is_hidden_or_output(&self, folder: &DirEntry) -> bool {
        folder.file_name().as_encoded_bytes().starts_with(b".")
            || self.output.as_ref().is_some_and(|output| real_path(folder.path()) == *output)
    }
}

impl Found {
    /// The index of the group for a settings file, which is read when it is first met.
    fn group_of(&mut self, file: Option<PathBuf>, flags: &Flags) -> Result<usize, Diagnostic> {
        if let Some(known) = self.groups.iter().position(|group| group.settings.file == file) {
            return Ok(known);
        }
        let settings = Settings::read(file, flags)?;
        self.diagnostics.extend(settings.warnings.iter().cloned());
        self.groups.push(Group { settings, files: Vec::new() });
        Ok(self.groups.len() - 1)
    }

    /// Adds the files under `folder` to a group. Returns the folders inside that have a settings file of their own.
    fn add_folder(&mut self, folder: &Path, group: usize, filter: &Filter, follow_links: bool) -> Vec<PathBuf> {
        let Group { settings, files } = &mut self.groups[group];
        let (filter, excluded) = (filter.clone(), settings.exclude.clone());
        // Through a link, the settings file has another path than the files that are walked.
        let project_folder = match folder.join(FILE_NAME).is_file() {
            true => folder.to_owned(),
            false => settings.file.as_ref().map(|file| file.with_file_name("")).unwrap_or_default(),
        };
        let (send_project, projects) = mpsc::channel();
        let is_wanted = move |entry: &DirEntry| {
            let (path, is_folder) = (entry.path(), entry.file_type().is_some_and(|kind| kind.is_dir()));
            if filter.excludes(path, is_folder) || excluded.excluding(&project_folder, path, is_folder).is_some() {
                return false;
            } else if !is_folder {
                return true;
            } else if filter.is_hidden_or_output(entry) {
                return false;
            }
            let is_project = path.join(FILE_NAME).is_file();
            !(is_project && send_project.send(path.to_owned()).is_ok())
        };
        let git = settings.respect_gitignore;
        let mut builder = WalkBuilder::new(folder);
        builder.standard_filters(false).require_git(folder.ancestors().any(|above| above.join(".git").exists()));
        builder.parents(git).git_ignore(git).git_exclude(git).git_global(git);
        for entry in builder.follow_links(follow_links).sort_by_file_name(Ord::cmp).filter_entry(is_wanted).build() {
            match entry {
                Ok(entry) if entry.file_type().is_some_and(|kind| kind.is_file()) => files.push(entry.into_path()),
                Ok(_) => {}
                Err(error) => self.diagnostics.push(passed_over(&error, folder)),
            }
        }
        projects.try_iter().collect()
    }
}

fn passed_over(error: &ignore::Error, path: &Path) -> Diagnostic {
    // The walker wraps the system's error in a sentence that repeats the path.
    let system_cause = |error: &io::Error| {
        let inner = error.get_ref().and_then(|wrapper| wrapper.source());
        inner.map_or_else(|| error.to_string(), ToString::to_string)
    };
    let (severity, path, cause) = match error {
        ignore::Error::WithPath { path, err } => return passed_over(err, path),
        ignore::Error::WithDepth { err, .. } => return passed_over(err, path),
        ignore::Error::Loop { child, .. } => {
            (Severity::Warning, child.as_path(), "it is a link back to a folder that holds it".to_owned())
        }
        ignore::Error::Io(cause) if path.is_symlink() => {
            (Severity::Warning, path, format!("its link leads nowhere: {}", system_cause(cause)))
        }
        ignore::Error::Io(cause) => (Severity::Error, path, system_cause(cause)),
        other => (Severity::Warning, path, other.to_string()),
    };
    Diagnostic::new(severity, format!("passed over {}: {cause}", display_path(path)))
}
