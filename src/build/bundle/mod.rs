//! Joins an OpenSCAD model and its libraries into one file.
//!
//! An `include` is replaced by its file. A `use`d file has a scope of its own, which one file cannot have, so its
//! definitions are renamed where they would meet others. Definitions that nothing reaches are left out.
//!
//! The files come without their helpers, which the caller adds once for the whole bundle.

mod comments;
mod helpers;
mod names;
mod reach;
mod split;
mod write;

use std::collections::BTreeSet;
use std::path::Path;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::helpers::{LoweredFiles, anchors};
pub use self::split::SplitVariable;
use super::runtime::DrawnCall;
use crate::bindings::{Binding, Bindings, Reference, TopLevel};
use crate::project::imports::Graph;
use crate::project::{File, Project, real_path};
use crate::source::{FileId, Location, Span};
use crate::syntax::ast::Import;
use crate::version::Version;

/// The model, or a file that it uses, with all that it includes.
struct Unit {
    top: TopLevel,
    /// Of each of its top-level files.
    bindings: FxHashMap<FileId, Bindings>,
    definitions: FxHashMap<Location, Arc<Binding>>,
    /// The units that it uses.
    libraries: Vec<usize>,
}

/// A top-level definition, in the unit that has it. A file that two units include is defined twice.
type DefinitionId = (usize, Location);

struct Units {
    project: Project,
    version: Version,
    /// The model comes first.
    all: Vec<Unit>,
    /// The files that stay outside the bundle.
    kept: FxHashSet<FileId>,
    lowered: LoweredFiles,
}

pub struct Bundle {
    /// Without helpers.
    pub text: String,
    /// The calls that its shape values hold, under the names that the modules have in it.
    pub calls: BTreeSet<DrawnCall>,
    pub split_variables: Vec<SplitVariable>,
}

/// Whether an import names a library that is to stay outside: by its first folder, or by its file.
pub fn is_kept(import: &Import, keep: &[String]) -> bool {
    let path = Path::new(&import.path);
    keep.iter().map(Path::new).any(|name| path.starts_with(name) || path.with_extension("") == name.with_extension(""))
}

/// The files that the bundle of `root` leaves outside: those that `keep` names, and all that they import.
pub fn kept_files(graph: &Graph, root: usize, keep: &[String]) -> Vec<usize> {
    let edges = graph.reached([root], |_| true).into_iter().flat_map(|file| &graph.edges[file]);
    let named = edges.filter(|edge| is_kept(&edge.import, keep)).filter_map(|edge| edge.target);
    graph.reached(named, |_| true).into_iter().filter(|&file| file != root).collect()
}

/// Every file that `root` reaches has to be OpenSCAD, and to parse.
pub fn bundle(project: &Project, root: &Arc<File>, version: Version, keep: &[String], lowered: LoweredFiles) -> Bundle {
    let units = Units::new(project, root, version, keep, lowered);
    let reached = reach::reached(&units);
    let renames = names::Renames::new(&units, &reached);
    let (text, calls) = write::write(&units, &reached, &renames);
    Bundle { text, calls, split_variables: split::find(&units, &reached, &renames) }
}

impl Units {
    fn new(project: &Project, root: &Arc<File>, version: Version, keep: &[String], lowered: LoweredFiles) -> Self {
        let graph = Graph::new(project, std::slice::from_ref(root));
        let kept: FxHashSet<FileId> =
            kept_files(&graph, 0, keep).into_iter().map(|file| graph.files[file].id).collect();
        let (mut roots, mut all) = (vec![root.clone()], Vec::new());
        while let Some(file) = roots.get(all.len()).cloned() {
            let top = TopLevel::new(project, &file, version);
            let mut libraries = Vec::new();
            for library in
                top.libraries().iter().filter(|library| !kept.contains(&library.id) && library.errors.is_empty())
            {
                // The model may be used as a library too, and is then another unit.
                let known = (1..roots.len()).find(|&unit| roots[unit].id == library.id);
                libraries.push(known.unwrap_or(roots.len()));
                roots.extend(known.is_none().then(|| library.clone()));
            }
            let resolved = crate::workers::map(top.files(), |file| (file.id, top.resolve(file)));
            let definitions = top.definitions().map(|binding| (binding.location(), binding.clone())).collect();
            all.push(Unit { bindings: resolved.into_iter().collect(), definitions, libraries, top });
        }
        Self { project: project.clone(), version, all, kept, lowered }
    }

    /// Whether a file is in one of OpenSCAD's library folders, other than one that holds the model too.
    fn is_installed(&self, file: &File) -> bool {
        let model = self.all[0].top.files()[0].path();
        let mut folders = self.project.libraries().iter().flat_map(|folder| [folder.clone(), real_path(folder)]);
        folders.any(|folder| file.path().starts_with(&folder) && !model.starts_with(&folder))
    }

    /// The top-level definition that a binding is, as one unit sees it.
    fn definition(&self, unit: usize, binding: &Binding) -> Option<DefinitionId> {
        let location = binding.location();
        let mut candidates = [unit].into_iter().chain(self.all[unit].libraries.iter().rev().copied());
        let owner = candidates.find(|&other| self.all[other].definitions.contains_key(&location));
        owner.filter(|_| binding.scope.is_none()).map(|owner| (owner, location))
    }

    fn binding(&self, (unit, location): DefinitionId) -> &Arc<Binding> {
        &self.all[unit].definitions[&location]
    }

    /// The uses of names in a statement, and in the files that it includes.
    fn references(&self, unit: usize, file: &File, statement: Span) -> Vec<&Reference> {
        let Some(bindings) = self.all[unit].bindings.get(&file.id) else { return Vec::new() };
        let own = bindings.own_references();
        let from = &own[own.partition_point(|reference| reference.location.span.start < statement.start)..];
        let inside = from.iter().take_while(|reference| reference.location.span.start < statement.end);
        let has_include = bindings.references.len() > own.len() && file.source.slice(statement).contains("include");
        inside.chain(bindings.references[own.len()..].iter().filter(|_| has_include)).collect()
    }
}
