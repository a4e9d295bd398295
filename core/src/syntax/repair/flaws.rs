//! Keeps an unclosed string or path from taking the rest of the file with it.

use crate::source::{Language, Span};
use crate::syntax::tokens::{Flaw, Token, TokenKind, tokens};

/// How many unclosed strings and paths are looked for. Each costs a pass over the rest of the text.
const MOST_CUTS: usize = 20;

/// The tokens of a text, without comments. A string or path that lacks its end stops with its line.
pub fn tokens_within_lines(source: &str, language: Language) -> Vec<Token> {
    let from = |offset| tokens(source, language).starting_at(offset).filter(|token| token.kind != TokenKind::Comment);
    let mut all: Vec<Token> = from(0).collect();
    for _ in 0..MOST_CUTS {
        // A string may hold line breaks, so one is suspected only if the quotes do not pair up.
        let lacks_quote = |token: &Token| token.kind == TokenKind::Invalid(Flaw::UnclosedString);
        let suspects_strings = all.last().is_some_and(lacks_quote);
        let cut = |(index, token): (usize, &Token)| {
            let text = &source[token.span.range()];
            let flaw = match token.kind {
                TokenKind::Invalid(flaw @ (Flaw::UnclosedString | Flaw::UnclosedPath)) => flaw,
                TokenKind::String if suspects_strings => Flaw::UnclosedString,
                TokenKind::Import if text.contains(';') => Flaw::UnclosedPath,
                _ => return None,
            };
            let span = Span { start: token.span.start, end: token.span.start + text.find('\n')? as u32 };
            Some((index, Token { kind: TokenKind::Invalid(flaw), span }))
        };
        let Some((index, token)) = all.iter().enumerate().find_map(cut) else { break };
        all.truncate(index);
        all.push(token);
        all.extend(from(token.span.end as usize));
    }
    all
}
