//! An operator or built-in that now gives more than `undef` keeps its old result where that is relied on.

use super::function_variables::holds;
use crate::evidence::Assumption;
use crate::resolve::{Holds, Type, builtin};
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Hole, Rewrite};
use crate::rewrite::{Rule, Safety};
use crate::syntax::ast::{Args, BinaryOp, Expr, ExprKind, Ident};

pub static RULE: Rule = Rule {
    name: "old-rules",
    summary: "`legacy(…)` keeps a result that the dialect would change",
    explanation: "In the dialect, arithmetic and the math functions broadcast over lists, a list can be an index, and \
        `concat` joins strings. OpenSCAD gave `undef` or a list there, and old code uses that to test types.\n\n\
        A visible type test gets `legacy(…)` at once. Elsewhere, unless the operands' types prove that nothing \
        changes, the text stays and the translation assumes so. If the check sees a change, the site gets \
        `legacy(…)`. With `--strict` every unproven site does, or a file with many starts with `legacy;`.",
    before: "function is_vector(v) = abs(v) == undef;",
    after: "is_vector = function(v) -> legacy(abs(v)) == undef;",
    can_skip: true,
};

/// With `--strict`, a file that needs more `legacy(…)` than this says `legacy;` once.
const MOST_SITES: usize = 8;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Outcome {
    Same,
    Unproven,
    Differs,
}

pub fn rewrite(expr: &Expr, hole: Hole, is_type_test: bool, cx: &Context<'_>) -> Option<Rewrite> {
    let outcome = match &expr.kind {
        ExprKind::Binary(op, left, right) => operator(*op, cx.types.of(left), cx.types.of(right)),
        ExprKind::Index(_, indices) => index(cx.types.of(indices.first()?)),
        ExprKind::Call(callee, args) => call(callee, args, cx),
        _ => return None,
    };
    let is_broken = cx.is_broken(Assumption::SameResult, expr.span);
    // `is_undef(v[i])` asks for an item, not for a type.
    let is_probe = is_type_test && !matches!(expr.kind, ExprKind::Index(..));
    match outcome {
        Outcome::Same if !is_broken => None,
        Outcome::Unproven if !is_broken && !is_probe && !cx.is_strict => {
            Some(Rewrite::new(&RULE, cx.assumes(Assumption::SameResult, expr.span), [Edit::none(expr.span)]))
        }
        _ => Some(
            Rewrite::exact(&RULE, [cx.legacy(expr.span, hole)])
                .foresee(Assumption::SameResult, is_probe.then_some(expr.span)),
        ),
    }
}

fn operator(op: BinaryOp, left: Type, right: Type) -> Outcome {
    use BinaryOp::*;
    let is_numeric = |side: Type| side.may_be(Type::NUMBER) || !side.is_single();
    let is_flat = |side: Type| side.length.is_some() && side.item().is_single();
    let (lists, numbers) =
        ([left, right].map(|side| side.is(Type::LIST)), [left, right].map(|side| side.is(Type::NUMBER)));
    match op {
        Add | Subtract | Divide | Remainder | Power if !is_numeric(left) || !is_numeric(right) => Outcome::Same,
        Add | Subtract | Remainder | Power if left.is_single() && right.is_single() => Outcome::Same,
        Divide if left.is_single() || right.is_single() => Outcome::Same,
        Add | Subtract if is_flat(left) && is_flat(right) && left.length == right.length => Outcome::Same,
        Add | Subtract if left.length.zip(right.length).is_some_and(|(a, b)| a != b) => Outcome::Differs,
        Divide | Remainder | Power if lists == [true; 2] => Outcome::Differs,
        Add | Subtract | Remainder | Power if (lists[0] && numbers[1]) || (numbers[0] && lists[1]) => Outcome::Differs,
        Add | Subtract | Divide | Remainder | Power => Outcome::Unproven,
        _ => Outcome::Same,
    }
}

fn index(index: Type) -> Outcome {
    match (index.is_single(), index.is(Type::LIST)) {
        (true, _) => Outcome::Same,
        (_, true) => Outcome::Differs,
        _ => Outcome::Unproven,
    }
}

fn call(callee: &Expr, args: &Args, cx: &Context<'_>) -> Outcome {
    let ExprKind::Name(name) = &callee.kind else { return Outcome::Same };
    // OpenSCAD 2021.01 cannot call a `$` variable.
    if name.is_special() && cx.names.callee_name(name).is_none() {
        return Outcome::Unproven;
    }
    if !builtin::is_extended(&name.name) || !cx.names.may_be_builtin(name) || holds(name, cx) == Holds::Function {
        return Outcome::Same;
    }
    let types = || args.items.iter().map(|arg| cx.types.of(&arg.value));
    match name.name.as_str() {
        "concat" if args.items.is_empty() || types().any(|arg| !arg.may_be(Type::STRING)) => Outcome::Same,
        "concat" if types().all(|arg| arg.is(Type::STRING)) => Outcome::Differs,
        "concat" => Outcome::Unproven,
        "min" | "max" if args.items.len() == 1 => {
            match types().all(|arg| arg.item().is_single() && !arg.may_be(Type::RANGE)) {
                true => Outcome::Same,
                false => Outcome::Unproven,
            }
        }
        _ if types().all(Type::is_single) => Outcome::Same,
        _ if types().any(|arg| arg.is(Type::LIST)) && cx.names.is_builtin(name) => Outcome::Differs,
        _ => Outcome::Unproven,
    }
}

/// Whether a call asks for the type of its argument.
pub fn tests_type(callee: &Ident, cx: &Context<'_>) -> bool {
    matches!(callee.name.as_str(), "is_undef" | "is_num" | "is_list" | "is_string") && cx.names.may_be_builtin(callee)
}

/// Whether a comparison asks for a type: `abs(x) == undef`, or `x + 0 != x`.
pub fn compares_type(op: BinaryOp, operand: &Expr, other: &Expr) -> bool {
    if !matches!(op, BinaryOp::Equal | BinaryOp::NotEqual) {
        return false;
    }
    let is_zero = |expr: &Expr| matches!(expr.bare().kind, ExprKind::Number(0.0));
    match (&operand.bare().kind, &other.bare().kind) {
        (_, ExprKind::Undef) => true,
        (ExprKind::Binary(BinaryOp::Add | BinaryOp::Subtract, left, right), _) => is_zero(left) || is_zero(right),
        _ => false,
    }
}

pub fn suits_whole_file(rewrites: &[Rewrite], cx: &Context<'_>) -> bool {
    let is_site = |rewrite: &&Rewrite| {
        [&RULE, &super::assignment_order::RULE].contains(&rewrite.rule) && rewrite.safety == Safety::Exact
    };
    cx.is_strict && cx.is_enabled(&RULE) && rewrites.iter().filter(is_site).count() > MOST_SITES
}

pub fn file_marker(cx: &Context<'_>) -> Option<Rewrite> {
    let marker = || Edit::wrap(cx.text.whole(), format!("legacy;{0}{0}", cx.text.newline), "");
    cx.is_legacy_file.then(|| Rewrite::exact(&RULE, [marker()]))
}
