//! Holds scad2 against OpenSCAD 2021.01 and a snapshot on whole codebases: `cargo run --release --example conformance`.
//!
//! Every model is run as it is, after migration, and after it is built back to OpenSCAD.
//! The job fails on a disagreement that
//! `docs/known-differences.md` does not list, and on a listed one that has gone.

mod answers;
mod codebase;
#[path = "../support/features.rs"]
mod features;
mod known;
mod meshes;
#[path = "../support/packages.rs"]
mod packages;
mod real;
mod recordings;
mod scad2_process;
mod stages;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;

use codebase::{Codebase, Translated};
use packages::Fallible;
use real::Real;
use stages::Stage;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const CODEBASES: [&str; 5] = ["corpus", "examples", "MCAD", "openscad-tests", "BOSL2"];

/// By default only these get the slow parts of the job: the snapshot, and the round trip under 2021.01.
const SMALL_CODEBASES: [&str; 3] = ["corpus", "examples", "MCAD"];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Only {
    #[value(name = "2021.01")]
    Stable,
    Snapshot,
}

#[derive(Parser)]
struct Args {
    /// Codebases by name, or any folders of models
    codebases: Vec<String>,
    /// Hold scad2 against one version, and not both
    #[arg(long, value_name = "VERSION")]
    only: Option<Only>,
    /// Only record OpenSCAD's results for corpus/ again, for `cargo test`
    #[arg(long)]
    record: bool,
    /// The program of OpenSCAD 2021.01
    #[arg(long, value_name = "PATH")]
    openscad: Option<PathBuf>,
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn main() -> ExitCode {
    if scad2_process::is_this_one() {
        return scad2::cli::main();
    }
    match conform(&Args::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(faults) => {
            println!("FAILED: {faults} unexpected");
            ExitCode::FAILURE
        }
        Err(error) => {
            eprintln!("conformance: {error}");
            ExitCode::from(2)
        }
    }
}

/// The number of faults.
fn conform(args: &Args) -> Fallible<usize> {
    let stable = (args.only != Some(Only::Snapshot)).then(|| Real::stable(args.openscad.as_deref())).transpose()?;
    let snapshot = (args.only != Some(Only::Stable)).then(Real::snapshot).transpose()?;
    let mut faults = 0;
    for (real, usual) in [(&stable, &CODEBASES[..]), (&snapshot, &SMALL_CODEBASES[..])] {
        let Some(real) = real else { continue };
        if args.record {
            recordings::record(real, &Codebase::open("corpus")?)?;
            continue;
        }
        let named: Vec<&str> = args.codebases.iter().map(String::as_str).collect();
        for name in if named.is_empty() { usual } else { &named } {
            let has_round_trip = !named.is_empty() || (!real.version.is_snapshot() && SMALL_CODEBASES.contains(name));
            faults += conform_on(real, name, if has_round_trip { &Stage::ALL } else { &[Stage::Run, Stage::Migrate] })?;
        }
    }
    if let (Some(stable), Some(snapshot), true) = (&stable, &snapshot, args.codebases.is_empty() && !args.record) {
        faults += meshes::compare_ported(stable, snapshot) + meshes::compare_ported(snapshot, stable);
    }
    Ok(faults)
}

fn conform_on(real: &Real, name: &str, stages: &[Stage]) -> Fallible<usize> {
    let (start, codebase) = (Instant::now(), Codebase::open(name)?);
    // One translation of the codebase for each set of features that a model asks for.
    let mut translations = HashMap::new();
    for version in packages::models(&codebase.folder).iter().map(|model| real.version_for(model)) {
        if let Entry::Vacant(entry) = translations.entry(version) {
            entry.insert(Translated::of(&codebase, version, stages.contains(&Stage::RoundTrip))?);
        }
    }
    let mut faults = stages::compare(real, &codebase, &translations, stages)?;
    match name {
        "corpus" => faults += recordings::count_stale(real, &codebase)?,
        "examples" => faults += meshes::compare(real, &codebase, &translations[&real.version].migrated),
        _ => {}
    }
    println!("{name}: {}took {:.0} s", real.prefix(), start.elapsed().as_secs_f64());
    Ok(faults)
}
