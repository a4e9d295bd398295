//! What each name of an OpenSCAD codebase means, and what it is called in the dialect.

pub(crate) mod arguments;
mod block;
mod builtin;
mod codebase_types;
mod effects;
mod graph;
mod index;
mod infer;
mod link;
mod migrated;
mod names;
mod optional_files;
mod rename;
mod scan;
mod scopes;
mod types;

use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashMap;

pub(crate) use block::{Assignment, Block};
pub(crate) use builtin::BuiltinNames;
pub(crate) use codebase_types::CodebaseTypes;
pub(crate) use effects::Effects;
pub(crate) use index::{Holds, Routine, Variable, shift_function};
pub(crate) use infer::Types;
pub(crate) use names::Names;
pub(crate) use types::Type;

use crate::project::{File, Project};
use crate::source::{FileId, Location};
use crate::stack;
use crate::syntax::ast::{Name, Params, Suffix};
use crate::version::Version;

/// Which of OpenSCAD's namespaces a definition is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum NameKind {
    Variable,
    Function,
    Module,
}

impl NameKind {
    /// The suffix that a renamed function or module gets.
    pub(crate) fn suffix(self) -> Suffix {
        Suffix::of(self == Self::Module)
    }

    pub fn word(self) -> &'static str {
        match self {
            Self::Variable => "variable",
            Self::Function => "function",
            Self::Module => "module",
        }
    }
}

/// A function or module that has another name in the dialect.
#[derive(Clone, Debug)]
pub struct Rename {
    pub old: Name,
    pub new: Name,
    pub kind: NameKind,
    /// Completes "renamed because …".
    pub reason: &'static str,
    /// The name in the definition.
    pub location: Location,
}

/// A function or module at the top level of a file.
#[derive(Clone, Debug)]
pub struct Callable {
    pub name: Name,
    /// Without backticks: see [`crate::rewrite::spell`].
    pub new_name: Name,
    pub kind: NameKind,
    pub params: Params,
    /// The name in the definition.
    pub location: Location,
    pub takes_children: bool,
}

/// The files that are migrated together, with all that they include and use.
pub struct Codebase {
    project: Project,
    version: Version,
    members: Vec<graph::Member>,
    positions: FxHashMap<FileId, usize>,
    renames: Vec<Rename>,
    types: OnceLock<CodebaseTypes>,
}

impl Codebase {
    /// A codebase that is written for OpenSCAD 2021.01.
    pub fn new(project: &Project, files: &[Arc<File>]) -> Self {
        Self::with_version(project, files, Version::STABLE)
    }

    /// `files` are the ones being migrated, and are written for `version`. Any other file keeps its language and
    /// its names.
    pub fn with_version(project: &Project, files: &[Arc<File>], version: Version) -> Self {
        stack::with_room(|| {
            let (mut members, positions) = graph::members(project, files, version);
            let sets_nchildren = members.iter().any(|member| member.index.sets_nchildren);
            members.iter_mut().for_each(|member| member.sees_nchildren = sets_nchildren);
            graph::mark_includes(&mut members);
            optional_files::find_contexts(&mut members);
            link::link(&mut members);
            let renames = rename::rename(&mut members);
            effects::summarize(&mut members);
            Self { project: project.clone(), version, members, positions, renames, types: OnceLock::new() }
        })
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// The OpenSCAD that its files are written for.
    pub fn version(&self) -> Version {
        self.version
    }

    /// In the order of the files and their text.
    pub fn renames(&self) -> &[Rename] {
        &self.renames
    }

    /// The functions and modules written at the top level of a file, less those that a later one replaces.
    pub fn definitions(&self, file: &File) -> Vec<Callable> {
        let routines = self.positions.get(&file.id).into_iter().flat_map(|&at| &self.members[at].index.routines);
        let callable = |routine: &Routine| Callable {
            name: routine.name.name,
            new_name: routine.new_name,
            kind: routine.kind,
            params: routine.params.clone(),
            location: Location { file: file.id, span: routine.name.span },
            takes_children: routine.takes_children,
        };
        let mut found: Vec<Callable> = routines.filter(|routine| routine.scope == index::TOP).map(callable).collect();
        found.sort_by_key(|callable| callable.location.span);
        found
    }

    /// The migrated files that a user has to include before this one, in that order. It is empty unless the file
    /// relies on names that neither its own imports nor any file that includes it supply, as a library's optional
    /// file does.
    pub fn context(&self, file: &File) -> Vec<Arc<File>> {
        let context = self.positions.get(&file.id).into_iter().flat_map(|&at| &self.members[at].context);
        context.map(|&at| self.members[at].file.clone()).collect()
    }

    pub(crate) fn types(&self) -> &CodebaseTypes {
        self.types.get_or_init(|| CodebaseTypes::new(&self.members))
    }

    /// `None` for a file that the codebase does not reach.
    pub(crate) fn names(&self, file: &File) -> Option<Names<'_>> {
        Some(Names::new(&self.members, *self.positions.get(&file.id)?))
    }
}
