//! Runs whole processes, and measures their time and peak memory.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use wait4::Wait4;

use crate::packages::Fallible;

/// Without this, scad2 would read a model that is written for a snapshot as one, and OpenSCAD 2021.01 would not.
pub const AS_INSTALLED: [&str; 2] = ["--openscad-version", "2021.01"];

#[derive(Clone, Copy)]
pub struct Cost {
    pub seconds: f64,
    pub megabytes: f64,
    pub succeeded: bool,
}

pub struct Bench {
    scad2: PathBuf,
    scratch: tempfile::TempDir,
}

impl Bench {
    /// Builds the binary first, so that an older one is never measured.
    pub fn new() -> Fallible<Self> {
        let mut build = Command::new(env::var_os("CARGO").unwrap_or("cargo".into()));
        if !build.args(["build", "--release", "--quiet"]).current_dir(env!("CARGO_MANIFEST_DIR")).status()?.success() {
            return Err("scad2 did not build".into());
        }
        let here = env::current_exe()?;
        let target = here.ancestors().nth(3).ok_or("the benchmark is not in a target folder")?;
        let scad2 = target.join("release").join("scad2").with_extension(env::consts::EXE_EXTENSION);
        Ok(Self { scad2, scratch: tempfile::tempdir()? })
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.scratch.path().join(name)
    }

    /// scad2, with a cache that starts empty and with `libraries` on its search path.
    pub fn scad2(&self, libraries: &Path) -> Command {
        let mut command = Command::new(&self.scad2);
        command.env("SCAD2_CACHE", self.path("cache")).env("OPENSCADPATH", libraries);
        command
    }

    pub fn empty_the_cache(&self) {
        let _ = fs::remove_dir_all(self.path("cache"));
    }

    /// `scad2 run`, leaving `OUTPUT.csg` and `OUTPUT.log` in the scratch folder.
    pub fn ours(&self, model: &Path, libraries: &Path, output: &str) -> Fallible<Cost> {
        self.model(self.scad2(libraries).arg("run").args(AS_INSTALLED), model, output)
    }

    /// OpenSCAD, leaving the same two files.
    pub fn theirs(&self, model: &Path, libraries: &Path, output: &str) -> Fallible<Cost> {
        self.model(Command::new("openscad").env("OPENSCADPATH", libraries), model, output)
    }

    fn model(&self, command: &mut Command, model: &Path, output: &str) -> Fallible<Cost> {
        let log = fs::File::create(self.path(&format!("{output}.log")))?;
        cost(command.arg("-o").arg(self.path(&format!("{output}.csg"))).arg(model).stderr(log))
    }
}

pub fn cost(command: &mut Command) -> Fallible<Cost> {
    let start = Instant::now();
    let used = command.stdin(Stdio::null()).stdout(Stdio::null()).spawn()?.wait4()?;
    let megabytes = used.rusage.maxrss as f64 / 1e6;
    Ok(Cost { seconds: start.elapsed().as_secs_f64(), megabytes, succeeded: used.status.success() })
}

/// The quickest of several runs, which is the one that other work on the machine disturbed least.
pub fn best_of(runs: usize, mut run: impl FnMut() -> Fallible<Cost>) -> Fallible<Cost> {
    let costs = (0..runs).map(|_| run()).collect::<Fallible<Vec<Cost>>>()?;
    let best = costs.into_iter().min_by(|a, b| a.seconds.total_cmp(&b.seconds));
    best.filter(|cost| cost.succeeded).ok_or_else(|| "a run that is timed failed".into())
}

pub fn geometric_mean(ratios: &[f64]) -> f64 {
    (ratios.iter().map(|ratio| ratio.ln()).sum::<f64>() / ratios.len() as f64).exp()
}
