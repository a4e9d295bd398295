//! Infers the type of every expression, by following values through the whole program until nothing changes.
//!
//! Each variable has one type, whenever it is read, and each function one type for all its calls.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::builtins::tensor_product;
use super::caution::{Caution, Cautions};
use super::program::{Meaning, Program};
use super::scripts::Script;
use super::types::{FunctionId, Kinds, Type};
use crate::bindings::{Binding, Value};
use crate::project::File;
use crate::source::{FileId, Location};
use crate::syntax::ast::{Args, BinaryOp, Expr, ExprKind, Function, Ident, Modifier, Name, Stmt, StmtKind, UnaryOp};

mod calls;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Variable(Location),
    Special(Name),
    Result(FunctionId),
}

struct Literal {
    file: FileId,
    function: Arc<Function>,
    /// Code with no more caution than a library's makes no use of the types of its parameters.
    is_library: bool,
    is_called: bool,
}

#[derive(Default)]
pub struct Types {
    /// By the address of the expression.
    of_expressions: FxHashMap<usize, Type>,
    slots: FxHashMap<Slot, Type>,
    literals: Vec<Literal>,
    ids: FxHashMap<usize, FunctionId>,
    /// The names under which each function literal is called.
    called_as: FxHashSet<(FunctionId, Name)>,
    /// The definitions that the call of an object may replace.
    pub customized: BTreeSet<Name>,
}

impl Types {
    pub fn infer(program: &Program, cautions: &Cautions) -> Self {
        let statements = program.sources.iter().map(|source| &*source.file);
        let units: Vec<(&File, &Stmt)> =
            statements.flat_map(|file| file.statements.iter().map(move |it| (file, it))).collect();
        let Some(&(file, _)) = units.first() else { return Self::default() };
        let (types, readers, waiting) = (Self::default(), FxHashMap::default(), (0..units.len()).collect());
        let mut inference = Inference { program, cautions, types, readers, waiting, unit: 0, file, is_legacy: false };
        for stage in [Inference::open_exports, Inference::open_uncalled, |_: &mut Inference<'_>| {}] {
            while let Some(unit) = inference.waiting.pop_first() {
                inference.unit = unit;
                inference.top_level(units[unit].0, units[unit].1);
            }
            stage(&mut inference);
        }
        inference.types
    }

    pub fn of(&self, expr: &Expr) -> Type {
        self.of_expressions.get(&std::ptr::from_ref(expr).addr()).cloned().unwrap_or_default()
    }

    fn id(&self, function: &Arc<Function>) -> Option<FunctionId> {
        self.ids.get(&Arc::as_ptr(function).addr()).copied()
    }

    pub fn is_called_as(&self, function: &Arc<Function>, name: Name) -> bool {
        self.id(function).is_some_and(|id| self.called_as.contains(&(id, name)))
    }

    pub fn literals(&self, of: &Type) -> Vec<(FileId, &Arc<Function>)> {
        of.functions().map(|id| (self.literals[id].file, &self.literals[id].function)).collect()
    }

    /// What a value is once it stands where a shape is wanted, and so waits for no more children.
    pub fn finished(&self, value: &Type) -> Type {
        let waiting = value.functions().filter(|&id| self.literals[id].function.takes_only_children());
        let results = waiting.filter_map(|id| self.slots.get(&Slot::Result(id)).cloned());
        let others = value.without(Kinds::TAKES_CHILDREN).or(value.when(Kinds::OPERATION, || Kinds::SHAPE.into()));
        results.fold(others, Type::or)
    }
}

struct Inference<'p> {
    program: &'p Program,
    cautions: &'p Cautions,
    types: Types,
    /// The top-level statements that read each slot.
    readers: FxHashMap<Slot, BTreeSet<usize>>,
    /// Those that have to be looked at, or looked at again.
    waiting: BTreeSet<usize>,
    unit: usize,
    file: &'p File,
    is_legacy: bool,
}

impl<'p> Inference<'p> {
    fn top_level(&mut self, file: &'p File, statement: &Stmt) {
        self.file = file;
        self.is_legacy = file.statements.iter().take(2).any(|it| matches!(it.kind, StmtKind::Legacy));
        self.statement(statement);
    }

    fn read(&mut self, slot: Slot) -> Type {
        self.readers.entry(slot).or_default().insert(self.unit);
        self.types.slots.get(&slot).cloned().unwrap_or_default()
    }

    fn add(&mut self, slot: Slot, more: Type) {
        let known = self.types.slots.entry(slot).or_default();
        let all = known.clone().or(more);
        if all != *known {
            *known = all.clone();
            self.waiting.extend(self.readers.get(&slot).into_iter().flatten());
            if let Slot::Variable(location) = slot {
                let rivals = self.program.rivals.get(&location).into_iter().flatten();
                rivals.for_each(|&rival| self.add(Slot::Variable(rival), all.clone()));
            }
        }
    }

    fn bind(&mut self, file: FileId, name: &Ident, value: Type) {
        let slot = Slot::Variable(Location { file, span: name.span });
        self.add(if name.is_special() { Slot::Special(name.name) } else { slot }, value);
    }

    fn is_library(&self, expr: &Expr) -> bool {
        self.cautions.at(Location { file: self.file.id, span: expr.span }) == Caution::Library
    }

