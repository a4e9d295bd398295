//! The type of a parameter, as OpenSCAD 2021.01 finds it.

use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

/// The type of a default value, which any value given for it must share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueType {
    Bool,
    Number,
    Text,
    List,
    Range,
}

impl ValueType {
    /// OpenSCAD evaluates a default where no name is defined, so one that reads or calls a name has no type.
    pub fn of(default: &Expr) -> Option<Self> {
        use BinaryOp::*;
        match &default.bare().kind {
            ExprKind::Bool(_) | ExprKind::Unary(UnaryOp::Not, _) => Some(Self::Bool),
            ExprKind::Number(_) => Some(Self::Number),
            ExprKind::String(_) => Some(Self::Text),
            ExprKind::List(_) => Some(Self::List),
            ExprKind::OldRange(_) | ExprKind::Range(_) => Some(Self::Range),
            ExprKind::Unary(_, operand) => Self::of(operand).filter(|kind| matches!(kind, Self::Number | Self::List)),
            ExprKind::Binary(Equal | NotEqual | And | Or, ..) => Some(Self::Bool),
            ExprKind::Binary(op, a, b) => match (op, Self::of(a)?, Self::of(b)?) {
                (Less | LessEqual | Greater | GreaterEqual, a, b) => (a == b).then_some(Self::Bool),
                (_, Self::Number, Self::Number) => Some(Self::Number),
                (Add | Subtract, Self::List, Self::List) => Some(Self::List),
                (Multiply | Divide, Self::List, Self::Number) | (Multiply | Divide, Self::Number, Self::List) => {
                    Some(Self::List)
                }
                _ => None,
            },
            ExprKind::Call(callee, args) => match (&callee.kind, &args.items[..]) {
                // A translation takes the same values as its original.
                (ExprKind::Name(name) | ExprKind::FunctionName(name), [only]) if name.name == "legacy" => {
                    Self::of(&only.value)
                }
                _ => None,
            },
            ExprKind::Ternary(_, a, b) => Self::of(a).filter(|&kind| Self::of(b) == Some(kind)),
            _ => None,
        }
    }
}
