//! Every file of a codebase in OpenSCAD, the heavy ones in scad2 too, and the codebase's migration.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Stdio;

use scad2::openscad::Reference;

use crate::measure::{AS_INSTALLED, Bench, Cost, best_of, cost, geometric_mean};
use crate::packages::{self, Fallible};

/// A model that takes OpenSCAD this long is heavy.
const HEAVY_SECONDS: f64 = 1.0;

const RUNS: usize = 3;

struct Heavy {
    name: PathBuf,
    theirs: Cost,
    original: Cost,
    translation: Cost,
}

pub fn bosl2(bench: &Bench) -> Fallible<()> {
    codebase(bench, &packages::codebase("BOSL2")?)
}

/// The folders beside `library` are on the library path.
pub fn codebase(bench: &Bench, library: &Path) -> Fallible<()> {
    let title = library.file_name().ok_or("a codebase needs a name")?.to_string_lossy();
    let libraries = library.parent().unwrap_or(Path::new(""));
    let migrated = bench.path("migrated");
    bench.empty_the_cache();
    let mut migrate = bench.scad2(libraries);
    migrate.arg("migrate").args(AS_INSTALLED).arg(library).arg("-o").arg(migrated.join(&*title));
    let migration = cost(migrate.stderr(Stdio::null()))?;

    let (mut heavy, mut total) = (Vec::new(), 0.0);
    for model in packages::models(library) {
        let name = model.strip_prefix(libraries)?.to_owned();
        let number = heavy.len();
        let theirs = bench.theirs(&model, libraries, &format!("theirs-{number}"))?;
        let log = fs::read_to_string(bench.path(&format!("theirs-{number}.log"))).unwrap_or_default();
        total += theirs.seconds;
        if theirs.seconds >= HEAVY_SECONDS && theirs.succeeded && !log.contains("TRACE:") {
            let original = best_of(RUNS, || bench.ours(&model, libraries, &format!("original-{number}")))?;
            let translated = migrated.join(&name).with_extension("scad2");
            let both = PathBuf::from(std::env::join_paths([&migrated, libraries])?);
            let translation = best_of(RUNS, || bench.ours(&translated, &both, &format!("translation-{number}")))?;
            heavy.push(Heavy { name, theirs, original, translation });
        }
    }
    // Results are read only now: a child's peak memory is never below that of the process that starts it.
    if !heavy.is_empty() {
        report(bench, &heavy);
    }
    let cores = std::thread::available_parallelism()?.get();
    let total = total / cores as f64;
    println!("Migration: {title}, whose files take OpenSCAD {total:.0} s to run once, shared among {cores} cores");
    println!(
        "  {:.1} s, {:.2} of that, in {:.0} MB",
        migration.seconds,
        migration.seconds / total,
        migration.megabytes
    );
    Ok(())
}

fn result(bench: &Bench, output: &str) -> Reference {
    let read = |extension: &str| fs::read_to_string(bench.path(&format!("{output}.{extension}"))).unwrap_or_default();
    Reference::from_run(true, &read("log"), &read("csg"))
}

fn report(bench: &Bench, heavy: &[Heavy]) {
    println!("Heavy models: OpenSCAD's time, times as fast, translation against original, share of its memory");
    let (mut speeds, mut translations, mut memories) = (Vec::new(), Vec::new(), Vec::new());
    for (number, model) in heavy.iter().enumerate() {
        let wanted = result(bench, &format!("theirs-{number}"));
        let differs = |side: &str| wanted.difference(&result(bench, &format!("{side}-{number}"))).is_some();
        let name = model.name.display();
        if differs("original") || differs("translation") {
            println!("  not counted, since the results differ, as they do with unseeded `rands`: {name}");
            continue;
        }
        let speed = model.theirs.seconds / model.original.seconds;
        let translation = model.translation.seconds / model.original.seconds;
        let memory = model.original.megabytes / model.theirs.megabytes;
        println!("  {:6.2} s {speed:6.1} {translation:5.2} {memory:5.2}  {name}", model.theirs.seconds);
        speeds.push(speed);
        translations.push(translation);
        memories.push(memory);
    }
    if speeds.is_empty() {
        return;
    }
    let least = speeds.iter().copied().fold(f64::MAX, f64::min);
    let most = |ratios: &[f64]| ratios.iter().copied().fold(0.0, f64::max);
    println!("  {} models; each figure is a geometric mean, then the worst case", speeds.len());
    println!("  speed        {:6.1} {least:6.1} times OpenSCAD's", geometric_mean(&speeds));
    println!("  translation  {:6.2} {:6.2} of the original's time", geometric_mean(&translations), most(&translations));
    println!("  memory       {:6.2} {:6.2} of OpenSCAD's peak", geometric_mean(&memories), most(&memories));
}
