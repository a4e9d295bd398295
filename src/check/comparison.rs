//! Runs the new programs on the inputs of a survey, and finds which files a difference comes from.

use std::collections::BTreeMap;
use std::slice;
use std::sync::Arc;

use super::difference::{self, Difference, Seen};
use super::progress::{Progress, stage};
use super::search::Survey;
use super::trial::{Batch, Version, guarded};
use crate::project::File;

/// Other texts for some files, by their index.
type Replacements = BTreeMap<usize, Arc<File>>;

pub struct Comparison<'a> {
    pub(super) old: &'a Version,
    pub(super) survey: &'a Survey,
    progress: &'a dyn Progress,
    pub new: Version,
    /// For each batch of the survey; `None` until it has been compared.
    pub(super) agrees: Vec<Option<bool>>,
}

impl<'a> Comparison<'a> {
    pub fn new(old: &'a Version, survey: &'a Survey, new: Version, progress: &'a dyn Progress) -> Self {
        Self { old, survey, progress, new, agrees: vec![None; survey.batches.len()] }
    }

    /// Puts other texts in place. The programs that read them have to be compared again.
    pub fn replace(&mut self, files: &Replacements) {
        self.new = self.new.with(files.clone());
        for (batch, agrees) in self.survey.batches.iter().zip(&mut self.agrees) {
            agrees.take_if(|_| batch.reads.iter().any(|file| files.contains_key(file)));
        }
    }

    /// Compares all that has not been, except programs that read a file for which `postpone` holds.
    pub fn run(&mut self, postpone: impl Fn(usize) -> bool) {
        let batches = &self.survey.batches;
        let is_due = |&at: &usize| self.agrees[at].is_none() && !batches[at].reads.iter().any(|&file| postpone(file));
        let mut due: Vec<usize> = (0..batches.len()).filter(is_due).collect();
        // With the longest first, no thread is left to finish a long one alone.
        due.sort_by_key(|&at| std::cmp::Reverse(batches[at].trials.iter().map(|trial| trial.steps).sum::<u64>()));
        let results = stage(self.progress, "Running translations", &due, |&at| self.agree(&self.new, &batches[at]));
        due.into_iter().zip(results).for_each(|(at, agrees)| self.agrees[at] = Some(agrees));
    }

    fn agree(&self, new: &Version, batch: &Batch) -> bool {
        guarded(|| self.first_differing(new, batch)) == Ok(None)
    }

    fn first_differing(&self, new: &Version, batch: &Batch) -> Option<usize> {
        let differs = |at: usize, run| (new.side.observe(&run) != batch.trials[at].expected).then_some(at);
        new.replay(self.old, batch, &batch.trials, differs)
    }

    /// The indices of the batches that differ.
    pub(super) fn differing(&self) -> Vec<usize> {
        (0..self.agrees.len()).filter(|&at| self.agrees[at] == Some(false)).collect()
    }

    /// The files that the differing programs read, in order.
    pub fn involved(&self) -> Vec<usize> {
        let mut files: Vec<usize> =
            self.differing().iter().flat_map(|&at| self.survey.batches[at].reads.clone()).collect();
        files.sort_unstable();
        files.dedup();
        files
    }

    /// The fewest of `others` that remove the differences which all of them together remove.
    ///
    /// Each comes with the first batch that needed it.
    pub fn causes(&self, others: &Replacements) -> BTreeMap<usize, usize> {
        let (batches, differing) = (&self.survey.batches, self.differing());
        let with = |files: &[usize]| self.new.with(files.iter().map(|file| (*file, others[file].clone())));
        let candidates = |at: usize| batches[at].reads.iter().copied().filter(|file| others.contains_key(file));
        let all = self.new.with(others.clone());
        let is_curable = stage(self.progress, "Tracing differences", &differing, |&at| {
            candidates(at).next().is_some() && self.agree(&all, &batches[at])
        });
        let mut causes = BTreeMap::new();
        for (at, _) in differing.into_iter().zip(is_curable).filter(|(_, is_curable)| *is_curable) {
            let (mut known, unknown): (Vec<_>, Vec<_>) = candidates(at).partition(|file| causes.contains_key(file));
            let cures = |files: &[usize]| self.agree(&with(files), &batches[at]);
            if !unknown.is_empty() && (known.is_empty() || !cures(&known)) {
                causes.extend(fewest(&mut known, &unknown, &cures).into_iter().map(|file| (file, at)));
            }
        }
        causes
    }

    /// Runs both sides of a batch that differs again, to say where.
    pub fn explain(&self, batch: usize) -> Difference {
        let (old, new, batch) = (self.old, &self.new, &self.survey.batches[batch]);
        let mut trial = &batch.trials[0];
        let found = guarded(|| {
            if batch.trials.len() > 1 {
                trial = &batch.trials[self.first_differing(new, batch).unwrap_or(0)];
            }
            let [was, is] =
                [old, new].map(|version| version.replay(old, batch, slice::from_ref(trial), |_, run| Some(run)));
            difference::first(Seen(&old.side, &was?), Seen(&new.side, &is?))
        });
        let difference = match found {
            Ok(Some(difference)) => difference,
            Ok(None) => Difference::plain("the result changes from run to run", "one result", "another"),
            Err(fault) => Difference::plain("the translation could not be run", "runs", fault),
        };
        Difference { input: old.describe(batch, &trial.input), ..difference }
    }
}

/// A smallest part of `candidates` that cures along with `given`, found by halving. All of them do; none does not.
fn fewest(given: &mut Vec<usize>, candidates: &[usize], cures: &dyn Fn(&[usize]) -> bool) -> Vec<usize> {
    if candidates.len() == 1 {
        return candidates.to_vec();
    }
    let (front, back) = candidates.split_at(candidates.len() / 2);
    let mut needed_beside = |helpers: &[usize], half: &[usize]| {
        given.extend(helpers);
        let needed = if !helpers.is_empty() && cures(given) { Vec::new() } else { fewest(given, half, cures) };
        given.truncate(given.len() - helpers.len());
        needed
    };
    let from_back = needed_beside(front, back);
    [needed_beside(&from_back, front), from_back].concat()
}

#[cfg(test)]
mod tests {
    use super::fewest;

    #[test]
    fn halving_finds_exactly_the_files_that_are_needed() {
        let files: Vec<usize> = (0..9).collect();
        for needed in [vec![0], vec![8], vec![2, 3], vec![1, 4, 7], files.clone()] {
            let cures = |given: &[usize]| needed.iter().all(|file| given.contains(file));
            assert_eq!(fewest(&mut Vec::new(), &files, &cures), needed);
        }
    }
}
