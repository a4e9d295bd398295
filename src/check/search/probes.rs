//! Calls each function and module that no model has run, and reads the variables of files that show nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{CallSource, Calls};
use super::{Search, Survey, missing_name, names, samples};
use crate::check::difference::{Found, Run};
use crate::check::memory;
use crate::check::missing::Unresolved;
use crate::check::observation::Observation;
use crate::check::probe::Probe;
use crate::check::progress::{catch_panic, stage};
use crate::check::trial::{Batch, Input, Trial};
use crate::eval::{self, Missing, Outcome, Session};
use crate::evidence::{Assumption, Evidence};
use crate::project::File;
use crate::project::imports::top_level;
use crate::resolve::{Callable, NameKind};
use crate::source::{Language, Location, Span};
use crate::stack;
use crate::syntax::ast::{ExprKind, StmtKind};
use crate::syntax::walk::Part;
use crate::value::{Value, View};

/// What one call may cost. The top-level definitions before it may cost this much more than they do in their model.
const CALL_STEPS: u64 = 1_000_000;
/// Once its calls have cost this much, a definition gets no more.
const DEFINITION_STEPS: u64 = 1_500_000;

/// Children for a module. Those that the program defines anew are passed over.
const SHAPES: [&str; 5] = [
    "cube([3, 4, 5])",
    "sphere(2)",
    "cylinder(h = 6, r = 1)",
    "polygon([[0, 0], [4, 0], [0, 3]])",
    "polygon([[1, 1], [6, 1], [1, 9]])",
];

/// A probe on which the original neither warned nor failed.
struct AcceptedProbe {
    trial: Trial,
    evidence: Evidence,
}

/// What the probes of one file found.
#[derive(Default)]
struct ProbeResults {
    /// Each comes with the evidence of each of its trials.
    batches: Vec<(Batch, Vec<Evidence>)>,
    unresolved: Vec<(usize, Unresolved)>,
    first_rejection: Option<Found>,
}

/// The search among one file's definitions, inside one program.
struct Prober<'a, 's, 'p> {
    search: &'a Search<'a>,
    /// As the runs of the models left it.
    survey: &'a Survey,
    subject: usize,
    reads: &'a [usize],
    session: &'s mut Session<'p>,
    probed: &'s mut ProbeResults,
    /// What the calls of the present definition have cost.
    steps: u64,
}

