//! Runs every file as a model: as it is written, then with its parameter sets and Customizer values.

use std::mem;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, PoisonError};

use rustc_hash::FxHashSet;

use super::variations::Variations;
use super::{NovelRun, Search, StandaloneRun, Survey, missing_name};
use crate::check::difference::{Found, Run};
use crate::check::missing::Unresolved;
use crate::check::model_runs;
use crate::check::observation::Observation;
use crate::check::progress::{catch_panic, stage};
use crate::check::tree;
use crate::check::trial::{Batch, Input, ModelInput, Trial};
use crate::check::versions::ShapeDigest;
use crate::eval::{self, Missing, Outcome};
use crate::evidence::Evidence;
use crate::settings::choice;
use crate::source::{Language, Location};
use crate::version::Behaviour;
use crate::workers;

/// What the Customizer values of one model may cost together, judged by the cost of the model as it is written.
const VARIATION_STEPS: u64 = 60_000_000;
const FEWEST_VARIATIONS: u64 = 4;
const MOST_VARIATIONS: u64 = 500;

/// A run to make.
struct Job {
    model: usize,
    input: ModelInput,
    steps: Option<u64>,
}

/// What is kept of a run.
struct RecordedRun {
    standalone: StandaloneRun,
    /// `None` if a limit stopped it.
    batch: Option<Batch>,
    /// Only the broken assumptions, whose values must be merged in a fixed order.
    evidence: Evidence,
    novelties: Vec<Novelty>,
    /// The built-ins of another version that it called.
    other_version_builtins: Vec<String>,
}

/// Something that a variation met, and no model does as it is written.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Novelty {
    Ran(Location),
    Broke(Location),
    Behaviour(Behaviour),
}

/// What the models met as they are written.
struct Baseline {
    evidence: Evidence,
    /// For each file.
    behaviours: Vec<Vec<Behaviour>>,
}

impl Baseline {
    fn novelties(&self, model: usize, outcome: &Outcome) -> Vec<Novelty> {
        let Evidence { exercised, broken, .. } = &outcome.evidence;
        let ran = exercised.difference(&self.evidence.exercised).map(|&site| Novelty::Ran(site));
        let broke =
            broken.keys().filter(|key| !self.evidence.broken.contains_key(key)).map(|key| Novelty::Broke(key.0));
        let rows = outcome.version_sites.iter().map(|site| site.0).filter(|row| !self.behaviours[model].contains(row));
        ran.chain(broke).chain(rows.map(Novelty::Behaviour)).collect()
    }
}

impl RecordedRun {
    fn panicked(fault: String) -> Self {
        Self::stopped(StandaloneRun {
            observation: Observation::STOPPED,
            shape_digest: ShapeDigest::Unknown,
            steps: 0,
            first_warning: None,
            may_need_snapshot: false,
            behaviours: Vec::new(),
            failure: Some(Found::words(fault)),
        })
    }

    fn stopped(standalone: StandaloneRun) -> Self {
        Self {
            standalone,
            batch: None,
            evidence: Evidence::default(),
            novelties: Vec::new(),
            other_version_builtins: Vec::new(),
        }
    }
}

