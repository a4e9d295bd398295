//! `scad2 explain`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Describe the rewriting rules
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 explain ranges")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`explain` is not built yet"))
}
