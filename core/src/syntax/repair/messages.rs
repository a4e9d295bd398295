//! Says what is wrong with the current token, and what to write instead.

use std::fmt::Display;
use std::ops::Range;

use super::Reader;
use crate::syntax::errors::{self, Error, shorten};
use crate::syntax::tokens::TokenKind;

impl Reader<'_> {
    pub(super) fn error(&self, title: impl Display) -> Error {
        Error::new(self.span(self.at), title)
    }

    /// The current token cannot stand here, and `expected` could.
    pub(super) fn unexpected(&self, expected: &str) -> Error {
        self.known_mistake().unwrap_or_else(|| {
            let error = self.error(format!("expected {expected}, found {}", errors::found(self.text())));
            match self.hint() {
                Some(hint) => error.hint(hint),
                None => error,
            }
        })
    }

    pub(super) fn missing_semicolon(&self) -> Error {
        let could_begin_statement = self.kind() != Some(TokenKind::Operator) || matches!(self.text(), "#" | "!");
        match self.known_mistake() {
            Some(error) => error,
            None if could_begin_statement => errors::missing_semicolon(self.span(self.at.max(1) - 1), self.text()),
            None => self.unexpected("`;`"),
        }
    }

    /// `t = t + i` where a variable can be changed.
    pub(super) fn definition_for_assignment(&self) -> Error {
        self.known_mistake().unwrap_or_else(|| {
            let name = if self.previous().ends_with([']', ')']) { "x[i]" } else { self.previous() };
            self.error("`=` cannot define a name here")
                .hint(format!("to change a variable, write `{name} := …`; to compare, write `==`"))
        })
    }

    /// `[first..step..last]`, by the tokens of those three parts.
    pub(super) fn range_with_two_steps(&self, second_dots: usize, parts: [Range<usize>; 3]) -> Error {
        let [first, step, last] = parts.map(|tokens| match tokens.is_empty() {
            true => "…".to_owned(),
            false => shorten(&self.source[self.span(tokens.start).to(self.span(tokens.end - 1)).range()]),
        });
        Error::new(self.span(second_dots), "a range has one `..`")
            .hint(format!("the step comes last, after `by`: `[{first}..{last} by {step}]`"))
    }

    /// Whether these two tokens are written with nothing between them, and the current token is one of them.
    fn touching(&self, first: &str, second: &str) -> Option<usize> {
        let touch = |&token: &usize| {
            (self.spelling(token), self.spelling(token + 1)) == (first, second)
                && self.span(token).end == self.span(token + 1).start
        };
        [self.at, self.at.saturating_sub(1)].into_iter().find(touch)
    }

    /// Mistakes that have a better explanation than what could have come next.
    fn known_mistake(&self) -> Option<Error> {
        if let Some(TokenKind::Invalid(flaw)) = self.kind() {
            return Some(errors::flawed(self.source, self.span(self.at), flaw));
        }
        if self.kind() == Some(TokenKind::Close) && self.brackets.is_stray(self.at) {
            return Some(errors::nothing_to_close(self.text(), self.span(self.at)));
        }
        if let Some(token) = self.touching("=", ">") {
            let literal = if self.is_dialect() { "x -> …" } else { "function(x) …" };
            let error = Error::new(self.span(token).to(self.span(token + 1)), "`=>` is not an operator");
            return Some(error.hint(format!("a function literal is written `{literal}`, and \"at least\" is `>=`")));
        }
        self.keyword_as_name().or_else(|| self.old_definition()).or_else(|| self.include_as_operand())
    }

    fn keyword_as_name(&self) -> Option<Error> {
        let is_defined = |&token: &usize| {
            self.tokens.get(token).is_some_and(|it| it.kind == TokenKind::Keyword) && self.spelling(token + 1) == "="
        };
        let token = [self.at, self.at.saturating_sub(1)].into_iter().find(is_defined)?;
        let word = self.spelling(token);
        let error = Error::new(self.span(token), format!("`{word}` is a keyword, not a name"));
        Some(if self.is_dialect() { error.hint(format!("put it in backticks: `{word}`")) } else { error })
    }

    /// OpenSCAD's definitions, written in the dialect.
    fn old_definition(&self) -> Option<Error> {
        if self.is_dialect() && self.text() == "module" {
            let name = Some(self.following()).filter(|it| it.starts_with(char::is_alphanumeric)).unwrap_or("name");
            let hint = format!("write `{name} = function(…) -> {{ … }};`, with `-> (children)` first if it takes any");
            return Some(self.error("the dialect has no `module`").hint(hint));
        }
        (self.is_dialect() && self.previous() == "function" && self.is_at_name()).then(|| {
            let hint = format!("write `{} = function(…) -> …;`", self.text());
            self.error("a function is defined with `=` in the dialect").hint(hint)
        })
    }

    fn include_as_operand(&self) -> Option<Error> {
        let kind = |token: usize| self.tokens.get(token).map(|token| token.kind);
        let token = match (kind(self.at.checked_sub(1)?)?, self.kind()?) {
            (TokenKind::Operator, TokenKind::Import) if self.previous() != "=" => self.at,
            (TokenKind::Import, TokenKind::Operator | TokenKind::Open) if self.at > self.statement.first_token => {
                self.at - 1
            }
            _ => return None,
        };
        self.spelling(token).starts_with("include").then(|| {
            Error::new(self.span(token), "an `include` cannot be an operand")
                .hint("put it in parentheses, so that its meaning does not depend on the operators in that file")
        })
    }

    fn hint(&self) -> Option<String> {
        let follows_value = self.at > 0
            && matches!(
                self.tokens[self.at - 1].kind,
                TokenKind::Name | TokenKind::Number | TokenKind::String | TokenKind::Close
            );
        let updating = ["+", "-", "*", "/"].into_iter().find(|operator| self.touching(operator, "=").is_some());
        Some(match (self.text(), updating) {
            ("=", Some(operator)) if self.is_dialect() => format!("in `do`, write `x := x {operator} …`"),
            ("=", Some(_)) => "a variable cannot be changed; give the new value a new name".to_owned(),
            ("=", None) if follows_value => "`==` compares; `=` only follows a name, to define it".to_owned(),
            (":", _) if self.is_dialect() && follows_value => "a slice is written `xs[a..b]`".to_owned(),
            ("in", _) if self.is_dialect() && self.previous() == "]" => {
                "a loop binds one name: write `for (p in points)`, then `p.x` and `p.y`".to_owned()
            }
            ("..", _) => "a range is written in brackets: `[a..b]`".to_owned(),
            ("->", _) => "a function literal is written `x -> …` or `(x, y) -> …`".to_owned(),
            ("...", _) if follows_value => "a range is written `[a..b]`, or `[0 .. .5]`".to_owned(),
            (word @ ("in" | "do" | "while" | "by"), _) if self.is_dialect() && !follows_value => {
                format!("as a name, it needs backticks: `{word}`")
            }
            _ => return None,
        })
    }
}
