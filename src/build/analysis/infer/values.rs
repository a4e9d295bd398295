//! The type of each kind of expression.

use super::{Inference, Slot};
use crate::bindings::{Binding, Value};
use crate::build::analysis::builtins::tensor_product;
use crate::build::analysis::{Kinds, Meaning, Script, Type};
use crate::syntax::ast::{BinaryOp, Expr, ExprKind, Ident, Modifier, Name, Stmt, StmtKind, UnaryOp};

impl<'p> Inference<'p> {
    pub(super) fn value(&mut self, expr: &Expr) -> Type {
        let found = match &expr.kind {
            ExprKind::Undef => Kinds::UNDEF.into(),
            ExprKind::Bool(_) => Kinds::BOOL.into(),
            ExprKind::Number(_) => Kinds::NUMBER.into(),
            ExprKind::String(_) => Kinds::STRING.into(),
            ExprKind::Symbol(_) => Kinds::SYMBOL.into(),
            ExprKind::Include(_) => Kinds::UNKNOWN.into(),
            ExprKind::Name(ident) | ExprKind::FunctionName(ident) => self.name(ident, expr),
            ExprKind::List(items) => Type::list(self.all(items, Self::items)),
            ExprKind::Record(fields) => self.all(fields, Self::entries).as_record(),
            ExprKind::Block(statements) => self.block(statements, !self.is_library(expr)),
            ExprKind::OldRange(range) => {
                [&range.begin, &range.end].into_iter().chain(&range.step).for_each(|part| _ = self.value(part));
                Kinds::RANGE.into()
            }
            ExprKind::Range(range) => {
                let parts = [&range.first, &range.second, &range.last, &range.step];
                parts.into_iter().flatten().for_each(|part| _ = self.value(part));
                Type::list(Kinds::NUMBER)
            }
            ExprKind::Unary(op, operand) => self.unary(*op, operand),
            ExprKind::Binary(op, left, right) => self.binary(*op, left, right),
            ExprKind::Ternary(condition, then, otherwise) => {
                self.value(condition);
                self.value(then).or(self.value(otherwise))
            }
            ExprKind::Index(target, axes) => self.index(target, axes),
            ExprKind::Member(target, field) => {
                let target = self.value(target);
                let part = target.item().or(target.when(Kinds::RANGE, || Kinds::NUMBER.into()));
                let is_part = matches!(field.name.as_str(), "x" | "y" | "z" | "begin" | "step" | "end");
                let part = if is_part && !target.is(Kinds::RECORD | Kinds::OBJECT) { part } else { Type::default() };
                target.field(Some(field.name)).or(part).or(undef_unless(&target, Kinds::RECORD | Kinds::OBJECT))
            }
            ExprKind::Function(function) => self.function(function, expr),
            ExprKind::Call(..) | ExprKind::Apply(..) => self.call(expr),
            ExprKind::Echo(args, body) | ExprKind::Assert(args, body) => {
                args.items.iter().for_each(|arg| _ = self.value(&arg.value));
                match body.as_deref() {
                    Some(body) if body.is_generator() || matches!(body.kind, ExprKind::Block(_)) => {
                        let block = self.value(body);
                        Type::holding(Kinds::OBJECT | Kinds::UNDEF, self.instantiate(&block.item()))
                            .or(block.without(Kinds::LIST))
                    }
                    Some(body) => self.value(body),
                    None => Kinds::UNDEF.into(),
                }
            }
            ExprKind::Modified(modifier, shape) if *modifier != Modifier::Disable => {
                let shape = self.value(shape);
                self.modified(*modifier, &shape)
            }
            _ if expr.is_generator() => Type::list(self.items(expr)),
            _ => self.items(expr),
        };
        self.record(expr, found)
    }

    fn modified(&mut self, modifier: Modifier, shape: &Type) -> Type {
        let shape = self.instantiate(shape);
        let kind = if modifier == Modifier::Background { Kinds::BACKGROUND } else { Kinds::SHAPE };
        let solid = Kinds::SHAPES | Kinds::LIST | Kinds::OBJECT;
        Type::from(kind | shape.only(Kinds::BACKGROUND)).or(undef_unless(&shape, solid))
    }

