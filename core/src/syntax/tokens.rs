//! Splits a text into tokens. It never fails, so it also serves for text that does not parse.

use crate::source::{Language, Span};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Token {
    pub kind: TokenKind,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TokenKind {
    Comment,
    /// With its backticks, if it has any. In OpenSCAD, `0x10` is one too.
    Name,
    Keyword,
    Number,
    String,
    /// All of `include <path>` or `use <path>`.
    Import,
    /// `(`, `[` or `{`
    Open,
    /// `)`, `]` or `}`
    Close,
    /// `,` or `;`
    Separator,
    Operator,
    Invalid(Flaw),
}

/// Why some text is not a token.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Flaw {
    UnclosedString,
    UnclosedComment,
    UnclosedPath,
    /// A backtick that does not enclose a name.
    Backtick,
    /// A name of the dialect that starts with a digit and has no backticks.
    DigitFirst,
    Character,
}

/// The no-break space, and the byte-order mark that is left inside a file when two are joined.
const WIDE_SPACES: [char; 2] = ['\u{a0}', '\u{feff}'];

/// Whether `word` is reserved. `include` and `use` are not: they are keywords only before `<`.
pub fn is_keyword(word: &str, language: Language) -> bool {
    match word {
        "module" | "function" | "if" | "else" | "let" | "for" | "each" | "assert" | "echo" => true,
        "true" | "false" | "undef" => true,
        "in" | "do" | "while" | "by" => language == Language::Dialect,
        _ => false,
    }
}

/// Whether `word` is a hexadecimal number such as `0x1F`.
pub fn is_hex(word: &str) -> bool {
    word.strip_prefix("0x").is_some_and(|digits| !digits.is_empty() && digits.bytes().all(|c| c.is_ascii_hexdigit()))
}

/// The tokens and comments of a text, in order.
pub fn tokens(text: &str, language: Language) -> Tokens<'_> {
    Tokens { text, language, at: 0 }
}

pub struct Tokens<'a> {
    text: &'a str,
    language: Language,
    at: usize,
}

fn is_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_'
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | b'\r' | b'\n')
}

impl Iterator for Tokens<'_> {
    type Item = Token;

    #[inline]
    fn next(&mut self) -> Option<Token> {
        let mut start = self.run(self.at, is_space);
        while !self.byte(start).is_ascii()
            && let Some(rest) = self.text[start..].strip_prefix(WIDE_SPACES)
        {
            start = self.run(self.text.len() - rest.len(), is_space);
        }
        let (kind, end) = match *self.text.as_bytes().get(start)? {
            b'(' | b'[' | b'{' => (TokenKind::Open, start + 1),
            b')' | b']' | b'}' => (TokenKind::Close, start + 1),
            b',' | b';' => (TokenKind::Separator, start + 1),
            b'a'..=b'z' | b'A'..=b'Z' | b'_' => self.word(start),
            b'$' if is_word(self.byte(start + 1)) => (TokenKind::Name, self.run(start + 1, is_word)),
            b'0'..=b'9' => self.number(start),
            b'.' if self.byte(start + 1).is_ascii_digit() => self.number(start),
            b'"' => self.string(start),
            b'`' if self.language == Language::Dialect => self.quoted_name(start),
            b'/' if self.byte(start + 1) == b'/' => self.line_comment(start),
            b'/' if self.byte(start + 1) == b'*' => match self.text[start + 2..].find("*/") {
                Some(length) => (TokenKind::Comment, start + length + 4),
                None => (TokenKind::Invalid(Flaw::UnclosedComment), self.text.len()),
            },
            _ => self.operator(start),
        };
        self.at = end;
        Some(Token { kind, span: Span::new(start, end) })
    }
}

