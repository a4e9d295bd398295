//! `scad2 fmt`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::options::{self, FilterArgs, TextArgs};
use super::{Console, Ending, Status, finish_writes_on_interrupt};
use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::project::{Project, locate};
use crate::settings::{self, Flags, Group, Settings, Walk};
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
    /// The length that lines should keep to [default: `width` of scad2.toml, or 100]
    #[arg(long, value_name = "COLUMNS", value_parser = clap::value_parser!(u16).range(20..))]
    width: Option<u16>,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    text: TextArgs,
}

impl Args {
    fn width(&self, settings: &Settings) -> usize {
        self.width.or(settings.width).map_or(format::WIDTH, usize::from)
    }
}

/// What became of one file.
enum FileResult {
    Unchanged,
    Changed,
    Invalid(Vec<Diagnostic>),
    Trouble(Diagnostic),
}

pub fn run(args: Args, console: &Console) -> Ending {
    let flags = options::flags(&[&args.filter, &args.text]);
    if args.paths.iter().any(|path| path == Path::new("-")) {
        return standard_input(&args, &Settings::find(Path::new("."), &flags)?, console);
    }
    let (groups, problems) = dialect_files(&args.paths, &flags)?;
    console.report_all(&problems);
    let could_not_read = problems.iter().any(|problem| problem.severity == Severity::Error);
    finish_writes_on_interrupt();
    let results = groups.iter().flat_map(|Group { settings, files }| {
        let project = settings.project();
        let results = workers::map(files, |path| format_file(path, args.width(settings), args.check, &project));
        console.report_all(&project.encoding_warnings(|_| true));
        files.iter().zip(results)
    });
    let (mut status, mut changed, mut unchanged) = (if could_not_read { Status::Trouble } else { Status::Fine }, 0, 0);
    for (path, result) in results {
        match result {
            FileResult::Unchanged => unchanged += 1,
            FileResult::Changed => {
                changed += 1;
                status = status.max(Status::failed_if(args.check));
                console.print(format!("{}\n", display_path(path)))?;
            }
            FileResult::Invalid(errors) => {
                console.report_all(&errors);
                status = status.max(Status::Failed);
            }
            FileResult::Trouble(error) => {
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

fn standard_input(args: &Args, settings: &Settings, console: &Console) -> Ending {
    if args.paths.len() > 1 {
        return Err(Diagnostic::error("`-` cannot be given with other paths"));
    }
    let project = settings.project();
    let source = Arc::new(Source::new("<stdin>", console.read_input_as(&project)?));
    match format::format(&source, args.width(settings), project.limits()) {
        Ok(text) if args.check => Ok(Status::failed_if(text != source.text)),
        Ok(text) => console.print(text).map(|()| Status::Fine),
        Err(errors) => {
            console.report_all(&errors);
            Ok(Status::Failed)
        }
    }
}

/// The files by their settings, and what could not be searched. Links inside a folder are left alone, since they may
/// lead to files that the user did not name.
fn dialect_files(paths: &[PathBuf], flags: &Flags) -> Result<(Vec<Group>, Vec<Diagnostic>), Diagnostic> {
    let named: Vec<&PathBuf> = paths.iter().filter(|path| !path.is_dir()).collect();
    if let Some(path) = named.iter().find(|path| Language::of(path) == Some(Language::OpenScad)) {
        let error = Diagnostic::error(format!("{} is OpenSCAD, and `fmt` lays out the dialect", display_path(path)));
        return Err(error.hint("`scad2 migrate` translates it"));
    }
    let named: FxHashSet<PathBuf> = named.into_iter().map(|path| locate(path)).collect();
    let is_hidden = |path: &Path| path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"."));
    let mut found = settings::walk(paths, flags, &Walk::default())?;
    for group in &mut found.groups {
        group
            .files
            .retain(|path| named.contains(path) || Language::of(path) == Some(Language::Dialect) && !is_hidden(path));
    }
    // A hook names each changed file, and it is no error that they are all excluded.
    if named.is_empty() && found.groups.iter().all(|group| group.files.is_empty()) {
        return Err(Diagnostic::error("there are no .scad2 files there"));
    }
    Ok((found.groups, found.diagnostics))
}

fn format_file(path: &Path, width: usize, only_checks: bool, project: &Project) -> FileResult {
    let source = match project.read_text(path) {
        Ok(text) => Arc::new(Source::new(path, text)),
        Err(error) => return FileResult::Trouble(error),
    };
    match format::format(&source, width, project.limits()) {
        Ok(text) if text == source.text => FileResult::Unchanged,
        Ok(_) if only_checks => FileResult::Changed,
        Ok(text) => output::write_atomic(path, text).map_or_else(FileResult::Trouble, |()| FileResult::Changed),
        Err(errors) => FileResult::Invalid(errors),
    }
}
