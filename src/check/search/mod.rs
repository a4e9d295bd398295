//! Looks for inputs that exercise the old programs, and records what the programs do on them.
//!
//! The search is bounded by steps and seeded by names, so it finds the same inputs on every machine.

mod calls;
mod edges;
mod guess;
mod models;
mod names;
mod probes;
mod samples;
mod sources;
mod variations;

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::edges::{EdgeInput, EdgeResults};
use self::sources::Sources;
use super::difference::Found;
use super::missing::{MissingKind, Unresolved};
use super::observation::Observation;
use super::progress::Progress;
use super::side::Side;
use super::trial::{Batch, ModelInput};
use super::versions::ShapeDigest;
use crate::diagnostic::Diagnostic;
use crate::eval::{Missing, Outcome};
use crate::evidence::Evidence;
use crate::project::imports::ImportKind;
use crate::resolve::{Callable, Codebase, NameKind};
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::version::Behaviour;

/// Whether functions, modules and variables are also tried one by one, by their names.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Probes {
    #[default]
    On,
    Off,
}

/// What a search covers.
#[derive(Clone, Copy, Default)]
pub struct SearchScope<'a> {
    /// Picks the files that need a verdict. Those whose runs can bear on them are searched too. `None` picks all.
    pub wanted: Option<&'a dyn Fn(usize) -> bool>,
    pub probes: Probes,
    /// Discards probes that give a record, a symbol or a shape, because the new side has no such values.
    pub only_openscad_values: bool,
    /// The codebase of the old files, if the caller has made it.
    pub codebase: Option<&'a Codebase>,
}

/// How a file runs as a model of its own, as it is written.
#[derive(Clone, Debug)]
pub struct StandaloneRun {
    pub observation: Observation,
    pub shape_digest: ShapeDigest,
    pub steps: u64,
    pub first_warning: Option<Found>,
    /// It failed, or met a name that only a snapshot has.
    pub may_need_snapshot: bool,
    /// The version-dependent behaviours that affected the run.
    pub behaviours: Vec<Behaviour>,
    /// What made it fail or stop.
    pub failure: Option<Found>,
}

/// A run of a model with other values than its own.
#[derive(Clone, Debug)]
pub struct NovelRun {
    pub input: ModelInput,
    pub shape_digest: ShapeDigest,
    pub steps: u64,
}

/// All that the search found out. Files are named by their index in the old [`Side`].
pub struct Survey {
    sources: Arc<Sources>,
    /// The files that are searched, in order.
    searched: Vec<usize>,
    probes: Probes,
    only_openscad_values: bool,
    pub(super) batches: Vec<Batch>,
    /// `None` for a file that was left out, or is no program by itself.
    pub standalone: Vec<Option<StandaloneRun>>,
    pub evidence: Evidence,
    /// The input on which an assumption first broke at each site.
    pub broken_by: FxHashMap<Location, String>,
    /// Every file that a run read or looked for.
    pub dependencies: BTreeSet<PathBuf>,
    /// How many Customizer values and parameter sets of each file were not tried, for lack of steps.
    pub untried: Vec<usize>,
    /// What each file asks for in vain. What a library asks for counts for the file that was run, unless the library
    /// is being checked too.
    pub unresolved: Vec<BTreeSet<Unresolved>>,
    /// For each file, the first probe that was discarded for a warning or an error.
    first_rejection: Vec<Option<Found>>,
    /// For each file, the variations that ran code, broke an assumption or depended on a version behaviour that the
    /// runs with default values did not.
    pub(super) novel_runs: Vec<Vec<NovelRun>>,
    /// For each built-in of another version that a variation called, the first such model and input.
    pub inputs_needing_version: BTreeMap<String, (usize, ModelInput)>,
    pub diagnostics: Vec<Diagnostic>,
}

/// What the stages of the search share.
struct Search<'a> {
    old: &'a Side,
    sources: &'a Sources,
    progress: &'a dyn Progress,
}

