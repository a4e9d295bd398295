//! What goes into a run, and what comes out.

use std::path::PathBuf;
use std::rc::Rc;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::compile::warning::Missing;
use crate::diagnostic::Diagnostic;
use crate::evidence::Evidence;
use crate::project::File;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Node, Value};
use crate::version::{Behaviour, Version};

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
    /// The OpenSCAD that a `.scad` model is run as. A `.scad2` model says for itself.
    pub version: Version,
    /// Reject the syntax of later versions, as OpenSCAD itself does. Otherwise it is accepted in any version.
    pub rejects_later_syntax: bool,
    pub reversed_ranges: ReversedRanges,
    /// The assignments of `-D`, read as the last lines of the root file and of every `use`d file.
    pub defines: Vec<Arc<File>>,
    /// The assignments of a parameter set, read as the last lines of the root file alone, after `defines`.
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
    /// Spend no time on guessing what an unknown name was meant to be.
    pub omits_hints: bool,
    /// Echo a record, symbol or shape as the string that `str` gives, which is the nearest that OpenSCAD can.
    pub echoes_as_text: bool,
    /// Another thread may set this, to stop the run as a limit would.
    pub cancel: Option<Arc<AtomicBool>>,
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
    /// For a warning, how to fix it.
    pub hint: Option<String>,
    /// What a warning did not find, if that is what it is about.
    pub missing: Option<Missing>,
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

/// How the message of the limit on memory ends.
pub(super) const OF_MEMORY: &str = "bytes of memory";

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
    /// The font files that `use` loaded, in order.
    pub fonts: Vec<PathBuf>,
    /// The names of `-D` that nothing defines or reads, each with the variable that was probably meant.
    pub unread_defines: Vec<(Name, Option<Name>)>,
    /// The version that the root file ran as.
    pub version: Version,
    /// In a run that is watched, the first place at which each of these rows of the table decided something.
    pub version_sites: Vec<(Behaviour, Location)>,
    pub evidence: Evidence,
    /// Calls and loop rounds.
    pub steps: u64,
}

impl Outcome {
    pub fn ran_out_of_memory(&self) -> bool {
        let limit = self.failure.as_ref().filter(|failure| failure.kind == FailureKind::Limit);
        limit.is_some_and(|failure| failure.diagnostic.title.ends_with(OF_MEMORY))
    }

    pub fn echoes(&self) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(|message| message.kind == MessageKind::Echo)
    }

    pub fn warnings(&self) -> impl Iterator<Item = &Message> {
        self.messages.iter().filter(|message| message.kind == MessageKind::Warning)
    }
}
