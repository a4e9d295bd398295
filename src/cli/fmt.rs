//! `scad2 fmt`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Lay out dialect files
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 fmt box.scad2")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`fmt` is not built yet"))
}
