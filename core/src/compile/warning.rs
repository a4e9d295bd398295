//! A warning, whether it is given while compiling or waits in the code until that runs.

use crate::source::Location;
use crate::syntax::ast::Name;

#[derive(Clone)]
pub struct Warning {
    /// In OpenSCAD's words, where OpenSCAD has this warning.
    pub text: String,
    /// How to fix it.
    pub hint: Option<String>,
    pub missing: Option<Missing>,
    pub location: Location,
}

/// Something that a program names, and that is not there.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Missing {
    /// Of `include` or `use`, or a font, by its path as it is written.
    File(String),
    Variable(Name),
    Function(Name),
    Module(Name),
}

impl Warning {
    pub fn new(text: impl Into<String>, location: Location) -> Self {
        Self { text: text.into(), hint: None, missing: None, location }
    }

    #[must_use]
    pub fn hint(self, hint: impl Into<String>) -> Self {
        Self { hint: Some(hint.into()), ..self }
    }

    pub fn of_missing(missing: Missing, hint: Option<String>, location: Location) -> Self {
        let text = match &missing {
            Missing::File(path) => format!("Can't open include file '{path}'."),
            Missing::Variable(name) => format!("Ignoring unknown variable '{name}'"),
            Missing::Function(name) => format!("Ignoring unknown function '{name}'"),
            Missing::Module(name) => format!("Ignoring unknown module '{name}'"),
        };
        Self { text, hint, missing: Some(missing), location }
    }
}
