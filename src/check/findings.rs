//! The results of a comparison, and the whole check in one call.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::comparison::Comparison;
use super::difference::{Difference, Found};
use super::progress::Progress;
use super::search::{EdgeInput, EdgeResults, Probes, SearchScope, Survey};
use super::side::Side;
use super::verdict::Verdict;
use crate::source::Language;
use crate::syntax::ast::Name;

pub struct Findings {
    /// One for each file.
    pub verdicts: Vec<Verdict>,
    /// For each file, why it was not run, if that is its verdict.
    pub not_run_causes: Vec<Option<Found>>,
    /// The inputs that no author invited, on which the sides differ because an assumption breaks.
    pub edges: Vec<EdgeInput>,
    /// For each file, the parameters that can reach a range, and whose edge values would have cost too much.
    pub untried_edges: Vec<Vec<Name>>,
    /// For each file, the first echo of its runs that changes only in how it spells a renamed definition.
    pub respelled_echoes: Vec<Option<Difference>>,
    /// For each file, how many inputs it was run on.
    pub inputs: Vec<usize>,
    pub new: Side,
}

/// Searches for inputs, and runs both sides on them.
pub fn compare(old: &Side, new: Side, probes: Probes, progress: &dyn Progress) -> Findings {
    Survey::new(old, &SearchScope::for_comparing(old, &new, probes), progress).compare(old, new, progress)
}

impl SearchScope<'_> {
    pub fn for_comparing(old: &Side, new: &Side, probes: Probes) -> Self {
        let mut pairs = old.files.iter().zip(&new.files);
        let is_lowered =
            pairs.any(|(old, new)| old.language == Language::Dialect && new.language == Language::OpenScad);
        Self { probes, only_openscad_values: is_lowered, ..Self::default() }
    }
}

impl Survey {
    /// Runs `new` on the inputs that were found for `old`.
    pub fn compare(&self, old: &Side, new: Side, progress: &dyn Progress) -> Findings {
        Comparison::new(old, self, new, progress).finish()
    }
}

impl Comparison<'_> {
    /// Compares what is left, and varies the numbers of every model that reads a changed file.
    pub fn finish(mut self) -> Findings {
        let pairs = self.old.files.iter().zip(&self.new.files);
        let is_changed: Vec<bool> = pairs.map(|(old, new)| !Arc::ptr_eq(old, new)).collect();
        self.run(|_| false);
        let edges = self.try_edges(&FxHashSet::default(), &is_changed);
        let verdicts = self.verdicts(&BTreeMap::new());
        self.into_findings(verdicts, edges)
    }

    pub fn into_findings(self, verdicts: Vec<Verdict>, edges: EdgeResults) -> Findings {
        Findings {
            not_run_causes: self.not_run_causes(&verdicts),
            verdicts,
            edges: edges.found,
            untried_edges: edges.untried,
            respelled_echoes: self.respelled_echoes(),
            inputs: self.survey.inputs().into_iter().zip(edges.tried).map(|(invited, edges)| invited + edges).collect(),
            new: self.new,
        }
    }
}
