//! A call that may mean a variable or a named function keeps its meaning.
//!
//! OpenSCAD 2021.01 calls the nearest variable of the name if it holds a function, and the named function otherwise.
//! A snapshot goes outwards scope by scope until it finds a function, and in each scope tries the named one first.

use super::assignment_order::OrderClassifier;
use super::quoted_names::spell;
use crate::evidence::Assumption;
use crate::resolve::{Assignment, Holds, Type, Variable};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Hole, Precedence, Rewrite, text};
use crate::source::Span;
use crate::syntax::ast::{Args, Definition, Expr, ExprKind, Ident, Name};
use crate::syntax::idiom;
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "function-variables",
    summary: "A call that may mean a variable or a named function keeps its meaning",
    explanation: "OpenSCAD calls a variable of the name if it holds a function, and the named function otherwise. \
        Where a parameter or variable of unknown type shares a function's name, the translation assumes that the \
        call means the function. If the check sees otherwise, or with `--strict`, the call tests the variable. \
        One case stays an assumption even then: the variable is another file's, and the test would find a function \
        or module of that name instead. Where only the dialect has a function of the name, the translation assumes \
        that the variable holds one, and otherwise calls `legacy(name)`.\n\n\
        A snapshot prefers a named function to a variable that is no nearer, and passes over a variable that holds no \
        function. Where a second variable further out may be the one that is called, the exact form is `legacy(…)` \
        around the call.\n\n\
        The dialect takes `f = function…` for a named function. Where that would hide another function or outlive \
        an override, `legacy(…)` keeps it a variable.",
    before: "abs = function(x) 0;\necho(let (abs = 5) abs(-1));",
    after: "abs = legacy(function(x) -> 0);\necho(let (abs = 5) ::abs(-1));",
    can_skip: true,
};

/// What a function call's name is translated as.
pub enum CallTarget {
    Unknown,
    Variable,
    Named {
        is_assumed: bool,
    },
    /// The variable if it holds a function, else the function of this name.
    Either(Name),
    /// The nearest of several variables that holds a function, as a snapshot finds it.
    NearestFunction,
}

/// Whether the variable that a call looks at holds a function.
pub fn holds(name: &Ident, cx: &Context<'_>) -> Holds {
    match cx.names.holds(name) {
        Holds::Either if !cx.types.of_variable(name).may_be(Type::FUNCTION) => Holds::Data,
        holds => holds,
    }
}

pub fn call_target(call: Span, name: &Ident, args: &Args, cx: &Context<'_>) -> CallTarget {
    let holds = holds(name, cx);
    // A named argument that the callee does not declare can put a function in any variable's place.
    let is_broken = cx.is_broken(Assumption::NamedCallee, call);
    let (named, outer) = (cx.names.callee_name(name), cx.names.outer_holds(name));
    if outer != Holds::Data && holds != Holds::Function && cx.is_enabled(&RULE) {
        // The readable forms call the named function, or the nearest variable where there is no named one.
        let is_readable = if named.is_some() { outer == Holds::Either } else { holds == Holds::Either };
        if !is_readable || cx.is_strict || is_broken || cx.is_broken(Assumption::HoldsFunction, call) {
            return CallTarget::NearestFunction;
        }
    }
    // An undeclared argument that holds no function hides the variable, and a snapshot goes past it.
    let may_be_hidden = holds != Holds::Data
        && !cx.version.has(Behaviour::VariableBeatsFunction)
        && cx.names.gets_undeclared(&name.name);
    if cx.is_enabled(&RULE) && (may_be_hidden || ((is_broken || cx.is_strict) && cx.names.depends_on_root(name))) {
        return CallTarget::NearestFunction;
    }
    let Some(new) = named else {
        return if holds == Holds::Data && !is_broken { CallTarget::Unknown } else { CallTarget::Variable };
    };
    let reference = cx.names.reference(name);
    // Behind a test, it would no longer be the function's tail call of itself.
    let reuses_frame = || super::old_rules::depends_on_reused_frame(name, args, cx);
    let is_tested =
        is_broken || holds == Holds::Function || (holds == Holds::Either && cx.is_strict && !reuses_frame());
    // A call in a function, or in a value that replaces another file's, may run before the variable is assigned.
    let is_in_time = |variable: &Variable| {
        let may_be_early = reference.is_captured || (reference.reader.is_some() && cx.names.shares_top_level());
        !may_be_early || (cx.names.is_builtin(name) && !stays_variable(variable, cx))
    };
    if is_tested && cx.is_enabled(&RULE) && function_may_come_first(name, cx) {
        CallTarget::NearestFunction
    } else if holds == Holds::Function && reference.variable.is_some_and(|id| is_in_time(cx.names.variable(id))) {
        CallTarget::Variable
    } else if is_tested && cx.is_enabled(&RULE) && can_read_variable(name, new, cx) {
        CallTarget::Either(new)
    } else {
        CallTarget::Named { is_assumed: holds != Holds::Data || outer != Holds::Data }
    }
}

/// Whether a snapshot may find the named function before the variable, as it does when one file includes both.
fn function_may_come_first(name: &Ident, cx: &Context<'_>) -> bool {
    let is_local = cx.names.reference(name).variable.is_some_and(|id| !cx.names.is_at_top(cx.names.variable(id)));
    !cx.version.has(Behaviour::VariableBeatsFunction) && !is_local && cx.names.routines(name).next().is_some()
}

