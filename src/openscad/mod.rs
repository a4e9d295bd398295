//! The installed OpenSCAD: the maker of meshes and pictures, and the reference for what a program means.

mod csg;
mod find;
mod log;
mod process;
mod reference;
mod sandbox;

use std::ffi::OsString;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::{Arc, OnceLock};
use std::time::Duration;

pub use find::program as find_program;
pub use process::Finished;
pub use reference::Reference;

use crate::diagnostic::{Diagnostic, display_path};
use crate::version::{Behaviour, Date, Feature, Version};

/// A first start from an AppImage or a Snap can take a while.
const TIME_TO_TELL_VERSION: Duration = Duration::from_secs(30);

#[derive(Clone, Debug)]
pub struct OpenScad {
    program: PathBuf,
    /// Replaces `OPENSCADPATH`.
    libraries: Option<OsString>,
    /// The features to enable, if it has them.
    features: Vec<Feature>,
    /// Its answer to `--version`, once it has been asked.
    installed: Arc<OnceLock<Option<Version>>>,
}

impl OpenScad {
    /// The program that the user chose, else the one on `PATH` or in a usual place.
    pub fn find(chosen: Option<&Path>) -> Result<Self, Diagnostic> {
        Ok(Self { program: find::program(chosen)?, libraries: None, features: Vec::new(), installed: Arc::default() })
    }

    /// The same program, looking for libraries in these folders.
    pub fn with_libraries(&self, folders: &[PathBuf]) -> Self {
        Self { libraries: std::env::join_paths(folders).ok(), ..self.clone() }
    }

    /// The same program, with those of `features` enabled that it has.
    pub fn enabling(&self, features: impl IntoIterator<Item = Feature>) -> Self {
        Self { features: features.into_iter().collect(), ..self.clone() }
    }

    /// Its version, with the features that are enabled. `None` if it does not say. The program is asked once.
    pub fn version(&self) -> Option<Version> {
        let ask = || {
            let answer = process::run(Command::new(&self.program).arg("--version"), Some(TIME_TO_TELL_VERSION)).ok()?;
            parse_version(&(answer.log + &answer.printed))
        };
        let installed = (*self.installed.get_or_init(ask))?;
        Some(installed.enabling(self.features.iter().copied()))
    }

    /// The option that has it make meshes with Manifold, which is many times as fast as CGAL.
    pub fn manifold_option(&self) -> Option<OsString> {
        let options =
            [(Behaviour::ManifoldBackend, "--backend=manifold"), (Behaviour::ManifoldFeature, "--enable=manifold")];
        let version = self.version()?;
        options.into_iter().find(|&(row, _)| version.has(row)).map(|(_, option)| option.into())
    }

    fn feature_options(&self) -> Vec<String> {
        let Some(version) = (!self.features.is_empty()).then(|| self.version()).flatten() else { return Vec::new() };
        // A version in which swizzles always work has no feature for them.
        let is_switch = |feature: &Feature| *feature != Feature::VectorSwizzle || !version.has(Behaviour::Swizzles);
        version.features().filter(is_switch).map(|feature| format!("--enable={}", feature.name())).collect()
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
            let mut command = Command::new(&self.program);
            command.arg("-o").arg(std::path::absolute(output)?).args(options).args(self.feature_options());
            command.arg(std::path::absolute(model)?);
            command.envs(self.libraries.iter().map(|folders| ("OPENSCADPATH", folders)));
            process::run(&mut command, time)
        };
        run().map_err(|error| Diagnostic::error(format!("cannot run {}: {error}", display_path(&self.program))))
    }

    /// Exports to a temporary folder that OpenSCAD can see, and gives the contents of the file, if it made one.
    ///
    /// `model` gets that folder, and gives the file to export, which it may write there.
    pub fn make(
        &self,
        model: &dyn Fn(&Path) -> Result<PathBuf, Diagnostic>,
        extension: &str,
        options: &[OsString],
        time: Option<Duration>,
    ) -> Result<(Finished, Option<Vec<u8>>), Diagnostic> {
        let mut unseen = None;
        for scratch in sandbox::scratch_folders(&self.program) {
            let output = scratch.path().join("out").with_extension(extension);
            let finished = self.export(&model(scratch.path())?, &output, options, time)?;
            let made = fs::read(output).ok();
            if made.is_some() || !sandbox::may_not_have_seen(&finished, scratch.path()) {
                return Ok((finished, made));
            }
            unseen.get_or_insert((finished, None));
        }
        unseen.ok_or_else(|| Diagnostic::error("cannot make a temporary folder"))
    }

    /// What OpenSCAD makes of a model, with `defines` as its `-D` options.
    ///
    /// It is an error if OpenSCAD crashes or runs out of `time`, since nothing is known then.
    pub fn evaluate(&self, model: &Path, defines: &[String], time: Duration) -> Result<Reference, Diagnostic> {
        let options: Vec<OsString> = defines.iter().flat_map(|define| ["-D".into(), define.into()]).collect();
        let (Finished { status, log, .. }, csg) = self.make(&|_| Ok(model.to_owned()), "csg", &options, Some(time))?;
        let name = display_path(model);
        match (status.map(|status| status.code()), csg) {
            (None, _) => Err(Diagnostic::error(format!("OpenSCAD gave no answer for {name} in {} s", time.as_secs()))),
            (Some(Some(0)), None) => Err(Diagnostic::error(format!("OpenSCAD wrote no result for {name}"))),
            (Some(Some(code @ (0 | 1))), csg) => {
                let csg = String::from_utf8_lossy(&csg.unwrap_or_default()).replace("\r\n", "\n");
                let folder = std::path::absolute(model).ok().and_then(|model| Some(model.parent()?.to_owned()));
                Ok(Reference::from_run(code == 0, &log, &csg).with_paths_from(&folder.unwrap_or_default()))
            }
            _ => Err(Diagnostic::error(format!("OpenSCAD crashed on {name}"))),
        }
    }
}

/// Reads `OpenSCAD version 2021.01` or `OpenSCAD version 2025.07.18.nightly`. An older release counts as 2021.01.
fn parse_version(answer: &str) -> Option<Version> {
    let (_, rest) = answer.split_once("OpenSCAD version ")?;
    let mut numbers = rest.split(|letter: char| !letter.is_ascii_digit());
    let (year, month) = (numbers.next()?.parse().ok()?, numbers.next()?.parse().ok()?);
    let date = Date::new(year, month, numbers.next().and_then(|day| day.parse().ok()).unwrap_or(0));
    Some(if (year, month) > (2021, 1) { Version::on(date) } else { Version::STABLE })
}

/// A folder in the system's temporary folder. It is removed when dropped.
pub fn scratch_folder() -> Result<tempfile::TempDir, Diagnostic> {
    let made = tempfile::Builder::new().prefix("scad2-").tempdir();
    made.map_err(|error| Diagnostic::error(format!("cannot make a temporary folder: {error}")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn releases_and_snapshots_tell_their_version() {
        let answers = ["2019.05\n", "2021.01\n", "2025.07.18.ai24021 (git 1a2b)\n", "2027.03\n", "unknown"];
        let read = answers
            .map(|answer| parse_version(&format!("Qt: hello\nOpenSCAD version {answer}")).map(|it| it.to_string()));
        assert_eq!(
            read.each_ref().map(Option::as_deref),
            [Some("2021.01"), Some("2021.01"), Some("2025.07.18"), Some("2027.03"), None]
        );
    }
}
