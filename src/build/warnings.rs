//! The ways in which an output is not the whole of its source.

use std::path::{Path, PathBuf};
use std::slice;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::analysis::Program;
use super::bundle::{self, SplitVariable};
use super::output::Output;
use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::migrate::Migration;
use crate::project::imports::{imports_of, top_level};
use crate::source::{Language, Location, Source, Span};
use crate::syntax::ast::{Import, Name, StmtKind};

/// How many variables of one used file are named.
const MOST_VARIABLES: usize = 6;

/// What a bundle was meant to hold and cannot, and names after `--keep` that match nothing.
pub fn left_outside(program: &Program, migration: &Migration, keep: &[String]) -> Vec<Diagnostic> {
    let graph = &program.graph;
    let edges =
        || graph.edges.iter().zip(&graph.files).flat_map(|(edges, file)| edges.iter().map(move |it| (it, file)));
    let mut found = Vec::new();
    for (edge, file) in edges().filter(|(edge, _)| edge.import.is_font()) {
        let warning = Diagnostic::warning(format!("the bundle needs the font {} beside it", edge.import.path));
        found.push(warning.at(&file.source, edge.import.span));
    }
    for name in keep.iter().filter(|&name| !edges().any(|(it, _)| bundle::is_kept(&it.import, slice::from_ref(name)))) {
        found.push(Diagnostic::warning(format!("`--keep {name}` matches no `include` or `use`")));
    }
    for (file, bundled) in migration.files.iter().zip(&migration.new.files) {
        let was_found = |import: &Import| {
            let stem = Path::new(&import.path).with_extension("");
            edges().any(|(edge, _)| edge.target.is_some() && Path::new(&edge.import.path).with_extension("") == stem)
        };
        for (import, _) in imports_of(bundled).into_iter().filter(|(import, _)| was_found(import)) {
            if migration.new.project.find(bundled, &import.path).is_none() {
                let title =
                    format!("{} cannot find {}, which `--keep` left out", display_path(&file.entry.to), import.path);
                found.push(Diagnostic::warning(title).hint("put it beside the bundle, or in a folder of OPENSCADPATH"));
            }
        }
    }
    let is_data = |path: &&PathBuf| {
        Language::of(path).is_none() && path.extension().is_some_and(|it| it != "json") && path.is_file()
    };
    for path in migration.read.iter().filter(is_data) {
        found.push(Diagnostic::warning(format!("the bundle reads {}, which it cannot hold", display_path(path))));
    }
    found
}

/// A note on the places in libraries that were written as plain OpenSCAD without proof, if there are any.
pub fn assumed_in_libraries(program: &Program, outputs: &[Output]) -> Option<Diagnostic> {
    let mut seen = FxHashSet::default();
    let places: Vec<Location> =
        outputs.iter().flat_map(|it| &it.assumed).copied().filter(|&it| seen.insert(it)).collect();
    let title = match places.len() {
        0 => return None,
        1 => "this follows OpenSCAD's rules in the output".to_owned(),
        count => format!("this and {} more follow OpenSCAD's rules in the output", count - 1),
    };
    let note = Diagnostic::new(Severity::Note, title)
        .note("a client that adds a number to a list there, or joins strings with `concat`, gets another result")
        .hint("that is right for migrated code; build a library that relies on the dialect's rules with `--strict`");
    Some(program.project.place(note, places[0]))
}

/// The name in the definition that counts, among a source file's top-level definitions of a variable.
fn definition(program: &Program, path: &Path, name: Name) -> Option<(Arc<Source>, Span)> {
    let file = program.graph.files.iter().find(|file| file.path() == path)?;
    top_level(&file.statements).into_iter().rev().find_map(|statement| match &statement.kind {
        StmtKind::Define(it) if it.name.name == name => Some((file.source.clone(), it.name.span)),
        _ => None,
    })
}

/// One warning for each used file that `-D` reaches in the source, and not in the bundle at `output`.
pub fn split_variables(program: &Program, output: &Path, variables: &[SplitVariable]) -> Vec<Diagnostic> {
    let place = |path: &Path, name: Name| match definition(program, path, name) {
        Some((source, span)) => format!("{}:{}", display_path(path), source.line(span.start)),
        None => display_path(path),
    };
    let warning = |variables: &[SplitVariable]| {
        let first = &variables[0];
        let (name, output, used) = (first.name, display_path(output), display_path(&first.used_file));
        let title = format!("`-D {name}=…` reaches {used} in the source, but not in {output}");
        let mut warning =
            Diagnostic { place: definition(program, &first.for_model, name), ..Diagnostic::warning(title) };
        for SplitVariable { name, for_model, for_used_file, bundled_name, .. } in variables.iter().take(MOST_VARIABLES)
        {
            let (for_model, for_used_file) = (place(for_model, *name), place(for_used_file, *name));
            let renamed =
                bundled_name.as_ref().map(|it| format!(", which is `{it}` in the bundle")).unwrap_or_default();
            warning = warning.note(format!(
                "the model has `{name}` from {for_model}; {used} has its own from {for_used_file}{renamed}"
            ));
        }
        if let more @ 1.. = variables.len().saturating_sub(MOST_VARIABLES) {
            warning = warning.note(format!("the same goes for {more} more"));
        }
        warning
            .note("the Customizer and parameter sets change only the model's, in the source too")
            .hint(format!("to have one variable, `include` {used} in place of `use`, or pass the value as an argument"))
    };
    variables.chunk_by(|a, b| a.used_file == b.used_file).map(warning).collect()
}
