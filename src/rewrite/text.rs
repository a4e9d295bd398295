//! Questions about the original text between the nodes of its tree: tokens, lines, indentation and comments.

use super::edit::{Edit, text};
use crate::source::{Language, Source, Span};
use crate::syntax::tokens::{self, Token, TokenKind};

const BLANKS: [char; 2] = [' ', '\t'];

pub struct Text<'a> {
    source: &'a Source,
    /// The file's own line end.
    pub newline: &'static str,
}

pub fn span(start: u32, end: u32) -> Span {
    Span { start, end }
}

/// The first byte of a span, which is a bracket.
pub fn opening(whole: Span) -> Span {
    span(whole.start, whole.start + 1)
}

/// The last byte of a span, which is a bracket or a `;`.
pub fn closing(whole: Span) -> Span {
    span(whole.end - 1, whole.end)
}

/// A span without its brackets.
pub fn inside(whole: Span) -> Span {
    span(whole.start + 1, whole.end - 1)
}

impl<'a> Text<'a> {
    pub fn new(source: &'a Source) -> Self {
        let is_crlf = source.text.split_once('\n').is_some_and(|(first, _)| first.ends_with('\r'));
        Self { source, newline: if is_crlf { "\r\n" } else { "\n" } }
    }

    pub fn whole(&self) -> Span {
        Span::new(0, self.source.text.len())
    }

    pub fn slice(&self, span: Span) -> &'a str {
        self.source.slice(span)
    }

    pub fn before(&self, offset: u32) -> &'a str {
        &self.source.text[..offset as usize]
    }

    pub fn after(&self, offset: u32) -> &'a str {
        &self.source.text[offset as usize..]
    }

    /// The tokens and comments of a span.
    pub fn tokens(&self, within: Span) -> impl Iterator<Item = Token> + use<'a> {
        let shift = move |inner: Span| span(within.start + inner.start, within.start + inner.end);
        let found = tokens::tokens(self.slice(within), Language::OpenScad);
        found.map(move |token| Token { span: shift(token.span), ..token })
    }

    /// The first token at or after an offset.
    pub fn token_at(&self, offset: u32) -> Span {
        let found = self.tokens(span(offset, self.whole().end)).find(|token| token.kind != TokenKind::Comment);
        found.map_or(span(offset, offset), |token| token.span)
    }

    /// The number of spaces and tabs before an offset.
    pub fn padding_before(&self, offset: u32) -> u32 {
        offset - self.before(offset).trim_end_matches(BLANKS).len() as u32
    }

    /// The number of spaces and tabs after an offset.
    pub fn padding_after(&self, offset: u32) -> u32 {
        (self.after(offset).len() - self.after(offset).trim_start_matches(BLANKS).len()) as u32
    }

    pub fn is_padding(&self, gap: Span) -> bool {
        self.padding_after(gap.start) >= gap.end - gap.start
    }

    pub fn is_one_line(&self, whole: Span) -> bool {
        self.source.line(whole.start) == self.source.line(whole.end)
    }

    pub fn line(&self, offset: u32) -> usize {
        self.source.line(offset)
    }

    pub fn column(&self, offset: u32) -> u32 {
        offset - self.source.line_starts()[self.source.line(offset) - 1]
    }

    /// The indentation of the line that holds an offset.
    pub fn indentation(&self, offset: u32) -> &'a str {
        let start = offset - self.column(offset);
        self.slice(span(start, start + self.padding_after(start)))
    }

    /// A line end, and the indentation of the line that holds an offset.
    pub fn line_break_at(&self, offset: u32) -> String {
        format!("{}{}", self.newline, self.indentation(offset))
    }

    pub fn starts_line(&self, offset: u32) -> bool {
        self.padding_before(offset) == self.column(offset)
    }

    /// Where the next line starts, if nothing but padding follows an offset on its own.
    fn next_line(&self, offset: u32) -> Option<u32> {
        let end = offset + self.padding_after(offset);
        let line_end = ["\n", "\r\n"].into_iter().find(|line_end| self.after(end).starts_with(line_end));
        line_end.map(|line_end| end + line_end.len() as u32).or(self.after(end).is_empty().then_some(end))
    }

    /// Whether at most a `//` comment follows an offset on its line.
    pub fn ends_line(&self, offset: u32) -> bool {
        self.next_line(offset).is_some() || self.after(offset + self.padding_after(offset)).starts_with("//")
    }

    /// Removes a span, and the line or the padding that it would leave behind.
    pub fn removal(&self, gone: Span) -> Edit {
        let start = gone.start - self.padding_before(gone.start);
        Edit::remove(match self.next_line(gone.end) {
            Some(next) if self.starts_line(gone.start) => span(start, next),
            Some(_) => span(start, gone.end),
            None if self.before(gone.start).ends_with([';', '}']) => gone,
            None => span(gone.start, gone.end + self.padding_after(gone.end)),
        })
    }

    /// Turns a statement into a comment that starts with `label`.
    pub fn commented_out(&self, statement: Span, label: &str) -> Edit {
        let is_long_comment = |token: Token| token.kind == TokenKind::Comment && !self.is_one_line(token.span);
        if !self.ends_line(statement.end) || self.tokens(statement).any(is_long_comment) {
            return Edit::quotation(statement, [text(self.as_block_comments(statement, label))]);
        }
        let indentation = self.indentation(statement.start);
        let mut lines = self.slice(statement).split_inclusive('\n');
        let mut quoted = format!("// {label}{}", lines.next().unwrap_or_default());
        for line in lines {
            let rest = line.strip_prefix(indentation).unwrap_or(line);
            let gap = if rest.trim().is_empty() { "" } else { " " };
            quoted.extend([indentation, "//", gap, rest]);
        }
        Edit::quotation(statement, [text(quoted)])
    }

    /// The text of a span with all its code in `/* */`. Comments do not nest, so its own stay outside those.
    pub fn as_block_comments(&self, whole: Span, mut label: &str) -> String {
        let mut quoted = String::new();
        let mut cursor = whole.start;
        let comments = self.tokens(whole).filter(|token| token.kind == TokenKind::Comment).map(|token| token.span);
        for comment in comments.chain([span(whole.end, whole.end)]) {
            let run = self.slice(span(cursor, comment.start));
            match run.trim() {
                "" => quoted.push_str(run),
                code => {
                    let (before, after) = (&run[..run.len() - run.trim_start().len()], &run[run.trim_end().len()..]);
                    quoted.extend([
                        before,
                        "/* ",
                        std::mem::take(&mut label),
                        &code.replace("*/", "* /"),
                        " */",
                        after,
                    ]);
                }
            }
            quoted.push_str(self.slice(comment));
            cursor = comment.end;
        }
        quoted
    }
}
