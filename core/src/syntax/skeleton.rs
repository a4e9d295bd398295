//! The text that tree-sitter reads: the file's tokens in their shortest spelling.
//!
//! Tree-sitter's cost is by the character and by the node. So comments and layout are left out, every name
//! is `a`, every number `1`, and a list of plain numbers `[]`. The tree then names tokens, not bytes.

use super::errors::{self, Error};
use super::tokens::{Token, TokenKind, tokens};
use crate::source::{Language, Span};

/// A run of tokens without a separator counts as one level of nesting for every this many tokens. The exact check is
/// on the tree; this estimate rejects a hopeless text before tree-sitter spends gigabytes on it.
const TOKENS_PER_LEVEL: usize = 16;

pub struct Skeleton<'a> {
    pub source: &'a str,
    pub language: Language,
    pub goal: Goal,
    /// Without comments.
    pub tokens: Vec<Token>,
    pub text: Vec<u8>,
    /// For each byte of `text`, the token that it spells or comes before.
    token_at: Vec<u32>,
}

/// What a text is read as.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Goal {
    File,
    /// Read as the value of a definition, whose other tokens have empty spans.
    Expression,
    /// What was typed at the REPL: statements, followed by a `;` with an empty span.
    Entry,
    /// Read as the items of a list that is the value of a definition, whose other tokens have empty spans.
    Items,
}

/// A token and its text, which for a token that was added is not in the source.
pub type Spelled<'a> = (Token, &'a str);

/// A bracket that is still open.
struct Open {
    token: usize,
    closer: &'static str,
    /// The length of the skeleton just after it.
    length: usize,
    /// [`Skeleton::new`]'s count of tokens since a separator, outside this bracket.
    run: usize,
}

impl<'a> Skeleton<'a> {
    /// Fails on a flawed token, on brackets that do not pair up, and on brackets deeper than `nesting`.
    pub fn new(source: &'a str, language: Language, goal: Goal, nesting: usize) -> Result<Self, Error> {
        let added = |kind, text, at: u32| (Token { kind, span: Span { start: at, end: at } }, text);
        let definition = [(TokenKind::Name, "a"), (TokenKind::Operator, "="), (TokenKind::Open, "[")];
        let opening = match goal {
            Goal::File | Goal::Entry => &[][..],
            Goal::Expression => &definition[..2],
            Goal::Items => &definition,
        };
        let opening = opening.iter().map(|&(kind, text)| added(kind, text, 0));
        let written = tokens(source, language).map(|token| (token, &source[token.span.range()]));
        if goal != Goal::Items {
            return Self::of_tokens(source, language, goal, nesting, opening.chain(written));
        }
        // The file of a value may hold the `;` of the definition that includes it.
        let mut items: Vec<Spelled<'_>> = written.filter(|(token, _)| token.kind != TokenKind::Comment).collect();
        items.pop_if(|(_, text)| *text == ";");
        items.push(added(TokenKind::Close, "]", items.last().map_or(0, |(last, _)| last.span.end)));
        Self::of_tokens(source, language, goal, nesting, opening.chain(items))
    }

