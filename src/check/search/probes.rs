//! Calls each function and module that no model has run, and reads the variables of files that show nothing.

use rustc_hash::{FxHashMap, FxHashSet};

use super::calls::{Calls, Origin};
use super::graph::{self, reachable};
use super::samples::{self, Samples};
use super::{Search, Survey};
use crate::check::memory;
use crate::check::progress::stage;
use crate::check::side::End;
use crate::check::trial::{Batch, Input, Probe, Trial, guarded};
use crate::eval::{self, Session};
use crate::evidence::{Assumption, Evidence};
use crate::project::File;
use crate::resolve::{Callable, Kind};
use crate::source::{Location, Span};
use crate::syntax::ast::{Expr, ExprKind, StmtKind};
use crate::syntax::walk::Part;
use crate::workers;

/// What one call may cost, and so may the top-level definitions before it, beyond what they cost in their model.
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
struct Accepted {
    trial: Trial,
    evidence: Evidence,
}

/// The search among one file's definitions, inside one program.
struct Prober<'a, 's, 'p> {
    search: &'a Search<'a>,
    subject: usize,
    /// From the models.
    known: &'a Evidence,
    session: &'s mut Session<'p>,
    /// What the calls of the present definition have cost.
    steps: u64,
}

impl Search<'_> {
    pub(super) fn probe_definitions(&self, files: &[usize], survey: &mut Survey) {
        let mut samples = Samples::default();
        workers::map(&self.old.files, |file| Samples::of(file)).into_iter().for_each(|more| samples.merge(more));
        let found = stage(self.progress, "Trying definitions", files, |&file| {
            guarded(|| self.probe_file(file, &samples, survey)).unwrap_or_default()
        });
        for (batch, evidence) in found.into_iter().flatten() {
            for (trial, evidence) in batch.trials.iter().zip(evidence) {
                survey.add_evidence(evidence, || self.old.describe(&batch, &trial.input));
            }
            survey.batches.push(batch);
        }
    }

    /// The programs in which a file's definitions can run, the likeliest first.
    fn hosts(&self, file: usize, survey: &Survey) -> Vec<Vec<usize>> {
        let alone = |file: usize| survey.alone[file].as_ref().filter(|alone| alone.seen.end == End::Finished);
        let borrowed = self.graph.borrowed_names(file);
        if borrowed.is_empty() && alone(file).is_some() {
            return vec![vec![file]];
        }
        let ranked = self.graph.includers(file).into_iter().filter_map(|includer| {
            let (within, alone) = (reachable(includer, &self.graph.imports), alone(includer)?);
            let lacking = borrowed.iter().filter(|&&name| !self.graph.defines(&within, name)).count();
            Some((lacking, alone.warns, alone.steps, includer))
        });
        let includer = ranked.min().map(|(lacking, .., includer)| (lacking, vec![includer]));
        let supplier = match includer {
            Some((0, _)) => None,
            _ => self.graph.supplier(&borrowed).map(|library| vec![library, file]),
        };
        supplier.into_iter().chain(includer.map(|(_, host)| host)).chain([vec![file]]).collect()
    }

    /// Each batch comes with the evidence of each of its trials.
    fn probe_file(&self, subject: usize, samples: &Samples, survey: &Survey) -> Vec<(Batch, Vec<Evidence>)> {
        let file = &self.old.files[subject];
        let mut waiting = self.codebase.definitions(file);
        waiting
            .retain(|callable| callable.kind != Kind::Variable && !survey.evidence.called.contains(&callable.location));
        let shows_nothing = survey.alone[subject].as_ref().is_some_and(|alone| !alone.seen.has_output);
        let mut reads_variables = shows_nothing && self.contents[subject].has_variables;
        if waiting.is_empty() && !reads_variables {
            return Vec::new();
        }
        let mut batches = Vec::new();
        for host in self.hosts(subject, survey) {
            if waiting.is_empty() && !reads_variables {
                break;
            }
            let known = host.iter().filter_map(|&file| survey.alone[file].as_ref());
            let cost: u64 = known.filter(|alone| alone.seen.end == End::Finished).map(|alone| alone.steps).sum();
            let steps = Some(CALL_STEPS.saturating_add(cost).min(self.old.side.project.limits().steps));
            let memory = Some(memory::FOR_PROBES.min(self.old.side.project.limits().memory));
            let options = eval::Options { watch: true, steps, memory, ..self.old.options.clone() };
            let root = self.old.root(&host);
            let mut search = |hard_warnings| {
                eval::with_definitions(
                    &self.old.side.project,
                    &root,
                    &eval::Options { hard_warnings, ..options.clone() },
                    |session| {
                        let mut prober = Prober { search: self, subject, known: &survey.evidence, session, steps: 0 };
                        let mut accepted = if reads_variables { prober.variables(file, samples) } else { Vec::new() };
                        reads_variables = false;
                        accepted.extend(prober.callables(file, &mut waiting, samples, &self.shapes(&host)));
                        accepted
                    },
                )
            };
            // A call that warns is discarded, so it may as well stop there; unless the definitions warn too.
            let (definitions, accepted) =
                Some(search(true)).filter(|found| found.1.is_some()).unwrap_or_else(|| search(false));
            let accepted = accepted.unwrap_or_default().into_iter();
            let (mut trials, mut evidence): (Vec<_>, Vec<_>) = accepted.map(|one| (one.trial, one.evidence)).unzip();
            if !trials.is_empty() {
                trials[0].steps += definitions.steps;
                evidence[0].merge(definitions.evidence);
                batches.push((Batch { subject, reads: self.reads(&host), host, trials }, evidence));
            }
        }
        batches
    }

    fn shapes(&self, host: &[usize]) -> Vec<String> {
        let within: FxHashSet<usize> = host.iter().flat_map(|&file| reachable(file, &self.graph.imports)).collect();
        let is_free = |call: &&str| {
            let name = call.split('(').next().unwrap_or_default().into();
            [Kind::Variable, Kind::Function, Kind::Module]
                .iter()
                .all(|&kind| !self.graph.defines(&within, (kind, name)))
        };
        SHAPES.into_iter().filter(is_free).take(3).map(str::to_owned).collect()
    }
}

