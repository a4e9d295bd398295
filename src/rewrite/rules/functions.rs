//! A named function becomes the definition of a function literal.

use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, keep, text};
use crate::rewrite::text::span;
use crate::source::Span;
use crate::syntax::ast::{Function, Ident, Params, Stmt};

pub static RULE: Rule = Rule {
    name: "functions",
    summary: "A named function becomes a definition",
    explanation: "A function is a value in the dialect, so it is defined like any other value.",
    before: "function area(r) = PI * r * r;",
    after: "area = function(r) -> PI * r * r;",
    can_skip: false,
};

pub fn rewrite(statement: &Stmt, name: &Ident, function: &Function, cx: &Context<'_>) -> Rewrite {
    let equals = cx.text.token_at(function.params.span.end);
    Rewrite::exact(
        &RULE,
        [header(statement, name, &function.params, cx), Edit::replace(equals, spaced("->", equals, cx))],
    )
}

/// `keyword name(` becomes `name = function(`.
pub fn header(statement: &Stmt, name: &Ident, params: &Params, cx: &Context<'_>) -> Edit {
    let gap = span(name.span.end, params.span.start);
    let whole = span(statement.span.start, if cx.text.is_padding(gap) { gap.end } else { gap.start });
    Edit::new(whole, [keep(name.span), text(" = function")])
}

/// `new`, with a space on each side where `place` has none.
pub fn spaced(new: &str, place: Span, cx: &Context<'_>) -> String {
    let before = if cx.text.before(place.start).ends_with(char::is_whitespace) { "" } else { " " };
    let after = if cx.text.after(place.end).starts_with(char::is_whitespace) { "" } else { " " };
    format!("{before}{new}{after}")
}

/// Writes `new` after a parameter or argument list.
pub fn after_list(list: Span, new: &str, cx: &Context<'_>) -> Edit {
    let gap = if cx.text.after(list.end).starts_with(char::is_whitespace) { "" } else { " " };
    Edit::wrap(list, "", format!(" {new}{gap}"))
}
