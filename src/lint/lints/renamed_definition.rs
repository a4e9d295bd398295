//! A call of the module `x` where the function `x_fn` was meant, or the reverse.

use super::not_a_number::wanted_as_data;
use crate::bindings::Target;
use crate::diagnostic::Severity;
use crate::lint::context::{Context, Site};
use crate::lint::{Finding, Lint};
use crate::source::Language;
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind, Suffix};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "renamed-definition",
    severity: Severity::Warning,
    summary: "A module is called where its namesake `_fn` was meant, or a function where its `_shape` was",
    explanation: "OpenSCAD lets a function and a module share a name, as many of BOSL2's do. In the dialect one of \
        them has the name, and the other has `_fn` or `_shape` after it. This is reported where a shape is passed as \
        data, or a function's result is placed as a shape.",
    language: Language::Dialect,
    before: "right = (x, p) -> { translate([x, 0]) polygon(p); };\nright_fn = (x, p) -> [for (q in p) q + [x, 0]];\npolygon(right(4, p = [[0, 0], [1, 0], [0, 1]]));",
    after: "right = (x, p) -> { translate([x, 0]) polygon(p); };\nright_fn = (x, p) -> [for (q in p) q + [x, 0]];\npolygon(right_fn(4, p = [[0, 0], [1, 0], [0, 1]]));",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let expression = site.expression()?;
    let call = cx.named_call(Part::Expr(cx.defining_expression(expression)))?;
    let (name, is_module) = match &call.callee.target {
        Target::Shape(_) => (call.name.name, true),
        Target::Function(_) => (call.name.name, false),
        Target::Binding(binding) if binding.kind.is_callable() => (call.name.name, binding.is_module()),
        _ => return None,
    };
    let is_misplaced = if is_module {
        wanted_as_data(cx, site).is_some() || is_likely_data(cx, site, expression)
    } else {
        is_placed(site, expression)
    };
    let (twin, _) = is_misplaced.then(|| cx.renamed(name, Suffix::of(!is_module)))??;
    let (title, other) = match is_module {
        true => (format!("`{name}` is the module here, so this is a shape"), "function"),
        false => (format!("`{name}` is the function here, so this makes no shape"), "module"),
    };
    let finding =
        cx.finding(&LINT, expression.span, title).hint(format!("for the {other} of that name, write `{twin}`"));
    Some(finding.correction(format!("Write `{twin}`"), call.name.span, twin))
}

/// Whether it is looped over, indexed, or passed to a built-in function or to a library, which takes shapes as children.
/// A shape may stand there too, but seldom does where a function has its name.
fn is_likely_data<'a>(cx: &Context<'a>, site: Site<'a, '_>, expression: &Expr) -> bool {
    let Some(parent) = site.parent() else { return false };
    match (&parent.kind, cx.named_call(Part::Expr(parent)).map(|call| &call.callee.target)) {
        (ExprKind::For(args, _), _) => args.span.contains(expression.span),
        (ExprKind::Index(target, _), _) => target.span == expression.span,
        (_, Some(Target::Function(function))) => !function.name.starts_with("is_") && function.name != "concat",
        (_, Some(Target::Binding(callee))) => callee.kind.is_callable() && callee.file.id != cx.file.id,
        _ => false,
    }
}

/// Whether it is a whole statement, or the first link of one.
fn is_placed(site: Site<'_, '_>, expression: &Expr) -> bool {
    match site.ancestors {
        [.., Part::Stmt(Stmt { kind: StmtKind::Expr(_), .. })] => true,
        [.., Part::Stmt(Stmt { kind: StmtKind::Expr(_), .. }), Part::Expr(chain)] => {
            matches!(&chain.kind, ExprKind::Apply(first, ..) if first.span == expression.span)
        }
        _ => false,
    }
}
