//! Composes nested edits into the new text. It keeps every byte that no edit replaces, and every comment.

use std::cmp::Reverse;

use rustc_hash::FxHashMap;

use super::Applied;
use super::edit::{Edit, Piece, Rewrite};
use super::text::Text;
use crate::source::Span;
use crate::syntax;

/// An edit, with the index of its rewrite and whether it is that rewrite's first.
struct SortedEdit<'a> {
    edit: &'a Edit,
    rewrite: usize,
    is_first: bool,
}

struct Composer<'a> {
    source: &'a Text<'a>,
    rewrites: &'a [Rewrite],
    /// In the order of the text, outermost first.
    edits: Vec<SortedEdit<'a>>,
    out: String,
    /// Where the original left off, if it was the last thing written.
    copied_to: Option<u32>,
    /// Where each rewrite's first edit came out.
    placed: Vec<Option<Span>>,
    /// All that a rewrite keeps, for those that might drop a comment.
    kept: FxHashMap<usize, Vec<Span>>,
}

pub fn compose(source: &Text<'_>, rewrites: &[Rewrite]) -> (String, Vec<Applied>) {
    let mut edits = Vec::new();
    for (at, rewrite) in rewrites.iter().enumerate() {
        edits.extend(rewrite.edits.iter().enumerate().map(|(n, edit)| SortedEdit {
            edit,
            rewrite: at,
            is_first: n == 0,
        }));
    }
    edits.sort_by_key(|sorted| (sorted.edit.span.start, !sorted.edit.is_insertion(), Reverse(sorted.edit.span.end)));
    let whole = source.whole();
    let out = String::with_capacity(whole.end as usize / 8 * 9);
    let mut composer = Composer {
        source,
        rewrites,
        edits,
        out,
        copied_to: None,
        placed: vec![None; rewrites.len()],
        kept: FxHashMap::default(),
    };
    composer.copy(whole, 0, None);

    let applied = |sorted: &SortedEdit<'_>| {
        let rewrite = &rewrites[sorted.rewrite];
        let new = composer.placed[sorted.rewrite].filter(|_| sorted.is_first && !rewrite.is_detail)?;
        let (rule, safety) = (rewrite.rule, rewrite.safety);
        let reason = rewrite.reason.clone();
        Some(Applied { rule, old: sorted.edit.span, new, safety, edited: rewrite.changes_text(), reason })
    };
    let applied = composer.edits.iter().filter_map(applied).collect();
    (composer.out, applied)
}

impl Composer<'_> {
    /// Writes a span of the original with the edits inside it, looking from edit `next` on.
    /// `mover` is a rewrite that takes this text from elsewhere: its edit in the old place does not apply.
    fn copy(&mut self, span: Span, mut next: usize, mover: Option<usize>) {
        let mut cursor = span.start;
        while let Some(sorted) = self.edits.get(next).filter(|sorted| sorted.edit.span.start <= span.end) {
            let edited = sorted.edit.span;
            let applies = match sorted.edit.is_insertion() {
                true => mover.is_none() && cursor <= edited.start,
                false => {
                    cursor < edited.end && edited.end <= span.end && (edited, Some(sorted.rewrite)) != (span, mover)
                }
            };
            if !applies {
                next += 1;
                continue;
            }
            // Two edits may both take the white space between them.
            self.push_original(Span { start: cursor, end: edited.start.max(cursor) });
            self.apply(next);
            cursor = edited.end;
            next = self.first_from(next + 1, cursor.saturating_sub(self.source.padding_before(cursor)));
        }
        self.push_original(Span { start: cursor, end: span.end });
    }

    /// The first edit from `next` on that starts at or after an offset.
    fn first_from(&self, next: usize, offset: u32) -> usize {
        let rest = &self.edits[next..];
        if rest.first().is_none_or(|sorted| sorted.edit.span.start >= offset) {
            return next;
        }
        next + rest.partition_point(|sorted| sorted.edit.span.start < offset)
    }

    fn apply(&mut self, at: usize) {
        let SortedEdit { edit, rewrite, is_first } = self.edits[at];
        if !edit.is_quotation && !edit.is_none() {
            self.rescue_comments(edit, rewrite);
        }
        let start = self.out.len();
        self.push_new(if edit.is_parenthesized { "(" } else { "" });
        for piece in &edit.pieces {
            match piece {
                Piece::Text(text) => self.push_new(text),
                Piece::Keep(kept) if edit.span.contains(*kept) => {
                    self.copy(*kept, self.first_from(at + 1, kept.start), Some(rewrite));
                }
                Piece::Keep(kept) => self.copy(*kept, self.first_from(0, kept.start), Some(rewrite)),
            }
        }
        self.push_new(if edit.is_parenthesized { ")" } else { "" });
        if is_first {
            self.placed[rewrite].get_or_insert(Span::new(start, self.out.len()));
        }
    }

    /// Writes, ahead of an edit, the comments that its rewrite would drop.
    fn rescue_comments(&mut self, edit: &Edit, rewrite: usize) {
        let dropped = gaps(edit.span, &kept_by([edit]));
        if !dropped.iter().any(|&gap| self.source.slice(gap).contains('/')) {
            return;
        }
        let kept = self.kept.entry(rewrite).or_insert_with(|| kept_by(&self.rewrites[rewrite].edits));
        for gap in gaps(edit.span, kept) {
            let lost = self.source.slice(gap);
            for comment in syntax::comments(lost).into_iter().map(|comment| &lost[comment.range()]) {
                if self.out.ends_with(|c: char| c.is_alphanumeric() || c == ')') {
                    self.push_new(" ");
                }
                self.push_new(comment);
                if comment.starts_with("//") {
                    self.push_new(&self.source.line_break_at(edit.span.start));
                } else {
                    self.push_new(" ");
                }
            }
        }
    }

    fn push_original(&mut self, span: Span) {
        if span.start < span.end {
            let (text, is_unbroken) = (self.source.slice(span), self.copied_to == Some(span.start));
            if is_unbroken {
                self.out.push_str(text)
            } else {
                self.push_new(text)
            }
            self.copied_to = Some(span.end);
        }
    }

    fn push_new(&mut self, text: &str) {
        let Some(first) = text.bytes().next() else { return };
        if self.out.bytes().next_back().is_some_and(|last| would_join(last, first)) {
            self.out.push(' ');
        }
        self.out.push_str(text);
        self.copied_to = None;
    }
}

