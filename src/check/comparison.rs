//! Runs the new programs on the inputs of a survey, and finds which files a difference comes from.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::slice;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::difference::{self, Difference, Run};
use super::model_runs;
use super::observation::Observation;
use super::progress::{Progress, catch_panic, stage};
use super::respelling;
use super::search::{EdgeResults, Survey};
use super::side::Side;
use super::trial::{Batch, Trial};
use crate::eval::Outcome;
use crate::project::File;
use crate::source::Location;
use crate::syntax::ast::Name;

/// A translation that takes this many steps, beyond twenty times those of its original, is taken never to end.
const SPARE_STEPS: u64 = 20_000_000;

/// Other texts for some files, by their index.
type Replacements = BTreeMap<usize, Arc<File>>;

/// How the new side did on a batch. The numbers are indices of trials.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Agreement {
    Exact,
    /// But for the spelling of a renamed definition in an echo.
    Respelled(usize),
    Differs(usize),
}

impl Agreement {
    pub fn holds(self) -> bool {
        !matches!(self, Self::Differs(_))
    }
}

pub struct Comparison<'a> {
    pub(super) old: &'a Side,
    pub(super) survey: &'a Survey,
    progress: &'a dyn Progress,
    pub new: Side,
    /// The old and the new name of each definition that the translator renamed.
    pub renames: Vec<(Name, Name)>,
    /// Those of the survey, and then the edge inputs that showed a difference.
    pub(super) batches: Vec<Cow<'a, Batch>>,
    /// For each batch; `None` until it has been compared.
    pub(super) agreements: Vec<Option<Agreement>>,
}

impl<'a> Comparison<'a> {
    pub fn new(old: &'a Side, survey: &'a Survey, new: Side, progress: &'a dyn Progress) -> Self {
        let batches: Vec<_> = survey.batches.iter().map(Cow::Borrowed).collect();
        Self { old, survey, progress, new, renames: Vec::new(), agreements: vec![None; batches.len()], batches }
    }

    /// Puts other texts in place. The programs that read them have to be compared again.
    pub fn replace(&mut self, files: &Replacements) {
        self.new = self.new.with(files.clone());
        for (batch, agreement) in self.batches.iter().zip(&mut self.agreements) {
            agreement.take_if(|_| batch.reads.iter().any(|file| files.contains_key(file)));
        }
    }

    /// Compares all that has not been, except programs that read a file for which `postpone` holds.
    pub fn run(&mut self, postpone: impl Fn(usize) -> bool) {
        let batches = &self.batches;
        let is_due =
            |&at: &usize| self.agreements[at].is_none() && !batches[at].reads.iter().any(|&file| postpone(file));
        let mut due: Vec<usize> = (0..batches.len()).filter(is_due).collect();
        due.sort_by_key(|&at| batches[at].subject);
        let mut groups = model_runs::groups(&due, |&at| (batches[at].subject, batches[at].steps()));
        // With the longest first, no thread is left to finish a long one alone.
        groups.sort_by_key(|group| std::cmp::Reverse(group.iter().map(|&at| batches[at].steps()).sum::<u64>()));
        let results = stage(self.progress, "Running translations", &groups, |group| self.agreements_of(group));
        let results = groups.into_iter().flatten().zip(results.into_iter().flatten());
        results.for_each(|(&at, agreement)| self.agreements[at] = Some(agreement));
    }

    /// For batches that have one subject. Whatever does not agree exactly is run again by itself.
    fn agreements_of(&self, group: &[usize]) -> Vec<Agreement> {
        let (new, batches) = (&self.new, || group.iter().map(|&at| &*self.batches[at]));
        let varies = |batch: &&Batch| batch.model_input().is_some_and(|input| !input.values.is_empty());
        let (model, is_repeated) = (self.batches[group[0]].subject, batches().filter(varies).count() > 1);
        new.with_model(model, &new.options_for(model), is_repeated, |run| {
            let agreement = |batch: &Batch| {
                let input = batch.model_input().filter(|_| is_repeated);
                let steps = Some(batch.steps_for_replay(SPARE_STEPS));
                match input.map(|input| catch_panic(|| new.observe(&run(input, steps)))) {
                    Some(Ok(found)) if found == batch.trials[0].expected => Agreement::Exact,
                    _ => self.agreement(new, batch),
                }
            };
            batches().map(agreement).collect()
        })
    }

    /// Tries the values at which the `assumed` sites may break, on the programs that have agreed so far.
    ///
    /// `is_edited` marks the files whose new text is not scad2's own translation. Models that read one have all their
    /// numbers varied, and a difference that no broken assumption explains counts in the verdicts.
    pub fn try_edges(&mut self, assumed: &FxHashSet<Location>, is_edited: &[bool]) -> EdgeResults {
        let mut agrees = vec![true; self.old.files.len()];
        self.differing().into_iter().for_each(|at| agrees[self.batches[at].subject] = false);
        let (edges, differing) = self.survey.search_edges(self, assumed, is_edited, &agrees, self.progress);
        self.agreements.extend(differing.iter().map(|_| Some(Agreement::Differs(0))));
        self.batches.extend(differing.into_iter().map(Cow::Owned));
        edges
    }