impl Survey {
    pub fn new(old: &Side, scope: &SearchScope<'_>, progress: &dyn Progress) -> Self {
        Self::begin(old, scope, progress).finish(old, progress)
    }

    /// Runs each file as it is written, and nothing else.
    pub fn begin(old: &Side, scope: &SearchScope<'_>, progress: &dyn Progress) -> Self {
        let sources = Arc::new(match scope.codebase {
            Some(codebase) => Sources::new(old, codebase),
            None => Sources::new(old, &Codebase::with_version(&old.project, &old.files, old.options.version)),
        });
        let count = old.files.len();
        let mut survey = Self {
            sources: sources.clone(),
            searched: sources
                .connected((0..count).filter(|&file| scope.wanted.is_none_or(|wanted| wanted(file))).collect()),
            probes: scope.probes,
            only_openscad_values: scope.only_openscad_values,
            batches: Vec::new(),
            standalone: vec![None; count],
            evidence: Evidence::default(),
            broken_by: FxHashMap::default(),
            dependencies: BTreeSet::new(),
            untried: vec![0; count],
            unresolved: vec![BTreeSet::new(); count],
            first_rejection: vec![None; count],
            novel_runs: vec![Vec::new(); count],
            inputs_needing_version: BTreeMap::new(),
            diagnostics: Vec::new(),
        };
        let search = Search { old, sources: &sources, progress };
        search.find_missing_imports(&mut survey);
        search.run_as_written(&mut survey);
        survey
    }

    /// Tries the other inputs.
    #[must_use]
    pub fn finish(mut self, old: &Side, progress: &dyn Progress) -> Self {
        let sources = self.sources.clone();
        let search = Search { old, sources: &sources, progress };
        search.run_variations(&mut self);
        if self.probes == Probes::On {
            search.probe_definitions(&mut self);
        }
        self
    }

    /// For each file, how many inputs it was run on, as a model or by probes.
    pub fn inputs(&self) -> Vec<usize> {
        let mut inputs = vec![0; self.standalone.len()];
        self.batches.iter().for_each(|batch| inputs[batch.subject] += batch.trials.len());
        inputs
    }

    /// A file's top-level functions and modules, and whether each ran.
    pub fn definitions(&self, file: usize) -> Vec<(Callable, bool)> {
        let callables = self.sources.callables[file].iter();
        callables.map(|callable| (callable.clone(), self.evidence.called.contains(&callable.location))).collect()
    }

    /// Whether the innermost statement, call or definition around this piece of an original ran.
    pub fn has_run(&self, location: Location) -> bool {
        let Some(file) = self.sources.index(location.file) else { return false };
        super::coverage::has_run(&self.sources.graph.files[file], location.span, &self.evidence)
    }

    /// Whether the file, or one that it includes, has a statement at its top level.
    pub(super) fn may_make_shapes(&self, file: usize) -> bool {
        let included = self.sources.graph.reached([file], |kind| kind == ImportKind::TopLevelInclude);
        included.into_iter().any(|file| !self.sources.contents[file].statements.is_empty())
    }

    /// Whether the file has functions or modules, and another checked file includes or uses it.
    pub(super) fn is_library(&self, file: usize) -> bool {
        self.sources.contents[file].has_callables && self.sources.is_imported(file)
    }

    /// Why no input counts as having run a file's code.
    pub(super) fn why_not_run(&self, file: usize) -> Found {
        let contents = &self.sources.contents[file];
        let reads = self.sources.reads(&[file]);
        let mut unresolved = [file].into_iter().chain(reads).flat_map(|file| &self.unresolved[file]);
        let warning = self.standalone[file].as_ref().and_then(|run| run.first_warning.as_ref());
        if let Some(missing) = unresolved.find(|one| one.kind == MissingKind::File) {
            Found { what: format!("it needs {}, which is missing", missing.name), place: Some(missing.place.clone()) }
        } else if contents.is_items {
            Found::words("it holds items of a list, and no run included it")
        } else if let Some(rejection) = &self.first_rejection[file] {
            Found { what: format!("no call of its definitions ran cleanly: {}", rejection.what), ..rejection.clone() }
        } else if let Some(warning) = warning {
            Found { what: format!("it makes nothing but warnings: {}", warning.what), ..warning.clone() }
        } else if contents.has_callables && self.probes == Probes::On {
            Found::words("no model calls its definitions, and no arguments were found for which one gives a result")
        } else if contents.has_code() || contents.has_variables || contents.has_imports {
            Found::words("it makes no shape and no echo, and neither does a model that needs it")
        } else {
            Found::words("it has no code")
        }
    }

