//! Calls each definition with the arguments at which one of its own ranges turns backwards.

use rustc_hash::FxHashSet;

use super::linear::Linear;
use super::{BreakingRun, EdgeInput, EdgeResults, EdgeSearch};
use crate::check::describe::number;
use crate::check::progress::{catch_panic, stage};
use crate::check::search::calls::Calls;
use crate::check::search::probes::bodies;
use crate::check::search::samples::{self, Arguments};
use crate::check::trial::{Input, Trial};
use crate::eval::{self, FailureKind, Session};
use crate::resolve::Callable;
use crate::source::Location;
use crate::syntax::ast::Param;

/// How many likely calls of a definition are tried with an edge value in place of one argument.
const CALLS: usize = 4;
/// An edge leaves a definition little to do, so a call that takes more steps is most likely endless.
const CALL_STEPS: u64 = 50_000;
/// Once its calls have cost this much, a definition gets no more.
const DEFINITION_STEPS: u64 = 200_000;

/// A parameter that reaches a range in its own definition.
struct RangeParameter<'a> {
    position: usize,
    param: &'a Param,
    site: Location,
    extent: Option<Linear>,
}

impl RangeParameter<'_> {
    /// `call` with this parameter at its edge, and that value.
    fn at_edge(&self, call: &Arguments) -> Option<(Arguments, String)> {
        let name = self.param.name.name;
        let positional = || call.iter().enumerate().filter(|(_, (name, _))| name.is_none()).nth(self.position);
        let given = call.iter().position(|(other, _)| *other == Some(name)).or_else(|| Some(positional()?.0));
        let default = || samples::constant(self.param.default.as_ref()?, false);
        let usual = given.map(|at| call[at].1.clone()).or_else(default).unwrap_or_default();
        let boundary = self.extent.map_or(Some(0.0), Linear::first_negative)?;
        let is_sequence = self.extent.map_or(usual.starts_with(['[', '"']), |extent| extent.of_length);
        let value = match usual.as_str() {
            "true" | "false" => return None,
            text if is_sequence && text.starts_with('"') => format!("\"{}\"", "a".repeat((boundary as usize).min(99))),
            list if is_sequence => list_prefix(list, boundary as usize)?,
            _ => number(boundary),
        };
        let mut call = call.clone();
        match given {
            Some(at) => call[at].1.clone_from(&value),
            None => call.push((Some(name), value.clone())),
        }
        Some((call, value))
    }
}

/// The first items of a list that is written out.
fn list_prefix(list: &str, length: usize) -> Option<String> {
    let Some(last) = length.checked_sub(1) else { return Some("[]".to_owned()) };
    let mut depth = 0;
    let mut ends = list.char_indices().filter(|&(_, c)| {
        depth += i32::from(c == '[') - i32::from(c == ']');
        (c == ',' && depth == 1) || (c == ']' && depth == 0)
    });
    Some(format!("{}]", &list[..ends.nth(last)?.0]))
}