impl Search<'_> {
    pub(super) fn run_as_written(&self, survey: &mut Survey) {
        let models = survey.searched.iter().filter(|&&file| !self.sources.contents[file].is_items);
        let jobs: Vec<_> = models.map(|&model| Job { model, input: ModelInput::default(), steps: None }).collect();
        for (job, standalone) in jobs.iter().zip(self.run_all("Running originals", &jobs, None, survey)) {
            survey.standalone[job.model] = Some(standalone);
        }
    }

    pub(super) fn run_variations(&self, survey: &mut Survey) {
        let (mut jobs, files) = (Vec::new(), survey.searched.clone());
        for (&model, variations) in files.iter().zip(workers::map(&files, |&file| self.variations(file))) {
            let Variations { parameter_sets, mut single_changes, path, problem } = variations;
            survey.dependencies.extend(path);
            survey.diagnostics.extend(problem);
            let Some(usual) = survey.standalone[model].as_ref().filter(|run| !run.observation.is_stopped()) else {
                continue;
            };
            let room = (VARIATION_STEPS / usual.steps.max(1)).clamp(FEWEST_VARIATIONS, MOST_VARIATIONS) as usize;
            survey.untried[model] = single_changes.len().saturating_sub(room);
            single_changes.truncate(room);
            let steps = Some(self.steps_for_variation(usual));
            jobs.extend(parameter_sets.into_iter().map(|input| Job { model, input, steps: None }));
            jobs.extend(single_changes.into_iter().map(|input| Job { model, input, steps }));
        }
        let behaviours =
            survey.standalone.iter().map(|run| run.as_ref().map_or(Vec::new(), |run| run.behaviours.clone()));
        let baseline = Baseline { evidence: survey.evidence.clone(), behaviours: behaviours.collect() };
        for (job, run) in jobs.iter().zip(self.run_all("Varying parameters", &jobs, Some(&baseline), survey)) {
            survey.untried[job.model] += usize::from(run.observation.is_stopped());
        }
    }

    /// What a model may take with one value changed.
    pub(super) fn steps_for_variation(&self, usual: &StandaloneRun) -> u64 {
        usual.steps.saturating_mul(10).max(VARIATION_STEPS / 10).min(self.old.project.limits().steps)
    }

    fn run_all(
        &self,
        title: &'static str,
        jobs: &[Job],
        baseline: Option<&Baseline>,
        survey: &mut Survey,
    ) -> Vec<StandaloneRun> {
        let usual_steps = |model: usize| survey.standalone[model].as_ref().map_or(0, |usual| usual.steps);
        let groups = model_runs::groups(jobs, |job| (job.model, usual_steps(job.model)));
        let shared = Mutex::new(&mut *survey);
        let runs = stage(self.progress, title, &groups, |group| {
            let options = eval::Options { watch: true, ..self.old.options_for(group[0].model) };
            self.old.with_model(group[0].model, &options, group.len() > 1, |run| {
                let record = |job: &Job| {
                    catch_panic(|| self.record(job, run(&job.input, job.steps), baseline, &shared))
                        .unwrap_or_else(RecordedRun::panicked)
                };
                group.iter().map(record).collect::<Vec<RecordedRun>>()
            })
        });
        let mut met = FxHashSet::default();
        let keep = |(job, recorded): (&Job, RecordedRun)| {
            let RecordedRun { standalone, batch, evidence, novelties, other_version_builtins } = recorded;
            let before = met.len();
            met.extend(novelties.into_iter().map(|novelty| (job.model, novelty)));
            if met.len() > before {
                let (input, shape_digest, steps) = (job.input.clone(), standalone.shape_digest, standalone.steps);
                survey.novel_runs[job.model].push(NovelRun { input, shape_digest, steps });
            }
            for name in other_version_builtins {
                survey.inputs_needing_version.entry(name).or_insert_with(|| (job.model, job.input.clone()));
            }
            if let Some(batch) = batch {
                survey.add_evidence(evidence, || self.old.describe(&batch, &batch.trials[0].input));
                survey.batches.push(batch);
            }
            standalone
        };
        jobs.iter().zip(runs.into_iter().flatten()).map(keep).collect()
    }

    fn record(
        &self,
        job: &Job,
        mut outcome: Outcome,
        baseline: Option<&Baseline>,
        survey: &Mutex<&mut Survey>,
    ) -> RecordedRun {
        let (model, run) = (job.model, Run { side: self.old, outcome: &outcome });
        let observation = self.old.observe(&outcome);
        let novelties = baseline.map_or(Vec::new(), |baseline| baseline.novelties(model, &outcome));
        let standalone = StandaloneRun {
            observation,
            behaviours: outcome.version_sites.iter().map(|site| site.0).collect(),
            shape_digest: if baseline.is_none() || !novelties.is_empty() {
                self.old.shape_digest(&outcome)
            } else {
                ShapeDigest::Unknown
            },
            steps: outcome.steps,
            first_warning: outcome.warnings().next().map(|first| run.found(&first.text, Some(first.location))),
            may_need_snapshot: choice::is_doubtful(&outcome),
            failure: (!observation.is_finished()).then(|| run.ending()),
        };
        if observation.is_stopped() {
            // How far it came may depend on the clock.
            return RecordedRun::stopped(standalone);
        }
        let Evidence { broken, read_early, .. } = &mut outcome.evidence;
        let evidence = Evidence { broken: mem::take(broken), read_early: mem::take(read_early), ..Evidence::default() };
        let reads = self.sources.reads(&[model]);
        // A model whose library is missing makes nothing but warnings, and agreement on those shows nothing.
        let counts = observation.is_finished() && (observation.has_output || standalone.first_warning.is_none());
        let mut ran = if counts { self.ran(&outcome, &reads) } else { Default::default() };
        if counts && observation.has_output {
            let touched: FxHashSet<_> = outcome.evidence.exercised.iter().map(|location| location.file).collect();
            ran.extend(reads.iter().filter(|&&read| {
                let contents = &self.sources.contents[read];
                match touched.contains(&self.old.files[read].id) {
                    true => read == model || !contents.has_code(),
                    false => contents.has_imports && !contents.has_code() && !contents.has_variables,
                }
            }));
        }
        let mut unresolved = self.unresolved(model, &outcome, |missing| !self.may_come_from_outside(model, missing));
        unresolved.extend(self.missing_data_files(model, &outcome));
        let foreign = unresolved.iter().filter(|(_, one)| baseline.is_some() && one.needs.is_some());
        let other_version_builtins = foreign.map(|(_, one)| one.name.clone()).collect();
        let mut survey = survey.lock().unwrap_or_else(PoisonError::into_inner);
        unresolved.into_iter().for_each(|(file, one)| _ = survey.unresolved[file].insert(one));
        survey.dependencies.extend(outcome.dependencies);
        if counts {
            survey.evidence.merge(outcome.evidence);
        }
        let input = Input::Model(job.input.clone());
        let trial = Trial { input, expected: observation, steps: outcome.steps, ran: ran.into_iter().collect() };
        let batch = Batch { subject: model, host: vec![model], reads, trials: vec![trial] };
        RecordedRun { standalone, batch: Some(batch), evidence, novelties, other_version_builtins }
    }

    /// Whether a name may be unknown only because `model` ran without its includer or the library that comes before
    /// it. An includer's own run shows the names that it does not supply.
    fn may_come_from_outside(&self, model: usize, missing: &Missing) -> bool {
        missing_name(missing).is_some_and(|name| {
            self.sources.is_included(model) || self.sources.defines(&self.sources.contexts[model], name)
        })
    }

    /// Data files are read when the tree is rendered, so the run itself does not warn of them.
    fn missing_data_files(&self, model: usize, outcome: &Outcome) -> Vec<(usize, Unresolved)> {
        let is_data = |path: &&PathBuf| Language::of(path).is_none();
        let mut found = Vec::new();
        if outcome.dependencies.iter().filter(is_data).all(|path| self.old.project.is_file(path)) {
            return found;
        }
        let mut seen = FxHashSet::default();
        tree::visit(&self.old.normalize(outcome).unwrap_or_default(), &mut |item, _| {
            let Some(path) = item.node.operation.file().filter(|path| !path.is_empty()) else { return };
            let (path, location) = (Path::new(path), item.node.location);
            if seen.insert((path, location)) && !self.old.project.is_file(path) {
                let reader = self.old.project.file(location.file);
                let beside = reader.path().parent().and_then(|folder| pathdiff::diff_paths(path, folder));
                let missing = Missing::File(beside.as_deref().unwrap_or(path).to_string_lossy().into_owned());
                let file = self.sources.index(location.file).unwrap_or(model);
                found.extend(Unresolved::new(self.old, &missing, location).map(|one| (file, one)));
            }
        });
        found
    }
}
