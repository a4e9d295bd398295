//! `intersection_for` becomes an `intersection` of a loop's items.

use crate::resolve::Block;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::position::{is_always_operand, is_shape};
use crate::syntax::ast::{ModuleCall, StmtKind};

pub static RULE: Rule = Rule {
    name: "intersection-for",
    summary: "`intersection_for` becomes `intersection() for`",
    explanation: "A loop hands its items over one by one, so it needs no special form. Where the body has several \
        statements, each of them is an operand, which `each` says.",
    before: "intersection_for (a = [0, 45]) rotate(a) cube(3);",
    after: "intersection() for (a = [0, 45]) rotate(a) cube(3);",
    can_skip: false,
};

/// Whether the body is a block that is not the same as one operand.
pub fn spreads_block(call: &ModuleCall, cx: &Context<'_>) -> bool {
    let block = Block::of(&call.child);
    let shapes: Vec<_> = block.statements.iter().filter(|statement| is_shape(statement)).collect();
    let is_one_operand = matches!(shapes[..], [only] if is_always_operand(only, cx)) && !block.has_imports();
    matches!(call.child.kind, StmtKind::Braces(_)) && !is_one_operand
}

pub fn rewrite(call: &ModuleCall, spreads: bool, cx: &Context<'_>) -> Rewrite {
    let name = call.name.span;
    let mut edits = vec![Edit::replace(name, format!("{}() for", cx.spell_builtin("intersection", name.start)))];
    edits.extend(spreads.then(|| super::functions::after_list(call.args.span, "each", cx)));
    Rewrite::exact(&RULE, edits)
}
