//! A folder of files that exists only in memory.

use std::collections::BTreeMap;
use std::io;
use std::path::{Path, PathBuf};

use super::layout::{FilePair, Layout};
use crate::limits::Limits;
use crate::project::{Files, Project, locate, normalize};
use crate::source::Language;

pub struct MemoryFiles(BTreeMap<PathBuf, String>);

impl MemoryFiles {
    /// A project of these (name, text) pairs, and the layout that migrates it in place.
    pub fn project(texts: &[(&str, &str)], limits: Limits) -> (Project, Layout) {
        let base = locate(Path::new("(memory)"));
        let texts: BTreeMap<_, _> = texts.iter().map(|(name, text)| (base.join(name), (*text).to_owned())).collect();
        let originals = texts.keys().filter(|path| Language::of(path) == Some(Language::OpenScad));
        let entry =
            |from: &PathBuf| FilePair { from: from.clone(), to: from.with_extension(Language::Dialect.extension()) };
        let layout = Layout { base, sources: originals.map(entry).collect(), ..Layout::default() };
        (Project::new(Self(texts), Vec::new(), limits), layout)
    }
}

impl Files for MemoryFiles {
    fn read(&self, path: &Path, most: usize) -> io::Result<Vec<u8>> {
        let text = self.0.get(&normalize(path)).ok_or(io::ErrorKind::NotFound)?;
        if text.len() > most { Err(io::ErrorKind::FileTooLarge.into()) } else { Ok(text.clone().into_bytes()) }
    }

    fn is_file(&self, path: &Path) -> bool {
        self.0.contains_key(&normalize(path))
    }

    fn list(&self, _: &Path) -> Option<Vec<PathBuf>> {
        None
    }

    fn real_path(&self, path: &Path) -> Option<PathBuf> {
        self.is_file(path).then(|| normalize(path))
    }
}
