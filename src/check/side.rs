//! One side of a comparison: the files in their old form or a new one, and how an input is run on them.

use std::convert::Infallible;
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::FxHashMap;
use xxhash_rust::xxh3::xxh3_128;

use super::memory;
use super::probe::Probe;
use super::tree::{self, Item};
use super::trial::{Batch, Input, ModelInput, Trial};
use crate::diagnostic::display_path;
use crate::eval::{self, Outcome};
use crate::project::{File, Project};
use crate::source::Language;
use crate::version::Version;

/// The file name of code that is no part of any file.
pub const INPUT: &str = "(input)";

/// Any number would do, so long as both sides get it.
const SEED: u32 = 2021;

pub struct Side {
    /// All that the programs can reach.
    pub project: Project,
    /// The files being checked. The two sides of a comparison list them in the same order.
    pub files: Vec<Arc<File>>,
    pub options: eval::Options,
    /// Values are given as the Customizer gives them, and never reach `use`d files. A bundle has none of those.
    pub sets_root_only: bool,
    /// For each file, the version to run it as, if it is a `.scad` file. A file of the dialect has its own.
    versions: Vec<Version>,
    /// Hashes of the data files and fonts that have been read; `None` where there is no such file.
    digests: Mutex<FxHashMap<PathBuf, Option<u128>>>,
}

impl Side {
    pub fn new(project: Project, files: Vec<Arc<File>>, options: &eval::Options) -> Self {
        let options = eval::Options { seed: Some(SEED), preview: true, omits_hints: true, ..options.clone() };
        let versions = vec![options.version; files.len()];
        Self { project, files, options, sets_root_only: false, versions, digests: Mutex::default() }
    }

    /// This side with a version for each file, in place of the one in its options.
    #[must_use]
    pub fn read_as(self, versions: Vec<Version>) -> Self {
        Self { versions, ..self }
    }

    /// This side with some files replaced.
    #[must_use]
    pub fn with(&self, replaced: impl IntoIterator<Item = (usize, Arc<File>)>) -> Self {
        let (mut files, mut overlay) = (self.files.clone(), Vec::new());
        for (index, file) in replaced {
            files[index] = file.clone();
            overlay.push(file);
        }
        let side = Self::new(self.project.with_files(overlay), files, &self.options);
        Self { sets_root_only: self.sets_root_only, ..side.read_as(self.versions.clone()) }
    }

    /// The OpenSCAD whose rules a file follows when it is the root of a model.
    pub fn version(&self, file: usize) -> Version {
        self.files[file].version().unwrap_or(self.versions[file])
    }

    /// The options for a run of one file, or of its definitions.
    pub fn options_for(&self, file: usize) -> eval::Options {
        eval::Options { version: self.version(file), ..self.options.clone() }
    }

    /// Code that is no part of any file, but has the folder, the language and the version of `beside`.
    fn snippet(&self, beside: &File, text: String) -> Arc<File> {
        let opening = beside.version().filter(|version| *version != Version::STABLE).map(Version::statement);
        self.project.parse(beside.path().with_file_name(INPUT), beside.language, opening.unwrap_or_default() + &text)
    }

    /// The root file of a program that includes the files of `host` in turn.
    pub(super) fn root(&self, host: &[usize]) -> Arc<File> {
        match host {
            [only] => self.files[*only].clone(),
            _ => {
                let lines = host.iter().map(|&file| format!("include <{}>\n", self.files[file].path().display()));
                self.snippet(&self.files[host[host.len() - 1]], lines.collect())
            }
        }
    }

    /// The assignments of an input's values. As on the command line, one text serves both languages.
    pub(super) fn values_file(&self, model: usize, input: &ModelInput) -> Option<Arc<File>> {
        let text: String = input.values.iter().map(|(name, value)| format!("{name} = {value};\n")).collect();
        let path = self.files[model].path().with_file_name(INPUT);
        (!text.is_empty()).then(|| self.project.parse(path, Language::OpenScad, text))
    }

    pub fn run_model(&self, model: usize, input: &ModelInput, options: eval::Options) -> Outcome {
        let mut options = eval::Options { preview: !input.for_export, seed: input.seed.or(options.seed), ..options };
        let values = self.values_file(model, input);
        if input.is_parameter_set || self.sets_root_only {
            options.overrides.extend(values)
        } else {
            options.defines.extend(values)
        }
        let Ok(outcome) = memory::shared::<Infallible>(self.project.limits(), |memory| {
            Ok(eval::run(&self.project, &self.files[model], &eval::Options { memory, ..options.clone() }))
        });
        outcome
    }

    /// The code of a probe of one of the definitions of `original`, which is the file `subject` in its old form.
    pub(super) fn probe_file(&self, subject: usize, original: &File, probe: &Probe) -> Arc<File> {
        let file = &self.files[subject];
        self.snippet(file, probe.text(original, file))
    }

    /// Runs the inputs of `trials`, which belong to `batch`, until `inspect` returns something for an outcome.
    ///
    /// If the definitions that the probes need fail, that is the first trial's outcome.
    pub(super) fn replay<T>(
        &self,
        old: &Self,
        batch: &Batch,
        trials: &[Trial],
        spare_steps: u64,
        mut inspect: impl FnMut(usize, Outcome) -> Option<T>,
    ) -> Option<T> {
        let options =
            eval::Options { steps: Some(batch.steps_for_replay(spare_steps)), ..self.options_for(batch.subject) };
        if let [Trial { input: Input::Model(input), .. }] = trials {
            return inspect(0, self.run_model(batch.subject, input, options));
        }
        let options = eval::Options { memory: Some(2 * memory::FOR_PROBES), echoes_as_text: false, ..options };
        let original = &old.files[batch.subject];
        let (definitions, found) =
            eval::with_definitions(&self.project, &self.root(&batch.host), &options, |session| {
                trials.iter().enumerate().find_map(|(at, trial)| match &trial.input {
                    Input::Probe(probe) => inspect(at, session.probe(&self.probe_file(batch.subject, original, probe))),
                    Input::Model(_) => None,
                })
            });
        found.unwrap_or_else(|| inspect(0, definitions))
    }

    /// Words for a run, from which a user can repeat it.
    pub(super) fn describe(&self, batch: &Batch, input: &Input) -> String {
        let names: Vec<String> = batch.host.iter().map(|&file| display_path(self.files[file].path())).collect();
        let subject = &self.files[batch.subject];
        match input {
            Input::Model(input) => format!("{} {}", names.join(" and "), input.label).trim_end().to_owned(),
            Input::Probe(probe) => format!("{} after {}", probe.text(subject, subject), names.join(" and ")),
        }
    }

    /// `None` if the tree is too large to compare.
    pub fn normalize<'a>(&self, outcome: &'a Outcome) -> Option<Vec<Item<'a>>> {
        tree::normalize(&outcome.shapes, self.project.limits().tree_size.saturating_mul(4))
    }

    /// A hash of a file's contents; `None` where there is no such file.
    pub(super) fn file_digest(&self, path: &Path) -> Option<u128> {
        let files = self.project.files();
        let read = || files.is_file(path).then(|| files.read(path, usize::MAX).ok()).flatten();
        let mut known = self.digests.lock().unwrap_or_else(PoisonError::into_inner);
        *known.entry(path.to_owned()).or_insert_with(|| read().map(|contents| xxh3_128(&contents)))
    }
}
