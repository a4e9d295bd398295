//! `scad2 translate`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Print the translation of one file, without checking it
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 translate box.scad")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`translate` is not built yet"))
}
