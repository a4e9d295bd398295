//! Copies the text between the parts that change, and puts parentheses where a part needs them.

use super::Lowerer;
use crate::source::{Language, Span};
use crate::syntax::ast::BinaryOp;
use crate::syntax::tokens::{TokenKind, tokens};

/// How tightly an OpenSCAD expression binds, loosest first.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Precedence {
    /// `let`, `function`, `echo` and `assert`, which take all that follows.
    Open,
    Ternary,
    Or,
    And,
    Equality,
    Order,
    BitOr,
    BitAnd,
    Sum,
    Product,
    Prefix,
    Power,
    Postfix,
}

impl Precedence {
    /// That of an operator, and what its left and right operands need.
    pub fn of(op: BinaryOp) -> [Self; 3] {
        use BinaryOp::*;
        let left_to_right = |own, tighter| [own, own, tighter];
        match op {
            Or => left_to_right(Self::Or, Self::And),
            And => left_to_right(Self::And, Self::Equality),
            Equal | NotEqual => left_to_right(Self::Equality, Self::Order),
            BitOr => left_to_right(Self::BitOr, Self::BitAnd),
            BitAnd => left_to_right(Self::BitAnd, Self::Sum),
            Add | Subtract => left_to_right(Self::Sum, Self::Product),
            Multiply | Divide | Remainder | EachMultiply | TensorProduct => left_to_right(Self::Product, Self::Prefix),
            Power => [Self::Power, Self::Postfix, Self::Prefix],
            _ => left_to_right(Self::Order, Self::BitOr),
        }
    }
}

/// An OpenSCAD expression.
pub struct Code {
    pub text: String,
    pub precedence: Precedence,
}

impl Code {
    /// A name, a call, or anything in brackets.
    pub fn primary(text: impl Into<String>) -> Self {
        Self { text: text.into(), precedence: Precedence::Postfix }
    }

    pub fn open(text: String) -> Self {
        Self { text, precedence: Precedence::Open }
    }

    /// A call of one of the helpers.
    pub fn helper(name: &str, args: &[&str]) -> Self {
        Self::primary(format!("s2_{name}({})", args.join(", ")))
    }

    pub fn into_operand(self, needed: Precedence) -> String {
        if self.precedence < needed { format!("({})", self.text) } else { self.text }
    }
}

pub fn quoted(text: &str) -> String {
    let mut literal = String::new();
    crate::shape::push_quoted(&mut literal, text);
    literal
}

impl<'p> Lowerer<'p> {
    pub(super) fn slice(&self, span: Span) -> &'p str {
        self.file.source.slice(span)
    }

    pub(super) fn between(&self, start: u32, end: u32) -> &'p str {
        self.slice(Span { start, end: end.max(start) })
    }

    /// A stretch of text with some tokens replaced. Deleting a token deletes one space beside it too.
    pub(super) fn with_tokens_replaced(&self, start: u32, end: u32, changes: &[(&str, &str)]) -> String {
        let text = self.between(start, end);
        let (mut edited, mut copied) = (String::with_capacity(text.len()), 0);
        for token in tokens(text, Language::Dialect).filter(|token| token.kind != TokenKind::Comment) {
            let Some((_, new)) = changes.iter().find(|(old, _)| *old == &text[token.span.range()]) else { continue };
            edited.push_str(&text[copied..token.span.start as usize]);
            copied = token.span.end as usize;
            if new.is_empty() && edited.ends_with(' ') && text[copied..].starts_with(' ') {
                copied += 1;
            } else if new.is_empty() && edited.ends_with(' ') && !edited.trim_end_matches([' ', '\t']).ends_with('\n') {
                edited.pop();
            }
            edited.push_str(new);
        }
        edited + &text[copied..]
    }

    /// The text of `whole`, with new text for some parts of it, which are in order.
    pub(super) fn spliced(&self, whole: Span, parts: impl IntoIterator<Item = (Span, String)>) -> String {
        let (mut text, mut copied) = (String::new(), whole.start);
        for (span, new) in parts {
            text.push_str(self.between(copied, span.start));
            push_spaced(&mut text, &new);
            copied = span.end;
        }
        push_spaced(&mut text, self.between(copied, whole.end));
        text
    }

    /// The white space that starts the line of an offset.
    pub(super) fn indentation(&self, offset: u32) -> &'p str {
        let before = self.between(0, offset);
        let line = &before[before.rfind('\n').map_or(0, |at| at + 1)..];
        &line[..line.len() - line.trim_start_matches([' ', '\t']).len()]
    }

    pub(super) fn newline(&self) -> &'static str {
        let first_line = self.file.source.text.split_inclusive('\n').next();
        if first_line.is_some_and(|line| line.ends_with("\r\n")) { "\r\n" } else { "\n" }
    }

    /// The comments of a stretch of source that `written` lacks, each on a line of its own.
    pub(super) fn lost_comments(&self, span: Span, written: &str) -> String {
        let text = self.slice(span);
        if !text.contains("//") && !text.contains("/*") {
            return String::new();
        }
        let comments = crate::syntax::comments(text).into_iter().map(|comment| &text[comment.range()]);
        let line = |comment: &str| format!("{comment}{}{}", self.newline(), self.indentation(span.start));
        comments.filter(|comment| !written.contains(comment)).map(line).collect()
    }
}

/// Appends text, with a space if two words would otherwise run together.
pub fn push_spaced(text: &mut String, more: &str) {
    let is_word = |letter: char| letter.is_alphanumeric() || letter == '_' || letter == '$';
    if text.ends_with(is_word) && more.starts_with(is_word) {
        text.push(' ');
    }
    text.push_str(more);
}
