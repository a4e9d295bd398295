//! A trial is one input given to one program, in a form that can be run on either side.

use super::observation::Observation;
use super::probe::Probe;

/// What a model is run with. The default is the model as it is written.
#[derive(Clone, Debug, Default)]
pub struct ModelInput {
    /// Completes "box.scad …". Empty for the model as it is written.
    pub label: String,
    /// Variables with their values, as OpenSCAD source.
    pub values: Vec<(String, String)>,
    /// The values apply to the root file alone. Otherwise they are given as by `-D`, which reaches `use`d files too.
    pub is_parameter_set: bool,
    /// Run as for a mesh, where `$preview` is false.
    pub for_export: bool,
    /// Replaces the usual seed of `rands`.
    pub seed: Option<u32>,
}

impl ModelInput {
    /// As with `-D name=value`.
    pub fn defining(name: &str, value: &str) -> Self {
        Self { label: format!("with {name} = {value}"), values: vec![(name.into(), value.into())], ..Self::default() }
    }
}

#[derive(Clone, Debug)]
pub enum Input {
    Model(ModelInput),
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

impl Batch {
    /// `None` for a batch of probes.
    pub fn model_input(&self) -> Option<&ModelInput> {
        if let [Trial { input: Input::Model(input), .. }] = &self.trials[..] { Some(input) } else { None }
    }

    /// What the originals took together.
    pub fn steps(&self) -> u64 {
        self.trials.iter().map(|trial| trial.steps).sum()
    }

    /// A run of the other side may take twenty times the steps of the longest original, and `spare_steps` more.
    pub fn steps_for_replay(&self, spare_steps: u64) -> u64 {
        let most = self.trials.iter().map(|trial| trial.steps).max().unwrap_or_default();
        most.saturating_mul(20).saturating_add(spare_steps)
    }
}