impl EdgeSearch<'_> {
    pub(super) fn vary_arguments(&self, files: &[usize], edges: &mut EdgeResults) {
        let files: Vec<usize> = files.iter().copied().filter(|&file| self.swaps_ranges(file)).collect();
        let found = stage(self.search.progress, "Trying edge arguments", &files, |&file| {
            catch_panic(|| self.call_at_edges(file)).unwrap_or_default()
        });
        for (&file, (runs, found)) in files.iter().zip(found) {
            edges.tried[file] += runs;
            edges.found.extend(found);
        }
    }

    fn targets<'a>(&self, callable: &'a Callable) -> Vec<RangeParameter<'a>> {
        let mut targets = Vec::new();
        for (position, param) in callable.params.items.iter().enumerate() {
            let ranges = self.flow.reach_of_parameter(callable.location, param.name.name).ranges;
            targets.extend(ranges.into_iter().map(|(site, extent)| RangeParameter { position, param, site, extent }));
        }
        // Those that reach a bound through plain arithmetic come first.
        targets.sort_by_key(|target| target.extent.is_none());
        targets
    }

    /// Returns how many calls ran, and those that differ.
    fn call_at_edges(&self, subject: usize) -> (usize, Vec<EdgeInput>) {
        let (old, file) = (self.search.old, &self.search.old.files[subject]);
        let callables =
            self.search.sources.callables[subject].iter().map(|callable| (callable, self.targets(callable)));
        let callables: Vec<_> = callables.filter(|(_, targets)| !targets.is_empty()).collect();
        if callables.is_empty() {
            return Default::default();
        }
        let host = self.search.hosts(subject, self.survey).swap_remove(0);
        let (bodies, commented) = (bodies(file), samples::commented_calls(&file.source.text));
        let (shapes, options) =
            (self.search.child_shapes(&host), self.search.probe_options(subject, &host, self.survey));
        let (mut runs, mut breaches) = (0, Vec::new());
        let (definitions, _) = eval::with_definitions(&old.project, &old.root(&host), &options, |session| {
            for (callable, targets) in &callables {
                let Some(body) = bodies.get(&callable.location.span) else { continue };
                let examples = commented.get(&*callable.name).map_or(&[][..], Vec::as_slice);
                let calls = Calls::new(callable, *body);
                let attempts = calls.attempts(self.search.sources.samples(), examples).into_iter();
                let likely: Vec<Arguments> = attempts.map(|(_, call)| call).take(CALLS).collect();
                let attempt = Attempts { subject, calls: &calls, likely: &likely, children: calls.children(&shapes) };
                runs += self.call_definition(session, &attempt, targets, &mut breaches);
            }
        });
        let Some(first) = breaches.first_mut() else { return (runs, Vec::new()) };
        first.trial.steps += definitions.steps;
        (runs, self.confirm(subject, host, breaches))
    }

    /// Looks for one call that breaks each range. Returns how many it made.
    fn call_definition(
        &self,
        session: &mut Session<'_>,
        attempts: &Attempts<'_>,
        targets: &[RangeParameter<'_>],
        breaches: &mut Vec<BreakingRun>,
    ) -> usize {
        let (old, subject) = (self.search.old, attempts.subject);
        let (mut broken, mut made, mut steps) = (FxHashSet::default(), FxHashSet::default(), 0);
        for target in targets {
            for (call, value) in attempts.likely.iter().filter_map(|call| target.at_edge(call)) {
                if broken.contains(&target.site) || steps > DEFINITION_STEPS || !made.insert(call.clone()) {
                    continue;
                }
                let probe = attempts.calls.probe(&call, &attempts.children);
                let code = old.probe_file(subject, &old.files[subject], &probe);
                let is_own = |site: Location| {
                    !broken.contains(&site)
                        && targets.iter().any(|other| other.site == site && other.position == target.position)
                };
                // Most calls that warn before they reach the range are wrong guesses, and many of those never end.
                let most_steps = CALL_STEPS.min(old.project.limits().steps);
                let mut outcome = session.probe_within(&code, most_steps, true);
                steps += outcome.steps;
                let Some((location, site)) = self.breach_site(&outcome, is_own) else { continue };
                if outcome.warnings().next().is_some() {
                    outcome = session.probe_within(&code, most_steps, false);
                    steps += outcome.steps;
                }
                // The other arguments may be to blame for a failure, so the range gets another call, unless this one ran away.
                if let Some(failure) = &outcome.failure {
                    broken.extend((failure.kind != FailureKind::Runtime).then_some(location));
                    continue;
                }
                broken.extend(outcome.evidence.broken.keys().map(|(site, _)| *site));
                let (input, expected) = (Input::Probe(probe), old.observe(&outcome));
                let trial = Trial { input, expected, steps: outcome.steps, ran: Vec::new() };
                breaches.push(BreakingRun { parameter: target.param.name.name, value, site, trial, outcome });
            }
        }
        made.len()
    }
}

/// The calls of one definition from which its edge calls are made.
struct Attempts<'a> {
    subject: usize,
    calls: &'a Calls<'a>,
    likely: &'a [Arguments],
    children: Vec<String>,
}
