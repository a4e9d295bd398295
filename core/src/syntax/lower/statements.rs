//! Statements.

use std::sync::Arc;

use super::{Lowered, Lowering, chains, next, parts};
use crate::source::{Language, Span};
use crate::syntax::ast::{Definition, ExprKind, Function, IfStmt, Import, Module, ModuleCall, Stmt, StmtKind};
use crate::syntax::literal;
use crate::syntax::tree::{Node, NodeKind};

impl Lowering<'_> {
    pub(super) fn statements(&self, parent: Node<'_>) -> Lowered<Vec<Stmt>> {
        let Some(errors) = &self.collected_errors else { return self.all(parent.children(), Self::statement) };
        let valid = |node| self.statement(node).map_err(|error| errors.borrow_mut().push(error)).ok();
        Ok(parent.children().filter_map(valid).collect())
    }

    fn statement(&self, node: Node<'_>) -> Lowered<Stmt> {
        let kind = match node.kind() {
            NodeKind::EmptyStatement => StmtKind::Empty,
            NodeKind::Include => StmtKind::Include(self.import(node)),
            NodeKind::Use => StmtKind::Use(self.import(node)),
            NodeKind::Definition => {
                let [name, value] = parts(node)?;
                let definition = Definition { name: self.ident(name.first()), value: self.expression(value)? };
                return Ok(Stmt { span: self.terminated(node), kind: StmtKind::Define(Arc::new(definition)) });
            }
            _ if self.skeleton.language == Language::Dialect => return self.expression_statement(node),
            NodeKind::Block => StmtKind::Braces(self.statements(node)?),
            NodeKind::FunctionDefinition => {
                let [name, params, body] = parts(node)?;
                let function = Function { params: self.parameters(params)?, body: self.expression(body)?.into() };
                StmtKind::Function(self.ident(name.first()), Arc::new(function))
            }
            NodeKind::ModuleDefinition => {
                let [name, params, body] = parts(node)?;
                let module = Module { params: self.parameters(params)?, body: self.statement(body)?.into() };
                StmtKind::Module(self.ident(name.first()), Arc::new(module))
            }
            _ => self.instantiation(node)?,
        };
        // `module m() a = 1;` ends with a `;` that belongs to no node.
        let end = match &kind {
            StmtKind::Module(_, module) => module.body.span,
            _ => self.span(node),
        };
        Ok(Stmt { span: self.span(node).to(end), kind })
    }

    /// The span of a node and of the `;` or `,` after it, if there is one.
    fn terminated(&self, node: Node<'_>) -> Span {
        match self.text(node.last() + 1) {
            ";" | "," => self.span(node).to(self.skeleton.span(node.last() + 1)),
            _ => self.span(node),
        }
    }

    fn expression_statement(&self, node: Node<'_>) -> Lowered<Stmt> {
        let mut expression = self.expression(node)?;
        let kind = match &expression.kind {
            ExprKind::Name(ident) if ident.name == "legacy" && !ident.quoted => StmtKind::Legacy,
            _ => {
                chains::read_as_statement(&mut expression, self.skeleton.source);
                StmtKind::Expr(expression)
            }
        };
        Ok(Stmt { span: self.terminated(node), kind })
    }

    pub(super) fn import(&self, node: Node<'_>) -> Import {
        let whole = self.span(node);
        let opening = self.text(node.first()).find('<').unwrap_or_default();
        let span = Span { start: whole.start + opening as u32 + 1, end: whole.end - 1 };
        Import { path: literal::path(&self.skeleton.source[span.range()], node.kind() == NodeKind::Include), span }
    }

    /// A module call or an `if`, with its modifiers.
    fn instantiation(&self, node: Node<'_>) -> Lowered<StmtKind> {
        let mut children = node.children();
        let mut modifiers = Vec::new();
        let mut head = next(&mut children)?;
        while head.kind() == NodeKind::Modifier {
            modifiers.extend(chains::modifier(self.text(head.first())).map(|modifier| (modifier, self.span(head))));
            head = next(&mut children)?;
        }
        if node.kind() == NodeKind::ModuleCall {
            let args = self.arguments(next(&mut children)?)?;
            let child = self.statement(next(&mut children)?)?;
            return Ok(StmtKind::Call(Box::new(ModuleCall { modifiers, name: self.ident(head.first()), args, child })));
        }
        Ok(StmtKind::If(Box::new(IfStmt {
            modifiers,
            header: self.skeleton.span(head.first() - 1).to(self.span(head)),
            condition: self.condition(head)?,
            then: self.statement(next(&mut children)?)?,
            otherwise: children.next().map(|otherwise| self.statement(otherwise)).transpose()?,
        })))
    }
}
