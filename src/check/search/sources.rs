//! What the search knows of the files without running them: what each holds, and where its definitions make sense.

use std::sync::{Arc, OnceLock};

use rustc_hash::{FxHashMap, FxHashSet};

use super::names;
use super::samples::Samples;
use crate::check::side::Side;
use crate::project::File;
use crate::project::imports::{Graph, ImportKind, reachable, top_level};
use crate::resolve::{Callable, Codebase, NameKind};
use crate::source::{FileId, Language, Location, Span};
use crate::syntax::ast::{Expr, ExprKind, Name, StmtKind};
use crate::syntax::walk::Part;
use crate::workers;

/// Files are named by their index in the graph, where those being checked come first.
pub struct Sources {
    pub graph: Graph,
    /// How many files are being checked.
    pub checked: usize,
    /// For every file of the graph.
    pub contents: Vec<Contents>,
    /// For each checked file.
    pub callables: Vec<Vec<Callable>>,
    /// For each checked file, those that its user includes before it, if it is an optional part of a library.
    pub contexts: Vec<Vec<usize>>,
    /// The top-level variables whose range the translator turns into a list, which only a probe could notice.
    pub ranges_made_lists: FxHashSet<Location>,
    /// For every file of the graph, the files that import it, and how.
    importers: Vec<Vec<(usize, ImportKind)>>,
    definers: FxHashMap<(NameKind, Name), Vec<usize>>,
    /// For each checked file, itself and all that it includes and uses, directly or not.
    reached: Vec<OnceLock<Vec<usize>>>,
    samples: OnceLock<Samples>,
}

/// What a file has at its top level.
#[derive(Default)]
pub struct Contents {
    /// In order.
    pub statements: Vec<Span>,
    pub has_callables: bool,
    pub has_variables: bool,
    pub has_imports: bool,
    /// It holds items for a list in another file, and is no program by itself.
    pub is_items: bool,
}

impl Contents {
    fn of(file: &File) -> Self {
        let mut contents = Self::default();
        for statement in top_level(&file.statements) {
            let is_named = file.language == Language::Dialect || !matches!(statement.kind, StmtKind::Define(_));
            match &statement.kind {
                StmtKind::Function(..) | StmtKind::Module(..) => contents.has_callables = true,
                StmtKind::Define(definition) => match definition.value.bare().kind {
                    ExprKind::Function(_) if is_named => contents.has_callables = true,
                    _ => contents.has_variables = true,
                },
                StmtKind::Include(_) | StmtKind::Use(_) => contents.has_imports = true,
                StmtKind::Items(_) => contents.is_items = true,
                StmtKind::Empty | StmtKind::Legacy | StmtKind::Version(_) => {}
                _ => contents.statements.push(statement.span),
            }
        }
        contents
    }

    pub fn has_code(&self) -> bool {
        self.has_callables || !self.statements.is_empty()
    }
}

fn ranges_made_lists(codebase: &Codebase, file: &File) -> Vec<Location> {
    let Some(names) = codebase.names(file).filter(|_| file.language == Language::OpenScad) else { return Vec::new() };
    let is_range = |part: Part<'_>| matches!(part, Part::Expr(Expr { kind: ExprKind::OldRange(_), .. }));
    let variables = top_level(&file.statements).into_iter().filter_map(|statement| match &statement.kind {
        StmtKind::Define(definition) => Some(definition),
        _ => None,
    });
    variables
        .filter(|one| Part::Expr(&one.value).any(&mut |part| is_range(part)) && names.is_only_iterated(&one.name))
        .map(|definition| Location { file: file.id, span: definition.name.span })
        .collect()
}

impl Sources {
    pub fn new(old: &Side, codebase: &Codebase) -> Self {
        let (graph, checked) = (Graph::new(&old.project, &old.files), old.files.len());
        let mut importers = vec![Vec::new(); graph.files.len()];
        let mut definers: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (at, file) in graph.files.iter().enumerate() {
            for edge in &graph.edges[at] {
                edge.target.into_iter().for_each(|target| importers[target].push((at, edge.kind)));
            }
            for (kind, name) in top_level(&file.statements).into_iter().filter_map(names::defined) {
                // The dialect has one namespace.
                let kinds = [NameKind::Variable, NameKind::Function, NameKind::Module].into_iter();
                let kinds = kinds.filter(|&other| other == kind || file.language == Language::Dialect);
                kinds.for_each(|kind| definers.entry((kind, name)).or_default().push(at));
            }
        }
        let mut sources = Self {
            checked,
            contents: graph.files.iter().map(|file| Contents::of(file)).collect(),
            callables: old.files.iter().map(|file| names::callables(codebase, file)).collect(),
            contexts: Vec::new(),
            ranges_made_lists: workers::map(&old.files, |file| ranges_made_lists(codebase, file))
                .into_iter()
                .flatten()
                .collect(),
            graph,
            importers,
            definers,
            reached: vec![OnceLock::new(); checked],
            samples: OnceLock::new(),
        };
        let context =
            |file: &Arc<File>| codebase.context(file).iter().filter_map(|other| sources.index(other.id)).collect();
        sources.contexts = old.files.iter().map(context).collect();
        sources
    }