/// Whether two tokens would read as another if nothing stood between them.
fn would_join(last: u8, first: u8) -> bool {
    let is_word = |byte: u8| byte.is_ascii_alphanumeric() || byte == b'_';
    (is_word(last) && is_word(first)) || matches!(&[last, first], b"::" | b".." | b"//" | b"/*" | b"<<")
}

/// The spans that some edits keep, in order.
fn kept_by<'a>(edits: impl IntoIterator<Item = &'a Edit>) -> Vec<Span> {
    let span = |piece: &Piece| if let Piece::Keep(span) = piece { Some(*span) } else { None };
    let mut kept: Vec<Span> = edits.into_iter().flat_map(|edit| &edit.pieces).filter_map(span).collect();
    kept.sort_unstable();
    kept
}

/// The parts of `whole` outside the kept spans within it.
fn gaps(whole: Span, kept: &[Span]) -> Vec<Span> {
    let near =
        kept[kept.partition_point(|span| span.start < whole.start)..].iter().take_while(|span| span.start < whole.end);
    let (mut gaps, mut cursor) = (Vec::new(), whole.start);
    for span in near.copied().filter(|span| whole.contains(*span)).chain([Span { start: whole.end, ..whole }]) {
        gaps.extend((cursor < span.start).then_some(Span { start: cursor, end: span.start }));
        cursor = cursor.max(span.end);
    }
    gaps
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::rewrite::RULES;
    use crate::rewrite::edit::{Hole, Precedence, keep, text};
    use crate::source::Source;

    fn composed(original: &str, edits: impl IntoIterator<Item = Edit>) -> String {
        let rewrites: Vec<Rewrite> = edits.into_iter().map(|edit| Rewrite::exact(RULES[0], [edit])).collect();
        compose(&Text::new(&Source::new("a.scad", original)), &rewrites).0
    }

    #[test]
    fn of_two_edits_with_one_span_the_earlier_is_the_outer() {
        let span = Span::new(0, 1);
        assert_eq!(composed("x;", [Edit::wrap(span, "f(", ")"), Edit::wrap(span, "g(", ")")]), "f(g(x));");
    }

    #[test]
    fn moved_text_takes_its_own_edits_along() {
        let (a, b) = (Span::new(0, 1), Span::new(4, 5));
        let swap = Edit::new(a.to(b), [keep(b), text(" - "), keep(a)]);
        assert_eq!(composed("a + b", [swap, Edit::replace(a, "first")]), "b - first");
    }

    #[test]
    fn a_comment_in_replaced_text_is_rescued() {
        assert_eq!(composed("f(/* why */);", [Edit::replace(Span::new(0, 12), "g")]), "/* why */ g;");
        assert_eq!(composed("  f( // why\r\n);", [Edit::replace(Span::new(2, 14), "g")]), "  // why\r\n  g;");
    }

    #[test]
    fn parentheses_are_added_only_where_the_place_binds_tighter() {
        let choice = |takes| {
            let hole = Hole { span: Span::new(0, 1), takes };
            composed("x", [Edit::expression(hole, Precedence::Ternary, [text("a ? b : c")])])
        };
        assert_eq!(choice(Precedence::Operator), "(a ? b : c)");
        assert_eq!(choice(Precedence::Ternary), "a ? b : c");
    }

    #[test]
    fn new_text_never_joins_its_neighbour_into_another_token() {
        assert_eq!(composed("a?b:f", [Edit::replace(Span::new(4, 5), "::f")]), "a?b: ::f");
        assert_eq!(composed("1.:.5", [Edit::replace(Span::new(2, 3), "..")]), "1. .. .5");
    }
}
