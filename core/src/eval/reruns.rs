//! Runs one model again and again with other values of its variables, and compiles it only once.
//!
//! A `-D` changes the compiled program. Where all that it changes is the value of a definition that is already there,
//! the same code can run with that value put in its place. Every run has a machine of its own, so no result of one
//! reaches the next.

use std::sync::Arc;

use super::budget::Budget;
use super::children::Deferrable;
use super::machine::Machine;
use super::outcome::{FailureKind, Options, Outcome};
use super::session::with_program;
use crate::compile::program::Program;
use crate::project::{File, Project};
use crate::source::{Language, Location};
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::value::{Record, Value};

/// A compiled model.
pub struct Reruns<'p> {
    program: &'p Program,
    options: &'p Options,
    /// The compiled code holds positions in this table, so it passes from each machine to the next.
    deferred: Vec<Deferrable<'p>>,
    /// False once a run has met an error of the compiler, which is reported only once.
    is_reusable: bool,
}

/// Compiles `root`, and lets `work` run it. `options` must hold no `defines`.
pub fn with_reruns<T>(
    project: &Project,
    root: &Arc<File>,
    options: &Options,
    work: impl FnOnce(&mut Reruns<'_>) -> T,
) -> T {
    // The text of a `-D` is OpenSCAD, and a program that has some finds more names. An empty text has that effect too.
    let no_values = project.parse(root.path(), Language::OpenScad, "");
    let options = &Options { defines: vec![no_values], ..options.clone() };
    with_program(project, root, options, |program| {
        work(&mut Reruns { program, options, deferred: Vec::new(), is_reusable: true })
    })
}

impl Reruns<'_> {
    /// What [`run`](super::run) gives with these `defines`, `steps` and `memory` among its options; `None` if such a
    /// run needs a program of its own.
    ///
    /// What the compiler finds is kept, so warnings and version sites include those of code that only an earlier run
    /// reached, and the dependencies leave out the files that an earlier run listed.
    pub fn run(&mut self, defines: &File, steps: Option<u64>, memory: Option<usize>) -> Option<Outcome> {
        let program = self.program;
        let values = literal_values(defines)?;
        let changes_code = || values.fields().iter().any(|(name, _)| program.has_looked_in_vain_for(*name));
        if !self.is_reusable || changes_code() {
            return None;
        }
        // It stays false if the run panics.
        self.is_reusable = false;
        let mut machine = Machine::new(program, self.options);
        machine.budget = Budget::new(program.project.limits(), &Options { steps, memory, ..self.options.clone() });
        machine.deferred = std::mem::take(&mut self.deferred);
        machine.top_level_values = Some(values.clone());
        let shapes = machine.run_root(Location::start_of(program.root.id));
        let outcome = machine.outcome(shapes);
        self.deferred = std::mem::take(&mut machine.deferred);
        let had_error = outcome.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::Invalid);
        self.is_reusable = !had_error;
        // More has been compiled by now.
        (!changes_code()).then_some(outcome)
    }
}

/// `None` unless every statement gives a literal to a plain variable.
fn literal_values(defines: &File) -> Option<Record> {
    let field = |statement: &Stmt| match &statement.kind {
        StmtKind::Define(definition) if !definition.name.is_special() => {
            Some((definition.name.name, literal(&definition.value)?))
        }
        _ => None,
    };
    defines.errors.is_empty().then(|| defines.statements.iter().map(field).collect())?
}

fn literal(expression: &Expr) -> Option<Value> {
    match &expression.kind {
        ExprKind::Undef => Some(Value::UNDEF),
        ExprKind::Bool(truth) => Some(Value::bool(*truth)),
        ExprKind::String(text) => Some(Value::text(text.clone())),
        ExprKind::List(items) => items.iter().map(literal).collect(),
        _ => expression.literal_number().map(Value::number),
    }
}
