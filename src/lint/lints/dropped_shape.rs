//! Two shapes with nothing between them, of which the first takes no children.

use crate::bindings::{BindingKind, Target};
use crate::diagnostic::Severity;
use crate::lint::context::{Context, NamedCall, Site};
use crate::lint::types::Type;
use crate::lint::{Finding, Lint};
use crate::project::imports::top_level;
use crate::source::{Language, Span};
use crate::syntax::ast::{ApplyForm, Expr, ExprKind, ModuleCall, StmtKind};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "dropped-shape",
    severity: Severity::Warning,
    summary: "A missing `,` or `;` drops a shape",
    explanation: "Two shapes side by side mean that the second is the child of the first. If the first takes no \
        children, the second is dropped. A `[` after a shape is an index, which drops both. In OpenSCAD, the same \
        comes of a missing `;`.",
    language: Language::Dialect,
    before: "plate = cube(9);\nhole = sphere(4);\ndifference() << [plate hole];",
    after: "plate = cube(9);\nhole = sphere(4);\ndifference() << [plate, hole];",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let expression = match site.part {
        Part::Expr(expression) => expression,
        Part::Stmt(statement) => {
            let StmtKind::Call(call) = &statement.kind else { return None };
            return in_openscad(cx, call);
        }
    };
    let is_finished = |shape| matches!(cx.type_of(shape), Some(Type::Shape | Type::Object));
    match &expression.kind {
        ExprKind::Apply(first, link, second) if is_finished(first) && !makes_nothing(second) => {
            let title = "the shape before this takes no children, so this is dropped";
            let finding = cx.finding(&LINT, second.span, title);
            Some(if *link == ApplyForm::Space { separate(finding, first.span, separator(site)) } else { finding })
        }
        ExprKind::Apply(first, ApplyForm::Space, second) if is_only_operand(cx, site, first) => {
            let title = "this becomes a child of the shape before it, which leaves the operation with one operand";
            Some(separate(cx.finding(&LINT, second.span, title), first.span, ","))
        }
        ExprKind::Index(first, items) if is_finished(first) => {
            let is_leaf = matches!(cx.named_call(Part::Expr(first)), Some(call) if matches!(call.callee.target, Target::Shape(_)));
            let lists_shapes = items.iter().any(|item| cx.type_of(item).is_some_and(Type::is_shape));
            let list = Span { start: first.span.end, end: expression.span.end };
            let title = "`[` after a shape is an index, so both the shape and this list are dropped";
            (is_leaf || lists_shapes).then(|| separate(cx.finding(&LINT, list, title), first.span, separator(site)))
        }
        _ => None,
    }
}

/// `difference() << [plate hole]`, where `plate` is a stored shape that does take children, as a library's may.
fn is_only_operand<'a>(cx: &Context<'a>, site: Site<'a, '_>, first: &'a Expr) -> bool {
    let [.., Part::Expr(outer), Part::Expr(list)] = site.ancestors else { return false };
    let (ExprKind::Apply(operation, ..), ExprKind::List(operands)) = (&outer.kind, &list.kind) else { return false };
    let needs_two = |call: NamedCall<'_>| matches!(call.name.name.as_str(), "difference" | "intersection");
    operands.len() == 1
        && cx.named_call(Part::Expr(operation)).is_some_and(needs_two)
        && cx.binding(first).is_some_and(|binding| !binding.kind.is_callable())
        && cx.type_of(first) == Some(Type::TakesChildren)
}

fn makes_nothing(children: &Expr) -> bool {
    match &children.kind {
        ExprKind::List(items) => items.is_empty(),
        ExprKind::Block(statements) => {
            statements.iter().all(|statement| !matches!(statement.kind, StmtKind::Expr(_) | StmtKind::Include(_)))
        }
        _ => false,
    }
}

fn in_openscad(cx: &Context<'_>, call: &ModuleCall) -> Option<Finding> {
    let statements = top_level(std::slice::from_ref(&call.child));
    let child = statements.into_iter().find(|child| matches!(child.kind, StmtKind::Call(_) | StmtKind::If(_)))?;
    let takes_none = match &cx.reference(&call.name)?.target {
        Target::Shape(shape) => !shape.takes_children,
        Target::Binding(module) => module.kind == BindingKind::Module && !Context::may_use_children(module),
        _ => false,
    };
    let title = format!("`{}` takes no children, so this is dropped", call.name.name);
    takes_none.then(|| separate(cx.finding(&LINT, child.span, title), call.args.span, ";"))
}

/// What stands between the items of the list or block that a chain is in.
fn separator(site: Site<'_, '_>) -> &'static str {
    let container = site.ancestors.iter().rev().find_map(|part| match part {
        Part::Expr(Expr { kind: ExprKind::List(_) | ExprKind::Call(..), .. }) => Some(","),
        Part::Expr(Expr { kind: ExprKind::Compound(_), .. }) | Part::Stmt(_) => Some(";"),
        Part::Expr(_) => None,
    });
    container.unwrap_or(";")
}

fn separate(finding: Finding, first: Span, separator: &str) -> Finding {
    let finding = finding.hint(format!("if these are separate shapes, put a `{separator}` between them"));
    finding.correction(format!("Add a `{separator}`"), Span { start: first.end, end: first.end }, separator)
}
