//! Lints the files of a tree, each among the files that give its names their meaning.
//!
//! A part of a library uses names from its other parts, and only a file that includes them all has those. A library's
//! optional file is included by nothing, and expects its user to include the main file first.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::lints::{syntax_error, undefined_name};
use super::{Finding, check_with_guesses};
use crate::bindings::{Bindings, Role, TopLevel};
use crate::project::imports::{Graph, ImportKind, reachable, top_level};
use crate::project::{File, Project};
use crate::settings::choice;
use crate::source::Language;
use crate::syntax::ast::{ExprKind, Name, Stmt, StmtKind, Suffix};
use crate::version::Version;
use crate::workers;

/// How many of the files that include one are tried as its surroundings.
const MOST_INCLUDERS: usize = 8;

/// Some files that are linted together.
pub struct Tree<'a> {
    pub(super) project: &'a Project,
    /// What was said to be the version of its `.scad` files.
    pub(super) version: Option<Version>,
    skipped: &'a [String],
    pub(super) files: Vec<Arc<File>>,
    /// Further files that may include those, though they are not linted.
    pub(super) neighbours: Vec<Arc<File>>,
}

/// Who imports whom.
struct Imports {
    graph: Graph,
    /// For each file, those that import it.
    importers: Vec<Vec<(usize, ImportKind)>>,
    /// The files that define each name at their top level.
    definers: FxHashMap<Name, Vec<usize>>,
}

impl<'a> Tree<'a> {
    pub fn new(project: &'a Project, version: Option<Version>, skipped: &'a [String], files: Vec<Arc<File>>) -> Self {
        Self { project, version, skipped, files, neighbours: Vec::new() }
    }

    /// The same, with other files that are known to be near. One of them may include a file that is linted.
    #[must_use]
    pub fn among(self, neighbours: Vec<Arc<File>>) -> Self {
        Self { neighbours, ..self }
    }

    /// The same, with new texts for its files.
    pub(super) fn with<'b>(&'b self, project: &'b Project, files: Vec<Arc<File>>) -> Tree<'b> {
        Tree::new(project, self.version, self.skipped, files).among(self.neighbours.clone())
    }

    pub fn files(&self) -> &[Arc<File>] {
        &self.files
    }

    /// The findings, in the order of the files. One that does not parse has only its syntax errors.
    pub fn check(&self) -> Vec<Finding> {
        self.check_with_guesses().into_iter().flatten().filter(|finding| !finding.is_guess).collect()
    }

    /// The findings of each file.
    pub(super) fn check_with_guesses(&self) -> Vec<Vec<Finding>> {
        let imports = self.imports();
        workers::map(&Vec::from_iter(0..self.files.len()), |&index| self.check_file(&imports, index))
    }

    fn check_file(&self, imports: &Imports, index: usize) -> Vec<Finding> {
        let file = &self.files[index];
        if !file.errors.is_empty() {
            return syntax_error::findings(file, self.project.limits());
        }
        let Resolved { top, bindings, .. } = self.resolve(imports, index);
        let mut findings = check_with_guesses(&top, file, &bindings, self.skipped);
        // The names of a file that is included inside a block or a list may be the local ones there.
        let is_undefined_name = |finding: &Finding| finding.lint.name == undefined_name::LINT.name;
        if findings.iter().any(is_undefined_name) && imports.is_imported(index, is_nested) {
            findings.retain(|finding| !is_undefined_name(finding));
        }
        findings
    }

    pub(super) fn version_of(&self, root: &Arc<File>) -> Version {
        let by_reading = || choice::by_reading(self.project, root).map(|choice| choice.version);
        root.version().or(self.version).or_else(by_reading).unwrap_or_default()
    }

    /// What [`TopLevel::after`] needs to resolve the first file: the library to read first, if any, and the root.
    pub fn surroundings(&self) -> (Option<Arc<File>>, Arc<File>) {
        let Resolved { library, root, .. } = self.resolve(&self.imports(), 0);
        (library, root)
    }

    fn imports(&self) -> Imports {
        Imports::new(self.project, &[&self.files[..], &self.neighbours].concat())
    }

