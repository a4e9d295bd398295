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
mod header;
mod lower;
mod output;
mod paths;
mod plan;
mod runtime;
mod write;

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use self::analysis::Program;
use self::header::{Origin, Runs};
pub use self::header::{is_built, is_bundle, version_needed};
use self::output::Compiler;
pub use self::plan::find;
pub use self::write::{show_errors, write};
use crate::check::{Comparison, ModelInput, Probes, Progress, Scope, Side, Survey, Verdict, stage};
use crate::diagnostic::{Diagnostic, display_path};
use crate::evidence::Assumption;
use crate::migrate::{FilePair, Layout, Left, Migration, PlannedFiles};
use crate::openscad::Reference;
use crate::project::{File, Project};
use crate::settings::choice;
use crate::source::{FileId, Language, Location};
use crate::version::Version;
use crate::{eval, syntax};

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
    let (entries, sources, mut left) = load(project, &layout, progress);
    let program = Program::new(project, &sources, options.bundle);
    add_data_files(&mut layout, &program, &entries, options);
    let chosen =
        |file: &Arc<File>| choice::by_reading(project, file).filter(|_| !options.has_version).map(|it| it.version);
    let versions: Vec<Version> =
        sources.iter().map(|file| file.version().or_else(|| chosen(file)).unwrap_or(options.eval.version)).collect();
    let version = |file: usize| versions[file];
    let compile = |layout: &Layout, files: &[usize], strict: &FxHashSet<FileId>, seen: &FxHashSet<Location>| {
        let compiler = Compiler::new(&program, layout, &|file| options.strict || strict.contains(&file), seen);
        files.iter().map(|&file| compiler.output(file, &entries[file], version(file), options)).collect::<Vec<_>>()
    };
    let (mut files, mut texts) = (Vec::new(), Vec::new());
    let all: Vec<usize> = (0..sources.len()).collect();
    for (file, output) in compile(&layout, &all, &FxHashSet::default(), &FxHashSet::default()).into_iter().enumerate() {
        match output {
            Ok(text) => {
                files.push(file);
                texts.push(text);
            }
            Err(errors) => left.push(Left { path: entries[file].from.clone(), errors }),
        }
    }

    let old_options = eval::Options { echoes_as_text: true, ..options.eval.clone() };
    let old = Side::new(project.clone(), files.iter().map(|&file| sources[file].clone()).collect(), &old_options);
    let mut old = old.read_as(files.iter().map(|&file| version(file)).collect());
    old.sets_root_only = options.bundle;
    let has_library = !options.bundle && old.files.iter().any(|file| !program.is_model(file));
    let probes = if has_library { Probes::On } else { Probes::Off };
    let survey = Survey::new(&old, &Scope { probes, only_openscad_values: true, ..Scope::default() }, progress);
    for path in survey.dependencies.iter().filter(|path| Language::of(path).is_none() && path.is_file()) {
        plan::add_copy(&mut layout, path.clone());
    }
    let broken = survey.evidence.broken.keys().filter(|(_, assumption)| *assumption == Assumption::SameResult);
    let seen: FxHashSet<Location> = broken.map(|&(site, _)| site).filter(|site| program.is_built(site.file)).collect();

    let pairs: Vec<FilePair> = files.iter().map(|&file| entries[file].clone()).collect();
    let planned = PlannedFiles::project(project, &layout, &Vec::from_iter(&pairs), &Vec::from_iter(&layout.data));
    let origin = if options.bundle { Origin::Bundled } else { Origin::Built };
    let with_header = |at: usize, runs: Runs, text: &str| {
        String::from_utf8_lossy(&header::with_header(origin, &pairs[at].from, Some(runs), text.as_bytes())).into_owned()
    };
    let parse = |at: usize, text: &str| {
        planned.parse(&pairs[at].to, Language::OpenScad, with_header(at, Runs::Untested(version(files[at])), text))
    };
    // The outputs that come out otherwise than `texts` has them.
    let changed = |strict: &[usize], texts: &[String]| -> BTreeMap<usize, String> {
        let reached = |&at: &usize| program.graph.reached([files[at]], |_| options.bundle);
        let strict = strict.iter().flat_map(reached).map(|file| program.graph.files[file].id).collect();
        let outputs = compile(&layout, &files, &strict, &seen).into_iter().enumerate();
        outputs.filter_map(|(at, output)| Some((at, output.ok().filter(|text| *text != texts[at])?))).collect()
    };
    if !seen.is_empty() {
        changed(&[], &texts).into_iter().for_each(|(at, text)| texts[at] = text);
    }
    let outputs: Vec<Arc<File>> = crate::workers::map(&Vec::from_iter(0..texts.len()), |&at| parse(at, &texts[at]));
    let new = Side::new(planned.with_files(outputs.clone()), outputs, &options.eval);
    let mut new = new.read_as(files.iter().map(|&file| version(file)).collect());
    new.sets_root_only = options.bundle;

    let mut comparison = Comparison::new(&old, &survey, new, progress);
    comparison.run(|_| false);
    let parsed = |texts: BTreeMap<usize, String>| texts.into_iter().map(|(at, text)| (at, parse(at, &text))).collect();
    let involved = comparison.involved();
    if !involved.is_empty() && !options.strict {
        let causes: Vec<usize> = comparison.causes(&parsed(changed(&involved, &texts))).into_keys().collect();
        if !causes.is_empty() {
            comparison.replace(&parsed(changed(&causes, &texts)));
        }
    }
    let findings = comparison.finish();

    let mut migration = Migration::new(layout.clone(), pairs.clone(), old, &survey, findings);
    let indices: Vec<usize> = (0..files.len()).collect();
    let runs = stage(progress, "Trying the other OpenSCAD", &indices, |&at| runs(&migration, at));
    for ((at, file), runs) in migration.files.iter_mut().enumerate().zip(runs) {
        file.translation.text = with_header(at, runs, header::body(&file.translation.text));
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

/// The sources that can be built, with their entries, and those that cannot be read.
fn load(project: &Project, layout: &Layout, progress: &dyn Progress) -> (Vec<FilePair>, Vec<Arc<File>>, Vec<Left>) {
    let (mut entries, mut files, mut left) = (Vec::new(), Vec::new(), Vec::new());
    for (entry, loaded) in
        layout.sources.iter().zip(stage(progress, "Reading", &layout.sources, |it| project.load(&it.from)))
    {
        let errors = match loaded {
            Ok(file) if file.errors.is_empty() => {
                entries.push(entry.clone());
                files.push(file);
                continue;
            }
            // A file of one expression is only there for `file`, which takes it in.
            Ok(file)
                if layout.sources.len() > 1 && syntax::parse_expression(&file.source, project.limits()).is_ok() =>
            {
                continue;
            }
            Ok(file) => file.errors.clone(),
            Err(error) => vec![error],
        };
        left.push(Left { path: entry.from.clone(), errors });
    }
    (entries, files, left)
}

/// Has the data files that the code names copied, and each model's parameter sets.
fn add_data_files(layout: &mut Layout, program: &Program, entries: &[FilePair], options: &Options) {
    let files = &program.graph.files[..if options.bundle { program.graph.files.len() } else { entries.len() }];
    for file in files {
        for (_, path) in paths::data_files(&program.project, file.path(), &file.source.text) {
            plan::add_copy(layout, path);
        }
    }
    for entry in entries {
        let (from, to) = (entry.from.with_extension("json"), entry.to.with_extension("json"));
        if from != to && program.project.is_file(&from) && layout.data.iter().all(|known| known.to != to) {
            layout.data.push(FilePair { from, to });
        }
    }
}

/// Runs an output as it is written, in its own version of OpenSCAD and in the other.
fn runs(migration: &Migration, at: usize) -> Runs {
    let (new, version) = (&migration.new, migration.new.version(at));
    if matches!(migration.files[at].verdict, Verdict::Different(_)) {
        return Runs::Differently(version);
    }
    let run = |version: Version| {
        let options = eval::Options { version, rejects_later_syntax: true, ..new.options_for(at) };
        let outcome = new.run_model(at, &ModelInput::default(), options);
        Reference::as_written_by(Version::STABLE, &outcome, new.files[at].path(), new.files[at].path())
    };
    let own = run(version);
    match () {
        () if own.is_empty() => Runs::Untested(version),
        () if own
            .difference(&run(if version.is_snapshot() { Version::STABLE } else { Version::SNAPSHOT }))
            .is_none() =>
        {
            Runs::Anywhere
        }
        () => Runs::Only(version),
    }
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
    for (edge, file) in
        edges().filter(|(edge, _)| edge.target.is_none() && !bundle::is_kept(&edge.import, &options.keep))
    {
        let problem = match edge.import.is_font() {
            true => Diagnostic::warning(format!("the bundle needs the font {} beside it", edge.import.path)),
            false => Diagnostic::error(format!("cannot find {}, so the bundle lacks it", edge.import.path))
                .hint("set OPENSCADPATH to where it is, or leave it outside with `--keep`"),
        };
        found.push(problem.at(&file.source, edge.import.span));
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
