//! Sequences: the statements of a file or block, and whatever stands between two brackets.

use super::Formatter;
use super::customizer::Control;
use super::gaps::Gap;
use super::nodes::{NodeRole, is_bracketed};
use super::printer::{INDENT, Piece};
use crate::syntax::concrete::{Node, NodeKind};

/// Brackets that hold no more than this are never broken just to fit.
const SHORT: usize = 20;

/// A list of no more items than this is read as coordinates, and a longer one as a row of a table.
const LONGEST_VECTOR: usize = 4;

/// How one kind of sequence is laid out.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// It has a space inside each end when it is on one line.
    pub padded: bool,
    /// Items never share a line once it is broken.
    pub one_a_line: bool,
    /// It ends with a comma when it is broken.
    pub trailing_comma: bool,
    /// It is a list of values, and so may be a table.
    pub is_value_list: bool,
    /// The width of what follows it, if it should break rather than send that to the next line.
    pub followed_by: usize,
    pub role: NodeRole,
}

/// How the items of a broken sequence share lines.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Packing {
    OneALine,
    /// A line breaks where the author broke it, and where it is full.
    Fill,
    /// A line breaks only where the author broke it.
    AsWritten,
}

/// An item with its separator, and the gap before it.
struct Row<'a> {
    node: Node<'a>,
    gap: Gap<'a>,
    /// What the gap is when it does not break.
    space: &'static str,
    piece: Piece<'a>,
}