impl Tokens<'_> {
    /// The tokens from this offset on.
    pub fn starting_at(self, offset: usize) -> Self {
        Self { at: offset, ..self }
    }

    /// Zero past the end.
    fn byte(&self, at: usize) -> u8 {
        self.text.as_bytes().get(at).copied().unwrap_or(0)
    }

    /// The end of the run of bytes from `at` that pass `test`.
    fn run(&self, mut at: usize, test: impl Fn(u8) -> bool) -> usize {
        while test(self.byte(at)) {
            at += 1;
        }
        at
    }

    fn word(&self, start: usize) -> (TokenKind, usize) {
        let end = self.run(start, is_word);
        let word = &self.text[start..end];
        if matches!(word, "include" | "use") {
            let open = self.run(end, is_space);
            if self.byte(open) == b'<' {
                return match self.text[open..].find('>') {
                    Some(length) => (TokenKind::Import, open + length + 1),
                    None => (TokenKind::Invalid(Flaw::UnclosedPath), self.text.len()),
                };
            }
        }
        (if is_keyword(word, self.language) { TokenKind::Keyword } else { TokenKind::Name }, end)
    }

    /// The longer of a number and a name wins, as in OpenSCAD: `1e3` is a number and `1e3x` a name.
    fn number(&self, start: usize) -> (TokenKind, usize) {
        let digits = |at| self.run(at, |byte| byte.is_ascii_digit());
        let dialect = self.language == Language::Dialect;
        let mut end = digits(start);
        if self.byte(end) == b'.' && !(dialect && self.byte(end + 1) == b'.') {
            end = digits(end + 1);
        }
        if matches!(self.byte(end), b'e' | b'E') {
            let exponent = end + 1 + usize::from(matches!(self.byte(end + 1), b'+' | b'-'));
            if self.byte(exponent).is_ascii_digit() {
                end = digits(exponent);
            }
        }
        let word_end = if is_word(self.byte(end)) { self.run(start, is_word) } else { end };
        if word_end <= end {
            (TokenKind::Number, end)
        } else if !dialect {
            (TokenKind::Name, word_end)
        } else if is_hex(&self.text[start..word_end]) {
            (TokenKind::Number, word_end)
        } else {
            (TokenKind::Invalid(Flaw::DigitFirst), word_end)
        }
    }

    fn string(&self, start: usize) -> (TokenKind, usize) {
        let mut at = start + 1;
        while let Some(byte) = self.text.as_bytes().get(at) {
            match byte {
                b'"' => return (TokenKind::String, at + 1),
                b'\\' => at += 2,
                _ => at += 1,
            }
        }
        (TokenKind::Invalid(Flaw::UnclosedString), self.text.len())
    }

    fn quoted_name(&self, start: usize) -> (TokenKind, usize) {
        let first = start + 1 + usize::from(self.byte(start + 1) == b'$');
        let end = self.run(first, is_word);
        if end > first && self.byte(end) == b'`' {
            (TokenKind::Name, end + 1)
        } else {
            (TokenKind::Invalid(Flaw::Backtick), start + 1)
        }
    }

    /// Only a line feed ends it, as in OpenSCAD. The carriage return of a CRLF is not part of it.
    fn line_comment(&self, start: usize) -> (TokenKind, usize) {
        let rest = &self.text[start..];
        let line = rest.find('\n').map_or(rest, |length| &rest[..length]);
        (TokenKind::Comment, start + line.trim_end_matches('\r').len())
    }

    fn operator(&self, start: usize) -> (TokenKind, usize) {
        let dialect = self.language == Language::Dialect;
        let (length, may_take_dot) = match [self.byte(start), self.byte(start + 1)] {
            [b'=' | b'!' | b'<' | b'>', b'='] | [b'&', b'&'] | [b'|', b'|'] => (2, true),
            [b'<', b'<'] | [b'>', b'>'] => (2, false),
            [b'.', b'.'] if dialect => (2 + usize::from(self.byte(start + 2) == b'.'), false),
            [b'-', b'>'] | [b':', b':' | b'='] | [b'+', b'*'] if dialect => (2, false),
            [b'*' | b'<' | b'>' | b'!', _] => (1, true),
            [b'+' | b'-' | b'/' | b'%' | b'^' | b'=' | b'?' | b':' | b'.' | b'#' | b'&' | b'|' | b'~', _] => (1, false),
            _ => return (TokenKind::Invalid(Flaw::Character), self.text.ceil_char_boundary(start + 1)),
        };
        let end = start + length;
        let dotted = dialect && may_take_dot && self.byte(end) == b'.';
        let dot_belongs_to_next = matches!(self.byte(end + 1), b'.' | b'0'..=b'9');
        (TokenKind::Operator, end + usize::from(dotted && !dot_belongs_to_next))
    }
}
