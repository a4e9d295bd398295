//! What surrounds the cursor, from tokens alone: the text is seldom a program while a name is being typed.

use crate::source::{Language, Span};
use crate::syntax::tokens::{Flaw, Token, TokenKind, tokens};

pub struct Cursor<'a> {
    text: &'a str,
    /// The part of a name that has been typed before it. It may be empty.
    pub word: Span,
    /// The tokens before that word, without comments. A string that the cursor is in counts as unclosed.
    pub before: Vec<Token>,
    pub is_in_comment: bool,
}

/// A call whose parentheses the cursor is in.
pub struct Call<'a> {
    pub callee: Span,
    /// The names of the arguments that have one, up to the cursor's own.
    pub names: Vec<&'a str>,
    /// The name of the cursor's argument.
    pub name: Option<&'a str>,
    /// How many arguments without a name come before it.
    pub position: usize,
    /// Whether no other bracket is open inside its parentheses.
    pub is_innermost: bool,
}

impl<'a> Cursor<'a> {
    pub fn new(text: &'a str, language: Language, offset: u32) -> Self {
        let text = &text[..offset as usize];
        let rest = text.trim_end_matches(|character: char| character.is_ascii_alphanumeric() || character == '_');
        let rest = rest.strip_suffix('$').unwrap_or(rest);
        let mut before: Vec<Token> = tokens(rest, language).collect();
        let is_in_comment = before.last().is_some_and(|last| match last.kind {
            TokenKind::Comment => rest[last.span.range()].starts_with("//") && last.span.end as usize == rest.len(),
            kind => kind == TokenKind::Invalid(Flaw::UnclosedComment),
        });
        before.retain(|token| token.kind != TokenKind::Comment);
        Self { text, word: Span::new(rest.len(), text.len()), before, is_in_comment }
    }

    pub fn typed(&self) -> &'a str {
        &self.text[self.word.range()]
    }

    /// The token that is `steps` before the word, counted from 1. Empty if there is none.
    pub fn token_before(&self, steps: usize) -> &'a str {
        self.before.len().checked_sub(steps).map_or("", |at| self.spelling(&self.before[at]))
    }

    pub fn spelling(&self, token: &Token) -> &'a str {
        &self.text[token.span.range()]
    }

    /// The tokens of the cursor's statement, nearest first and with their indices, but for those in closed brackets.
    fn outwards(&self) -> impl Iterator<Item = (usize, &'a str)> {
        let mut depth = 0_usize;
        let outer = self.before.iter().enumerate().rev().filter(move |(_, token)| {
            let was_outside = depth == 0;
            match token.kind {
                TokenKind::Close => depth += 1,
                TokenKind::Open => depth = depth.saturating_sub(1),
                _ => {}
            }
            was_outside
        });
        outer.map(|(at, token)| (at, self.spelling(token))).take_while(|(_, spelling)| *spelling != ";")
    }

    /// Whether OpenSCAD wants a value here, and not a module.
    pub fn is_in_expression(&self) -> bool {
        let mut statement = self.outwards().take_while(|(_, spelling)| !matches!(*spelling, "{" | "}"));
        statement.any(|(_, spelling)| matches!(spelling, "(" | "[" | "="))
    }

    pub fn call(&self) -> Option<Call<'a>> {
        // For each argument, the cursor's first, its name.
        let mut arguments: Vec<Option<&'a str>> = vec![None];
        let mut is_innermost = true;
        for (at, spelling) in self.outwards() {
            let previous = at.checked_sub(1).map(|at| &self.before[at]).filter(|token| token.kind == TokenKind::Name);
            match (spelling, previous) {
                (",", _) => arguments.push(None),
                ("=", Some(name)) => *arguments.last_mut()? = Some(self.spelling(name)),
                ("(", Some(callee)) => {
                    let position = arguments[1..].iter().filter(|name| name.is_none()).count();
                    let names = arguments.iter().flatten().copied().collect();
                    return Some(Call { callee: callee.span, names, name: arguments[0], position, is_innermost });
                }
                ("(" | "[" | "{", _) => (arguments, is_innermost) = (vec![None], false),
                _ => {}
            }
        }
        None
    }
}
