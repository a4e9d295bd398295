//! `scad2 build`

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Compile the dialect to OpenSCAD source
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Console) -> Ending {
    Err(Diagnostic::error("`build` is not available yet"))
}
