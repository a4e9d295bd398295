//! `points + [5, 1]`, which does not move the points.

use crate::lint::context::{Context, Site};
use crate::lint::types::Type;
use crate::source::Language;
use crate::syntax::ast::{BinaryOp, ExprKind};

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "points-plus-vector",
    severity: Severity::Warning,
    summary: "A vector is added to a list of points",
    explanation: "Two lists are added item by item, so the first number goes to the first point and the second to \
        the second. With any other number of points it is an error. To move every point, add the vector to each.",
    language: Language::Dialect,
    before: "points = [[0, 0], [4, 0], [0, 3]];\npolygon(points + [5, 1]);",
    after: "points = [[0, 0], [4, 0], [0, 3]];\npolygon([for (p in points) p + [5, 1]]);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let expression = site.expression()?;
    let ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract), points, vector) = &expression.kind else {
        return None;
    };
    if (cx.type_of(points)?, cx.type_of(vector)?) != (Type::ListOfLists, Type::Vector) {
        return None;
    }
    let (ExprKind::List(rows), ExprKind::List(numbers)) =
        (&cx.defining_expression(points).kind, &cx.defining_expression(vector).kind)
    else {
        return None;
    };
    // With a number for each row, pairing them may be just what is meant.
    if rows.len() == numbers.len() && !rows.iter().any(|row| row.is_generator()) {
        return None;
    }
    let point = cx.fresh_name(expression.span, &["p", "point"])?;
    let moved = format!("[for ({point} in {}) {point} {} {}]", cx.text(points.span), op.symbol(), cx.text(vector.span));
    let finding = cx.finding(&LINT, expression.span, "this pairs each point with one number of the vector");
    let finding = finding.hint(format!("to move every point, write `[for (p in points) p {} vector]`", op.symbol()));
    Some(finding.correction("Move every point", expression.span, moved))
}
