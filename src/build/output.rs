//! The text of each output, from its lowered code: with the helpers that it needs, and bundled if that was asked for.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Program;
use super::lower::{Doubts, Lowered, lower};
use super::runtime::{self, Drawing, DrawnCall};
use super::{Options, bundle, paths};
use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::{FilePair, Layout};
use crate::project::File;
use crate::project::imports::{Edge, ImportKind};
use crate::source::{FileId, Language, Location};
use crate::syntax::ast::Name;
use crate::version::Version;

const HELPERS_COMMENT: &str = "// Helpers that scad2 added, for what OpenSCAD has no form of.\n";

pub type Output = Result<String, Vec<Diagnostic>>;

/// One attempt at all the outputs.
pub struct Compiler<'a> {
    program: &'a Program,
    layout: &'a Layout,
    lowered: FxHashMap<FileId, Lowered>,
    has_helpers: bool,
    specials: Vec<Name>,
}

impl<'a> Compiler<'a> {
    pub fn new(
        program: &'a Program,
        layout: &'a Layout,
        is_strict: &dyn Fn(FileId) -> bool,
        seen_to_differ: &FxHashSet<Location>,
    ) -> Self {
        let lowered = lower(program, &Doubts { is_strict, seen_to_differ });
        let has_helpers = lowered.values().any(|file| file.text.contains(runtime::PREFIX));
        Self {
            program,
            layout,
            lowered,
            has_helpers,
            specials: if has_helpers { program.specials() } else { Vec::new() },
        }
    }

    /// Without its first comment. `file` is the source's index in the program.
    pub fn output(&self, file: usize, entry: &FilePair, version: Version, options: &Options) -> Output {
        let (project, source) = (&self.program.project, &self.program.graph.files[file]);
        if !options.bundle {
            let (text, parsed) = self.parsed(file, self.code(file)?)?;
            let mut edits =
                paths::import_edits(self.layout, project, source, &parsed, &entry.to).map_err(|error| vec![error])?;
            edits.extend(paths::data_edits(self.layout, project, source.path(), &text, &entry.to));
            project.release(&parsed);
            return Ok(paths::apply(text, edits));
        }
        let mut files = Vec::new();
        for reached in self.program.graph.reached([file], |_| true) {
            let other = &self.program.graph.files[reached];
            // OpenSCAD goes on without a library that it cannot parse.
            if other.language == Language::OpenScad && !other.errors.is_empty() && !self.is_included(reached) {
                continue;
            }
            let is_missing = |edge: &&Edge| {
                edge.target.is_none() && !edge.import.is_font() && !bundle::is_kept(&edge.import, &options.keep)
            };
            if let Some(Edge { import, .. }) = self.program.graph.edges[reached].iter().find(is_missing) {
                let error = Diagnostic::error(format!("cannot find {}, so a bundle would lack it", import.path));
                let hint = "set OPENSCADPATH to where it is, or leave it outside with `--keep`";
                return Err(vec![error.at(&other.source, import.span).hint(hint)]);
            }
            let text = self.code(reached)?;
            let edits = paths::data_edits(self.layout, project, other.path(), &text, &entry.to);
            let is_unchanged = edits.is_empty() && other.language == Language::OpenScad;
            files.push(if is_unchanged { other.clone() } else { self.parsed(reached, paths::apply(text, edits))?.1 });
        }
        let root = files[0].clone();
        Ok(bundle::bundle(&project.with_files(files), &root, version, &options.keep))
    }

    fn is_included(&self, file: usize) -> bool {
        self.program.graph.edges.iter().flatten().any(|edge| edge.target == Some(file) && edge.kind != ImportKind::Use)
    }

    /// A file as OpenSCAD, with its helpers.
    fn code(&self, file: usize) -> Output {
        let (graph, source) = (&self.program.graph, &self.program.graph.files[file]);
        let Some(lowered) = self.lowered.get(&source.id).filter(|_| source.errors.is_empty()) else {
            return if source.errors.is_empty() { Ok(source.source.text.clone()) } else { Err(source.errors.clone()) };
        };
        if !lowered.errors.is_empty() {
            return Err(lowered.errors.clone());
        } else if !self.has_helpers {
            return Ok(lowered.text.clone());
        }
        // Of the files that one includes, the last definition of `s2_draw_call` counts, so each draws for all of those.
        let included = graph.reached([file], |kind| kind != ImportKind::Use);
        let included: Vec<&Lowered> =
            included.into_iter().filter_map(|other| self.lowered.get(&graph.files[other].id)).collect();
        let linked = (0..graph.files.len())
            .filter(|&root| graph.edges[root].iter().any(|it| it.target.is_some()) || root == file);
        let programs = linked.map(|root| graph.reached([root], |_| true)).filter(|files| files.contains(&file));
        let near = programs.flatten().filter_map(|other| self.lowered.get(&graph.files[other].id));
        let mut needed = lowered.text.clone();
        if included.iter().any(|other| other.text.contains("s2_draw("))
            && included.iter().any(|other| !other.calls.is_empty())
        {
            needed += " s2_draw";
        }
        let mut calls: BTreeSet<&DrawnCall> = included.iter().flat_map(|other| &other.calls).collect();
        if needed.contains("s2_draw") {
            calls.extend(near.flat_map(|other| &other.calls).filter(|call| call.is_builtin()));
        }
        let helpers = runtime::definitions_for(
            &needed,
            &Drawing { calls: calls.into_iter().collect(), specials: &self.specials },
        );
        Ok(match helpers.is_empty() {
            true => lowered.text.clone(),
            false => format!("{}\n\n{HELPERS_COMMENT}{helpers}", lowered.text.trim_end()),
        })
    }

    /// Reads built code back, at the path of its source.
    fn parsed(&self, file: usize, text: String) -> Result<(String, Arc<File>), Vec<Diagnostic>> {
        let source = &self.program.graph.files[file];
        let parsed = self.program.project.parse(source.path(), Language::OpenScad, text.clone());
        let Some(error) = parsed.errors.first() else { return Ok((text, parsed)) };
        let at = error.place.as_ref().map_or(0, |(_, span)| span.start as usize);
        let near = &text[text.floor_char_boundary(at.saturating_sub(60))..text.floor_char_boundary(at + 60)];
        let title = format!("cannot build {}: scad2 wrote code that OpenSCAD cannot read", display_path(source.path()));
        Err(vec![Diagnostic::error(title).note(format!("{}: {}", error.title, near.trim()))])
    }
}
