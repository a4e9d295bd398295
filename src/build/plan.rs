//! Which files a build reads, and where each output goes.

use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Program;
use super::drafts::Target;
use super::{header, paths};
use crate::check::{Progress, stage};
use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::{FilePair, Layout, Untranslated};
use crate::project::imports::Graph;
use crate::project::{File, Project, locate, real_path};
use crate::settings::{self, Flags, Found, Walk};
use crate::source::Language;
use crate::syntax;

fn is_source(path: &Path, takes_openscad: bool) -> bool {
    let is_hidden = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"._"));
    let is_wanted =
        |language| language == Language::Dialect || (takes_openscad && !has_translation(path) && !is_output(path));
    !is_hidden && Language::of(path).is_some_and(is_wanted)
}

fn is_output(path: &Path) -> bool {
    fs::read_to_string(path).is_ok_and(|text| header::is_built(&text))
}

/// Whether a path that does not exist yet reads as a file's, such as `box.stl`, and not as a folder's, such as `box-1.0`.
fn is_named_like_file(path: &Path) -> bool {
    let ends_in_separator = path.to_string_lossy().ends_with(std::path::is_separator);
    let has_type = path.extension().is_some_and(|it| it.to_string_lossy().contains(char::is_alphabetic));
    !ends_in_separator && (has_type || path == Path::new("-"))
}

fn has_translation(path: &Path) -> bool {
    Language::of(path) == Some(Language::OpenScad) && path.with_extension(Language::Dialect.extension()).is_file()
}

/// `out` is a `.scad` file for one source, or else a folder that mirrors the sources.
pub fn find(paths: &[PathBuf], out: &Path, is_bundle: bool, flags: &Flags) -> Result<Layout, Diagnostic> {
    let mut folders = Vec::new();
    for path in paths {
        let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
        let is_folder = path.metadata().map_err(cannot)?.is_dir();
        if !is_folder && Language::of(path) == Some(Language::OpenScad) && !is_bundle {
            let error = Diagnostic::error(format!("{} is OpenSCAD already", path.display()));
            return Err(error.hint("`--bundle` joins it with its libraries, and `scad2 migrate` translates it"));
        }
        folders.push(if is_folder { real_path(path) } else { locate(path).parent().unwrap_or(path).to_owned() });
    }
    let shared =
        |a: PathBuf, b: PathBuf| a.ancestors().find(|it| b.starts_with(it)).unwrap_or(Path::new("")).to_owned();
    let base = folders.into_iter().reduce(shared).unwrap_or_default();
    let is_one_file = Language::of(out) == Some(Language::OpenScad) && !out.is_dir();
    if !is_one_file && !out.is_dir() && (out.exists() || is_named_like_file(out)) {
        let error = Diagnostic::error(format!("{} is neither a folder nor a .scad file", out.display()));
        return Err(match out.exists() {
            true => error,
            false => error
                .hint("`scad2 run` writes meshes and other formats; a new folder of this name needs a `/` after it"),
        });
    }
    let folder = if is_one_file { locate(out).parent().unwrap_or(out).to_owned() } else { real_path(out) };
    let output = Some(folder.clone()).filter(|folder| !is_one_file && *folder != base);
    let Found { groups, diagnostics } = settings::walk(paths, flags, &Walk { follow_links: true, output })?;
    let named: Vec<PathBuf> = paths.iter().map(|path| locate(path)).collect();
    let is_wanted =
        |path: &PathBuf| is_source(path, is_bundle) || (Language::of(path).is_some() && named.contains(path));
    let Some(first) = groups.iter().find(|group| group.files.iter().any(is_wanted)) else {
        let names: Vec<String> = paths.iter().map(|path| path.display().to_string()).collect();
        return Err(Diagnostic::error(format!("there is no .scad2 file in {}", names.join(", "))));
    };
    let mut layout =
        Layout { base, out: Some(folder), settings: first.settings.clone(), diagnostics, ..Layout::default() };
    let mut found: Vec<PathBuf> = groups.into_iter().flat_map(|group| group.files).collect();
    found.sort();
    found.dedup();
    for from in found {
        if is_wanted(&from) {
            add_source(&mut layout, from);
        } else if !is_bundle && !is_one_file {
            add_copy(&mut layout, from);
        }
    }
    match &mut layout.sources[..] {
        _ if !is_one_file => {}
        [only] => only.to = locate(out),
        several => {
            let error = Diagnostic::error(format!("{} files cannot all be built to {}", several.len(), out.display()));
            return Err(error.hint("name one of them, or give `-o` a folder"));
        }
    }
    Ok(layout)
}

fn add_source(layout: &mut Layout, from: PathBuf) {
    if let Some(to) = layout.mirror(&from.with_extension(Language::OpenScad.extension()))
        && layout.sources.iter().all(|known| known.to != to)
    {
        layout.data.retain(|copy| copy.to != to);
        layout.sources.push(FilePair { from, to });
    }
}

