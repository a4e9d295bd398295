//! `scad2 build`: compiles the dialect to OpenSCAD source, and checks the output against the source.
//!
//! A build runs in four steps, as a migration does.
//!
//! 1. The sources run on every input that the search finds. That shows where they rely on the dialect's rules.
//! 2. They are lowered: to a helper at those places and wherever the types leave too much doubt, and else to plain text.
//! 3. The outputs run on the same inputs.
//! 4. The files that cause a difference are lowered again, assuming nothing. What still differs says so in its first line.

mod analysis;
mod bundle;
mod drafts;
mod header;
mod lower;
mod output;
mod paths;
mod plan;
mod runtime;
mod write;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::analysis::Program;
use self::drafts::{Drafts, Target};
use self::header::Runs;
pub use self::header::{is_built, is_bundle, version_needed};
use self::output::Compiler;
pub use self::plan::find;
pub use self::write::{show_errors, write};
use crate::check::{Comparison, ModelInput, Probes, Progress, Scope, Survey, Verdict, stage};
use crate::diagnostic::{Diagnostic, display_path};
use crate::eval;
use crate::migrate::{FilePair, Layout, Migration};
use crate::openscad::Reference;
use crate::parameters::customizable;
use crate::project::{File, Project};
use crate::settings::choice;
use crate::source::Language;
use crate::version::Version;

/// After this many steps, a model is tried in the other version at no more of its Customizer values.
const STEPS_FOR_VERSIONS: u64 = 20_000_000;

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
    let mut drafts = Drafts::new(&program, layout, options, targets, &mut left);

    let old = drafts.sources();
    let has_library = !options.bundle && old.files.iter().any(|file| !program.is_model(file));
    let probes = if has_library { Probes::On } else { Probes::Off };
    let survey = Survey::new(&old, &Scope { probes, only_openscad_values: true, ..Scope::default() }, progress);
    drafts.learn_from(&survey);

    let new = drafts.outputs();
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
    let findings = comparison.finish();

    let entries = drafts.targets.iter().map(|target| target.entry.clone()).collect();
    let mut migration = Migration::new(drafts.layout.clone(), entries, old, &survey, findings);
    let indices: Vec<usize> = (0..migration.files.len()).collect();
    let runs = stage(progress, "Trying the other OpenSCAD", &indices, |&at| runs(&migration, at));
    let mut needs = migration.files.iter().zip(&runs).filter_map(|(file, runs)| match runs {
        Runs::Only(version) => Some(format!("{} needs {}", display_path(&file.entry.to), header::named(*version))),
        _ => None,
    });
    if let Some(first) = needs.next() {
        let note = Diagnostic::warning(format!("{first}: another version gives another result"));
        migration.diagnostics.push(match needs.count() {
            0 => note,
            more => note.note(format!("{more} more say in their first line which version they need")),
        });
    }
    for ((at, file), runs) in migration.files.iter_mut().enumerate().zip(runs) {
        file.translation.text = drafts.with_header(at, runs, header::body(&file.translation.text));
    }
    migration.left = left;
    write::choose_actions(&mut migration);
    migration.diagnostics.extend(project.encoding_warnings(|_| false));
    migration.diagnostics.extend(outside_bundle(&program, &migration, options));
    migration
}

/// One model as a bundle, with no first comment. Nothing is run, so this has only what the types could tell.
pub fn compile(project: &Project, source: &Arc<File>) -> Result<String, Vec<Diagnostic>> {
    let (program, layout) = (Program::new(project, std::slice::from_ref(source), true), Layout::default());
    let entry =
        FilePair { from: source.path().to_owned(), to: source.path().with_extension(Language::OpenScad.extension()) };
    let options = Options { bundle: program.graph.files.len() > 1, ..Options::default() };
    let compiler = Compiler::new(&program, &layout, &|_| false, &FxHashSet::default());
    compiler.output(0, &entry, source.version().unwrap_or_default(), &options)
}

/// Runs an output at its Customizer values, in its own version of OpenSCAD and in the other.
fn runs(migration: &Migration, at: usize) -> Runs {
    let (new, version) = (&migration.new, migration.new.version(at));
    if matches!(migration.files[at].verdict, Verdict::Different(_)) {
        return Runs::Differently(version);
    }
    let path = new.files[at].path();
    // A version that reads the model otherwise may also never end.
    let run = |version: Version, input: &ModelInput, steps: Option<u64>| {
        let options = eval::Options { version, rejects_later_syntax: true, steps, ..new.options_for(at) };
        let outcome = new.run_model(at, input, options);
        (
            outcome.failure.is_none().then(|| Reference::as_written_by(Version::STABLE, &outcome, path, path)),
            outcome.steps,
        )
    };
    let other = if version.is_snapshot() { Version::STABLE } else { Version::SNAPSHOT };
    let parameters = customizable(&new.files[at]);
    let varied = parameters.iter().flat_map(|it| it.values.iter().map(|value| ModelInput::defining(&it.name, value)));
    let (mut has_result, mut spent) = (false, 0);
    for input in [ModelInput::default()].into_iter().chain(varied) {
        let (own, steps) = run(version, &input, None);
        if let Some(own) = own.filter(|own| !own.is_empty()) {
            has_result = true;
            if run(other, &input, Some(2 * steps + 10_000)).0.is_none_or(|other| own.difference(&other).is_some()) {
                return Runs::Only(version);
            }
        }
        spent += steps;
        if spent > STEPS_FOR_VERSIONS {
            break;
        }
    }
    if has_result { Runs::Anywhere } else { Runs::Untested(version) }
}

/// What a bundle was meant to hold and cannot, and names after `--keep` that match nothing.
fn outside_bundle(program: &Program, migration: &Migration, options: &Options) -> Vec<Diagnostic> {
    if !options.bundle {
        return Vec::new();
    }
    let mut found = Vec::new();
    let edges = || {
        program
            .graph
            .edges
            .iter()
            .zip(&program.graph.files)
            .flat_map(|(edges, file)| edges.iter().map(move |it| (it, file)))
    };
    for (edge, file) in edges().filter(|(edge, _)| edge.import.is_font()) {
        let warning = Diagnostic::warning(format!("the bundle needs the font {} beside it", edge.import.path));
        found.push(warning.at(&file.source, edge.import.span));
    }
    for name in options
        .keep
        .iter()
        .filter(|&name| !edges().any(|(edge, _)| bundle::is_kept(&edge.import, std::slice::from_ref(name))))
    {
        found.push(Diagnostic::warning(format!("`--keep {name}` matches no `include` or `use`")));
    }
    let is_data = |path: &&std::path::PathBuf| {
        Language::of(path).is_none() && path.extension().is_some_and(|it| it != "json") && path.is_file()
    };
    let data = migration.read.iter().filter(is_data);
    found.extend(
        data.map(|path| Diagnostic::warning(format!("the bundle reads {}, which it cannot hold", display_path(path)))),
    );
    found
}
