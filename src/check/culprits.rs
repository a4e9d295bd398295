//! Traces a difference to the libraries that cause it, by running the new side with their old text in their place.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::comparison::{Comparison, smallest_subset};
use super::side::Side;
use crate::project::File;

/// Each trace takes several runs, so only so many files get one.
const MOST_TRACES: usize = 20;

/// The libraries that make one file differ.
pub struct Culprits {
    /// The file that was run.
    pub subject: usize,
    /// The batch that showed the difference, as [`Comparison::verdicts`] takes it.
    pub batch: usize,
    /// Indices of the substitutes that together remove the difference.
    pub libraries: Vec<usize>,
}

impl Comparison<'_> {
    /// For each file that differs on `new`, the fewest of `substitutes` that make it agree, if any do.
    ///
    /// A substitute replaces the file at its path wherever that is imported.
    pub fn culprits(&self, new: &Side, substitutes: &[Arc<File>]) -> Vec<Culprits> {
        let mut subjects = FxHashSet::default();
        let batches = self.differing().into_iter().filter(|&batch| subjects.insert(self.batches[batch].subject));
        let trace = |batch: usize| {
            let subject = self.batches[batch].subject;
            let agrees_with = |chosen: &[usize]| {
                let project = new.project.with_files(chosen.iter().map(|&at| substitutes[at].clone()));
                let versions = (0..new.files.len()).map(|file| new.version(file)).collect();
                let mut side = Side::new(project, new.files.clone(), &new.options).read_as(versions);
                side.sets_root_only = new.sets_root_only;
                self.agreement(&side, &self.batches[batch]).holds()
            };
            let is_other = |&at: &usize| substitutes[at].path() != new.files[subject].path();
            let candidates: Vec<usize> = (0..substitutes.len()).filter(is_other).collect();
            (!candidates.is_empty() && agrees_with(&candidates) && !agrees_with(&[])).then(|| Culprits {
                subject,
                batch,
                libraries: smallest_subset(&candidates, &agrees_with),
            })
        };
        batches.take(MOST_TRACES).filter_map(trace).collect()
    }
}
