//! Brackets: the lists in them that both languages have, and where one that lacks its partner was meant to close.

use super::{GiveUp, Read, Reader};
use crate::syntax::errors;
use crate::syntax::skeleton::closer;
use crate::syntax::tokens::{Token, TokenKind};

/// What is known of a text's brackets before it is read.
pub struct Brackets {
    /// For each bracket, the token that it pairs with.
    partners: Vec<Option<usize>>,
    /// For each token, the width of the white space that begins its line.
    indents: Vec<u32>,
    /// How many more `{` there are than `}`, of those not yet accounted for.
    unclosed_braces: usize,
}

impl Brackets {
    pub fn new(source: &str, tokens: &[Token]) -> Self {
        let (mut partners, mut indents) = (vec![None; tokens.len()], Vec::with_capacity(tokens.len()));
        let (mut open, mut braces, mut indent, mut read) = (Vec::<usize>::new(), 0_isize, 0, 0);
        for (index, token) in tokens.iter().enumerate() {
            let (start, text) = (token.span.start as usize, &source[token.span.range()]);
            if let Some(line) = source[read..start].rfind('\n').map(|at| read + at + 1).or((index == 0).then_some(0)) {
                indent = source[line..].bytes().take_while(|byte| matches!(byte, b' ' | b'\t')).count() as u32;
            }
            read = start;
            indents.push(indent);
            braces += isize::from(text == "{") - isize::from(text == "}");
            let closer_of = |opener: &usize| closer(&source[tokens[*opener].span.range()]);
            match token.kind {
                TokenKind::Open => open.push(index),
                TokenKind::Close => {
                    // A brace closes over any bracket that was left open inside it.
                    while text == "}" && open.pop_if(|opener| closer_of(opener) != text).is_some() {}
                    if let Some(opener) = open.pop_if(|opener| closer_of(opener) == text) {
                        (partners[opener], partners[index]) = (Some(index), Some(opener));
                    }
                }
                _ => {}
            }
        }
        Self { partners, indents, unclosed_braces: braces.max(0) as usize }
    }

    pub fn closer_of(&self, opener: usize) -> Option<usize> {
        self.partners.get(opener)?.filter(|&closer| closer > opener)
    }

    /// Whether a closing bracket has no partner.
    pub fn is_stray(&self, closer: usize) -> bool {
        self.partners[closer].is_none()
    }

    fn indent(&self, token: usize) -> u32 {
        self.indents.get(token).copied().unwrap_or_default()
    }
}