impl<'a> Formatter<'a> {
    pub(super) fn source_file(&self, root: Node<'a>, controls: &[Option<Control<'a>>]) -> Piece<'a> {
        let nodes: Vec<Node<'a>> = root.children().collect();
        let end = self.file.tokens.len();
        let (mut all, mut from) = (self.printer.nothing(), 0);
        let mut annotated = false;
        for (number, &node) in nodes.iter().enumerate() {
            let gap = self.gap_over(from, node.first(), number > 0);
            let shares_line = number > 0 && !gap.breaks;
            let follows_parameter = shares_line && annotated;
            if !shares_line {
                annotated = self.is_annotated_line(&nodes[number..], &controls[number..]);
            }
            let before = match node.kind() {
                _ if number == 0 && gap.comments.is_none() => self.inline(gap),
                NodeKind::EmptyStatement if shares_line => self.beside(gap, ""),
                _ if follows_parameter => self.beside(gap, " "),
                _ => self.below(gap),
            };
            let next = nodes.get(number + 1).map_or(end, |next| next.first());
            let (separator, after) = self.separator(node.last() + 1, next, false);
            all = all
                + before
                + self.printer.without_optional_breaks(annotated, || self.node(node, NodeRole::Statement))
                + separator;
            from = after;
        }
        let last = self.gap_over(from, end, true).comments;
        if nodes.is_empty() && last.is_none() {
            all
        } else {
            all + self.or_nothing(last) + self.printer.bare_line_end()
        }
    }

    /// Whether the line that `nodes` begin is Customizer parameters that share a comment, after them or above.
    /// The Customizer reads a line at a time, so such a line is neither split nor broken.
    fn is_annotated_line(&self, nodes: &[Node<'a>], controls: &[Option<Control<'a>>]) -> bool {
        for (number, (&node, control)) in nodes.iter().zip(controls).enumerate() {
            let semicolon = node.last() + 1;
            let Some(control) = control.filter(|_| !self.has_break(node.first() + 1, semicolon)) else { return false };
            if semicolon + 1 == self.file.tokens.len() || self.has_break(semicolon + 1, semicolon + 1) {
                return self.has_comment_after(semicolon) || number > 0 && control.description.is_some();
            }
        }
        false
    }

    fn has_comment_after(&self, token: usize) -> bool {
        let rest = self.file.text[self.file.tokens[token].span.end as usize..].trim_start_matches([' ', '\t']);
        rest.starts_with("//") || rest.starts_with("/*")
    }

    /// What stays of the separators from token `from` up to `to`, and the token at which the next gap begins.
    /// A separator goes before a comment that ends the line.
    pub(super) fn separator(&self, from: usize, to: usize, wants_comma: bool) -> (Piece<'a>, usize) {
        let semicolons = (from..to).filter(|&token| self.file.spelling(token) == ";").count();
        let text = match semicolons {
            0 if from < to && wants_comma => self.printer.text(","),
            0 => return (self.printer.nothing(), from),
            _ => (0..semicolons).fold(self.printer.nothing(), |piece, _| piece + self.printer.text(";")),
        };
        if self.has_break(from, from) { (text, from) } else { (self.comments_before(from) + text, from + 1) }
    }

    /// The tokens `open` and `close`, and `nodes` between them.
    pub(super) fn rows(&self, open: usize, nodes: &[Node<'a>], close: usize, style: Style) -> Piece<'a> {
        let printer = &self.printer;
        let (leading, mut from) = self.separator(open + 1, nodes.first().map_or(close, |first| first.first()), false);
        let mut rows = Vec::with_capacity(nodes.len());
        let (mut is_broken, has_columns) = (false, style.is_value_list && self.has_columns(nodes));
        for (number, &node) in nodes.iter().enumerate() {
            let gap = self.gap_over(from, node.first(), number > 0);
            let next = nodes.get(number + 1).map(|next| next.first());
            let (separator, after) = self.separator(node.last() + 1, next.unwrap_or(close), next.is_some());
            let space = if number > 0 || style.padded || leading.width > 0 { " " } else { "" };
            is_broken |= gap.breaks;
            let piece = match has_columns.then(|| self.row_as_written(node)).flatten() {
                Some(row) => row,
                None if style.is_value_list && is_broken => self.table_row(node),
                None => self.node(node, style.role),
            };
            rows.push(Row { node, gap, space, piece: piece + separator });
            from = after;
        }
        let last = self.gap_over(from, close, !nodes.is_empty());
        let opener = self.token(open) + leading;
        let closer = if style.padded { self.inline(last) } else { self.or_nothing(last.inline) } + self.token(close);
        let edge = if (style.padded || last.inline.is_some()) && !nodes.is_empty() { " " } else { "" };
        let on_one_line = || {
            let add = |piece, row: &Row<'a>| piece + printer.text(row.space) + self.inline(row.gap) + row.piece;
            (rows.iter().fold(opener, add) + printer.text(edge) + closer).as_one_link()
        };

        is_broken |= last.comments.is_some();
        let is_table = style.is_value_list && self.is_data(open, close);
        let last_item_hugs = match self.file.spelling(open) {
            "(" => last_argument_hugs(&rows),
            _ => is_table && last_cell_hugs(&rows, printer.width / 2),
        };
        if !is_broken && (fit_in(&rows, SHORT) || last_item_hugs) {
            return on_one_line();
        }
        let packing = match is_broken {
            _ if style.one_a_line => Packing::OneALine,
            true if rows.iter().skip(1).all(|row| row.gap.breaks) => Packing::OneALine,
            true if is_table && lines_fit_in(&rows, self.longest_table_line()) => Packing::AsWritten,
            false if is_table && rows.len() > LONGEST_VECTOR => Packing::Fill,
            false if !rows.iter().all(|row| is_literal_or_point(row.node)) => Packing::OneALine,
            _ => Packing::Fill,
        };
        let inside = self.stacked(&rows, packing);
        let must_break = is_broken || inside.broken;
        let comma = style.trailing_comma.then(|| printer.if_broken(printer.text(","), printer.nothing()));
        let inside = (inside + self.or_nothing(comma) + self.or_nothing(last.comments)).indented(INDENT);
        if must_break {
            // Its first break comes straight after the opening bracket.
            return (opener + inside + printer.newline() + closer).grouped().as_one_link().no_wider_than(opener.width);
        }
        let all = opener + inside + printer.line(edge) + closer;
        match style.followed_by {
            0 => all.grouped().as_one_link(),
            more => printer.choose_by_room(all.width + more, on_one_line(), all).as_one_link(),
        }
    }

    /// The rows, from a break after the opening bracket.
    fn stacked(&self, rows: &[Row<'a>], packing: Packing) -> Piece<'a> {
        let mut all = self.printer.nothing();
        for (number, row) in rows.iter().enumerate() {
            let before = match rows[..number].last() {
                Some(_) if row.node.kind() == NodeKind::EmptyStatement && !row.gap.breaks => self.beside(row.gap, ""),
                Some(earlier) if packing != Packing::OneALine && !row.piece.broken && !earlier.piece.broken => {
                    let need = if packing == Packing::Fill { 1 + row.piece.width } else { 0 };
                    self.beside_or_below(row.gap, self.printer.nothing(), need, 0)
                }
                _ => self.line(row.gap, row.space),
            };
            all = all + before + row.piece;
        }
        all
    }
}

fn fit_in(rows: &[Row<'_>], width: usize) -> bool {
    rows.iter().all(|row| !row.piece.broken) && rows.iter().map(|row| row.piece.width).sum::<usize>() <= width
}

/// Whether the last argument can open on this line and close together with the parentheses around it.
fn last_argument_hugs(rows: &[Row<'_>]) -> bool {
    let Some((last, others)) = rows.split_last() else { return true };
    let value = if last.node.kind() == NodeKind::NamedArgument { last.node.children().last() } else { Some(last.node) };
    let opens = value.is_some_and(|value| is_bracketed(value) || value.kind() == NodeKind::Function);
    opens && (others.is_empty() || last.piece.broken && fit_in(others, 2 * SHORT))
}

/// The same for a row of a table whose last cell is a list of several lines.
fn last_cell_hugs(rows: &[Row<'_>], room: usize) -> bool {
    rows.split_last()
        .is_some_and(|(last, others)| last.node.kind() == NodeKind::List && last.piece.broken && fit_in(others, room))
}

/// Whether each of the author's lines is no wider than `width`.
fn lines_fit_in(rows: &[Row<'_>], width: usize) -> bool {
    let line_width = |line: &[Row<'_>]| line.iter().map(|row| 1 + row.piece.width).sum::<usize>();
    rows.chunk_by(|_, next| !next.gap.breaks).all(|line| line_width(line) <= width)
}

/// Numbers and points fill their lines. A column of them would run to pages.
fn is_literal_or_point(node: Node<'_>) -> bool {
    let is_scalar = |node: Node<'_>| matches!(node.kind(), NodeKind::Number | NodeKind::Unary | NodeKind::String);
    node.descendants().enumerate().all(|(number, part)| is_scalar(part) || number == 0 && part.kind() == NodeKind::List)
}
