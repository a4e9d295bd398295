//! The typed tree of both languages. Every node knows its span, so the text between nodes is never lost.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use super::lazy::Lazy;
pub use super::name::{Name, Suffix};
use crate::source::Span;
use crate::version::Version;

/// A name where it is written.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Ident {
    /// Without backticks.
    pub name: Name,
    pub span: Span,
    /// Written in backticks, which makes `children` an ordinary name.
    pub quoted: bool,
}

impl Ident {
    /// Whether this is a `$` variable. All of those but `$children` have dynamic scope.
    pub fn is_special(&self) -> bool {
        self.name.starts_with('$')
    }

    /// Whether this is the dialect's `children`, rather than an ordinary name in backticks.
    pub fn is_children(&self) -> bool {
        self.name == "children" && !self.quoted
    }
}

/// A statement. Its span takes in its modifiers and its closing `;`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Stmt {
    pub span: Span,
    pub kind: StmtKind,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum StmtKind {
    /// A lone `;`.
    Empty,
    Include(Import),
    Use(Import),
    /// `name = value;`
    Define(Arc<Definition>),

    /// OpenSCAD's `{ … }`, bare or as the body of another statement.
    Braces(Vec<Stmt>),
    /// OpenSCAD's `function name(params) = body;`
    Function(Ident, Arc<Function>),
    /// OpenSCAD's `module name(params) body`
    Module(Ident, Arc<Module>),
    /// OpenSCAD's `name(args) child`, which also covers `for`, `let`, `echo` and `assert`.
    Call(Box<ModuleCall>),
    /// OpenSCAD's `if` statement.
    If(Box<IfStmt>),

    /// The whole of a file that holds items of a list, for an `include` inside that list.
    Items(Vec<Expr>),

    /// The dialect's `openscad "2025.07.18";`, which only a file's first statement can be.
    Version(Version),
    /// The dialect's `legacy;`
    Legacy,
    /// Any other statement of the dialect: a shape, a generator or an imperative statement.
    Expr(Expr),
}

/// The `<path>` of an `include` or `use`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Import {
    pub path: String,
    /// The text between the angle brackets.
    pub span: Span,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Definition {
    pub name: Ident,
    pub value: Expr,
}

