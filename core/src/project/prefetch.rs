//! Loads the files that a program includes and uses in parallel, before they are asked for one by one.

use std::path::PathBuf;
use std::sync::Mutex;

use rustc_hash::FxHashSet;

use super::{File, Project, locked};
use crate::workers;

impl Project {
    /// Starts on everything that `root` includes or uses, directly or not, and returns
    /// when that is loaded. Failures are left for [`Project::load`] to report.
    pub fn prefetch(&self, root: &File) {
        // A worker that waits takes other jobs meanwhile, and would run a whole model on top of this one.
        // The other workers are busy anyway.
        if rayon::current_thread_index().is_some() {
            return;
        }
        let seen = Mutex::default();
        let mut waiting = self.unseen_imports(root, &seen);
        while let [only] = waiting.as_slice() {
            waiting = self.load(only).map(|file| self.unseen_imports(&file, &seen)).unwrap_or_default();
        }
        if !waiting.is_empty()
            && let Some(pool) = workers::pool()
        {
            pool.in_place_scope_fifo(|scope| self.load_all(waiting, scope, &seen));
        }
    }

    fn load_all<'s>(&'s self, paths: Vec<PathBuf>, scope: &rayon::ScopeFifo<'s>, seen: &'s Mutex<FxHashSet<PathBuf>>) {
        for path in paths {
            scope.spawn_fifo(move |scope| {
                if let Ok(file) = self.load(&path) {
                    self.load_all(self.unseen_imports(&file, seen), scope, seen);
                }
            });
        }
    }

    fn unseen_imports(&self, file: &File, seen: &Mutex<FxHashSet<PathBuf>>) -> Vec<PathBuf> {
        let imports = file.imports.iter().filter(|(import, _)| !import.is_font());
        let found = imports.filter_map(|(import, _)| self.find(file, &import.path));
        found.filter(|path| locked(seen).insert(path.clone())).collect()
    }
}
