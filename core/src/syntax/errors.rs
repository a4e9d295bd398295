//! Syntax errors in plain words.

use std::sync::Arc;

use super::skeleton::{Skeleton, closer};
use super::tokens::{Flaw, Token, TokenKind};
use crate::diagnostic::Diagnostic;
use crate::source::{Source, Span};

/// A syntax error, before it is tied to its source. It is boxed to keep the lowering's results small.
#[derive(Debug)]
pub struct Error(Box<Details>);

#[derive(Debug)]
struct Details {
    diagnostic: Diagnostic,
    span: Span,
    unfinished: bool,
}

impl Error {
    pub fn new(span: Span, title: impl std::fmt::Display) -> Self {
        Self::titled(span, format!("syntax error: {title}"))
    }

    /// An error whose title does not say "syntax error".
    pub fn titled(span: Span, title: impl Into<String>) -> Self {
        Self(Box::new(Details { diagnostic: Diagnostic::error(title), span, unfinished: false }))
    }

    /// Records that more text could put this right.
    pub fn unfinished_if(mut self, unfinished: bool) -> Self {
        self.0.unfinished = unfinished;
        self
    }

    pub fn is_unfinished(&self) -> bool {
        self.0.unfinished
    }

    pub fn span(&self) -> Span {
        self.0.span
    }

    fn note(mut self, note: impl Into<String>) -> Self {
        self.0.diagnostic.notes.push(note.into());
        self
    }

    pub fn hint(self, hint: impl std::fmt::Display) -> Self {
        self.note(format!("hint: {hint}"))
    }

    pub fn in_source(self, source: &Arc<Source>) -> Diagnostic {
        let Details { diagnostic, span, .. } = *self.0;
        diagnostic.at(source, span)
    }
}

impl From<super::restrictions::Violation> for Error {
    fn from((diagnostic, span): super::restrictions::Violation) -> Self {
        Self(Box::new(Details { diagnostic, span, unfinished: false }))
    }
}

/// A fault of the parser's, not of the text's.
pub fn internal(cause: String) -> Error {
    Error::new(Span::default(), format!("the parser failed: {cause}"))
}

pub fn too_deep(span: Span, nesting: usize) -> Error {
    Error::titled(span, format!("this is nested more than {nesting} levels deep"))
        .hint("`--limit nesting=LEVELS` raises the limit")
}

pub fn comment_hides_rest_of_file(comment: Span) -> Error {
    Error::new(comment, "this comment hides the rest of the file, whose lines end in carriage returns alone")
        .note("OpenSCAD ends a `//` comment only at a line feed")
        .hint("save the file with LF or CRLF line ends")
}

fn line(source: &str, span: Span) -> usize {
    1 + source[..span.start as usize].matches('\n').count()
}

/// Adds a hint if an earlier string spans lines: a missing quote swaps strings and code, so the error is far from it.
pub fn hint_at_missing_quote(source: &str, before: &[Token], error: Error) -> Error {
    let strings = before.iter().filter(|token| token.kind == TokenKind::String);
    match strings.map(|token| token.span).find(|span| source[span.range()].contains('\n')) {
        Some(span) => error.hint(format!(
            "the string that begins on line {} runs past the end of that line: is its closing `\"` missing?",
            line(source, span)
        )),
        None => error,
    }
}

/// A token as a message names it.
pub fn found(token: &str) -> String {
    if token.is_empty() { "the end of the text".to_owned() } else { format!("`{}`", shorten(token)) }
}

/// The statement that ends with the token at `last` lacks its `;`.
pub fn missing_semicolon(last: Span, next_token: &str) -> Error {
    Error::new(last, format!("expected `;` after this, found {}", found(next_token)))
}

pub fn never_closed(opener: &str, span: Span) -> Error {
    Error::new(span, format!("this `{opener}` is never closed: expected `{}`", closer(opener)))
}

pub fn nothing_to_close(closer: &str, span: Span) -> Error {
    Error::new(span, format!("this `{closer}` has nothing to close"))
}

pub fn flawed(source: &str, span: Span, flaw: Flaw) -> Error {
    let text = &source[span.range()];
    let error = match flaw {
        Flaw::UnclosedString => Error::new(span, "this string is never closed: expected `\"`"),
        Flaw::UnclosedComment => Error::new(span, "this comment is never closed: expected `*/`"),
        Flaw::UnclosedPath => Error::new(span, "this path is never closed: expected `>`"),
        Flaw::Backtick => Error::new(span, "expected a name and a closing backtick after this one"),
        Flaw::DigitFirst => Error::new(span, format!("`{}` is neither a number nor a name", shorten(text)))
            .hint(format!("a name that starts with a digit needs backticks: `{}`", shorten(text))),
        Flaw::Character => stray_character(span, text.chars().next().unwrap_or_default()),
    };
    error.unfinished_if(matches!(flaw, Flaw::UnclosedString | Flaw::UnclosedComment))
}

fn stray_character(span: Span, character: char) -> Error {
    let shown = match character {
        '`' => "backtick".to_owned(),
        _ if character.is_ascii_graphic() => format!("`{character}`"),
        _ => format!("`{}` (U+{:04X})", character.escape_debug(), u32::from(character)),
    };
    let error = Error::new(span, format!("unexpected character {shown}"));
    match character {
        '\'' | '“' | '”' | '„' | '‘' | '’' => {
            error.hint("strings are written in straight double quotes: \"text\"")
        }
        '−' | '–' | '—' => error.hint("a minus sign is written `-`"),
        '`' => error.hint("backticks belong to the dialect, whose files end in `.scad2`"),
        _ if character.is_alphabetic() => error.hint("a name has only ASCII letters, digits and `_`"),
        _ => error,
    }
}

/// `found` does not close the last of `openers`; `None` is the end of the text.
pub fn unpaired(skeleton: &Skeleton<'_>, openers: &[usize], found: Option<Span>) -> Error {
    let found_text = found.map_or("", |span| &skeleton.source[span.range()]);
    let innermost = openers.last().map(|&token| (skeleton.spelling(token), skeleton.span(token)));
    let closes_an_outer = openers.iter().any(|&token| closer(skeleton.spelling(token)) == found_text);
    let error = match (innermost, found) {
        (Some((opener, span)), Some(found)) if closes_an_outer || opener != "{" => never_closed(opener, span)
            .note(format!("line {} has `{found_text}` while it is still open", line(skeleton.source, found))),
        (Some((opener, span)), None) => never_closed(opener, span),
        (_, found) => nothing_to_close(found_text, found.unwrap_or_default()),
    };
    hint_at_missing_quote(skeleton.source, &skeleton.tokens, error).unfinished_if(found.is_none())
}

pub fn shorten(text: &str) -> String {
    const MOST: usize = 40;
    let line = text.lines().next().unwrap_or_default();
    let shown = &line[..line.floor_char_boundary(MOST)];
    if shown.len() < text.len() { format!("{shown}…") } else { shown.to_owned() }
}
