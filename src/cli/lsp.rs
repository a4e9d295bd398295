//! `scad2 lsp`

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Serve an editor over the Language Server Protocol
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Console) -> Ending {
    Err(Diagnostic::error("`lsp` is not available yet"))
}
