//! `for (i = [0..len(xs) - 1]) … xs[i] …` becomes `for (x = xs) … x …`.

use super::copy_to_slice;
use crate::bindings::{Binding, BindingKind};
use crate::diagnostic::Severity;
use crate::lint::context::{Context, Site};
use crate::lint::{Finding, Lint};
use crate::source::{Language, Span};
use crate::syntax::ast::{Arg, BinaryOp, Expr, ExprKind};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "index-loop",
    severity: Severity::Note,
    summary: "A loop over indices can be a loop over items",
    explanation: "The index is used only to fetch the item. The two loops differ if the sequence is a number, which \
        has no indices but counts as one item.",
    language: Language::Dialect,
    before: "points = [[0, 0], [9, 0]];\nfor (i = [0..len(points) - 1]) translate(points[i]) circle(1);",
    after: "points = [[0, 0], [9, 0]];\nfor (point = points) translate(point) circle(1);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let whole = site.expression()?;
    let ExprKind::For(args, _) = &whole.kind else { return None };
    if site.parent().is_some_and(|list| copy_to_slice::copied_run(cx, list).is_some()) {
        return None;
    }
    args.items.iter().find_map(|arg| over_items(cx, whole, arg))
}

fn over_items<'a>(cx: &Context<'a>, whole: &'a Expr, arg: &'a Arg) -> Option<Finding> {
    let (name, ExprKind::Range(range)) = (arg.name?, &arg.value.kind) else { return None };
    let is_plain = range.second.is_none() && range.step.is_none() && !cx.has_comment(arg.value.span);
    let starts_at_zero = range.first.as_ref()?.literal_number() == Some(0.0);
    let (written, sequence) = last_index_of(cx, range.last.as_ref()?).filter(|_| is_plain && starts_at_zero)?;
    let index = cx.definitions_in(name.span).first().filter(|_| !name.is_special())?;
    let is =
        |expression, binding: &Binding| cx.binding(expression).is_some_and(|it| it.location() == binding.location());
    let mut fetches: Vec<Span> = Vec::new();
    Part::Expr(whole).walk(&mut |part| {
        if let Part::Expr(Expr { span, kind: ExprKind::Index(target, axes) }) = part
            && matches!(&axes[..], [only] if is(only, index))
            && matches!(target.kind, ExprKind::Name(_))
            && is(target, sequence)
        {
            fetches.push(*span);
        }
        true
    });
    let first = *fetches.first().filter(|_| fetches.len() == cx.uses(index).len())?;
    let item =
        cx.fresh_name(whole.span, &[singular(&sequence.name).as_str(), "item", &format!("{}_item", sequence.name)])?;
    let mut edits = vec![(name.span, item.clone()), (arg.value.span, cx.text(written).to_owned())];
    edits.extend(fetches.into_iter().map(|fetch| (fetch, item.clone())));
    let header = name.span.to(arg.value.span);
    let finding = cx.finding(&LINT, header, format!("`{}` only fetches the items of `{}`", name.name, sequence.name));
    let finding = finding.hint(format!("write `for ({item} in {})`", sequence.name));
    Some(finding.rewrite("Loop over the items", edits).if_exercised(first))
}

/// The variable `xs` of `len(xs) - 1`, and where it is written, if its value is fixed.
pub fn last_index_of<'a>(cx: &Context<'a>, last: &'a Expr) -> Option<(Span, &'a Binding)> {
    let ExprKind::Binary(BinaryOp::Subtract, length, one) = &last.bare().kind else { return None };
    let [Arg { name: None, value }] = &cx.builtin_call(length.bare(), "len")?.items[..] else { return None };
    // Each use of `children` evaluates it again.
    let sequence = cx.binding(value).filter(|it| it.kind != BindingKind::Children && !cx.is_assigned(it))?;
    (one.literal_number() == Some(1.0)).then_some((value.span, &**sequence))
}

/// `point` for `points`, and otherwise `item`.
fn singular(name: &str) -> String {
    let is_plural = !["ss", "us", "is", "os", "ices"].iter().any(|ending| name.ends_with(ending));
    let without_es = ["xes", "ches", "shes", "sses"].iter().any(|ending| name.ends_with(ending)) && name != "axes";
    match (name.strip_suffix("ies"), name.strip_suffix('s')) {
        (Some(stem), _) if stem.len() > 1 => format!("{stem}y"),
        (_, Some(stem)) if is_plural && without_es => stem[..stem.len() - 1].to_owned(),
        (_, Some(stem)) if is_plural && !stem.is_empty() && !stem.ends_with('_') && name != "axes" => stem.to_owned(),
        _ => "item".to_owned(),
    }
}
