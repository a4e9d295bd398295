//! A child with a modifier is handed over with `<<`.

use super::functions::after_list;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::operand::{Position, modifiers};
use crate::syntax::ast::{Modifier, ModuleCall};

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
    let is_marked = !modifiers(&call.child).is_empty();
    is_marked.then(|| Rewrite::exact(&RULE, [after_list(call.args.span, "<<", cx)]))
}

pub fn highlighted_children(call: &ModuleCall, position: Position) -> Option<Rewrite> {
    let is_bare_name = call.name.name == "children" && call.args.items.is_empty();
    let is_symbol = is_bare_name && position.listed_by.is_some() && call.modifiers.last()?.0 == Modifier::Highlight;
    is_symbol.then(|| Rewrite::exact(&RULE, [Edit::wrap(call.name.span.to(call.args.span), "(", ")")]))
}
