//! What kind of phrase an [`Expr`] is.

use super::ast::{Expr, ExprKind, Modifier};
use super::walk::Part;

impl Expr {
    /// Whether it gives any number of items to the list or block around it, rather than one value.
    pub fn is_generator(&self) -> bool {
        let mut phrase = self;
        loop {
            phrase = match &phrase.kind {
                ExprKind::Paren(inner) | ExprKind::Let(_, inner) | ExprKind::Do(_, inner) => inner,
                ExprKind::If(_, then, Some(otherwise)) if !then.is_generator() => otherwise,
                ExprKind::If(..) | ExprKind::For(..) | ExprKind::CFor(_) | ExprKind::While(..) => return true,
                ExprKind::Each(_) | ExprKind::Spread(_) | ExprKind::Compound(_) | ExprKind::Assign(..) => return true,
                ExprKind::Modified(modifier, _) => return *modifier == Modifier::Disable,
                _ => return false,
            }
        }
    }

    /// Whether there is a `:=` anywhere in it.
    pub fn assigns(&self) -> bool {
        Part::Expr(self).any(&mut |part| matches!(part, Part::Expr(Self { kind: ExprKind::Assign(..), .. })))
    }
}
