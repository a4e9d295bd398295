//! What OpenSCAD gives for each model of a codebase. Answers are kept until any file of it changes.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use scad2::openscad::{OpenScad, Reference};
use scad2::output::write_atomic;
use serde::Serialize;
use serde::de::DeserializeOwned;
use xxhash_rust::xxh3::{Xxh3, xxh3_64};

use crate::codebase::Codebase;
use crate::packages::{self, Fallible};
use crate::real::Real;

pub const TIME: Duration = Duration::from_secs(30);

/// A model that disagrees is run this many more times, to see whether OpenSCAD agrees with itself.
const REPEATS: usize = 3;

pub struct Answers<'a> {
    real: &'a Real,
    openscad: OpenScad,
    folder: PathBuf,
}

impl<'a> Answers<'a> {
    pub fn open(real: &'a Real, codebase: &Codebase) -> Fallible<Self> {
        let mut digest = Xxh3::new();
        for file in packages::files(&codebase.folder) {
            digest.update(file.as_os_str().as_encoded_bytes());
            digest.update(&fs::read(file)?);
        }
        let folder = packages::cache_folder().join(format!(
            "answers/{}-{}-{:016x}",
            codebase.name,
            real.version,
            digest.digest()
        ));
        Ok(Self { real, openscad: real.openscad.with_libraries(&codebase.libraries()), folder })
    }

    fn evaluate(&self, model: &Path) -> Option<Reference> {
        self.openscad.enabling(self.real.version_for(model).features()).evaluate(model, &[], TIME).ok()
    }

    /// `None` for a model on which OpenSCAD crashes or takes too long.
    pub fn get(&self, model: &Path) -> Fallible<Option<Reference>> {
        self.kept(model, "answer", || self.evaluate(model))
    }

    /// False for a model that calls `rands` without a seed.
    pub fn is_repeatable(&self, model: &Path, answer: &Reference) -> Fallible<bool> {
        let varies = || self.evaluate(model).is_some_and(|again| answer.difference(&again).is_some());
        Ok(self.kept(model, "repeatable", || Some(!(0..REPEATS).any(|_| varies())))? == Some(true))
    }

    /// `None` is not kept, so that a busy machine does not leave a model out of later runs.
    fn kept<T: Serialize + DeserializeOwned>(
        &self,
        model: &Path,
        what: &str,
        find: impl FnOnce() -> Option<T>,
    ) -> Fallible<Option<T>> {
        let path = self.folder.join(format!("{:016x}-{what}.json", xxh3_64(model.as_os_str().as_encoded_bytes())));
        if let Some(kept) = fs::read(&path).ok().and_then(|bytes| serde_json::from_slice(&bytes).ok()) {
            return Ok(Some(kept));
        }
        let Some(found) = find() else { return Ok(None) };
        write_atomic(&path, serde_json::to_vec(&found)?)?;
        Ok(Some(found))
    }
}