impl Search<'_> {
    pub(super) fn probe_definitions(&self, survey: &mut Survey) {
        // Collect the samples now: that is parallel work, which cannot start inside the stage below.
        self.sources.samples();
        let mut files = survey.searched.clone();
        // With the longest first, no thread is left to finish a long one alone.
        files.sort_by_key(|&file| std::cmp::Reverse(self.old.files[file].source.text.len()));
        let found = stage(self.progress, "Trying definitions", &files, |&file| {
            catch_panic(|| self.probe_file(file, survey)).unwrap_or_default()
        });
        let mut found: Vec<(usize, ProbeResults)> = files.into_iter().zip(found).collect();
        found.sort_by_key(|(file, _)| *file);
        for (file, ProbeResults { batches, unresolved, first_rejection }) in found {
            for (batch, evidence) in batches {
                for (trial, evidence) in batch.trials.iter().zip(evidence) {
                    survey.add_evidence(evidence, || self.old.describe(&batch, &trial.input));
                }
                survey.batches.push(batch);
            }
            unresolved.into_iter().for_each(|(file, one)| _ = survey.unresolved[file].insert(one));
            survey.first_rejection[file] = first_rejection;
        }
    }

    /// The programs in which a file's definitions can run, the likeliest first.
    pub(super) fn hosts(&self, file: usize, survey: &Survey) -> Vec<Vec<usize>> {
        let finished = |file: usize| survey.standalone[file].as_ref().filter(|run| run.observation.is_finished());
        let (borrowed, context) = (self.sources.borrowed_names(file), &self.sources.contexts[file]);
        if borrowed.is_empty() && context.is_empty() && finished(file).is_some() {
            return vec![vec![file]];
        }
        let ranked = self.sources.includers(file).into_iter().filter_map(|includer| {
            let run = finished(includer)?;
            let lacking = borrowed.iter().filter(|&&name| !self.sources.defines(&[includer], name)).count();
            Some((lacking, run.first_warning.is_some(), run.steps, includer))
        });
        let includer = ranked.min().map(|(lacking, .., includer)| (lacking, vec![includer]));
        let needs_context = !context.is_empty() && !matches!(includer, Some((0, _)));
        let after_context = needs_context.then(|| [context, &[file][..]].concat());
        after_context.into_iter().chain(includer.map(|(_, host)| host)).chain([vec![file]]).collect()
    }

    /// The options for probes of `subject` in `host`.
    pub(super) fn probe_options(&self, subject: usize, host: &[usize], survey: &Survey) -> eval::Options {
        let runs = host.iter().filter_map(|&file| survey.standalone[file].as_ref());
        let cost: u64 = runs.filter(|run| run.observation.is_finished()).map(|run| run.steps).sum();
        let limits = self.old.project.limits();
        let steps = Some(CALL_STEPS.saturating_add(cost).min(limits.steps));
        let memory = Some(memory::FOR_PROBES.min(limits.memory));
        eval::Options { watch: true, steps, memory, echoes_as_text: false, ..self.old.options_for(subject) }
    }

    fn probe_file(&self, subject: usize, survey: &Survey) -> ProbeResults {
        let (file, mut probed) = (&self.old.files[subject], ProbeResults::default());
        let mut waiting = self.sources.callables[subject].clone();
        waiting.retain(|callable| !survey.evidence.called.contains(&callable.location));
        let shows_nothing = survey.standalone[subject].as_ref().is_some_and(|run| !run.observation.has_output);
        let mut reads_variables = shows_nothing && self.sources.contents[subject].has_variables;
        if waiting.is_empty() && !reads_variables {
            return probed;
        }
        for host in self.hosts(subject, survey) {
            if waiting.is_empty() && !reads_variables {
                break;
            }
            let (root, reads) = (self.old.root(&host), self.sources.reads(&host));
            let options = self.probe_options(subject, &host, survey);
            let (definitions, accepted) = eval::with_definitions(&self.old.project, &root, &options, |session| {
                let (reads, probed) = (&reads, &mut probed);
                let mut prober = Prober { search: self, survey, subject, reads, session, probed, steps: 0 };
                let mut accepted = if reads_variables { prober.variables(file) } else { Vec::new() };
                reads_variables = false;
                accepted.extend(prober.callables(file, &mut waiting, &self.child_shapes(&host)));
                accepted
            });
            let accepted = accepted.unwrap_or_default().into_iter();
            let (mut trials, mut evidence): (Vec<_>, Vec<_>) = accepted.map(|one| (one.trial, one.evidence)).unzip();
            if !trials.is_empty() {
                let items = self.ran(&definitions, &reads).into_iter().filter(|&at| self.sources.contents[at].is_items);
                trials[0].ran.extend(items);
                trials[0].steps += definitions.steps;
                evidence[0].merge(definitions.evidence);
                probed.batches.push((Batch { subject, reads, host, trials }, evidence));
            }
        }
        probed
    }

    pub(super) fn child_shapes(&self, host: &[usize]) -> Vec<String> {
        let is_builtin = |call: &&str| {
            let name = call.split('(').next().unwrap_or_default().into();
            [NameKind::Variable, NameKind::Function, NameKind::Module]
                .iter()
                .all(|&kind| !self.sources.defines(host, (kind, name)))
        };
        SHAPES.into_iter().filter(is_builtin).take(3).map(str::to_owned).collect()
    }
}

