//! Syntax errors in plain words.

use std::sync::Arc;

use super::skeleton::{Goal, Skeleton, closer};
use super::tokens::{Flaw, TokenKind, is_keyword};
use crate::diagnostic::Diagnostic;
use crate::source::{Language, Source, Span};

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

    fn titled(span: Span, title: String) -> Self {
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

    fn note(mut self, note: impl Into<String>) -> Self {
        self.0.diagnostic.notes.push(note.into());
        self
    }

    pub fn hint(self, hint: impl std::fmt::Display) -> Self {
        self.note(format!("hint: {hint}"))
    }

    pub fn in_source(self, source: &Arc<Source>) -> Vec<Diagnostic> {
        let Details { diagnostic, span, .. } = *self.0;
        vec![diagnostic.at(source, span)]
    }
}

impl From<super::restrictions::Broken> for Error {
    fn from((diagnostic, span): super::restrictions::Broken) -> Self {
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

pub fn bare_returns(comment: Span) -> Error {
    Error::new(comment, "this comment hides the rest of the file, whose lines end in carriage returns alone")
        .note("OpenSCAD ends a `//` comment only at a line feed")
        .hint("save the file with LF or CRLF line ends")
}

fn line(skeleton: &Skeleton<'_>, span: Span) -> usize {
    1 + skeleton.source[..span.start as usize].matches('\n').count()
}

/// Strings may hold line breaks, so a lost quote shows up far away, where text and code have changed places.
fn suspect_quotes(skeleton: &Skeleton<'_>, error: Error, before: usize) -> Error {
    let strings = skeleton.tokens.iter().take(before).filter(|token| token.kind == TokenKind::String);
    match strings.map(|token| token.span).find(|span| skeleton.source[span.range()].contains('\n')) {
        Some(span) => error.hint(format!(
            "the string that begins on line {} runs past the end of that line: is its closing `\"` missing?",
            line(skeleton, span)
        )),
        None => error,
    }
}

pub fn flawed(skeleton: &Skeleton<'_>, span: Span, flaw: Flaw) -> Error {
    let text = &skeleton.source[span.range()];
    let error = match flaw {
        Flaw::UnclosedString => Error::new(span, "this string is never closed: expected `\"`"),
        Flaw::UnclosedComment => Error::new(span, "this comment is never closed: expected `*/`"),
        Flaw::UnclosedPath => Error::new(span, "this path is never closed: expected `>`"),
        Flaw::Backtick => Error::new(span, "expected a name and a closing backtick after this one"),
        Flaw::DigitFirst => Error::new(span, format!("`{}` is neither a number nor a name", shorten(text)))
            .hint(format!("a name that starts with a digit needs backticks: `{}`", shorten(text))),
        Flaw::Character => stray_character(span, text.chars().next().unwrap_or_default()),
    };
    suspect_quotes(skeleton, error, usize::MAX)
        .unfinished_if(matches!(flaw, Flaw::UnclosedString | Flaw::UnclosedComment))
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
        (Some((opener, span)), Some(found)) if closes_an_outer || opener != "{" => {
            Error::new(span, format!("this `{opener}` is never closed: expected `{}`", closer(opener)))
                .note(format!("line {} has `{found_text}` while it is still open", line(skeleton, found)))
        }
        (Some((opener, span)), None) => {
            Error::new(span, format!("this `{opener}` is never closed: expected `{}`", closer(opener)))
        }
        (_, found) => Error::new(found.unwrap_or_default(), format!("this `{found_text}` has nothing to close")),
    };
    suspect_quotes(skeleton, error, usize::MAX).unfinished_if(found.is_none())
}

fn shorten(text: &str) -> String {
    const MOST: usize = 40;
    let line = text.lines().next().unwrap_or_default();
    let shown = &line[..line.floor_char_boundary(MOST)];
    if shown.len() < text.len() { format!("{shown}…") } else { shown.to_owned() }
}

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
        let expected = if self.ends_an_expression() {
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
                _ if self.text(0) == "=" => "`;`".to_owned(),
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
            ("...", _) if self.ends_an_expression() => error.hint("a range is written `[a..b]`, or `[0 .. .5]`"),
            (word @ ("in" | "do" | "while" | "by"), Language::Dialect) if !self.ends_an_expression() => {
                error.hint(format!("as a name, it needs backticks: `{word}`"))
            }
            _ => error,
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
        let signs = ["=", "(", "->", ",", ")", "]", ":", ";"].into_iter().filter(|sign| self.allows(sign));
        let name = self.allows("identifier").then(|| "a name".to_owned());
        let mut options: Vec<String> = name.into_iter().chain(signs.map(|sign| format!("`{sign}`"))).collect();
        match options.pop() {
            Some(last) if options.is_empty() => last,
            Some(last) => format!("{} or {last}", options.join(", ")),
            None => "something else".to_owned(),
        }
    }
}