/// Has a file under the base copied to the output folder. An original gives way to what its translation is built to.
pub fn add_copy(layout: &mut Layout, from: PathBuf) {
    let is_output = layout.out.as_ref().is_some_and(|out| from.starts_with(out) && !layout.base.starts_with(out));
    if let Some(to) = layout.mirror(&from).filter(|to| *to != locate(&from) && !is_output)
        && layout.sources.iter().chain(&layout.data).all(|known| known.to != to)
    {
        layout.data.push(FilePair { from, to });
    }
}

/// Adds what the sources import from their own folder, so that the output can run. A bundle holds all that itself, and
/// is made only of the files that no other imports.
pub fn follow_imports(layout: &mut Layout, project: &Project, is_bundle: bool) {
    let roots: Vec<Arc<File>> = layout.sources.iter().filter_map(|entry| project.load(&entry.from).ok()).collect();
    let graph = Graph::new(project, &roots);
    if is_bundle {
        let imported =
            (0..graph.files.len()).flat_map(|file| graph.targets(file, |_| true).filter(move |&to| to != file));
        let imported: FxHashSet<&Path> = imported.map(|file| graph.files[file].path()).collect();
        if layout.sources.iter().any(|entry| !imported.contains(&*project.identify(&entry.from))) {
            layout.sources.retain(|entry| !imported.contains(&*project.identify(&entry.from)));
        }
        return;
    }
    let others = graph.files[roots.len()..].iter().filter(|file| file.path().starts_with(&layout.base));
    let (dialect, openscad): (Vec<_>, Vec<_>) = others.partition(|file| file.language == Language::Dialect);
    dialect.into_iter().for_each(|file| add_source(layout, file.path().to_owned()));
    openscad.into_iter().for_each(|file| add_copy(layout, file.path().to_owned()));
}

/// The sources that can be built, with their entries, and those that cannot be read.
pub fn load(
    project: &Project,
    layout: &Layout,
    progress: &dyn Progress,
) -> (Vec<FilePair>, Vec<Arc<File>>, Vec<Untranslated>) {
    let (mut entries, mut files, mut left) = (Vec::new(), Vec::new(), Vec::new());
    for (entry, loaded) in
        layout.sources.iter().zip(stage(progress, "Reading", &layout.sources, |it| project.load(&it.from)))
    {
        let errors = match loaded {
            Ok(file) if file.errors.is_empty() => {
                entries.push(entry.clone());
                files.push(file);
                continue;
            }
            // A file of one expression is only there for `file`, which takes it in.
            Ok(file)
                if layout.sources.len() > 1 && syntax::parse_expression(&file.source, project.limits()).is_ok() =>
            {
                continue;
            }
            Ok(file) => file.errors.clone(),
            Err(error) => vec![error],
        };
        left.push(Untranslated { path: entry.from.clone(), errors });
    }
    (entries, files, left)
}

/// The targets that import no other whose place is taken by a file that must be kept. The rest go to `left`.
///
/// Their outputs would import that file, and so be another model than the one that was checked.
pub fn without_blocked_imports(program: &Program, targets: Vec<Target>, left: &mut Vec<Untranslated>) -> Vec<Target> {
    let is_blocked = |target: &&Target| fs::read(&target.entry.to).is_ok_and(|bytes| !header::is_untouched(&bytes));
    let blocked: FxHashMap<usize, PathBuf> =
        targets.iter().filter(is_blocked).map(|target| (target.file, target.entry.to.clone())).collect();
    let is_buildable = |target: &Target| {
        if blocked.is_empty() || blocked.contains_key(&target.file) {
            return true;
        }
        let imported = program.graph.reached([target.file], |_| true);
        let Some(kept) = imported.iter().find_map(|file| blocked.get(file)) else { return true };
        let [output, kept] = [&target.entry.to, kept].map(|path| display_path(path));
        let error = Diagnostic::error(format!("{output} would import {kept}, which `scad2 build` may not replace"));
        let errors = vec![error.hint("give `-o` a place in another folder, or use `--bundle`")];
        left.push(Untranslated { path: target.entry.from.clone(), errors });
        false
    };
    targets.into_iter().filter(is_buildable).collect()
}

/// Has the data files that the code names copied, and each model's parameter sets.
pub fn add_data_files(layout: &mut Layout, program: &Program, entries: &[FilePair], is_bundle: bool) {
    let files = &program.graph.files[..if is_bundle { program.graph.files.len() } else { entries.len() }];
    for file in files {
        for (_, path) in paths::data_files(&program.project, file.path(), &file.source.text) {
            add_copy(layout, path);
        }
    }
    for entry in entries {
        let (from, to) = (entry.from.with_extension("json"), entry.to.with_extension("json"));
        if from != to && program.project.is_file(&from) && layout.data.iter().all(|known| known.to != to) {
            layout.data.push(FilePair { from, to });
        }
    }
}

/// The error for a `.scad` file that is in the way.
pub fn not_ours(path: &Path, was_built: bool) -> Diagnostic {
    let cause = if was_built { "has been edited since it was built" } else { "was not written by `scad2 build`" };
    Diagnostic::error(format!("{} {cause}, so it was kept", display_path(path)))
        .hint("move it away, or give `-o` another place")
}
