//! A model's inputs: `-D`, parameter sets, and what its Customizer comments allow.

mod annotation;
mod apply;
mod comments;
mod customizer;
mod sets;
mod value_type;

use std::sync::Arc;

pub use apply::AppliedSet;
pub use customizer::{LONGEST_LIST, Parameter, customizable};
pub use sets::{ParameterSet, read_sets};

use crate::diagnostic::Diagnostic;
use crate::project::imports::splice_once;
use crate::project::{File, Project};
use crate::source::Language;
use crate::syntax::ast::{Definition, StmtKind};

/// Parses an assignment such as `width=20` for [`crate::eval::Options::defines`] or `overrides`.
///
/// It is OpenSCAD if it can be, so that one command line serves an original and its translation.
pub fn parse_override(project: &Project, root: &File, text: &str) -> Result<Arc<File>, Diagnostic> {
    let parse = |language| project.parse(root.path().with_file_name("(command line)"), language, format!("{text}\n;"));
    let old = parse(Language::OpenScad);
    let is_bare_value = matches!(old.statements.first().map(|first| &first.kind), Some(StmtKind::Items(_)));
    let no_name = is_bare_value.then(|| Diagnostic::error(format!("`{text}` is a value without a name")));
    let Some(old_error) = old.errors.first().or(no_name.as_ref()) else { return Ok(old) };
    let new = parse(Language::Dialect);
    // In the dialect a lone name is a statement too, but here it is a definition that lacks its value.
    if new.errors.is_empty() && matches!(new.statements.first().map(|first| &first.kind), Some(StmtKind::Define(_))) {
        return Ok(new);
    }
    let error = new.errors.first().filter(|_| root.language == Language::Dialect).unwrap_or(old_error);
    Err(error.clone().hint("a definition looks like `-D width=20` or `-D 'label=\"Lid\"'`"))
}

/// The top-level definitions of these files and of those that they include, in order.
pub fn top_level_definitions(project: &Project, files: &[Arc<File>]) -> Vec<Arc<Definition>> {
    let mut found = Vec::new();
    splice_once(project, files, |statement, _| {
        if let StmtKind::Define(definition) = &statement.kind {
            found.push(definition.clone());
        }
    });
    found
}
