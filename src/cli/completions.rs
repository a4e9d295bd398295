//! `scad2 completions`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Print a completion script for a shell
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 completions bash")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`completions` is not built yet"))
}
