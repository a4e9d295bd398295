//! What each name of an OpenSCAD codebase means, and what it is called in the dialect.

use std::sync::Arc;

use crate::project::{File, Project};
use crate::source::Location;
use crate::syntax::ast::{Name, Params};

/// Which of OpenSCAD's namespaces a definition is in.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Kind {
    Variable,
    Function,
    Module,
}

impl Kind {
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
    pub kind: Kind,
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
    pub kind: Kind,
    pub params: Params,
    /// The name in the definition.
    pub location: Location,
    pub takes_children: bool,
}

/// The files that are migrated together, with all that they include and use.
pub struct Codebase {
    project: Project,
}

impl Codebase {
    pub fn new(project: &Project, _files: &[Arc<File>]) -> Self {
        Self { project: project.clone() }
    }

    pub fn project(&self) -> &Project {
        &self.project
    }

    /// In the order of the files and their text.
    pub fn renames(&self) -> &[Rename] {
        &[]
    }

    /// The functions and modules written at the top level of a file, less those that a later one replaces.
    pub fn definitions(&self, _file: &File) -> Vec<Callable> {
        Vec::new()
    }
}
