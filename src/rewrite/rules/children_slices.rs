//! `children(i, j)` becomes the slice that its author meant.

use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, keep, text};
use crate::rewrite::{Rule, Safety};
use crate::syntax::ast::{Arg, ModuleCall};

pub static RULE: Rule = Rule {
    name: "children-slices",
    summary: "`children(i, j)` becomes `children[i..j]`",
    explanation: "OpenSCAD reads only `i`, so this is an intended change: the check reads the original as a slice \
        too, and always warns. With `--strict`, or without this rule, the result is `children[i]`.",
    before: "module middle() { children(1, 2); }",
    after: "middle = function() -> (children) -> { children[1..2]; };",
    can_skip: true,
};

pub fn rewrite(call: &ModuleCall, cx: &Context<'_>) -> Option<Rewrite> {
    let [Arg { name: None, value: first }, Arg { name: None, value: last }] = &call.args.items[..] else { return None };
    if cx.is_strict || call.name.name != "children" || cx.names.is_children_variable(&call.name) {
        return None;
    }
    let whole = call.name.span.to(call.args.span);
    let edit = Edit::new(whole, [text("children["), keep(first.span), text(".."), keep(last.span), text("]")]);
    let warning = cx.warning("`children(i, j)` becomes a slice, which changes the model", whole);
    let warning = warning.note("OpenSCAD gives only child `i`; `--strict` keeps that");
    Some(Rewrite::new(&RULE, Safety::Intended, [edit]).warn(Some(warning)))
}
