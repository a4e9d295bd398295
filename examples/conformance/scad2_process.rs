//! Runs the command line in a process of its own. This program stands in for the binary, so that the
//! code under test is never an older build.

use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use scad2::openscad::{Reference, scratch_folder};

use crate::packages::Fallible;

const MARKER: &str = "CONFORMANCE_ACTS_AS_SCAD2";

pub fn is_this_one() -> bool {
    env::var_os(MARKER).is_some()
}

pub fn command(libraries: &[PathBuf]) -> Fallible<Command> {
    let mut command = Command::new(env::current_exe()?);
    command.env(MARKER, "1").env("OPENSCADPATH", env::join_paths(libraries)?).stdin(Stdio::null());
    Ok(command)
}

/// It is an error if scad2 crashes or reaches the limit on time.
pub fn run(model: &Path, libraries: &[PathBuf], flags: &[String]) -> Fallible<Reference> {
    let scratch = scratch_folder()?;
    let output = scratch.path().join("out.csg");
    let mut command = command(libraries)?;
    // Some tests assert facts about random inputs, so without a seed the job could fail by chance.
    command.args(["run", "--seed", "1", "--limit", "time=60", "-o"]).arg(&output).args(flags).arg(model);
    let start = std::time::Instant::now();
    let done = command.current_dir(model.parent().unwrap_or(scratch.path())).output()?;
    let log = String::from_utf8_lossy(&done.stderr);
    if !matches!(done.status.code(), Some(0..=2)) || start.elapsed().as_secs() >= 60 {
        return Err(
            format!("scad2 crashed or hung ({}): {}", done.status, log.lines().last().unwrap_or_default()).into()
        );
    }
    Ok(Reference::from_run(done.status.success(), &log, &fs::read_to_string(output).unwrap_or_default()))
}
