//! Sequences: the statements of a file or block, and whatever stands between two brackets.

use super::Layout;
use super::gaps::Gap;
use super::nodes::{Place, is_bracketed};
use super::paper::{INDENT, Piece};
use crate::syntax::concrete::{Kind, Node};

/// Brackets that hold no more than this are never broken just to fit.
const SHORT: usize = 20;

/// How one kind of sequence is laid out.
#[derive(Clone, Copy, Default)]
pub struct Style {
    /// It has a space inside each end when it is on one line.
    pub padded: bool,
    /// Items never share a line once it is broken.
    pub one_a_line: bool,
    /// It ends with a comma when it is broken.
    pub last_comma: bool,
    /// The width of what follows it, if it should break rather than send that to the next line.
    pub followed_by: usize,
    pub place: Place,
}

/// An item with its separator, and the gap before it.
struct Row<'a> {
    node: Node<'a>,
    gap: Gap<'a>,
    /// What the gap is when it does not break.
    space: &'static str,
    piece: Piece<'a>,
}

impl<'a> Layout<'a> {
    pub(super) fn source_file(&self, root: Node<'a>) -> Piece<'a> {
        let nodes: Vec<Node<'a>> = root.children().collect();
        let end = self.file.tokens.len();
        let (mut all, mut from) = (self.paper.nothing(), 0);
        let mut annotated = false;
        for (number, &node) in nodes.iter().enumerate() {
            let gap = self.gap_over(from, node.first(), number > 0);
            let shares_line = number > 0 && !gap.breaks;
            let follows_parameter = shares_line && annotated;
            if !shares_line {
                annotated = self.is_annotated_line(&nodes[number..]);
            }
            let before = match node.kind() {
                _ if number == 0 && gap.comments.is_none() => self.inline(gap),
                Kind::EmptyStatement if shares_line => self.beside(gap, ""),
                _ if follows_parameter => self.beside(gap, " "),
                _ => self.below(gap),
            };
            let next = nodes.get(number + 1).map_or(end, |next| next.first());
            let (separator, after) = self.separator(node.last() + 1, next, false);
            all = all + before + self.paper.rigid_if(annotated, || self.node(node, Place::Statement)) + separator;
            from = after;
        }
        let last = self.gap_over(from, end, true).comments;
        if nodes.is_empty() && last.is_none() { all } else { all + self.or_nothing(last) + self.paper.bare_line_end() }
    }

    /// Whether the line that `nodes` begin is Customizer parameters and a comment. The Customizer reads
    /// a line at a time, so such a line is neither split nor broken.
    fn is_annotated_line(&self, nodes: &[Node<'a>]) -> bool {
        use Kind::*;
        for &node in nodes {
            let is_literal = |part: Node<'_>| matches!(part.kind(), Number | String | True | False | List | Unary);
            let is_parameter = node.kind() == Definition && node.descendants().skip(2).all(is_literal);
            if !is_parameter || self.has_break(node.first() + 1, node.last() + 1) {
                return false;
            }
            let rest = &self.file.text[self.file.tokens[node.last() + 1].span.end as usize..];
            if rest.trim_start_matches([' ', '\t']).starts_with("//") {
                return true;
            }
            if self.has_break(node.last() + 2, node.last() + 2) {
                return false;
            }
        }
        false
    }

    /// What stays of the separators from token `from` up to `to`, and the token at which the next gap begins.
    /// A separator goes before a comment that ends the line.
    pub(super) fn separator(&self, from: usize, to: usize, wants_comma: bool) -> (Piece<'a>, usize) {
        let semicolons = (from..to).filter(|&token| self.file.spelling(token) == ";").count();
        let text = match semicolons {
            0 if from < to && wants_comma => self.paper.text(","),
            0 => return (self.paper.nothing(), from),
            _ => (0..semicolons).fold(self.paper.nothing(), |piece, _| piece + self.paper.text(";")),
        };
        if self.has_break(from, from) { (text, from) } else { (self.comments_before(from) + text, from + 1) }
    }

    /// The tokens `open` and `close`, and `nodes` between them.
    pub(super) fn rows(&self, open: usize, nodes: &[Node<'a>], close: usize, style: Style) -> Piece<'a> {
        let paper = &self.paper;
        let (leading, mut from) = self.separator(open + 1, nodes.first().map_or(close, |first| first.first()), false);
        let mut rows = Vec::with_capacity(nodes.len());
        for (number, &node) in nodes.iter().enumerate() {
            let gap = self.gap_over(from, node.first(), number > 0);
            let next = nodes.get(number + 1).map(|next| next.first());
            let (separator, after) = self.separator(node.last() + 1, next.unwrap_or(close), next.is_some());
            let space = if number > 0 || style.padded || leading.width > 0 { " " } else { "" };
            rows.push(Row { node, gap, space, piece: self.node(node, style.place) + separator });
            from = after;
        }
        let last = self.gap_over(from, close, !nodes.is_empty());
        let opener = self.token(open) + leading;
        let closer = if style.padded { self.inline(last) } else { self.or_nothing(last.inline) } + self.token(close);
        let edge = if (style.padded || last.inline.is_some()) && !nodes.is_empty() { " " } else { "" };
        let on_one_line = || {
            let add = |piece, row: &Row<'a>| piece + paper.text(row.space) + self.inline(row.gap) + row.piece;
            (rows.iter().fold(opener, add) + paper.text(edge) + closer).whole()
        };

        let is_broken = last.comments.is_some() || rows.iter().any(|row| row.gap.breaks);
        if !is_broken && (fit_in(&rows, SHORT) || self.file.spelling(open) == "(" && hugs(&rows)) {
            return on_one_line();
        }
        let inside = self.stacked(&rows, !style.one_a_line && shares_lines(&rows, is_broken));
        let must_break = is_broken || inside.broken;
        let comma = style.last_comma.then(|| paper.if_broken(paper.text(","), paper.nothing()));
        let inside = (inside + self.or_nothing(comma) + self.or_nothing(last.comments)).indented(INDENT);
        if must_break {
            // Its first break comes straight after the opening bracket.
            return (opener + inside + paper.newline() + closer).grouped().whole().no_wider_than(opener.width);
        }
        let all = opener + inside + paper.line(edge) + closer;
        match style.followed_by {
            0 => all.grouped().whole(),
            more => paper.joint(all.width + more, on_one_line(), all).whole(),
        }
    }

    /// Each row after a break. If `fill`, only where the author has one or the line is full.
    fn stacked(&self, rows: &[Row<'a>], fill: bool) -> Piece<'a> {
        let mut all = self.paper.nothing();
        for (number, row) in rows.iter().enumerate() {
            let before = match rows[..number].last() {
                Some(_) if row.node.kind() == Kind::EmptyStatement && !row.gap.breaks => self.beside(row.gap, ""),
                Some(earlier) if fill && !row.piece.broken && !earlier.piece.broken => {
                    self.joined(row.gap, self.paper.nothing(), 1 + row.piece.width, 0)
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
fn hugs(rows: &[Row<'_>]) -> bool {
    let Some((last, others)) = rows.split_last() else { return true };
    let value = if last.node.kind() == Kind::NamedArgument { last.node.children().last() } else { Some(last.node) };
    let opens = value.is_some_and(|value| is_bracketed(value) || value.kind() == Kind::Function);
    opens && (others.is_empty() || last.piece.broken && fit_in(others, 2 * SHORT))
}

/// Whether items go several to a line: the author has them so, or they are data.
fn shares_lines(rows: &[Row<'_>], is_broken: bool) -> bool {
    if is_broken { rows.iter().skip(1).any(|row| !row.gap.breaks) } else { rows.iter().all(|row| is_data(row.node)) }
}

/// Numbers and points fill their lines. A column of them would run to pages.
fn is_data(node: Node<'_>) -> bool {
    let is_scalar = |node: Node<'_>| matches!(node.kind(), Kind::Number | Kind::Unary | Kind::String);
    node.descendants().enumerate().all(|(number, part)| is_scalar(part) || number == 0 && part.kind() == Kind::List)
}
