//! A child with a modifier is handed over with `<<`.

use super::functions::after_list;
use super::lost_modifiers;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::operand::{Position, builtin_name, modifiers};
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
    let is_marked = !modifiers(&call.child).is_empty() && !loses_modifiers(&call.child, cx);
    is_marked.then(|| Rewrite::exact(&RULE, [after_list(call.args.span, "<<", cx)]))
}

/// Whether the translation of a child no longer starts with its modifiers.
fn loses_modifiers(child: &Stmt, cx: &Context<'_>) -> bool {
    let StmtKind::Call(call) = &child.kind else { return false };
    matches!(builtin_name(child, cx), "children" | "child")
        && lost_modifiers::rewrite(child, call, cx).is_some_and(|lost| cx.is_enabled(lost.rule))
}

pub fn highlighted_children(call: &ModuleCall, position: Position) -> Option<Rewrite> {
    let is_bare_name = call.name.name == "children" && call.args.items.is_empty();
    let is_symbol = is_bare_name && position.listed_by.is_some() && call.modifiers.last()?.0 == Modifier::Highlight;
    is_symbol.then(|| Rewrite::exact(&RULE, [Edit::wrap(call.name.span.to(call.args.span), "(", ")")]))
}