    /// The block that this statement alone would make.
    fn statement(&mut self, statement: &Stmt) -> Type {
        match &statement.kind {
            StmtKind::Define(definition) => {
                let value = self.value(&definition.value);
                self.bind(self.file.id, &definition.name, value);
                let field = self.read(Slot::Variable(Location { file: self.file.id, span: definition.name.span }));
                Type::with_field(Kinds::OBJECT, Some(definition.name.name), field)
            }
            StmtKind::Expr(expr) => {
                let items = self.items(expr);
                Type::holding(Kinds::OBJECT, self.finish(&items).without(Kinds::UNDEF))
            }
            StmtKind::Items(items) => items.iter().fold(Type::default(), |all, item| all.or(self.items(item))),
            _ => Type::default(),
        }
    }

    fn block(&mut self, statements: &[Stmt], keeps_fields: bool) -> Type {
        statements.iter().fold(Kinds::OBJECT.into(), |all: Type, statement| {
            let part = self.statement(statement);
            if keeps_fields || !matches!(statement.kind, StmtKind::Define(_)) { all.or(part) } else { all }
        })
    }

    fn bindings(&mut self, args: &Args, of: fn(&Type) -> Type) {
        for arg in &args.items {
            let value = of(&self.value(&arg.value));
            arg.name.iter().for_each(|name| self.bind(self.file.id, name, value.clone()));
        }
    }

    fn all(&mut self, exprs: &[Expr], of: fn(&mut Self, &Expr) -> Type) -> Type {
        exprs.iter().fold(Type::default(), |all, expr| all.or(of(self, expr)))
    }

    fn remember(&mut self, expr: &Expr, found: Type) -> Type {
        self.types.of_expressions.insert(std::ptr::from_ref(expr).addr(), found.clone());
        found
    }

    /// The type of the items that a generator gives.
    fn items(&mut self, expr: &Expr) -> Type {
        self.generated(expr, false)
    }

    /// A record with the fields that a generator gives.
    fn entries(&mut self, expr: &Expr) -> Type {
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
            self.remember(expr, Type::list(found.clone()))
        } else {
            self.remember(expr, found.clone())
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

    fn value(&mut self, expr: &Expr) -> Type {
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
                        Type::holding(Kinds::OBJECT | Kinds::UNDEF, self.finish(&block.item()))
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
        self.remember(expr, found)
    }

    fn modified(&mut self, modifier: Modifier, shape: &Type) -> Type {
        let shape = self.finish(shape);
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
                        false if self.is_library(expr) && !set.holds(Kinds::TAGGED) => Kinds::UNKNOWN.into(),
                        false => set.or(Kinds::UNKNOWN),
                    }
                }
            },
            Meaning::Constant => Kinds::NUMBER.into(),
            Meaning::Function(_) | Meaning::OldFunction(_) => (Kinds::FUNCTION | Kinds::GIVES_UNKNOWN).into(),
            Meaning::Shape(_) | Meaning::OldModule(_) => (Kinds::FUNCTION | Kinds::GIVES_SHAPE).into(),
            Meaning::Form | Meaning::Supplied(_) | Meaning::Unknown => Kinds::UNKNOWN.into(),
        }
    }

    fn unary(&mut self, op: UnaryOp, operand: &Expr) -> Type {
        let operand = self.value(operand);
        match op {
            UnaryOp::Plus => operand,
            UnaryOp::Negate => operand.broadcast(&Kinds::NUMBER.into()),
            UnaryOp::BitNot => Kinds::NUMBER.into(),
            UnaryOp::EachNot => truths(&operand),
            UnaryOp::Not if operand.is(Kinds::SHAPES | Kinds::OBJECT | Kinds::TAKES_CHILDREN) => {
                self.modified(Modifier::Root, &operand)
            }
            UnaryOp::Not if operand.holds(Kinds::SHAPES | Kinds::OBJECT | Kinds::TAKES_CHILDREN) => {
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
            _ => truths(&left.or(right)),
        }
    }

    fn index(&mut self, target: &Expr, axes: &[Expr]) -> Type {
        let target = self.value(target);
        let keys: Vec<(Type, Option<Name>)> = axes.iter().map(|axis| (self.value(axis), written_name(axis))).collect();
        picked(&target, &keys, self.is_legacy && axes.len() == 1 && !matches!(axes[0].kind, ExprKind::Range(_)))
    }

    fn script(&mut self, script: &'p Script) -> Type {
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
fn picked(target: &Type, keys: &[(Type, Option<Name>)], is_legacy: bool) -> Type {
    let Some(((key, name), rest)) = keys.split_first() else { return target.clone() };
    let one = |key: &Type| {
        let item = target.item().or(target.only(Kinds::STRING)).or(Kinds::UNDEF);
        let item = item.or(target.when(Kinds::RANGE, || Kinds::NUMBER.into()));
        let item = item.or(target.when(Kinds::SHAPE, || Kinds::SHAPES.into()));
        let field = || target.field(*name).or(undef_unless(target, Kinds::RECORD | Kinds::OBJECT));
        let by_name = key.when(Kinds::STRING | Kinds::SYMBOL | Kinds::UNKNOWN, field);
        picked(&key.when(Kinds::NUMBER | Kinds::UNKNOWN, || item).or(by_name), rest, is_legacy)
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
fn written_name(key: &Expr) -> Option<Name> {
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
fn truths(operands: &Type) -> Type {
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
