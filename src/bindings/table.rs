//! The names that one block, `let` or parameter list binds.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::spelling::CalleePattern;
use super::{Binding, BindingKind};
use crate::project::imports::{Skipped, Splice, SplicedFrom};
use crate::project::{File, Project};
use crate::source::{FileId, Location};
use crate::syntax::ast::{Import, Name, Stmt};

#[derive(Debug, Default)]
pub struct Table {
    /// In the order in which they are written, with those that are overridden.
    pub all: Vec<Arc<Binding>>,
    names: FxHashMap<Name, InEffect>,
}

/// The definitions of one name that are not overridden, as indices into [`Table::all`].
#[derive(Debug, Default)]
struct InEffect {
    variable: Option<usize>,
    /// The last assignment of a variable runs in the place of the first.
    order: usize,
    children: Option<usize>,
    /// One for each kind, where the dialect's functions and modules count as two kinds.
    callables: Vec<usize>,
}

impl Table {
    /// A later binding overrides an earlier one of its name and kind.
    pub fn new(mut all: Vec<Binding>) -> Self {
        let mut names: FxHashMap<Name, InEffect> = FxHashMap::default();
        names.reserve(all.len());
        for index in 0..all.len() {
            let (binding, in_effect) = (&all[index], names.entry(all[index].name).or_default());
            let overridden = match binding.kind {
                BindingKind::Children => in_effect.children.replace(index),
                kind if kind.is_callable() => {
                    let is_alike = |&other: &usize| {
                        let other = &all[other];
                        other.location() == binding.location()
                            || (other.kind == kind && other.is_module() == binding.is_module())
                    };
                    let earlier = in_effect.callables.iter().position(is_alike);
                    in_effect.callables.push(index);
                    earlier.map(|position| in_effect.callables.remove(position))
                }
                _ => {
                    in_effect.order = in_effect.variable.map_or(index, |_| in_effect.order);
                    in_effect.variable.replace(index)
                }
            };
            if let Some(earlier) = overridden {
                let mut replaced = std::mem::take(&mut all[earlier].replaced);
                // A file that is included twice does not override itself.
                replaced.extend(Some(all[earlier].location()).filter(|&earlier| earlier != all[index].location()));
                all[index].replaced = replaced;
            }
        }
        Self { all: all.into_iter().map(Arc::new).collect(), names }
    }

    /// The variable of this name, and its place in the order of evaluation.
    pub fn variable(&self, name: Name) -> Option<(&Arc<Binding>, usize)> {
        let in_effect = self.names.get(&name)?;
        Some((&self.all[in_effect.variable?], in_effect.order))
    }

    pub fn children(&self, name: Name) -> Option<&Arc<Binding>> {
        Some(&self.all[self.names.get(&name)?.children?])
    }

    /// The last definition that matches one of `patterns`, for a call in the file `caller`.
    pub fn callable(&self, patterns: &[CalleePattern], caller: FileId) -> Option<&Arc<Binding>> {
        let last_of = |pattern: &CalleePattern| {
            let candidates = self.names.get(&pattern.name)?.callables.iter().copied();
            // A module does not replace a function, or a function a module, in the file that defines it.
            let rank = |&index: &usize| (self.all[index].file.id == caller, index);
            candidates.filter(|&index| pattern.accepts(&self.all[index])).max_by_key(rank)
        };
        patterns.iter().filter_map(last_of).max().map(|index| &self.all[index])
    }

    /// The bindings that nothing overrides, in order.
    pub fn in_effect(&self) -> impl Iterator<Item = &Arc<Binding>> {
        let wins = |index: usize, in_effect: &InEffect| {
            [in_effect.variable, in_effect.children].contains(&Some(index)) || in_effect.callables.contains(&index)
        };
        let all = self.all.iter().enumerate();
        all.filter(move |(index, binding)| wins(*index, &self.names[&binding.name])).map(|(_, binding)| binding)
    }
}

/// Walks a block with its includes spliced in, and gives each statement to `visit` with its file.
pub struct Splicing<'a, Visit> {
    project: &'a Project,
    visit: Visit,
    /// The files that were entered, each once, in order.
    pub files: Vec<Arc<File>>,
    by_id: FxHashMap<FileId, Arc<File>>,
    pub missing: Vec<(Import, Location)>,
}

impl<'a, Visit: FnMut(&Stmt, &Arc<File>)> Splicing<'a, Visit> {
    pub fn new(project: &'a Project, file: &Arc<File>, visit: Visit) -> Self {
        let by_id = FxHashMap::from_iter([(file.id, file.clone())]);
        Self { project, visit, files: vec![file.clone()], by_id, missing: Vec::new() }
    }
}

impl<Visit: FnMut(&Stmt, &Arc<File>)> Splice for Splicing<'_, Visit> {
    fn open(&mut self, import: &Import, from: FileId) -> Option<Arc<File>> {
        self.project.imported(&self.by_id[&from], import)
    }

    fn statement(&mut self, statement: &Stmt, place: SplicedFrom<'_>) {
        (self.visit)(statement, place.top_level_of.unwrap_or(&self.files[0]));
    }

    fn enter(&mut self, file: &Arc<File>) {
        if self.by_id.insert(file.id, file.clone()).is_none() {
            self.files.push(file.clone());
        }
    }

    fn skipped(&mut self, import: &Import, from: FileId, cause: Skipped) {
        if cause == Skipped::NotOpened {
            self.missing.push(located(import, from));
        }
    }
}

pub fn located(import: &Import, file: FileId) -> (Import, Location) {
    (import.clone(), Location { file, span: import.span })
}
