//! Expressions such as `n - 1` and `len(xs) / 2`, for which the value at which a range turns backwards can be solved.

use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Ident, OldRange, UnaryOp};

/// `scale * x + offset`, where `x` is a variable or its length.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Linear {
    scale: f64,
    offset: f64,
    pub of_length: bool,
}

impl Linear {
    pub const IDENTITY: Self = Self { scale: 1.0, offset: 0.0, of_length: false };

    /// An expression as a function of its only variable. Rounding is ignored.
    pub fn of(expr: &Expr) -> Option<(Ident, Self)> {
        let changed = |operand: &Expr, scale: f64, offset: f64| {
            let (name, inner) = Self::of(operand)?;
            Some((name, inner.then(Self { scale, offset, of_length: false })?))
        };
        match &expr.bare().kind {
            ExprKind::Name(name) => Some((*name, Self::IDENTITY)),
            ExprKind::Unary(UnaryOp::Negate, operand) => changed(operand, -1.0, 0.0),
            ExprKind::Binary(op, left, right) => match (op, left.literal_number(), right.literal_number()) {
                (BinaryOp::Add, _, Some(number)) => changed(left, 1.0, number),
                (BinaryOp::Add, Some(number), _) => changed(right, 1.0, number),
                (BinaryOp::Subtract, _, Some(number)) => changed(left, 1.0, -number),
                (BinaryOp::Subtract, Some(number), _) => changed(right, -1.0, number),
                (BinaryOp::Multiply, _, Some(number)) => changed(left, number, 0.0),
                (BinaryOp::Multiply, Some(number), _) => changed(right, number, 0.0),
                (BinaryOp::Divide, _, Some(number)) => changed(left, number.recip(), 0.0),
                _ => None,
            },
            ExprKind::Call(callee, args) => {
                let (ExprKind::Name(callee), [only]) = (&callee.kind, &args.items[..]) else { return None };
                match (callee.name.as_str(), &only.value.bare().kind) {
                    ("len", ExprKind::Name(name)) => Some((*name, Self { of_length: true, ..Self::IDENTITY })),
                    ("floor" | "ceil" | "round", _) => Self::of(&only.value),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    /// A range's end minus its beginning, where one of them is a number.
    pub fn of_extent(range: &OldRange) -> Option<(Ident, Self)> {
        let (bound, scale, offset) = match (range.begin.literal_number(), range.end.literal_number()) {
            (Some(begin), _) => (&range.end, 1.0, -begin),
            (_, end) => (&range.begin, -1.0, end?),
        };
        let (name, linear) = Self::of(bound)?;
        Some((name, linear.then(Self { scale, offset, of_length: false })?))
    }

    /// `next`, applied to the result of this.
    pub fn then(self, next: Self) -> Option<Self> {
        let (scale, offset) = (self.scale * next.scale, self.offset * next.scale + next.offset);
        (!next.of_length || self == Self::IDENTITY).then_some(Self {
            scale,
            offset,
            of_length: self.of_length || next.of_length,
        })
    }

    /// The integer `x` nearest to the root at which this is negative. `None` if there is no root, or if that `x` is
    /// itself negative, since nobody passes a negative count.
    pub fn first_negative(self) -> Option<f64> {
        let root = -self.offset / self.scale;
        let boundary = if self.scale > 0.0 { root.ceil() - 1.0 } else { root.floor() + 1.0 };
        (boundary.is_finite() && boundary >= 0.0).then_some(boundary)
    }
}
