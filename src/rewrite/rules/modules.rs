//! A module becomes a function whose body is a block.

use super::functions::{after_list, header};
use crate::resolve::Routine;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::text::{closing, span};
use crate::syntax::ast::{Module, Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "modules",
    summary: "A module becomes a function that returns shapes",
    explanation: "A module is a function whose body is a block. One that uses its children is curried: it takes \
        its arguments first, then its children.",
    before: "module peg(h) cylinder(h = h);\nmodule lift(z) { translate([0, 0, z]) children(); }",
    after: "peg = function(h) -> { cylinder(h = h); };\n\
        lift = function(z) -> (children) -> { translate([0, 0, z]) children; };",
    can_skip: false,
};

pub fn rewrite(statement: &Stmt, module: &Module, routine: &Routine, cx: &Context<'_>) -> Rewrite {
    let (params, body) = (module.params.span, module.body.span);
    let arrow = if routine.takes_children { "-> (children) ->" } else { "->" };
    let has_semicolon = cx.text.after(body.end + cx.text.padding_after(body.end)).starts_with(';');
    let end = if has_semicolon { "}" } else { "};" };
    let (opening, closing) = match module.body.kind {
        StmtKind::Braces(_) => (after_list(params, arrow, cx), Edit::replace(closing(body), end)),
        StmtKind::Empty => (after_list(params, arrow, cx), Edit::replace(body, format!("{{{end}"))),
        _ if cx.text.is_one_line(span(params.end, body.start)) => {
            (after_list(params, arrow, cx), Edit::wrap(body, "{ ", format!(" {end}")))
        }
        _ => (after_list(params, &format!("{arrow} {{"), cx), closing_line(statement, &module.body, end, cx)),
    };
    Rewrite::exact(&RULE, [header(statement, &routine.name, &module.params, cx), opening, closing])
}

/// Closes a body that has its own lines, after the comment on the last of them.
fn closing_line(statement: &Stmt, body: &Stmt, end: &str, cx: &Context<'_>) -> Edit {
    let rest = span(body.span.end, cx.text.whole().end);
    let is_comment = cx.text.after(rest.start + cx.text.padding_after(rest.start)).starts_with("//");
    // A module that is another's whole body must close before that one does.
    let may_take =
        is_comment && cx.text.starts_line(statement.span.start) && cx.text.indentation(statement.span.start).is_empty();
    let last = cx.text.tokens(rest).next().filter(|_| may_take).map_or(body.span, |comment| comment.span);
    Edit::wrap(body.span.to(last), "", format!("{}{end}", cx.text.line_break_at(statement.span.start)))
}
