//! Sets the numbers at the top of a model to 0, to 1, to their double, and to the boundaries of the ranges they reach.

use rustc_hash::FxHashSet;

use super::flow::Reach;
use super::{BreakingRun, EdgeInput, EdgeResults, EdgeSearch};
use crate::check::describe::number;
use crate::check::model_runs::{self, RunModel};
use crate::check::progress::{catch_panic, stage};
use crate::check::search::samples::constant;
use crate::check::trial::{Batch, Input, ModelInput, Trial};
use crate::eval;
use crate::parameters::LONGEST_LIST;
use crate::project::imports::top_level;
use crate::shape::push_quoted;
use crate::source::Language;
use crate::syntax::ast::{Definition, Expr, ExprKind, Name, StmtKind};
use crate::workers;

/// What a group of one model's edge inputs may cost together, judged by the cost of the model as it is written.
struct Budget {
    steps: u64,
    fewest_runs: u64,
    most_runs: u64,
}

/// For the numbers that reach a range, and for all numbers of a model that was edited.
const LIKELY: Budget = Budget { steps: 60_000_000, fewest_runs: 12, most_runs: 600 };
/// For the numbers that only decide whether code runs which has not run yet.
const UNLIKELY: Budget = Budget { steps: 3_000_000, fewest_runs: 0, most_runs: 60 };

/// Loading this many bytes of source costs a run about as much as one step.
const BYTES_PER_STEP: u64 = 20;

/// One variable of a model, with the values to try in turn until one makes a difference.
struct Candidate {
    model: usize,
    name: Name,
    values: Vec<String>,
    is_edited: bool,
}

#[derive(Default)]
struct CandidateResult {
    runs: usize,
    edge: Option<EdgeInput>,
    /// A run that differs although it breaks no assumption.
    differing: Option<Batch>,
}

impl Budget {
    /// Cuts the values down to what fits. Every variable gets its first value before any gets a second.
    fn apply(&self, candidates: &mut [Candidate], cost: u64) {
        let mut room = (self.steps / cost.max(1)).clamp(self.fewest_runs, self.most_runs);
        let mut granted = vec![0; candidates.len()];
        for turn in 0..candidates.iter().map(|candidate| candidate.values.len()).max().unwrap_or_default() {
            for (granted, candidate) in granted.iter_mut().zip(&*candidates) {
                if room > 0 && turn < candidate.values.len() {
                    (*granted, room) = (*granted + 1, room - 1);
                }
            }
        }
        candidates.iter_mut().zip(granted).for_each(|(candidate, granted)| candidate.values.truncate(granted));
    }
}

/// Another value that is unlikely to break an assumption, to show an edit that ignores the variable.
fn ordinary_value(value: &Expr, of_any_type: bool) -> Option<String> {
    match &value.bare().kind {
        ExprKind::Bool(truth) if of_any_type => Some((!truth).to_string()),
        ExprKind::String(text) if of_any_type => {
            let mut literal = String::new();
            push_quoted(&mut literal, &format!("{text}x"));
            Some(literal)
        }
        _ => value.literal_number().map(|usual| 2.0 * usual).filter(|double| double.is_normal()).map(number),
    }
}

fn may_have_edge_values(value: &Expr) -> bool {
    matches!(value.bare().kind, ExprKind::List(_) | ExprKind::String(_) | ExprKind::Bool(_))
        || value.literal_number().is_some()
}