    /// `input` is asked for only if an assumption broke here for the first time.
    fn add_evidence(&mut self, evidence: Evidence, input: impl Fn() -> String) {
        for (site, _) in evidence.broken.keys() {
            self.broken_by.entry(*site).or_insert_with(&input);
        }
        self.evidence.merge(evidence);
    }
}

impl Search<'_> {
    /// Records each `include` or `use` whose file is missing, even in code that never runs.
    fn find_missing_imports(&self, survey: &mut Survey) {
        for &file in &survey.searched {
            let from = &self.old.files[file];
            let imports = self.sources.graph.edges[file].iter().filter(|edge| edge.target.is_none());
            for import in imports.map(|edge| &edge.import) {
                if self.old.project.find(from, &import.path).is_none() {
                    let (missing, span) = (Missing::File(import.path.clone()), import.span);
                    survey.unresolved[file].extend(Unresolved::new(
                        self.old,
                        &missing,
                        Location { file: from.id, span },
                    ));
                }
            }
        }
    }

    /// What a run of `subject` did not find and `counts` accepts, each with the file under which it is reported.
    fn unresolved(
        &self,
        subject: usize,
        outcome: &Outcome,
        counts: impl Fn(&Missing) -> bool,
    ) -> Vec<(usize, Unresolved)> {
        let missing = outcome.messages.iter().filter_map(|message| Some((message.missing.as_ref()?, message.location)));
        let distinct: FxHashSet<_> = missing.filter(|(missing, _)| counts(missing)).collect();
        let describe = |(missing, location): (&Missing, Location)| {
            Some((self.sources.index(location.file).unwrap_or(subject), Unresolved::new(self.old, missing, location)?))
        };
        distinct.into_iter().filter_map(describe).collect()
    }

    /// The files in which a function, a module or a top-level statement ran, and the files of items that were read.
    fn ran(&self, outcome: &Outcome, reads: &[usize]) -> BTreeSet<usize> {
        let (evidence, contents) = (&outcome.evidence, &self.sources.contents);
        let mut ran: BTreeSet<usize> = evidence.called.iter().filter_map(|at| self.sources.index(at.file)).collect();
        let unproven = reads.iter().filter(|&file| !ran.contains(file) && !contents[*file].statements.is_empty());
        let unproven: FxHashMap<_, usize> = unproven.map(|&file| (self.old.files[file].id, file)).collect();
        let in_statement = |location: &Location| {
            let file = *unproven.get(&location.file)?;
            let statements = &contents[file].statements;
            let before = statements.partition_point(|span| span.start <= location.span.start);
            statements[..before].last()?.contains(location.span).then_some(file)
        };
        if !unproven.is_empty() {
            ran.extend(evidence.exercised.iter().filter_map(in_statement));
        }
        let is_read = |file: usize| outcome.dependencies.iter().any(|path| path == self.old.files[file].path());
        ran.extend(reads.iter().filter(|&&file| contents[file].is_items && is_read(file)));
        ran
    }
}

/// The name of a definition that was not found, in its namespace.
fn missing_name(missing: &Missing) -> Option<(NameKind, Name)> {
    match *missing {
        Missing::File(_) => None,
        Missing::Variable(name) => Some((NameKind::Variable, name)),
        Missing::Function(name) => Some((NameKind::Function, name)),
        Missing::Module(name) => Some((NameKind::Module, name)),
    }
}
