//! Which files include and use which, and so where a file's definitions make sense.

use std::cmp::Reverse;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::project::{File, Project};
use crate::resolve::Kind;
use crate::source::FileId;
use crate::syntax::ast::{Args, ExprKind, Import, Name, Params, Stmt, StmtKind};
use crate::syntax::walk::Part;
use crate::{builtins, workers};

/// The files being checked, by their index, followed by every other file that they reach.
pub struct Graph {
    pub files: Vec<Arc<File>>,
    /// Includes at the top level.
    pub includes: Vec<Vec<usize>>,
    /// Every `include` and `use`.
    pub imports: Vec<Vec<usize>>,
    importers: Vec<Vec<usize>>,
    definers: FxHashMap<(Kind, Name), Vec<usize>>,
    checked: usize,
}

/// Every `include` and `use` of a file, and whether it is an include at the top level.
pub fn imports(file: &File) -> Vec<(&Import, bool)> {
    let mut found = Vec::new();
    for top in top_level(&file.statements) {
        Part::Stmt(top).walk(&mut |part| {
            let Part::Stmt(statement) = part else { return file.language == crate::source::Language::Dialect };
            match &statement.kind {
                StmtKind::Include(import) => found.push((import, std::ptr::eq(statement, top))),
                StmtKind::Use(import) => found.push((import, false)),
                _ => {}
            }
            true
        });
    }
    found
}

/// A block's statements. Bare braces make no scope in OpenSCAD.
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

pub fn defined(statement: &Stmt) -> Option<(Kind, Name)> {
    match &statement.kind {
        StmtKind::Define(definition) => Some((Kind::Variable, definition.name.name)),
        StmtKind::Function(name, _) => Some((Kind::Function, name.name)),
        StmtKind::Module(name, _) => Some((Kind::Module, name.name)),
        _ => None,
    }
}

/// The files that can be reached from `start` along `edges`, itself included.
pub fn reachable(start: usize, edges: &[Vec<usize>]) -> FxHashSet<usize> {
    let (mut seen, mut waiting) = (FxHashSet::from_iter([start]), vec![start]);
    while let Some(file) = waiting.pop() {
        waiting.extend(edges[file].iter().filter(|&&next| seen.insert(next)));
    }
    seen
}

impl Graph {
    pub fn new(project: &Project, checked: &[Arc<File>]) -> Self {
        let mut files = checked.to_vec();
        let mut index: FxHashMap<FileId, usize> = files.iter().enumerate().map(|(at, file)| (file.id, at)).collect();
        let (mut includes, mut all): (Vec<Vec<usize>>, Vec<Vec<usize>>) = Default::default();
        while all.len() < files.len() {
            let targets = workers::map(&files[all.len()..], |file| {
                let load = |import: &Import| project.load(&project.find(file, &import.path)?).ok();
                imports(file)
                    .into_iter()
                    .filter_map(|(import, at_top)| Some((load(import)?, at_top)))
                    .collect::<Vec<_>>()
            });
            for targets in targets {
                let mut number = |target: Arc<File>| {
                    *index.entry(target.id).or_insert_with(|| {
                        files.push(target);
                        files.len() - 1
                    })
                };
                let edges: Vec<_> = targets.into_iter().map(|(target, at_top)| (number(target), at_top)).collect();
                includes.push(edges.iter().filter(|edge| edge.1).map(|edge| edge.0).collect());
                all.push(edges.iter().map(|edge| edge.0).collect());
            }
        }
        let mut importers = vec![Vec::new(); files.len()];
        let mut definers: FxHashMap<_, Vec<usize>> = FxHashMap::default();
        for (at, file) in files.iter().enumerate() {
            all[at].iter().for_each(|&target| importers[target].push(at));
            let names = top_level(&file.statements).into_iter().filter_map(defined);
            names.for_each(|name| definers.entry(name).or_default().push(at));
        }
        Self { files, includes, imports: all, importers, definers, checked: checked.len() }
    }

    /// Whether any of `within` defines this name at its top level.
    pub fn defines(&self, within: &FxHashSet<usize>, name: (Kind, Name)) -> bool {
        self.definers.get(&name).is_some_and(|files| files.iter().any(|file| within.contains(file)))
    }

