//! A `legacy(…)` around code that means the same without it.

use crate::bindings::{Reference, Role, Target};
use crate::diagnostic::Severity;
use crate::lint::context::{Context, Site};
use crate::lint::types::Type;
use crate::lint::{Finding, Lint};
use crate::source::{Language, Span};
use crate::syntax::ast::{Arg, BinaryOp, Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "needless-legacy",
    severity: Severity::Note,
    summary: "A `legacy(…)` changes nothing",
    explanation: "It is reported where all that it holds is arithmetic on numbers. `--fix` also tries the others, \
        such as those that `migrate --strict` writes, and removes each one that ran and made no difference. One that \
        tests a type is kept.",
    language: Language::Dialect,
    before: "width = 20;\ncube(legacy(width / 2));",
    after: "width = 20;\ncube(width / 2);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let whole = site.expression()?;
    let call = cx
        .named_call(site.part)
        .filter(|call| call.name.name == "legacy" && matches!(call.callee.target, Target::Form))?;
    let [Arg { name: None, value }] = &call.args.items[..] else { return None };
    let is_known = cx.references_in(value.span).iter().all(|it| !it.is_early && !it.meant().is_unknown());
    if tests_type(cx, site) || !is_known || (site.is_juxtaposed() && !matches!(value.kind, ExprKind::Call(..))) {
        return None;
    }
    // As the whole value of a definition, it also decides which definitions are seen.
    let is_whole_value = matches!(site.ancestors.last(), Some(Part::Stmt(Stmt { kind: StmtKind::Define(_), .. })));
    let is_proved =
        call.callee.old_rules || (cx.type_of(value) == Some(Type::Number) && is_arithmetic(cx, value, is_whole_value));
    let wrapping =
        [Span { start: whole.span.start, end: value.span.start }, Span { start: value.span.end, end: whole.span.end }];
    let edits = match needs_parentheses(site, value) || wrapping.iter().any(|&span| cx.has_comment(span)) {
        true => vec![(Span { start: whole.span.start, end: call.args.span.start }, String::new())],
        false => wrapping.map(|span| (span, String::new())).into(),
    };
    let finding = cx.finding(&LINT, whole.span, "the dialect's rules give the same result here");
    Some(Finding { is_guess: !is_proved, ..finding.rewrite("Remove `legacy`", edits).if_exercised(whole.span) })
}

/// Old code tests a value's type by whether an operation on it gives `undef`, for values that no model may pass today.
fn tests_type<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> bool {
    site.parent().is_some_and(|parent| match &parent.kind {
        ExprKind::Binary(BinaryOp::Equal | BinaryOp::NotEqual, ..) => true,
        _ => cx.named_call(Part::Expr(parent)).is_some_and(|call| call.name.name.starts_with("is_")),
    })
}

/// Whether it holds no call, and no name whose meaning could depend on the order of definitions.
fn is_arithmetic<'a>(cx: &Context<'a>, value: &'a Expr, is_whole_value: bool) -> bool {
    let is_plain = |it: &Reference| it.role == Role::Read && !is_whole_value;
    cx.references_in(value.span).iter().all(is_plain)
}

fn needs_parentheses(site: Site<'_, '_>, value: &Expr) -> bool {
    use ExprKind::*;
    let is_tight = matches!(value.kind, Name(_) | Number(_) | Call(..) | Index(..) | Member(..) | Paren(_));
    let is_delimited = site.parent().is_none_or(|parent| match &parent.kind {
        List(_) | Paren(_) | Function(_) | Let(..) => true,
        Call(target, _) | Index(target, _) => !target.span.contains(value.span),
        _ => false,
    });
    !is_tight && !is_delimited
}
