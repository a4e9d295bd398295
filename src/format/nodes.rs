//! The layout of each kind of node.

use super::Formatter;
use super::gaps::Gap;
use super::printer::{INDENT, NEVER_FITS, Piece};
use super::rows::Style;
use crate::syntax::concrete::{Node, NodeKind};

/// Whether a node reads as a shape or as a value.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum NodeRole {
    Statement,
    #[default]
    Value,
}

pub fn is_bracketed(node: Node<'_>) -> bool {
    matches!(node.kind(), NodeKind::List | NodeKind::Block)
}

impl<'a> Formatter<'a> {
    pub(super) fn node(&self, node: Node<'a>, role: NodeRole) -> Piece<'a> {
        use NodeKind::*;
        if node.first() == node.last() && !matches!(node.kind(), Include | Use) {
            return self.token(node.first());
        }
        let parts: Vec<Node<'a>> = node.children().collect();
        match (node.kind(), parts.as_slice()) {
            (Include | Use, _) => {
                let written = self.file.spelling(node.first());
                let (keyword, path) = written.split_at(written.find('<').unwrap_or_default());
                self.printer.text(keyword.trim_end()) + self.printer.text(" ") + self.printer.text(path)
            }
            (Definition | NamedArgument | Parameter | Assignment | Field, &[name, value]) => {
                let sign = name.last() + 1;
                let before = match self.aligned_signs.get(&sign) {
                    Some(&spaces) => self.printer.spaces(spaces),
                    None if node.kind() == Field => self.tight(sign),
                    None => self.spaced(sign),
                };
                self.value(name) + before + self.token(sign) + self.right_side(value, false)
            }
            (Function, &[parameters, body]) => {
                let head = self.adjoining(node.first(), parameters.last(), &[parameters]);
                head + self.spaced(body.first() - 1) + self.token(body.first() - 1) + self.right_side(body, true)
            }
            (Block | List | Arguments | Parameters | LoopHeader | Parenthesized, _) => {
                self.brackets(node, &parts, role)
            }
            (Condition, _) if self.gap(node.first() + 1).breaks => self.brackets(node, &parts, NodeRole::Value),
            (Index, [target, indices @ ..]) => {
                let open = target.last() + if self.file.spelling(target.last() + 1) == "." { 2 } else { 1 };
                let target = self.adjoining(node.first(), open - 1, &[*target]);
                target + self.tight(open) + self.rows(open, indices, node.last(), Style::default())
            }
            (Binary, _) => self.operators(node),
            (Pipe, &[callee, argument]) => self.pipe(callee, argument, role),
            (Ternary, _) => self.ternary(node),
            (Application, [_, _]) | (Unary, [_]) => self.chain(node, self.printer.nothing(), role),
            (Each, &[body]) => self.token(node.first()) + self.spaced(body.first()) + self.node(body, role),
            (If, &[condition, then, ref otherwise @ ..]) => {
                let head = self.header(node, condition) + self.body(then, role, INDENT);
                otherwise.iter().fold(head, |head, &otherwise| self.with_else(head, then, otherwise, role))
            }
            (For | While, &[header, body]) => self.header(node, header) + self.body(body, role, INDENT),
            (Let, &[definitions, body]) if definitions.kind() == Definitions => {
                self.ending_with_in(node, &definitions.children().collect::<Vec<_>>(), body, role)
            }
            (Do, [steps @ .., body]) => self.ending_with_in(node, steps, *body, role),
            (Let | Assert | Echo, &[header, body]) => {
                self.header(node, header) + self.body(body, role, if role == NodeRole::Statement { INDENT } else { 0 })
            }
            _ => self.adjoining(node.first(), node.last(), &parts).as_one_link(),
        }
    }

    pub(super) fn value(&self, node: Node<'a>) -> Piece<'a> {
        self.node(node, NodeRole::Value)
    }

    /// The tokens from `first` to `last`, some of them in `parts`, with no space between but around `by`.
    fn adjoining(&self, first: usize, last: usize, parts: &[Node<'a>]) -> Piece<'a> {
        let (mut all, mut token, mut parts) = (self.printer.nothing(), first, parts.iter().peekable());
        while token <= last {
            if token > first {
                let is_spaced = self.file.spelling(token) == "by" || self.file.spelling(token - 1) == "by";
                all = all + if is_spaced { self.spaced(token) } else { self.tight(token) };
            }
            (all, token) = match parts.next_if(|part| part.first() == token) {
                Some(&part) => (all + self.value(part), part.last() + 1),
                None => (all + self.token(token), token + 1),
            };
        }
        all
    }

    fn brackets(&self, node: Node<'a>, items: &[Node<'a>], role: NodeRole) -> Piece<'a> {
        use NodeKind::*;
        let separated_by = |sign| items.iter().any(|item| self.file.spelling(item.last() + 1) == sign);
        let style = match node.kind() {
            Block if !separated_by(";") && (separated_by(",") || matches!(items, [only] if only.kind() == Field)) => {
                let trailing_comma =
                    items.last().is_some_and(|last| matches!(last.kind(), Field | Spread | Definition));
                Style { trailing_comma, ..Style::default() }
            }
            Block => Style { padded: true, one_a_line: true, role: NodeRole::Statement, ..Style::default() },
            List => {
                let is_comprehension =
                    role == NodeRole::Value && matches!(items, [only] if matches!(only.kind(), For | Let | If | While));
                let trailing_comma = !is_comprehension && items.last().is_some_and(|last| last.kind() != Range);
                let is_value = role == NodeRole::Value;
                Style { trailing_comma, one_a_line: !is_value, is_value_list: is_value, role, ..Style::default() }
            }
            Parenthesized => Style { one_a_line: true, role, ..Style::default() },
            _ => Style::default(),
        };
        self.rows(node.first(), items, node.last(), style)
    }

    /// A keyword and the brackets after it. `echo` and `assert` look like the calls that they are.
    fn header(&self, node: Node<'a>, brackets: Node<'a>) -> Piece<'a> {
        let is_call = matches!(node.kind(), NodeKind::Echo | NodeKind::Assert);
        let space = if is_call { self.tight(brackets.first()) } else { self.spaced(brackets.first()) };
        self.token(node.first()) + space + self.value(brackets)
    }

    /// The next link of a chain, or the body of a keyword.
    fn body(&self, body: Node<'a>, role: NodeRole, indent: isize) -> Piece<'a> {
        if body.kind() == NodeKind::EmptyBody {
            return self.printer.nothing();
        }
        self.chain_link(body, self.node(body, role), role, indent)
    }

    /// Shapes fill the line link by link. A value goes below unless all of it fits.
    pub(super) fn chain_link(&self, body: Node<'a>, piece: Piece<'a>, role: NodeRole, indent: isize) -> Piece<'a> {
        let gap = self.gap(body.first());
        match body.kind() {
            NodeKind::Block => self.opening(gap, piece),
            NodeKind::Ternary if piece.broken => self.beside_or_below(Gap { breaks: true, ..gap }, piece, 0, indent),
            _ if role == NodeRole::Value => self.beside_or_below(gap, piece, piece.width + 2, indent),
            _ => self.beside_or_below(gap, piece, piece.head_width() + 2, indent),
        }
    }

    /// A bracket that stays on the line of what it follows. After a comment, it is not indented.
    pub(super) fn opening(&self, gap: Gap<'a>, piece: Piece<'a>) -> Piece<'a> {
        let before = if gap.comments.is_some() { self.below(gap) } else { self.beside(gap, " ") };
        before + self.printer.head_ends() + piece
    }

