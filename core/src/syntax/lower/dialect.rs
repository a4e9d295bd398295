//! The expressions that only the dialect has.

use super::{Lowered, Lowering, chains, parts};
use crate::syntax::ast::{ApplyForm, Expr, ExprKind, Modifier, Range};
use crate::syntax::errors::{self, Error};
use crate::syntax::tree::{Node, NodeKind};

impl Lowering<'_> {
    pub(super) fn dialect_expression(&self, node: Node<'_>) -> Lowered<Expr> {
        let kind = match node.kind() {
            NodeKind::FunctionName => ExprKind::FunctionName(self.ident(node.last())),
            NodeKind::EmptyBody => ExprKind::Compound(Vec::new()),
            NodeKind::Range => ExprKind::Range(Box::new(self.range(node)?)),
            NodeKind::Block => self.braces(node)?,
            NodeKind::Field => self.field(node)?,
            NodeKind::Spread => ExprKind::Spread(self.boxed(parts::<1>(node)?[0])?),
            NodeKind::Application => {
                let [callee, argument] = parts(node)?;
                let (callee, argument) = (self.boxed(callee)?, self.boxed(argument)?);
                // `t(v) #x` means `t(v) << #x`: a modifier's operand is never a link of its own.
                let is_marked =
                    matches!(argument.kind, ExprKind::Modified(..) | ExprKind::Unary(..) | ExprKind::Symbol(_));
                ExprKind::Apply(callee, if is_marked { ApplyForm::Arrows } else { ApplyForm::Space }, argument)
            }
            NodeKind::Pipe => {
                let [callee, argument] = parts(node)?;
                return Ok(chains::pipe(self.expression(callee)?, self.expression(argument)?, self.skeleton.source));
            }
            NodeKind::Assignment => {
                let [target, value] = parts(node)?;
                ExprKind::Assign(self.boxed(target)?, self.boxed(value)?)
            }
            NodeKind::While => {
                let [condition, body] = parts(node)?;
                ExprKind::While(Box::new(self.condition(condition)?), self.boxed(body)?)
            }
            NodeKind::Do => {
                let mut steps = self.all(node.children(), Self::expression)?;
                let body = steps.pop().ok_or_else(|| errors::internal("a `do` is empty".to_owned()))?;
                ExprKind::Do(steps, Box::new(body))
            }
            other => return Err(errors::internal(format!("{other:?} is no expression"))),
        };
        Ok(Expr { span: self.span(node), kind })
    }

    /// `%x`, `*x`, `#x` or a symbol.
    pub(super) fn modified(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let [operand] = parts(node)?;
        Ok(match chains::modifier(self.text(node.first())) {
            Some(Modifier::Highlight) if operand.kind() == NodeKind::Identifier => {
                ExprKind::Symbol(self.ident(operand.first()).name)
            }
            Some(modifier) => ExprKind::Modified(modifier, self.boxed(operand)?),
            // The grammar reads `+*` before a value as two signs.
            None => return Err(Error::new(self.skeleton.span(node.first()), "expected an expression, found `+*`")),
        })
    }

    /// Which of a range's parts a child is shows in the token before it.
    fn range(&self, node: Node<'_>) -> Lowered<Range> {
        let mut range = Range { first: None, second: None, last: None, step: None };
        for child in node.children() {
            let part = match self.text(child.first() - 1) {
                ".." => &mut range.last,
                "by" => &mut range.step,
                _ => &mut range.first,
            };
            *part = Some(self.expression(child)?);
        }
        Ok(range)
    }

    pub(super) fn require_both_ends(&self, range: Node<'_>) -> Lowered<()> {
        let has_last = range.children().any(|child| self.text(child.first() - 1) == "..");
        if has_last && self.text(range.first()) != ".." {
            return Ok(());
        }
        Err(Error::new(self.span(range), "this range needs both ends").hint("only a slice may leave one out: `s[2..]`"))
    }

    /// `[a..b]` and `[a, second..b]`, which the grammar reads as lists whose last item is a range.
    pub(super) fn range_in_list(&self, list: Node<'_>) -> Lowered<Option<ExprKind>> {
        let Some((position, node)) = list.children().enumerate().find(|(_, item)| item.kind() == NodeKind::Range)
        else {
            return Ok(None);
        };
        self.require_both_ends(node)?;
        let mut range = self.range(node)?;
        if position > 1 || list.children().count() > position + 1 {
            let error = Error::new(self.span(node), "a range needs brackets of its own");
            return Err(error.hint("write `[a..b]`, `[a, second..b]`, or `each [a..b]` among other items"));
        }
        if position == 1 {
            if range.step.is_some() {
                return Err(Error::new(self.span(node), "a range has a second item or a step after `by`, not both"));
            }
            range.second = range.first.replace(self.expression(parts::<1>(list)?[0])?);
        }
        Ok(Some(ExprKind::Range(Box::new(range))))
    }

    fn field(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let [key, value] = parts(node)?;
        let key = match key.kind() {
            NodeKind::Identifier => Expr { span: self.span(key), kind: ExprKind::Symbol(self.ident(key.first()).name) },
            NodeKind::List => match self.expression(key)?.kind {
                ExprKind::List(mut items) if items.len() == 1 => items.remove(0),
                _ => return Err(Error::new(self.span(key), "expected one expression in a computed field's brackets")),
            },
            _ => self.expression(key)?,
        };
        Ok(ExprKind::Field(Box::new(key), self.boxed(value)?))
    }

    /// Braces are a record if they hold a field, or nothing but spreads and no `;`. Otherwise they are a block.
    fn braces(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let after = |item: Node<'_>| self.text(item.last() + 1);
        let only_spreads = node.children().all(|item| yields(item, NodeKind::Spread) && after(item) != ";");
        let has_field = node.children().any(|item| yields(item, NodeKind::Field));
        if !has_field && (!only_spreads || node.children().next().is_none()) {
            return match node.children().find(|&item| item.kind() != NodeKind::Definition && after(item) == ",") {
                Some(item) => Err(Error::new(self.skeleton.span(item.last() + 1), "expected `;`, found `,`")
                    .hint("a list is written `[a, b]`, and a block `{ a; b; }`")),
                None => Ok(ExprKind::Block(self.statements(node)?)),
            };
        }
        let entry = |this: &Self, item: Node<'_>| match item.kind() {
            NodeKind::Definition | NodeKind::Include | NodeKind::EmptyStatement => {
                let error = Error::new(this.span(item), "expected a field, found a statement");
                Err(error.hint("a record is written either `{a: 1, b: 2}` or `{a = 1, b = 2}`"))
            }
            _ => this.expression(item),
        };
        Ok(ExprKind::Record(self.all(node.children(), entry)?))
    }
}

/// Whether `node` is of this kind, or a generator with one in its body.
fn yields(node: Node<'_>, kind: NodeKind) -> bool {
    match node.kind() {
        NodeKind::If | NodeKind::For | NodeKind::Let | NodeKind::While | NodeKind::Do | NodeKind::Parenthesized => {
            node.children().any(|child| yields(child, kind))
        }
        other => other == kind,
    }
}
