//! The expressions that both languages have.

use std::sync::Arc;

use super::{Lowered, Lowering, next, parts};
use crate::source::{Language, Span};
use crate::syntax::ast::{Arg, Args, BinaryOp, CFor, Expr, ExprKind, Function, OldRange, Param, Params, UnaryOp};
use crate::syntax::errors::{self, Error};
use crate::syntax::literal;
use crate::syntax::tokens::is_hex;
use crate::syntax::tree::{Node, NodeKind};

impl Lowering<'_> {
    pub(super) fn expression(&self, node: Node<'_>) -> Lowered<Expr> {
        let kind = match node.kind() {
            NodeKind::Identifier => self.name(node.first())?,
            NodeKind::Number => self.number(node.first())?,
            NodeKind::String => ExprKind::String(literal::string(self.text(node.first()))),
            NodeKind::True => ExprKind::Bool(true),
            NodeKind::False => ExprKind::Bool(false),
            NodeKind::Undef => ExprKind::Undef,
            NodeKind::Parenthesized => self.parenthesized(node)?,
            NodeKind::List => self.list(node)?,
            NodeKind::ColonRange => self.old_range(node)?,
            NodeKind::Unary => self.unary(node)?,
            NodeKind::Binary => self.binary(node)?,
            NodeKind::Ternary => {
                let [condition, then, otherwise] = parts(node)?;
                ExprKind::Ternary(self.boxed(condition)?, self.boxed(then)?, self.boxed(otherwise)?)
            }
            NodeKind::Call => {
                let [callee, args] = parts(node)?;
                ExprKind::Call(self.boxed(callee)?, Box::new(self.arguments(args)?))
            }
            NodeKind::Index => {
                let mut children = node.children();
                ExprKind::Index(self.boxed(next(&mut children)?)?, self.all(children, Self::expression)?)
            }
            NodeKind::Member => ExprKind::Member(self.boxed(parts::<1>(node)?[0])?, self.ident(node.last())),
            NodeKind::Function => self.function(node)?,
            NodeKind::Let | NodeKind::For | NodeKind::Assert | NodeKind::Echo => self.with_arguments(node)?,
            NodeKind::If => {
                let [condition, then] = parts(node)?;
                let (condition, then) = (Box::new(self.condition(condition)?), self.boxed(then)?);
                ExprKind::If(condition, then, node.children().nth(2).map(|body| self.boxed(body)).transpose()?)
            }
            NodeKind::Include => ExprKind::Include(Box::new(self.import(node))),
            NodeKind::Each => ExprKind::Each(self.boxed(parts::<1>(node)?[0])?),
            _ => return self.dialect_expression(node),
        };
        Ok(Expr { span: self.span(node), kind })
    }

    pub(super) fn boxed(&self, node: Node<'_>) -> Lowered<Box<Expr>> {
        self.expression(node).map(Box::new)
    }

    pub(super) fn condition(&self, node: Node<'_>) -> Lowered<Expr> {
        self.expression(parts::<1>(node)?[0])
    }

    fn name(&self, token: usize) -> Lowered<ExprKind> {
        let word = self.text(token);
        if is_hex(word) && !self.hex_names.contains(word) {
            return self.number(token);
        }
        Ok(ExprKind::Name(self.ident(token)))
    }

    fn number(&self, token: usize) -> Lowered<ExprKind> {
        let too_large =
            || Error::new(self.skeleton.span(token), "this number is too large").hint("infinity is `1 / 0`");
        literal::number(self.text(token)).map(ExprKind::Number).ok_or_else(too_large)
    }

    fn parenthesized(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let [first] = parts(node)?;
        if first.last() + 1 == node.last() {
            return Ok(ExprKind::Paren(self.boxed(first)?));
        }
        Ok(ExprKind::Compound(self.all(node.children(), Self::expression)?))
    }

    fn list(&self, node: Node<'_>) -> Lowered<ExprKind> {
        if self.skeleton.language == Language::Dialect
            && let Some(range) = self.range_in_list(node)?
        {
            return Ok(range);
        }
        Ok(ExprKind::List(self.all(node.children(), Self::expression)?))
    }

    fn old_range(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let [begin, second] = parts(node)?;
        let (begin, second) = (self.expression(begin)?, self.expression(second)?);
        Ok(ExprKind::OldRange(Box::new(match node.children().nth(2) {
            Some(end) => OldRange { begin, step: Some(second), end: self.expression(end)? },
            None => OldRange { begin, step: None, end: second },
        })))
    }

    fn unary(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let operator = match self.text(node.first()) {
            "-" => UnaryOp::Negate,
            "+" => UnaryOp::Plus,
            "!" => UnaryOp::Not,
            "~" => UnaryOp::BitNot,
            "!." => UnaryOp::EachNot,
            _ => return self.modified(node),
        };
        Ok(ExprKind::Unary(operator, self.boxed(parts::<1>(node)?[0])?))
    }

    fn binary(&self, node: Node<'_>) -> Lowered<ExprKind> {
        use BinaryOp::*;
        let [left, right] = parts(node)?;
        let operator = match self.text(left.last() + 1) {
            "+" => Add,
            "-" => Subtract,
            "*" => Multiply,
            "/" => Divide,
            "%" => Remainder,
            "^" => Power,
            "==" => Equal,
            "!=" => NotEqual,
            "<" => Less,
            "<=" => LessEqual,
            ">" => Greater,
            ">=" => GreaterEqual,
            "&&" => And,
            "||" => Or,
            "&" => BitAnd,
            "|" => BitOr,
            "<<" => ShiftLeft,
            ">>" => ShiftRight,
            "+*" => TensorProduct,
            "*." => EachMultiply,
            "==." => EachEqual,
            "!=." => EachNotEqual,
            "<." => EachLess,
            "<=." => EachLessEqual,
            ">." => EachGreater,
            ">=." => EachGreaterEqual,
            "&&." => EachAnd,
            "||." => EachOr,
            other => return Err(errors::internal(format!("`{other}` is no operator"))),
        };
        Ok(ExprKind::Binary(operator, self.boxed(left)?, self.boxed(right)?))
    }

    fn function(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let [params, body] = parts(node)?;
        Ok(ExprKind::Function(Arc::new(Function {
            params: self.parameters(params)?,
            body: self.expression(body)?.into(),
        })))
    }

    /// A parameter list, or the one name before the `->` of `x -> e`.
    pub(super) fn parameters(&self, node: Node<'_>) -> Lowered<Params> {
        let parameter = |this: &Self, node: Node<'_>| {
            let default = node.children().nth(1).map(|default| this.expression(default)).transpose()?;
            Ok(Param { name: this.ident(node.first()), default })
        };
        let items = match node.kind() {
            NodeKind::Identifier => vec![parameter(self, node)?],
            _ => self.all(node.children(), parameter)?,
        };
        Ok(Params { items, span: self.span(node) })
    }

    pub(super) fn arguments(&self, node: Node<'_>) -> Lowered<Args> {
        Ok(Args { items: self.all(node.children(), Self::argument)?, span: self.span(node) })
    }

    fn argument(&self, node: Node<'_>) -> Lowered<Arg> {
        if !matches!(node.kind(), NodeKind::NamedArgument | NodeKind::Definition) {
            return Ok(Arg { name: None, value: self.expression(node)? });
        }
        let [name, value] = parts(node)?;
        if value.kind() == NodeKind::Range {
            self.require_both_ends(value)?;
        }
        Ok(Arg { name: Some(self.ident(name.first())), value: self.expression(value)? })
    }

    /// `let`, `for`, `assert` or `echo`.
    fn with_arguments(&self, node: Node<'_>) -> Lowered<ExprKind> {
        let mut children = node.children();
        let header = next(&mut children)?;
        if header.kind() == NodeKind::LoopHeader {
            return self.c_style_for(header, next(&mut children)?);
        }
        let args = Box::new(self.arguments(header)?);
        Ok(match node.kind() {
            NodeKind::Let => ExprKind::Let(args, self.boxed(next(&mut children)?)?),
            NodeKind::For => ExprKind::For(args, self.boxed(next(&mut children)?)?),
            NodeKind::Assert => ExprKind::Assert(args, children.next().map(|body| self.boxed(body)).transpose()?),
            _ => ExprKind::Echo(args, children.next().map(|body| self.boxed(body)).transpose()?),
        })
    }

    fn c_style_for(&self, header: Node<'_>, body: Node<'_>) -> Lowered<ExprKind> {
        let mut children = header.children();
        let mut init = Vec::new();
        let mut condition = next(&mut children)?;
        while self.text(condition.first() - 1) != ";" {
            init.push(self.argument(condition)?);
            condition = next(&mut children)?;
        }
        let between =
            |before, after| Span { start: self.skeleton.span(before).end, end: self.skeleton.span(after).start };
        Ok(ExprKind::CFor(Box::new(CFor {
            init: Args { items: init, span: between(header.first(), condition.first() - 1) },
            condition: self.expression(condition)?,
            update: Args {
                items: self.all(children, Self::argument)?,
                span: between(condition.last() + 1, header.last()),
            },
            body: self.expression(body)?,
        })))
    }
}
