//! Times scad2 beside OpenSCAD and prints the ratios: `cargo run --release --example benchmark [PART…]`.
//!
//! The parts are `start`, `scale`, `editor`, `styles`, `models`, `round-trip` and `translate`. A folder in their place is
//! measured as a codebase. Run it on an idle machine.

mod editor;
mod library;
mod measure;
mod models;
#[path = "../support/packages.rs"]
mod packages;
mod round_trip;
mod scaling;
mod styles;

use std::path::Path;
use std::process::ExitCode;

use measure::Bench;
use packages::Fallible;

/// The allocator of the binary, for the part that is timed in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Part = fn(&Bench) -> Fallible<()>;

/// Those that make this process large come last: a child's peak memory is never below its parent's.
const PARTS: [(&str, Part); 7] = [
    ("start", library::start_up),
    ("scale", scaling::all),
    ("editor", editor::all),
    ("styles", styles::all),
    ("models", models::bosl2),
    ("round-trip", round_trip::all),
    ("translate", library::translation),
];

fn benchmark(chosen: &[String]) -> Fallible<()> {
    let is_part = |name: &&String| PARTS.iter().any(|(known, _)| known == name);
    let folders: Vec<&Path> = chosen.iter().filter(|name| !is_part(name)).map(Path::new).collect();
    if let Some(unknown) = folders.iter().find(|folder| !folder.is_dir()) {
        let parts = PARTS.map(|(name, _)| name).join(", ");
        return Err(format!("`{}` is neither a folder nor one of the parts: {parts}", unknown.display()).into());
    }
    let bench = Bench::new()?;
    folders.iter().try_for_each(|folder| models::codebase(&bench, &dunce::canonicalize(folder)?))?;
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
