//! `scad2 corpus`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Compare a folder with its recorded translations and behaviour
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 corpus corpus/")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`corpus` is not built yet"))
}