/// Whether reading the name gives the variable where there is one, and no other function where there is none.
fn can_read_variable(name: &Ident, new: Name, cx: &Context<'_>) -> bool {
    // A read prefers the file's own function or module to another file's variable.
    let is_foreign = cx.names.reference(name).variable.is_none() && cx.names.foreign_variables(name).next().is_some();
    if is_foreign && cx.names.has_own_namesake(name.name) {
        return false;
    }
    new == name.name || cx.names.is_always_assigned(name) || !has_namesake(name, cx)
}

/// Whether the dialect has a function or shape under this very name.
pub fn has_namesake(name: &Ident, cx: &Context<'_>) -> bool {
    cx.builtins.in_dialect(&name.name) || cx.names.namesakes(name.name).next().is_some()
}

/// Whether the variable that a call looks at hides another that may hold a function.
fn hides_function_variable(name: &Ident, cx: &Context<'_>) -> bool {
    let reference = cx.names.reference(name);
    reference.hides_literal
        || (reference.variable.is_some() && cx.names.has_foreign_literal(name.name))
        || cx.names.outer_holds(name) != Holds::Data
}

/// The exact form of [`CallTarget::NearestFunction`], unless the old rules are in force already.
pub fn nearest_function(expr: &Expr, hole: Hole, cx: &Context<'_>) -> Option<Rewrite> {
    let ExprKind::Call(callee, args) = &expr.kind else { return None };
    let ExprKind::Name(name) = &callee.kind else { return None };
    matches!(call_target(expr.span, name, args, cx), CallTarget::NearestFunction).then(|| {
        let reason =
            format!("several definitions of `{}` are in reach, and only a run shows which is called", name.name);
        Rewrite::exact(&RULE, [cx.legacy(expr.span, hole)]).because(reason)
    })
}

pub fn call(call: Span, name: &Ident, call_target: &CallTarget, cx: &Context<'_>) -> Option<Rewrite> {
    match call_target {
        CallTarget::Named { is_assumed: true } => {
            Some(Rewrite::new(&RULE, cx.assumes(Assumption::NamedCallee, call), [Edit::none(call)]))
        }
        CallTarget::Either(new) => {
            let mark = if *new == name.name || cx.names.has_variable(new, name.span.start) { "::" } else { "" };
            let builtin = |builtin: &str| cx.spell_builtin(builtin, name.span.start);
            let choice = idiom::variable_or_function(&spell(&name.name), &format!("{mark}{}", spell(new)), &builtin);
            let edit = Edit::expression(
                Hole { span: name.span, takes: Precedence::Postfix },
                Precedence::Ternary,
                [text(choice)],
            );
            let reason =
                format!("the variable `{}` may hold a function, which is then the one that is called", name.name);
            Some(Rewrite::exact(&RULE, [edit]).because(cx.reason(Assumption::NamedCallee, call, &reason)))
        }
        // Called by name, a variable gives way to a function if it is another file's or holds none.
        CallTarget::Variable if has_namesake(name, cx) || hides_function_variable(name, cx) => {
            let is_own = cx.names.reference(name).variable.is_some();
            if is_own && holds(name, cx) == Holds::Function {
                None
            } else if is_own && !cx.is_strict && !cx.is_broken(Assumption::HoldsFunction, call) {
                Some(Rewrite::new(&RULE, cx.assumes(Assumption::HoldsFunction, call), [Edit::none(call)]))
            } else {
                let hole = Hole { span: name.span, takes: Precedence::Postfix };
                let reason = format!("this calls the variable `{}`, and not the function of that name", name.name);
                let rewrite = Rewrite::exact(&RULE, [cx.legacy(name.span, hole)]).because(reason);
                Some(rewrite.with_known_break(Assumption::NamedCallee, Some(call)))
            }
        }
        _ => None,
    }
}

pub fn assignment(assignment: &Assignment<'_>, orders: &OrderClassifier, cx: &Context<'_>) -> Option<Rewrite> {
    let Definition { name, value } = assignment.definition;
    let variable =
        cx.names.defined_variable(name).filter(|variable| variable.is_function_literal() && !name.is_special())?;
    // Literals that replace each other across files must all be of one kind, which only `stays_variable` ensures.
    let is_seen_by_legacy =
        variable.is_captured && orders.any_needs_legacy && !cx.names.is_assigned_elsewhere(variable);
    let danger = if variable.must_stay_variable {
        "be found where OpenSCAD does not find the variable"
    } else if stays_variable(variable, cx) || is_seen_by_legacy {
        "be visible before its assignment"
    } else {
        return None;
    };
    let edit = cx.legacy(value.bare().span, Hole { span: value.span, takes: Precedence::Ternary });
    Some(Rewrite::exact(&RULE, [edit]).because(format!("as a function definition, `{}` would {danger}", name.name)))
}

/// Whether a function literal has to stay a variable. As a function definition it would be visible from the start,
/// even to an assignment that keeps the old order.
fn stays_variable(variable: &Variable, cx: &Context<'_>) -> bool {
    let is_exposed = variable.is_function_literal()
        && variable.is_captured
        && cx.names.is_at_top(variable)
        && cx.names.shares_top_level();
    variable.must_stay_variable || (is_exposed && (cx.is_strict || cx.is_read_early(variable.name)))
}
