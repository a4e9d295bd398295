//! The names at the top level of a root file: its own, those of its includes, and those that `use` brings in.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::spelling::CalleePattern;
use super::table::{Splicing, Table, located};
use super::walk::Walk;
use super::{Binding, Bindings};
use crate::project::imports::splice_file;
use crate::project::{File, Project};
use crate::source::{FileId, Location};
use crate::stack;
use crate::syntax::ast::{Import, Stmt, StmtKind};
use crate::version::Version;

pub struct TopLevel {
    pub(super) project: Project,
    /// The version that its `.scad` files follow.
    version: Version,
    pub(super) own: Unit,
    /// In the order of their `use`. Of two that define a name, the later wins.
    pub(super) used: Vec<Unit>,
    libraries: Vec<Arc<File>>,
}

/// A file and all that it includes at its top level.
pub(super) struct Unit {
    pub table: Table,
    files: Vec<Arc<File>>,
    uses: Vec<(Import, Arc<File>)>,
    missing: Vec<(Import, Location)>,
}

impl Unit {
    fn new(project: &Project, root: &Arc<File>, before: Option<&Arc<File>>) -> Self {
        let (mut bindings, mut uses) = (Vec::new(), Vec::new());
        let mut splicing = Splicing::new(project, root, |statement: &Stmt, file: &Arc<File>| match &statement.kind {
            StmtKind::Use(import) => uses.push((import.clone(), file.clone())),
            _ => bindings.extend(Binding::of_statement(statement, file, None)),
        });
        before.into_iter().chain([root]).for_each(|file| splice_file(file, &mut splicing));
        let Splicing { files, missing, .. } = splicing;
        Self { table: Table::new(bindings), files, uses, missing }
    }
}

impl TopLevel {
    /// `version` is for a root in OpenSCAD. A root in the dialect has its own.
    pub fn new(project: &Project, root: &Arc<File>, version: Version) -> Self {
        Self::after(project, None, root, version)
    }

    /// The same, as if `root` were included just after `library`, as the optional file of a library is meant to be.
    pub fn after(project: &Project, library: Option<&Arc<File>>, root: &Arc<File>, version: Version) -> Self {
        stack::with_room(|| {
            let mut own = Unit::new(project, root, library);
            let (mut libraries, mut seen) = (Vec::new(), FxHashSet::default());
            for (import, from) in own.uses.iter().rev() {
                if import.is_font() && project.find(from, &import.path).is_some() {
                    continue;
                }
                match project.imported(from, import) {
                    Some(library) => libraries.extend(seen.insert(library.id).then_some(library)),
                    None => own.missing.push(located(import, from.id)),
                }
            }
            libraries.reverse();
            let used = libraries.iter().map(|library| Unit::new(project, library, None)).collect();
            Self { project: project.clone(), version: root.version().unwrap_or(version), own, used, libraries }
        })
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// The root, then the files that it includes at its top level, directly or not.
    pub fn files(&self) -> &[Arc<File>] {
        &self.own.files
    }

    /// The files that [`Self::files`] name with `use`.
    pub fn libraries(&self) -> &[Arc<File>] {
        &self.libraries
    }

    /// The top-level definitions of [`Self::files`] that nothing overrides, in order.
    pub fn definitions(&self) -> impl Iterator<Item = &Arc<Binding>> {
        self.own.table.in_effect()
    }

    /// The top-level imports of [`Self::files`] that name no file that can be read.
    pub fn missing(&self) -> &[(Import, Location)] {
        &self.own.missing
    }

    /// The first file that could define names here but cannot be read. While there is one, an unknown name may be its.
    ///
    /// It is `(Some(path), importer)` for a file that is missing, and `(None, file)` for one that does not parse.
    pub fn first_unreadable_import(&self) -> Option<(Option<&str>, &Arc<File>)> {
        std::iter::once(&self.own).chain(&self.used).find_map(|unit| {
            let missing = unit.missing.iter().filter(|(import, _)| !import.is_font()).find_map(|(import, location)| {
                Some((Some(import.path.as_str()), unit.files.iter().find(|file| file.id == location.file)?))
            });
            missing.or_else(|| Some((None, unit.files.iter().find(|file| !file.errors.is_empty())?)))
        })
    }

    /// The OpenSCAD whose rules a file follows here.
    pub fn version_of(&self, file: &File) -> Version {
        file.version().unwrap_or(self.version)
    }

    /// Resolves the names of the root, or of another of [`Self::files`].
    pub fn resolve(&self, file: &Arc<File>) -> Bindings {
        stack::with_room(|| Walk::file(self, file))
    }

    /// The function or module that matches one of `patterns`, for a call in the file `caller`.
    pub(super) fn callable(&self, patterns: &[CalleePattern], caller: FileId) -> Option<&Arc<Binding>> {
        std::iter::once(&self.own).chain(self.used.iter().rev()).find_map(|unit| unit.table.callable(patterns, caller))
    }
}
