//! The integration tests, in one binary because linking is slow.

mod builtins;
mod check;
mod dialect;
mod evaluator;
mod files;
mod fixtures;
mod fmt;
mod fuzz;
mod generated;
mod migrate;
mod mutation;
mod recorded;
mod records;
mod repl;
mod review;
mod rules;
mod run;
mod runaway;
mod support;
mod syntax;