impl Reader<'_> {
    /// Keeps an opening bracket, and gives its number.
    pub(super) fn open(&mut self, bracket: &str) -> Read<usize> {
        if self.take(bracket) { Ok(self.at - 1) } else { self.give_up(&format!("`{bracket}`")) }
    }

    /// Whether the current token begins a line that is indented no further than that of `token`.
    fn is_outdented_from(&self, token: usize) -> bool {
        self.starts_line(self.at) && self.brackets.indent(self.at) <= self.brackets.indent(token)
    }

    /// Whether the `(` or `[` of this number has no partner, and was meant to close here.
    pub(super) fn is_left_open(&self, opener: usize) -> bool {
        let is_ending = self.is_at_end() || matches!(self.text(), ")" | "]" | "}" | ";");
        self.brackets.closer_of(opener).is_none() && (is_ending || self.is_outdented_from(self.statement.first_token))
    }

    /// Keeps the partner of a `(` or `[`, or adds it. `expected` is all that could come next.
    pub(super) fn close(&mut self, opener: usize, expected: &str) -> Read {
        let bracket = closer(self.spelling(opener));
        if self.take(bracket) {
            return Ok(());
        }
        // The partner that was found for it may be that of a bracket around it.
        if !self.is_left_open(opener) && !matches!(self.text(), ")" | "]" | "}" | "") {
            return self.give_up(expected);
        }
        self.report(|this| errors::never_closed(this.spelling(opener), this.span(opener)));
        self.add(bracket);
        Ok(())
    }

    /// Items with commas between them, up to but without the closing bracket. A missing comma is added.
    pub(super) fn separated(&mut self, opener: usize, mut item: impl FnMut(&mut Self) -> Read) -> Read {
        let bracket = closer(self.spelling(opener));
        loop {
            let start = self.at;
            item(self)?;
            if (self.at == start && self.text() != ",") || !self.more_items(opener, bracket) {
                return Ok(());
            }
        }
    }

    /// Takes what stands between two items, and says whether another follows.
    pub(super) fn more_items(&mut self, opener: usize, bracket: &str) -> bool {
        let expected = if bracket == ")" { "`,` or `)`" } else { "`,` or `]`" };
        if self.take(",") {
            // Only the last item of a list may have more than one comma after it.
            let mut commas = 1;
            while self.take(",") {
                commas += 1;
            }
            let is_last = self.text() == bracket || self.text() == ";" || self.is_left_open(opener);
            return !is_last || (commas > 1 && bracket == ")");
        }
        if self.is_left_open(opener) {
            return false;
        }
        if self.text() == ";" && bracket == "]" {
            self.report(|this| this.unexpected(expected).hint("a list has commas between its items: `[a, b]`"));
            self.at += 1;
            self.add(",");
            return self.text() != bracket;
        }
        let lacks_comma = self.is_at_expression();
        if lacks_comma {
            self.report(|this| this.unexpected(expected));
            self.add(",");
        }
        lacks_comma
    }

    /// The arguments after a `(`, up to but without the `)` or `;` after them.
    pub(super) fn argument_list(&mut self, opener: usize, argument: impl FnMut(&mut Self) -> Read) -> Read {
        if matches!(self.text(), ")" | ";") || self.is_left_open(opener) {
            return Ok(());
        }
        while self.take(",") {}
        self.separated(opener, argument)
    }

    pub(super) fn argument(&mut self) -> Read {
        if self.is_at_definition() {
            self.keep();
            self.keep();
        }
        self.expression()
    }

    pub(super) fn arguments(&mut self) -> Read {
        let opener = self.open("(")?;
        self.argument_list(opener, Self::argument)?;
        self.close(opener, "`,` or `)`")
    }

    /// The parentheses after `for`, with one part or three. `binding` reads an item of the first.
    pub(super) fn loop_header(&mut self, binding: impl FnMut(&mut Self) -> Read) -> Read {
        let opener = self.open("(")?;
        self.argument_list(opener, binding)?;
        if !self.is_left_open(opener) && self.take(";") {
            self.expression()?;
            if !self.take(";") {
                return self.give_up("`;`");
            }
            self.argument_list(opener, Self::argument)?;
        }
        self.close(opener, "`,` or `)`")
    }

    pub(super) fn parameters(&mut self) -> Read {
        let opener = self.open("(")?;
        loop {
            while self.take(",") {}
            if self.text() == ")" || self.is_left_open(opener) {
                break;
            }
            self.name()?;
            if self.take("=") {
                self.expression()?;
            }
            if self.text() != "," {
                break;
            }
        }
        self.close(opener, "`,` or `)`")
    }

    pub(super) fn condition(&mut self) -> Read {
        let opener = self.open("(")?;
        self.expression()?;
        self.close(opener, "`)`")
    }

    /// A list or an old range. `item` is told whether it reads the first, and says whether a `:` may follow that.
    pub(super) fn list(&mut self, mut item: impl FnMut(&mut Self, bool) -> Read<bool>) -> Read {
        let opener = self.open("[")?;
        if matches!(self.text(), "," | "]") || self.is_left_open(opener) {
            while self.take(",") {}
        } else if item(self, true)? && self.take(":") {
            self.expression()?;
            if self.take(":") {
                self.expression()?;
            }
            return self.close(opener, "`]`");
        } else if self.more_items(opener, "]") {
            self.separated(opener, |this| item(this, false).map(drop))?;
        }
        self.close(opener, "`,` or `]`")
    }

    /// Statements in braces. Where the text lacks a `}`, its indentation says which.
    pub(super) fn braces(&mut self, mut statement: impl FnMut(&mut Self) -> Read) -> Read {
        let opener = self.open("{")?;
        let indent = self.brackets.indent(opener);
        let is_indented = !self.starts_line(self.at) || self.brackets.indent(self.at) > indent;
        loop {
            let is_outside = match self.text() {
                "}" => self.starts_line(self.at) && self.brackets.indent(self.at) < indent,
                _ => is_indented && self.is_outdented_from(opener),
            };
            if self.is_at_end() || (is_outside && self.brackets.unclosed_braces > 0) {
                self.brackets.unclosed_braces = self.brackets.unclosed_braces.saturating_sub(1);
                self.report(|this| errors::never_closed("{", this.span(opener)));
                self.add("}");
                return Ok(());
            }
            if self.take("}") {
                return Ok(());
            }
            self.statement_with_recovery(&mut statement);
        }
    }

    /// Passes over the rest of a statement: through its `;` or its last `}`, or up to the `}` of the block around it.
    pub(super) fn skip_statement(&mut self) {
        let (first, stuck) = (self.statement.first_token, self.at);
        self.at = first;
        while !self.is_at_end() {
            let (text, is_past) = (self.text(), self.at >= stuck && self.at > first);
            if is_past && (text == "}" || (self.at > stuck && self.begins_next_statement(first))) {
                return;
            }
            self.at = self.brackets.closer_of(self.at).unwrap_or(self.at) + 1;
            let is_continued = matches!(self.text(), "else" | "in") || (text == "{" && self.text() == ";");
            if self.at > stuck && matches!(text, ";" | "{" | "}") && !is_continued {
                return;
            }
        }
    }

    fn begins_next_statement(&self, first: usize) -> bool {
        self.is_outdented_from(first) && (self.is_at_name() || matches!(self.text(), "module" | "function"))
    }

    /// Gives up on a statement that begins with a token that none can begin with.
    pub(super) fn not_a_statement(&mut self) -> Read {
        self.report(|this| match this.text() {
            "else" => this.error("this `else` follows no `if`"),
            _ if this.is_at_import("use") => this.error("`use` may stand only at the top level of a file"),
            _ => this.unexpected("a statement"),
        });
        // An import is a whole statement, and a stray bracket, or a character that ends its line, is no part of the next one.
        let is_stray = matches!(self.kind(), Some(TokenKind::Invalid(_))) && self.starts_line(self.at + 1);
        if is_stray || matches!(self.kind(), Some(TokenKind::Import | TokenKind::Close)) {
            self.at += 1;
            return Ok(());
        }
        Err(GiveUp)
    }
}