    /// What follows `=` or `->`.
    fn right_side(&self, value: Node<'a>, is_result: bool) -> Piece<'a> {
        use NodeKind::*;
        let (gap, piece) = (self.gap(value.first()), self.value(value));
        let need = match value.kind() {
            Block => return self.opening(gap, piece),
            List | Function | Parenthesized => 0,
            Ternary if !is_result && self.hangs(value) => 0,
            Ternary | Let | Assert | Echo | Do | If | For if piece.broken => NEVER_FITS,
            Ternary | Let | Assert | Echo | Do | If | For => piece.width + 2,
            _ if is_result => piece.width + 2,
            _ => 0,
        };
        self.beside_or_below(Gap { breaks: gap.breaks || need == NEVER_FITS, blank: false, ..gap }, piece, need, INDENT)
    }

    fn with_else(&self, head: Piece<'a>, then: Node<'a>, otherwise: Node<'a>, role: NodeRole) -> Piece<'a> {
        let keyword = otherwise.first() - 1;
        let (semicolon, from) = self.separator(then.last() + 1, keyword, false);
        let gap = self.gap_over(from, keyword, true);
        let is_cuddled = gap.comments.is_none() && self.file.spelling(keyword - 1) == "}";
        let before = if is_cuddled { self.beside(gap, " ") } else { self.line(gap, " ") };
        let next = self.gap(otherwise.first());
        let rest = match otherwise.kind() {
            NodeKind::If if next.comments.is_none() => self.beside(next, " ") + self.node(otherwise, role),
            _ => self.body(otherwise, role, INDENT),
        };
        (head + semicolon + before + self.token(keyword) + rest).grouped()
    }

    /// `let … in body` or `do … in body`.
    fn ending_with_in(&self, node: Node<'a>, items: &[Node<'a>], body: Node<'a>, role: NodeRole) -> Piece<'a> {
        let keyword = items.last().map_or(0, |last| last.last() + 1);
        let keyword = if self.file.spelling(keyword) == "in" { keyword } else { keyword + 1 };
        let (gap, piece) = (self.gap(keyword + 1), self.node(body, role));
        let followed_by = if gap.breaks { 0 } else { piece.width + 2 };
        let style = Style { padded: true, one_a_line: true, followed_by, ..Style::default() };
        let head = self.rows(node.first(), items, keyword, style);
        match body.kind() {
            NodeKind::EmptyBody => head,
            NodeKind::Do | NodeKind::Let if head.broken && gap.comments.is_none() => {
                head + self.beside(gap, " ") + piece
            }
            _ => {
                head + self.chain_link(
                    body,
                    piece,
                    role,
                    if head.broken || role == NodeRole::Statement { INDENT } else { 0 },
                )
            }
        }
    }
}
