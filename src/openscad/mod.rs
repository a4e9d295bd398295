//! The installed OpenSCAD: the maker of meshes and pictures, and the reference for what a program means.

mod csg;
mod find;
mod log;
mod reference;

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::path::{Path, PathBuf};
use std::process::{Child, Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};
use std::{fs, thread};

pub use find::program as find_program;
pub use reference::Reference;

use crate::diagnostic::{Diagnostic, display_path};

#[derive(Clone, Debug)]
pub struct OpenScad {
    program: PathBuf,
    /// Replaces `OPENSCADPATH`.
    libraries: Option<OsString>,
}

/// A run that has ended.
#[derive(Clone, Debug)]
pub struct Finished {
    /// `None` if it was stopped for taking too long.
    pub status: Option<ExitStatus>,
    /// Its standard error.
    pub log: String,
}

impl OpenScad {
    /// The program that the user chose, else the one on `PATH` or in a usual place.
    pub fn find(chosen: Option<&Path>) -> Result<Self, Diagnostic> {
        Ok(Self { program: find::program(chosen)?, libraries: None })
    }

    /// The same program, looking for libraries in these folders.
    pub fn with_libraries(&self, folders: &[PathBuf]) -> Self {
        Self { program: self.program.clone(), libraries: std::env::join_paths(folders).ok() }
    }

    /// Runs `openscad -o output options… model`. Both paths are absolute, so neither passes for an option.
    pub fn export(
        &self,
        model: &Path,
        output: &Path,
        options: &[OsString],
        time: Option<Duration>,
    ) -> Result<Finished, Diagnostic> {
        let run = || {
            // A file cannot fill up and block the child, as a pipe can.
            let mut log = tempfile::tempfile()?;
            let mut command = Command::new(&self.program);
            command.arg("-o").arg(std::path::absolute(output)?).args(options).arg(std::path::absolute(model)?);
            command.envs(self.libraries.iter().map(|folders| ("OPENSCADPATH", folders)));
            let mut child = command.stdin(Stdio::null()).stdout(Stdio::null()).stderr(log.try_clone()?).spawn()?;
            let status = wait(&mut child, time)?;
            let mut bytes = Vec::new();
            log.rewind()?;
            log.read_to_end(&mut bytes)?;
            Ok(Finished { status, log: String::from_utf8_lossy(&bytes).replace("\r\n", "\n") })
        };
        run().map_err(|error: io::Error| {
            Diagnostic::error(format!("cannot run {}: {error}", display_path(&self.program)))
        })
    }

    /// What OpenSCAD makes of a model, with `defines` as its `-D` options.
    ///
    /// It is an error if OpenSCAD crashes or runs out of `time`, since nothing is known then.
    pub fn evaluate(&self, model: &Path, defines: &[String], time: Duration) -> Result<Reference, Diagnostic> {
        let scratch = scratch_folder()?;
        let output = scratch.path().join("out.csg");
        let options: Vec<OsString> = defines.iter().flat_map(|define| ["-D".into(), define.into()]).collect();
        let Finished { status, log } = self.export(model, &output, &options, Some(time))?;
        let model = display_path(model);
        match status.map(|status| status.code()) {
            None => Err(Diagnostic::error(format!("OpenSCAD gave no answer for {model} in {} s", time.as_secs()))),
            Some(Some(code @ (0 | 1))) => {
                let csg = String::from_utf8_lossy(&fs::read(output).unwrap_or_default()).replace("\r\n", "\n");
                Ok(Reference::from_run(code == 0, &log, &csg))
            }
            Some(_) => Err(Diagnostic::error(format!("OpenSCAD crashed on {model}"))),
        }
    }
}

impl Finished {
    pub fn succeeded(&self) -> bool {
        self.status.is_some_and(|status| status.success())
    }

    /// The lines of the log, without its statistics.
    pub fn remarks(&self) -> impl Iterator<Item = &str> {
        self.log.lines().filter(|line| !log::is_statistic(line))
    }

    /// The warnings and errors in the log.
    pub fn complaints(&self) -> impl Iterator<Item = &str> {
        self.log.lines().filter(|line| log::is_complaint(line))
    }
}

/// A folder for what goes to and comes from OpenSCAD. It is removed when dropped.
pub fn scratch_folder() -> Result<tempfile::TempDir, Diagnostic> {
    let made = tempfile::Builder::new().prefix("scad2-").tempdir();
    made.map_err(|error| Diagnostic::error(format!("cannot make a temporary folder: {error}")))
}

fn wait(child: &mut Child, time: Option<Duration>) -> io::Result<Option<ExitStatus>> {
    let Some(time) = time else { return child.wait().map(Some) };
    let start = Instant::now();
    while start.elapsed() < time {
        if let Some(status) = child.try_wait()? {
            return Ok(Some(status));
        }
        thread::sleep((start.elapsed() / 50).clamp(Duration::from_millis(2), Duration::from_millis(50)));
    }
    child.kill()?;
    child.wait().map(|_| None)
}
