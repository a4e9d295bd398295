//! Function literals made in a list comprehension still share its loop variable.

use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Hole, Rewrite};
use crate::syntax::ast::{Expr, ExprKind};
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "loop-closures",
    summary: "Functions made in a list comprehension still share its variable",
    explanation: "In OpenSCAD 2021.01 every function literal made in a comprehension's `for` sees the loop variable's \
        last value. In a snapshot and in the dialect each sees its own, so code for 2021.01 gets `legacy(…)`.",
    before: "getters = [for (i = [1, 2]) function() i];",
    after: "getters = legacy([for (i = [1, 2]) function() -> i]);",
    can_skip: true,
};

pub fn rewrite(expr: &Expr, hole: Hole, cx: &Context<'_>) -> Option<Rewrite> {
    let ExprKind::List(items) = &expr.kind else { return None };
    if !cx.version.has(Behaviour::LoopSharesVariable) || !items.iter().any(|item| has_captured_loop(item, cx)) {
        return None;
    }
    let reason = "the functions that this loop makes all see the last value of its variable";
    Some(Rewrite::exact(&RULE, [cx.legacy(expr.span, hole)]).because(reason))
}

fn has_captured_loop(item: &Expr, cx: &Context<'_>) -> bool {
    match &item.bare().kind {
        ExprKind::For(bindings, body) => {
            let mut variables = bindings.items.iter().filter_map(|binding| cx.names.defined_variable(&binding.name?));
            variables.any(|variable| variable.is_captured) || has_captured_loop(body, cx)
        }
        ExprKind::If(_, then, otherwise) => {
            [then].into_iter().chain(otherwise).any(|branch| has_captured_loop(branch, cx))
        }
        ExprKind::Let(_, body) | ExprKind::Each(body) => has_captured_loop(body, cx),
        ExprKind::CFor(c) => has_captured_loop(&c.body, cx),
        _ => false,
    }
}
