//! `#hole` among shapes, which is a symbol and not a highlighted `hole`.

use crate::diagnostic::Severity;
use crate::lint::context::{Context, Site};
use crate::lint::types::Type;
use crate::lint::{Finding, Lint};
use crate::source::Language;
use crate::syntax::ast::{Expr, ExprKind};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "symbol-for-shape",
    severity: Severity::Warning,
    summary: "`#name` among shapes is a symbol, not a highlighted shape",
    explanation: "In a list, `#name` is the name of a field. It makes no shape, so the part changes just when one \
        wants to look at it. `#(name)` always highlights.",
    language: Language::Dialect,
    before: "hole = sphere(4);\ndifference() << [cube(9), #hole];",
    after: "hole = sphere(4);\ndifference() << [cube(9), #(hole)];",
};

/// How many items of a list are looked at to tell whether it holds shapes.
const MOST_ITEMS: usize = 8;

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let symbol = site.expression()?;
    let ExprKind::Symbol(name) = symbol.kind else { return None };
    let is_given_children = |part: &Part<'a>, children: &Expr| match part {
        Part::Expr(Expr { kind: ExprKind::Apply(callee, _, argument), .. }) => {
            argument.span == children.span && cx.type_of(callee) == Some(Type::TakesChildren)
        }
        _ => false,
    };
    let is_among_shapes = match site.ancestors {
        [.., parent] if is_given_children(parent, symbol) => true,
        [.., outer, Part::Expr(list @ Expr { kind: ExprKind::List(items), .. })] => {
            let is_shape = |item| matches!(cx.type_of(item), Some(Type::Shape));
            // `[#key, value]` is a field, whatever the value is.
            let is_pair = items.len() == 2 && items[0].span == symbol.span;
            is_given_children(outer, list) || (!is_pair && items.iter().take(MOST_ITEMS).any(is_shape))
        }
        _ => false,
    };
    let highlighted = format!("#({})", cx.text(symbol.span)[1..].trim_start());
    is_among_shapes.then(|| {
        let finding = cx.finding(&LINT, symbol.span, format!("`#{name}` is a symbol here, which makes no shape"));
        let finding = finding.hint(format!("to highlight the shape, write `{highlighted}`"));
        finding.correction("Highlight the shape", symbol.span, highlighted)
    })
}
