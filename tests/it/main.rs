//! The integration tests, in one binary because linking is slow.

mod builtins;
mod check;
mod evaluator;
mod files;
mod generated;
mod migrate;
mod mutation;
mod recorded;
mod records;
mod review;
mod run;
mod runaway;
mod support;
