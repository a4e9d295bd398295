//! A file of data that is written to be included inside a list or as a value: `[0, 0], [5, 0], [5, 5],`.

use std::sync::Arc;

use super::ast::{Expr, ExprKind, Stmt, StmtKind};
use super::errors::Error;
use super::idiom;
use super::skeleton::{Goal, Skeleton};
use super::tokens::{Token, TokenKind, tokens};
use crate::limits::Limits;
use crate::source::{Language, Source};

/// Reads a text that is not a program as items. `None` if it is more likely a program with a mistake.
pub fn parse(source: &Arc<Source>, language: Language, limits: &Limits) -> Option<Result<Vec<Stmt>, Error>> {
    let text = |token: Token| source.slice(token.span);
    let (first, last) = (written(source, language).next()?, written(source, language).last()?);
    // An unpaired bracket of the text must not be paired with one of those that are put around the items.
    Skeleton::new(&source.text, language, Goal::File, limits.nesting).ok()?;
    let items = match super::read(source, language, Goal::Items, limits, |lowering, root| lowering.items(root)) {
        Ok(items) => items,
        Err(error) => return looks_like_data(source, language).then_some(Err(error)),
    };
    let is_data = match &items[..] {
        [] => false,
        [only] => text(last) == "," || !is_like_statement(only),
        _ => text(last) != ";",
    };
    let statements = is_data.then(|| vec![Stmt { span: first.span.to(last.span), kind: StmtKind::Items(items) }])?;
    let checked = match language {
        Language::Dialect => crate::stack::with_room(|| super::check_restrictions(&statements)),
        Language::OpenScad => Ok(()),
    };
    Some(checked.map(|()| statements))
}

/// Whether a text that does not parse was meant as items: it starts with a list, number or string, and has no `;`.
pub fn looks_like_data(source: &Source, language: Language) -> bool {
    let is_data =
        |token: Token| matches!(token.kind, TokenKind::Number | TokenKind::String) || source.slice(token.span) == "[";
    written(source, language).next().is_some_and(is_data)
        && written(source, language).all(|token| source.slice(token.span) != ";")
}

fn written(source: &Source, language: Language) -> impl Iterator<Item = Token> {
    tokens(&source.text, language).filter(|token| token.kind != TokenKind::Comment)
}

/// Whether this could be a statement that lacks its `;` or its arguments, as `cube(1)` does.
fn is_like_statement(mut item: &Expr) -> bool {
    use ExprKind::*;
    loop {
        item = idiom::original(item).unwrap_or(item);
        item = match &item.kind {
            For(_, body) | Let(_, body) | If(_, body, _) | While(_, body) | Do(_, body) | Unary(_, body) => body,
            Echo(_, Some(body)) | Assert(_, Some(body)) => body,
            CFor(written) => &written.body,
            Name(_) | Call(..) | Apply(..) | Block(_) | Modified(..) | Symbol(_) | Echo(..) | Assert(..) => {
                return true;
            }
            _ => return false,
        }
    }
}
