//! What a library looks like, and what it costs OpenSCAD, once it has been migrated and built again.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use similar::TextDiff;

use crate::measure::{Bench, cost};
use crate::packages::{self, Fallible};

/// Of a library with more models than this, an even sample is timed.
const MOST_MODELS: usize = 60;

pub fn all(bench: &Bench) -> Fallible<()> {
    ["MCAD", "BOSL2"].into_iter().try_for_each(|name| library(bench, name))
}

fn library(bench: &Bench, name: &str) -> Fallible<()> {
    let original = packages::codebase(name)?;
    let libraries = original.parent().unwrap_or(Path::new(""));
    let (translations, outputs) = (bench.path("translations"), bench.path("outputs"));
    let (translated, built) = (translations.join(name), outputs.join(name));
    cost(bench.scad2(libraries).arg("migrate").arg(&original).arg("-o").arg(&translated).stderr(Stdio::null()))?;
    cost(bench.scad2(&translations).arg("build").arg(&translated).arg("-o").arg(&built).stderr(Stdio::null()))?;

    let models = packages::models(&original);
    let (mut lines, mut unchanged, mut seconds) = (0, 0, [0.0; 2]);
    for (number, model) in models.iter().enumerate() {
        let output = built.join(model.strip_prefix(&original)?);
        let read = |path: &Path| fs::read(path).map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let (before, after) = (read(model)?, read(&output)?);
        lines += before.lines().count();
        unchanged += unchanged_lines(&before, &after);
        if number % models.len().div_ceil(MOST_MODELS) == 0 {
            seconds[0] += bench.theirs(model, libraries, "before")?.seconds;
            seconds[1] += bench.theirs(&output, &outputs, "after")?.seconds;
        }
    }
    println!("Round trip: {name}");
    println!("  {:.1}% of {lines} lines are unchanged", 100.0 * unchanged as f64 / lines as f64);
    println!("  OpenSCAD takes {:.2} times its {:.0} s", seconds[1] / seconds[0], seconds[0]);
    Ok(())
}

fn unchanged_lines(before: &str, after: &str) -> usize {
    let diff = TextDiff::from_lines(before, after);
    diff.iter_all_changes().filter(|change| change.tag() == similar::ChangeTag::Equal).count()
}
