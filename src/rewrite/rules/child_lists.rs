//! A block of children becomes a list.

use super::functions::after_list;
use crate::resolve::Block;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::position::{Position, is_shape};
use crate::rewrite::text::{closing, span};
use crate::source::Span;
use crate::syntax::ast::{ModuleCall, Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "child-lists",
    summary: "A block of children becomes a list",
    explanation: "Children are a list of shapes, handed over with `<<`. A block that assigns variables or includes a \
        file stays a block, as does the body of a `for` or an `if`.",
    before: "difference() { cube(4); sphere(2); }",
    after: "difference() << [cube(4), sphere(2)];",
    can_skip: true,
};

pub fn rewrite(call: &ModuleCall, block: &Block<'_>, position: Position, cx: &Context<'_>) -> Rewrite {
    let (braces, brace) = (call.child.span, opening(call.child.span, cx));
    let gap = span(call.args.span.end, braces.start);
    let is_blank = cx.text.slice(gap).trim().is_empty();
    let is_alone = cx.text.starts_line(brace.start)
        && cx.text.after(brace.end).lines().next().is_some_and(|rest| rest.trim().is_empty());
    // A brace on a line of its own moves up, so that `<<` is not left at the end of a line.
    let mut edits = if cx.text.is_padding(gap) || (is_blank && cx.text.ends_line(brace.end)) {
        vec![Edit::replace(gap.to(brace), " << [")]
    } else if is_alone {
        vec![after_list(call.args.span, "<< [", cx), cx.text.removal(brace)]
    } else {
        vec![Edit::replace(brace, "<< [")]
    };
    edits.extend(items(braces, block, position, cx));
    Rewrite::exact(&RULE, edits)
}

/// The `{`, with the padding that a list does without.
pub fn opening(braces: Span, cx: &Context<'_>) -> Span {
    let inner = braces.start + 1;
    let padding = cx.text.padding_after(inner);
    let is_spaced = cx.text.ends_line(inner) || cx.text.after(inner + padding).starts_with("/*");
    span(braces.start, if is_spaced { inner } else { inner + padding })
}

/// Puts commas between a block's shapes, and closes the list.
pub fn items(braces: Span, block: &Block<'_>, position: Position, cx: &Context<'_>) -> Vec<Edit> {
    let brace = closing(braces);
    let is_own_line = cx.text.starts_line(brace.start);
    let last = block.statements.iter().rposition(|statement| is_shape(statement));
    let mut edits = Vec::new();
    for (at, statement) in block.statements.iter().enumerate() {
        let comma = if Some(at) != last || is_own_line { "," } else { "" };
        edits.extend(match statement.kind {
            StmtKind::Empty => Some(cx.text.removal(statement.span)),
            _ if !is_shape(statement) => None,
            _ if cx.text.slice(statement.span).ends_with(';') => Some(Edit::replace(closing(statement.span), comma)),
            _ => Some(Edit::wrap(statement.span, "", comma)),
        });
    }
    let start = if is_own_line { brace.start } else { brace.start - cx.text.padding_before(brace.start) };
    edits.push(Edit::replace(span(start, brace.end), format!("]{}", position.terminator(braces, cx))));
    edits
}

/// Inside a list, no `;` comes before `else`.
pub fn before_else(then: &Stmt, position: Position, cx: &Context<'_>) -> Option<Rewrite> {
    let rule = position.listed_by?;
    if matches!(then.kind, StmtKind::Empty) || !cx.text.slice(then.span).ends_with(';') {
        return None;
    }
    let is_tight = cx.text.after(then.span.end).starts_with("else");
    Some(Rewrite::detail(rule, Edit::replace(closing(then.span), if is_tight { " " } else { "" })))
}
