//! Finds the libraries that make an output differ from its source, so that the model does not take all the blame.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::sync::Arc;

use super::analysis::Program;
use super::drafts::Drafts;
use crate::check::{Comparison, Culprits};
use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::project::File;
use crate::source::Language;

#[derive(Default)]
pub struct Blame {
    /// Each target that causes a difference in another, with the batch that shows it.
    pub causes: BTreeMap<usize, usize>,
    pub notes: Vec<Diagnostic>,
}

/// A library is to blame if the difference goes away once the output imports that library's source.
pub fn blame(program: &Program, drafts: &Drafts<'_>, comparison: &Comparison<'_>) -> Blame {
    let mut blame = Blame::default();
    if comparison.involved().is_empty() {
        return blame;
    }
    let is_library = |file: &&Arc<File>| file.language == Language::Dialect && !program.is_model(file);
    let libraries: Vec<&Arc<File>> = program.graph.files.iter().filter(is_library).collect();
    let target_of = |file: &File| drafts.targets.iter().position(|it| program.graph.files[it.file].id == file.id);
    // What an output imports for a library is that library's output, or else the `.scad` file beside it.
    let imported_as = |file: &File| -> PathBuf {
        let beside = || file.path().with_extension(Language::OpenScad.extension());
        target_of(file).map_or_else(beside, |at| drafts.targets[at].entry.to.clone())
    };
    let substitute = |file: &&Arc<File>| {
        comparison.new.project.parse(imported_as(file), Language::Dialect, file.source.text.clone())
    };
    let mut found: BTreeMap<usize, (Culprits, bool)> = BTreeMap::new();
    for culprits in comparison.culprits(&comparison.new, &Vec::from_iter(libraries.iter().map(substitute))) {
        found.insert(culprits.subject, (culprits, false));
    }
    if let Some(unbundled) = drafts.unbundled() {
        for culprits in comparison.culprits(&unbundled, &Vec::from_iter(libraries.iter().copied().cloned())) {
            found.entry(culprits.subject).or_insert((culprits, true));
        }
    }
    let mut is_noted = vec![false; libraries.len()];
    for (Culprits { subject, batch, libraries: at_fault }, is_bundled) in found.into_values() {
        for at in at_fault {
            let (library, target) = (libraries[at], target_of(libraries[at]));
            blame.causes.extend(target.filter(|_| !is_noted[at]).map(|target| (target, batch)));
            if std::mem::replace(&mut is_noted[at], true) {
                continue;
            }
            let [model, source] = [&drafts.targets[subject].entry.from, library.path()].map(display_path);
            blame.notes.push(if is_bundled || target.is_some() {
                Diagnostic::new(Severity::Note, format!("{model} differs because of what {source} is built to"))
                    .note("with that library left in the dialect, the output agrees with its source")
            } else {
                let imported = display_path(&imported_as(library));
                Diagnostic::new(Severity::Note, format!("{model} differs because {imported} is not like {source}"))
                    .note("the source imports the .scad2 file, and the output the .scad file beside it")
                    .hint("build that library again, or have a bundle hold it")
            });
        }
    }
    blame
}