/// A named function or a function literal.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Function {
    pub params: Params,
    pub body: Lazy<Expr>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Module {
    pub params: Params,
    pub body: Lazy<Stmt>,
}

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Params {
    pub items: Vec<Param>,
    /// With the parentheses, where there are any.
    pub span: Span,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Param {
    pub name: Ident,
    pub default: Option<Expr>,
}

/// The arguments of a call, or the bindings of a `let` or `for`.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Args {
    pub items: Vec<Arg>,
    /// With the parentheses, where there are any.
    pub span: Span,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Arg {
    pub name: Option<Ident>,
    /// `...record` is an [`ExprKind::Spread`] here.
    pub value: Expr,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct ModuleCall {
    pub modifiers: Vec<(Modifier, Span)>,
    pub name: Ident,
    pub args: Args,
    /// [`StmtKind::Empty`] where the call ends with `;`.
    pub child: Stmt,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct IfStmt {
    pub modifiers: Vec<(Modifier, Span)>,
    /// From `if` to the closing parenthesis.
    pub header: Span,
    pub condition: Expr,
    pub then: Stmt,
    pub otherwise: Option<Stmt>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Modifier {
    /// `!`
    Root,
    /// `#`
    Highlight,
    /// `%`
    Background,
    /// `*`
    Disable,
}

/// An expression, a generator or an imperative statement. The compiler says which may stand where.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Expr {
    pub span: Span,
    pub kind: ExprKind,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum ExprKind {
    Undef,
    Bool(bool),
    Number(f64),
    /// With its escapes decoded.
    String(Box<str>),
    Name(Ident),
    Paren(Box<Expr>),
    List(Vec<Expr>),
    /// `[begin:end]` and `[begin:step:end]`
    OldRange(Box<OldRange>),
    Unary(UnaryOp, Box<Expr>),
    Binary(BinaryOp, Box<Expr>, Box<Expr>),
    /// `condition ? then : otherwise`
    Ternary(Box<Expr>, Box<Expr>, Box<Expr>),
    /// `callee(args)`. `legacy(e)` and `defined(r.a)` are calls here too.
    Call(Box<Expr>, Box<Args>),
    /// `target[i]`, with one index for each axis. `r.[#a]` is the same node.
    Index(Box<Expr>, Vec<Expr>),
    /// `target.name`
    Member(Box<Expr>, Ident),
    Function(Arc<Function>),
    /// `let (a = 1, b = 2) body` and `let a = 1; b = 2 in body`
    Let(Box<Args>, Box<Expr>),
    Assert(Box<Args>, Option<Box<Expr>>),
    Echo(Box<Args>, Option<Box<Expr>>),
    /// `if (condition) then else otherwise`
    If(Box<Expr>, Box<Expr>, Option<Box<Expr>>),
    /// `for (a = xs, b = ys) body` and `for (a in xs) body`
    For(Box<Args>, Box<Expr>),
    /// `for (init; condition; update) body`
    CFor(Box<CFor>),
    Each(Box<Expr>),
    /// `include <path>` among the items of a list or as a value. The file is one [`StmtKind::Items`].
    Include(Box<Import>),

    // The rest occur only in the dialect.
    /// `::name`
    FunctionName(Ident),
    /// `#name`, other than as a statement.
    Symbol(Name),
    /// `[a..b]` with its brackets, `a..b` after `in`, or a slice as an index, which may lack its ends.
    Range(Box<Range>),
    /// `callee << argument`, or the two side by side.
    ///
    /// A chain nests to the right whichever way its links are written, so `f g << x` is `f (g << x)`,
    /// and a modifier covers the whole chain after it.
    Apply(Box<Expr>, ApplyForm, Box<Expr>),
    /// `%x`, `*x`, `#x` other than a symbol, and `!x` at the start of a statement.
    /// Any other `!` is [`UnaryOp::Not`], even before a shape.
    Modified(Modifier, Box<Expr>),
    /// `{ … }` holding definitions and statements, `{a = 1, b = a}` and `{}`.
    Block(Vec<Stmt>),
    /// `{ … }` holding fields, spreads and generators of them.
    Record(Vec<Expr>),
    /// `key: value` in a record. A key written as a name is a [`ExprKind::Symbol`].
    Field(Box<Expr>, Box<Expr>),
    /// `...value`
    Spread(Box<Expr>),
    /// `while (condition) body`
    While(Box<Expr>, Box<Expr>),
    /// `do statements in body`
    Do(Vec<Expr>, Box<Expr>),
    /// `(a; b)`, and with no items the lone `;` that is the body of another statement.
    Compound(Vec<Expr>),
    /// `target := value`
    Assign(Box<Expr>, Box<Expr>),
}

/// How an [`ExprKind::Apply`] is written.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ApplyForm {
    /// `f << x`
    Arrows,
    /// `f x`
    Space,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct OldRange {
    pub begin: Expr,
    pub step: Option<Expr>,
    pub end: Expr,
}

/// `first..last`, `first, second..last` or `first..last by step`.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Range {
    pub first: Option<Expr>,
    pub second: Option<Expr>,
    pub last: Option<Expr>,
    pub step: Option<Expr>,
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct CFor {
    pub init: Args,
    pub condition: Expr,
    pub update: Args,
    pub body: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum UnaryOp {
    Negate,
    Plus,
    Not,
    /// `~`
    BitNot,
    /// `!.`
    EachNot,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum BinaryOp {
    Add,
    Subtract,
    Multiply,
    Divide,
    Remainder,
    Power,
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    And,
    Or,
    BitAnd,
    BitOr,
    /// Newer OpenSCAD's `<<`.
    ShiftLeft,
    /// Newer OpenSCAD's `>>`.
    ShiftRight,
    /// `+*`
    TensorProduct,
    /// `*.`, and below it the other operators that work item by item.
    EachMultiply,
    EachEqual,
    EachNotEqual,
    EachLess,
    EachLessEqual,
    EachGreater,
    EachGreaterEqual,
    EachAnd,
    EachOr,
}

impl UnaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Negate => "-",
            Self::Plus => "+",
            Self::Not => "!",
            Self::BitNot => "~",
            Self::EachNot => "!.",
        }
    }
}

impl BinaryOp {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "/",
            Self::Remainder => "%",
            Self::Power => "^",
            Self::Equal => "==",
            Self::NotEqual => "!=",
            Self::Less => "<",
            Self::LessEqual => "<=",
            Self::Greater => ">",
            Self::GreaterEqual => ">=",
            Self::And => "&&",
            Self::Or => "||",
            Self::BitAnd => "&",
            Self::BitOr => "|",
            Self::ShiftLeft => "<<",
            Self::ShiftRight => ">>",
            Self::TensorProduct => "+*",
            Self::EachMultiply => "*.",
            Self::EachEqual => "==.",
            Self::EachNotEqual => "!=.",
            Self::EachLess => "<.",
            Self::EachLessEqual => "<=.",
            Self::EachGreater => ">.",
            Self::EachGreaterEqual => ">=.",
            Self::EachAnd => "&&.",
            Self::EachOr => "||.",
        }
    }
}

impl Function {
    /// Whether it is `(children) -> …`.
    pub fn takes_only_children(&self) -> bool {
        matches!(&self.params.items[..], [only] if only.name.is_children() && only.default.is_none())
    }

    /// The body under `(children) ->`, if that is what it returns.
    pub fn curried_body(&self) -> Option<&Expr> {
        let ExprKind::Function(inner) = &self.body.bare().kind else { return None };
        inner.takes_only_children().then_some(&inner.body)
    }

    /// Whether it makes shapes: its body is a block, or it takes children.
    pub fn is_module(&self) -> bool {
        self.curried_body().is_some() || matches!(self.body.bare().kind, ExprKind::Block(_))
    }
}

impl Expr {
    /// The value of a number with any signs and parentheses.
    pub fn literal_number(&self) -> Option<f64> {
        match &self.bare().kind {
            ExprKind::Number(number) => Some(*number),
            ExprKind::Unary(UnaryOp::Negate, operand) => operand.literal_number().map(|number| -number),
            ExprKind::Unary(UnaryOp::Plus, operand) => operand.literal_number(),
            _ => None,
        }
    }

    /// The expression inside any parentheses.
    pub fn bare(&self) -> &Self {
        let mut inner = self;
        while let ExprKind::Paren(next) = &inner.kind {
            inner = next;
        }
        inner
    }
}
