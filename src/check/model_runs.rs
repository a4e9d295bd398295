//! Many runs of one model with other values. Compiling takes most of a short run, so they share that.

use super::memory;
use super::side::Side;
use super::trial::ModelInput;
use crate::eval::{self, Outcome};

/// A group ends at this many runs or steps, so that the runs of one model still spread over the threads.
const MOST_RUNS: usize = 48;
const MOST_STEPS: u64 = 3_000_000;

/// Runs the model on an input, within a number of steps.
pub type RunModel<'a> = &'a mut dyn FnMut(&ModelInput, Option<u64>) -> Outcome;

/// Splits `items` into groups of neighbours that have one model. `describe` gives an item's model and its steps.
///
/// The groups do not depend on the number of threads, so neither does the search.
pub fn groups<T>(items: &[T], describe: impl Fn(&T) -> (usize, u64)) -> Vec<&[T]> {
    let (mut runs, mut steps) = (0, 0);
    let is_joined = |earlier: &T, later: &T| {
        let (model, cost) = describe(earlier);
        (runs, steps) = (runs + 1, cost.saturating_add(steps));
        let is_joined = describe(later).0 == model && runs < MOST_RUNS && steps < MOST_STEPS;
        if !is_joined {
            (runs, steps) = (0, 0);
        }
        is_joined
    };
    items.chunk_by(is_joined).collect()
}

impl Side {
    /// Gives `work` a function that does what [`Side::run_model`] does. Without `is_repeated` it is just that.
    pub(super) fn with_model<T>(
        &self,
        model: usize,
        options: &eval::Options,
        is_repeated: bool,
        work: impl FnOnce(RunModel<'_>) -> T,
    ) -> T {
        let mut run_alone =
            |input: &ModelInput, steps| self.run_model(model, input, eval::Options { steps, ..options.clone() });
        if !is_repeated || self.sets_root_only || !options.defines.is_empty() || !options.overrides.is_empty() {
            return work(&mut run_alone);
        }
        eval::with_reruns(&self.project, &self.files[model], options, |reruns| {
            work(&mut |input: &ModelInput, steps: Option<u64>| {
                let is_plain_define = !input.is_parameter_set && !input.for_export && input.seed.is_none();
                let Some(defines) = self.values_file(model, input).filter(|_| is_plain_define) else {
                    return run_alone(input, steps);
                };
                memory::shared(self.project.limits(), |memory| reruns.run(&defines, steps, memory).ok_or(()))
                    .unwrap_or_else(|()| run_alone(input, steps))
            })
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{MOST_RUNS, MOST_STEPS, groups};

    #[test]
    fn a_group_has_one_model_and_a_bounded_cost() {
        let items = [vec![(0, 1); MOST_RUNS + 1], vec![(1, MOST_STEPS / 2); 3]].concat();
        let sizes: Vec<usize> = groups(&items, |item| *item).iter().map(|group| group.len()).collect();
        assert_eq!(sizes, [MOST_RUNS, 1, 2, 1]);
    }
}