    /// The names that a file takes from others which it neither includes nor uses.
    pub fn borrowed_names(&self, file: usize) -> Vec<(Kind, Name)> {
        let own = reachable(file, &self.imports);
        let is_borrowed = |name: &(Kind, Name)| self.definers.contains_key(name) && !self.defines(&own, *name);
        free_names(&self.files[file]).into_iter().filter(is_borrowed).collect()
    }

    /// The checked files that include this one at their top level, directly or not, in order.
    pub fn includers(&self, file: usize) -> Vec<usize> {
        let (mut seen, mut waiting) = (FxHashSet::from_iter([file]), vec![file]);
        while let Some(inner) = waiting.pop() {
            let outers = self.importers[inner].iter().filter(|&&outer| self.includes[outer].contains(&inner));
            waiting.extend(outers.filter(|&&outer| seen.insert(outer)));
        }
        let mut found: Vec<usize> = seen.into_iter().filter(|&other| other != file && other < self.checked).collect();
        found.sort_unstable();
        found
    }

    /// The library that supplies most of `names`, as `std.scad` does for files that expect it to come first.
    pub fn supplier(&self, names: &[(Kind, Name)]) -> Option<usize> {
        let libraries = (0..self.checked).filter(|&file| !names.is_empty() && !self.importers[file].is_empty());
        let scored = libraries.map(|library| {
            let within = reachable(library, &self.includes);
            let supplied = names.iter().filter(|&&name| self.defines(&within, name)).count();
            (supplied, self.importers[library].len(), Reverse(library))
        });
        let (supplied, _, Reverse(library)) = scored.max()?;
        (supplied * 2 > names.len()).then_some(library)
    }
}

/// The names that a file mentions but binds nowhere, other than built-in and special ones.
fn free_names(file: &File) -> FxHashSet<(Kind, Name)> {
    let (mut mentioned, mut bound) = (FxHashSet::default(), FxHashSet::default());
    let parameters = |params: &Params| params.items.iter().map(|param| param.name.name).collect::<Vec<_>>();
    let bindings = |args: &Args| args.items.iter().filter_map(|arg| Some(arg.name?.name)).collect::<Vec<_>>();
    let mut callees = FxHashSet::default();
    for statement in &file.statements {
        Part::Stmt(statement).walk(&mut |part| {
            match part {
                Part::Stmt(statement) => {
                    bound.extend(defined(statement).map(|(_, name)| name));
                    match &statement.kind {
                        StmtKind::Function(_, function) => bound.extend(parameters(&function.params)),
                        StmtKind::Module(_, module) => bound.extend(parameters(&module.params)),
                        StmtKind::Call(call) if matches!(&*call.name.name, "for" | "let" | "assign") => {
                            bound.extend(bindings(&call.args));
                        }
                        StmtKind::Call(call) => drop(mentioned.insert((Kind::Module, call.name.name))),
                        _ => {}
                    }
                }
                Part::Expr(expr) => match &expr.kind {
                    ExprKind::Call(callee, _) => drop(callees.insert(callee.span)),
                    ExprKind::Name(name) if !name.is_special() => {
                        let kind = if callees.contains(&expr.span) { Kind::Function } else { Kind::Variable };
                        mentioned.insert((kind, name.name));
                    }
                    ExprKind::Function(function) => bound.extend(parameters(&function.params)),
                    ExprKind::Let(args, _) | ExprKind::For(args, _) => bound.extend(bindings(args)),
                    ExprKind::CFor(header) => bound.extend(bindings(&header.init)),
                    _ => {}
                },
            }
            true
        });
    }
    mentioned.retain(|(kind, name)| !bound.contains(name) && !is_builtin(*kind, name));
    mentioned
}

fn is_builtin(kind: Kind, name: &str) -> bool {
    match kind {
        Kind::Variable => name == "PI",
        Kind::Function => builtins::function(name).is_some_and(|function| !function.dialect_only),
        Kind::Module => builtins::shape(name).is_some(),
    }
}
