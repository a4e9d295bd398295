//! The text of each output, from its lowered code: with the helpers that it needs, and bundled if that was asked for.

use std::collections::BTreeSet;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::analysis::Program;
use super::bundle::{self, Bundle, LoweredFiles, SplitVariable};
use super::lower::{HelperPolicy, Lowered, lower};
use super::runtime::{self, Drawing, DrawnCall};
use super::{Options, is_built, paths};
use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::{FilePair, Layout};
use crate::project::File;
use crate::project::imports::{Edge, ImportKind};
use crate::source::{FileId, Language, Location};
use crate::syntax::ast::Name;
use crate::version::Version;

const HELPERS_COMMENT: &str = "// Helpers that scad2 added, for what OpenSCAD has no form of.\n";

type Errors = Vec<Diagnostic>;

pub struct Output {
    /// Without its first comment.
    pub text: String,
    /// See [`Lowered::assumed`]. Empty for a bundle, which has no clients.
    pub assumed: Vec<Location>,
    /// Empty unless it is a bundle.
    pub split_variables: Vec<SplitVariable>,
}

/// `code` and the helpers that it calls. With `always_draws`, those include `s2_draw`, to replace that of a library.
fn append_helpers(code: &str, always_draws: bool, drawing: &Drawing<'_>) -> String {
    let extra = if always_draws { "\ns2_draw" } else { "" };
    match runtime::definitions_for(&format!("{code}{extra}"), drawing) {
        helpers if helpers.is_empty() => code.to_owned(),
        helpers => format!("{}\n\n{HELPERS_COMMENT}{helpers}", code.trim_end()),
    }
}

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
        sites_needing_helpers: &FxHashSet<Location>,
    ) -> Self {
        let lowered = lower(program, &HelperPolicy { is_strict, sites_needing_helpers });
        let has_helpers = lowered.values().any(|file| file.text.contains(runtime::PREFIX));
        Self {
            program,
            layout,
            lowered,
            has_helpers,
            specials: if has_helpers { program.specials() } else { Vec::new() },
        }
    }

    /// `file` is the source's index in the program.
    pub fn output(&self, file: usize, entry: &FilePair, version: Version, options: &Options) -> Result<Output, Errors> {
        if options.bundle {
            return self.bundle(file, entry, version, &options.keep);
        }
        let (project, source) = (&self.program.project, &self.program.graph.files[file]);
        let (text, parsed) = self.parsed(file, self.with_helpers(file)?)?;
        let mut edits =
            paths::import_edits(self.layout, project, source, &parsed, &entry.to).map_err(|error| vec![error])?;
        edits.extend(paths::data_edits(self.layout, project, source.path(), &text, &entry.to));
        project.release(&parsed);
        let assumed = self.lowered.get(&source.id).map(|it| it.assumed.borrow().clone()).unwrap_or_default();
        Ok(Output { text: paths::apply(text, edits), assumed, split_variables: Vec::new() })
    }

    fn bundle(&self, file: usize, entry: &FilePair, version: Version, keep: &[String]) -> Result<Output, Errors> {
        let (project, graph) = (&self.program.project, &self.program.graph);
        let reached = graph.reached([file], |_| true);
        let used: FxHashSet<usize> =
            reached.iter().flat_map(|&other| graph.targets(other, |kind| kind == ImportKind::Use)).collect();
        let (mut files, mut lowered) = (Vec::new(), LoweredFiles::default());
        for &index in &reached {
            let source = &graph.files[index];
            // OpenSCAD goes on without a library that it cannot parse.
            if source.language == Language::OpenScad && !source.errors.is_empty() && !self.is_included(index) {
                continue;
            }
            let is_missing =
                |edge: &&Edge| edge.target.is_none() && !edge.import.is_font() && !bundle::is_kept(&edge.import, keep);
            if let Some(Edge { import, .. }) = graph.edges[index].iter().find(is_missing) {
                let error = Diagnostic::error(format!("cannot find {}, so a bundle would lack it", import.path));
                let hint = "set OPENSCADPATH to where it is, or leave it outside with `--keep`";
                return Err(vec![error.at(&source.source, import.span).hint(hint)]);
            }
            let calls: BTreeSet<DrawnCall> = match index == file || used.contains(&index) {
                true => self.with_includes(index).into_iter().flat_map(|it| it.calls.clone()).collect(),
                false => BTreeSet::new(),
            };
            let code = self.code(index)?;
            let edits = paths::data_edits(self.layout, project, source.path(), code, &entry.to);
            let parsed = match edits.is_empty() && calls.is_empty() && source.language == Language::OpenScad {
                true => source.clone(),
                false => self.parsed(index, paths::apply(code.to_owned(), edits) + &bundle::anchors(&calls))?.1,
            };
            lowered.files.extend((source.language == Language::Dialect).then_some(parsed.id));
            lowered.calls.insert(parsed.id, calls);
            files.push(parsed);
        }
        let root = files[0].clone();
        let Bundle { text, mut calls, split_variables } =
            bundle::bundle(&project.with_files(files), &root, version, keep, lowered);
        if !self.has_helpers {
            return Ok(Output { assumed: Vec::new(), text, split_variables });
        }
        // A library that was built earlier has shape values of its own, and may be given the bundle's to draw.
        let kept = bundle::kept_files(graph, file, keep);
        let kept: Vec<&Lowered> = kept.into_iter().filter_map(|it| self.lowered.get(&graph.files[it].id)).collect();
        let has_built_library = kept.iter().any(|it| it.text.contains(runtime::PREFIX))
            || reached.iter().any(|&other| is_built(&graph.files[other].source.text));
        let is_drawn_outside = !calls.is_empty() && kept.iter().any(|it| it.text.contains("s2_draw("));
        calls.extend(kept.iter().flat_map(|it| it.calls.clone()));
        calls.extend(text.contains("s2_children_of_client").then(DrawnCall::child_of_client));
        let is_whole_program = !has_built_library && self.program.is_model(&graph.files[file]);
        let drawing = Drawing { calls: calls.iter().collect(), specials: &self.specials, is_whole_program };
        Ok(Output { assumed: Vec::new(), text: append_helpers(&text, is_drawn_outside, &drawing), split_variables })
    }

    fn is_included(&self, file: usize) -> bool {
        self.program.graph.edges.iter().flatten().any(|edge| edge.target == Some(file) && edge.kind != ImportKind::Use)
    }

    /// The lowered code of a file and of those that it includes.
    fn with_includes(&self, file: usize) -> Vec<&Lowered> {
        let graph = &self.program.graph;
        let included = graph.reached([file], |kind| kind != ImportKind::Use);
        included.into_iter().filter_map(|other| self.lowered.get(&graph.files[other].id)).collect()
    }

    /// A file as OpenSCAD, without helpers.
    fn code(&self, file: usize) -> Result<&str, Errors> {
        let source = &self.program.graph.files[file];
        match self.lowered.get(&source.id) {
            _ if !source.errors.is_empty() => Err(source.errors.clone()),
            Some(lowered) if !lowered.errors.is_empty() => Err(lowered.errors.clone()),
            Some(lowered) => Ok(&lowered.text),
            None => Ok(&source.source.text),
        }
    }

    /// A file as OpenSCAD, with the helpers that it needs to stand by itself.
    pub fn with_helpers(&self, file: usize) -> Result<String, Errors> {
        let (graph, code) = (&self.program.graph, self.code(file)?);
        if !self.has_helpers || !self.lowered.contains_key(&graph.files[file].id) {
            return Ok(code.to_owned());
        }
        // Of the files that one includes, the last definition of `s2_draw_call` counts, so each draws for all of those.
        let included = self.with_includes(file);
        let mut calls: BTreeSet<&DrawnCall> = included.iter().flat_map(|other| &other.calls).collect();
        let draws_for_includes = !calls.is_empty() && included.iter().any(|other| other.text.contains("s2_draw("));
        if draws_for_includes || code.contains("s2_draw") {
            // A built-in shape may come from any file of a program that this one is part of.
            let roots = (0..graph.files.len())
                .filter(|&root| graph.edges[root].iter().any(|it| it.target.is_some()) || root == file);
            let programs = roots.map(|root| graph.reached([root], |_| true)).filter(|files| files.contains(&file));
            let others = programs.flatten().filter_map(|other| self.lowered.get(&graph.files[other].id));
            calls.extend(others.flat_map(|other| &other.calls).filter(|call| call.is_builtin()));
        }
        let is_whole_program = graph.edges[file].is_empty() && self.program.is_model(&graph.files[file]);
        let drawing = Drawing { calls: calls.into_iter().collect(), specials: &self.specials, is_whole_program };
        Ok(append_helpers(code, draws_for_includes, &drawing))
    }

    /// Reads built code back, at the path of its source.
    fn parsed(&self, file: usize, text: String) -> Result<(String, Arc<File>), Errors> {
        let source = &self.program.graph.files[file];
        let parsed = self.program.project.parse(source.path(), Language::OpenScad, text.clone());
        let Some(error) = parsed.errors.first() else { return Ok((text, parsed)) };
        let at = error.place.as_ref().map_or(0, |(_, span)| span.start as usize);
        let near = &text[text.floor_char_boundary(at.saturating_sub(60))..text.floor_char_boundary(at + 60)];
        let title = format!("cannot build {}: scad2 wrote code that OpenSCAD cannot read", display_path(source.path()));
        Err(vec![Diagnostic::error(title).note(format!("{}: {}", error.title, near.trim()))])
    }
}
