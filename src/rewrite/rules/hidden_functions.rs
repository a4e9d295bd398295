//! A call passes over a variable of its name with `::`.

use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::syntax::ast::{Ident, Name};

pub static RULE: Rule = Rule {
    name: "hidden-functions",
    summary: "`::name` calls a function that a variable hides",
    explanation: "In OpenSCAD a parameter or variable never hides a module, or a function that it does not hold. In \
        the dialect it does, and `::name` passes over it.",
    before: "module tint(color) { color(color) cube(1); }",
    after: "tint = function(color) -> { ::color(color) cube(1); };",
    can_skip: false,
};

/// `hoisted` are variables that the translation binds around the call.
pub fn rewrite(name: &Ident, new: Name, hoisted: &[Name], cx: &Context<'_>) -> Option<Rewrite> {
    (is_hidden(name, new, cx) || cx.names.is_bound_by_includer(new) || hoisted.contains(&new))
        .then(|| Rewrite::exact(&RULE, [Edit::wrap(name.span, "::", "")]))
}

/// A function or module that cannot be seen may yet come from a missing library or an including file.
pub fn unknown(name: &Ident, hoisted: &[Name], cx: &Context<'_>) -> Option<Rewrite> {
    let is_function_literal = cx
        .names
        .reference(name)
        .later_variable
        .is_some_and(|later_variable| cx.names.variable(later_variable).is_function_literal());
    rewrite(name, name.name, hoisted, cx).filter(|_| !is_function_literal)
}

fn is_hidden(name: &Ident, new: Name, cx: &Context<'_>) -> bool {
    let reference = cx.names.reference(name);
    // A file that is included both in a block and around it sees its own variable from the outer time.
    let sees_own_copy = reference.precedes_assignment && cx.names.is_included_in_block();
    if new == name.name { reference.is_hidden || sees_own_copy } else { cx.names.has_variable(&new, name.span.start) }
}
