//! What goes into a run, and what comes out.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;

use crate::diagnostic::Diagnostic;
use crate::evidence::Evidence;
use crate::project::File;
use crate::source::Location;
use crate::value::{Node, Value};

/// What `[3:1]` means.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ReversedRanges {
    /// `[1:3]`, as in OpenSCAD 2021.01.
    #[default]
    Swap,
    /// No items, as in newer OpenSCAD.
    Empty,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub reversed_ranges: ReversedRanges,
    /// Read after the root file as if they were its last lines: the assignments of `-D` and of parameter sets.
    pub overrides: Vec<Arc<File>>,
    /// The first seed of `rands`. Without one, each run differs.
    pub seed: Option<u32>,
    /// The value of `$preview`. OpenSCAD sets it except when it exports a mesh.
    pub preview: bool,
    /// Stop at the first warning.
    pub hard_warnings: bool,
    /// Collect [`Outcome::evidence`].
    pub watch: bool,
    /// Read OpenSCAD's `children(i, j)` as the slice that it translates to.
    pub children_slices: bool,
    /// Replaces the project's limit on steps.
    pub steps: Option<u64>,
    /// Replaces the project's limit on memory.
    pub memory: Option<usize>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum MessageKind {
    Echo,
    Warning,
    Deprecation,
}

#[derive(Clone, Debug)]
pub struct Message {
    pub kind: MessageKind,
    /// Without `ECHO: ` or `WARNING: `.
    pub text: String,
    /// An echo's arguments, in a run that has a seed.
    pub values: Vec<Value>,
    pub location: Location,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FailureKind {
    /// It did not start: a syntax error, or another that is found before anything runs.
    Invalid,
    /// A failed `assert`, or another error of the program's own.
    Runtime,
    /// Recursion or a C-style `for` that does not end. How far it got depends on the room on the stack.
    Recursion,
    /// A limit on time, steps, size or memory stopped it, so nothing is known about its result.
    Limit,
}

#[derive(Clone, Debug)]
pub struct Failure {
    pub kind: FailureKind,
    pub diagnostic: Diagnostic,
    /// The calls in progress, innermost first: the callee's name, and where it was called.
    pub trace: Vec<(String, Location)>,
}

#[derive(Debug)]
pub struct Outcome {
    /// The top-level shapes, or just the first one marked with `!`. Empty after a failure.
    pub shapes: Vec<Rc<Node>>,
    pub messages: Vec<Message>,
    pub failure: Option<Failure>,
    /// Every file that the result depends on: source and data, found or not.
    pub dependencies: Vec<PathBuf>,
    pub evidence: Evidence,
    /// Calls and loop rounds.
    pub steps: u64,
}

impl Outcome {
    pub fn echoes(&self) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(|message| message.kind == MessageKind::Echo)
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(|message| message.kind == MessageKind::Warning)
    }
}
