//! `scad2 build`.

mod bundle;
mod command;
mod forms;
mod generated;
mod program;
mod publishing;

use std::path::Path;
use std::sync::Arc;

use scad2::eval;
use scad2::openscad::Reference;
use scad2::project::{File, Project};
use scad2::source::Language;

/// What a source or its output gives, with some assignments as by `-D`.
fn result(project: &Project, file: &Arc<File>, source: &File, defines: &str) -> eval::Outcome {
    let defines = vec![project.parse("/defines.scad", Language::OpenScad, defines)];
    let version = source.version().unwrap();
    eval::run(project, file, &eval::Options { defines, version, echoes_as_text: true, ..eval::Options::default() })
}

/// Whether the source ran to its end, or else how its output differs from it.
fn agrees(project: &Project, source: &Arc<File>, output: &Arc<File>, defines: &str) -> Result<bool, String> {
    let old = result(project, source, source, defines);
    if old.failure.is_some() {
        return Ok(false);
    }
    let new = result(project, output, source, defines);
    let [was, is] = [&old, &new].map(|outcome| Reference::from_outcome(outcome, Path::new("/")));
    match (&new.failure, was.difference(&is)) {
        (Some(failure), _) => Err(failure.diagnostic.to_string()),
        (_, difference) => difference.map_or(Ok(true), Err),
    }
}
