//! `scad2 run`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Run a model in either language
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 run box.scad2 -o box.stl")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`run` is not built yet"))
}
