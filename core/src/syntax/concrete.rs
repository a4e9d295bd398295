//! A dialect file as it is written, token by token. The typed tree forgets which spelling was used.

use std::sync::Arc;

use super::errors::Error;
use super::lower::Lowering;
use super::skeleton::{Goal, Skeleton};
use super::tokens::{Token, TokenKind};
use super::tree::Tree;
pub use super::tree::{Node, NodeKind};
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{Language, Source, Span};

pub struct Concrete<'a> {
    pub text: &'a str,
    /// Without comments. Nodes refer to these by number.
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    tree: Tree,
}

impl<'a> Concrete<'a> {
    /// Takes a program, or a file that is one expression.
    pub fn parse(source: &'a Arc<Source>, limits: &Limits) -> Result<Self, Vec<Diagnostic>> {
        let read = || -> Result<Self, Error> {
            let skeleton = Skeleton::new(&source.text, Language::Dialect, Goal::File, limits.nesting)?;
            let tree = Tree::parse(&skeleton, limits.nesting)?;
            if let Err(error) = Lowering::new(&skeleton, tree.root()).file(tree.root()) {
                super::parse_expression(source, limits).map_err(|_| error)?;
            }
            Ok(Self { text: &source.text, tokens: skeleton.tokens, comments: super::comments(&source.text), tree })
        };
        read().map_err(|error| vec![error.in_source(source)])
    }

    pub fn root(&self) -> Node<'_> {
        self.tree.root()
    }

    /// Empty past the end.
    pub fn spelling(&self, token: usize) -> &'a str {
        self.tokens.get(token).map_or("", |token| &self.text[token.span.range()])
    }

    /// Whether the two have the same tree, tokens and comments, whatever their layout and spare commas.
    pub fn is_same_program(&self, other: &Self) -> bool {
        let shape = |node: Node<'_>| (node.kind(), node.children().count());
        self.root().descendants().map(shape).eq(other.root().descendants().map(shape))
            && self.words().eq(other.words())
            && self.comment_texts().eq(other.comment_texts())
    }

    fn words(&self) -> impl Iterator<Item = &'a str> {
        let spellings = self.tokens.iter().map(|token| match (token.kind, &self.text[token.span.range()]) {
            (TokenKind::Import, written) => written.trim_start_matches(|character| character != '<'),
            (_, written) => written,
        });
        spellings.filter(|&written| written != ",")
    }

    fn comment_texts(&self) -> impl Iterator<Item = &'a str> {
        self.comments.iter().map(|span| self.text[span.range()].trim_end())
    }
}
