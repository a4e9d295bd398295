//! Migrates OpenSCAD code to the scad2 dialect, and runs both to prove that the model did not change.
//!
//! The modules are the stages of the work. Each imports only those listed above it.

pub mod stack;

pub mod workers;

pub mod source;

pub mod diagnostic;

pub mod limits;

pub mod number;

pub mod syntax;

pub mod format;

pub mod project;

pub mod evidence;

pub mod value;

pub mod shape;

pub mod builtins;

mod compile;

pub mod eval;

pub mod parameters;

pub mod openscad;

pub mod resolve;

pub mod rewrite;

pub mod check;

pub mod output;

pub mod migrate;

pub mod report;

pub mod corpus;

pub mod cli;

mod api;

pub use api::{Checked, check, migrate, translate};
pub use check::{Difference, Found, Place, Verdict};
pub use diagnostic::{Diagnostic, Severity};
