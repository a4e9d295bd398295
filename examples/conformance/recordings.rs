//! Each OpenSCAD's results for the project's own corpus, kept in `tests/` so that `cargo test` needs no OpenSCAD.
//!
//! Each file is OpenSCAD's log, a line of dashes, and the CSG text.

use std::fs;
use std::path::PathBuf;

use regex::Regex;
use scad2::openscad::Reference;
use scad2::output::write_atomic;
use scad2::workers;

use crate::answers::Answers;
use crate::codebase::Codebase;
use crate::packages::{self, Fallible};
use crate::real::Real;

/// Where each recording goes, and its text.
fn fresh(real: &Real, corpus: &Codebase) -> Fallible<Vec<(PathBuf, String)>> {
    let answers = Answers::open(real, corpus)?;
    let folders = Regex::new(r#"(file |at line |of "|')[^ ']*[/\\]"#)?;
    let recording = |model: &PathBuf| {
        let crash = || Reference { failure: Some("OpenSCAD crashed".to_owned()), ..Reference::default() };
        let answer = answers.get(model)?.unwrap_or_else(crash);
        let warnings = answer.warnings.iter().map(|warning| folders.replace_all(warning, "$1").into_owned());
        let failure = answer.failure.iter().map(|cause| format!("TRACE: {}", folders.replace_all(cause, "$1")));
        let log: String =
            answer.echoes.iter().cloned().chain(warnings).chain(failure).map(|line| line + "\n").collect();
        let path = real.recordings.join(model.strip_prefix(&corpus.folder)?).with_extension("txt");
        Ok((path, format!("{log}--------\n{}\n", answer.csg.trim_end())))
    };
    workers::map(&packages::models(&corpus.folder), recording).into_iter().collect()
}

pub fn record(real: &Real, corpus: &Codebase) -> Fallible<()> {
    let recordings = fresh(real, corpus)?;
    for gone in packages::files(&real.recordings).iter().filter(|old| recordings.iter().all(|(path, _)| path != *old)) {
        fs::remove_file(gone)?;
    }
    for (path, text) in &recordings {
        write_atomic(path, text)?;
    }
    println!("recorded {} models from OpenSCAD {}", recordings.len(), real.version);
    Ok(())
}

pub fn count_stale(real: &Real, corpus: &Codebase) -> Fallible<usize> {
    let mut stale = fresh(real, corpus)?;
    stale.retain(|(path, text)| fs::read_to_string(path).ok().as_ref() != Some(text));
    for (path, _) in &stale {
        println!("  {}: is not what OpenSCAD gives; run this job with `--record`", path.display());
    }
    Ok(stale.len())
}
