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
use std::process::{Command, ExitCode};

use measure::Bench;
use packages::Fallible;

/// The allocator of the binary, for the part that is timed in this process.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

type Part = fn(&Bench) -> Fallible<()>;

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
    if let [only] = chosen {
        let bench = Bench::new()?;
        return match PARTS.iter().find(|(name, _)| name == only) {
            Some((_, part)) => part(&bench),
            None => models::codebase(&bench, &dunce::canonicalize(only)?),
        };
    }
    // A child's peak memory is never below its parent's, so each part gets a process that no other has made large.
    let all = PARTS.map(|(name, _)| name.to_owned());
    for name in if chosen.is_empty() { &all[..] } else { chosen } {
        if !Command::new(std::env::current_exe()?).arg(name).status()?.success() {
            return Err(format!("`{name}` failed").into());
        }
    }
    Ok(())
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
