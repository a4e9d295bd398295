//! `f [a, b]`, which indexes `f` and does not call it.

use crate::lint::context::{Context, Site};
use crate::lint::types::Type;
use crate::source::{Language, Span};
use crate::syntax::ast::{ExprKind, Suffix};
use crate::syntax::walk::Part;

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "indexed-function",
    severity: Severity::Warning,
    summary: "A `[` after a function is an index, not an argument",
    explanation: "A `[` after any value indexes it, with or without a space, and an index of a function is `undef`. \
        A list is passed with `<<` or in parentheses.",
    language: Language::Dialect,
    before: "echo(sum [1, 2, 3]);",
    after: "echo(sum << [1, 2, 3]);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let expression = site.expression()?;
    let ExprKind::Index(function, _) = &expression.kind else { return None };
    // `renamed-definition` has the better fix for `square(3)[0]`.
    let call = cx.named_call(Part::Expr(function));
    if call.is_some_and(|call| cx.renamed(call.name.name, Suffix::Function).is_some()) {
        return None;
    }
    cx.type_of(function).filter(|ty| matches!(ty, Type::Function | Type::TakesChildren))?;
    let finding = cx.finding(&LINT, expression.span, "`[` after a function is an index, which gives undef");
    let finding = finding.hint("to call it with a list, write `f << […]` or `f([…])`");
    let after = Span { start: function.span.end, end: expression.span.end };
    Some(match cx.text(after).trim_start() {
        list if list.starts_with('[') => finding.correction("Call it with `<<`", after, format!(" << {list}")),
        _ => finding,
    })
}
