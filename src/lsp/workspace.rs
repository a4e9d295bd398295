//! The open documents, laid over the files on the disk.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};
use std::rc::Rc;
use std::sync::Arc;

use lsp_types::{Location, Uri};
use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::document::Document;
use super::{positions, uri};
use crate::diagnostic::Diagnostic;
use crate::project::{File, Project, locate};
use crate::settings::{self, Flags, Settings, Walk};
use crate::source::{Language, Source, Span};
use crate::syntax;

#[derive(Default)]
pub struct Workspace {
    /// The workspace folders that the editor has opened.
    pub folders: Vec<PathBuf>,
    pub flags: Flags,
    pub documents: BTreeMap<PathBuf, Document>,
    /// By the path of their `scad2.toml`.
    projects: FxHashMap<Option<PathBuf>, OpenProject>,
    analyses: FxHashMap<PathBuf, Rc<Analysis>>,
}

/// What has been parsed under one settings file.
struct OpenProject {
    settings_text: Option<Vec<u8>>,
    disk: Project,
    /// Each open document as far as it parses, and its syntax errors.
    parsed: FxHashMap<PathBuf, (Arc<File>, Vec<Diagnostic>)>,
}

impl OpenProject {
    /// The files as they are now. It lets go of every older state, which is what keeps memory flat.
    fn update(&mut self, documents: &BTreeMap<PathBuf, Document>) -> Project {
        self.disk.refresh().iter().for_each(|stale| self.disk.release(stale));
        self.parsed.retain(|path, (file, _)| {
            let is_current = documents.get(path).is_some_and(|open| Arc::ptr_eq(&open.source, &file.source));
            if !is_current {
                self.disk.release(file);
            }
            is_current
        });
        for (path, Document { source, language, .. }) in documents {
            self.parsed.entry(path.clone()).or_insert_with(|| parse_tolerantly(&self.disk, source, *language));
        }
        self.disk.with_files(self.parsed.values().map(|(file, _)| file.clone()))
    }
}

/// Registers as much of a text as parses. The caller must give the file to [`Project::release`].
pub fn parse_tolerantly(project: &Project, source: &Arc<Source>, language: Language) -> (Arc<File>, Vec<Diagnostic>) {
    let (statements, errors) = syntax::parse_tolerant(source, language, project.limits());
    (project.register(source.clone(), language, Ok(statements)), errors)
}

impl Workspace {
    /// The path by which a document is known. One that is no file is given a place in the first folder.
    pub fn path_of(&self, uri: &Uri) -> PathBuf {
        let unsaved = || self.folders.first().cloned().unwrap_or_default().join(uri.as_str().replace(['/', ':'], "-"));
        locate(&uri::to_path(uri).unwrap_or_else(unsaved))
    }

    /// The editor's own name for the file if it is open.
    pub fn uri_of(&self, path: &Path) -> Option<Uri> {
        self.documents.get(path).map(|document| document.uri.clone()).or_else(|| uri::from_path(path))
    }

    pub fn location(&self, source: &Source, span: Span) -> Option<Location> {
        Some(Location::new(self.uri_of(&source.path)?, positions::range(source, span)))
    }

    /// To be called whenever a document or a file changes.
    pub fn forget_analyses(&mut self) {
        self.analyses.clear();
    }

    /// With a `scad2.toml` that cannot be read, the defaults and a warning.
    pub fn settings(&self, path: &Path) -> Settings {
        Settings::find(path, &self.flags).unwrap_or_else(|error| {
            let mut settings = Settings::without_file(&self.flags).unwrap_or_default();
            settings.warnings.push(error);
            settings
        })
    }

    /// `None` unless the document is open.
    pub fn analysis(&mut self, path: &Path) -> Option<Rc<Analysis>> {
        if let Some(known) = self.analyses.get(path) {
            return Some(known.clone());
        }
        let document = self.documents.get(path)?;
        let settings = self.settings(path);
        let settings_text = settings.file.as_ref().and_then(|file| fs::read(file).ok());
        self.projects.retain(|file, open| *file != settings.file || open.settings_text == settings_text);
        let new_project = || OpenProject { settings_text, disk: settings.project(), parsed: FxHashMap::default() };
        let open = self.projects.entry(settings.file.clone()).or_insert_with(new_project);
        let project = open.update(&self.documents);
        let (file, errors) = open.parsed.get(path)?.clone();
        let analysis = Rc::new(Analysis::new(project, settings, document, file, errors));
        self.analyses.insert(path.to_owned(), analysis.clone());
        Some(analysis)
    }

    /// The programs that may refer to `path`: those of its workspace folder, or else those beside it; and all that are open.
    pub fn programs_around(&self, path: &Path) -> Vec<PathBuf> {
        let mut found: Vec<PathBuf> = match self.folders.iter().any(|folder| path.starts_with(folder)) {
            true => {
                let groups = settings::walk(&self.folders, &self.flags, &Walk::default()).map(|found| found.groups);
                groups.into_iter().flatten().flat_map(|group| group.files).collect()
            }
            false => {
                let entries = path.parent().and_then(|folder| fs::read_dir(folder).ok());
                entries.into_iter().flatten().flatten().map(|entry| entry.path()).collect()
            }
        };
        found.retain(|path| Language::of(path).is_some());
        found.extend(self.documents.keys().cloned());
        found.sort();
        found.dedup();
        found
    }
}
