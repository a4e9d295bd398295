//! Infers the type of every expression, by following values through the whole program until nothing changes.
//!
//! Each variable has one type, whenever it is read, and each function one type for all its calls.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::program::{Program, is_constant};
use super::strictness::{Strictness, StrictnessMap};
use super::types::{FunctionId, Kinds, Type};
use crate::bindings::Binding;
use crate::project::File;
use crate::source::{FileId, Location};
use crate::syntax::ast::{Args, Expr, Function, Ident, Name, Stmt, StmtKind};

mod calls;
mod generators;
mod values;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Slot {
    Variable(Location),
    Special(Name),
    Result(FunctionId),
}

struct FunctionLiteral {
    file: FileId,
    function: Arc<Function>,
    /// It is part of a migrated library, whose parameters are all taken to be of unknown type.
    is_library: bool,
    is_called: bool,
}

#[derive(Default)]
pub struct Types {
    /// By the address of the expression.
    of_expressions: FxHashMap<usize, Type>,
    slots: FxHashMap<Slot, Type>,
    literals: Vec<FunctionLiteral>,
    ids: FxHashMap<usize, FunctionId>,
    /// The names under which each function literal is called.
    called_as: FxHashSet<(FunctionId, Name)>,
    /// The definitions that the call of an object may replace.
    pub customized: BTreeSet<Name>,
}

impl Types {
    pub fn infer(program: &Program, strictness_map: &StrictnessMap) -> Self {
        let statements = program.sources.iter().map(|source| &*source.file);
        let all: Vec<(&File, &Stmt)> =
            statements.flat_map(|file| file.statements.iter().map(move |it| (file, it))).collect();
        let Some(&(file, _)) = all.first() else { return Self::default() };
        let (types, readers, worklist) = (Self::default(), FxHashMap::default(), (0..all.len()).collect());
        let mut inference =
            Inference { program, strictness_map, types, readers, worklist, current: 0, file, is_legacy: false };
        for stage in [Inference::widen_exports, Inference::widen_uncalled, |_: &mut Inference<'_>| {}] {
            while let Some(current) = inference.worklist.pop_first() {
                inference.current = current;
                inference.top_level(all[current].0, all[current].1);
            }
            stage(&mut inference);
        }
        inference.types
    }

    pub fn of(&self, expr: &Expr) -> Type {
        self.of_expressions.get(&std::ptr::from_ref(expr).addr()).cloned().unwrap_or_default()
    }

    pub fn of_variable(&self, binding: &Binding) -> Type {
        self.slots.get(&Slot::Variable(binding.location())).cloned().unwrap_or_default()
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

    /// The type of a value in the place of a shape, where a call that waits for children gets none.
    pub fn instantiated(&self, value: &Type) -> Type {
        let awaiting = value.functions().filter(|&id| self.literals[id].function.takes_only_children());
        let results = awaiting.filter_map(|id| self.slots.get(&Slot::Result(id)).cloned());
        let others =
            value.without(Kinds::TAKES_CHILDREN).or(value.when(Kinds::CALL_WITHOUT_CHILDREN, || Kinds::SHAPE.into()));
        results.fold(others, Type::or)
    }
}

struct Inference<'p> {
    program: &'p Program,
    strictness_map: &'p StrictnessMap,
    types: Types,
    /// The top-level statements that read each slot.
    readers: FxHashMap<Slot, BTreeSet<usize>>,
    /// The top-level statements that have to be inferred, or inferred again.
    worklist: BTreeSet<usize>,
    /// The index of the top-level statement that is being inferred.
    current: usize,
    file: &'p File,
    is_legacy: bool,
}

impl<'p> Inference<'p> {
    fn top_level(&mut self, file: &'p File, statement: &Stmt) {
        self.file = file;
        self.is_legacy = file.statements.iter().take(2).any(|it| matches!(it.kind, StmtKind::Legacy));
        self.statement(statement);
        // `-D` can give a parameter a value of any type.
        if let StmtKind::Define(definition) = &statement.kind
            && self.strictness_map.at(Location { file: file.id, span: statement.span }) == Strictness::Strict
            && is_constant(&definition.value)
        {
            self.bind(file.id, &definition.name, Kinds::UNKNOWN.into());
        }
    }

    fn read(&mut self, slot: Slot) -> Type {
        self.readers.entry(slot).or_default().insert(self.current);
        self.types.slots.get(&slot).cloned().unwrap_or_default()
    }

    fn add(&mut self, slot: Slot, more: Type) {
        let known = self.types.slots.entry(slot).or_default();
        let all = known.clone().or(more);
        if all != *known {
            *known = all.clone();
            self.worklist.extend(self.readers.get(&slot).into_iter().flatten());
            if let Slot::Variable(location) = slot {
                let redefinitions = self.program.redefinitions.get(&location).into_iter().flatten();
                redefinitions.for_each(|&other| self.add(Slot::Variable(other), all.clone()));
            }
        }
    }

    fn bind(&mut self, file: FileId, name: &Ident, value: Type) {
        let slot = Slot::Variable(Location { file, span: name.span });
        self.add(if name.is_special() { Slot::Special(name.name) } else { slot }, value);
    }

    fn is_library(&self, expr: &Expr) -> bool {
        self.strictness_map.at(Location { file: self.file.id, span: expr.span }) == Strictness::MigratedLibrary
    }

    /// The type of a block that holds only this statement.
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
                Type::holding(Kinds::OBJECT, self.instantiate(&items).without(Kinds::UNDEF))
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

    fn record(&mut self, expr: &Expr, found: Type) -> Type {
        self.types.of_expressions.insert(std::ptr::from_ref(expr).addr(), found.clone());
        found
    }
}
