//! Explains and repairs a text that the grammar has refused.
//!
//! Tree-sitter's tree shows only how it got past a mistake, which may be far from the mistake itself. So such a text is
//! read again here, by recursive descent. This builds no tree and knows no precedence. It gives the errors, and tokens
//! that the grammar does take: what is missing is added, and a statement that cannot be repaired is left out.

mod brackets;
mod dialect;
mod flaws;
mod messages;
mod openscad;

use super::errors::{self, Error};
use super::skeleton::{Goal, Spelled};
use super::tokens::{Token, TokenKind};
use crate::source::{Language, Span};

/// The result of reading a whole text.
pub struct Repaired<'a> {
    /// Those that were added have empty spans.
    pub tokens: Vec<Spelled<'a>>,
    /// In the order in which they were met, and no more than one for a statement.
    pub errors: Vec<Error>,
    /// The statements that have those errors.
    pub damaged: Vec<Span>,
    /// How many of `tokens` there are after each top-level statement.
    pub statement_ends: Vec<usize>,
}

/// Reads a text, and stops after `most_errors`.
pub fn repair(source: &str, language: Language, goal: Goal, nesting: usize, most_errors: usize) -> Repaired<'_> {
    let tokens = flaws::tokens_within_lines(source, language);
    let mut reader = Reader {
        source,
        language,
        brackets: brackets::Brackets::new(source, &tokens),
        tokens,
        at: 0,
        statement: Statement::default(),
        depth: 0,
        nesting,
        most_errors,
        repaired: Repaired { tokens: Vec::new(), errors: Vec::new(), damaged: Vec::new(), statement_ends: Vec::new() },
    };
    match goal {
        Goal::File | Goal::Entry => reader.file(goal),
        Goal::Expression => reader.statement_with_recovery(Reader::lone_expression),
        Goal::Items => reader.statement_with_recovery(Reader::bare_items),
    }
    reader.repaired
}

/// The rest of the current statement cannot be repaired. Its error has been reported.
struct GiveUp;

type Read<T = ()> = Result<T, GiveUp>;

/// The innermost statement that is being read.
#[derive(Clone, Copy, Default)]
struct Statement {
    first_token: usize,
    has_error: bool,
}

struct Reader<'a> {
    source: &'a str,
    language: Language,
    /// Without comments.
    tokens: Vec<Token>,
    brackets: brackets::Brackets,
    at: usize,
    statement: Statement,
    depth: usize,
    nesting: usize,
    most_errors: usize,
    repaired: Repaired<'a>,
}

impl<'a> Reader<'a> {
    fn is_dialect(&self) -> bool {
        self.language == Language::Dialect
    }

