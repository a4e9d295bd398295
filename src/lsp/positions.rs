//! Between byte offsets and the protocol's positions, which count lines from 0 and columns in UTF-16 units.

use lsp_types::{Position, Range};

use crate::source::{Source, Span};

pub fn position(source: &Source, offset: u32) -> Position {
    let offset = source.text.floor_char_boundary(offset as usize);
    let line = source.line(offset as u32) - 1;
    let before = &source.text[source.line_starts()[line] as usize..offset];
    let column = if before.is_ascii() { before.len() } else { before.encode_utf16().count() };
    Position::new(line as u32, column as u32)
}

pub fn range(source: &Source, span: Span) -> Range {
    Range::new(position(source, span.start), position(source, span.end))
}

/// A position past the end of its line or of the text means that end.
pub fn offset(source: &Source, position: Position) -> u32 {
    let Some(&start) = source.line_starts().get(position.line as usize) else { return source.text.len() as u32 };
    let line = source.text[start as usize..].lines().next().unwrap_or_default();
    let mut column = 0;
    let past = line.char_indices().find(|(_, character)| {
        column += character.len_utf16();
        column > position.character as usize
    });
    start + past.map_or(line.len(), |(at, _)| at) as u32
}

pub fn span(source: &Source, range: Range) -> Span {
    let (start, end) = (offset(source, range.start), offset(source, range.end));
    Span { start: start.min(end), end: start.max(end) }
}

/// Whether the two overlap or meet.
pub fn touches(a: Span, b: Span) -> bool {
    a.start <= b.end && b.start <= a.end
}

/// The smallest span of `old` that must be replaced to make `new`, and the span of `new` that replaces it.
pub fn changed_spans(old: &str, new: &str) -> (Span, Span) {
    let same_start = old.bytes().zip(new.bytes()).take_while(|(a, b)| a == b).count();
    let start = old.floor_char_boundary(same_start);
    let same_end = old[start..].bytes().rev().zip(new[start..].bytes().rev()).take_while(|(a, b)| a == b).count();
    let old_end = old.ceil_char_boundary(old.len() - same_end);
    (Span::new(start, old_end), Span::new(start, new.len() - (old.len() - old_end)))
}
