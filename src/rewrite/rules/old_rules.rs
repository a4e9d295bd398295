//! An operator or built-in that now gives more than `undef` keeps its old result where that is relied on.

use super::assign::names_in;
use super::function_variables::holds;
use super::version;
use crate::evidence::Assumption;
use crate::resolve::arguments::parameter_names;
use crate::resolve::{Effects, Holds, Routine, Type, Types};
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Hole, Rewrite};
use crate::rewrite::{Rule, Safety};
use crate::syntax::ast::{Args, BinaryOp, Expr, ExprKind, Ident, Name};
use crate::syntax::walk::Part;
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "old-rules",
    summary: "`legacy(…)` keeps a result that the dialect would change",
    explanation: "In the dialect, arithmetic and the math functions broadcast over lists, a list can be an index, and \
        `concat` joins strings. OpenSCAD gave `undef` or a list there, and old code uses that to test types.\n\n\
        A visible type test gets `legacy(…)` at once. Elsewhere, unless the operands' types prove that nothing \
        changes, the text stays and the translation assumes so. If the check sees a change, the site gets \
        `legacy(…)`. With `--strict` every unproven site does, or a file with many starts with `legacy;`. The report \
        leaves out a site that the codebase's own constants and arguments cannot change.\n\n\
        In 2021.01 a function's tail call of itself also keeps the named arguments that the function does not declare, \
        and computes defaults among the caller's variables. Such a call is treated in the same way.",
    before: "function is_vector(v) = abs(v) == undef;",
    after: "is_vector = function(v) -> legacy(abs(v)) == undef;",
    can_skip: true,
};

/// With `--strict`, a file that needs more `legacy(…)` than this says `legacy;` once.
const MOST_SITES: usize = 8;

/// What the types show about an expression's result in OpenSCAD and in the dialect.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Equivalence {
    Same,
    Unproven,
    Differs,
}

pub fn rewrite(expr: &Expr, hole: Hole, is_type_test: bool, cx: &Context<'_>) -> Option<Rewrite> {
    let comparison = compare(expr, &cx.types, cx)?;
    // `is_undef(v[i])` asks for an item, not for a type.
    let tests_type = is_type_test && !matches!(expr.kind, ExprKind::Index(..));
    let reason = match comparison {
        Equivalence::Differs => "the dialect gives another result for these types",
        Equivalence::Unproven if tests_type => "this tests a type by a result that the dialect changes",
        Equivalence::Unproven if cx.is_strict => "the types do not show that the dialect gives the same result",
        _ if cx.is_broken(Assumption::SameResult, expr.span) => "the dialect gives another result",
        Equivalence::Same => return None,
        Equivalence::Unproven => {
            let in_codebase = cx.codebase_types.as_ref().and_then(|types| compare(expr, types, cx));
            return (in_codebase != Some(Equivalence::Same))
                .then(|| Rewrite::new(&RULE, cx.assumes(Assumption::SameResult, expr.span), [Edit::none(expr.span)]));
        }
    };
    let rewrite = Rewrite::exact(&RULE, [cx.legacy(expr.span, hole)]);
    let rewrite = rewrite.because(cx.reason(Assumption::SameResult, expr.span, reason));
    Some(rewrite.with_known_break(Assumption::SameResult, tests_type.then_some(expr.span)))
}

/// `None` for an expression that this rule is not about.
fn compare(expr: &Expr, types: &Types<'_>, cx: &Context<'_>) -> Option<Equivalence> {
    match &expr.kind {
        ExprKind::Binary(op, left, right) => Some(operator(*op, types.of(left), types.of(right))),
        ExprKind::Index(_, indices) => Some(index(types.of(indices.first()?))),
        ExprKind::Call(callee, args) => Some(call(callee, args, types, cx)),
        _ => None,
    }
}

fn operator(op: BinaryOp, left: Type, right: Type) -> Equivalence {
    use BinaryOp::*;
    let is_numeric = |side: Type| side.may_be(Type::NUMBER) || !side.is_single();
    let is_flat = |side: Type| side.length.is_some() && side.item().is_single();
    let (lists, numbers) =
        ([left, right].map(|side| side.is(Type::LIST)), [left, right].map(|side| side.is(Type::NUMBER)));
    match op {
        Add | Subtract | Divide | Remainder | Power if !is_numeric(left) || !is_numeric(right) => Equivalence::Same,
        Add | Subtract | Remainder | Power if left.is_single() && right.is_single() => Equivalence::Same,
        Divide if left.is_single() || right.is_single() => Equivalence::Same,
        Add | Subtract if is_flat(left) && is_flat(right) && left.length == right.length => Equivalence::Same,
        Add | Subtract if left.length.zip(right.length).is_some_and(|(a, b)| a != b) => Equivalence::Differs,
        Divide | Remainder | Power if lists == [true; 2] => Equivalence::Differs,
        Add | Subtract | Remainder | Power if (lists[0] && numbers[1]) || (numbers[0] && lists[1]) => {
            Equivalence::Differs
        }
        Add | Subtract | Divide | Remainder | Power => Equivalence::Unproven,
        _ => Equivalence::Same,
    }
}

