//! `scad2 eval`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Print the value of a dialect expression
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 eval '[1..3]'")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`eval` is not built yet"))
}
