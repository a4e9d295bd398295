//! From text to a typed tree, through the two tree-sitter grammars.
//!
//! text → [`tokens`] → skeleton → tree-sitter's tree → [`ast`]

pub mod ast;
pub mod concrete;
mod errors;
mod highlight;
pub mod idiom;
mod items;
mod lazy;
mod literal;
mod lower;
mod name;
mod phrase;
mod print;
mod repair;
mod restrictions;
mod skeleton;
pub mod tokens;
mod tolerant;
mod tree;
mod version_statement;
mod versioned;
pub mod walk;

use std::sync::Arc;

pub use highlight::{Class, highlight};
pub use print::{Printable, modifier_symbol, print_expression, print_items};
pub use tolerant::parse_tolerant;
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

/// The statements of a whole file, or its first syntax error. A file of bare list items is one [`ast::StmtKind::Items`].
pub fn parse(source: &Arc<Source>, language: Language, limits: &Limits) -> Result<Vec<ast::Stmt>, Vec<Diagnostic>> {
    let lower = |lowering: &Lowering<'_>, root: Node<'_>| {
        let mut statements = lowering.file(root)?;
        if language == Language::Dialect {
            version_statement::recognize(&mut statements)?;
            check_restrictions(&statements)?;
        }
        Ok(statements)
    };
    let as_items = |error| items::parse(source, language, limits).unwrap_or(Err(error));
    read(source, language, Goal::File, limits, lower).or_else(as_items).map_err(|error| vec![error.in_source(source)])
}

fn check_restrictions(statements: &[ast::Stmt]) -> Result<(), Error> {
    restrictions::check_file(statements).into_iter().next().map_or(Ok(()), |broken| Err(broken.into()))
}

/// A text that is one expression of the dialect, as `eval` and `file` read it.
pub fn parse_expression(source: &Arc<Source>, limits: &Limits) -> Result<ast::Expr, Vec<Diagnostic>> {
    let lower = |lowering: &Lowering<'_>, root: Node<'_>| {
        let expression = lowering.lone_expression(root)?;
        restrictions::check_expression(&expression)?;
        Ok(expression)
    };
    read(source, Language::Dialect, Goal::Expression, limits, lower).map_err(|error| vec![error.in_source(source)])
}

/// What was typed at the REPL.
#[derive(Debug)]
pub enum ReplEntry {
    Statements(Vec<ast::Stmt>),
    /// More lines could complete it.
    Unfinished(Vec<Diagnostic>),
    Invalid(Vec<Diagnostic>),
}

/// An expression of the dialect, or statements of which the last needs no `;`.
pub fn parse_entry(source: &Arc<Source>, limits: &Limits) -> ReplEntry {
    if let Ok(expression) = parse_expression(source, limits) {
        return ReplEntry::Statements(vec![ast::Stmt { span: expression.span, kind: ast::StmtKind::Expr(expression) }]);
    }
    let lower = |lowering: &Lowering<'_>, root: Node<'_>| {
        let statements = lowering.entry(root)?;
        check_restrictions(&statements)?;
        Ok(statements)
    };
    match read(source, Language::Dialect, Goal::Entry, limits, lower) {
        Ok(statements) => ReplEntry::Statements(statements),
        Err(error) if error.is_unfinished() => ReplEntry::Unfinished(vec![error.in_source(source)]),
        Err(error) => ReplEntry::Invalid(vec![error.in_source(source)]),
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
