//! All that is known of one state of a document without running it.

use std::path::PathBuf;
use std::sync::Arc;

use super::document::Document;
use crate::bindings::{Bindings, Role, Target, TopLevel};
use crate::diagnostic::Diagnostic;
use crate::project::imports::imports_of;
use crate::project::{File, Project};
use crate::settings::{Settings, choice};
use crate::source::{Source, Span};
use crate::syntax::ast::Import;
use crate::version::Version;

/// More than this many includers of one file are not compared.
const MOST_INCLUDERS: usize = 8;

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
        let includer = document.includer.as_ref().and_then(|path| project.load(path).ok());
        let of_includer = includer.map(|includer| TopLevel::new(&project, &includer, version));
        let top_level = of_includer.filter(|top_level| has_file(top_level, &file)).unwrap_or_else(|| {
            project.prefetch(&file);
            TopLevel::new(&project, &file, version)
        });
        let bindings = top_level.resolve(&file);
        Self { project, settings, version, file, syntax_errors, top_level, bindings }
    }

    pub fn source(&self) -> &Source {
        &self.file.source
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
        unknown_names(&self.bindings) > 0
    }

    /// The one of `candidates` that includes this file and leaves the fewest of its names unknown.
    ///
    /// A part of a library uses names from its other parts, and only the file that includes them all has those.
    pub fn best_includer(&self, candidates: &[PathBuf]) -> Option<PathBuf> {
        let stem = self.file.path().file_stem()?.to_str()?;
        let mentions = |path: &&PathBuf| self.project.read_text(path).is_ok_and(|text| text.contains(stem));
        let files = candidates.iter().filter(mentions).filter_map(|path| self.project.load(path).ok());
        let top_levels = files.map(|file| (TopLevel::new(&self.project, &file, self.version), file));
        let includers = top_levels.filter(|(top_level, _)| has_file(top_level, &self.file)).take(MOST_INCLUDERS);
        let scored = includers.map(|(top_level, file)| (unknown_names(&top_level.resolve(&self.file)), file));
        let (unknown, best) = scored.min_by_key(|(unknown, _)| *unknown)?;
        (unknown < unknown_names(&self.bindings)).then(|| best.path().to_owned())
    }
}

fn has_file(top_level: &TopLevel, file: &File) -> bool {
    top_level.files().iter().any(|included| included.id == file.id)
}

fn unknown_names(bindings: &Bindings) -> usize {
    let unknown = bindings.references.iter().filter(|reference| reference.target.is_unknown());
    unknown.filter(|reference| !matches!(reference.role, Role::Test | Role::Argument | Role::Field)).count()
}
