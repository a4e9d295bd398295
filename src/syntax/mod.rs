//! From text to a typed tree, through the two tree-sitter grammars.
//!
//! text → [`tokens`] → skeleton → tree-sitter's tree → [`ast`]

pub mod ast;
pub(crate) mod concrete;
mod errors;
mod expected;
mod highlight;
mod lazy;
mod literal;
mod lower;
mod name;
mod phrase;
mod print;
mod restrictions;
mod skeleton;
pub mod tokens;
mod tree;
mod version_statement;
mod versioned;
pub mod walk;

use std::sync::Arc;

pub use highlight::{Class, highlight};
pub use print::{Printable, modifier_symbol, print_expression};
pub use tree::{grammar, parse_with_mimalloc};
pub use versioned::versioned_syntax;

use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{Language, Source, Span};
use crate::stack;
use errors::Error;
use lower::Lowering;
use skeleton::{Goal, Skeleton};
use tree::{Node, Tree};

/// The statements of a whole file, or its first syntax error.
pub fn parse(source: &Arc<Source>, language: Language, limits: &Limits) -> Result<Vec<ast::Stmt>, Vec<Diagnostic>> {
    let lower = |lowering: &Lowering<'_>, root: Node<'_>| {
        let mut statements = lowering.file(root)?;
        if language == Language::Dialect {
            version_statement::recognize(&mut statements)?;
            restrictions::check_file(&statements)?;
        }
        Ok(statements)
    };
    read(source, language, Goal::File, limits, lower).map_err(|error| error.in_source(source))
}

/// A text that is one expression of the dialect, as `eval` and `file` read it.
pub fn parse_expression(source: &Arc<Source>, limits: &Limits) -> Result<ast::Expr, Vec<Diagnostic>> {
    let lower = |lowering: &Lowering<'_>, root: Node<'_>| {
        let expression = lowering.lone_expression(root)?;
        restrictions::check_expression(&expression)?;
        Ok(expression)
    };
    read(source, Language::Dialect, Goal::Expression, limits, lower).map_err(|error| error.in_source(source))
}

/// What was typed at the REPL.
#[derive(Debug)]
pub enum Entry {
    Statements(Vec<ast::Stmt>),
    /// More lines could complete it.
    Unfinished(Vec<Diagnostic>),
    Invalid(Vec<Diagnostic>),
}

/// An expression of the dialect, or statements of which the last needs no `;`.
pub fn parse_entry(source: &Arc<Source>, limits: &Limits) -> Entry {
    if let Ok(expression) = parse_expression(source, limits) {
        return Entry::Statements(vec![ast::Stmt { span: expression.span, kind: ast::StmtKind::Expr(expression) }]);
    }
    let lower = |lowering: &Lowering<'_>, root: Node<'_>| {
        let statements = lowering.entry(root)?;
        restrictions::check_file(&statements)?;
        Ok(statements)
    };
    match read(source, Language::Dialect, Goal::Entry, limits, lower) {
        Ok(statements) => Entry::Statements(statements),
        Err(error) if error.is_unfinished() => Entry::Unfinished(error.in_source(source)),
        Err(error) => Entry::Invalid(error.in_source(source)),
    }
}

fn read<T>(
    source: &Arc<Source>,
    language: Language,
    goal: Goal,
    limits: &Limits,
    lower: impl FnOnce(&Lowering<'_>, Node<'_>) -> Result<T, Error>,
) -> Result<T, Error> {
    stack::with_room(|| {
        let skeleton = Skeleton::new(&source.text, language, goal, limits.nesting)?;
        let tree = Tree::parse(&skeleton, limits.nesting)?;
        lower(&Lowering::new(&skeleton, tree.root()), tree.root())
    })
}

/// Every comment in a text of either language, which need not parse. A `//` comment stops before its line end.
pub fn comments(text: &str) -> Vec<Span> {
    let all = tokens::tokens(text, Language::Dialect);
    all.filter(|token| token.kind == tokens::TokenKind::Comment).map(|token| token.span).collect()
}
