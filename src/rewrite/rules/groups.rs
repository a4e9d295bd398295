//! `group() { … }` becomes a list.

use super::child_lists::{items, opening};
use crate::resolve::Block;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::position::{Position, builtin_name};
use crate::syntax::ast::{ModuleCall, Stmt};
use crate::version::Feature;

pub static RULE: Rule = Rule {
    name: "groups",
    summary: "`group()` becomes a list",
    explanation: "A list of shapes is a group, so the call is not needed. With `lazy-union` a list is no \
        group, and the call stays.",
    before: "group() { cube(1); sphere(2); }",
    after: "[cube(1), sphere(2)];",
    can_skip: true,
};

pub fn rewrite(
    statement: &Stmt,
    call: &ModuleCall,
    block: &Block<'_>,
    position: Position,
    cx: &Context<'_>,
) -> Option<Rewrite> {
    if cx.version.enables(Feature::LazyUnion) {
        return None;
    }
    // After a call, `[` would index it; after `<<`, the items would be handed over one by one.
    if builtin_name(statement, cx) != "group" || !call.args.items.is_empty() || position.is_chained {
        return None;
    }
    let mut edits = vec![Edit::replace(call.name.span.to(opening(call.child.span, cx)), "[")];
    edits.extend(items(call.child.span, block, position, cx));
    Some(Rewrite::exact(&RULE, edits))
}
