//! Which files a command was given, and where the new form of each one belongs.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;

use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::project::{locate, real_path};
use crate::settings::{self, Flags, Found, Group, Settings, Walk};
use crate::source::Language;

/// A file, and the place of its translation or copy. Both are absolute.
#[derive(Clone, Debug)]
pub struct FilePair {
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
    pub sources: Vec<FilePair>,
    /// Every other file, when there is a mirror.
    pub data: Vec<FilePair>,
    /// The settings that all the sources share.
    pub settings: Settings,
    /// What was passed over, and why.
    pub diagnostics: Vec<Diagnostic>,
}

fn is_source(path: &Path) -> bool {
    // macOS keeps a file's attributes in `._name` on foreign disks.
    let is_attributes = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"));
    Language::of(path) == Some(Language::OpenScad) && !is_attributes
}

/// A tree is translated as a whole, so the projects in it have to agree. `None` if there is no source.
fn shared_settings(groups: &[Group]) -> Result<Option<Settings>, Diagnostic> {
    let mut projects =
        groups.iter().filter_map(|group| Some((group.files.iter().find(|path| is_source(path))?, &group.settings)));
    let Some(first) = projects.next() else { return Ok(None) };
    let describe = |(source, settings): (&PathBuf, &Settings)| match &settings.file {
        Some(file) => format!("{} follows {}", display_path(source), display_path(file)),
        None => format!("{} has no {}", display_path(source), settings::FILE_NAME),
    };
    for other in projects {
        if let Some(key) = first.1.conflict_with(other.1) {
            return Err(Diagnostic::error(format!("these files belong to projects that differ in `{key}`"))
                .note(describe(first))
                .note(describe(other))
                .hint("give each project a command of its own; `--exclude` leaves out one that lies inside another"));
        }
    }
    Ok(Some(first.1.clone()))
}

impl Layout {
    /// Finds the files at and under `paths`, but for hidden folders, excluded paths and the mirror itself.
    pub fn find(paths: &[PathBuf], out: Option<&Path>, flags: &Flags) -> Result<Self, Diagnostic> {
        let mut roots = Vec::new();
        for path in paths {
            let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
            let is_folder = fs::metadata(path).map_err(cannot)?.is_dir();
            roots.push((if is_folder { real_path(path) } else { locate(path) }, is_folder));
        }
        let folders =
            roots.iter().filter_map(|(root, is_folder)| if *is_folder { Some(&**root) } else { root.parent() });
        let shared = |a, b: &Path| Path::ancestors(a).find(|folder| b.starts_with(folder)).unwrap_or(Path::new(""));
        let base = folders.reduce(shared).unwrap_or(Path::new("")).to_owned();
        let out = out.map(real_path).filter(|out| *out != base);
        if let Some(out) = &out {
            if out.exists() && !out.is_dir() {
                return Err(Diagnostic::error(format!("{} is not a folder", display_path(out))));
            } else if base.as_os_str().is_empty() {
                return Err(Diagnostic::error("the paths lie in no common folder").hint("migrate them one by one"));
            }
        }
        let Found { groups, diagnostics } =
            settings::walk(paths, flags, &Walk { follow_links: true, output: out.clone() })?;
        let Some(settings) = shared_settings(&groups)? else {
            let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
            return Err(Diagnostic::error(format!("there is no .scad file in {}", names.join(", "))));
        };
        let mut layout = Self { base, out, settings, diagnostics, ..Self::default() };
        let mut found: Vec<PathBuf> = groups.into_iter().flat_map(|group| group.files).collect();
        found.sort();
        found.dedup();
        let (sources, data): (Vec<_>, Vec<_>) = found.into_iter().partition(|path| is_source(path));
        layout.data = data.into_iter().filter_map(|from| Some(FilePair { to: layout.mirror(&from)?, from })).collect();
        layout.add_sources(sources);
        layout.diagnostics.extend(layout.unreachable_libraries());
        layout.diagnostics.extend(layout.links_out_of_tree());
        layout.diagnostics.extend(layout.linked_models());
        Ok(layout)
    }

    /// One original with its translation, which may have any name. The settings are those of the original.
    pub fn find_pair(old: &Path, new: &Path, flags: &Flags) -> Result<Self, Diagnostic> {
        let (settings, from) = (Settings::find(old, flags)?, locate(old));
        let (base, diagnostics) = (from.parent().unwrap_or(old).to_owned(), settings.warnings.clone());
        Ok(Self { base, sources: vec![FilePair { from, to: locate(new) }], settings, diagnostics, ..Self::default() })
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

    /// A note for each linked folder that puts translations outside the tree that was named.
    fn links_out_of_tree(&self) -> Vec<Diagnostic> {
        let outside = self.sources.iter().filter(|pair| self.out.is_none() && !pair.to.starts_with(&self.base));
        let links =
            outside.filter_map(|pair| pair.from.ancestors().skip(1).filter(|folder| folder.is_symlink()).last());
        let mut links: Vec<&Path> = links.collect();
        links.dedup();
        let note = |link: &Path| {
            let (link, target) = (display_path(link), display_path(&real_path(link)));
            Diagnostic::new(
                Severity::Note,
                format!("{link} is a link out of the tree, so its translations belong in {target}"),
            )
            .hint(format!("`--exclude {link}` leaves it as it is"))
        };
        links.into_iter().map(note).collect()
    }

    /// A note on the models that are links and have no translation yet.
    fn linked_models(&self) -> Option<Diagnostic> {
        let mut links = self.sources.iter().filter(|pair| pair.from.is_symlink() && !pair.to.exists());
        let FilePair { from, to } = links.next()?;
        let title = format!("{} is a link, and {} will be a file of its own", display_path(from), display_path(to));
        let note = Diagnostic::new(Severity::Note, title)
            .hint("to keep one model, replace it with a link to the other translation, and run `scad2 check`");
        Some(match links.count() {
            0 => note,
            more => note.note(format!("the same goes for {more} more")),
        })
    }

    /// A warning for each library folder of the settings that the files in the mirror will not find.
    fn unreachable_libraries(&self) -> Vec<Diagnostic> {
        let (Some(out), Some(file)) = (&self.out, &self.settings.file) else { return Vec::new() };
        let is_above_mirror = || out.starts_with(file.with_file_name(""));
        let file_for_mirror = self.mirror(file).or_else(|| is_above_mirror().then(|| file.clone()));
        let reached = file_for_mirror.map(|file| self.settings.libraries_from(&file)).unwrap_or_default();
        let is_reached = |folder: &PathBuf| {
            reached.contains(folder) || self.mirror(folder).is_some_and(|copy| reached.contains(&copy))
        };
        let warning = |folder: &PathBuf| {
            Diagnostic::warning(format!(
                "the files in {} will not find the libraries in {}",
                display_path(out),
                display_path(folder)
            ))
            .hint(format!("list that folder in `libraries` of a {} there, or in OPENSCADPATH", settings::FILE_NAME))
        };
        self.settings.libraries.iter().filter(|folder| !is_reached(folder)).map(warning).collect()
    }

    /// A link to a file is a model of its own, with the imports and parameter sets that lie beside the link. A file that
    /// linked folders give several paths is translated once, under its own path if that is among them.
    fn add_sources(&mut self, paths: Vec<PathBuf>) {
        let mut paths: Vec<(PathBuf, PathBuf)> = paths.into_iter().map(|path| (locate(&path), path)).collect();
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
            self.sources.push(FilePair { from, to });
        }
        self.sources.sort_by(|a, b| a.from.cmp(&b.from));
    }
}
