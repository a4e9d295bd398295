//! The library's public functions, which work on texts and touch no file.

use std::sync::Arc;

use crate::check::{Found, Silent, Verdict};
use crate::diagnostic::Diagnostic;
use crate::evidence::Evidence;
use crate::limits::Limits;
use crate::migrate::{Existing, MemoryFiles, Migrated, Options, VersionSource};
use crate::project::Project;
use crate::resolve::Codebase;
use crate::settings::choice;
use crate::source::Language;
use crate::{rewrite, stack};

const OLD: &str = "model.scad";
const NEW: &str = "model.scad2";

/// A translation that has been run against its original.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Checked {
    /// The program in the dialect.
    pub text: String,
    /// Whether it behaves like the original.
    pub verdict: Verdict,
    /// Likely bugs in the original, and changes that were made on purpose.
    pub warnings: Vec<Diagnostic>,
    /// Why the verdict is `not run`, if it is.
    pub not_run_cause: Option<Found>,
    /// The files and names that the program asks for in vain, as in "unknown module gear".
    pub missing: Vec<Found>,
}

/// Translates an OpenSCAD program without running it, as `scad2 translate` does.
///
/// # Errors
/// The program's first syntax error.
pub fn translate(original: &str) -> Result<String, Diagnostic> {
    stack::with_room(|| {
        let project = Project::in_memory();
        let file = project.parse(OLD, Language::OpenScad, original);
        file.errors.first().cloned().map_or(Ok(()), Err)?;
        let files = [Arc::clone(&file)];
        let version = choice::by_syntax(&project, &files).map(|choice| choice.version).unwrap_or_default();
        let codebase = Codebase::with_version(&project, &files, version);
        Ok(rewrite::translate(&codebase, &file, &rewrite::Options::default(), &Evidence::default()).text)
    })
}

/// Runs an OpenSCAD program, translates it with what that showed, and checks the result, as `scad2 migrate` does.
///
/// # Errors
/// The program's first syntax error.
pub fn migrate(original: &str) -> Result<Checked, Diagnostic> {
    let Migrated { translation, verdict, warnings, not_run_cause, unresolved, .. } =
        run(&[(OLD, original)], Existing::Replace)?;
    let missing = unresolved.into_iter().map(|one| Found { what: one.title(), place: Some(one.place) }).collect();
    Ok(Checked { text: translation.text, verdict, warnings, not_run_cause, missing })
}

/// Tells whether a program in the dialect behaves like one in OpenSCAD, as `scad2 check` does.
///
/// # Errors
/// The original's first syntax error. One in the translation is a difference.
pub fn check(original: &str, translation: &str) -> Result<Verdict, Diagnostic> {
    Ok(run(&[(OLD, original), (NEW, translation)], Existing::Require)?.verdict)
}

fn run(texts: &[(&str, &str)], existing: Existing) -> Result<Migrated, Diagnostic> {
    stack::with_room(|| {
        let (project, layout) = MemoryFiles::project(texts, Limits::default());
        // Edge inputs bear on the verdict only where the translation is not scad2's own.
        let (version_source, tries_edges) = (VersionSource::Unspecified, existing == Existing::Require);
        let options = Options { existing, version_source, tries_edges, ..Options::default() };
        let mut migration = crate::migrate::migrate(&project, layout, &options, &Silent);
        let error = migration.left.into_iter().flat_map(|left| left.errors).next();
        migration.files.pop().ok_or_else(|| error.unwrap_or_else(|| Diagnostic::error("the program cannot be read")))
    })
}