/// The edge values of a variable, the likeliest first.
fn edge_values(value: &Expr, reach: &Reach, source: &str) -> Vec<String> {
    let boundaries = |of_length: bool| {
        let extents = reach.ranges.iter().filter_map(|(_, extent)| *extent);
        let mut found: Vec<f64> = extents
            .filter(|extent| extent.of_length == of_length)
            .filter_map(|extent| extent.first_negative())
            .collect();
        found.sort_by(f64::total_cmp);
        found
    };
    let others =
        |usual: f64, values: Vec<f64>| values.into_iter().filter(move |&value| value != usual && value.is_finite());
    match &value.bare().kind {
        ExprKind::List(items) => {
            let texts: Vec<&str> = items.iter().map(|item| &source[item.span.range()]).collect();
            let lengths =
                boundaries(true).into_iter().map(|length| length as usize).filter(|&length| length < items.len());
            // A prefix is copied from the source, so it has to read the same in both languages.
            let is_constant = |item: &Expr| constant(item, false).is_some();
            let mut values: Vec<String> = lengths
                .filter(|&length| items[..length].iter().all(is_constant))
                .map(|length| format!("[{}]", texts[..length].join(", ")))
                .collect();
            let numbers: Option<Vec<f64>> = items.iter().map(Expr::literal_number).collect();
            let numbers = numbers.filter(|numbers| numbers.len() <= LONGEST_LIST).unwrap_or_default();
            for edge in [0.0, 1.0] {
                for at in (0..numbers.len()).filter(|&at| numbers[at] != edge) {
                    let changed =
                        numbers.iter().enumerate().map(|(other, &usual)| if other == at { edge } else { usual });
                    values.push(format!("[{}]", changed.map(number).collect::<Vec<_>>().join(", ")));
                }
            }
            values
        }
        ExprKind::String(text) if !text.is_empty() && !boundaries(true).is_empty() => vec!["\"\"".to_owned()],
        _ => value.literal_number().map_or(Vec::new(), |usual| {
            let values = [vec![0.0], boundaries(false), vec![1.0, 2.0 * usual]].concat();
            others(usual, values).map(number).collect()
        }),
    }
}

