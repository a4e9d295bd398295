//! Syntax colours from tokens alone, so that text with errors gets them too.

use super::tokens::{TokenKind, is_hex, tokens};
use crate::source::{Language, Span};

/// What a piece of text is coloured as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Class {
    Comment,
    Keyword,
    /// `true`, `false` and `undef`
    Constant,
    Number,
    /// A string, or the path of an `include` or `use`.
    String,
    /// A name before `(` or `= function`.
    Function,
    /// A `$` variable.
    Special,
    Operator,
}

impl Class {
    /// A word that can serve as a CSS class.
    pub fn name(self) -> &'static str {
        match self {
            Self::Comment => "comment",
            Self::Keyword => "keyword",
            Self::Constant => "constant",
            Self::Number => "number",
            Self::String => "string",
            Self::Function => "function",
            Self::Special => "special",
            Self::Operator => "operator",
        }
    }
}

/// The coloured pieces of a text, in order and apart. Plain names and punctuation are left out.
pub fn highlight(text: &str, language: Language) -> Vec<(Span, Class)> {
    let all: Vec<_> = tokens(text, language).collect();
    let spelling = |index: usize| all.get(index).map_or("", |token| &text[token.span.range()]);
    let mut pieces = Vec::new();
    for (index, token) in all.iter().enumerate() {
        let written = spelling(index);
        let class = match token.kind {
            TokenKind::Comment => Class::Comment,
            TokenKind::Keyword if matches!(written, "true" | "false" | "undef") => Class::Constant,
            TokenKind::Keyword => Class::Keyword,
            TokenKind::Number => Class::Number,
            TokenKind::String => Class::String,
            TokenKind::Operator => Class::Operator,
            TokenKind::Name if written.starts_with('$') => Class::Special,
            TokenKind::Name if is_hex(written) => Class::Number,
            TokenKind::Name if matches!((spelling(index + 1), spelling(index + 2)), ("(", _) | ("=", "function")) => {
                Class::Function
            }
            TokenKind::Import => {
                let path = token.span.start + written.find('<').unwrap_or_default() as u32;
                pieces.push((Span { end: path, ..token.span }, Class::Keyword));
                pieces.push((Span { start: path, ..token.span }, Class::String));
                continue;
            }
            _ => continue,
        };
        pieces.push((token.span, class));
    }
    pieces
}
