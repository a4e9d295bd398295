//! From text to a typed tree, through the two tree-sitter grammars.

pub mod ast;
pub mod walk;

use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{Language, Source};

/// The statements of a whole file, or its syntax errors.
pub fn parse(_source: &Arc<Source>, _language: Language, _limits: &Limits) -> Result<Vec<ast::Stmt>, Vec<Diagnostic>> {
    todo!()
}

/// A text that is one expression of the dialect, as `eval` and `file` read it.
pub fn parse_expression(_source: &Arc<Source>, _limits: &Limits) -> Result<ast::Expr, Vec<Diagnostic>> {
    todo!()
}

/// A function as OpenSCAD's `echo` prints it.
pub fn print_function(_function: &ast::Function) -> String {
    todo!()
}

/// An expression as OpenSCAD quotes it in a failed `assert`.
pub fn print_expression(_expression: &ast::Expr) -> String {
    todo!()
}
