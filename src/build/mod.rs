//! `scad2 build`: compiles the dialect to OpenSCAD source, and checks the output against the source.
//!
//! A build runs in four steps, as a migration does.
//!
//! 1. The sources run on every input that the search finds. That shows where they rely on the dialect's rules.
//! 2. They are lowered: to a helper at those places and wherever the types call for one, and else to plain OpenSCAD.
//! 3. The outputs run on the same inputs.
//! 4. The files that cause a difference are lowered again, assuming nothing. What still differs says so in its first line.

mod analysis;
mod blame;
mod bundle;
mod compatibility;
mod drafts;
mod header;
mod lower;
mod output;
mod paths;
mod plan;
mod runtime;
mod warnings;
mod write;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::analysis::Program;
use self::compatibility::try_other_version;
use self::drafts::{Drafts, Target};
pub use self::header::{is_built, is_bundle, version_needed};
use self::output::Compiler;
pub use self::plan::find;
pub use self::write::{show_errors, write};
use crate::check::{Comparison, Probes, Progress, SearchScope, Survey, stage};
use crate::diagnostic::Diagnostic;
use crate::eval;
use crate::migrate::{FilePair, Layout, Migration};
use crate::project::{File, Project};
use crate::settings::choice;
use crate::source::Language;

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// Make each output hold its libraries.
    pub bundle: bool,
    /// The libraries that a bundle leaves outside.
    pub keep: Vec<String>,
    /// Assume nothing, at the cost of more helpers.
    pub strict: bool,
    /// Whether `eval.version` was named. Otherwise an OpenSCAD model that needs a snapshot is bundled for one.
    pub has_version: bool,
    pub eval: eval::Options,
}

/// Compiles and checks the files of a layout. Nothing is written until [`write`].
pub fn build(project: &Project, mut layout: Layout, options: &Options, progress: &dyn Progress) -> Migration {
    plan::follow_imports(&mut layout, project, options.bundle);
    let (entries, sources, mut left) = plan::load(project, &layout, progress);
    let program = Program::new(project, &sources, options.bundle);
    plan::add_data_files(&mut layout, &program, &entries, options.bundle);
    let version = |source: &Arc<File>| {
        let chosen = || choice::by_reading(project, source).filter(|_| !options.has_version).map(|it| it.version);
        source.version().or_else(chosen).unwrap_or(options.eval.version)
    };
    let target = |(file, entry)| Target { file, entry, version: version(&sources[file]) };
    let targets = entries.into_iter().enumerate().map(target).collect();
    let targets = plan::without_blocked_imports(&program, targets, &mut left);
    let mut drafts = Drafts::new(&program, layout, options, targets, &mut left);

    let old = drafts.source_side();
    let has_library = !options.bundle && old.files.iter().any(|file| !program.is_model(file));
    let probes = if has_library { Probes::On } else { Probes::Off };
    let survey =
        Survey::new(&old, &SearchScope { probes, only_openscad_values: true, ..SearchScope::default() }, progress);
    drafts.learn_from(&survey);

    let new = drafts.output_side();
    let mut comparison = Comparison::new(&old, &survey, new, progress);
    comparison.run(|_| false);
    let involved = comparison.involved();
    if !involved.is_empty() && !options.strict {
        let strict = drafts.made_strict(&involved, &comparison.new.project);
        let causes: Vec<usize> = comparison.causes(&strict).into_keys().collect();
        if !causes.is_empty() {
            comparison.replace(&drafts.made_strict(&causes, &comparison.new.project));
        }
    }
    comparison.run(|_| false);
    // Every output counts as edited, so that all the numbers of each model are varied.
    let edges = comparison.try_edges(&FxHashSet::default(), &vec![true; drafts.targets.len()]);
    let blame = blame::blame(&program, &drafts, &comparison);
    let verdicts = comparison.verdicts(&blame.causes);
    let findings = comparison.into_findings(verdicts, edges);

    let entries = drafts.targets.iter().map(|target| target.entry.clone()).collect();
    let mut migration = Migration { left, ..Migration::new(drafts.layout.clone(), entries, old, &survey, findings) };
    let indices: Vec<usize> = (0..migration.files.len()).collect();
    let tried = stage(progress, "Trying the other OpenSCAD", &indices, |&at| try_other_version(&migration, at));
    for ((at, file), tried) in migration.files.iter_mut().enumerate().zip(&tried) {
        file.translation.text = drafts.with_header(at, tried.compatibility, header::body(&file.translation.text));
    }
    write::choose_actions(&mut migration);

    let mut diagnostics = [compatibility::warnings(&migration, &tried), project.encoding_warnings(|_| false)].concat();
    diagnostics.extend(warnings::assumed_in_libraries(&program, &drafts.outputs));
    if options.bundle {
        diagnostics.extend(warnings::left_outside(&program, &migration, &options.keep));
        for (target, output) in drafts.targets.iter().zip(&drafts.outputs) {
            diagnostics.extend(warnings::split_variables(&program, &target.entry.to, &output.split_variables));
        }
    }
    migration.diagnostics.extend(diagnostics.into_iter().chain(blame.notes));
    migration
}

/// One model as a bundle, with no first comment. Nothing is run, so this has only what the types could tell.
pub fn compile(project: &Project, source: &Arc<File>) -> Result<String, Vec<Diagnostic>> {
    let (program, layout) = (Program::new(project, std::slice::from_ref(source), true), Layout::default());
    let entry =
        FilePair { from: source.path().to_owned(), to: source.path().with_extension(Language::OpenScad.extension()) };
    let options = Options { bundle: program.graph.files.len() > 1, ..Options::default() };
    let compiler = Compiler::new(&program, &layout, &|_| false, &FxHashSet::default());
    compiler.output(0, &entry, source.version().unwrap_or_default(), &options).map(|output| output.text)
}
