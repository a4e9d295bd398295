//! Every syntax error of a file, and as much of its tree as can be had in spite of them.

use std::sync::Arc;

use super::ast::Stmt;
use super::errors::Error;
use super::lower::Lowering;
use super::repair::{Repaired, repair};
use super::skeleton::{Goal, Skeleton};
use super::tree::Tree;
use super::{restrictions, version_statement};
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{Language, Source, Span};
use crate::stack;

/// A file with more errors than this is in some other language, and is read no further.
const MOST_ERRORS: usize = 100;

/// The statements of a file and all its errors, in the order of the text. There are errors just if [`super::parse`] fails.
///
/// A value that is missing is `undef` with an empty span. A statement that cannot be repaired is left out, apart from
/// the name that it defines.
pub fn parse_tolerant(source: &Arc<Source>, language: Language, limits: &Limits) -> (Vec<Stmt>, Vec<Diagnostic>) {
    let first_error = match super::parse(source, language, limits) {
        Ok(statements) => return (statements, Vec::new()),
        Err(error) => error,
    };
    if super::items::looks_like_data(source, language) {
        return (Vec::new(), first_error);
    }
    let (statements, mut errors) = stack::with_room(|| {
        let Repaired { tokens, mut errors, damaged, statement_ends } =
            repair(&source.text, language, Goal::File, limits.nesting, MOST_ERRORS);
        let read = |end: usize| {
            let skeleton =
                Skeleton::of_tokens(&source.text, language, Goal::File, limits.nesting, tokens[..end].to_vec());
            skeleton.and_then(|skeleton| lower(&skeleton, limits)).ok()
        };
        // The repair knows no precedence, so the grammar may refuse a statement still. Those before it are kept.
        let before_refused = || {
            let accepted = statement_ends.partition_point(|&end| read(end).is_some());
            read(*statement_ends[..accepted].last()?)
        };
        let (statements, later) = read(tokens.len()).or_else(before_refused).unwrap_or_default();
        // What was added to a statement, or left out of it, may itself break a rule.
        let overlaps = |a: Span, b: Span| a.start <= b.end && b.start <= a.end;
        errors.extend(later.into_iter().filter(|error| !damaged.iter().any(|&span| overlaps(span, error.span()))));
        (statements, errors)
    });
    errors.sort_by_key(Error::span);
    let errors: Vec<Diagnostic> = errors.into_iter().map(|error| error.in_source(source)).collect();
    (statements, if errors.is_empty() { first_error } else { errors })
}

/// The statements of a repaired text, and the errors that only a tree shows.
fn lower(skeleton: &Skeleton<'_>, limits: &Limits) -> Result<(Vec<Stmt>, Vec<Error>), Error> {
    let tree = Tree::parse(skeleton, limits.nesting)?;
    let (mut statements, mut errors) = Lowering::new(skeleton, tree.root()).valid_statements(tree.root());
    if skeleton.language == Language::Dialect {
        errors.extend(version_statement::recognize(&mut statements).err());
        errors.extend(restrictions::check_file(&statements).into_iter().map(Error::from));
    }
    Ok((statements, errors))
}
