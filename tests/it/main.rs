//! The integration tests, in one binary because linking is slow.

mod check;
mod files;
mod generated;
mod migrate;
mod mutation;
mod records;
mod review;
mod runaway;
mod support;
