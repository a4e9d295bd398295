//! Runs programs of either language.

mod outcome;

use std::sync::Arc;

pub use outcome::{Failure, FailureKind, Message, MessageKind, Options, Outcome, ReversedRanges};

use crate::project::{File, Project};

/// Runs a file as the root of a model.
pub fn run(_project: &Project, _root: &Arc<File>, _options: &Options) -> Outcome {
    todo!()
}

/// Runs the definitions of `root` but not its statements, then lets `work` run more code in their scope.
///
/// The outcome is that of the definitions. If they fail, `work` is not called.
pub fn with_definitions<T>(
    _project: &Project,
    _root: &Arc<File>,
    _options: &Options,
    _work: impl FnOnce(&mut Session<'_>) -> T,
) -> (Outcome, Option<T>) {
    todo!()
}

/// A program whose top-level definitions have run.
pub struct Session<'a>(std::marker::PhantomData<&'a ()>);

impl Session<'_> {
    /// Runs the statements of `probe` as a block inside the root file, with a fresh seed and fresh limits.
    pub fn probe(&mut self, _probe: &Arc<File>) -> Outcome {
        todo!()
    }

    /// The value of an expression that stands in `file`, as `echo` prints it; `None` after a failure.
    pub fn evaluate(&mut self, _file: &Arc<File>, _expression: &crate::syntax::ast::Expr) -> (Outcome, Option<String>) {
        todo!()
    }
}
