//! `concat(xs, [x])` becomes `[...xs, x]`.

use crate::lint::context::{Context, Site};
use crate::source::{Language, Span};
use crate::syntax::ast::{Arg, Expr, ExprKind};

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "concat-to-spread",
    severity: Severity::Note,
    summary: "`concat` with a written list can be one list with a spread",
    explanation: "The two differ if a joined value is a string, which a spread takes apart, or `undef`, which it \
        leaves out.",
    language: Language::Dialect,
    before: "xs = [1, 2];\necho(concat(xs, [3]));",
    after: "xs = [1, 2];\necho([...xs, 3]);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let call = site.expression()?;
    let args = cx.builtin_call(call, "concat").filter(|_| !site.is_juxtaposed())?;
    if args.items.iter().any(|arg| arg.name.is_some()) || args.items.len() < 2 || !joins_written_list(cx, call) {
        return None;
    }
    let at = |start, end| Span { start, end };
    let mut edits = vec![(at(call.span.start, args.span.start + 1), "[".to_owned())];
    for value in args.items.iter().map(|arg| &arg.value) {
        match &value.kind {
            ExprKind::List(items) => {
                // A table over several lines, or a list with a comment or a spare comma, keeps its brackets.
                let brackets =
                    [at(value.span.start, items.first()?.span.start), at(items.last()?.span.end, value.span.end)];
                if brackets.iter().any(|&bracket| cx.text(bracket).trim_matches(' ').len() > 1) {
                    return None;
                }
                edits.extend(brackets.map(|bracket| (bracket, String::new())));
            }
            _ if cx.is_tested_with(value, "is_string") || cx.is_tested_with(value, "is_undef") => return None,
            // The inner `concat` is fixed first. That leaves a written list, which the next round joins.
            _ if joins_written_list(cx, value) => return None,
            ExprKind::Name(_)
            | ExprKind::Call(..)
            | ExprKind::Index(..)
            | ExprKind::Member(..)
            | ExprKind::Paren(_) => {
                edits.push((at(value.span.start, value.span.start), "...".to_owned()));
            }
            _ => return None,
        }
    }
    edits.push((at(call.span.end - 1, call.span.end), "]".to_owned()));
    let finding = cx.finding(&LINT, call.span, "this can be one list");
    Some(
        finding
            .hint("write one list, with `...` before what is joined")
            .rewrite("Write one list", edits)
            .if_exercised(call.span),
    )
}

fn joins_written_list<'a>(cx: &Context<'a>, call: &'a Expr) -> bool {
    let is_list = |arg: &Arg| matches!(arg.value.kind, ExprKind::List(_));
    cx.builtin_call(call, "concat").is_some_and(|args| args.items.iter().any(is_list))
}
