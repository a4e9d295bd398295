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

impl<'a> Formatter<'a> {
    /// Whether the tokens from `first` to `last` are only literals, names, lists and arithmetic.
    pub(super) fn is_data(&self, first: usize, last: usize) -> bool {
        self.code_tokens[first] == self.code_tokens[last + 1]
    }

    /// The longest line of a table that is kept whole.
    pub(super) fn longest_table_line(&self) -> usize {
        2 * self.printer.width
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
