//! The parser and the evaluator of scad2. They are a crate of their own so that they alone are fully optimised.
//!
//! Nothing here is a stable interface. Each module imports only those listed above it.

pub mod stack;

pub mod workers;

pub mod source;

pub mod diagnostic;

pub mod limits;

pub mod number;

pub mod suggest;

pub mod version;

pub mod syntax;

pub mod project;

pub mod evidence;

pub mod value;

pub mod shape;

pub mod builtins;

mod compile;

pub mod eval;
