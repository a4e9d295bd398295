//! The dialect's definitions may refer to each other in any order. OpenSCAD's run from the top down.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Lowerer;
use super::forms::Use;
use crate::bindings::{Binding, BindingKind};
use crate::build::analysis::{Kinds, Meaning, Strictness};
use crate::project::imports::ImportKind;
use crate::source::{Location, Span};
use crate::syntax::ast::{Definition, Import, Stmt, StmtKind};

/// The definitions of one block.
struct Block<'a> {
    statements: &'a [Stmt],
    whole: Span,
    /// Each definition that runs at its place, with its index.
    positions: FxHashMap<Location, usize>,
}

fn definition(statement: &Stmt) -> Option<&Arc<Definition>> {
    if let StmtKind::Define(definition) = &statement.kind { Some(definition) } else { None }
}

impl Lowerer<'_> {
    /// Each statement that needs later definitions, with those in the order in which they have to run before it.
    pub(super) fn hoists(&mut self, statements: &[Stmt], whole: Span) -> Vec<(usize, Vec<usize>)> {
        let variable = |(at, statement): (usize, &Stmt)| {
            let binding = self.defined_by(statement).filter(|binding| match binding.kind {
                BindingKind::Literal => {
                    self.function_variables.contains(&binding.location()) || self.forms.has(binding, Use::Read)
                }
                _ => !binding.name.starts_with('$') && !self.is_shape_module(binding),
            });
            binding.map(|binding| (binding.location(), at))
        };
        let block =
            Block { statements, whole, positions: statements.iter().enumerate().filter_map(variable).collect() };
        let last = block.positions.values().copied().max().unwrap_or_default();
        let mut placed = vec![false; statements.len()];
        let mut moves = Vec::new();
        for reader in 0..last {
            let mut needed = Vec::new();
            self.place(reader, reader, &block, &mut placed, &mut needed);
            needed.pop();
            for &moved in &needed {
                let passed = self.passed_specials(reader, moved, &block);
                let definitions = passed.filter_map(definition).cloned().collect();
                self.hoisted_past.extend(definition(&statements[moved]).map(|it| (it.name.span, definitions)));
            }
            moves.extend((!needed.is_empty()).then_some((reader, needed)));
        }
        moves
    }

    /// All the statements of a block, in the order in which its definitions have to run.
    pub(super) fn in_evaluation_order<'e>(&mut self, statements: &'e [Stmt], whole: Span) -> Vec<&'e Stmt> {
        let mut moves: FxHashMap<usize, Vec<usize>> = self.hoists(statements, whole).into_iter().collect();
        let moved: FxHashSet<usize> = moves.values().flatten().copied().collect();
        let staying = (0..statements.len()).filter(|at| !moved.contains(at));
        staying.flat_map(|at| moves.remove(&at).into_iter().flatten().chain([at])).map(|at| &statements[at]).collect()
    }

    fn defined_by(&self, statement: &Stmt) -> Option<&Binding> {
        self.program.definition(self.file.id, &definition(statement)?.name)
    }

    /// The `$` definitions between `reader` and a definition that is hoisted above it, if that definition may read them.
    fn passed_specials<'b>(
        &self,
        reader: usize,
        moved: usize,
        block: &Block<'b>,
    ) -> impl Iterator<Item = &'b Stmt> + use<'b> {
        let may_read_special = |used: Location| match self.program.meaning_at(used) {
            Meaning::Function(_) | Meaning::Constant => false,
            Meaning::Variable(binding) => self.types.of_variable(binding).has(Kinds::FUNCTION | Kinds::TAGGED),
            _ => true,
        };
        let span = block.statements[moved].span;
        let is_literal =
            self.defined_by(&block.statements[moved]).is_some_and(|binding| binding.kind == BindingKind::Literal);
        let notices = !is_literal && self.program.uses_in(self.file.id, span).any(may_read_special);
        let passed = block.statements.get(reader..moved).filter(|_| notices).unwrap_or_default();
        passed.iter().filter(|statement| definition(statement).is_some_and(|it| it.name.is_special()))
    }

    /// Adds a statement to `order`, after those that it needs.
    fn place(&self, reader: usize, at: usize, block: &Block<'_>, placed: &mut [bool], order: &mut Vec<usize>) {
        if !std::mem::replace(&mut placed[at], true) {
            let code = self.passed_specials(reader, at, block).chain([&block.statements[at]]);
            for needed in code.flat_map(|statement| self.read_by(statement, block)) {
                crate::stack::descend(|| self.place(reader, needed, block, placed, order));
            }
            order.push(at);
        }
    }

    /// The definitions of the block that a statement may read while the definitions run.
    fn read_by(&self, statement: &Stmt, block: &Block<'_>) -> BTreeSet<usize> {
        let crosses_files = self.strictness(statement.span) >= Strictness::Dialect;
        let (mut waiting, sees_later) = match (&statement.kind, self.defined_by(statement)) {
            (StmtKind::Define(definition), Some(binding))
                if binding.kind != BindingKind::Literal && !self.is_shape_module(binding) =>
            {
                let is_legacy = self.program.operand_of_form("legacy", self.file.id, definition.value.bare()).is_some();
                (vec![self.at(definition.value.span)], !self.is_legacy && !is_legacy)
            }
            (StmtKind::Include(import), _) if crosses_files => (self.run_by_include(import), true),
            _ => return BTreeSet::new(),
        };
        let (mut seen, mut read) = (FxHashSet::default(), BTreeSet::new());
        while let Some(code) = waiting.pop() {
            for used in self.program.uses_in(code.file, code.span) {
                let (Meaning::Literal(binding, _) | Meaning::Variable(binding)) = self.program.meaning_at(used) else {
                    continue;
                };
                let is_literal = binding.kind == BindingKind::Literal;
                // An override runs where the definition that it replaces stands.
                let is_override = matches!(statement.kind, StmtKind::Include(_)) && !binding.replaced.is_empty();
                read.extend(
                    block.positions.get(&binding.location()).filter(|_| (sees_later || is_literal) && !is_override),
                );
                let is_in_block = match binding.file.id == self.file.id {
                    true => block.whole.contains(binding.span),
                    false => crosses_files && block.whole.start == 0,
                };
                // A variable may hold a function, whose body runs when it is called.
                let may_run = is_literal || (binding.kind == BindingKind::Variable && crosses_files);
                if may_run && is_in_block && seen.insert(binding.location()) {
                    waiting.push(Location { file: binding.file.id, span: binding.statement });
                }
            }
        }
        read
    }

    /// The definitions that run at an `include`: those of its files, and the ones here that override them.
    fn run_by_include(&self, import: &Import) -> Vec<Location> {
        let (program, graph) = (self.program, &self.program.graph);
        let edges = graph.indices.get(&self.file.id).map_or(&[][..], |&index| &graph.edges[index]);
        let targets = edges.iter().filter(|edge| edge.import.span == import.span).filter_map(|edge| edge.target);
        let reached = graph.reached(targets, |kind| kind == ImportKind::TopLevelInclude);
        let files: FxHashSet<_> = reached.into_iter().map(|file| graph.files[file].id).collect();
        let runs_there = |binding: &&Arc<Binding>| {
            let mut overridden = program.redefinitions.get(&binding.location()).into_iter().flatten();
            let is_there = files.contains(&binding.file.id)
                || (binding.file.id == self.file.id && overridden.any(|other| files.contains(&other.file)));
            binding.kind == BindingKind::Variable && binding.scope.is_none() && is_there
        };
        let sources = files.iter().chain([&self.file.id]).filter_map(|&file| program.source(file));
        let variables = sources.flat_map(|source| &source.definitions).filter(runs_there);
        variables.map(|binding| Location { file: binding.file.id, span: binding.statement }).collect()
    }
}
