//! A function literal gains its arrow.

use super::functions::after_list;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::Rewrite;
use crate::syntax::ast::Function;

pub static RULE: Rule = Rule {
    name: "function-literals",
    summary: "A function literal gains an arrow",
    explanation: "The dialect writes `->` between a function's parameters and its body. A function value prints as \
        it did.",
    before: "twice = function(x) 2 * x;",
    after: "twice = function(x) -> 2 * x;",
    can_skip: false,
};

pub fn rewrite(function: &Function, cx: &Context<'_>) -> Rewrite {
    Rewrite::exact(&RULE, [after_list(function.params.span, "->", cx)])
}
