//! The files and names that a program asks for, and that are not there. Code that needs them was not checked.

use super::difference::Place;
use super::side::Side;
use crate::builtins;
use crate::eval::Missing;
use crate::source::Location;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum MissingKind {
    File,
    Module,
    Function,
    Variable,
}

impl MissingKind {
    pub fn word(self) -> &'static str {
        match self {
            Self::File => "file",
            Self::Module => "module",
            Self::Function => "function",
            Self::Variable => "variable",
        }
    }
}

/// One place that names a missing file or an unknown definition.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Unresolved {
    pub kind: MissingKind,
    pub name: String,
    pub place: Place,
    /// The path of a file that is there, and differs only in letter case.
    pub suggestion: Option<String>,
    /// The OpenSCAD in which the name is a built-in, as in "a snapshot of OpenSCAD with `--enable roof`".
    pub needs: Option<String>,
}

impl Unresolved {
    /// `None` for a place in the code of an input.
    pub(super) fn new(side: &Side, missing: &Missing, location: Location) -> Option<Self> {
        let place = side.place(location)?;
        let (kind, name) = match missing {
            Missing::File(path) => (MissingKind::File, path.clone()),
            Missing::Module(name) => (MissingKind::Module, name.to_string()),
            Missing::Function(name) => (MissingKind::Function, name.to_string()),
            Missing::Variable(name) => (MissingKind::Variable, name.to_string()),
        };
        let needs = match missing {
            Missing::Module(name) => builtins::shape_needs(name),
            Missing::Function(name) => builtins::function_needs(name),
            Missing::File(_) | Missing::Variable(_) => None,
        };
        let needs = needs.map(|requirement| requirement.to_string());
        let in_other_case = || side.project.find_in_other_case(&side.project.file(location.file), &name);
        let suggestion = (kind == MissingKind::File).then(in_other_case);
        Some(Self { kind, name, place, suggestion: suggestion.flatten(), needs })
    }

    /// Such as "missing file lib/gears.scad" or "unknown module gear".
    pub fn title(&self) -> String {
        let state = if self.kind == MissingKind::File { "missing" } else { "unknown" };
        format!("{state} {} {}", self.kind.word(), self.name)
    }
}
