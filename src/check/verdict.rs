//! What a comparison says about each file.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::comparison::{Agreement, Comparison};
use super::difference::{Difference, Found, Place};
use crate::workers;

/// Whether a file's translation behaves like the file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// Code of the file ran, and every run gave the same shapes and echoes.
    Same,
    /// A run of the file, or one that fails because of it, gave another result.
    Different(Box<Difference>),
    /// Nothing is known: none of its code could be run, or, if there is a cause here, a limit stopped it.
    NotRun(Option<Found>),
    /// The original fails with this error, and the translation fails too.
    AlreadyFailing(Found),
}

impl Verdict {
    /// Every verdict's words, in the order of a summary.
    pub const WORDS: [&str; 4] = ["same", "different", "not run", "already failing"];

    /// `same`, `different`, `not run` or `already failing`.
    pub fn words(&self) -> &'static str {
        Self::WORDS[match self {
            Self::Same => 0,
            Self::Different(_) => 1,
            Self::NotRun(_) => 2,
            Self::AlreadyFailing(_) => 3,
        }]
    }

    /// Whether it is a difference, or a run that a limit stopped.
    pub fn is_alarming(&self) -> bool {
        matches!(self, Self::Different(_) | Self::NotRun(Some(_)))
    }
}

impl Comparison<'_> {
    /// One for each file. `causes` are files known to cause the difference of a batch: see [`Self::causes`].
    pub fn verdicts(&self, causes: &BTreeMap<usize, usize>) -> Vec<Verdict> {
        let count = self.old.files.len();
        let (mut ran, mut ran_elsewhere) = (vec![false; count], vec![false; count]);
        let agreeing =
            self.batches.iter().zip(&self.agreements).filter(|(_, found)| found.is_some_and(Agreement::holds));
        for (batch, _) in agreeing {
            for &file in batch.trials.iter().flat_map(|trial| &trial.ran) {
                ran[file] = true;
                ran_elsewhere[file] |= batch.host != [file];
            }
        }
        let mut differences = self.differences(causes);
        let verdict = |file: usize| {
            let standalone = self.survey.standalone[file].as_ref();
            let is_stopped = standalone.is_some_and(|run| run.observation.is_stopped());
            match (differences.remove(&file), standalone.and_then(|run| run.failure.clone())) {
                (Some(difference), _) => Verdict::Different(Box::new(difference)),
                (_, Some(cause)) if is_stopped => Verdict::NotRun(Some(cause)),
                // A library may fail by itself because it is meant to be included after another.
                (_, Some(error)) if !ran_elsewhere[file] => Verdict::AlreadyFailing(error),
                _ if ran[file] => Verdict::Same,
                _ => Verdict::NotRun(None),
            }
        };
        (0..count).map(verdict).collect()
    }

    /// For each file whose verdict is `not run`, the reason.
    pub(super) fn not_run_causes(&self, verdicts: &[Verdict]) -> Vec<Option<Found>> {
        let differing = self.differing();
        let is_reached = |file: usize| {
            differing.iter().flat_map(|&at| &self.batches[at].trials).any(|trial| trial.ran.contains(&file))
        };
        let cause = |(file, verdict): (usize, &Verdict)| match verdict {
            Verdict::NotRun(Some(limit)) => Some(limit.clone()),
            Verdict::NotRun(None) if is_reached(file) => {
                Some(Found::words("each run that reaches its code differs because of another file"))
            }
            Verdict::NotRun(None) => Some(self.survey.why_not_run(file)),
            _ => None,
        };
        verdicts.iter().enumerate().map(cause).collect()
    }

    /// A difference counts against the file that was run, and against the file that it comes from.
    fn differences(&self, causes: &BTreeMap<usize, usize>) -> FxHashMap<usize, Difference> {
        let batches = &self.batches;
        let mut shown = causes.clone();
        for at in self.differing() {
            let first = shown.entry(batches[at].subject).or_insert(at);
            if batches[*first].subject != batches[at].subject {
                *first = at;
            }
        }
        let shown: Vec<(usize, usize)> = shown.into_iter().collect();
        let explained = workers::map(&shown, |&(_, at)| self.explain(at));
        let mut differences: FxHashMap<_, _> = shown.iter().map(|(file, _)| *file).zip(explained.clone()).collect();
        for ((_, at), difference) in shown.into_iter().zip(explained) {
            // Where no cause is known, it counts against the file that made the differing shape or echo.
            if !batches[at].reads.iter().any(|file| causes.contains_key(file)) {
                for (found, side) in [(&difference.old, self.old), (&difference.new, &self.new)] {
                    let is_there =
                        |file: &&usize| found.place.as_ref().is_some_and(|at| at.path == side.files[**file].path());
                    for &file in batches[at].reads.iter().filter(is_there) {
                        differences.entry(file).or_insert_with(|| difference.clone());
                    }
                }
            }
        }
        for (file, new) in self.new.files.iter().enumerate() {
            if let Some(error) = new.errors.first() {
                let place = error.place.as_ref().map(|(source, span)| Place::new(source, *span));
                let mut difference = Difference::plain("the translation does not parse", "parses", &error.title);
                difference.new.place = place;
                differences.insert(file, difference);
            }
        }
        differences
    }
}
