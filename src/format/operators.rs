//! Runs of infix operators. A line breaks before an operator, unless the author broke it after.

use super::Formatter;
use super::gaps::Gap;
use super::nodes::{NodeRole, is_bracketed};
use super::printer::{INDENT, Piece};
use crate::syntax::concrete::{Node, NodeKind};

/// The children of a node that has `N`.
fn parts<const N: usize>(node: Node<'_>) -> Option<[Node<'_>; N]> {
    node.children().collect::<Vec<_>>().try_into().ok()
}

impl<'a> Formatter<'a> {
    /// The operands of `a + b - c`.
    fn operands(&self, mut node: Node<'a>) -> Vec<Node<'a>> {
        let level = |node: Node<'a>| match parts(node).map(|[left, _]| self.file.spelling(left.last() + 1)) {
            _ if node.kind() != NodeKind::Binary => None,
            Some("-") => Some("+"),
            Some("/" | "%") => Some("*"),
            sign => sign,
        };
        let run = level(node);
        let mut operands = Vec::new();
        while let Some([left, right]) = parts(node).filter(|_| level(node) == run) {
            operands.push(right);
            node = left;
        }
        operands.push(node);
        operands.reverse();
        operands
    }

    /// An operator and its right operand, as what stays on the line, the gap that may break, and the rest.
    fn split_at_operator(&self, sign: usize, operand: Piece<'a>) -> (Piece<'a>, Gap<'a>, Piece<'a>) {
        let (before, after) = (self.gap(sign), self.gap(sign + 1));
        if after.breaks && before.comments.is_none() {
            (self.beside(before, " ") + self.token(sign), Gap { blank: false, ..after }, operand)
        } else {
            (
                self.printer.nothing(),
                Gap { blank: false, ..before },
                self.token(sign) + self.beside(after, " ") + operand,
            )
        }
    }

    /// Fills lines with operands. Everything after the first break is indented, and nothing before it.
    pub(super) fn operators(&self, node: Node<'a>) -> Piece<'a> {
        let operands = self.operands(node);
        let (mut unbroken, mut continued) = (self.printer.nothing(), self.printer.nothing());
        for &operand in operands[1..].iter().rev() {
            let (kept, gap, moved) = self.split_at_operator(operand.first() - 1, self.value(operand));
            let need = moved.width + 2;
            let below = (self.below(gap) + moved + continued).indented(INDENT);
            let beside = self.beside(gap, " ") + moved + unbroken;
            unbroken = kept + if gap.breaks { below } else { self.printer.choose_by_room(need, beside, below) };
            continued = kept + self.beside_or_below(gap, moved, need, 0) + continued;
        }
        (self.value(operands[0]) + unbroken).as_one_link()
    }

    /// `callee << argument`. Links that each begin a line with `<<` stand in one column.
    pub(super) fn pipe(&self, callee: Node<'a>, argument: Node<'a>, role: NodeRole) -> Piece<'a> {
        let (sign, piece) = (argument.first() - 1, self.node(argument, role));
        let link = if is_bracketed(argument) {
            self.spaced(sign) + self.token(sign) + self.opening(self.gap(sign + 1), piece)
        } else {
            let earlier = callee.first().saturating_sub(1);
            let in_column = self.file.spelling(earlier) == "<<" && self.has_break(earlier, earlier);
            let (kept, gap, moved) = self.split_at_operator(sign, piece);
            kept + self.beside_or_below(gap, moved, moved.head_width() + 2, if in_column { 0 } else { INDENT })
        };
        self.chain(callee, link, role)
    }

    /// `node`, with `tail` as part of its last link, and so indented with it.
    pub(super) fn chain(&self, node: Node<'a>, tail: Piece<'a>, role: NodeRole) -> Piece<'a> {
        match (node.kind(), parts(node), parts(node)) {
            (NodeKind::Application, Some([callee, argument]), _) => {
                self.value(callee) + self.chain_link(argument, self.chain(argument, tail, role), role, INDENT)
            }
            (NodeKind::Unary, _, Some([operand])) => {
                self.token(node.first()) + self.tight(operand.first()) + self.chain(operand, tail, role)
            }
            _ => self.node(node, role) + tail,
        }
    }

    /// One choice hangs under its condition. A chain of them, or one that goes on at length, has a line
    /// for each case.
    pub(super) fn ternary(&self, node: Node<'a>) -> Piece<'a> {
        let (mut cases, mut rest) = (Vec::new(), node);
        while let Some([condition, then, otherwise]) = parts(rest).filter(|_| rest.kind() == NodeKind::Ternary) {
            cases.push((condition, then));
            rest = otherwise;
        }
        let all = match cases[..] {
            [(condition, then)] if self.hangs(node) => {
                let branch = |value: Node<'a>| {
                    let sign = value.first() - 1;
                    self.line(self.gap(sign), " ")
                        + self.token(sign)
                        + self.spaced(sign + 1)
                        + self.value(value).indented(2)
                };
                self.value(condition) + (branch(then) + branch(rest)).indented(INDENT)
            }
            _ => {
                let add = |all, &(condition, then)| all + self.case(condition, then);
                cases.iter().fold(self.printer.nothing(), add) + self.value(rest)
            }
        };
        all.grouped().as_one_link()
    }

    /// Whether a `?:` is laid out with its two branches under its condition.
    pub(super) fn hangs(&self, ternary: Node<'a>) -> bool {
        let Some([_, then, otherwise]) = parts(ternary).filter(|[_, _, last]| last.kind() != NodeKind::Ternary) else {
            return false;
        };
        let goes_on = matches!(otherwise.kind(), NodeKind::Let | NodeKind::Assert | NodeKind::Echo);
        let starts_line = |token| self.gap(token).breaks;
        let is_spread = self.has_break(then.first(), otherwise.first());
        starts_line(then.first() - 1) && !starts_line(otherwise.first()) || !is_spread && !goes_on
    }

    /// `condition ? then :` and the gap after it.
    fn case(&self, condition: Node<'a>, then: Node<'a>) -> Piece<'a> {
        let (question, colon) = (then.first() - 1, then.last() + 1);
        let (value, before) = (self.value(then), self.gap(question));
        let opens = is_bracketed(then) || matches!(then.kind(), NodeKind::Parenthesized | NodeKind::Call);
        let mut after = self.gap(question + 1);
        let choice = if before.breaks {
            (self.below(before) + self.token(question) + self.beside(after, " ") + value.indented(2)).indented(INDENT)
        } else {
            after.breaks |= value.broken && !opens;
            self.beside(before, " ")
                + self.token(question)
                + self.beside_or_below(after, value, value.width + 3, INDENT)
        };
        let (before, after) = (self.gap(colon), self.gap(colon + 1));
        let end = if before.comments.is_some() || before.breaks && !after.breaks {
            self.below(before) + self.token(colon) + self.beside(after, " ")
        } else {
            self.beside(before, " ") + self.token(colon) + self.line(after, " ")
        };
        self.value(condition) + choice + end
    }
}
