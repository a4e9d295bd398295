//! What lies between two tokens. Every gap is laid out exactly once, which is how no comment is lost.

use super::Formatter;
use super::alignment::column_after;
use super::printer::{INDENT, Piece};
use crate::source::{Language, Span};
use crate::syntax::tokens::{TokenKind, tokens};

/// Comments further right than this are not lined up.
const FURTHEST_COLUMN: usize = 200;

/// How far to look, past comments on lines of their own, for one to line up with.
const NEIGHBOURING_COMMENTS: usize = 3;

#[derive(Clone, Copy)]
pub struct Gap<'a> {
    /// The comments that end the earlier token's line, and those on lines of their own.
    pub comments: Option<Piece<'a>>,
    /// The comments just before the later token, with spaces between them.
    pub inline: Option<Piece<'a>>,
    /// Whether the author put the later token on a new line.
    pub breaks: bool,
    /// Whether a blank line comes before the later token's.
    pub blank: bool,
}

impl<'a> Formatter<'a> {
    /// The end of the token before number `token`.
    fn end_before(&self, token: usize) -> usize {
        token.checked_sub(1).map_or(0, |before| self.file.tokens[before].span.end as usize)
    }

    fn start_of(&self, token: usize) -> usize {
        self.file.tokens.get(token).map_or(self.file.text.len(), |token| token.span.start as usize)
    }

    /// Whether the author has a line break anywhere from the end of token `from - 1` to the start of `to`.
    pub(super) fn has_break(&self, from: usize, to: usize) -> bool {
        self.file.text[self.end_before(from)..self.start_of(to)].contains('\n')
    }

