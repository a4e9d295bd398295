//! The small language of Customizer comments and of saved values.

use crate::number;
use crate::shape::push_quoted;
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, UnaryOp};

/// The type of a default value, which any value given for it must share.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Bool,
    Number,
    Text,
    List,
    Range,
}

impl Kind {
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

pub fn parse_number(text: &str) -> Option<f64> {
    text.trim().parse().ok().filter(|number: &f64| number.is_finite())
}

pub fn number_source(value: f64) -> String {
    let mut source = String::new();
    number::push_exact(&mut source, value);
    source
}

pub fn text_source(text: &str) -> String {
    let mut source = String::new();
    push_quoted(&mut source, text);
    source
}

/// A word, or the contents of a quoted one.
pub fn unquoted(word: &str) -> String {
    match word.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) => serde_json::from_str(word).unwrap_or_else(|_| inside.to_owned()),
        None => word.to_owned(),
    }
}

/// The items of `[a, b:c]`, each as its parts between colons. There are no lists within lists.
pub fn bracketed(text: &str) -> Option<Vec<Vec<&str>>> {
    let inside = text.trim().strip_prefix('[')?;
    let (mut items, mut parts, mut start) = (Vec::new(), Vec::new(), 0);
    let (mut is_quoted, mut is_escaped) = (false, false);
    for (at, letter) in inside.char_indices() {
        match letter {
            _ if is_escaped => is_escaped = false,
            '\\' => is_escaped = is_quoted,
            '"' => is_quoted = !is_quoted,
            _ if is_quoted => {}
            '[' => return None,
            ':' | ',' | ']' => {
                parts.push(Some(inside[start..at].trim()).filter(|part| !part.is_empty())?);
                start = at + 1;
                if letter != ':' {
                    items.push(std::mem::take(&mut parts));
                }
                if letter == ']' {
                    return Some(items);
                }
            }
            _ => {}
        }
    }
    None
}
