//! Looks for inputs that exercise the old programs, and records what the programs do on them.
//!
//! The search is bounded by steps and seeded by names, so it finds the same inputs on every machine.

mod calls;
mod graph;
mod guess;
mod models;
mod probes;
mod samples;
mod settings;

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashMap;

use self::graph::Graph;
pub use self::graph::imports;
use super::difference::Found;
use super::progress::Progress;
use super::side::Observation;
use super::trial::{Batch, Version};
use crate::diagnostic::Diagnostic;
use crate::evidence::Evidence;
use crate::resolve::{Codebase, Kind};
use crate::source::{FileId, Location, Span};
use crate::syntax::ast::StmtKind;

/// How a file runs as a model of its own, as it is written.
#[derive(Clone, Debug)]
pub struct Alone {
    pub seen: Observation,
    pub steps: u64,
    pub warns: bool,
    /// What made it fail or stop.
    pub failure: Option<Found>,
}

/// All that the search found out. Files are named by their index in the old [`Version`].
#[derive(Default)]
pub struct Survey {
    pub batches: Vec<Batch>,
    /// `None` for a file that was left out.
    pub alone: Vec<Option<Alone>>,
    pub evidence: Evidence,
    /// The input on which an assumption first broke at each site.
    pub broken_by: FxHashMap<Location, String>,
    /// Every file that a run read or looked for.
    pub dependencies: BTreeSet<PathBuf>,
    /// How many Customizer values and parameter sets of each file were not tried, for lack of steps.
    pub untried: Vec<usize>,
    pub diagnostics: Vec<Diagnostic>,
}

/// What the stages of the search share.
struct Search<'a> {
    old: &'a Version,
    codebase: &'a Codebase,
    graph: Graph,
    contents: Vec<Contents>,
    index: FxHashMap<FileId, usize>,
    progress: &'a dyn Progress,
}

/// What a file has at its top level.
#[derive(Default)]
struct Contents {
    /// In order.
    statements: Vec<Span>,
    has_callables: bool,
    has_variables: bool,
    has_imports: bool,
}

impl Contents {
    fn has_code(&self) -> bool {
        self.has_callables || !self.statements.is_empty()
    }
}

impl Survey {
    /// Searches the files that `wanted` picks, and all those whose runs can bear on their translations.
    pub fn new(old: &Version, codebase: &Codebase, wanted: &dyn Fn(usize) -> bool, progress: &dyn Progress) -> Self {
        let search = Search::new(old, codebase, progress);
        let count = old.files.len();
        let mut survey = Self { alone: vec![None; count], untried: vec![0; count], ..Self::default() };
        let files = search.connected((0..count).filter(|&file| wanted(file)).collect());
        search.run_models(&files, &mut survey);
        search.probe_definitions(&files, &mut survey);
        survey
    }

    /// `input` is asked for only if an assumption broke here for the first time.
    fn add_evidence(&mut self, evidence: Evidence, input: impl Fn() -> String) {
        for (site, _) in evidence.broken.keys() {
            self.broken_by.entry(*site).or_insert_with(&input);
        }
        self.evidence.merge(evidence);
    }
}

impl<'a> Search<'a> {
    fn new(old: &'a Version, codebase: &'a Codebase, progress: &'a dyn Progress) -> Self {
        let contents = old.files.iter().map(|file| {
            let mut contents = Contents::default();
            for statement in graph::top_level(&file.statements) {
                match (&statement.kind, graph::defined(statement)) {
                    (_, Some((Kind::Variable, _))) => contents.has_variables = true,
                    (_, Some(_)) => contents.has_callables = true,
                    (StmtKind::Include(_) | StmtKind::Use(_), _) => contents.has_imports = true,
                    (StmtKind::Empty, _) => {}
                    _ => contents.statements.push(statement.span),
                }
            }
            contents
        });
        let index = old.files.iter().enumerate().map(|(at, file)| (file.id, at)).collect();
        let graph = Graph::new(&old.side.project, &old.files);
        Self { old, codebase, graph, contents: contents.collect(), index, progress }
    }

    /// `files`, with every checked file that shares a program with one of them, however indirectly.
    fn connected(&self, files: Vec<usize>) -> Vec<usize> {
        let count = self.old.files.len();
        if files.len() == count {
            return files;
        }
        // One more node, joined to all of `files`, is where the walk starts.
        let mut edges = vec![Vec::new(); count];
        for file in 0..count {
            let supplier = self.graph.supplier(&self.graph.borrowed_names(file));
            for other in self.reads(&[file]).into_iter().chain(supplier) {
                edges[file].push(other);
                edges[other].push(file);
            }
        }
        edges.push(files);
        let reached = graph::reachable(count, &edges);
        (0..count).filter(|file| reached.contains(file)).collect()
    }

    /// The checked files that a program made of `host` reads, in order.
    fn reads(&self, host: &[usize]) -> Vec<usize> {
        let reached = host.iter().flat_map(|&file| graph::reachable(file, &self.graph.imports));
        reached.filter(|&file| file < self.old.files.len()).collect::<BTreeSet<_>>().into_iter().collect()
    }

    /// The files in which a function, a module or a top-level statement ran.
    fn ran(&self, evidence: &Evidence) -> BTreeSet<usize> {
        let file = |location: &Location| self.index.get(&location.file).copied();
        let mut ran: BTreeSet<usize> = evidence.called.iter().filter_map(file).collect();
        let in_statement = |location: &&Location| {
            file(location).is_some_and(|file| {
                let statements = &self.contents[file].statements;
                let before = statements.partition_point(|span| span.start <= location.span.start);
                statements[..before].last().is_some_and(|span| span.contains(location.span))
            })
        };
        ran.extend(evidence.exercised.iter().filter(in_statement).filter_map(file));
        ran
    }
}
