//! All that is known of one state of a document without running it.

use std::cell::OnceCell;
use std::path::PathBuf;
use std::sync::Arc;

use super::document::Document;
use crate::bindings::{Bindings, Target, TopLevel};
use crate::diagnostic::Diagnostic;
use crate::lint::{self, Finding};
use crate::project::imports::imports_of;
use crate::project::{File, Project};
use crate::settings::{Settings, choice};
use crate::source::{Source, Span};
use crate::syntax::ast::Import;
use crate::version::Version;
use crate::workers;

/// Of the files in a workspace, only this many of the nearest are searched for a document's surroundings.
const MOST_NEIGHBOURS: usize = 500;

/// The files that give a part of a library the names that it does not include, as `scad2 lint` finds them.
#[derive(Default)]
pub struct Surroundings {
    /// The file that includes it.
    pub includer: Option<PathBuf>,
    /// The file that its user is meant to include first.
    pub library: Option<PathBuf>,
}

pub struct Analysis {
    /// With the open documents in the places of their files.
    pub project: Project,
    pub settings: Settings,
    pub version: Version,
    /// As much of it as parses.
    pub file: Arc<File>,
    pub syntax_errors: Vec<Diagnostic>,
    pub top_level: TopLevel,
    pub bindings: Bindings,
    findings: OnceCell<Vec<Finding>>,
}

impl Analysis {
    pub fn new(
        project: Project,
        settings: Settings,
        document: &Document,
        file: Arc<File>,
        syntax_errors: Vec<Diagnostic>,
    ) -> Self {
        let of_last_run = document.last_run.as_ref().map(|run| run.version);
        let by_reading = || choice::by_reading(&project, &file).map(|choice| choice.version);
        let version = file.version().or(settings.version).or(of_last_run).or_else(by_reading).unwrap_or_default();
        let load = |path: &Option<PathBuf>| project.load(path.as_ref()?).ok();
        let (includer, library) = (load(&document.surroundings.includer), load(&document.surroundings.library));
        let under = |root: &Arc<File>| {
            project.prefetch(root);
            TopLevel::after(&project, library.as_ref(), root, version)
        };
        let has_file = |top_level: &TopLevel| top_level.files().iter().any(|included| included.id == file.id);
        let top_level = includer.as_ref().map(under).filter(has_file).unwrap_or_else(|| under(&file));
        let bindings = top_level.resolve(&file);
        Self { project, settings, version, file, syntax_errors, top_level, bindings, findings: OnceCell::new() }
    }

    pub fn source(&self) -> &Source {
        &self.file.source
    }

    /// What `scad2 lint` finds, but for the lines that have a syntax error, where the parser has had to guess.
    pub fn findings(&self) -> &[Finding] {
        self.findings.get_or_init(|| {
            let skipped = self.settings.skipped_lints(&lint::names()).unwrap_or_default();
            let mut findings = lint::check(&self.top_level, &self.file, &self.bindings, &skipped);
            let broken: Vec<usize> = self.syntax_errors.iter().filter_map(|error| Some(error.position()?.1)).collect();
            findings.retain(|finding| !broken.contains(&self.source().line(finding.span.start)));
            findings
        })
    }

    /// The name that is used or defined at `offset`, and what it means.
    pub fn name_at(&self, offset: u32) -> Option<(Span, Target)> {
        let defined =
            self.bindings.definition_at(offset).map(|binding| (binding.span, Target::Binding(binding.clone())));
        defined.or_else(|| self.bindings.reference_at(offset).map(|used| (used.location.span, used.meant().clone())))
    }

    /// What a name would mean if it were written at `offset`.
    pub fn look_up(&self, name: &str, offset: u32) -> impl Iterator<Item = Target> {
        let visible = self.top_level.visible_at(&self.bindings, offset).into_iter();
        visible.filter(move |visible| visible.spelling == name).map(|visible| visible.target)
    }

    pub fn import_at(&self, offset: u32) -> Option<&Import> {
        let mut imports = imports_of(&self.file).into_iter().map(|(import, _)| import);
        imports.find(|import| (import.span.start..=import.span.end).contains(&offset))
    }

    pub fn has_unknown_names(&self) -> bool {
        self.bindings.own_references().iter().any(|reference| reference.meant().is_unknown())
    }

    pub fn surroundings_among(&self, mut neighbours: Vec<PathBuf>) -> Surroundings {
        let own = self.file.path();
        neighbours.retain(|path| path != own);
        neighbours.sort_by_cached_key(|path| own.ancestors().position(|folder| path.starts_with(folder)));
        neighbours.truncate(MOST_NEIGHBOURS);
        let project = &self.project;
        let neighbours = workers::map(&neighbours, |path| project.load(path).ok()).into_iter().flatten().collect();
        let tree = lint::Tree::new(&self.project, self.settings.version, &[], vec![self.file.clone()]);
        let (library, root) = tree.among(neighbours).surroundings();
        Surroundings {
            includer: (root.id != self.file.id).then(|| root.path().to_owned()),
            library: library.map(|library| library.path().to_owned()),
        }
    }
}
