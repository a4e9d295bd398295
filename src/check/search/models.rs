//! Runs every file as a model: as it is written, then with its parameter sets and Customizer values.

use std::mem;
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::settings::Settings;
use super::{Alone, Search, Survey};
use crate::check::difference::{Found, Seen};
use crate::check::progress::stage;
use crate::check::side::{End, Observation};
use crate::check::trial::{Batch, Input, Setting, Trial, guarded};
use crate::eval::{self, Outcome};
use crate::evidence::Evidence;
use crate::workers;

/// What the Customizer values of one model may cost together, judged by the cost of the model as it is written.
const VARIATION_STEPS: u64 = 60_000_000;
const FEWEST_VARIATIONS: u64 = 4;
const MOST_VARIATIONS: u64 = 500;

struct Run {
    alone: Alone,
    /// `None` if a limit stopped it.
    batch: Option<Batch>,
    /// Only the broken assumptions, whose values must be merged in a fixed order.
    evidence: Evidence,
}

impl Search<'_> {
    pub(super) fn run_models(&self, files: &[usize], survey: &mut Survey) {
        let as_written: Vec<_> = files.iter().map(|&file| (file, Setting::default(), None)).collect();
        for (file, alone) in files.iter().zip(self.run_all("Running originals", &as_written, survey)) {
            survey.alone[*file] = Some(alone);
        }
        let mut varied = Vec::new();
        for (&file, settings) in files.iter().zip(workers::map(files, |&file| self.settings(file))) {
            let Settings { saved, mut variations, path, problem } = settings;
            survey.dependencies.extend(path);
            survey.diagnostics.extend(problem);
            let Some(alone) = survey.alone[file].as_ref().filter(|alone| alone.seen.end != End::Stopped) else {
                continue;
            };
            let room = (VARIATION_STEPS / alone.steps.max(1)).clamp(FEWEST_VARIATIONS, MOST_VARIATIONS) as usize;
            survey.untried[file] = variations.len().saturating_sub(room);
            variations.truncate(room);
            let steps = alone.steps.saturating_mul(10).max(VARIATION_STEPS / 10);
            let steps = Some(steps.min(self.old.side.project.limits().steps));
            varied.extend(saved.into_iter().map(|setting| (file, setting, None)));
            varied.extend(variations.into_iter().map(|setting| (file, setting, steps)));
        }
        for ((file, ..), run) in varied.iter().zip(self.run_all("Varying parameters", &varied, survey)) {
            survey.untried[*file] += usize::from(run.seen.end == End::Stopped);
        }
    }

    fn run_all(
        &self,
        title: &'static str,
        inputs: &[(usize, Setting, Option<u64>)],
        survey: &mut Survey,
    ) -> Vec<Alone> {
        let shared = Mutex::new(&mut *survey);
        let runs = stage(self.progress, title, inputs, |(file, setting, steps)| {
            let options = eval::Options { watch: true, steps: *steps, ..self.old.options.clone() };
            let run = guarded(|| self.record(*file, setting, self.old.run_model(*file, setting, options), &shared));
            run.unwrap_or_else(|fault| {
                let failure = Some(Found { what: fault, place: None });
                let alone = Alone { seen: Observation::STOPPED, steps: 0, warns: false, failure };
                Run { alone, batch: None, evidence: Evidence::default() }
            })
        });
        let keep = |Run { alone, batch, evidence }| {
            if let Some(batch) = batch {
                survey.add_evidence(evidence, || self.old.describe(&batch, &batch.trials[0].input));
                survey.batches.push(batch);
            }
            alone
        };
        runs.into_iter().map(keep).collect()
    }

    fn record(&self, file: usize, setting: &Setting, mut outcome: Outcome, survey: &Mutex<&mut Survey>) -> Run {
        let seen = self.old.side.observe(&outcome);
        let failure = (seen.end != End::Finished).then(|| Seen(&self.old.side, &outcome).ending());
        let alone = Alone { seen, steps: outcome.steps, warns: outcome.warnings().next().is_some(), failure };
        if seen.end == End::Stopped {
            // How far it came may depend on the clock.
            return Run { alone, batch: None, evidence: Evidence::default() };
        }
        let Evidence { broken, read_early, .. } = &mut outcome.evidence;
        let evidence = Evidence { broken: mem::take(broken), read_early: mem::take(read_early), ..Evidence::default() };
        let reads = self.reads(&[file]);
        // A model whose library is missing makes nothing but warnings, and agreeing on those proves nothing.
        let proves = seen.end == End::Finished && (seen.has_output || !alone.warns);
        let mut ran = if proves { self.ran(&outcome.evidence) } else { Default::default() };
        if proves && seen.has_output {
            let touched: FxHashSet<_> = outcome.evidence.exercised.iter().map(|location| location.file).collect();
            ran.extend(reads.iter().filter(|&&read| {
                let contents = &self.contents[read];
                match touched.contains(&self.old.files[read].id) {
                    true => read == file || !contents.has_code(),
                    false => contents.has_imports && !contents.has_code() && !contents.has_variables,
                }
            }));
        }
        let mut survey = survey.lock().unwrap_or_else(PoisonError::into_inner);
        survey.dependencies.extend(outcome.dependencies);
        if proves {
            survey.evidence.merge(outcome.evidence);
        }
        let input = Input::Model(setting.clone());
        let trial = Trial { input, expected: seen, steps: outcome.steps, ran: ran.into_iter().collect() };
        Run { alone, batch: Some(Batch { subject: file, host: vec![file], reads, trials: vec![trial] }), evidence }
    }
}
