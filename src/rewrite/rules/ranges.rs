//! A range that is only gone through becomes a list, which is empty when it runs backwards.

use super::functions::spaced;
use crate::evidence::Assumption;
use crate::resolve::Type;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Piece, Rewrite, keep, text};
use crate::rewrite::text::span;
use crate::rewrite::{Rule, Safety};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, OldRange};
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "ranges",
    summary: "`[a:b]` becomes `[a..b]`",
    explanation: "A new range is a list, so a range is rewritten only where nothing but `for`, `each` or `children` \
        can reach it. One in a top-level variable of a library stays, since any client may read it. A step is written \
        as the second item where that is exact, and with `by` otherwise.\n\n\
        OpenSCAD 2021.01 swaps the ends of `[3:1]`, and every version's loops skip a very long range. A new range does \
        neither. Unless its bounds prove that this cannot matter, the rewrite assumes so. If the check sees it happen, \
        or with `--strict`, the old range stays. In a snapshot since March 2025 `[3:1]` is empty too, so there the \
        rewrite assumes only that the range has fewer than a million items.",
    before: "for (i = [1:n], x = [0:2:8], y = [1:0.1:2]) cube([i, x, y]);",
    after: "for (i = [1..n], x = [0, 2..8], y = [1..2 by 0.1]) cube([i, x, y]);",
    can_skip: true,
};

/// What takes a range.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Consumer {
    /// Anything that can tell a range from a list.
    Other,
    /// A `for` statement, directly or through a variable that is only gone through.
    ForStatement,
    /// `for` or `each` in a list.
    Comprehension,
    /// Between the brackets of `children[…]`, where a comma would start another axis.
    Slice,
}

/// `may_be_printed` says that the range stands in a function literal, whose text an `echo` shows with any step of 1.
pub fn rewrite(expr: &Expr, consumer: Consumer, may_be_printed: bool, cx: &Context<'_>) -> Option<Rewrite> {
    let ExprKind::OldRange(range) = &expr.kind else { return None };
    // OpenSCAD skips a range with this many items.
    let limit = match consumer {
        Consumer::Other => return None,
        Consumer::Slice => 1e4,
        Consumer::ForStatement if cx.version.has(Behaviour::SkipsLongLoops) => 1e4,
        Consumer::ForStatement | Consumer::Comprehension => 1e6,
    };
    let refuse = |title: &str, note: &str| {
        let refusal = Rewrite::refusal(&RULE, cx.warning(title, expr.span).note(note));
        Some(refusal.with_known_break(Assumption::PlainRange, Some(expr.span)))
    };
    let (begin, end) = (cx.types.of(&range.begin), cx.types.of(&range.end));
    let step = range.step.as_ref().map_or(Some(1.0), |step| cx.types.of(step).constant()).filter(|&step| step != 0.0);
    let distance = begin.bounds.zip(end.bounds).map(|(begin, end)| (end.0 - begin.1, end.1 - begin.0));
    let steps = distance.zip(step).map(|((a, b), step)| ((a / step).min(b / step), (a / step).max(b / step)));
    let is_swapped = range.step.is_none() && cx.version.has(Behaviour::SwapsBackwardRanges);
    let are_numbers = begin.or(end).is(Type::NUMBER);
    let safety = match steps {
        Some((_, most)) if is_swapped && are_numbers && most < 0.0 => {
            return refuse("this range runs backwards", "OpenSCAD swaps its ends, so it keeps its old form");
        }
        Some((fewest, _)) if are_numbers && fewest >= limit - 1.0 => {
            return refuse("this range is too long for OpenSCAD", "its loop never runs, so it keeps its old form");
        }
        _ if cx.is_broken(Assumption::PlainRange, expr.span) => return None,
        Some((fewest, most)) if (fewest >= 0.0 || !is_swapped) && most < limit - 1.5 => Safety::Exact,
        _ if cx.is_strict => return None,
        _ => cx.assumes(Assumption::PlainRange, expr.span),
    };
    Some(Rewrite::new(&RULE, safety, [Edit::new(expr.span, pieces(expr.span, range, consumer, may_be_printed, cx))]))
}

fn pieces(whole: Span, range: &OldRange, consumer: Consumer, may_be_printed: bool, cx: &Context<'_>) -> Vec<Piece> {
    let first_colon = cx.text.token_at(range.begin.span.end);
    let last_colon = range.step.as_ref().map_or(first_colon, |step| cx.text.token_at(step.span.end));
    let (head, tail) = (keep(span(whole.start, first_colon.start)), keep(span(last_colon.end, whole.end)));
    let has_dot = cx.text.before(first_colon.start).ends_with('.') || cx.text.after(last_colon.end).starts_with('.');
    let dots = || text(if has_dot { spaced("..", first_colon.to(last_colon), cx) } else { "..".to_owned() });
    let Some(step) = range.step.as_ref().filter(|step| may_be_printed || step.literal_number() != Some(1.0)) else {
        return vec![head, dots(), tail];
    };
    if let Some(second) = second_item(&range.begin, step).filter(|_| consumer != Consumer::Slice) {
        let gap = if cx.text.padding_before(last_colon.start) > 0 { " " } else { "" };
        return vec![keep(span(whole.start, range.begin.span.end)), text(format!(", {second}{gap}..")), tail];
    }
    let (last, rest) = (span(last_colon.end, range.end.span.end), span(range.end.span.end, whole.end));
    vec![head, dots(), keep(last), text(" by "), keep(step.span), keep(rest)]
}

/// The second item, if it is short and the step can be got back from it exactly.
fn second_item(begin: &Expr, step: &Expr) -> Option<String> {
    let (begin, step) = (begin.literal_number()?, step.literal_number()?);
    let second = begin + step;
    Some(second.to_string())
        .filter(|written| step != 0.0 && second - begin == step && second.is_finite() && written.len() <= 8)
}
