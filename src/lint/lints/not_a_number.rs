//! A function, shape or record where a number or a point is wanted.

use crate::bindings::Target;
use crate::diagnostic::Severity;
use crate::lint::context::{Context, Site};
use crate::lint::types::Type;
use crate::lint::{Finding, Lint};
use crate::source::Language;
use crate::syntax::ast::{BinaryOp, ExprKind, UnaryOp};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "not-a-number",
    severity: Severity::Warning,
    summary: "A function, shape or record is given where a number or a point is wanted",
    explanation: "A built-in shape ignores such an argument and uses its default, and arithmetic on it gives \
        `undef`. The usual cause is braces around a function's body, which make an object: `let` gives a function \
        local names.",
    language: Language::Dialect,
    before: "wall = n -> { w = 0.4; n * w };\ncylinder(h = wall(3), r = 5);",
    after: "wall = n -> let w = 0.4 in n * w;\ncylinder(h = wall(3), r = 5);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let expression = site.expression()?;
    let wanted_by = wanted_as_data(cx, site)?;
    let ty = cx.type_of(expression).filter(|ty| !ty.is_data())?;
    let finding = cx.finding(&LINT, expression.span, format!("this is {}, which {wanted_by} cannot use", ty.noun()));
    Some(finding.hint(match ty {
        Type::Object => "braces make an object; for a value with local names, write `let a = … in value`",
        Type::Function => "call it, with its arguments in parentheses",
        Type::Record => "read one of its fields, or pass them all as arguments with `...`",
        _ => "a shape is given as a child, after the parentheses",
    }))
}

/// What wants a number or points at this site, if something does: a built-in shape or an arithmetic operator.
pub fn wanted_as_data<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<String> {
    use BinaryOp::*;
    /// Points are lists of lists of numbers.
    const MOST_LISTS: usize = 3;
    let (span, mut lists) = (site.expression()?.span, 0);
    for &part in site.ancestors.iter().rev() {
        let Part::Expr(outer) = part else { break };
        match &outer.kind {
            ExprKind::List(_) if lists < MOST_LISTS => lists += 1,
            ExprKind::Binary(op @ (Add | Subtract | Multiply | Divide | Remainder | Power), ..) if lists == 0 => {
                return Some(format!("`{}`", op.symbol()));
            }
            ExprKind::Unary(UnaryOp::Negate, _) if lists == 0 => return Some("`-`".to_owned()),
            ExprKind::Call(_, args) if args.span.contains(span) => {
                let call = cx.named_call(part)?;
                let Target::Shape(shape) = call.callee.target else { break };
                let position =
                    args.items.iter().take(shape.params.len()).position(|arg| arg.value.span.contains(span))?;
                let is_parameter = match args.items[position].name {
                    Some(name) => shape.params.contains(&name.name.as_str()),
                    None => position < shape.positional,
                };
                return is_parameter.then(|| format!("`{}`", shape.name));
            }
            _ => break,
        }
    }
    None
}
