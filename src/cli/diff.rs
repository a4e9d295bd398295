//! `scad2 diff`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Show old against new syntax
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 diff box.scad")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`diff` is not built yet"))
}
