//! The walk over `include` and `use`: where a file has them, which files they join, and a block's statements with
//! the included files spliced in.
//!
//! Nothing here knows what a name means, so the evaluator and the translator can share it and still check each other.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::{Deserialize, Serialize};

use super::{File, Project};
use crate::source::FileId;
use crate::syntax::ast::{ExprKind, Import, Stmt, StmtKind};
use crate::syntax::walk::Part;
use crate::workers;

/// The most includes that one block may splice in. Each file that includes another twice doubles the count.
pub const MOST_INCLUDES: usize = 100_000;

/// What an import does, by its keyword and where it stands.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum ImportKind {
    Use,
    /// An `include` among the file's top-level statements.
    TopLevelInclude,
    /// An `include` among the statements of a body or of a call's children.
    NestedInclude,
    /// An `include` in a list or as a value.
    ValueInclude,
}

impl Import {
    /// Whether it names a font, which `use` also loads.
    pub fn is_font(&self) -> bool {
        super::is_font(self.path.as_ref())
    }
}

/// A block's statements. Bare braces make no scope in OpenSCAD, so their statements count as the block's.
pub fn top_level(statements: &[Stmt]) -> Vec<&Stmt> {
    let (mut found, mut waiting) = (Vec::new(), statements.iter().rev().collect::<Vec<_>>());
    while let Some(statement) = waiting.pop() {
        match &statement.kind {
            StmtKind::Braces(inner) => waiting.extend(inner.iter().rev()),
            _ => found.push(statement),
        }
    }
    found
}

/// The `include` that a statement ends in, where it stands without braces as a child or a body.
///
/// OpenSCAD pastes the file's text there. So its first statement is that child, and the others follow `statement`.
pub fn trailing_include(mut statement: &Stmt) -> Option<&Import> {
    loop {
        statement = match &statement.kind {
            StmtKind::Call(call) => &call.child,
            StmtKind::If(branch) => branch.otherwise.as_ref().unwrap_or(&branch.then),
            StmtKind::Module(_, module) => &module.body,
            _ => return None,
        };
        if let StmtKind::Include(import) = &statement.kind {
            return Some(import);
        }
    }
}

/// Every `include` and `use` of a file, in the order in which they are written.
pub fn imports_of(file: &File) -> Vec<(&Import, ImportKind)> {
    file.imports.iter().map(|(import, kind)| (import, *kind)).collect()
}

/// The imports among the statements that `text` parsed to.
pub(super) fn find_imports<'a>(text: &str, statements: &'a [Stmt]) -> Vec<(&'a Import, ImportKind)> {
    let mut found = Vec::new();
    for top in top_level(statements) {
        // Looking inside a definition decodes its body, and few have an import.
        let text = text.get(top.span.range()).unwrap_or_default();
        if !text.contains("include") && !matches!(top.kind, StmtKind::Use(_)) {
            continue;
        }
        Part::Stmt(top).walk(&mut |part| {
            match part {
                Part::Stmt(statement) => match &statement.kind {
                    StmtKind::Use(import) => found.push((import, ImportKind::Use)),
                    StmtKind::Include(import) if std::ptr::eq(statement, top) => {
                        found.push((import, ImportKind::TopLevelInclude));
                    }
                    StmtKind::Include(import) => found.push((import, ImportKind::NestedInclude)),
                    _ => {}
                },
                Part::Expr(expr) => {
                    if let ExprKind::Include(import) = &expr.kind {
                        found.push((&**import, ImportKind::ValueInclude));
                    }
                }
            }
            true
        });
    }
    found
}

impl Project {
    /// The file that an `include` or `use` names, if it can be found and read as text.
    pub fn imported(&self, from: &File, import: &Import) -> Option<Arc<File>> {
        self.load(&self.find(from, &import.path)?).ok()
    }
}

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

/// Where a spliced statement is written.
#[derive(Clone, Copy)]
pub struct SplicedFrom<'a> {
    pub file: FileId,
    /// The file, if the statement is at its top level. `None` in the block that the walk began with.
    pub top_level_of: Option<&'a Arc<File>>,
    /// Its index in that list of statements, after the index of each pair of bare braces around it.
    pub path: &'a [u32],
}

/// Why an `include` adds nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Skipped {
    /// [`Splice::open`] gave no file.
    NotOpened,
    /// Its file is already being included.
    Cycle,
    /// It is number [`MOST_INCLUDES`]. Those after it are skipped without a word.
    TooMany,
}

/// Receives a block's statements in the order in which OpenSCAD reads them.
pub trait Splice {
    /// The file that an `include` names.
    fn open(&mut self, import: &Import, from: FileId) -> Option<Arc<File>>;