    pub(super) fn agreement(&self, new: &Side, batch: &Batch) -> Agreement {
        let mut only_echoes_differ = Vec::new();
        let differs = |at: usize, outcome: Outcome| {
            let (found, expected) = (new.observe(&outcome), batch.trials[at].expected);
            let may_be_respelled =
                !self.renames.is_empty() && Observation { echoes: expected.echoes, ..found } == expected;
            only_echoes_differ.extend((found != expected && may_be_respelled).then_some(at));
            (found != expected && !may_be_respelled).then_some(at)
        };
        let Ok(differing) = catch_panic(|| new.replay(self.old, batch, &batch.trials, SPARE_STEPS, differs)) else {
            return Agreement::Differs(0);
        };
        let is_respelled = |&at: &usize| {
            let test = |old: Run<'_>, new: Run<'_>| respelling::is_only_difference(&self.renames, old, new);
            catch_panic(|| self.rerun(new, batch, &batch.trials[at], test)) == Ok(Some(true))
        };
        match only_echoes_differ.iter().copied().find(|at| !is_respelled(at)).or(differing) {
            Some(at) => Agreement::Differs(at),
            None => only_echoes_differ.first().map_or(Agreement::Exact, |&at| Agreement::Respelled(at)),
        }
    }

    /// Runs one trial on both sides, for a closer look than its hashes allow.
    fn rerun<T>(&self, new: &Side, batch: &Batch, trial: &Trial, inspect: impl Fn(Run<'_>, Run<'_>) -> T) -> Option<T> {
        let [was, is] = [self.old, new]
            .map(|side| side.replay(self.old, batch, slice::from_ref(trial), SPARE_STEPS, |_, run| Some(run)));
        Some(inspect(Run { side: self.old, outcome: &was? }, Run { side: new, outcome: &is? }))
    }

    /// The indices of the batches that differ.
    pub(super) fn differing(&self) -> Vec<usize> {
        (0..self.batches.len()).filter(|&at| matches!(self.agreements[at], Some(Agreement::Differs(_)))).collect()
    }

    /// The files that the differing programs read, in order.
    pub fn involved(&self) -> Vec<usize> {
        let mut files: Vec<usize> = self.differing().iter().flat_map(|&at| self.batches[at].reads.clone()).collect();
        files.sort_unstable();
        files.dedup();
        files
    }

    /// The fewest of `others` that remove the differences which all of them together remove.
    ///
    /// Each comes with the first batch that needed it.
    pub fn causes(&self, others: &Replacements) -> BTreeMap<usize, usize> {
        let (batches, differing) = (&self.batches, self.differing());
        let with = |files: &[usize]| self.new.with(files.iter().map(|file| (*file, others[file].clone())));
        let candidates = |at: usize| batches[at].reads.iter().copied().filter(|file| others.contains_key(file));
        let all = self.new.with(others.clone());
        let is_curable = stage(self.progress, "Tracing differences", &differing, |&at| {
            candidates(at).next().is_some() && self.agreement(&all, &batches[at]).holds()
        });
        let mut causes = BTreeMap::new();
        for (at, _) in differing.into_iter().zip(is_curable).filter(|(_, is_curable)| *is_curable) {
            let (known, unknown): (Vec<_>, Vec<_>) = candidates(at).partition(|file| causes.contains_key(file));
            let cures = |files: &[usize]| self.agreement(&with(&[&known, files].concat()), &batches[at]).holds();
            if !unknown.is_empty() && (known.is_empty() || !cures(&[])) {
                let needed = smallest_subset(&unknown, &cures);
                causes.extend(needed.into_iter().map(|file| (file, at)));
            }
        }
        causes
    }

    /// Says where the two sides differ on a batch that does not agree exactly.
    pub fn explain(&self, batch: usize) -> Difference {
        let trial = match self.agreements[batch] {
            Some(Agreement::Differs(trial) | Agreement::Respelled(trial)) => trial,
            _ => 0,
        };
        self.explain_trial(&self.batches[batch], trial)
    }

    pub(super) fn explain_trial(&self, batch: &Batch, trial: usize) -> Difference {
        let trial = &batch.trials[trial];
        let difference = match catch_panic(|| self.rerun(&self.new, batch, trial, difference::first).flatten()) {
            Ok(Some(difference)) => difference,
            Ok(None) => Difference::plain("the result changes from run to run", "one result", "another"),
            Err(fault) => Difference::plain("the translation could not be run", "runs", fault),
        };
        Difference { input: self.old.describe(batch, &trial.input), ..difference }
    }

    pub(super) fn respelled_echoes(&self) -> Vec<Option<Difference>> {
        let mut echoes = vec![None; self.old.files.len()];
        for at in (0..self.batches.len()).filter(|&at| matches!(self.agreements[at], Some(Agreement::Respelled(_)))) {
            echoes[self.batches[at].subject].get_or_insert_with(|| self.explain(at));
        }
        echoes
    }
}

/// A subset of `candidates` that passes `suffices` and has no needless member, found by halving.
///
/// The caller knows that the whole set passes, and that the empty set does not.
pub(super) fn smallest_subset<T: Copy>(candidates: &[T], suffices: &dyn Fn(&[T]) -> bool) -> Vec<T> {
    if candidates.len() <= 1 {
        return candidates.to_vec();
    }
    let (front, back) = candidates.split_at(candidates.len() / 2);
    let needed_beside = |chosen: &[T], half: &[T]| match !chosen.is_empty() && suffices(chosen) {
        true => Vec::new(),
        false => smallest_subset(half, &|more| suffices(&[chosen, more].concat())),
    };
    let from_back = needed_beside(front, back);
    [needed_beside(&from_back, front), from_back].concat()
}

#[cfg(test)]
mod tests {
    use super::smallest_subset;

    #[test]
    fn halving_finds_exactly_the_files_that_are_needed() {
        let files: Vec<usize> = (0..9).collect();
        for needed in [vec![0], vec![8], vec![2, 3], vec![1, 4, 7], files.clone()] {
            let cures = |given: &[usize]| needed.iter().all(|file| given.contains(file));
            assert_eq!(smallest_subset(&files, &cures), needed);
        }
    }
}
