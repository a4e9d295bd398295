//! The integration tests, in one binary because linking is slow.

mod builtins;
mod check;
mod evaluator;
mod dialect;
mod files;
mod fmt;
mod fuzz;
mod generated;
mod migrate;
mod mutation;
mod recorded;
mod records;
mod repl;
mod review;
mod run;
mod runaway;
mod support;
mod syntax;
