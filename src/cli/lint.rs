//! `scad2 lint`

use super::{Console, Ending};
use crate::diagnostic::Diagnostic;

/// Find mistakes without running anything
#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_: Args, _: &Console) -> Ending {
    Err(Diagnostic::error("`lint` is not available yet"))
}
