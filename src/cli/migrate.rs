//! `scad2 migrate`.

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Translate files or trees, check them, and write the translations
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 migrate models/")]
pub struct Args {}

pub fn run(_args: Args, _console: &Console) -> Ending {
    Err(Diagnostic::error("`migrate` is not built yet"))
}
