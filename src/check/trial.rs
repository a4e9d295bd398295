//! A trial is one input given to one program, in a form that can be run on either side.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;

use super::memory;
use super::side::{Observation, Side};
use crate::diagnostic::display_path;
use crate::eval::{self, Outcome};
use crate::project::File;
use crate::resolve::Kind;
use crate::rewrite::spell;
use crate::source::Language;
use crate::syntax::ast::{FUNCTION_SUFFIX, MODULE_SUFFIX, Name, StmtKind};

/// The file name of code that is no part of any file.
pub const INPUT: &str = "(input)";

/// Any number would do, so long as both sides get it.
const SEED: u32 = 2021;

/// A translation that takes this many steps, beyond twenty times those of its original, is taken never to end.
const SPARE_STEPS: u64 = 20_000_000;

/// What a model is run with.
#[derive(Clone, Debug, Default)]
pub struct Setting {
    /// Completes "box.scad …". Empty for the model as it is written.
    pub label: String,
    /// Variables with their values, as OpenSCAD source.
    pub values: Vec<(String, String)>,
    /// Run as for a mesh, where `$preview` is false.
    pub for_export: bool,
    /// Replaces the usual seed of `rands`.
    pub seed: Option<u32>,
}

/// A statement that tries out one definition.
#[derive(Clone, Debug)]
pub struct Probe {
    pub name: Name,
    /// The name that the translator gives it.
    pub new_name: Name,
    pub kind: Kind,
    /// In OpenSCAD, and in the dialect. `None` for a variable that is only read.
    pub arguments: Option<[String; 2]>,
    /// Calls that both languages read alike.
    pub children: Vec<String>,
}

#[derive(Clone, Debug)]
pub enum Input {
    Model(Setting),
    Probe(Probe),
}

/// An input, with what the original did on it.
#[derive(Clone, Debug)]
pub struct Trial {
    pub input: Input,
    pub expected: Observation,
    pub steps: u64,
    /// The files whose statements, functions or modules ran.
    pub ran: Vec<usize>,
}

/// Trials that share a program: one run of a model, or any number of probes. Files are named by their index.
#[derive(Clone, Debug)]
pub struct Batch {
    /// The model, or the file whose definitions are probed.
    pub subject: usize,
    /// The root file; or several, which the root includes in turn.
    pub host: Vec<usize>,
    /// The files being checked that the program reads, in order.
    pub reads: Vec<usize>,
    pub trials: Vec<Trial>,
}

/// The files being checked, in their old form or a new one.
pub struct Version {
    pub side: Side,
    pub files: Vec<Arc<File>>,
    pub options: eval::Options,
}

impl Version {
    pub fn new(side: Side, files: Vec<Arc<File>>, options: &eval::Options) -> Self {
        Self { side, files, options: eval::Options { seed: Some(SEED), preview: true, ..options.clone() } }
    }

    /// This version with some files replaced.
    pub fn with(&self, replaced: impl IntoIterator<Item = (usize, Arc<File>)>) -> Self {
        let (mut files, mut overlay) = (self.files.clone(), Vec::new());
        for (index, file) in replaced {
            files[index] = file.clone();
            overlay.push(file);
        }
        Self { side: Side::new(self.side.project.with_files(overlay)), files, options: self.options.clone() }
    }

    /// Code that is no part of any file, but stands in the folder of `beside`.
    fn snippet(&self, beside: &File, text: String) -> Arc<File> {
        self.side.project.parse(beside.path().with_file_name(INPUT), beside.language, text)
    }

    pub fn root(&self, host: &[usize]) -> Arc<File> {
        match host {
            [only] => self.files[*only].clone(),
            _ => {
                let lines = host.iter().map(|&file| format!("include <{}>\n", self.files[file].path().display()));
                self.snippet(&self.files[host[host.len() - 1]], lines.collect())
            }
        }
    }

    pub fn run_model(&self, model: usize, setting: &Setting, options: eval::Options) -> Outcome {
        let root = &self.files[model];
        let text: String = setting.values.iter().map(|(name, value)| format!("{name} = {value};\n")).collect();
        // As with `-D`, one text serves both languages.
        let parse = || self.side.project.parse(root.path().with_file_name(INPUT), Language::OpenScad, &text);
        let overrides = (!text.is_empty()).then(parse).into_iter().collect();
        let options =
            eval::Options { overrides, preview: !setting.for_export, seed: setting.seed.or(options.seed), ..options };
        memory::shared(self.side.project.limits(), |memory| {
            eval::run(&self.side.project, root, &eval::Options { memory, ..options.clone() })
        })
    }

