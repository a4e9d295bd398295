//! What it costs to load BOSL2, and to translate it.

use std::fs;
use std::path::Path;
use std::time::Instant;

use scad2::evidence::Evidence;
use scad2::limits::Limits;
use scad2::project::{Disk, Project};
use scad2::resolve::Codebase;
use scad2::rewrite;

use crate::measure::{Bench, best_of};
use crate::packages::{self, Fallible};

const RUNS: usize = 10;

pub fn start_up(bench: &Bench) -> Fallible<()> {
    let library = packages::codebase("BOSL2")?;
    let libraries = library.parent().unwrap_or(Path::new(""));
    let model = bench.path("cuboid.scad");
    fs::write(&model, "include <BOSL2/std.scad>\ncuboid(10);\n")?;
    let theirs = best_of(RUNS, || bench.theirs(&model, libraries, "start"))?.seconds;
    let cold = best_of(RUNS, || {
        bench.empty_the_cache();
        bench.ours(&model, libraries, "start")
    })?;
    let repeated = best_of(RUNS, || bench.ours(&model, libraries, "start"))?;
    println!("Start-up: BOSL2/std.scad and one cuboid, which takes OpenSCAD {:.0} ms", theirs * 1e3);
    for (name, ours) in [("cold", cold.seconds), ("repeated", repeated.seconds)] {
        println!("  {name:<10}{:6.0} ms {:6.1} times as fast", ours * 1e3, theirs / ours);
    }
    Ok(())
}

/// Both on one thread and with no cache. Translating takes in resolving names across the codebase.
pub fn translation(_: &Bench) -> Fallible<()> {
    let library = packages::codebase("BOSL2")?;
    let (mut parsing, mut translating) = (f64::MAX, f64::MAX);
    scad2::workers::set_jobs(1);
    for _ in 0..3 {
        let project = Project::new(Disk, library.parent().into_iter().map(Path::to_owned).collect(), Limits::default());
        let start = Instant::now();
        let mut files: Vec<_> = packages::models(&library).iter().flat_map(|path| project.load(path)).collect();
        parsing = parsing.min(start.elapsed().as_secs_f64());
        files.retain(|file| file.errors.is_empty());
        let start = Instant::now();
        let codebase = Codebase::new(&project, &files);
        for file in &files {
            std::hint::black_box(rewrite::translate(
                &codebase,
                file,
                &rewrite::Options::default(),
                &Evidence::default(),
            ));
        }
        translating = translating.min(start.elapsed().as_secs_f64());
    }
    println!("Translation: the BOSL2 folder, which takes {:.0} ms to parse", parsing * 1e3);
    println!("  {:.0} ms, {:.2} times as long", translating * 1e3, translating / parsing);
    Ok(())
}