    /// Resolves a file by itself, or else in the surroundings that leave the fewest of its names unknown.
    fn resolve(&self, imports: &Imports, index: usize) -> Resolved {
        let file = &self.files[index];
        let resolve = |library: Option<&Arc<File>>, root: &Arc<File>| {
            let top = TopLevel::after(self.project, library, root, self.version_of(root));
            let bindings = top.resolve(file);
            Resolved { library: library.cloned(), root: root.clone(), unknown: unknown_names(&bindings), top, bindings }
        };
        let mut best = resolve(None, file);
        // A file that is used sees nothing of its user.
        if best.unknown.is_empty() || imports.is_imported(index, |kind| kind == ImportKind::Use) {
            return best;
        }
        let files = &imports.graph.files;
        let includers = imports.includers(index).skip(1).take(MOST_INCLUDERS).map(|root| (None, &files[root]));
        let library = (!is_model(file)).then(|| imports.library_defining(index, &best.unknown)).flatten();
        for (library, root) in includers.chain(library.map(|library| (Some(&files[library]), file))) {
            let other = resolve(library, root);
            if other.unknown.len() < best.unknown.len() {
                best = other;
            }
            if best.unknown.is_empty() {
                break;
            }
        }
        best
    }
}

/// A file's names in one choice of its surroundings.
struct Resolved {
    library: Option<Arc<File>>,
    root: Arc<File>,
    top: TopLevel,
    bindings: Bindings,
    unknown: FxHashSet<Name>,
}

fn is_nested(kind: ImportKind) -> bool {
    matches!(kind, ImportKind::NestedInclude | ImportKind::ValueInclude)
}

fn unknown_names(bindings: &Bindings) -> FxHashSet<Name> {
    let unknown = bindings.own_references().iter().filter(|reference| reference.meant().is_unknown());
    unknown.filter(|it| !matches!(it.role, Role::Test | Role::Argument)).map(|reference| reference.name).collect()
}

/// Whether a file makes shapes at its top level, so that it is meant to be run by itself.
fn is_model(file: &File) -> bool {
    top_level(&file.statements).into_iter().any(|statement| match &statement.kind {
        StmtKind::Call(call) => !matches!(call.name.name.as_str(), "echo" | "assert"),
        StmtKind::Expr(expression) => {
            !matches!(expression.kind, ExprKind::Echo(..) | ExprKind::Assert(..) | ExprKind::If(..))
        }
        _ => false,
    })
}

fn defined_name(statement: &Stmt) -> Option<Name> {
    match &statement.kind {
        StmtKind::Define(definition) => Some(definition.name.name),
        StmtKind::Function(name, _) | StmtKind::Module(name, _) => Some(name.name),
        _ => None,
    }
}

impl Imports {
    fn new(project: &Project, files: &[Arc<File>]) -> Self {
        let graph = Graph::new(project, files);
        let mut importers = vec![Vec::new(); graph.files.len()];
        let mut definers: FxHashMap<Name, Vec<usize>> = FxHashMap::default();
        for (index, file) in graph.files.iter().enumerate() {
            for edge in &graph.edges[index] {
                edge.target.into_iter().for_each(|target| importers[target].push((index, edge.kind)));
            }
            let names = top_level(&file.statements).into_iter().filter_map(defined_name);
            names.for_each(|name| definers.entry(name).or_default().push(index));
        }
        Self { graph, importers, definers }
    }

    fn is_imported(&self, file: usize, how: impl Fn(ImportKind) -> bool) -> bool {
        self.importers[file].iter().any(|&(_, kind)| how(kind))
    }

    /// A file, then those that include it at their top level, directly or not.
    fn includers(&self, file: usize) -> impl Iterator<Item = usize> {
        reachable([file], |file| {
            let importers = self.importers[file].iter().rev();
            importers.filter(|(_, kind)| *kind == ImportKind::TopLevelInclude).map(|&(importer, _)| importer)
        })
    }

    /// The library that supplies more than half of the names that a file lacks, in that file's language if there is a choice.
    fn library_defining(&self, file: usize, names: &FxHashSet<Name>) -> Option<usize> {
        let mut supplied: FxHashMap<usize, usize> = FxHashMap::default();
        for &name in names {
            let stems = Suffix::ALL.into_iter().filter_map(|suffix| Name::from_existing(suffix.strip(&name)?));
            let definers = stems.chain([name]).filter_map(|name| self.definers.get(&name)).flatten();
            let libraries: FxHashSet<usize> = definers.flat_map(|&definer| self.includers(definer)).collect();
            libraries.into_iter().for_each(|library| *supplied.entry(library).or_default() += 1);
        }
        let language = |file: usize| -> Language { self.graph.files[file].language };
        let libraries = supplied.into_iter().filter(|&(library, _)| !is_model(&self.graph.files[library]));
        let rank = |&(library, count): &(usize, usize)| {
            (count, language(library) == language(file), self.importers[library].len(), Reverse(library))
        };
        libraries.max_by_key(rank).filter(|(_, count)| count * 2 > names.len()).map(|(library, _)| library)
    }
}