    /// The index of a file that is being checked.
    pub fn index(&self, file: FileId) -> Option<usize> {
        self.graph.indices.get(&file).copied().filter(|&index| index < self.checked)
    }

    /// The constant arguments that the checked files show.
    pub fn samples(&self) -> &Samples {
        self.samples.get_or_init(|| {
            let mut samples = Samples::default();
            let each = workers::map(&self.graph.files[..self.checked], |file| Samples::of(file));
            each.into_iter().for_each(|more| samples.merge(more));
            samples
        })
    }

    /// A checked file and all that it includes and uses, directly or not, in order.
    pub fn reached(&self, file: usize) -> &[usize] {
        self.reached[file].get_or_init(|| {
            let mut reached = self.graph.reached([file], |_| true);
            reached.sort_unstable();
            reached
        })
    }

    /// The checked files that a program made of `host` reads, in order.
    pub fn reads(&self, host: &[usize]) -> Vec<usize> {
        let reached = host.iter().flat_map(|&file| self.reached(file)).copied();
        let mut reads: Vec<usize> = reached.filter(|&file| file < self.checked).collect();
        reads.sort_unstable();
        reads.dedup();
        reads
    }

    /// Whether a file that `host` reaches defines this name at its top level.
    pub fn defines(&self, host: &[usize], name: (NameKind, Name)) -> bool {
        let is_reached = |definer: &usize| host.iter().any(|&file| self.reached(file).binary_search(definer).is_ok());
        self.definers.get(&name).is_some_and(|definers| definers.iter().any(is_reached))
    }

    pub fn is_defined_anywhere(&self, name: (NameKind, Name)) -> bool {
        self.definers.contains_key(&name)
    }

    /// The names that a file takes from others which it neither includes nor uses.
    pub fn borrowed_names(&self, file: usize) -> Vec<(NameKind, Name)> {
        let is_borrowed = |name: &(NameKind, Name)| self.is_defined_anywhere(*name) && !self.defines(&[file], *name);
        names::free_names(&self.graph.files[file]).into_iter().filter(is_borrowed).collect()
    }

    /// Whether another checked file includes or uses this one.
    pub fn is_imported(&self, file: usize) -> bool {
        self.importers[file].iter().any(|&(other, _)| other != file && other < self.checked)
    }

    /// Whether another checked file includes this one, at any depth of its text.
    pub fn is_included(&self, file: usize) -> bool {
        self.importers[file]
            .iter()
            .any(|&(other, kind)| kind != ImportKind::Use && other != file && other < self.checked)
    }

    /// The checked files that include this one at their top level, directly or not, in order.
    pub fn includers(&self, file: usize) -> Vec<usize> {
        let direct = |inner: usize| {
            self.importers[inner].iter().filter(|edge| edge.1 == ImportKind::TopLevelInclude).map(|edge| edge.0)
        };
        let mut found: Vec<_> =
            reachable([file], direct).filter(|&other| other != file && other < self.checked).collect();
        found.sort_unstable();
        found
    }

    /// `files`, with every checked file that shares a program with one of them, however indirectly.
    pub fn connected(&self, files: Vec<usize>) -> Vec<usize> {
        if files.len() == self.checked {
            return files;
        }
        let mut neighbours = vec![Vec::new(); self.checked];
        for file in 0..self.checked {
            for other in self.reads(&[file]).into_iter().chain(self.contexts[file].iter().copied()) {
                neighbours[file].push(other);
                neighbours[other].push(file);
            }
        }
        let mut connected: Vec<usize> = reachable(files, |file| neighbours[file].iter().copied()).collect();
        connected.sort_unstable();
        connected
    }
}
