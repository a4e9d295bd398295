//! `scad2 check`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Tell whether an original and its translation behave the same
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 check box.scad")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`check` is not built yet"))
}
