//! The files that `include` and `use` join.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ImportKind, imports_of};
use crate::project::{File, Project};
use crate::source::FileId;
use crate::syntax::ast::Import;
use crate::workers;

/// One `include` or `use` in a [`Graph`].
#[derive(Clone, Debug)]
pub struct Edge {
    pub import: Import,
    pub kind: ImportKind,
    /// The index of the file that it names. `None` for a font, and for a file that cannot be found or read.
    pub target: Option<usize>,
}

/// Some files, and every file that they reach.
#[derive(Debug, Default)]
pub struct Graph {
    /// The files that were given, then the others, nearest first.
    pub files: Vec<Arc<File>>,
    /// The imports of each file, in the order in which they are written.
    pub edges: Vec<Vec<Edge>>,
    pub indices: FxHashMap<FileId, usize>,
}

impl Graph {
    /// Loads all that `roots` reach, in parallel. Each root keeps its index.
    pub fn new(project: &Project, roots: &[Arc<File>]) -> Self {
        let mut graph = Self { files: roots.to_vec(), ..Self::default() };
        for (index, root) in roots.iter().enumerate() {
            graph.indices.entry(root.id).or_insert(index);
        }
        while graph.edges.len() < graph.files.len() {
            let unread = &graph.files[graph.edges.len()..];
            let found = workers::map(unread, |file| {
                let find = |import: &Import| project.find(file, &import.path).filter(|_| !import.is_font());
                let imports = imports_of(file).into_iter();
                imports.map(|(import, kind)| (import.clone(), kind, find(import))).collect::<Vec<_>>()
            });
            let paths: Vec<_> = found.iter().flatten().map(|(.., path)| path).collect();
            let mut loaded = workers::map(&paths, |path| project.load(path.as_ref()?).ok()).into_iter();
            for imports in found {
                let edges = imports.into_iter().zip(&mut loaded).map(|((import, kind, _), file)| {
                    let target = file.map(|file| graph.add(file));
                    Edge { import, kind, target }
                });
                let edges = edges.collect();
                graph.edges.push(edges);
            }
        }
        graph
    }

    fn add(&mut self, file: Arc<File>) -> usize {
        *self.indices.entry(file.id).or_insert_with(|| {
            self.files.push(file);
            self.files.len() - 1
        })
    }

    /// The files that one file imports in a way that `follows` accepts.
    pub fn targets(&self, file: usize, follows: impl Fn(ImportKind) -> bool) -> impl Iterator<Item = usize> {
        self.edges[file].iter().filter(move |edge| follows(edge.kind)).filter_map(|edge| edge.target)
    }

    /// `start`, and every file that a chain of the imports that `follows` accepts leads to.
    pub fn reached(&self, start: impl IntoIterator<Item = usize>, follows: impl Fn(ImportKind) -> bool) -> Vec<usize> {
        reachable(start, |file| self.targets(file, &follows)).collect()
    }
}

/// `start` and all that `next` leads to from there, each once.
pub fn reachable<Next: IntoIterator<Item = usize>>(
    start: impl IntoIterator<Item = usize>,
    mut next: impl FnMut(usize) -> Next,
) -> impl Iterator<Item = usize> {
    let mut seen = FxHashSet::default();
    let mut waiting: Vec<usize> = start.into_iter().filter(|&file| seen.insert(file)).collect();
    std::iter::from_fn(move || {
        let file = waiting.pop()?;
        waiting.extend(next(file).into_iter().filter(|&other| seen.insert(other)));
        Some(file)
    })
}
