//! Says what was expected where the parser stopped.

use super::errors::{Error, shorten, suspect_quotes};
use super::skeleton::{Goal, Skeleton};
use super::tokens::{TokenKind, is_keyword};
use crate::source::Language;

/// The parser could not take token number `at`. `symbols` are those that its state allows, which may be
/// more than the place does: states that differ only in their surroundings are shared.
pub fn unexpected(skeleton: &Skeleton<'_>, at: usize, symbols: &[&str]) -> Error {
    let place = Place { skeleton, at, symbols };
    let error = place.old_form().or_else(|| place.misplaced()).unwrap_or_else(|| place.expectation());
    suspect_quotes(skeleton, error, at).unfinished_if(skeleton.spelling(at).is_empty())
}

/// The statement that ends with token number `last` lacks its `;`.
pub fn missing_semicolon(skeleton: &Skeleton<'_>, last: usize) -> Error {
    let found = Place { skeleton, at: last + 1, symbols: &[] }.found();
    Error::new(skeleton.span(last), format!("expected `;` after this, found {found}"))
}

struct Place<'a> {
    skeleton: &'a Skeleton<'a>,
    at: usize,
    symbols: &'a [&'a str],
}

impl Place<'_> {
    /// The text of the token that stands `back` before the unexpected one.
    fn text(&self, back: usize) -> &str {
        self.at.checked_sub(back).map_or("", |token| self.skeleton.spelling(token))
    }

    fn kind(&self, back: usize) -> Option<TokenKind> {
        Some(self.skeleton.tokens.get(self.at.checked_sub(back)?)?.kind)
    }

    fn allows(&self, symbol: &str) -> bool {
        self.symbols.contains(&symbol)
    }

    fn error(&self, title: impl std::fmt::Display) -> Error {
        Error::new(self.skeleton.span(self.at), title)
    }

    fn found(&self) -> String {
        match self.text(0) {
            "" => "the end of the text".to_owned(),
            text => format!("`{}`", shorten(text)),
        }
    }

    /// The tokens before this one, nearest first, without what is in brackets, as far as the enclosing opener.
    fn siblings(&self) -> impl Iterator<Item = &str> {
        let mut depth = 0;
        let outside = (1..=self.at).filter(move |&back| {
            let before = depth;
            match self.kind(back) {
                Some(TokenKind::Close) => depth += 1,
                Some(TokenKind::Open) => depth -= 1,
                _ => {}
            }
            before == 0
        });
        outside.map(|back| self.text(back))
    }

    /// OpenSCAD's definitions, written in the dialect.
    fn old_form(&self) -> Option<Error> {
        if self.skeleton.language != Language::Dialect {
            return None;
        }
        let next = self.skeleton.spelling(self.at + 1);
        if self.text(0) == "module" {
            let name = if next.starts_with(char::is_alphanumeric) { next } else { "name" };
            let hint = format!("write `{name} = function(…) -> {{ … }};`, with `-> (children)` first if it takes any");
            Some(self.error("the dialect has no `module`").hint(hint))
        } else if self.text(1) == "function" && self.kind(0) == Some(TokenKind::Name) {
            let hint = format!("write `{} = function(…) -> …;`", self.text(0));
            Some(self.error("a function is defined with `=` in the dialect").hint(hint))
        } else if self.siblings().take(2).eq([")", "function"]) {
            let title = format!("expected `->`, found {}", self.found());
            Some(self.error(title).hint("a function literal is written `function(x) -> …`"))
        } else {
            None
        }
    }

    /// Mistakes that have a better explanation than a list of what could have come next.
    fn misplaced(&self) -> Option<Error> {
        let dialect = self.skeleton.language == Language::Dialect;
        let (text, next) = (self.text(0), self.skeleton.spelling(self.at + 1));
        let in_statements = self.allows("include");
        if self.kind(0) == Some(TokenKind::Import) && !self.ends_an_expression() {
            return Some(match text.starts_with("use") {
                true => self.error("`use` may stand only at the top level of a file"),
                false => self.error("`include` is supported only where a statement may stand"),
            });
        }
        if !dialect && in_statements && matches!(text, "module" | "function") {
            let hint = "define it at the top level, or in the body of a module";
            return Some(self.error(format!("a {text} cannot be defined among children")).hint(hint));
        }
        let keyword = [(0, next), (1, text)].into_iter().find(|&(back, after)| {
            self.kind(back) == Some(TokenKind::Keyword)
                && after == "="
                && is_keyword(self.text(back), Language::Dialect)
        });
        if let Some((back, _)) = keyword {
            let word = self.text(back);
            let error = Error::new(self.skeleton.span(self.at - back), format!("`{word}` is a keyword, not a name"));
            return Some(if dialect { error.hint(format!("put it in backticks: `{word}`")) } else { error });
        }
        if text == "else" && in_statements {
            return Some(self.error("this `else` follows no `if`"));
        }
        // `a = f(x) b = 1;` reads as far as the second `=`, since `f(x) b` is a call in the dialect.
        let starts_line = |token: usize| {
            let gap = self.skeleton.span(token - 1).end as usize..self.skeleton.span(token).start as usize;
            self.skeleton.source[gap].contains('\n')
        };
        let ends_value = matches!(self.kind(2), Some(TokenKind::Name | TokenKind::Close));
        let lost_semicolon = text == "=" && ends_value && starts_line(self.at - 1) && self.opener() == "{";
        lost_semicolon.then(|| missing_semicolon(self.skeleton, self.at - 2))
    }

    fn ends_an_expression(&self) -> bool {
        self.allows("/")
    }

    /// The innermost open bracket. The top level counts as a block.
    fn opener(&self) -> &str {
        self.siblings().find(|text| matches!(*text, "(" | "[" | "{")).unwrap_or("{")
    }

    /// The partner of an earlier `?`, `let` or `do` that has not come yet.
    fn awaited(&self) -> Option<&'static str> {
        let (mut colons, mut ins, mut separated, mut after) = (0, 0, false, "");
        for text in self.siblings().take_while(|text| !matches!(*text, "(" | "[" | "{")) {
            let opens_in =
                self.skeleton.language == Language::Dialect && (text == "do" || text == "let" && after != ")");
            match text {
                ":" => colons += 1,
                "?" if colons == 0 && !separated => return Some("`:`"),
                "?" => colons -= 1,
                "," | ";" => separated = true,
                "in" => ins += 1,
                _ if opens_in && ins == 0 => return Some("`;` or `in`"),
                _ if opens_in => ins -= 1,
                _ => {}
            }
            after = text;
        }
        None
    }

    fn expectation(&self) -> Error {
        let expected = if let Some(part) = self.after_header() {
            part
        } else if self.ends_an_expression() {
            let in_record =
                || self.siblings().take_while(|text| !matches!(*text, "{" | ";" | "?")).any(|text| text == ":");
            let in_expression = self.skeleton.goal == Goal::Expression;
            match (self.awaited(), self.opener()) {
                (Some(awaited), _) => awaited.to_owned(),
                (_, "(") if self.in_arguments() => "`,` or `)`".to_owned(),
                (_, "(") => "`)`".to_owned(),
                (_, "[") => "`,` or `]`".to_owned(),
                _ if in_expression && !self.siblings().any(|text| text == "{") => "an operator".to_owned(),
                _ if self.skeleton.language == Language::Dialect && in_record() => "`,` or `}`".to_owned(),
                _ if self.kind(0) == Some(TokenKind::Operator) && !matches!(self.text(0), "#" | "!") => {
                    "`;`".to_owned()
                }
                _ => return missing_semicolon(self.skeleton, self.at.saturating_sub(1)),
            }
        } else if self.allows("include") && self.text(1) == ")" {
            return missing_semicolon(self.skeleton, self.at - 1);
        } else if self.allows("include") {
            "a statement".to_owned()
        } else if self.allows("number") {
            "an expression".to_owned()
        } else {
            self.listed()
        };
        let error = self.error(format!("expected {expected}, found {}", self.found()));
        match (self.text(0), self.skeleton.language) {
            ("=", _) if self.ends_an_expression() => error.hint("`==` compares; `=` only follows a name, to define it"),
            ("..", _) => error.hint("a range is written in brackets: `[a..b]`"),
            ("->", _) => error.hint("a function literal is written `x -> …` or `(x, y) -> …`"),
            ("...", _) if self.ends_an_expression() => error.hint("a range is written `[a..b]`, or `[0 .. .5]`"),
            (word @ ("in" | "do" | "while" | "by"), Language::Dialect) if !self.ends_an_expression() => {
                error.hint(format!("as a name, it needs backticks: `{word}`"))
            }
            _ => error,
        }
    }

    /// What must follow the parentheses of a keyword. The parser's state there is that of any call.
    fn after_header(&self) -> Option<String> {
        match self.siblings().take(3).collect::<Vec<_>>()[..] {
            [")", keyword @ ("if" | "for" | "let" | "while" | "function"), ..] => {
                Some(format!("the body of this `{keyword}`"))
            }
            [")", _, "function"] => Some("`=`".to_owned()),
            [")", _, "module"] => Some("the body of this `module`".to_owned()),
            _ => None,
        }
    }

    /// Whether the innermost `(` follows something that it calls or belongs to.
    fn in_arguments(&self) -> bool {
        let mut depth = 0;
        let opener = (1..=self.at).find(|&back| {
            depth += i32::from(self.kind(back) == Some(TokenKind::Close));
            depth -= i32::from(self.kind(back) == Some(TokenKind::Open));
            depth < 0
        });
        opener.is_some_and(|back| {
            let before = self.kind(back + 1);
            matches!(before, Some(TokenKind::Name | TokenKind::Keyword))
                && !matches!(self.text(back + 1), "if" | "while")
        })
    }

    fn listed(&self) -> String {
        let signs = ["=", "(", "->", ",", ")", "]", ":", ";", "in"].into_iter().filter(|sign| self.allows(sign));
        let name = self.allows("identifier").then(|| "a name".to_owned());
        let mut options: Vec<String> = name.into_iter().chain(signs.map(|sign| format!("`{sign}`"))).collect();
        match options.pop() {
            Some(last) if options.is_empty() => last,
            Some(last) => format!("{} or {last}", options.join(", ")),
            None => "something else".to_owned(),
        }
    }
}
