//! The shift operators become functions.

use crate::resolve::shift_function;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Hole, Precedence, Rewrite, keep, text};
use crate::syntax::ast::{BinaryOp, Expr};

pub static RULE: Rule = Rule {
    name: "shifts",
    summary: "`<<` and `>>` become `shl` and `shr`",
    explanation: "Newer OpenSCAD has shift operators. In the dialect `<<` hands over an argument.",
    before: "echo((1 << 4) | 1);",
    after: "echo(shl(1, 4) | 1);",
    can_skip: false,
};

pub fn rewrite(op: BinaryOp, left: &Expr, right: &Expr, hole: Hole, cx: &Context<'_>) -> Option<Rewrite> {
    let function = cx.spell_builtin(shift_function(op)?, left.span.start);
    let pieces = [text(function + "("), keep(left.span), text(", "), keep(right.span), text(")")];
    Some(Rewrite::exact(&RULE, [Edit::expression(hole, Precedence::Postfix, pieces)]))
}