impl EdgeSearch<'_> {
    /// Returns the runs that differ although they break no assumption.
    pub(super) fn vary_numbers(&self, files: &[usize], is_edited: &[bool], edges: &mut EdgeResults) -> Vec<Batch> {
        let invited =
            self.survey.batches.iter().filter_map(|batch| Some((batch.subject, &*batch.model_input()?.label)));
        let invited: FxHashSet<(usize, &str)> = invited.collect();
        let mut candidates = Vec::new();
        for (&model, (chosen, untried)) in
            files.iter().zip(workers::map(files, |&model| self.candidates(model, is_edited, &invited)))
        {
            candidates.extend(chosen);
            edges.untried[model] = untried;
        }
        let groups = model_runs::groups(&candidates, |candidate| {
            let usual = self.survey.standalone[candidate.model].as_ref().map_or(0, |usual| usual.steps);
            (candidate.model, usual.saturating_mul(candidate.values.len() as u64))
        });
        let results = stage(self.search.progress, "Trying edge values", &groups, |group| {
            let (old, model) = (self.search.old, group[0].model);
            old.with_model(model, &eval::Options { watch: true, ..old.options_for(model) }, true, |run| {
                let tried = |candidate| catch_panic(|| self.try_values(candidate, run)).unwrap_or_default();
                group.iter().map(tried).collect::<Vec<CandidateResult>>()
            })
        });
        let mut differing: Vec<Batch> = Vec::new();
        for (candidate, tried) in candidates.iter().zip(results.into_iter().flatten()) {
            edges.tried[candidate.model] += tried.runs;
            edges.found.extend(tried.edge);
            let is_first = differing.last().is_none_or(|batch| batch.subject != candidate.model);
            differing.extend(tried.differing.filter(|_| is_first));
        }
        differing
    }

    /// The variables to try, and those that reach a range but for which there is no room.
    fn candidates(
        &self,
        model: usize,
        is_edited: &[bool],
        invited: &FxHashSet<(usize, &str)>,
    ) -> (Vec<Candidate>, Vec<Name>) {
        let sources = self.search.sources;
        let usual = self.survey.standalone[model].as_ref().filter(|run| run.observation.is_finished());
        let Some(usual) =
            usual.filter(|run| run.observation.has_output || !sources.contents[model].statements.is_empty())
        else {
            return Default::default();
        };
        let reads = sources.reads(&[model]);
        let is_edited = reads.iter().any(|&file| is_edited[file]);
        let (mut reach_ranges, mut others) = (Vec::new(), Vec::new());
        let variables = self.top_level_variables(model).into_iter();
        for (definition, source) in variables.filter(|(definition, _)| may_have_edge_values(&definition.value)) {
            let name = definition.name.name;
            let reach = self.flow.reach_of_global(name, &reads);
            let mut values = edge_values(&definition.value, &reach, source);
            if is_edited {
                let by_hand = self.comparison.new.files[model].language == Language::Dialect;
                values.splice(..0, ordinary_value(&definition.value, by_hand));
            }
            let mut seen = FxHashSet::default();
            values.retain(|value| {
                seen.insert(value.clone()) && !invited.contains(&(model, &ModelInput::defining(&name, value).label))
            });
            let candidate = Candidate { model, name, values, is_edited };
            if candidate.values.is_empty() {
                continue;
            } else if !reach.ranges.is_empty() && self.swaps_ranges(model) {
                reach_ranges.push((reach.ranges.iter().all(|(_, extent)| extent.is_none()), candidate));
            } else if is_edited {
                others.push(candidate);
            } else if reach.divides_a_bound && candidate.values[0] == "0" {
                reach_ranges.push((true, Candidate { values: vec!["0".to_owned()], ..candidate }));
            } else if reach.guards_unrun_code {
                others.push(candidate);
            }
        }
        // Those that reach a bound through plain arithmetic come first.
        reach_ranges.sort_by_key(|(is_indirect, _)| *is_indirect);
        let mut likely: Vec<Candidate> = reach_ranges.into_iter().map(|(_, candidate)| candidate).collect();
        likely.extend(others.extract_if(.., |_| is_edited));
        let bytes: usize = sources.reached(model).iter().map(|&file| sources.graph.files[file].source.text.len()).sum();
        let cost = usual.steps + bytes as u64 / BYTES_PER_STEP;
        LIKELY.apply(&mut likely, cost);
        UNLIKELY.apply(&mut others, cost);
        let untried =
            likely.iter().filter(|candidate| candidate.values.is_empty()).map(|candidate| candidate.name).collect();
        (likely.into_iter().chain(others).filter(|candidate| !candidate.values.is_empty()).collect(), untried)
    }

    /// The last assignment of each variable of a model and of its files of settings, with the text of its file.
    fn top_level_variables(&self, model: usize) -> Vec<(&Definition, &str)> {
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        for file in [model].into_iter().chain(self.search.settings_files(model)) {
            let (file, start) = (&self.search.old.files[file], found.len());
            for statement in top_level(&file.statements).into_iter().rev() {
                if let StmtKind::Define(definition) = &statement.kind
                    && !definition.name.quoted
                    && seen.insert(definition.name.name)
                {
                    found.push((&**definition, file.source.text.as_str()));
                }
            }
            found[start..].reverse();
        }
        found
    }

    fn try_values(&self, candidate: &Candidate, run: RunModel<'_>) -> CandidateResult {
        let (old, model, mut tried) = (self.search.old, candidate.model, CandidateResult::default());
        let steps = self.survey.standalone[model].as_ref().map(|usual| self.search.steps_for_variation(usual));
        for value in &candidate.values {
            let input = ModelInput::defining(&candidate.name, value);
            let outcome = run(&input, steps);
            tried.runs += 1;
            let site = self.breach_site(&outcome, |_| true);
            if site.is_none() && !candidate.is_edited {
                continue;
            }
            let expected = old.observe(&outcome);
            let trial = Trial { input: Input::Model(input), expected, steps: outcome.steps, ran: Vec::new() };
            match site {
                Some((_, site)) if !expected.is_stopped() => {
                    let breach = BreakingRun { parameter: candidate.name, value: value.clone(), site, trial, outcome };
                    tried.edge = tried.edge.or_else(|| self.confirm(model, vec![model], vec![breach]).pop());
                }
                None if expected.is_finished() => {
                    let reads = self.search.sources.reads(&[model]);
                    let batch = Batch { subject: model, host: vec![model], reads, trials: vec![trial] };
                    tried.differing =
                        Some(batch).filter(|batch| !self.comparison.agreement(&self.comparison.new, batch).holds());
                }
                _ => {}
            }
            // An edge says nothing about an edit, which only the other values can show.
            if tried.differing.is_some() || (tried.edge.is_some() && !candidate.is_edited) {
                break;
            }
        }
        tried
    }
}
