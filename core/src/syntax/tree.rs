//! Runs tree-sitter on a skeleton, and copies the named nodes of its tree into one array.

use std::sync::OnceLock;

use tree_sitter::{ParseOptions, ParseState, Parser};

use super::errors::{self, Error};
use super::repair::repair;
use super::skeleton::Skeleton;
use super::tokens::TokenKind;
use crate::source::Language;

/// The tree-sitter grammar of a language.
pub fn grammar(language: Language) -> tree_sitter::Language {
    match language {
        Language::OpenScad => scad2_grammars::OPENSCAD.into(),
        Language::Dialect => scad2_grammars::DIALECT.into(),
    }
}

/// Makes tree-sitter allocate with mimalloc, which suits its many small nodes.
///
/// # Safety
/// The choice is for the whole process, so nothing may have used tree-sitter yet.
pub unsafe fn parse_with_mimalloc() {
    use libmimalloc_sys::{mi_free, mi_malloc, mi_realloc, mi_zalloc};
    unsafe extern "C" fn mi_calloc(count: usize, size: usize) -> *mut std::ffi::c_void {
        // SAFETY: any size may be asked for, and one that is too large gives null.
        unsafe { mi_zalloc(count.saturating_mul(size)) }
    }
    // SAFETY: the four belong together, and the caller promises that no other allocator's memory is alive.
    unsafe { tree_sitter::set_allocator(Some(mi_malloc), Some(mi_calloc), Some(mi_realloc), Some(mi_free)) }
}

macro_rules! kinds {
    (leaves: $($leaf:ident $leaf_name:literal)*; branches: $($branch:ident $branch_name:literal)*) => {
        /// The named nodes of the two grammars.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum NodeKind { $($leaf,)* $($branch,)* }

        impl NodeKind {
            fn named(name: &str) -> Option<Self> {
                match name {
                    $($leaf_name => Some(Self::$leaf),)*
                    $($branch_name => Some(Self::$branch),)*
                    "include_expression" => Some(Self::Include),
                    _ => None,
                }
            }

            fn is_leaf(self) -> bool {
                matches!(self, $(Self::$leaf)|*)
            }
        }
    };
}

kinds! {
    leaves:
    Identifier "identifier" Number "number" String "string" True "true" False "false" Undef "undef"
    Include "include_statement" Use "use_statement" EmptyStatement "empty_statement" EmptyBody "empty_body"
    Modifier "modifier" FunctionName "function_name";

    branches:
    File "source_file" Block "block" Definition "definition" Definitions "definitions"
    FunctionDefinition "function_definition" ModuleDefinition "module_definition" ModuleCall "module_call"
    IfStatement "if_statement" Condition "condition" LoopHeader "loop_header"
    Parameters "parameters" Parameter "parameter" Arguments "arguments" NamedArgument "named_argument"
    Parenthesized "parenthesized_expression" List "list" ColonRange "colon_range" Range "range"
    Unary "unary_expression" Binary "binary_expression" Ternary "ternary_expression"
    Call "call_expression" Index "index_expression" Member "member_expression" Function "function_literal"
    Let "let_expression" Assert "assert_expression" Echo "echo_expression" If "if_expression" For "for_expression"
    Each "each_expression" While "while_expression" Do "do_expression" Assignment "assignment"
    Application "application" Pipe "pipe_expression" Field "field" Spread "spread"
}

/// The kind of each of a grammar's symbols, by number.
fn kinds(language: Language) -> &'static [Option<NodeKind>] {
    static KINDS: [OnceLock<Vec<Option<NodeKind>>>; 2] = [OnceLock::new(), OnceLock::new()];
    KINDS[language as usize].get_or_init(|| {
        let grammar = grammar(language);
        let kind =
            |id| grammar.node_kind_for_id(id).filter(|_| grammar.node_kind_is_named(id)).and_then(NodeKind::named);
        (0..grammar.node_kind_count() as u16).map(kind).collect()
    })
}

#[derive(Clone, Copy)]
pub struct StoredNode {
    kind: NodeKind,
    first: u32,
    last: u32,
    /// How many entries this node and those inside it take.
    size: u32,
}

/// A node followed by all the nodes inside it. The slice is never empty.
#[derive(Clone, Copy)]
pub struct Node<'a>(&'a [StoredNode]);

impl<'a> Node<'a> {
    pub fn kind(self) -> NodeKind {
        self.0[0].kind
    }

    /// The number of its first token.
    pub fn first(self) -> usize {
        self.0[0].first as usize
    }

    /// The number of its last token.
    pub fn last(self) -> usize {
        self.0[0].last as usize
    }

