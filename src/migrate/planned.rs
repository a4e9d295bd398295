//! The disk as it will be once a migration is written, so that what is checked is what will run.

use std::io;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};

use super::layout::{FilePair, Layout};
use crate::project::{Files, Project, locate};

pub struct PlannedFiles {
    present: Project,
    /// Each path that will be written, with the file that is copied there; `None` for a translation.
    written: FxHashMap<PathBuf, Option<PathBuf>>,
    folders: FxHashSet<PathBuf>,
    /// A library path that leads into the old tree is taken to lead to the mirror, as it will once that is installed.
    mirrored: FxHashMap<PathBuf, PathBuf>,
}

impl PlannedFiles {
    /// The translations' texts are not here: they are laid over the project as parsed files.
    pub fn project(present: &Project, layout: &Layout, translations: &[&FilePair], copies: &[&FilePair]) -> Project {
        let translated = translations.iter().map(|entry| (entry.to.clone(), None));
        let copied = copies.iter().map(|entry| (entry.to.clone(), Some(entry.from.clone())));
        let written: FxHashMap<_, _> = copied.chain(translated).collect();
        let folders = written.keys().flat_map(|path| path.ancestors().skip(1)).map(Path::to_owned).collect();
        let beside = |entry: &FilePair| locate(&entry.from).with_extension(entry.to.extension().unwrap_or_default());
        let mirrored =
            translations.iter().filter(|_| layout.out.is_some()).map(|entry| (beside(entry), entry.to.clone()));
        let planned = Self { present: present.clone(), written, folders, mirrored: mirrored.collect() };
        present.reading(planned)
    }

    fn resolve(&self, path: &Path) -> PathBuf {
        let path = if self.written.contains_key(path) { path.to_owned() } else { locate(path) };
        self.mirrored.get(&path).cloned().unwrap_or(path)
    }
}

impl Files for PlannedFiles {
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        match self.written.get(&self.resolve(path)) {
            Some(Some(original)) => self.present.files().read(original, most),
            _ => self.present.files().read(&locate(path), most),
        }
    }

    fn is_file(&self, path: &Path) -> bool {
        let path = self.resolve(path);
        self.written.contains_key(&path) || self.present.files().is_file(&path)
    }

    fn list(&self, path: &Path) -> Option<Vec<PathBuf>> {
        let path = locate(path);
        let mut entries = self.present.files().list(&path).or(self.folders.contains(&path).then(Vec::new))?;
        entries.extend(self.written.keys().chain(&self.folders).filter(|entry| entry.parent() == Some(&path)).cloned());
        entries.sort();
        entries.dedup();
        Some(entries)
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        let path = self.resolve(path);
        let is_planned = self.written.contains_key(&path) || self.folders.contains(&path);
        if is_planned { Some(path) } else { self.present.files().real_path(&path) }
    }

    fn is_link(&self, path: &Path) -> bool {
        let path = self.resolve(path);
        !self.written.contains_key(&path) && self.present.files().is_link(&path)
    }
}