fn index(index: Type) -> Equivalence {
    match (index.is_single(), index.is(Type::LIST)) {
        (true, _) => Equivalence::Same,
        (_, true) => Equivalence::Differs,
        _ => Equivalence::Unproven,
    }
}

fn call(callee: &Expr, args: &Args, types: &Types<'_>, cx: &Context<'_>) -> Equivalence {
    let ExprKind::Name(name) = &callee.kind else { return Equivalence::Same };
    // OpenSCAD 2021.01 cannot call a `$` variable.
    if name.is_special() && cx.names.callee_name(name).is_none() && !cx.version.has(Behaviour::CallsSpecialVariables) {
        return Equivalence::Unproven;
    }
    if depends_on_reused_frame(name, args, cx) {
        return Equivalence::Unproven;
    }
    if !cx.builtins.is_extended(&name.name) || !cx.names.may_be_builtin(name) || holds(name, cx) == Holds::Function {
        return Equivalence::Same;
    }
    let types = || args.items.iter().map(|arg| types.of(&arg.value));
    match name.name.as_str() {
        "concat" if args.items.is_empty() || types().any(|arg| !arg.may_be(Type::STRING)) => Equivalence::Same,
        "concat" if types().all(|arg| arg.is(Type::STRING)) => Equivalence::Differs,
        "concat" => Equivalence::Unproven,
        "min" | "max" if args.items.len() == 1 => {
            match types().all(|arg| arg.item().is_single() && !arg.may_be(Type::RANGE)) {
                true => Equivalence::Same,
                false => Equivalence::Unproven,
            }
        }
        _ if types().all(Type::is_single) => Equivalence::Same,
        _ if types().any(|arg| arg.is(Type::LIST)) && cx.names.is_builtin(name) => Equivalence::Differs,
        _ => Equivalence::Unproven,
    }
}

/// Whether this is a function's tail call of itself, and it can matter that OpenSCAD runs it among the variables of the
/// call in progress.
pub fn depends_on_reused_frame(callee: &Ident, args: &Args, cx: &Context<'_>) -> bool {
    cx.version.has(Behaviour::TailCallReusesFrame)
        && cx.names.reference(callee).is_self_tail_call
        && cx.names.routines(callee).next().is_some_and(|function| may_see_callers_variables(function, args, cx))
}

fn may_see_callers_variables(routine: &Routine, args: &Args, cx: &Context<'_>) -> bool {
    let is_local = |name: Name| {
        let binds = &mut |part| {
            matches!(part, Part::Expr(Expr { kind: ExprKind::Let(bindings, _), .. })
                if bindings.items.iter().any(|binding| binding.name.is_some_and(|bound| bound.name == name)))
        };
        routine.params.items.iter().any(|param| param.name.name == name)
            || routine.function.as_ref().is_some_and(|function| Part::Expr(&function.body).any(binds))
    };
    let given = parameter_names(&routine.params, args, cx.version);
    let omitted = routine.params.items.iter().filter(|param| !given.contains(&Some(param.name.name)));
    let depends_on_place = |default: &Expr| {
        cx.names.effects(default).has(Effects::SIDE_EFFECTS | Effects::READS_SPECIAL)
            || names_in(default).into_iter().any(is_local)
    };
    !routine.undeclared_arguments.is_empty() || omitted.filter_map(|param| param.default.as_ref()).any(depends_on_place)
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

pub fn should_be_legacy_file(rewrites: &[Rewrite], cx: &Context<'_>) -> bool {
    let is_site = |rewrite: &&Rewrite| {
        [&RULE, &super::assignment_order::RULE].contains(&rewrite.rule) && rewrite.safety == Safety::Exact
    };
    cx.is_strict
        && cx.is_enabled(&RULE)
        && version::can_open_with_statement(cx)
        && rewrites.iter().filter(is_site).count() > MOST_SITES
}

pub fn file_marker(cx: &Context<'_>) -> Option<Rewrite> {
    let reason = "many results in this file are not proven to be the same in the dialect";
    cx.is_legacy_file.then(|| Rewrite::exact(&RULE, [version::opening_statement("legacy;", cx)]).because(reason))
}
