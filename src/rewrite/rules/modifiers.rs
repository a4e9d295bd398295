//! A child with a modifier is handed over with `<<`.

use super::functions::after_list;
use super::{children, lost_modifiers};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, keep, text};
use crate::rewrite::position::{Position, builtin_name, modifiers};
use crate::rewrite::text::span;
use crate::syntax::ast::{Modifier, ModuleCall, Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "modifiers",
    summary: "A child with a modifier follows `<<`",
    explanation: "After a call, `%` and `*` would be operators, so a child with a modifier is handed over with `<<`. \
        Inside a list `#children` would be a symbol, so it becomes `#(children)`.",
    before: "scale(2) %cube(1);",
    after: "scale(2) << %cube(1);",
    can_skip: false,
};

pub fn rewrite(call: &ModuleCall, cx: &Context<'_>) -> Option<Rewrite> {
    let marks = modifiers(&call.child);
    let marks = marks.first()?.1.to(marks.last()?.1);
    if loses_modifiers(&call.child, cx) {
        return None;
    }
    let (before, below) = (span(call.args.span.end, marks.start), span(marks.end, cx.text.token_at(marks.end).start));
    // A modifier at the end of the call's line moves down to its shape, so that `<< %` is not left above it.
    if cx.text.is_padding(before) && !cx.text.is_one_line(below) && cx.text.is_one_line(marks) {
        let mut edits = vec![Edit::new(marks.to(below), [keep(below), text("<< "), keep(marks)])];
        edits.extend((before.start < before.end).then(|| Edit::remove(before)));
        return Some(Rewrite::exact(&RULE, edits));
    }
    let is_beside = cx.text.is_one_line(before);
    Some(Rewrite::exact(
        &RULE,
        [if is_beside { after_list(call.args.span, "<<", cx) } else { Edit::wrap(marks, "<< ", "") }],
    ))
}

/// Whether the translation of a child no longer starts with its modifiers.
fn loses_modifiers(child: &Stmt, cx: &Context<'_>) -> bool {
    let StmtKind::Call(call) = &child.kind else { return false };
    matches!(builtin_name(child, cx), "children" | "child")
        && lost_modifiers::rewrite(child, call, cx).is_some_and(|lost| cx.is_enabled(lost.rule))
}

pub fn highlighted_children(call: &ModuleCall, position: Position, cx: &Context<'_>) -> Option<Rewrite> {
    let is_bare_name =
        call.name.name == "children" && children::index(call, cx).is_none() && !children::needs_let(call, cx);
    let is_symbol = is_bare_name && position.listed_by.is_some() && call.modifiers.last()?.0 == Modifier::Highlight;
    is_symbol.then(|| Rewrite::exact(&RULE, [Edit::wrap(call.name.span.to(call.args.span), "(", ")")]))
}
