//! OpenSCAD's results for the project's own corpus, kept in `tests/openscad` so that `cargo test` needs no OpenSCAD.
//!
//! Each file is OpenSCAD's log, a line of dashes, and the CSG text.

use std::fs;
use std::path::PathBuf;
use std::time::Duration;

use regex::Regex;
use scad2::openscad::OpenScad;
use scad2::output::write_atomic;
use scad2::workers;

use crate::packages::{self, Fallible};
use crate::repository;

fn folder() -> PathBuf {
    repository().join("tests/openscad")
}

/// Where each recording goes, and its text.
fn fresh(openscad: &OpenScad) -> Fallible<Vec<(PathBuf, String)>> {
    let (corpus, openscad) = (repository().join("corpus"), openscad.with_libraries(&[]));
    let folders = Regex::new(r#"(in file |')[^ ']*[/\\]"#)?;
    let recording = |model: &PathBuf| {
        let answer = openscad.evaluate(model, &[], Duration::from_secs(60))?;
        let warnings = answer.warnings.iter().map(|warning| folders.replace_all(warning, "$1").into_owned());
        let failure = answer.failure.iter().map(|cause| format!("TRACE: {}", folders.replace_all(cause, "$1")));
        let log: String =
            answer.echoes.iter().cloned().chain(warnings).chain(failure).map(|line| line + "\n").collect();
        let path = folder().join(model.strip_prefix(&corpus)?).with_extension("txt");
        Ok((path, format!("{log}--------\n{}\n", answer.csg.trim_end())))
    };
    workers::map(&packages::models(&corpus), recording).into_iter().collect()
}

pub fn record(openscad: &OpenScad) -> Fallible<()> {
    let recordings = fresh(openscad)?;
    for gone in packages::files(&folder()).iter().filter(|old| recordings.iter().all(|(path, _)| path != *old)) {
        fs::remove_file(gone)?;
    }
    for (path, text) in &recordings {
        write_atomic(path, text)?;
    }
    println!("recorded {} models", recordings.len());
    Ok(())
}

pub fn count_stale(openscad: &OpenScad) -> Fallible<usize> {
    let mut stale = fresh(openscad)?;
    stale.retain(|(path, text)| fs::read_to_string(path).ok().as_ref() != Some(text));
    for (path, _) in &stale {
        println!("  {}: is not what OpenSCAD gives; run this job with `--record`", path.display());
    }
    Ok(stale.len())
}
