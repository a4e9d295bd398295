//! The library's public functions, which work on texts and touch no file.

use std::sync::Arc;

use crate::check::{Silent, Verdict};
use crate::diagnostic::Diagnostic;
use crate::evidence::Evidence;
use crate::limits::Limits;
use crate::migrate::{Existing, Migrated, Options, Texts};
use crate::project::Project;
use crate::resolve::Codebase;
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
        let codebase = Codebase::new(&project, &[Arc::clone(&file)]);
        Ok(rewrite::translate(&codebase, &file, &rewrite::Options::default(), &Evidence::default()).text)
    })
}

/// Runs an OpenSCAD program, translates it with what that showed, and checks the result, as `scad2 migrate` does.
///
/// # Errors
/// The program's first syntax error.
pub fn migrate(original: &str) -> Result<Checked, Diagnostic> {
    let Migrated { translation, verdict, warnings, .. } = run(&[(OLD, original)], Existing::Replace)?;
    Ok(Checked { text: translation.text, verdict, warnings })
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
        let (project, layout) = Texts::project(texts, Limits::default());
        let mut migration =
            crate::migrate::migrate(&project, layout, &Options { existing, ..Options::default() }, &Silent);
        let error = migration.left.into_iter().flat_map(|left| left.errors).next();
        migration.files.pop().ok_or_else(|| error.unwrap_or_else(|| Diagnostic::error("the program cannot be read")))
    })
}
