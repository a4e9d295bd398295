//! `scad2 build`.

mod bundle;
mod command;
mod forms;
mod generated;
mod program;
