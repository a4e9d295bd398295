//! Times scad2 beside OpenSCAD and prints the ratios: `cargo run --release --example benchmark [PART…]`.
//!
//! The parts are `start`, `scale`, `models` and `translate`. Run it on an idle machine.

mod library;
mod measure;
mod models;
#[path = "../support/packages.rs"]
mod packages;
mod scaling;

use std::process::ExitCode;

use measure::Bench;
use packages::Fallible;

/// The allocator of the binary, for the part that is timed in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Part = fn(&Bench) -> Fallible<()>;

/// Those that make this process large come last: a child's peak memory is never below its parent's.
const PARTS: [(&str, Part); 4] = [
    ("start", library::start_up),
    ("scale", scaling::all),
    ("models", models::all),
    ("translate", library::translation),
];

fn benchmark(chosen: &[String]) -> Fallible<()> {
    if let Some(unknown) = chosen.iter().find(|name| !PARTS.iter().any(|(known, _)| known == name)) {
        return Err(format!("there is no part `{unknown}`; the parts are start, scale, models and translate").into());
    }
    let bench = Bench::new()?;
    let mut parts = PARTS.iter().filter(|(name, _)| chosen.is_empty() || chosen.iter().any(|wanted| wanted == name));
    parts.try_for_each(|(_, part)| part(&bench))
}

fn main() -> ExitCode {
    // SAFETY: nothing has been parsed yet.
    unsafe { scad2::syntax::parse_with_mimalloc() };
    match benchmark(&std::env::args().skip(1).collect::<Vec<String>>()) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("benchmark: {error}");
            ExitCode::FAILURE
        }
    }
}
