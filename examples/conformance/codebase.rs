//! A folder of models, and what `scad2 migrate` and `scad2 build` make of it.

use std::fs;
use std::path::{Path, PathBuf};

use scad2::version::Version;
use tempfile::TempDir;

use crate::packages::{self, Fallible};
use crate::{features, repository, scad2_process};

/// Its models find it by its name, as they would an installed library.
pub struct Codebase {
    pub name: String,
    pub folder: PathBuf,
    /// Holds `folder`, if that is temporary.
    _scratch: Option<TempDir>,
}

pub struct Translated {
    /// Without the originals, so that only translations can run.
    pub migrated: Codebase,
    /// The translations as OpenSCAD again.
    pub built: Option<Codebase>,
}

impl Codebase {
    pub fn open(name: &str) -> Fallible<Self> {
        let folder = match name {
            "corpus" => repository().join(name),
            _ if name.contains(std::path::is_separator) => name.into(),
            _ => packages::codebase(name)?,
        };
        let folder = dunce::canonicalize(folder)?;
        Ok(Self { name: folder.file_name().unwrap_or_default().display().to_string(), folder, _scratch: None })
    }

    pub fn libraries(&self) -> Vec<PathBuf> {
        let candidates = self.folder.parent().map(Path::to_owned).into_iter().chain([self.folder.join("src")]);
        candidates.filter(|folder| folder.is_dir()).collect()
    }

    /// What `scad2 command` writes for this codebase.
    fn after(&self, command: &str, flags: &[String]) -> Fallible<Self> {
        // As deep as the packages' folder, so that an absolute path in a model is spelled alike from both.
        fs::create_dir_all(packages::cache_folder())?;
        let scratch = tempfile::tempdir_in(packages::cache_folder())?;
        let folder = dunce::canonicalize(scratch.path())?.join(&self.name);
        let mut scad2 = scad2_process::command(&self.libraries())?;
        let done = scad2.arg(command).arg(&self.folder).args(flags).arg("-o").arg(&folder).output()?;
        if !matches!(done.status.code(), Some(0 | 1)) {
            return Err(format!("{command}: {}\n{}", done.status, String::from_utf8_lossy(&done.stderr)).into());
        }
        Ok(Self { name: self.name.clone(), folder, _scratch: Some(scratch) })
    }
}

impl Translated {
    pub fn of(codebase: &Codebase, version: Version, builds: bool) -> Fallible<Self> {
        let migrated = codebase.after("migrate", &features::flags(version))?;
        for original in packages::models(&migrated.folder).iter().filter(|path| path.with_extension("scad2").exists()) {
            fs::remove_file(original)?;
        }
        Ok(Self { built: builds.then(|| migrated.after("build", &[])).transpose()?, migrated })
    }
}
