//! Which files a command was given, and where the new form of each one belongs.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use walkdir::{DirEntry, WalkDir};

use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::source::Language;

/// A file, and the place of its translation or copy. Both are absolute.
#[derive(Clone, Debug)]
pub struct Entry {
    pub from: PathBuf,
    pub to: PathBuf,
}

#[derive(Clone, Debug, Default)]
pub struct Layout {
    /// The folder that holds all that was named.
    pub base: PathBuf,
    /// The folder that mirrors `base`. Without one, translations go beside their originals.
    pub out: Option<PathBuf>,
    /// OpenSCAD files, in the order of their paths.
    pub sources: Vec<Entry>,
    /// Every other file, when there is a mirror.
    pub data: Vec<Entry>,
    /// What was passed over, and why.
    pub diagnostics: Vec<Diagnostic>,
}

/// The path without links in its folders, whether or not it exists. A link at its end stays.
pub fn locate(path: &Path) -> PathBuf {
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let Some(parent) = path.parent() else { return path };
    let mut folder = dunce::canonicalize(parent).unwrap_or_else(|_| locate(parent));
    match path.file_name() {
        Some(name) => folder.push(name),
        None => drop(folder.pop()),
    }
    folder
}

fn real(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or_else(|_| locate(path))
}

fn is_source(path: &Path) -> bool {
    // macOS keeps a file's attributes in `._name` on foreign disks.
    let is_attributes = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"));
    Language::of(path) == Some(Language::OpenScad) && !is_attributes
}

impl Layout {
    /// Finds the files at and under `paths`. Hidden folders and the mirror itself are passed over.
    pub fn new(paths: &[PathBuf], out: Option<&Path>) -> Result<Self, Diagnostic> {
        let mut roots = Vec::new();
        for path in paths {
            let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
            let is_folder = fs::metadata(path).map_err(cannot)?.is_dir();
            roots.push((if is_folder { real(path) } else { locate(path) }, is_folder));
        }
        let folders =
            roots.iter().filter_map(|(root, is_folder)| if *is_folder { Some(&**root) } else { root.parent() });
        let shared = |a, b: &Path| Path::ancestors(a).find(|folder| b.starts_with(folder)).unwrap_or(Path::new(""));
        let base = folders.reduce(shared).unwrap_or(Path::new("")).to_owned();
        let out = out.map(real).filter(|out| *out != base);
        if let Some(out) = &out {
            if out.exists() && !out.is_dir() {
                return Err(Diagnostic::error(format!("{} is not a folder", display_path(out))));
            } else if base.as_os_str().is_empty() {
                return Err(Diagnostic::error("the paths lie in no common folder").hint("migrate them one by one"));
            }
        }
        let mut layout = Self { base, out, ..Self::default() };
        let mut found: Vec<PathBuf> = roots.iter().flat_map(|(root, _)| layout.walk(root)).collect();
        found.sort();
        found.dedup();
        let (sources, data): (Vec<_>, Vec<_>) = found.into_iter().partition(|path| is_source(path));
        if sources.is_empty() {
            let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
            return Err(Diagnostic::error(format!("there is no .scad file in {}", names.join(", "))));
        }
        layout.data = data.into_iter().filter_map(|from| Some(Entry { to: layout.mirror(&from)?, from })).collect();
        layout.add_sources(sources);
        Ok(layout)
    }

    /// One original with its translation, which may have any name.
    pub fn pair(old: &Path, new: &Path) -> Self {
        let entry = Entry { from: locate(old), to: real(new) };
        Self { base: entry.from.parent().unwrap_or(old).to_owned(), sources: vec![entry], ..Self::default() }
    }

    /// Where a file under `base` goes in the mirror.
    pub fn mirror(&self, path: &Path) -> Option<PathBuf> {
        Some(locate(&self.out.as_ref()?.join(path.strip_prefix(&self.base).ok()?)))
    }

    /// A path as it reads from `base`, with `/` between its parts.
    pub fn name(&self, path: &Path) -> String {
        let inside = path.strip_prefix(&self.base).unwrap_or(path).to_string_lossy();
        inside.replace(std::path::MAIN_SEPARATOR, "/")
    }

    fn walk(&mut self, root: &Path) -> Vec<PathBuf> {
        let is_wanted = |entry: &DirEntry| {
            let is_hidden = entry.file_name().as_encoded_bytes().starts_with(b".");
            let is_mirror = || self.out.as_ref().is_some_and(|out| real(entry.path()) == *out);
            entry.depth() == 0 || !entry.file_type().is_dir() || !(is_hidden || is_mirror())
        };
        let mut found = Vec::new();
        for entry in WalkDir::new(root).follow_links(true).sort_by_file_name().into_iter().filter_entry(is_wanted) {
            match entry {
                Ok(entry) => found.extend(entry.file_type().is_file().then(|| entry.into_path())),
                Err(error) => {
                    let path = error.path().unwrap_or(root);
                    let (severity, cause) = match error.io_error() {
                        None => (Severity::Warning, "it is a link back to a folder that holds it".to_owned()),
                        Some(cause) if path.is_symlink() => {
                            (Severity::Warning, format!("its link leads nowhere: {cause}"))
                        }
                        Some(cause) => (Severity::Error, cause.to_string()),
                    };
                    self.diagnostics
                        .push(Diagnostic::new(severity, format!("passed over {}: {cause}", display_path(path))));
                }
            }
        }
        found
    }

    /// A file that links give several names is translated once, under its own name if that is among them.
    fn add_sources(&mut self, paths: Vec<PathBuf>) {
        let mut paths: Vec<(PathBuf, PathBuf)> = paths.into_iter().map(|path| (real(&path), path)).collect();
        paths.sort_by_key(|(real, path)| real != path);
        let (mut by_file, mut by_place) = (FxHashMap::default(), FxHashMap::default());
        for (real, from) in paths {
            let to = self.mirror(&from).unwrap_or_else(|| locate(&from)).with_extension(Language::Dialect.extension());
            let passed_over = |cause: &str, other: &Path| {
                format!("passed over {}: {cause} {}", display_path(&from), display_path(other))
            };
            let first = by_file.entry(real).or_insert_with(|| from.clone());
            if *first != from {
                self.diagnostics.push(Diagnostic::warning(passed_over("it is the same file as", first)));
                continue;
            }
            let first = by_place.entry(to.clone()).or_insert_with(|| from.clone());
            if *first != from {
                self.diagnostics.push(Diagnostic::error(passed_over("its translation would replace that of", first)));
                continue;
            }
            self.sources.push(Entry { from, to });
        }
        self.sources.sort_by(|a, b| a.from.cmp(&b.from));
    }
}
