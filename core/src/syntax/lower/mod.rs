//! From tree-sitter's nodes to the typed tree.

mod chains;
mod dialect;
mod expressions;
mod statements;

use std::cell::RefCell;

use rustc_hash::FxHashSet;

use super::ast::{Expr, ExprKind, Ident, Name, Stmt};
use super::errors::{self, Error};
use super::skeleton::Skeleton;
use super::tokens::is_hex;
use super::tree::{Children, Node, NodeKind};
use crate::source::{Language, Span};

type Lowered<T> = Result<T, Error>;

pub struct Lowering<'a> {
    skeleton: &'a Skeleton<'a>,
    /// The words like `0x10` that this OpenSCAD file binds or calls. They are names, as in 2021.01;
    /// any other is a number, as in later versions.
    hex_names: FxHashSet<&'a str>,
    /// If it is there, a statement with an error is left out and the error is put here.
    collected_errors: Option<RefCell<Vec<Error>>>,
}

impl<'a> Lowering<'a> {
    pub fn new(skeleton: &'a Skeleton<'a>, root: Node<'_>) -> Self {
        let binds = |node: &Node<'_>| match node.kind() {
            NodeKind::Parameter => true,
            NodeKind::Identifier => matches!(skeleton.spelling(node.first() + 1), "=" | "("),
            _ => false,
        };
        let mut hex_names = FxHashSet::default();
        if skeleton.language == Language::OpenScad && skeleton.source.contains("0x") {
            let bound = root.descendants().filter(binds).map(|node| skeleton.spelling(node.first()));
            hex_names.extend(bound.filter(|word| is_hex(word)));
        }
        Self { skeleton, hex_names, collected_errors: None }
    }

    /// The statements that have no error, at any depth, and the errors of the others.
    pub fn valid_statements(mut self, root: Node<'_>) -> (Vec<Stmt>, Vec<Error>) {
        self.collected_errors = Some(RefCell::default());
        (self.statements(root).unwrap_or_default(), self.collected_errors.unwrap_or_default().into_inner())
    }

    /// The items of the one list that the skeleton of a file of items is.
    pub fn items(&self, root: Node<'_>) -> Lowered<Vec<Expr>> {
        let list = self.lone_expression(root)?;
        match list.kind {
            ExprKind::List(items) => Ok(items),
            _ => Err(Error::new(list.span, "a range needs its brackets in the same file")),
        }
    }

    pub fn file(&self, root: Node<'_>) -> Lowered<Vec<Stmt>> {
        let statements = self.statements(root)?;
        // The dialect's grammar also takes a file that is one expression, for the sake of editors.
        match root.children().last() {
            Some(last) if self.lacks_semicolon(last) => {
                Err(errors::missing_semicolon(self.skeleton.span(last.last()), self.text(last.last() + 1)))
            }
            _ => Ok(statements),
        }
    }

    fn lacks_semicolon(&self, last: Node<'_>) -> bool {
        let closed =
            matches!(last.kind(), NodeKind::Include | NodeKind::Use) || matches!(self.text(last.last()), ";" | "}");
        self.skeleton.language == Language::Dialect && !closed && self.text(last.last() + 1) != ";"
    }

    /// The value of the one definition that an expression's skeleton is. It may end with a `;`.
    pub fn lone_expression(&self, root: Node<'_>) -> Lowered<Expr> {
        let mut statements = root.children();
        let definition = next(&mut statements)?;
        if let Some(extra) = statements.find(|node| node.kind() != NodeKind::EmptyStatement) {
            return Err(Error::new(self.skeleton.span(extra.first()), "expected one expression, found more"));
        }
        self.require_last_body(root)?;
        let [_, value] = parts(definition)?;
        self.expression(value)
    }

    pub fn entry(&self, root: Node<'_>) -> Lowered<Vec<Stmt>> {
        self.require_last_body(root)?;
        self.statements(root)
    }

    /// The `;` that the skeleton adds must not serve as the body of `if (c)`.
    fn require_last_body(&self, root: Node<'_>) -> Lowered<()> {
        match root.descendants().find(|node| node.kind() == NodeKind::EmptyBody && self.text(node.first()).is_empty()) {
            Some(body) => {
                Err(Error::new(self.span(body), "expected an expression, found the end of the text")
                    .unfinished_if(true))
            }
            None => Ok(()),
        }
    }

    fn text(&self, token: usize) -> &'a str {
        self.skeleton.spelling(token)
    }

    fn span(&self, node: Node<'_>) -> Span {
        let end = self.skeleton.span(node.last()).end;
        Span { start: self.skeleton.span(node.first()).start.min(end), end }
    }

    fn ident(&self, token: usize) -> Ident {
        let written = self.text(token);
        let name = Name::from(written.trim_matches('`'));
        Ident { name, span: self.skeleton.span(token), quoted: written.starts_with('`') }
    }

    /// Lowers each node, into a vector with no room to spare: trees are kept for the whole run.
    fn all<'n, T>(&self, nodes: Children<'n>, lower: impl Fn(&Self, Node<'n>) -> Lowered<T>) -> Lowered<Vec<T>> {
        let mut items = Vec::with_capacity(nodes.clone().count());
        for node in nodes {
            items.push(lower(self, node)?);
        }
        Ok(items)
    }
}

/// A child that the grammar promises.
fn next<'a>(children: &mut Children<'a>) -> Lowered<Node<'a>> {
    children.next().ok_or_else(|| errors::internal("a node lacks a part".to_owned()))
}

/// The first `N` children, which the grammar promises.
fn parts<const N: usize>(node: Node<'_>) -> Lowered<[Node<'_>; N]> {
    let mut children = node.children();
    let mut parts = [node; N];
    for part in &mut parts {
        *part = next(&mut children)?;
    }
    Ok(parts)
}
