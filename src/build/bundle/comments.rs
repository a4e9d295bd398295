//! The comments that a bundle keeps of a library, and those that it adds.

use std::sync::LazyLock;

use regex::Regex;

use crate::project::File;
use crate::source::Span;
use crate::syntax::comments;

static LICENCE: LazyLock<Option<Regex>> = LazyLock::new(|| {
    Regex::new(r"(?i)licen[cs]|copyright|©|\(c\) *\d|spdx|public domain|creative commons|\bcc[ -](by|0)|\bl?gpl").ok()
});

/// A longer comment above a definition is taken for a library's manual, and left out.
const MOST_LINES_ABOVE: usize = 4;

const HEADING: &str = "\n// From ";

/// The line that says where the next code comes from. `used_file` is the one that includes `file`, if it is not the model.
pub fn heading(file: &File, used_file: Option<&File>) -> String {
    let name =
        |file: &File| file.path().file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, "?");
    let includer = used_file.map(|used| format!(", for {}", name(used))).unwrap_or_default();
    format!("{HEADING}{}{includer}\n", name(file))
}

pub fn has_heading(text: &str) -> bool {
    text.starts_with(HEADING)
}

/// What follows a statement on its line, with the line end.
pub fn rest_of_line(file: &File, statement: Span) -> &str {
    file.source.text[statement.end as usize..].split_inclusive('\n').next().unwrap_or_default()
}

/// `text`, which stands for a statement, with that statement's `//` comments and the empty line above those.
pub fn with_comments(file: &File, statement: Span, text: &str) -> String {
    let mut lines = file.source.text[..statement.start as usize].rsplit('\n').map(str::trim).peekable();
    let mut above = Vec::new();
    if lines.next().is_some_and(str::is_empty) {
        above.extend(std::iter::from_fn(|| lines.next_if(|line| line.starts_with("//"))));
        if above.len() > MOST_LINES_ABOVE {
            above.clear();
        }
        above.extend(lines.next().filter(|line| line.is_empty()));
    }
    let above: String = above.iter().rev().map(|line| format!("{line}\n")).collect();
    let beside = Some(rest_of_line(file, statement)).filter(|rest| rest.trim_start().starts_with("//"));
    format!("{above}{text}{}", beside.unwrap_or_default())
}

/// The comments that speak of a licence or a copyright. A run of `//` lines counts as one.
pub fn licences(file: &File) -> Vec<&str> {
    let (text, all) = (&file.source.text, comments(&file.source.text));
    let continues = |a: &Span, b: &Span| {
        let between = &text[a.end as usize..b.start as usize];
        between.trim().is_empty() && between.matches('\n').count() <= 1
    };
    let runs = all.chunk_by(continues).map(|run| file.source.slice(run[0].to(run[run.len() - 1])).trim_end());
    runs.filter(|run| LICENCE.iter().any(|pattern| pattern.is_match(run))).collect()
}
