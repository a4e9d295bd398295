//! `[for (i = [a..b]) xs[i]]` becomes `xs[a..b]`.

use super::index_loop::last_index_of;
use crate::bindings::BindingKind;
use crate::lint::context::{Context, Site};
use crate::source::Language;
use crate::syntax::ast::{Arg, Expr, ExprKind, Range};

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "copy-to-slice",
    severity: Severity::Note,
    summary: "A comprehension that copies a run can be a slice",
    explanation: "The two differ past the ends of the sequence, where the comprehension gives `undef` and the slice \
        stops, and for a string, whose slice is a string.",
    language: Language::Dialect,
    before: "xs = [5, 6, 7, 8];\necho([for (i = [1..len(xs) - 1]) xs[i]]);",
    after: "xs = [5, 6, 7, 8];\necho(xs[1..]);",
};

/// The parts of `[for (i = [first..last]) sequence[i]]`.
pub struct CopiedRun<'a> {
    range: &'a Range,
    sequence: &'a Expr,
    fetch: &'a Expr,
}

pub fn copied_run<'a>(cx: &Context<'a>, list: &'a Expr) -> Option<CopiedRun<'a>> {
    let ExprKind::List(items) = &list.kind else { return None };
    let [Expr { kind: ExprKind::For(args, fetch), .. }] = &items[..] else { return None };
    let [Arg { name: Some(index), value: Expr { kind: ExprKind::Range(range), .. } }] = &args.items[..] else {
        return None;
    };
    let ExprKind::Index(sequence, axes) = &fetch.kind else { return None };
    let is_index = |expression| cx.binding(expression).is_some_and(|binding| binding.span == index.span);
    let (_, reference) = cx.name(sequence).filter(|_| matches!(sequence.kind, ExprKind::Name(_)))?;
    let is_list = reference.target.binding().is_some_and(|it| it.kind != BindingKind::Children) && !is_index(sequence);
    (is_list && !reference.old_rules && range.second.is_none() && matches!(&axes[..], [only] if is_index(only)))
        .then_some(CopiedRun { range, sequence, fetch })
}

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let list = site.expression()?;
    let CopiedRun { range, sequence, fetch } = copied_run(cx, list).filter(|_| !cx.has_comment(list.span))?;
    if cx.is_tested_with(sequence, "is_string") {
        return None;
    }
    let (first, last) = (range.first.as_ref()?, range.last.as_ref()?);
    let is_own_end =
        last_index_of(cx, last).zip(cx.binding(sequence)).is_some_and(|((_, of), own)| of.location() == own.location());
    let last = if is_own_end && range.step.is_none() { "" } else { cx.text(last.span) };
    let step = range.step.as_ref().map(|step| format!(" by {}", cx.text(step.span))).unwrap_or_default();
    // `1.` and `.5` would join the two dots.
    let dots = if cx.text(first.span).ends_with('.') || last.starts_with('.') { " .. " } else { ".." };
    let slice = format!("{}[{}{dots}{last}{step}]", cx.text(sequence.span), cx.text(first.span));
    let follows_word = cx.file.source.text[..list.span.start as usize].ends_with(char::is_alphanumeric);
    let finding = cx.finding(&LINT, list.span, "this copies a run of items").hint(format!("write `{slice}`"));
    let edit = (list.span, if follows_word { format!(" {slice}") } else { slice });
    Some(finding.rewrite("Write a slice", vec![edit]).if_exercised(fetch.span))
}