    pub fn children(self) -> Children<'a> {
        Children(&self.0[1..])
    }

    /// This node and all those inside it.
    pub fn descendants(self) -> impl Iterator<Item = Self> {
        (0..self.0.len()).filter_map(move |at| Children(&self.0[at..]).next())
    }
}

#[derive(Clone)]
pub struct Children<'a>(&'a [StoredNode]);

impl<'a> Iterator for Children<'a> {
    type Item = Node<'a>;

    fn next(&mut self) -> Option<Node<'a>> {
        let (node, rest) = self.0.split_at(self.0.first()?.size as usize);
        self.0 = rest;
        Some(Node(node))
    }
}

pub struct Tree(Vec<StoredNode>);

impl Tree {
    /// Fails at the first syntax error, and where the tree is deeper than `nesting`.
    pub fn parse(skeleton: &Skeleton<'_>, nesting: usize) -> Result<Self, Error> {
        let mut parser = Parser::new();
        parser.set_language(&grammar(skeleton.language)).map_err(|error| errors::internal(error.to_string()))?;
        let mut read = |offset: usize, _| skeleton.text.get(offset..).unwrap_or_default();
        // Recovering from errors is slow, and nothing uses the result.
        let mut stop = |state: &ParseState| state.has_error();
        match parser.parse_with_options(&mut read, None, Some(ParseOptions::new().progress_callback(&mut stop))) {
            Some(tree) if !tree.root_node().has_error() => flatten(&tree, skeleton, nesting).map(Self),
            tree => Err(first_error(skeleton, tree.as_ref(), nesting)),
        }
    }

    pub fn root(&self) -> Node<'_> {
        Node(&self.0)
    }
}

fn flatten(tree: &tree_sitter::Tree, skeleton: &Skeleton<'_>, nesting: usize) -> Result<Vec<StoredNode>, Error> {
    let kinds = kinds(skeleton.language);
    let mut entries = vec![StoredNode { kind: NodeKind::File, first: 0, last: 0, size: 1 }];
    let mut parents = vec![0];
    let mut cursor = tree.walk();
    let mut has_node = cursor.goto_first_child();
    while let Some(&parent) = parents.last() {
        if !has_node {
            entries[parent].size = (entries.len() - parent) as u32;
            parents.pop();
            has_node = cursor.goto_parent() && cursor.goto_next_sibling();
            continue;
        }
        let node = cursor.node();
        if let Some(&Some(kind)) = kinds.get(usize::from(node.kind_id())) {
            let first = skeleton.token_at(node.start_byte());
            let last = skeleton.token_at(node.end_byte().saturating_sub(1));
            entries.push(StoredNode { kind, first: first as u32, last: last as u32, size: 1 });
            if kind == NodeKind::List && node.byte_range().len() == "[]".len() {
                restore_numbers(&mut entries, skeleton, first, last);
            } else if !kind.is_leaf() && cursor.goto_first_child() {
                if parents.len() > nesting {
                    return Err(errors::too_deep(skeleton.span(first), nesting));
                }
                parents.push(entries.len() - 1);
                continue;
            }
        }
        has_node = cursor.goto_next_sibling();
    }
    Ok(entries)
}

/// Adds the numbers that the skeleton left out of the list that was added last.
fn restore_numbers(entries: &mut Vec<StoredNode>, skeleton: &Skeleton<'_>, open: usize, close: usize) {
    let list = entries.len() - 1;
    for token in open..close {
        let at = token as u32;
        match skeleton.tokens[token].kind {
            TokenKind::Operator => entries.push(StoredNode { kind: NodeKind::Unary, first: at, last: at + 1, size: 2 }),
            TokenKind::Number => entries.push(StoredNode { kind: NodeKind::Number, first: at, last: at, size: 1 }),
            _ => {}
        }
    }
    entries[list].size = (entries.len() - list) as u32;
}

/// Explains why the grammar has refused a text. `tree` is what tree-sitter made of it, if it went to the end.
fn first_error(skeleton: &Skeleton<'_>, tree: Option<&tree_sitter::Tree>, nesting: usize) -> Error {
    repair(skeleton.source, skeleton.language, skeleton.goal, nesting, 1).errors.pop().unwrap_or_else(|| {
        // `repair` knows no precedence, so it takes a few texts that the grammar does not.
        let faulty_child = |node: &tree_sitter::Node<'_>| -> Option<usize> {
            (0..node.child_count()).find(|&index| node.child(index).is_some_and(|child| child.has_error()))
        };
        let root = tree.map(tree_sitter::Tree::root_node);
        let innermost = std::iter::successors(root, |node| node.child(faulty_child(node)?)).last();
        let token = skeleton.token_at(innermost.map_or(0, |node| node.start_byte()));
        Error::new(skeleton.span(token), "this does not fit the grammar")
    })
}
