//! The types of what generators give, and the flow of values through assignments.

use super::values::written_name;
use super::{Inference, Slot};
use crate::build::analysis::{Kinds, Meaning, Type};
use crate::syntax::ast::{Expr, ExprKind, Ident, Modifier};

impl Inference<'_> {
    /// The type of the items that a generator gives.
    pub(super) fn items(&mut self, expr: &Expr) -> Type {
        self.generated(expr, false)
    }

    /// A record with the fields that a generator gives.
    pub(super) fn entries(&mut self, expr: &Expr) -> Type {
        self.generated(expr, true)
    }

    fn generated(&mut self, expr: &Expr, in_record: bool) -> Type {
        let inner = if in_record { Self::entries } else { Self::items };
        let found = match &expr.kind {
            ExprKind::Paren(body) => inner(self, body),
            ExprKind::If(condition, then, otherwise) => {
                self.value(condition);
                inner(self, then).or(otherwise.as_ref().map_or_else(Type::default, |it| inner(self, it)))
            }
            ExprKind::While(condition, body) => {
                self.value(condition);
                inner(self, body)
            }
            ExprKind::Let(args, body) | ExprKind::For(args, body) => {
                self.bindings(args, if matches!(expr.kind, ExprKind::Let(..)) { Type::clone } else { Type::iterated });
                inner(self, body)
            }
            ExprKind::CFor(written) => {
                self.bindings(&written.init, Type::clone);
                for arg in &written.update.items {
                    let value = self.value(&arg.value);
                    arg.name.iter().for_each(|name| self.assign_to(name, value.clone()));
                }
                self.value(&written.condition);
                inner(self, &written.body)
            }
            ExprKind::Do(steps, body) => {
                self.all(steps, Self::items);
                inner(self, body)
            }
            ExprKind::Compound(parts) => self.all(parts, inner),
            ExprKind::Assign(target, value) => {
                let value = self.value(value);
                self.assign(target, value);
                Type::default()
            }
            ExprKind::Each(source) | ExprKind::Spread(source) => {
                let source = self.items(source);
                match in_record {
                    true => source.as_record().or(Type::with_field(Kinds::RECORD, None, source.item().item())),
                    false if matches!(expr.kind, ExprKind::Each(_)) => source.iterated(),
                    false => source.iterated().or(source.when(Kinds::OBJECT, || source.pair())),
                }
            }
            ExprKind::Field(key, value) => {
                self.value(key);
                Type::with_field(Kinds::RECORD, written_name(key), self.value(value))
            }
            ExprKind::Modified(Modifier::Disable, shape) => self.items(shape).when(Kinds::NONE, Type::default),
            _ => return self.value(expr),
        };
        if expr.is_generator() {
            self.record(expr, Type::list(found.clone()))
        } else {
            self.record(expr, found.clone())
        };
        found
    }

    fn assign_to(&mut self, name: &Ident, value: Type) {
        self.bind(self.file.id, name, value.clone());
        if let Meaning::Variable(binding) = self.program.meaning(self.file.id, name) {
            self.add(Slot::Variable(binding.location()), value);
        }
    }

    fn assign(&mut self, target: &Expr, value: Type) {
        match &target.bare().kind {
            ExprKind::Name(name) => self.assign_to(name, value),
            ExprKind::Member(outer, field) => {
                self.assign(outer, Type::with_field(Kinds::NONE, Some(field.name), value))
            }
            ExprKind::Index(outer, axes) => {
                let changed = axes.iter().rev().fold(value, |part, axis| {
                    let key = self.value(axis);
                    let field = || Type::with_field(Kinds::NONE, written_name(axis), part.clone());
                    let item = key.when(Kinds::NUMBER | Kinds::UNKNOWN, || Type::holding(Kinds::NONE, part.clone()));
                    item.or(key.when(Kinds::STRING | Kinds::SYMBOL | Kinds::UNKNOWN, field))
                });
                self.assign(outer, changed);
            }
            _ => {}
        }
    }
}