    /// The same, for tokens that need not all be in the source.
    pub fn of_tokens(
        source: &'a str,
        language: Language,
        goal: Goal,
        nesting: usize,
        tokens: impl IntoIterator<Item = Spelled<'a>>,
    ) -> Result<Self, Error> {
        let mut skeleton = Self { source, language, goal, tokens: Vec::new(), text: Vec::new(), token_at: Vec::new() };
        let mut open: Vec<Open> = Vec::new();
        let mut run = 0;
        let text_end = source.trim_end().len();
        for (token, written) in tokens {
            let spelling = match token.kind {
                TokenKind::Comment if token.span.end as usize >= text_end && hides_lines(written) => {
                    return Err(errors::comment_hides_rest_of_file(token.span));
                }
                TokenKind::Comment => continue,
                TokenKind::Invalid(flaw) => {
                    let error = errors::flawed(source, token.span, flaw);
                    return Err(errors::hint_at_missing_quote(source, &skeleton.tokens, error));
                }
                // The dialect's grammar has no use for this word, and would read it as a name.
                TokenKind::Keyword if language == Language::Dialect && written == "module" => "@",
                TokenKind::Name => "a",
                TokenKind::Number => "1",
                TokenKind::String => "\"\"",
                TokenKind::Import if written.starts_with('i') => "include<>",
                TokenKind::Import => "use<>",
                TokenKind::Close => {
                    let Some(opener) = open.pop_if(|opener| opener.closer == written) else {
                        let openers: Vec<usize> = open.iter().map(|opener| opener.token).collect();
                        return Err(errors::unpaired(&skeleton, &openers, Some(token.span)));
                    };
                    skeleton.leave_out_numbers(&opener);
                    run = if written == "}" { 0 } else { opener.run };
                    written
                }
                _ => written,
            };
            skeleton.push(token, spelling);
            run += 1;
            match token.kind {
                TokenKind::Open => {
                    let (token, length) = (skeleton.tokens.len() - 1, skeleton.text.len());
                    open.push(Open { token, closer: closer(written), length, run });
                    run = 0;
                }
                TokenKind::Separator => run = 0,
                _ => {}
            }
            if open.len() > nesting || run / TOKENS_PER_LEVEL > nesting {
                return Err(errors::too_deep(token.span, nesting));
            }
        }
        if !open.is_empty() {
            let openers: Vec<usize> = open.iter().map(|opener| opener.token).collect();
            return Err(errors::unpaired(&skeleton, &openers, None));
        }
        if goal != Goal::File {
            let end = skeleton.tokens.last().map_or(0, |token| token.span.end);
            skeleton.push(Token { kind: TokenKind::Separator, span: Span { start: end, end } }, ";");
        }
        Ok(skeleton)
    }

    fn push(&mut self, token: Token, spelling: &str) {
        use TokenKind::*;
        let could_join = |before: &Token| match (before.kind, token.kind) {
            (Name | Keyword | Number, Name | Keyword | Number | Import) | (Operator, Operator) => true,
            (Operator, Number) => self.text.ends_with(b"."),
            (Number, Operator) => spelling.starts_with('.'),
            _ => false,
        };
        if self.tokens.last().is_some_and(could_join) {
            self.text.push(b' ');
        }
        self.text.extend_from_slice(spelling.as_bytes());
        self.token_at.resize(self.text.len(), self.tokens.len() as u32);
        self.tokens.push(token);
    }

    /// Empties a list of numbers that is about to close. Generated files hold little else.
    fn leave_out_numbers(&mut self, opener: &Open) {
        let (before, items) = self.text.split_at(opener.length);
        let is_list = matches!(before, [.., b'[' | b'(' | b',' | b'=', b'[']);
        if is_list && items.split(|&byte| byte == b',').all(|item| matches!(item, b"1" | b"-1")) {
            self.text.truncate(opener.length);
            self.token_at.truncate(opener.length);
        }
    }

    /// The token that a byte of the skeleton spells or comes before; one past the last token at the end.
    pub fn token_at(&self, offset: usize) -> usize {
        self.token_at.get(offset).map_or(self.tokens.len(), |&token| token as usize)
    }

    /// A token as the source has it; empty past the end.
    pub fn spelling(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |token| &self.source[token.span.range()])
    }

    /// Empty, and just after the last token, past the end.
    pub fn span(&self, token: usize) -> Span {
        let end = || self.tokens.last().map_or(0, |last| last.span.end);
        self.tokens.get(token).map_or_else(|| Span { start: end(), end: end() }, |token| token.span)
    }
}

/// Whether this is a `//` comment that swallows lines which end in carriage returns alone.
fn hides_lines(comment: &str) -> bool {
    comment.starts_with("//") && comment.trim_end().contains('\r')
}

/// The bracket that closes `opener`.
pub fn closer(opener: &str) -> &'static str {
    match opener {
        "(" => ")",
        "[" => "]",
        _ => "}",
    }
}
