//! A name that meant nothing in OpenSCAD still means nothing.

use super::function_variables::{has_namesake, holds};
use super::quoted_names::spell;
use crate::resolve::{Holds, NameKind};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Hole, Precedence, Rewrite, text};
use crate::syntax::ast::{Expr, ExprKind, Ident};
use crate::syntax::idiom;

pub static RULE: Rule = Rule {
    name: "unknown-names",
    summary: "An undefined name stays undefined",
    explanation: "In one namespace, and with more built-ins, a name that OpenSCAD did not know could find something. \
        `legacy(…)` hides the built-ins from a variable that may be unset, so `-D` and including files can still set \
        it. A call that would find a definition of the other kind gets the suffix of its own kind.",
    before: "size = is_undef(scale) ? 1 : 2;\necho(sum([1, 2]), cube(1));",
    after: "size = is_undef(legacy(scale)) ? 1 : 2;\necho(legacy(sum([1, 2])), cube_fn(1));",
    can_skip: true,
};

fn is_unset(name: &Ident, cx: &Context<'_>) -> bool {
    cx.names.reference(name).variable.is_none() && has_namesake(name, cx) && !cx.names.is_always_assigned(name)
}

fn has_routine(name: &Ident, cx: &Context<'_>) -> bool {
    cx.names.namesakes(name.name).next().is_some()
}

fn may_be_unknown_function(name: &Ident, cx: &Context<'_>) -> bool {
    match cx.names.callee_name(name) {
        None => holds(name, cx) == Holds::Data && !has_routine(name, cx) && !cx.names.reference(name).is_hidden,
        Some(new) => new == name.name && !cx.is_always_found(name),
    }
}

/// A read or a call that would find one of the dialect's built-ins.
pub fn new_builtin(expr: &Expr, hole: Hole, cx: &Context<'_>) -> Option<Rewrite> {
    let name = match &expr.kind {
        ExprKind::Name(name) if is_unset(name, cx) && !has_routine(name, cx) => name,
        ExprKind::Call(callee, _) => match &callee.kind {
            ExprKind::Name(name) if cx.builtins.is_new_function(&name.name) && may_be_unknown_function(name, cx) => {
                name
            }
            _ => return None,
        },
        _ => return None,
    };
    let reason = format!("`{}` may be undefined here, and the dialect has a built-in of that name", name.name);
    Some(Rewrite::exact(&RULE, [cx.legacy(expr.span, hole)]).because(reason))
}

/// A read that would find another file's function or module.
pub fn read(name: &Ident, hole: Hole, cx: &Context<'_>) -> Option<Rewrite> {
    if !has_routine(name, cx) || !is_unset(name, cx) || cx.names.may_be_migrated_literal(name.name) {
        return None;
    }
    let read = idiom::variable_or_undef(&spell(&name.name), &|builtin| cx.spell_builtin(builtin, name.span.start));
    let edit = Edit::expression(hole, Precedence::Ternary, [text(read)]);
    let is_never_assigned = cx.names.foreign_variables(name).next().is_none();
    let warning = is_never_assigned.then(|| {
        let warning = cx.warning(format!("no variable `{}` is assigned here", name.name), name.span);
        warning.note("a function or module has that name, so the translation tests for it")
    });
    let reason = format!("`{}` may be undefined here, and a function or module has that name", name.name);
    Some(Rewrite::exact(&RULE, [edit]).warn(warning).because(reason))
}

/// With `is_quoted`, the new name goes in backticks.
pub fn function_call(name: &Ident, is_quoted: bool, cx: &Context<'_>) -> Option<Rewrite> {
    let would_find = has_namesake(name, cx)
        || cx.builtins.in_openscad(&name.name, NameKind::Module)
        || cx.names.has_foreign_literal(name.name);
    let is_wrapped = cx.builtins.is_new_function(&name.name) && may_be_unknown_function(name, cx);
    (would_find && !is_wrapped).then(|| with_suffix(name, is_quoted, cx))
}

pub fn module_call(name: &Ident, cx: &Context<'_>) -> Option<Rewrite> {
    // `::` passes over this file's variables, but not over another's.
    let finds_variable = holds(name, cx) != Holds::Data && cx.names.foreign_variables(name).next().is_some();
    let would_find = has_namesake(name, cx) || finds_variable || name.name == "each";
    would_find.then(|| with_suffix(name, false, cx))
}

fn with_suffix(name: &Ident, is_quoted: bool, cx: &Context<'_>) -> Rewrite {
    let (new, kind) = (cx.names.unknown_name(name), cx.names.reference(name).kind);
    let warning = cx.warning(format!("there is no {} `{}`", kind.word(), name.name), name.span);
    let warning = warning.note(format!("the name means something else in the dialect, so the call becomes `{new}`"));
    let spelled = if is_quoted { format!("`{new}`").into() } else { spell(new.as_str()) };
    Rewrite::exact(&RULE, [Edit::replace(name.span, spelled)]).warn(Some(warning))
}
