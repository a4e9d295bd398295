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
            rows.push(Row { node, gap, piece: self.node(node, style.place) + separator });
            from = after;
        }
        let last = self.gap_over(from, close, !nodes.is_empty());
        let opener = self.token(open) + leading;
        let closer = self.or_nothing(last.inline)
            + (last.inline.is_some() && style.padded).then(|| paper.text(" ")).unwrap_or(paper.nothing())
            + self.token(close);
        let edge = if (style.padded || last.inline.is_some()) && !nodes.is_empty() { " " } else { "" };
        let is_broken = last.comments.is_some() || rows.iter().any(|row| row.gap.breaks);

        let space = |number: usize| if number > 0 || style.padded || leading.width > 0 { " " } else { "" };
        let on_one_line = || {
            let add = |piece, (number, row): (usize, &Row<'a>)| {
                piece + paper.text(space(number)) + self.inline(row.gap) + row.piece
            };
            (opener + rows.iter().enumerate().fold(paper.nothing(), add) + paper.text(edge) + closer).whole()
        };
        let is_short =
            rows.iter().all(|row| !row.piece.broken) && rows.iter().map(|row| row.piece.width).sum::<usize>() <= SHORT;
        if !is_broken && (is_short || !style.padded && hugs(&rows, self.file.spelling(open))) {
            return on_one_line();
        }

        let shares_lines = !style.one_a_line
            && if is_broken {
                rows.iter().skip(1).any(|row| !row.gap.breaks)
            } else {
                rows.iter().all(|row| is_data(row.node))
            };
        let mut inside = paper.nothing();
        for (number, row) in rows.iter().enumerate() {
            let before = if number > 0 && row.node.kind() == Kind::EmptyStatement && !row.gap.breaks {
                self.beside(row.gap, "")
            } else if number > 0 && shares_lines && !row.piece.broken && !rows[number - 1].piece.broken {
                self.joined(row.gap, paper.nothing(), 1 + row.piece.width, 0)
            } else {
                self.line(row.gap, space(number))
            };
            inside = inside + before + row.piece;
        }
        let comma = style.last_comma.then(|| paper.if_broken(paper.text(","), paper.nothing()));
        let must_break = is_broken || inside.broken;
        let inside = inside + self.or_nothing(comma) + self.or_nothing(last.comments);
        let all =
            opener + inside.indented(INDENT) + if must_break { paper.newline() } else { paper.line(edge) } + closer;
        if !must_break && style.followed_by > 0 {
            return paper.joint(all.width + style.followed_by, on_one_line(), all).whole();
        }
        // What must break does so straight after the opening bracket.
        all.grouped().whole().no_wider_than(if must_break { opener.width } else { usize::MAX })
    }
}

/// Whether the last item can open on this line and close together with the brackets around it.
fn hugs(rows: &[Row<'_>], opener: &str) -> bool {
    let Some((last, others)) = rows.split_last() else { return true };
    let value = if last.node.kind() == Kind::NamedArgument { last.node.children().last() } else { Some(last.node) };
    let opens = value.is_some_and(|value| is_bracketed(value) || value.kind() == Kind::Function);
    match others {
        [] => opener == "(" && opens,
        _ => {
            opener == "("
                && opens
                && last.piece.broken
                && others.iter().all(|row| !row.piece.broken)
                && others.iter().map(|row| row.piece.width).sum::<usize>() <= 2 * SHORT
        }
    }
}

/// Numbers and points fill their lines. A column of them would run to pages.
fn is_data(node: Node<'_>) -> bool {
    let is_scalar = |node: Node<'_>| matches!(node.kind(), Kind::Number | Kind::Unary | Kind::String);
    node.descendants().enumerate().all(|(number, part)| is_scalar(part) || number == 0 && part.kind() == Kind::List)
}
