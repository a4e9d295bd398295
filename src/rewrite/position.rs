//! Where a statement stands, and what its parent needs it to be.
//!
//! In OpenSCAD every statement is one child, and gives at most one shape. In the dialect `for` and `if` add
//! any number of items to the list around them. Most parents cannot tell the difference.

use super::Rule;
use super::context::Context;
use super::edit::Edit;
use super::text::span;
use crate::resolve::arguments::child_index;
use crate::source::Span;
use crate::syntax::ast::{Modifier, ModuleCall, Stmt, StmtKind};
use crate::version::Feature;

/// What the translation of one statement has to be, for its parent to treat it as OpenSCAD did.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// The parent unites whatever it gets.
    Any,
    /// At most one shape, and none where OpenSCAD gives none.
    Operand,
    /// An operand that is also exactly one item.
    Child,
    /// Exactly one shape that is not background, like the group that OpenSCAD makes of an `if`'s branch.
    Group,
}

/// What a parent does with its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChildUse {
    /// It unites them, so their grouping does not matter.
    Anything,
    /// It treats the first operand differently from the rest, as `difference` does.
    FirstOperand,
    /// Each is an operand, as of `intersection` and `minkowski`.
    Operands,
    /// It may count them or pick one by its index.
    CountedChildren,
}

impl ChildUse {
    pub fn of(call: &ModuleCall, cx: &Context<'_>) -> Self {
        let name = &call.name;
        if cx.names.callee_name(name).is_none() || cx.names.routines(name).any(|module| module.counts_children) {
            return Self::CountedChildren;
        }
        match name.name.as_str() {
            "difference" if cx.names.may_be_builtin(name) => Self::FirstOperand,
            "intersection" | "minkowski" if cx.names.may_be_builtin(name) => Self::Operands,
            _ => Self::Anything,
        }
    }

    pub fn need(self) -> Need {
        match self {
            Self::Anything => Need::Any,
            Self::FirstOperand | Self::Operands => Need::Operand,
            Self::CountedChildren => Need::Child,
        }
    }
}

impl Need {
    /// What a statement must be beneath its modifiers, which mark one shape or nothing.
    pub fn beneath_modifiers(self, statement: &Stmt) -> Self {
        match modifiers(statement) {
            [] => self,
            _ if has_modifier(statement, Modifier::Disable) => Self::Any,
            _ => Self::Child,
        }
    }

    /// What the body of an `if` or `let` must be.
    pub fn of_body(self) -> Self {
        if self == Self::Any { Self::Any } else { Self::Group }
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Position {
    pub need: Need,
    /// It directly follows its parent's arguments.
    pub is_chained: bool,
    /// The rule that put it inside a list or another expression, if any. There it takes no `;`.
    pub listed_by: Option<&'static Rule>,
}

impl Position {
    pub fn body(self, need: Need) -> Self {
        Self { need, is_chained: false, ..self }
    }

    pub fn item(rule: &'static Rule, need: Need) -> Self {
        Self { need, is_chained: false, listed_by: Some(rule) }
    }

    /// The `;` to write after a statement that no longer ends with its `}`.
    pub fn terminator(self, statement: Span, cx: &Context<'_>) -> &'static str {
        let is_terminated = cx.text.slice(statement).ends_with(';')
            || cx.text.after(statement.end + cx.text.padding_after(statement.end)).starts_with(';');
        if self.listed_by.is_some() || is_terminated { "" } else { ";" }
    }

    /// Makes a statement part of a larger expression.
    pub fn wrap(self, statement: &Stmt, before: &'static str, after: &str, cx: &Context<'_>) -> Edit {
        Edit::wrap(without_semicolon(statement, cx), before, format!("{after}{}", self.terminator(statement.span, cx)))
    }
}

/// A statement without its closing `;`. That belongs to whichever rule changes the statement's surroundings.
pub fn without_semicolon(statement: &Stmt, cx: &Context<'_>) -> Span {
    span(statement.span.start, statement.span.end - u32::from(cx.text.slice(statement.span).ends_with(';')))
}

pub fn modifiers(statement: &Stmt) -> &[(Modifier, Span)] {
    match &statement.kind {
        StmtKind::Call(call) => &call.modifiers,
        StmtKind::If(branch) => &branch.modifiers,
        _ => &[],
    }
}

pub fn has_modifier(statement: &Stmt, wanted: Modifier) -> bool {
    modifiers(statement).iter().any(|(modifier, _)| *modifier == wanted)
}

/// The built-in that a statement calls, or `""`.
pub fn builtin_name(statement: &Stmt, cx: &Context<'_>) -> &'static str {
    match &statement.kind {
        StmtKind::Call(call) if cx.names.is_builtin(&call.name) => call.name.name.as_str(),
        _ => "",
    }
}

pub fn is_shape(statement: &Stmt) -> bool {
    matches!(statement.kind, StmtKind::Call(_) | StmtKind::If(_))
}

/// Whether a statement makes a group that lazy union replaces by its children, of which there may be none.
pub fn may_dissolve(statement: &Stmt, cx: &Context<'_>) -> bool {
    let is_control = matches!(builtin_name(statement, cx), "let" | "assign" | "for" | "children" | "echo" | "assert");
    cx.version.enables(Feature::LazyUnion) && (is_control || matches!(statement.kind, StmtKind::If(_)))
}

/// Whether OpenSCAD always makes an operand of a statement.
pub fn is_always_operand(statement: &Stmt, cx: &Context<'_>) -> bool {
    if has_modifier(statement, Modifier::Background) || has_modifier(statement, Modifier::Disable) {
        return false;
    }
    match &statement.kind {
        StmtKind::If(branch) => branch.otherwise.is_some(),
        StmtKind::Call(call) => match builtin_name(statement, cx) {
            "echo" | "assert" => {
                !matches!(builtin_name(&call.child, cx), "echo" | "assert") && is_always_operand(&call.child, cx)
            }
            "children" => child_index(&call.args, cx.version).is_none() && !cx.names.is_outside_modules(&call.name),
            "child" => false,
            "" => cx.is_always_found(&call.name),
            _ => true,
        },
        _ => false,
    }
}
