//! `scad2 fmt`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use walkdir::WalkDir;

use super::options::LimitArgs;
use super::{Console, Ending, Status, finish_writes_on_interrupt};
use crate::diagnostic::{Diagnostic, display_path};
use crate::project::Project;
use crate::source::{Language, Source};
use crate::{format, output, workers};

/// Lay out dialect files, keeping every comment
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 fmt models/
  scad2 fmt --check models/
  scad2 fmt - < box.scad2")]
pub struct Args {
    /// Files, or folders to search for .scad2 files; `-` reads standard input and prints the result
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Write nothing: list the files that would change, and exit 1 if there are any
    #[arg(long)]
    check: bool,
    /// The length that lines should keep to
    #[arg(long, value_name = "COLUMNS", default_value_t = format::WIDTH as u16, value_parser = clap::value_parser!(u16).range(20..))]
    width: u16,
    #[command(flatten)]
    limits: LimitArgs,
}

/// What became of one file.
enum Outcome {
    Unchanged,
    Changed,
    Invalid(Vec<Diagnostic>),
    Trouble(Diagnostic),
}

pub fn run(args: Args, console: &Console) -> Ending {
    let project = args.limits.project();
    if args.paths.iter().any(|path| path == Path::new("-")) {
        return standard_input(&args, &project, console);
    }
    let paths = dialect_files(&args.paths, &project)?;
    finish_writes_on_interrupt();
    let results = workers::map(&paths, |path| format_file(path, &args, &project));
    let (mut status, mut changed, mut unchanged) = (Status::Fine, 0, 0);
    for (path, result) in paths.iter().zip(results) {
        match result {
            Outcome::Unchanged => unchanged += 1,
            Outcome::Changed => {
                changed += 1;
                status = status.max(Status::failed_if(args.check));
                console.print(format!("{}\n", display_path(path)))?;
            }
            Outcome::Invalid(errors) => {
                errors.iter().for_each(|error| console.report(error));
                status = status.max(Status::Failed);
            }
            Outcome::Trouble(error) => {
                console.report(&error);
                status = Status::Trouble;
            }
        }
    }
    let files = if changed == 1 { "file" } else { "files" };
    let verb = if args.check { "would change" } else { "changed" };
    console.eprint(format!("{changed} {files} {verb}, {unchanged} already laid out\n"));
    Ok(status)
}

fn standard_input(args: &Args, project: &Project, console: &Console) -> Ending {
    if args.paths.len() > 1 {
        return Err(Diagnostic::error("`-` cannot be given with other paths"));
    }
    let source = Arc::new(Source::new("<stdin>", console.read_input(project.limits().file_size)?));
    match format::format(&source, args.width.into(), project.limits()) {
        Ok(text) if args.check => Ok(Status::failed_if(text != source.text)),
        Ok(text) => console.print(text).map(|()| Status::Fine),
        Err(errors) => {
            errors.iter().for_each(|error| console.report(error));
            Ok(Status::Failed)
        }
    }
}

/// The real paths, so that a link is written through and not replaced. Links inside a folder are left
/// alone, since they may lead to files that the user did not name.
fn dialect_files(paths: &[PathBuf], project: &Project) -> Result<Vec<PathBuf>, Diagnostic> {
    let mut found = Vec::new();
    for path in paths {
        if !path.is_dir() && Language::of(path) == Some(Language::OpenScad) {
            let error =
                Diagnostic::error(format!("{} is OpenSCAD, and `fmt` lays out the dialect", display_path(path)));
            return Err(error.hint("`scad2 migrate` translates it"));
        }
        let is_visible =
            |entry: &walkdir::DirEntry| entry.depth() == 0 || !entry.file_name().to_string_lossy().starts_with('.');
        for entry in WalkDir::new(path).into_iter().filter_entry(is_visible) {
            let entry = entry.map_err(|error| {
                let cause = error.io_error().map_or_else(|| error.to_string(), ToString::to_string);
                Diagnostic::error(format!("cannot read {}: {cause}", display_path(error.path().unwrap_or(path))))
            })?;
            let is_dialect = entry.file_type().is_file() && Language::of(entry.path()) == Some(Language::Dialect);
            if is_dialect || entry.depth() == 0 && !path.is_dir() {
                found.push(project.identify(entry.path()));
            }
        }
    }
    if found.is_empty() {
        return Err(Diagnostic::error("there are no .scad2 files there"));
    }
    found.sort();
    found.dedup();
    Ok(found)
}

fn format_file(path: &Path, args: &Args, project: &Project) -> Outcome {
    let source = match project.read_text(path) {
        Ok(text) => Arc::new(Source::new(path, text)),
        Err(error) => return Outcome::Trouble(error),
    };
    match format::format(&source, args.width.into(), project.limits()) {
        Ok(text) if text == source.text => Outcome::Unchanged,
        Ok(_) if args.check => Outcome::Changed,
        Ok(text) => output::write_atomic(path, text).map_or_else(Outcome::Trouble, |()| Outcome::Changed),
        Err(errors) => Outcome::Invalid(errors),
    }
}