    /// The text of a token. It is empty past the end.
    fn spelling(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |token| &self.source[token.span.range()])
    }

    /// Empty, and just after the last token, past the end.
    fn span(&self, token: usize) -> Span {
        let end = self.tokens.last().map_or(0, |last| last.span.end);
        self.tokens.get(token).map_or(Span { start: end, end }, |token| token.span)
    }

    fn text(&self) -> &'a str {
        self.spelling(self.at)
    }

    fn previous(&self) -> &'a str {
        self.at.checked_sub(1).map_or("", |token| self.spelling(token))
    }

    fn following(&self) -> &'a str {
        self.spelling(self.at + 1)
    }

    fn kind(&self) -> Option<TokenKind> {
        self.tokens.get(self.at).map(|token| token.kind)
    }

    fn is_at_end(&self) -> bool {
        self.at >= self.tokens.len()
    }

    fn is_at_name(&self) -> bool {
        self.kind() == Some(TokenKind::Name)
    }

    fn is_at_definition(&self) -> bool {
        self.is_at_name() && self.following() == "="
    }

    fn is_at_import(&self, keyword: &str) -> bool {
        self.kind() == Some(TokenKind::Import) && self.text().starts_with(keyword)
    }

    fn is_at_literal(&self) -> bool {
        matches!(self.kind(), Some(TokenKind::Number | TokenKind::String))
            || matches!(self.text(), "true" | "false" | "undef")
    }

    fn starts_line(&self, token: usize) -> bool {
        let gap = token.checked_sub(1).map(|before| self.span(before).end as usize..self.span(token).start as usize);
        gap.is_none_or(|gap| self.source.get(gap).is_some_and(|between| between.contains('\n')))
    }

    /// Keeps the current token, and goes on to the next.
    fn keep(&mut self) {
        if let Some(&token) = self.tokens.get(self.at) {
            self.repaired.tokens.push((token, self.text()));
            self.at += 1;
        }
    }

    /// Keeps the current token if it is this one.
    fn take(&mut self, text: &str) -> bool {
        let is_there = self.text() == text;
        if is_there {
            self.keep();
        }
        is_there
    }

    /// Adds a token that the text lacks, just before the current one.
    fn add(&mut self, text: &'static str) {
        let kind = match text {
            ")" | "]" | "}" => TokenKind::Close,
            "," | ";" => TokenKind::Separator,
            "undef" | "in" | "by" => TokenKind::Keyword,
            _ => TokenKind::Operator,
        };
        let start = self.tokens.get(self.at).map_or(self.source.len() as u32, |next| next.span.start);
        self.repaired.tokens.push((Token { kind, span: Span { start, end: start } }, text));
    }

    /// Reports an error, unless the statement has one: a second is usually caused by the first.
    fn report(&mut self, error: impl FnOnce(&Self) -> Error) {
        if std::mem::replace(&mut self.statement.has_error, true) || self.repaired.errors.len() >= self.most_errors {
            return;
        }
        let before = &self.tokens[..self.at.min(self.tokens.len())];
        let is_first = self.repaired.errors.is_empty();
        let error = errors::hint_at_missing_quote(self.source, if is_first { before } else { &[] }, error(self));
        self.repaired.errors.push(error.unfinished_if(self.is_at_end()));
        if self.repaired.errors.len() == self.most_errors {
            self.tokens.truncate(self.at);
        }
    }

    fn give_up<T>(&mut self, expected: &str) -> Read<T> {
        self.report(|this| this.unexpected(expected));
        Err(GiveUp)
    }

    /// Keeps this token, or else reports that it is missing and adds it.
    fn require(&mut self, text: &'static str) {
        if !self.take(text) {
            self.report(|this| this.unexpected(&format!("`{text}`")));
            self.add(text);
        }
    }

    fn name(&mut self) -> Read {
        if !self.is_at_name() {
            return self.give_up("a name");
        }
        self.keep();
        Ok(())
    }

    /// The `.name` after a value. A dot without a name is left out, as it is being typed.
    fn member(&mut self) {
        let is_named = self.tokens.get(self.at + 1).is_some_and(|next| next.kind == TokenKind::Name);
        if is_named {
            self.keep();
            self.keep();
        } else {
            self.at += 1;
            self.report(|this| this.unexpected("a name"));
        }
    }

    /// Reports that a value is missing, and lets `undef` stand for it.
    fn missing_value(&mut self, expected: &str) {
        self.report(|this| this.unexpected(expected));
        self.add("undef");
        self.at += usize::from(matches!(self.kind(), Some(TokenKind::Invalid(_))));
    }

    /// Reads something that may hold more of its kind, unless that is deeper than the limit.
    fn nested<T>(&mut self, read: impl FnOnce(&mut Self) -> Read<T>) -> Read<T> {
        if self.depth > self.nesting {
            self.report(|this| errors::too_deep(this.span(this.at), this.nesting));
            self.tokens.truncate(self.at);
            return Err(GiveUp);
        }
        self.depth += 1;
        let result = read(self);
        self.depth -= 1;
        result
    }

    fn expression(&mut self) -> Read {
        if self.is_dialect() { self.dialect_expression(dialect::Context::VALUE) } else { self.openscad_expression() }
    }

    fn is_at_expression(&self) -> bool {
        if self.is_dialect() { self.is_at_dialect_expression() } else { self.is_at_openscad_expression() }
    }

    fn file(&mut self, goal: Goal) {
        while !self.is_at_end() {
            self.statement_with_recovery(|this| match this.language {
                Language::OpenScad => this.openscad_statement(openscad::StatementPosition::File),
                Language::Dialect => this.dialect_statement(Some(goal)),
            });
            self.repaired.statement_ends.push(self.repaired.tokens.len());
        }
    }

    fn lone_expression(&mut self) -> Read {
        self.expression()?;
        while self.take(";") {}
        if self.is_at_end() { Ok(()) } else { self.give_up("an operator") }
    }

    /// A file that holds the items of a list.
    fn bare_items(&mut self) -> Read {
        while !self.is_at_end() {
            if self.is_dialect() { self.expression() } else { self.openscad_item(true).map(drop) }?;
            if !(self.take(",") || self.take(";") || self.is_at_end()) {
                return self.give_up("`,`");
            }
            while self.take(",") {}
        }
        Ok(())
    }

    /// Reads one statement. If it is beyond repair, all that is kept of it is the name that it defines.
    fn statement_with_recovery(&mut self, read: impl FnOnce(&mut Self) -> Read) {
        let (first_token, kept, is_definition) = (self.at, self.repaired.tokens.len(), self.is_at_definition());
        let outer = std::mem::replace(&mut self.statement, Statement { first_token, has_error: false });
        if self.nested(read).is_err() || self.at == first_token {
            let keeps_name = is_definition && self.repaired.tokens.len() >= kept + 2;
            self.repaired.tokens.truncate(if keeps_name { kept + 2 } else { kept });
            self.skip_statement();
            if keeps_name {
                self.add("undef");
                self.add(";");
            }
        }
        if std::mem::replace(&mut self.statement, outer).has_error {
            self.repaired.damaged.push(self.span(first_token).to(self.span(self.at.saturating_sub(1))));
        }
    }

    /// Keeps the `;` that ends a statement. If the statement seems to end here without one, it is added.
    fn end_statement(&mut self) -> Read {
        if self.take(";") {
            return Ok(());
        }
        self.report(Self::missing_semicolon);
        if !(self.is_at_end() || self.text() == "}" || self.starts_line(self.at)) {
            return Err(GiveUp);
        }
        self.add(";");
        Ok(())
    }
}
