//! Edge inputs: values such as `n = 0` on which an assumption of the translation breaks, and that no author invited.
//! An input is invited if the code offers it: a default, a call, a Customizer range or a parameter set.
//!
//! They never change a translation. They are tried once it is settled, and each one that makes a difference is listed.

mod arguments;
mod flow;
mod linear;
mod numbers;

use rustc_hash::FxHashSet;

use self::flow::Flow;
use super::{Probes, Search, Survey};
use crate::check::comparison::Comparison;
use crate::check::difference::{self, Difference, Found, Run};
use crate::check::progress::Progress;
use crate::check::respelling;
use crate::check::side::Side;
use crate::check::trial::{Batch, Input, Trial};
use crate::eval::{Outcome, ReversedRanges};
use crate::source::Location;
use crate::stack;
use crate::syntax::ast::Name;
use crate::version::{Behaviour, Version};

/// OpenSCAD skips an endless range, and a translation does not, so many edge inputs have to be cut short.
const SPARE_STEPS: u64 = 50_000;

/// An edge input on which the two sides differ.
#[derive(Clone, Debug)]
pub struct EdgeInput {
    /// The index of the model, or of the file whose definition was called.
    pub file: usize,
    pub parameter: Name,
    /// It is the parameter of a function or module, and not a variable of a model.
    pub is_argument: bool,
    /// As OpenSCAD source.
    pub value: String,
    /// Where the assumption broke, and with what values.
    pub site: Found,
    pub difference: Difference,
    /// A newer OpenSCAD that makes of the original what the translation makes.
    pub agreeing_version: Option<Version>,
}

impl EdgeInput {
    /// Such as `n = 0`.
    pub fn change(&self) -> String {
        format!("{} = {}", self.parameter, self.value)
    }
}

pub struct EdgeResults {
    pub found: Vec<EdgeInput>,
    /// For each file, how many edge inputs it was run on.
    pub tried: Vec<usize>,
    /// For each file, the parameters that can reach a range, and that the bound on the search left out.
    pub untried: Vec<Vec<Name>>,
}

impl EdgeResults {
    pub fn none(files: usize) -> Self {
        Self { found: Vec::new(), tried: vec![0; files], untried: vec![Vec::new(); files] }
    }
}

/// A run of an original that broke an assumption.
struct BreakingRun {
    parameter: Name,
    value: String,
    site: Found,
    trial: Trial,
    outcome: Outcome,
}

struct EdgeSearch<'a> {
    search: Search<'a>,
    survey: &'a Survey,
    comparison: &'a Comparison<'a>,
    assumed: &'a FxHashSet<Location>,
    flow: Flow,
    /// The originals, read as the newest snapshot.
    upgraded: Side,
}

impl Survey {
    /// See [`Comparison::try_edges`]. The batches are the runs whose difference no broken assumption explains.
    pub(in crate::check) fn search_edges(
        &self,
        comparison: &Comparison<'_>,
        assumed: &FxHashSet<Location>,
        is_edited: &[bool],
        agrees: &[bool],
        progress: &dyn Progress,
    ) -> (EdgeResults, Vec<Batch>) {
        let (old, count) = (comparison.old, agrees.len());
        let mut edges = EdgeResults::none(count);
        let files = if assumed.is_empty() { &[][..] } else { &old.files };
        let search = EdgeSearch {
            search: Search { old, sources: &self.sources, progress },
            survey: self,
            comparison,
            assumed,
            flow: stack::with_room(|| Flow::new(files, assumed, &self.evidence)),
            upgraded: old.with([]).read_as(vec![Version::SNAPSHOT; count]),
        };
        let files: Vec<usize> = self.searched.iter().copied().filter(|&file| agrees[file]).collect();
        let differing = search.vary_numbers(&files, is_edited, &mut edges);
        if self.probes == Probes::On {
            search.vary_arguments(&files, &mut edges);
        }
        (edges, differing)
    }
}

impl EdgeSearch<'_> {
    /// Whether `[0:n-1]` runs backwards in this file when `n` is 0.
    fn swaps_ranges(&self, file: usize) -> bool {
        let old = self.search.old;
        old.version(file).has(Behaviour::SwapsBackwardRanges) && old.options.reversed_ranges == ReversedRanges::Swap
    }

    /// The first of the sites that `counts` accepts at which this run broke an assumption that no invited input broke.
    fn breach_site(&self, outcome: &Outcome, counts: impl Fn(Location) -> bool) -> Option<(Location, Found)> {
        let broken = outcome.evidence.broken.iter();
        let fresh = broken.filter(|(key, _)| counts(key.0) && !self.survey.evidence.broken.contains_key(key));
        let ranked = fresh.filter_map(|(&(site, assumption), values)| {
            let file = self.search.sources.index(site.file)?;
            Some(((!self.assumed.contains(&site), file, site.span, assumption), site, values))
        });
        let (_, site, values) = ranked.min_by_key(|(rank, ..)| *rank)?;
        Some((site, Found { what: values.clone(), place: self.search.old.place(site) }))
    }

    /// Runs the new side on inputs of one program, and keeps those on which it differs.
    fn confirm(&self, subject: usize, host: Vec<usize>, breaches: Vec<BreakingRun>) -> Vec<EdgeInput> {
        let (old, new) = (self.search.old, &self.comparison.new);
        let trials = breaches.iter().map(|breach| breach.trial.clone()).collect();
        let batch = Batch { subject, reads: Vec::new(), host, trials };
        let outcomes = |side: &Side| {
            let mut outcomes = Vec::new();
            side.replay(old, &batch, &batch.trials, SPARE_STEPS, |_, outcome| {
                outcomes.push(outcome);
                None::<()>
            });
            outcomes
        };
        let (translated, mut upgraded, mut edges) = (outcomes(new), None, Vec::new());
        for (at, (breach, translated)) in breaches.into_iter().zip(&translated).enumerate() {
            let (was, is) = (Run { side: old, outcome: &breach.outcome }, Run { side: new, outcome: translated });
            let Some(difference) = difference::first(was, is) else { continue };
            if respelling::is_only_difference(&self.comparison.renames, was, is) {
                continue;
            }
            let upgraded = upgraded
                .get_or_insert_with(|| if self.swaps_ranges(subject) { outcomes(&self.upgraded) } else { Vec::new() });
            let agrees = upgraded.get(at).is_some_and(|upgraded| {
                let [a, b] = [(old, upgraded), (new, translated)].map(|(side, outcome)| {
                    let observation = side.observe(outcome);
                    (observation.completion, observation.echoes, side.shape_digest(outcome))
                });
                a == b
            });
            edges.push(EdgeInput {
                file: subject,
                parameter: breach.parameter,
                is_argument: matches!(breach.trial.input, Input::Probe(_)),
                value: breach.value,
                site: breach.site,
                difference: Difference { input: old.describe(&batch, &breach.trial.input), ..difference },
                agreeing_version: agrees.then_some(Version::SNAPSHOT),
            });
        }
        edges
    }
}
