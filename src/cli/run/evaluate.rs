//! Runs the model once for each value of `$preview` that the outputs need, all under one version.

use super::Job;
use super::inputs::Inputs;
use crate::diagnostic::Diagnostic;
use crate::eval::{self, Failure, FailureKind, Outcome};
use crate::project::Project;
use crate::settings::Settings;
use crate::settings::choice::{self, Choice};
use crate::shape;

pub struct Runs {
    pub runs: Vec<(eval::Options, Outcome)>,
    /// Present if no version was given, and the model works only in a snapshot.
    pub choice: Option<Choice>,
}

impl Runs {
    pub fn of(job: &Job, project: &Project, inputs: &Inputs, settings: &Settings) -> Result<Self, Diagnostic> {
        let mut previews: Vec<bool> = job.targets.iter().map(|target| job.wants_preview(target)).collect();
        previews.sort_by_key(|preview| !preview);
        previews.dedup();
        if previews.is_empty() {
            previews.push(!job.args.render);
        }
        let seed = Some(job.args.seed.unwrap_or_else(|| fastrand::u32(..)));
        let mut base = eval::Options { seed, hard_warnings: job.args.hardwarnings, ..settings.eval_options() };
        let mut done = Self { runs: Vec::new(), choice: None };
        while let Some(&preview) = previews.get(done.runs.len()) {
            let mut options = inputs.add_to(eval::Options { preview, ..base.clone() }, job, project)?;
            let (outcome, choice) = match settings.version {
                Some(_) => (eval::run(project, &inputs.root, &options), None),
                None => choice::run(project, &inputs.root, &options),
            };
            if let Some(choice) = choice {
                let has_same_inputs =
                    inputs.set_values(project, base.version) == inputs.set_values(project, choice.version);
                (base.version, options.version) = (choice.version, choice.version);
                done.choice = done.choice.map(|earlier| earlier.and(&choice)).or(Some(choice));
                if !has_same_inputs || !done.runs.is_empty() {
                    done.runs.clear();
                    continue;
                }
            }
            done.runs.push((options, within_tree_size(project, outcome)));
        }
        Ok(done)
    }
}

fn within_tree_size(project: &Project, mut outcome: Outcome) -> Outcome {
    let most = project.limits().tree_size;
    if shape::count(&outcome.shapes) > most as u64 {
        let diagnostic = Diagnostic::error(format!("the model has more than {most} shapes"));
        let diagnostic = diagnostic.hint("`--limit tree-size=N` raises the limit");
        outcome.failure = Some(Failure { kind: FailureKind::Limit, diagnostic, trace: Vec::new() });
        outcome.shapes.clear();
    }
    outcome
}
