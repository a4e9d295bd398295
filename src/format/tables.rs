//! Tables and lists of points. Their lines are their rows, so the author's lines stay even past the margin.

use super::Formatter;
use super::nodes::NodeRole;
use super::printer::Piece;
use crate::syntax::concrete::{Concrete, Node, NodeKind};
use crate::syntax::tokens::TokenKind;

/// For each token, how many before it cannot be part of a table.
pub fn count_code_tokens(file: &Concrete<'_>) -> Vec<u32> {
    let is_data = |token: usize| {
        matches!(file.tokens[token].kind, TokenKind::Number | TokenKind::String | TokenKind::Name)
            || matches!(
                file.spelling(token),
                "[" | "]" | "," | "+" | "-" | "*" | "/" | "." | "true" | "false" | "undef"
            )
    };
    let counts = (0..file.tokens.len()).scan(0, |count, token| {
        *count += u32::from(!is_data(token));
        Some(*count)
    });
    std::iter::once(0).chain(counts).collect()
}

/// An item of a row. Its start and end count from the row's bracket.
struct Cell {
    /// The white space before it.
    padding: u32,
    start: u32,
    end: u32,
}

impl<'a> Formatter<'a> {
    /// Whether the tokens from `first` to `last` are only literals, names, lists and arithmetic.
    pub(super) fn is_data(&self, first: usize, last: usize) -> bool {
        self.code_tokens[first] == self.code_tokens[last + 1]
    }

    /// The longest line of a table that is kept whole.
    pub(super) fn longest_table_line(&self) -> usize {
        2 * self.printer.width
    }

    /// Whether the author has padded the cells of some row to line them up with those of the next.
    pub(super) fn has_columns(&self, rows: &[Node<'a>]) -> bool {
        let lines_up = |a: &[Cell], b: &[Cell]| {
            let is_aligned = |(a, b): (&Cell, &Cell)| a.padding != b.padding && (a.start == b.start || a.end == b.end);
            a.iter().zip(b).any(is_aligned)
        };
        rows.windows(2).any(|pair| self.cells(pair[0]).zip(self.cells(pair[1])).is_some_and(|(a, b)| lines_up(&a, &b)))
    }

    /// `None` unless `row` is a list or record that begins its line and ends on it.
    fn cells(&self, row: Node<'a>) -> Option<Vec<Cell>> {
        let (first, last) = (row.first(), row.last());
        let is_row = matches!(row.kind(), NodeKind::List | NodeKind::Block) && self.has_break(first, first);
        if !is_row || self.has_break(first + 1, last) {
            return None;
        }
        let tokens = &self.file.tokens;
        let cell = |cell: Node<'a>| Cell {
            padding: tokens[cell.first()].span.start - tokens[cell.first() - 1].span.end,
            start: tokens[cell.first()].span.start - tokens[first].span.start,
            end: tokens[cell.last()].span.end - tokens[first].span.start,
        };
        Some(row.children().map(cell).collect())
    }

    /// A row of a table that has columns, just as it is written.
    pub(super) fn row_as_written(&self, row: Node<'a>) -> Option<Piece<'a>> {
        let span = self.file.tokens[row.first()].span.to(self.file.tokens[row.last()].span);
        self.cells(row).map(|_| self.printer.text(&self.file.text[span.range()]))
    }

    /// An item of a list that has several lines. If it is a row of data that the author has on one line, it stays so.
    pub(super) fn table_row(&self, node: Node<'a>) -> Piece<'a> {
        let (first, last) = (node.first(), node.last());
        if node.kind() == NodeKind::List && self.is_data(first, last) && !self.has_break(first + 1, last) {
            let row = self.printer.without_optional_breaks(true, || self.node(node, NodeRole::Value));
            if row.width <= self.longest_table_line() {
                return row;
            }
        }
        self.node(node, NodeRole::Value)
    }
}