    /// The code of a probe of one of the definitions of `original`, which is the file `subject` in its old form.
    pub fn probe_file(&self, subject: usize, original: &File, probe: &Probe) -> Arc<File> {
        let file = &self.files[subject];
        let text = match file.language {
            Language::OpenScad => probe.old_text(),
            Language::Dialect => probe.new_text(&spell(&probe.name_in(original, file))),
        };
        self.snippet(file, text)
    }

    /// Runs the inputs of `trials`, which belong to `batch`, until `look` makes something of an outcome.
    ///
    /// If the definitions that the probes need fail, that is the first trial's outcome.
    pub fn replay<T>(
        &self,
        old: &Self,
        batch: &Batch,
        trials: &[Trial],
        mut look: impl FnMut(usize, Outcome) -> Option<T>,
    ) -> Option<T> {
        let most = batch.trials.iter().map(|trial| trial.steps).max().unwrap_or_default();
        let steps = Some(most.saturating_mul(20).saturating_add(SPARE_STEPS));
        let options = eval::Options { steps, ..self.options.clone() };
        if let [Trial { input: Input::Model(setting), .. }] = trials {
            return look(0, self.run_model(batch.subject, setting, options));
        }
        let options = eval::Options { memory: Some(2 * memory::FOR_PROBES), ..options };
        let (project, original) = (&self.side.project, &old.files[batch.subject]);
        let (definitions, found) = eval::with_definitions(project, &self.root(&batch.host), &options, |session| {
            trials.iter().enumerate().find_map(|(at, trial)| match &trial.input {
                Input::Probe(probe) => look(at, session.probe(&self.probe_file(batch.subject, original, probe))),
                Input::Model(_) => None,
            })
        });
        found.unwrap_or_else(|| look(0, definitions))
    }

    /// Words for a run, from which a user can repeat it.
    pub fn describe(&self, batch: &Batch, input: &Input) -> String {
        let names: Vec<String> = batch.host.iter().map(|&file| display_path(self.files[file].path())).collect();
        match input {
            Input::Model(setting) => format!("{} {}", names.join(" and "), setting.label).trim_end().to_owned(),
            Input::Probe(probe) => format!("{} after {}", probe.old_text(), names.join(" and ")),
        }
    }
}

impl Probe {
    pub fn old_text(&self) -> String {
        self.text(&self.name, 0, &format!("{{ {}; }}", self.children.join("; ")))
    }

    fn new_text(&self, name: &str) -> String {
        self.text(name, 1, &format!("<< [{}];", self.children.join(", ")))
    }

    fn text(&self, name: &str, language: usize, children: &str) -> String {
        let arguments = self.arguments.as_ref().map_or(String::new(), |both| format!("({})", both[language]));
        match self.kind {
            // Called by name from another file, a variable would give way to a function.
            Kind::Variable if !arguments.is_empty() => format!("echo(let (probed = {name}) probed{arguments});"),
            Kind::Variable | Kind::Function => format!("echo({name}{arguments});"),
            Kind::Module if self.children.is_empty() => format!("{name}{arguments};"),
            Kind::Module => format!("{name}{arguments} {children}"),
        }
    }

    /// What the translation calls the definition. It may have been made along with other files, or by hand.
    fn name_in(&self, original: &File, translation: &File) -> String {
        let defines = |file: &File, name: &str| {
            file.statements.iter().any(|statement| match &statement.kind {
                StmtKind::Define(definition) => definition.name.name == name,
                StmtKind::Function(defined, _) | StmtKind::Module(defined, _) => defined.name == name,
                _ => false,
            })
        };
        let suffixed = match self.kind {
            Kind::Variable => return self.name.to_string(),
            Kind::Function => format!("{}{FUNCTION_SUFFIX}", self.name),
            Kind::Module => format!("{}{MODULE_SUFFIX}", self.name),
        };
        if self.new_name != self.name && defines(translation, &self.new_name) {
            self.new_name.to_string()
        } else if defines(translation, &suffixed) && !defines(original, &suffixed) {
            suffixed
        } else if defines(translation, &self.name) {
            self.name.to_string()
        } else {
            self.new_name.to_string()
        }
    }
}

/// Keeps a fault of scad2's own, met on one file, from ending the work on the others.
pub fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        format!("scad2 met a fault of its own: {}", text.unwrap_or("no cause given"))
    })
}
