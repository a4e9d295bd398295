//! Chains and modifiers, whose meaning is not quite the grouping that precedence gives.

use std::mem;

use crate::source::Span;
use crate::syntax::ast::{ApplyForm, Expr, ExprKind, Ident, Modifier, Name, UnaryOp};

pub fn modifier(symbol: &str) -> Option<Modifier> {
    match symbol {
        "!" => Some(Modifier::Root),
        "#" => Some(Modifier::Highlight),
        "%" => Some(Modifier::Background),
        "*" => Some(Modifier::Disable),
        _ => None,
    }
}

/// `callee << argument`. The argument goes to the last link of a chain, under any modifiers.
pub fn pipe(callee: Expr, argument: Expr, source: &str) -> Expr {
    let span = callee.span.to(argument.span);
    let inside = |last: Expr, argument| Box::new(pipe(last, argument, source));
    let kind = match callee.kind {
        ExprKind::Apply(first, link, last) => ExprKind::Apply(first, link, inside(*last, argument)),
        ExprKind::Modified(modifier, last) => ExprKind::Modified(modifier, inside(*last, argument)),
        ExprKind::Unary(UnaryOp::Not, last) => ExprKind::Unary(UnaryOp::Not, inside(*last, argument)),
        ExprKind::Symbol(name) => {
            ExprKind::Modified(Modifier::Highlight, inside(name_in_symbol(name, callee.span, source), argument))
        }
        ExprKind::Echo(args, None) => ExprKind::Echo(args, Some(Box::new(argument))),
        ExprKind::Assert(args, None) => ExprKind::Assert(args, Some(Box::new(argument))),
        _ => ExprKind::Apply(Box::new(callee), ApplyForm::Arrows, Box::new(argument)),
    };
    Expr { span, kind }
}

fn name_in_symbol(name: Name, symbol: Span, source: &str) -> Expr {
    let quoted = source[symbol.range()].ends_with('`');
    let span = Span { start: symbol.end - name.len() as u32 - 2 * u32::from(quoted), end: symbol.end };
    Expr { span, kind: ExprKind::Name(Ident { name, span, quoted }) }
}

/// In a statement, and in the statements that are its bodies, `#wing` highlights and `!x` marks the root.
pub fn read_as_statement(expression: &mut Expr, source: &str) {
    convert_to_modifiers(expression, true, source);
}

/// Rewrites `#name` and a leading `!` as modifiers. After `<<`, `!` stays a negation: the callee may want a boolean.
fn convert_to_modifiers(expression: &mut Expr, starts_statement: bool, source: &str) {
    expression.kind = match mem::replace(&mut expression.kind, ExprKind::Undef) {
        ExprKind::Symbol(name) => {
            ExprKind::Modified(Modifier::Highlight, Box::new(name_in_symbol(name, expression.span, source)))
        }
        ExprKind::Unary(UnaryOp::Not, operand) if starts_statement => ExprKind::Modified(Modifier::Root, operand),
        other => other,
    };
    let statement = |body: &mut Expr| convert_to_modifiers(body, starts_statement, source);
    match &mut expression.kind {
        ExprKind::Apply(_, _, last) | ExprKind::Unary(UnaryOp::Not, last) => convert_to_modifiers(last, false, source),
        ExprKind::If(_, then, otherwise) => [then].into_iter().chain(otherwise).for_each(|body| statement(body)),
        ExprKind::Compound(items) => items.iter_mut().for_each(statement),
        ExprKind::CFor(c_for) => statement(&mut c_for.body),
        ExprKind::Modified(_, body)
        | ExprKind::For(_, body)
        | ExprKind::Let(_, body)
        | ExprKind::While(_, body)
        | ExprKind::Echo(_, Some(body))
        | ExprKind::Assert(_, Some(body)) => statement(body),
        _ => {}
    }
}