fn is_about_values(assumption: Assumption) -> bool {
    matches!(assumption, Assumption::SameResult | Assumption::PlainRange)
}

fn exists_in_openscad(value: &Value) -> bool {
    match value.view() {
        View::List(items) => stack::descend(|| items.iter().all(exists_in_openscad)),
        View::Undef | View::Bool(_) | View::Number(_) | View::Text(_) | View::Range(_) => true,
        _ => false,
    }
}

/// The body of each top-level function and module, by the span of its name.
pub fn bodies(file: &File) -> FxHashMap<Span, Part<'_>> {
    top_level(&file.statements).into_iter().filter_map(names::body).map(|(name, body)| (name.span, body)).collect()
}

impl Prober<'_, '_, '_> {
    fn variables(&mut self, file: &File) -> Vec<AcceptedProbe> {
        let (mut seen, mut accepted) = (FxHashSet::default(), Vec::new());
        for statement in top_level(&file.statements).into_iter().rev() {
            let StmtKind::Define(definition) = &statement.kind else { continue };
            let (name, location) = (definition.name.name, Location { file: file.id, span: definition.name.span });
            match &definition.value.bare().kind {
                _ if !seen.insert(name) || self.search.sources.ranges_made_lists.contains(&location) => {}
                // It is among the file's callables.
                ExprKind::Function(_) if file.language == Language::Dialect => {}
                ExprKind::Function(function) => {
                    let (kind, params) = (NameKind::Variable, function.params.clone());
                    let callable = Callable { name, new_name: name, kind, params, location, takes_children: false };
                    accepted.extend(self.callable(&Calls::new(&callable, Part::Expr(&function.body)), &[], &[]));
                }
                _ => accepted.extend(self.attempt(Probe::of_variable(name), None, CallSource::Written)),
            }
        }
        // Where there is code as well, its variables alone do not verify a file.
        if !self.search.sources.contents[self.subject].has_code() {
            accepted.iter_mut().for_each(|one| one.trial.ran.push(self.subject));
        }
        accepted
    }

    /// Probes the callables in `waiting`, and removes from it those that ran.
    fn callables(&mut self, file: &File, waiting: &mut Vec<Callable>, shapes: &[String]) -> Vec<AcceptedProbe> {
        let (bodies, commented) = (bodies(file), samples::commented_calls(&file.source.text));
        let (mut accepted, mut called) = (Vec::new(), FxHashSet::default());
        // A helper is best run by its callers, which know what it takes.
        waiting.sort_by_key(|callable| callable.name.starts_with('_'));
        for callable in waiting.iter() {
            let Some(body) = bodies.get(&callable.location.span).filter(|_| !called.contains(&callable.location))
            else {
                continue;
            };
            let examples = commented.get(&*callable.name).map_or(&[][..], Vec::as_slice);
            for one in self.callable(&Calls::new(callable, *body), examples, shapes) {
                called.extend(one.evidence.called.iter().copied());
                accepted.push(one);
            }
        }
        waiting.retain(|callable| !called.contains(&callable.location));
        accepted
    }

    fn callable(&mut self, calls: &Calls<'_>, examples: &[&str], shapes: &[String]) -> Vec<AcceptedProbe> {
        let target = Some(calls.callable.location).filter(|_| calls.callable.kind != NameKind::Variable);
        let children = calls.children(shapes);
        let (mut accepted, mut working, mut doubtful) = (Vec::new(), None, Vec::new());
        self.steps = 0;
        for (source, arguments) in calls.attempts(self.search.sources.samples(), examples) {
            if self.steps > DEFINITION_STEPS || (source == CallSource::Guessed && working.is_some()) {
                break;
            }
            let Some(one) = self.attempt(calls.probe(&arguments, &children), target, source) else { continue };
            // A guess that breaks an assumption may be of the wrong type. It serves only if no other works.
            if source == CallSource::Guessed && self.newly_broken(&one) > 0 {
                doubtful.push(one);
            } else {
                accepted.push(one);
                working.get_or_insert(arguments);
            }
        }
        let Some(working) = working else {
            return doubtful.into_iter().min_by_key(|one| self.newly_broken(one)).into_iter().collect();
        };
        for arguments in calls.variations(&working) {
            if self.steps <= DEFINITION_STEPS {
                accepted.extend(self.attempt(calls.probe(&arguments, &children), target, CallSource::Guessed));
            }
        }
        accepted
    }

    /// How many assumptions about values a call breaks that no model has.
    fn newly_broken(&self, call: &AcceptedProbe) -> usize {
        let sites = call.evidence.broken.keys();
        sites.filter(|site| is_about_values(site.1) && !self.survey.evidence.broken.contains_key(site)).count()
    }

    /// `target` is the definition that has to run: the program may have replaced it with another.
    fn attempt(&mut self, probe: Probe, target: Option<Location>, source: CallSource) -> Option<AcceptedProbe> {
        let old = self.search.old;
        let code = old.probe_file(self.subject, &old.files[self.subject], &probe);
        if !code.errors.is_empty() {
            return None;
        }
        // A call that warns is discarded, so it may as well stop there.
        let outcome = self.session.probe_within(&code, CALL_STEPS.min(old.project.limits().steps), true);
        self.steps += outcome.steps;
        if outcome.failure.is_some() || outcome.warnings().next().is_some() {
            self.note_rejection(&probe, &outcome);
            return None;
        }
        let evidence = &outcome.evidence;
        let result =
            outcome.echoes().last().filter(|echo| probe.kind != NameKind::Module && echo.location.file == code.id);
        // OpenSCAD cannot echo a shape, and knows a function that gives one as a module.
        if self.survey.only_openscad_values
            && probe.kind == NameKind::Function
            && result.is_some_and(|result| matches!(&result.values[..], [value] if value.as_shape().is_some()))
        {
            return self.attempt(Probe { kind: NameKind::Module, ..probe }, target, source);
        }
        let has_dialect_values = || !outcome.echoes().flat_map(|echo| &echo.values).all(exists_in_openscad);
        if result.is_some_and(|result| result.text == "undef" && source == CallSource::Guessed)
            || (self.survey.only_openscad_values && has_dialect_values())
            // A function prints as its source, which says nothing of what it does.
            || outcome.echoes().any(|echo| echo.location.file == code.id && echo.text.contains("function("))
            || target.is_some_and(|target| !evidence.called.contains(&target))
            || evidence.broken.keys().any(|(site, assumption)| site.file == code.id && is_about_values(*assumption))
        {
            return None;
        }
        let expected = Some(old.observe(&outcome)).filter(Observation::is_finished)?;
        let ran = self.search.ran(&outcome, self.reads).into_iter().collect();
        let trial = Trial { input: Input::Probe(probe), expected, steps: outcome.steps, ran };
        Some(AcceptedProbe { trial, evidence: outcome.evidence })
    }

    fn note_rejection(&mut self, probe: &Probe, outcome: &Outcome) {
        let (old, sources) = (self.search.old, self.search.sources);
        // A `$` variable may be meant to come from the caller, and a name that some file defines from another host.
        let is_certain = |missing: &Missing| {
            missing_name(missing).is_none_or(|name| !name.1.starts_with('$') && !sources.is_defined_anywhere(name))
        };
        self.probed.unresolved.extend(self.search.unresolved(self.subject, outcome, is_certain));
        self.probed.first_rejection.get_or_insert_with(|| {
            let (run, file) = (Run { side: old, outcome }, &old.files[self.subject]);
            let warning = outcome.warnings().next().map(|first| run.found(&first.text, Some(first.location)));
            let Found { what, place } = warning.unwrap_or_else(|| run.ending());
            Found { what: format!("`{}` gives: {what}", probe.text(file, file)), place }
        });
    }
}