    fn name(&mut self, ident: &Ident, expr: &Expr) -> Type {
        match self.program.meaning(self.file.id, ident) {
            Meaning::Variable(binding) if self.program.source(binding.file.id).is_none() => old_variable(binding),
            Meaning::Variable(binding) | Meaning::Literal(binding, _) | Meaning::Children(binding) => {
                self.read(Slot::Variable(binding.location()))
            }
            Meaning::Special => match ident.name.as_str() {
                "$fn" | "$fa" | "$fs" | "$t" | "$vpd" | "$vpf" => Kinds::NUMBER.into(),
                "$vpr" | "$vpt" => Type::list(Kinds::NUMBER),
                name => {
                    let set = self.read(Slot::Special(name.into()));
                    let is_only_dialect = self.program.sources.len() >= self.program.graph.files.len();
                    match is_only_dialect && self.program.is_model(self.file) && !set.is_empty() {
                        true => set,
                        false if self.is_library(expr) && !set.contains(Kinds::TAGGED) => Kinds::UNKNOWN.into(),
                        false => set.or(Kinds::UNKNOWN),
                    }
                }
            },
            Meaning::Constant => Kinds::NUMBER.into(),
            Meaning::Function(_) | Meaning::OldFunction(_) => (Kinds::FUNCTION | Kinds::RETURNS_UNKNOWN).into(),
            Meaning::Shape(_) | Meaning::OldModule(_) => (Kinds::FUNCTION | Kinds::RETURNS_SHAPE).into(),
            Meaning::Form | Meaning::FromSibling(_) | Meaning::Unknown => Kinds::UNKNOWN.into(),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Type {
        let operand = self.value(operand);
        match op {
            UnaryOp::Plus => operand,
            UnaryOp::Negate => operand.broadcast(&Kinds::NUMBER.into()),
            UnaryOp::BitNot => Kinds::NUMBER.into(),
            UnaryOp::EachNot => itemwise_comparison(&operand),
            UnaryOp::Not if operand.is(Kinds::SHAPES | Kinds::OBJECT | Kinds::TAKES_CHILDREN) => {
                self.modified(Modifier::Root, &operand)
            }
            UnaryOp::Not if operand.contains(Kinds::SHAPES | Kinds::OBJECT | Kinds::TAKES_CHILDREN) => {
                self.modified(Modifier::Root, &operand).or(Kinds::BOOL)
            }
            UnaryOp::Not => Kinds::BOOL.into(),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: &Expr, right: &Expr) -> Type {
        use BinaryOp::*;
        let (left, right) = (self.value(left), self.value(right));
        match op {
            Add | Subtract | Divide | Remainder | Power | EachMultiply => left.broadcast(&right),
            Multiply => left.product(&right),
            TensorProduct => tensor_product(&left, &right),
            BitAnd | BitOr | ShiftLeft | ShiftRight => Kinds::NUMBER.into(),
            Equal | NotEqual | Less | LessEqual | Greater | GreaterEqual | And | Or => Kinds::BOOL.into(),
            _ => itemwise_comparison(&left.or(right)),
        }
    }

    fn index(&mut self, target: &Expr, axes: &[Expr]) -> Type {
        let target = self.value(target);
        let keys: Vec<(Type, Option<Name>)> = axes.iter().map(|axis| (self.value(axis), written_name(axis))).collect();
        indexed(&target, &keys, self.is_legacy && axes.len() == 1 && !matches!(axes[0].kind, ExprKind::Range(_)))
    }

    pub(super) fn script(&mut self, script: &'p Script) -> Type {
        let (Script::Value(file) | Script::Object(file)) = script else {
            let Script::Folder(entries) = script else { return Type::default() };
            let field = |all: Type, (name, entry): &'p (Name, Script)| {
                all.or(Type::with_field(Kinds::RECORD, Some(*name), self.script(entry)))
            };
            return entries.iter().fold(Kinds::RECORD.into(), field);
        };
        let outer = std::mem::replace(&mut self.file, file);
        let found = match (script, &file.statements[..]) {
            (Script::Value(_), [Stmt { kind: StmtKind::Expr(value), .. }]) => self.value(value),
            _ => self.block(&file.statements, true),
        };
        self.file = outer;
        found
    }
}

/// What indexing gives, with the type of each index and the field that it names, if it is written out.
fn indexed(target: &Type, keys: &[(Type, Option<Name>)], is_legacy: bool) -> Type {
    let Some(((key, name), rest)) = keys.split_first() else { return target.clone() };
    let one = |key: &Type| {
        let item = target.item().or(target.only(Kinds::STRING)).or(Kinds::UNDEF);
        let item = item.or(target.when(Kinds::RANGE, || Kinds::NUMBER.into()));
        let item = item.or(target.when(Kinds::SHAPE, || Kinds::SHAPES.into()));
        let field = || target.field(*name).or(undef_unless(target, Kinds::RECORD | Kinds::OBJECT));
        let by_name = key.when(Kinds::STRING | Kinds::SYMBOL | Kinds::UNKNOWN, field);
        indexed(&key.when(Kinds::NUMBER | Kinds::UNKNOWN, || item).or(by_name), rest, is_legacy)
    };
    let several = || {
        let nested = key.item().when(Kinds::LIST, || one(&key.flattened()).or(Kinds::LIST).flattened());
        Type::list(one(&key.item()).or(nested)).or(target.only(Kinds::STRING | Kinds::UNKNOWN))
    };
    match is_legacy {
        true => one(key),
        false => one(key).or(key.when(Kinds::LIST, several)).or(key.only(Kinds::UNKNOWN)),
    }
}

/// The name of a field, where it is written out.
pub(super) fn written_name(key: &Expr) -> Option<Name> {
    match &key.bare().kind {
        ExprKind::Symbol(name) => Some(*name),
        ExprKind::String(text) => Some(Name::from(&**text)),
        _ => None,
    }
}

fn undef_unless(value: &Type, kinds: Kinds) -> Kinds {
    if value.is_empty() || value.is(kinds) { Kinds::NONE } else { Kinds::UNDEF }
}

/// The result of a comparison item by item.
fn itemwise_comparison(operands: &Type) -> Type {
    operands.when(Kinds::LIST | Kinds::UNKNOWN, || Type::list(Kinds::BOOL).flattened()).or(Kinds::BOOL)
}

/// A variable of an OpenSCAD file is known only if it is a number or a list of numbers.
fn old_variable(binding: &Binding) -> Type {
    let Value::Definition(definition) = &binding.value else { return Kinds::UNKNOWN.into() };
    match &definition.value.bare().kind {
        _ if definition.value.literal_number().is_some() => Kinds::NUMBER.into(),
        ExprKind::List(items) if items.iter().all(|item| item.literal_number().is_some()) => Type::list(Kinds::NUMBER),
        _ => Kinds::UNKNOWN.into(),
    }
}