    /// Any statement but `include` and bare braces, which the walk goes into.
    fn statement(&mut self, statement: &Stmt, place: SplicedFrom<'_>);

    /// The statements of this file come next.
    fn enter(&mut self, _file: &Arc<File>) {}

    fn skipped(&mut self, _import: &Import, _from: FileId, _cause: Skipped) {}
}

/// Walks a whole file. OpenSCAD does not count the file that it started with as open, so a cycle reads that one twice.
pub fn splice_file(file: &Arc<File>, receiver: &mut impl Splice) {
    receiver.enter(file);
    let mut splicer = Splicer { receiver, open: Vec::new(), includes: 0 };
    splicer.walk(&file.statements, Portion::All, file.id, Some(file), &mut Vec::new());
}

/// Walks a block that is written in `file`. `open` are the files around it, which it may not include again.
pub fn splice_block(block: &[Stmt], file: FileId, open: &[FileId], receiver: &mut impl Splice) {
    Splicer { receiver, open: open.to_vec(), includes: 0 }.walk(block, Portion::All, file, None, &mut Vec::new());
}

/// The same for a child or a body without braces. See [`trailing_include`] for what is left out.
pub fn splice_lone_body(body: &Stmt, file: FileId, open: &[FileId], receiver: &mut impl Splice) {
    let mut splicer = Splicer { receiver, open: open.to_vec(), includes: 0 };
    splicer.walk(std::slice::from_ref(body), Portion::First, file, None, &mut Vec::new());
}

/// Visits the top-level statements of these files and of all that they include, with the file of each. A file that is
/// included again is passed over.
pub fn splice_once(project: &Project, files: &[Arc<File>], visit: impl FnMut(&Stmt, &Arc<File>)) {
    struct Once<'a, Visit> {
        project: &'a Project,
        seen: FxHashMap<FileId, Arc<File>>,
        visit: Visit,
    }
    impl<Visit: FnMut(&Stmt, &Arc<File>)> Splice for Once<'_, Visit> {
        fn open(&mut self, import: &Import, from: FileId) -> Option<Arc<File>> {
            self.project.imported(self.seen.get(&from)?, import).filter(|file| !self.seen.contains_key(&file.id))
        }

        fn statement(&mut self, statement: &Stmt, place: SplicedFrom<'_>) {
            place.top_level_of.into_iter().for_each(|file| (self.visit)(statement, file));
        }

        fn enter(&mut self, file: &Arc<File>) {
            self.seen.insert(file.id, file.clone());
        }
    }
    let mut once = Once { project, seen: FxHashMap::default(), visit };
    for file in files {
        if !once.seen.contains_key(&file.id) {
            splice_file(file, &mut once);
        }
    }
}

/// Which statements of a text a walk takes.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Portion {
    All,
    First,
    AfterFirst,
}

struct Splicer<'a, Receiver> {
    receiver: &'a mut Receiver,
    /// The files that are being included, outermost first.
    open: Vec<FileId>,
    includes: usize,
}

impl<Receiver: Splice> Splicer<'_, Receiver> {
    fn walk(
        &mut self,
        statements: &[Stmt],
        portion: Portion,
        file: FileId,
        top_level_of: Option<&Arc<File>>,
        path: &mut Vec<u32>,
    ) {
        let may_have_trailing_include = top_level_of.is_none_or(|file| file.has_nested_include());
        let count = if portion == Portion::First { 1 } else { statements.len() };
        for (index, statement) in statements.iter().enumerate().take(count) {
            let portion = if index == 0 { portion } else { Portion::All };
            path.push(index as u32);
            match &statement.kind {
                StmtKind::Include(import) => self.include(import, portion, file),
                _ if portion == Portion::AfterFirst => {}
                StmtKind::Braces(inner) => self.walk(inner, Portion::All, file, top_level_of, path),
                _ => self.receiver.statement(statement, SplicedFrom { file, top_level_of, path }),
            }
            path.pop();
            if portion != Portion::First
                && may_have_trailing_include
                && let Some(import) = trailing_include(statement)
            {
                self.include(import, Portion::AfterFirst, file);
            }
        }
    }

    fn include(&mut self, import: &Import, portion: Portion, from: FileId) {
        self.includes += 1;
        if self.includes >= MOST_INCLUDES {
            if self.includes == MOST_INCLUDES {
                self.receiver.skipped(import, from, Skipped::TooMany);
            }
            return;
        }
        let file = match self.receiver.open(import, from) {
            Some(file) if !self.open.contains(&file.id) => file,
            // The walk that takes the first statement reports it.
            _ if portion == Portion::AfterFirst => return,
            Some(_) => return self.receiver.skipped(import, from, Skipped::Cycle),
            None => return self.receiver.skipped(import, from, Skipped::NotOpened),
        };
        self.open.push(file.id);
        self.receiver.enter(&file);
        self.walk(&file.statements, portion, file.id, Some(&file), &mut Vec::new());
        self.open.pop();
    }
}
