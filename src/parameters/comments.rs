//! Where the Customizer looks for its comments. It works on lines of text, not on the syntax tree.

use std::sync::LazyLock;

use regex::Regex;

use crate::project::File;
use crate::source::{Language, Span};

/// A comment, a string, or what opens a block or a record.
static TOKEN: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r#"//[^\n]*|/\*(?s:.*?)\*/|"(?s:\\.|[^"\\])*"|\{(?:\s*(?:[\w$`]+|"[^"\\]*")\s*:)?|<<\s*\["#).ok()
});

pub struct Comments<'a> {
    file: &'a File,
    /// The line of the first `{`. The Customizer shows only what starts above it.
    stop_line: Option<usize>,
    /// The line of each comment that starts a group, and whether that group is hidden.
    groups: Vec<(usize, bool)>,
}

impl<'a> Comments<'a> {
    pub fn of(file: &'a File) -> Self {
        let mut comments = Self { file, stop_line: None, groups: Vec::new() };
        for token in TOKEN.iter().flat_map(|token| token.find_iter(&file.source.text)) {
            let (text, line) = (token.as_str(), || file.source.line(token.start() as u32));
            let opens_block = match file.language {
                Language::OpenScad => text.starts_with('{'),
                // A block of children is a list here, and a record was a call of `object`.
                Language::Dialect => text == "{" || text.starts_with("<<"),
            };
            if opens_block {
                comments.stop_line.get_or_insert_with(line);
            } else if text.starts_with("/*") && !text.contains('\n') {
                comments.groups.push((line(), group_name(text).trim() == "Hidden"));
            }
        }
        comments
    }

    /// The line on which a span starts.
    pub fn line(&self, span: Span) -> usize {
        self.file.source.line(span.start)
    }

    pub fn is_past_first_block(&self, line: usize) -> bool {
        self.stop_line.is_some_and(|stop| line >= stop)
    }

    pub fn is_hidden(&self, line: usize) -> bool {
        self.groups[..self.groups.partition_point(|&(start, _)| start < line)].last().is_some_and(|group| group.1)
    }

    /// The text after the `//` of a line, unless the line holds several statements.
    pub fn on_line(&self, line: usize) -> Option<&'a str> {
        let source = &self.file.source;
        let text = &source.text[*source.line_starts().get(line - 1)? as usize..];
        let (mut is_quoted, mut semicolons) = (false, 0);
        let mut letters = text.char_indices().take_while(|&(_, letter)| letter != '\n');
        while let Some((at, letter)) = letters.next().filter(|_| semicolons < 2) {
            match letter {
                '\\' if is_quoted && text[at..].starts_with("\\\"") => drop(letters.next()),
                '"' => is_quoted = !is_quoted,
                _ if is_quoted => {}
                ';' => semicolons += 1,
                '/' if text[at..].starts_with("//") => return text[at + 2..].lines().next(),
                _ => {}
            }
        }
        None
    }

    /// The text of a `//` comment that follows a span directly.
    pub fn after(&self, span: Span) -> Option<&'a str> {
        let rest = self.file.source.text[span.end as usize..].trim_start_matches([' ', '\t', '\u{a0}']);
        rest.strip_prefix("//")?.lines().next()
    }
}

/// Every `/* … */` on one line starts a group, even one without brackets, which so ends `[Hidden]`.
fn group_name(comment: &str) -> String {
    let (mut name, mut rest) = (String::new(), comment);
    while let Some((part, after)) = rest.split_once('[').and_then(|(_, inside)| inside.split_once(']')) {
        name.extend((!name.is_empty()).then_some('-'));
        name.push_str(part);
        rest = after;
    }
    name
}
