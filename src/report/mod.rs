//! Shows a migration to people and to programs.

pub mod diff;
pub mod github;
pub mod html;
pub mod json;
pub mod lines;
mod notices;
pub mod summary;

use anstyle::Style;

/// `1 file`, `2 files`.
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// `text` in a style, where there is colour.
pub fn paint(text: impl std::fmt::Display, style: Style, color: bool) -> String {
    if color { format!("{style}{text}{style:#}") } else { text.to_string() }
}