    pub(super) fn gap(&self, token: usize) -> Gap<'a> {
        self.gap_over(token, token, true)
    }

    /// The gaps before the tokens from `from` to `to`, as one. Those before `to` are separators that have
    /// been moved or dropped. Unless `keeps_blank_line`, no blank line stays at its start.
    pub(super) fn gap_over(&self, from: usize, to: usize, keeps_blank_line: bool) -> Gap<'a> {
        let (printer, text, all) = (&self.printer, self.file.text, &self.file.comments);
        let (start, end) = (self.end_before(from), self.start_of(to));
        let first = all.partition_point(|comment| (comment.start as usize) < start);
        let last = first + all[first..].iter().take_while(|comment| (comment.start as usize) < end).count();
        let breaks_between = |from: usize, to: usize| text[from..to].matches('\n').count();

        let (mut inline, mut line_start, mut first_inline) = (None, end, last);
        while first_inline > first && to < self.file.tokens.len() {
            let comment = all[first_inline - 1];
            if breaks_between(comment.end as usize, line_start) > 0 {
                break;
            }
            inline = Some(
                printer.text(self.comment(comment)) + self.or_nothing(inline.map(|later| printer.text(" ") + later)),
            );
            (line_start, first_inline) = (comment.start as usize, first_inline - 1);
        }

        let (mut comments, mut at) = (None, start);
        for (number, &comment) in all.iter().enumerate().take(first_inline).skip(first) {
            let before = match breaks_between(at, comment.start as usize) {
                _ if at == 0 => printer.nothing(),
                0 if at == start => self.padding(number, at),
                0 => printer.unmeasured_text(" "),
                1 => printer.newline(),
                _ if at == start && !keeps_blank_line => printer.newline(),
                _ => printer.bare_line_end() + printer.newline(),
            };
            comments =
                Some(comments.unwrap_or(printer.nothing()) + before + printer.unmeasured_text(self.comment(comment)));
            at = comment.end as usize;
        }
        let is_first_line = !keeps_blank_line && (comments.is_none() || from > 0 && breaks_between(start, at) == 0);
        let blank = !is_first_line && breaks_between(at.max(self.end_before(to)).min(line_start), line_start) > 1;
        Gap { comments, inline, breaks: comments.is_some() || breaks_between(start, line_start) > 0, blank }
    }

    fn comment(&self, span: Span) -> &'a str {
        self.file.text[span.range()].trim_end()
    }

    /// The space before a comment that follows code. One that lines up with a neighbour keeps its column.
    fn padding(&self, number: usize, code_end: usize) -> Piece<'a> {
        let comments = &self.file.comments;
        let column = self.column_after_code(comments[number]);
        // A Customizer parameter has its description, and perhaps its group, between it and the one before.
        let column_of = |other: &Span| self.column_after_code(*other);
        let above = comments[..number].iter().rev().take(NEIGHBOURING_COMMENTS).find_map(column_of);
        let below = comments[number + 1..].iter().take(NEIGHBOURING_COMMENTS).find_map(column_of);
        let lines_up = above == column || below == column;
        let spaces = self.file.text[code_end..comments[number].start as usize].len().clamp(1, 2);
        match column {
            Some(column) if lines_up => self.printer.padding(column, 1),
            _ => self.printer.padding(0, spaces),
        }
    }

    /// `None` for a comment that begins its line. Also if the line begins inside a string or comment, after
    /// which `pretty` does not know the column.
    fn column_after_code(&self, comment: Span) -> Option<usize> {
        let before = &self.file.text[..comment.start as usize];
        let near = &before[before.ceil_char_boundary(before.len().saturating_sub(FURTHEST_COLUMN))..];
        let line = near.rsplit_once('\n').map(|(_, line)| line).or((near.len() == before.len()).then_some(near))?;
        let start = (before.len() - line.len()) as u32;
        let token = self.file.tokens.get(self.file.tokens.partition_point(|token| token.span.end <= start));
        let comment = self.file.comments.get(self.file.comments.partition_point(|comment| comment.end <= start));
        let continues = token.map(|token| &token.span).into_iter().chain(comment).any(|span| span.start < start);
        (!line.trim().is_empty() && !continues).then(|| column_after(0, line))
    }

    pub(super) fn or_nothing(&self, piece: Option<Piece<'a>>) -> Piece<'a> {
        piece.unwrap_or_else(|| self.printer.nothing())
    }

    /// The comments just before the gap's later token, and a space after them.
    pub(super) fn inline(&self, gap: Gap<'a>) -> Piece<'a> {
        self.or_nothing(gap.inline.map(|inline| inline + self.printer.text(" ")))
    }

    /// The gap as a line break.
    pub(super) fn below(&self, gap: Gap<'a>) -> Piece<'a> {
        let blank = gap.blank.then(|| self.printer.bare_line_end());
        self.or_nothing(gap.comments) + self.or_nothing(blank) + self.printer.newline() + self.inline(gap)
    }

    /// The gap as `space`, unless a comment ends the line.
    pub(super) fn beside(&self, gap: Gap<'a>, space: &'a str) -> Piece<'a> {
        match gap {
            Gap { comments: Some(_), .. } => self.below(Gap { blank: false, ..gap }).indented(INDENT),
            Gap { inline: Some(_), .. } => self.printer.text(" ") + self.inline(gap),
            _ => self.printer.text(space),
        }
    }

    /// The gap as a line break if the author made one or its group is broken, else as `space`.
    pub(super) fn line(&self, gap: Gap<'a>, space: &'a str) -> Piece<'a> {
        if gap.breaks { self.below(gap) } else { self.printer.line(space) + self.inline(gap) }
    }

    /// `rest` after a space if the author has it there and `need` columns are free, else on the next line.
    pub(super) fn beside_or_below(&self, gap: Gap<'a>, rest: Piece<'a>, need: usize, indent: isize) -> Piece<'a> {
        let below = (self.below(gap) + rest).indented(indent);
        if gap.breaks { below } else { self.printer.choose_by_room(need, self.beside(gap, " ") + rest, below) }
    }

    /// The gap before a token, as one space.
    pub(super) fn spaced(&self, token: usize) -> Piece<'a> {
        self.beside(self.gap(token), " ")
    }

    /// The gap before a token, as no space unless the two would run together, as `1.` and `..` would.
    pub(super) fn tight(&self, token: usize) -> Piece<'a> {
        let can_join = |token: usize| matches!(self.file.tokens[token].kind, TokenKind::Number | TokenKind::Operator);
        let joins = can_join(token - 1) && can_join(token) && {
            let (before, after) = (self.file.spelling(token - 1), self.file.spelling(token));
            let together = format!("{before}{after}");
            let first = tokens(&together, Language::Dialect).next();
            together == "--" || first.is_none_or(|first| first.span.end as usize != before.len())
        };
        self.beside(self.gap(token), if joins { " " } else { "" })
    }

    pub(super) fn token(&self, token: usize) -> Piece<'a> {
        self.printer.text(self.file.spelling(token))
    }

    /// The comments before a separator that share its line.
    pub(super) fn comments_before(&self, token: usize) -> Piece<'a> {
        let all = &self.file.comments;
        let first = all.partition_point(|comment| (comment.start as usize) < self.end_before(token));
        let inside = all[first..].iter().take_while(|comment| (comment.start as usize) < self.start_of(token));
        inside.fold(self.printer.nothing(), |piece, &comment| {
            piece + self.printer.text(" ") + self.printer.text(self.comment(comment))
        })
    }
}
