//! `scad2 build`.

use std::path::PathBuf;
use std::time::Instant;

use super::options::{EvalArgs, FilterArgs, OracleArgs, flags};
use super::progress::Bar;
use super::results::ResultArgs;
use super::{Console, Ending, Status};
use crate::check::Verdict;
use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::{Action, FilePair, Migrated, Migration};
use crate::output::Watcher;
use crate::project::locate;
use crate::report::counted;
use crate::{build, settings};

/// Compile the dialect to OpenSCAD source that keeps its parameters, and check it
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 build box.scad2 -o out/box.scad --watch     open out/box.scad in OpenSCAD for a live preview
  scad2 build box.scad2 -o box-1.0.scad --bundle    one file to publish
  scad2 build library/ -o out/library/              a tree, for clients that stay in OpenSCAD")]
pub struct Args {
    /// Files of the dialect, or folders of them. With --bundle, OpenSCAD files too
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// A .scad file for one source, or a folder that mirrors the sources
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// Write each model as one file that holds what it needs of its libraries
    #[arg(long)]
    bundle: bool,
    /// Leave this library outside the bundle, by the folder or file that its `include` names
    #[arg(long, value_name = "NAME", requires = "bundle")]
    keep: Vec<String>,
    /// Build again whenever a source changes. After an error, the output shows the message
    #[arg(short, long)]
    watch: bool,
    /// Assume nothing about values that cannot be seen, at the cost of more helpers
    #[arg(long)]
    strict: bool,
    #[command(flatten)]
    oracle: OracleArgs,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    eval: EvalArgs,
}

/// What one build read and wrote.
#[derive(Default)]
struct Round {
    watched: Vec<PathBuf>,
    outputs: Vec<FilePair>,
}

pub fn run(args: Args, console: &Console) -> Ending {
    super::finish_writes_on_interrupt();
    if !args.watch {
        return once(&args, console, &mut Round::default());
    }
    let (mut watcher, mut round) = (Watcher::start(), Round::default());
    loop {
        let start = Instant::now();
        let status = match once(&args, console, &mut round) {
            // Nothing can be watched for where the command itself is wrong.
            Err(error) if round.outputs.is_empty() => return Err(error),
            Err(error) => {
                console.report(&error);
                show_errors(&round.outputs, &[error], console);
                Status::Trouble
            }
            Ok(status) => status,
        };
        let (word, took) = (if status == Status::Fine { "Done" } else { "Failed" }, start.elapsed().as_secs_f64());
        let candidates = args.paths.iter().flat_map(|path| settings::candidates(path));
        let mut paths: Vec<PathBuf> = round.watched.iter().chain(&args.paths).cloned().chain(candidates).collect();
        paths.retain(|path| round.outputs.iter().all(|output| output.to != *path));
        watcher.wait(paths, status != Status::Fine, || {
            console.eprint(format!("{word} in {took:.2} s. Watching; Ctrl-C stops.\n"))
        });
    }
}

fn once(args: &Args, console: &Console, round: &mut Round) -> Ending {
    let flags = flags(&[&args.eval, &args.filter, &args.oracle]);
    let layout = build::find(&args.paths, &args.output, args.bundle, &flags)?;
    let (project, eval) = (layout.settings.project(), layout.settings.eval_options());
    let options = build::Options {
        bundle: args.bundle,
        keep: args.keep.clone(),
        strict: args.strict,
        has_version: layout.settings.version.is_some(),
        eval,
    };
    let openscad = args.oracle.find()?;
    let mut migration = build::build(&project, layout, &options, &Bar::new());
    round.outputs = migration.layout.sources.clone();
    let sources = round.outputs.iter().map(|output| output.from.clone());
    round.watched = sources.chain(migration.read.iter().cloned()).chain(project.files_looked_for()).collect();

    let mut errors: Vec<Diagnostic> = migration.left.iter().flat_map(|left| left.errors.clone()).collect();
    // Among the models of a folder, one that fails is no reason to hide the others.
    let is_previewed =
        |file: &&Migrated| migration.files.len() == 1 || args.paths.iter().any(|path| locate(path) == file.entry.from);
    for file in migration.files.iter().filter(is_previewed) {
        if let Verdict::AlreadyFailing(failure) = &file.verdict {
            let place =
                failure.place.iter().map(|it| format!("at {}:{}: {}", display_path(&it.path), it.line, it.text));
            errors.push(place.fold(Diagnostic::error(&failure.what), Diagnostic::note));
        }
    }
    if args.watch && !errors.is_empty() {
        // Any output may be the one on show, and may include the one that failed.
        console.report_all(&errors);
        show_errors(&round.outputs, &errors, console);
        return Ok(Status::failed_if(true));
    }
    let (in_the_way, failures) = build::write(&migration);
    if let Some(openscad) = openscad.filter(|_| in_the_way.is_empty() && failures.is_empty()) {
        migration.compare_with_openscad(&openscad, &|_| true, &Bar::new());
    }
    args.results.print(&migration, console)?;
    if args.results.is_text() {
        console.print(written(&migration, failures.len()))?;
    }
    console.report_all(&[in_the_way.as_slice(), &failures].concat());
    Ok(if failures.is_empty() {
        Status::failed_if(migration.has_failures() || !in_the_way.is_empty())
    } else {
        Status::Trouble
    })
}

fn show_errors(outputs: &[FilePair], errors: &[Diagnostic], console: &Console) {
    outputs
        .iter()
        .filter_map(|output| build::show_errors(output, errors).err())
        .for_each(|error| console.report(&error));
}

fn written(migration: &Migration, failures: usize) -> String {
    let with = |wanted: Action| migration.places().filter(move |(_, action)| *action == wanted).map(|(pair, _)| pair);
    let mut text = match (with(Action::Write).collect::<Vec<_>>().as_slice(), &migration.layout.out) {
        ([only], _) if failures == 0 => format!("Wrote {}", display_path(&only.to)),
        ([], _) => "Wrote nothing".to_owned(),
        (all, Some(out)) => format!("Wrote {} in {}", counted(all.len() - failures, "file"), display_path(out)),
        (all, None) => format!("Wrote {}", counted(all.len() - failures, "file")),
    };
    let others = [
        (with(Action::Unchanged).count(), "already up to date"),
        (with(Action::Keep).count(), "kept"),
        (failures, "failed"),
    ];
    text.extend(others.iter().filter(|(count, _)| *count > 0).map(|(count, words)| format!("; {count} {words}")));
    text + ".\n"
}