fn is_range(value: &Expr) -> bool {
    Part::Expr(value).any(&mut |part| matches!(part, Part::Expr(Expr { kind: ExprKind::OldRange(_), .. })))
}

fn is_about_values(assumption: Assumption) -> bool {
    matches!(assumption, Assumption::SameResult | Assumption::PlainRange)
}

/// The body of each top-level function and module, by the span of its name.
fn bodies(file: &File) -> FxHashMap<Span, Part<'_>> {
    let bodies = graph::top_level(&file.statements).into_iter().filter_map(|statement| match &statement.kind {
        StmtKind::Function(name, function) => Some((name.span, Part::Expr(&function.body))),
        StmtKind::Module(name, module) => Some((name.span, Part::Stmt(&module.body))),
        _ => None,
    });
    bodies.collect()
}

impl Prober<'_, '_, '_> {
    fn variables(&mut self, file: &File, samples: &Samples) -> Vec<Accepted> {
        let (mut seen, mut accepted) = (FxHashSet::default(), Vec::new());
        let names = self.search.codebase.names(file);
        for statement in graph::top_level(&file.statements).into_iter().rev() {
            let StmtKind::Define(definition) = &statement.kind else { continue };
            let (name, location) = (definition.name.name, Location { file: file.id, span: definition.name.span });
            match &definition.value.bare().kind {
                _ if !seen.insert(name) => {}
                // A model's range that is only gone through becomes a list, and only a probe could tell.
                _ if names.is_some_and(|names| names.is_only_iterated(&definition.name))
                    && is_range(&definition.value) => {}
                ExprKind::Function(function) => {
                    let (kind, params) = (Kind::Variable, function.params.clone());
                    let callable = Callable { name, new_name: name, kind, params, location, takes_children: false };
                    accepted.extend(self.callable(
                        &Calls::new(&callable, Part::Expr(&function.body)),
                        samples,
                        &[],
                        &[],
                    ));
                }
                _ => {
                    let probe =
                        Probe { name, new_name: name, kind: Kind::Variable, arguments: None, children: Vec::new() };
                    accepted.extend(self.attempt(probe, None, Origin::Written));
                }
            }
        }
        // Where there is code as well, its variables alone do not verify a file.
        if !self.search.contents[self.subject].has_code() {
            accepted.iter_mut().for_each(|one| one.trial.ran.push(self.subject));
        }
        accepted
    }

    /// Takes those that ran out of `waiting`.
    fn callables(
        &mut self,
        file: &File,
        waiting: &mut Vec<Callable>,
        samples: &Samples,
        shapes: &[String],
    ) -> Vec<Accepted> {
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
            for one in self.callable(&Calls::new(callable, *body), samples, examples, shapes) {
                called.extend(one.evidence.called.iter().copied());
                accepted.push(one);
            }
        }
        waiting.retain(|callable| !called.contains(&callable.location));
        accepted
    }

    fn callable(
        &mut self,
        calls: &Calls<'_>,
        samples: &Samples,
        examples: &[&str],
        shapes: &[String],
    ) -> Vec<Accepted> {
        let (target, children) =
            (Some(calls.callable.location).filter(|_| calls.callable.kind != Kind::Variable), calls.children(shapes));
        let (mut accepted, mut working, mut doubtful) = (Vec::new(), None, Vec::new());
        self.steps = 0;
        for (origin, arguments) in calls.attempts(samples, examples) {
            if self.steps > DEFINITION_STEPS || (origin == Origin::Guessed && working.is_some()) {
                break;
            }
            let Some(one) = self.attempt(calls.probe(&arguments, &children), target, origin) else { continue };
            // A guess that breaks an assumption may be of the wrong type. It serves only if no other works.
            if origin == Origin::Guessed && self.surprises(&one) > 0 {
                doubtful.push(one);
            } else {
                accepted.push(one);
                working.get_or_insert(arguments);
            }
        }
        let Some(working) = working else {
            return doubtful.into_iter().min_by_key(|one| self.surprises(one)).into_iter().collect();
        };
        for arguments in calls.variations(&working) {
            if self.steps <= DEFINITION_STEPS {
                accepted.extend(self.attempt(calls.probe(&arguments, &children), target, Origin::Guessed));
            }
        }
        accepted
    }

    /// How many assumptions about values a call breaks that no model has.
    fn surprises(&self, call: &Accepted) -> usize {
        call.evidence
            .broken
            .keys()
            .filter(|site| is_about_values(site.1) && !self.known.broken.contains_key(site))
            .count()
    }

    /// `target` is the definition that has to run: the program may have replaced it with another.
    fn attempt(&mut self, probe: Probe, target: Option<Location>, origin: Origin) -> Option<Accepted> {
        let old = self.search.old;
        let code = old.probe_file(self.subject, &old.files[self.subject], &probe);
        if !code.errors.is_empty() {
            return None;
        }
        let outcome = self.session.probe(&code);
        self.steps += outcome.steps;
        let evidence = &outcome.evidence;
        let gives_nothing =
            probe.kind != Kind::Module && outcome.echoes().last().is_some_and(|echo| echo.text == "undef");
        if outcome.failure.is_some()
            || outcome.warnings().next().is_some()
            || target.is_some_and(|target| !evidence.called.contains(&target))
            || evidence.broken.keys().any(|(site, assumption)| site.file == code.id && is_about_values(*assumption))
            // A function prints as its source, which says nothing of what it does.
|| outcome.echoes().any(|echo| echo.location.file == code.id && echo.text.contains("function("))
|| (gives_nothing && origin == Origin::Guessed)
        {
            return None;
        }
        let expected = Some(old.side.observe(&outcome)).filter(|seen| seen.end == End::Finished)?;
        let ran = self.search.ran(evidence).into_iter().collect();
        let trial = Trial { input: Input::Probe(probe), expected, steps: outcome.steps, ran };
        Some(Accepted { trial, evidence: outcome.evidence })
    }
}
