//! The expressions that a translation adds to keep OpenSCAD's meaning.
//!
//! A program can echo a function, and its translation has to print the same text. So each idiom has its two
//! directions here: the translator writes it, and the printer finds the original in it.

use super::ast::{Arg, Expr, ExprKind, Suffix};

/// The form that evaluates its argument by OpenSCAD's rules.
pub const LEGACY: &str = "legacy";
pub const IS_FUNCTION: &str = "is_function";
const LEN: &str = "len";

/// Gives a built-in's name as it has to be written at some place, where a variable may hide it.
type SpellBuiltin<'a> = &'a dyn Fn(&str) -> String;

/// A callee: the variable if it holds a function, and else the named function.
pub fn variable_or_function(variable: &str, function: &str, builtin: SpellBuiltin<'_>) -> String {
    format!("{}({variable}) ? {variable} : {function}", builtin(IS_FUNCTION))
}

/// A variable that may be unset, and must not then find a function of its name.
pub fn variable_or_undef(variable: &str, builtin: SpellBuiltin<'_>) -> String {
    format!("{}({variable}) ? undef : {variable}", builtin(IS_FUNCTION))
}

/// OpenSCAD's `$children`.
pub fn child_count(builtin: SpellBuiltin<'_>) -> String {
    format!("{}(children)", builtin(LEN))
}

/// Whether an expression is what [`child_count`] writes.
pub fn is_child_count(expression: &Expr) -> bool {
    matches!(sole_argument(expression, LEN), Some(Expr { kind: ExprKind::Name(name), .. }) if name.is_children())
}

/// The original expression inside `legacy(…)`, [`variable_or_function`] or [`variable_or_undef`].
pub fn original(expression: &Expr) -> Option<&Expr> {
    let ExprKind::Ternary(test, then, otherwise) = &expression.kind else { return sole_argument(expression, LEGACY) };
    let tested = sole_argument(test, IS_FUNCTION)?;
    let (variable, other) = (written_name(tested)?, written_name(otherwise)?);
    let is_idiom = match (&then.kind, &otherwise.kind) {
        (ExprKind::Undef, _) => other == variable,
        _ if written_name(then) != Some(variable) => false,
        (_, ExprKind::FunctionName(_)) if other == variable => true,
        _ => Suffix::Function.stem(other) == Some(variable),
    };
    is_idiom.then_some(tested)
}

/// The `f` of `f` or `::f`.
pub fn written_name(expression: &Expr) -> Option<&'static str> {
    match &expression.bare().kind {
        ExprKind::Name(ident) | ExprKind::FunctionName(ident) => Some(ident.name.as_str()),
        _ => None,
    }
}

/// The one argument of a call of `function`.
fn sole_argument<'e>(expression: &'e Expr, function: &str) -> Option<&'e Expr> {
    let ExprKind::Call(callee, args) = &expression.bare().kind else { return None };
    let [Arg { name: None, value }] = args.items.as_slice() else { return None };
    (written_name(callee) == Some(function)).then_some(value)
}
