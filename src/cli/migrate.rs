//! `scad2 migrate`.

use std::path::{Path, PathBuf};

use super::options::{EvalArgs, FilterArgs, RewriteArgs, flags};
use super::progress::Bar;
use super::results::ResultArgs;
use super::{Console, Ending, Status};
use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::{self, Action, Existing, Layout, Migration};
use crate::report::{counted, html};
use crate::source::Language;

/// Translate files or trees, check the translations, and write them
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 migrate models/                    write x.scad2 beside each x.scad
  scad2 migrate models/ -o new/            mirror the tree, data files too
  scad2 migrate models/ --dry-run --report review.html")]
pub struct Args {
    /// OpenSCAD files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Mirror the tree in this folder, instead of writing beside the originals
    #[arg(short, long, value_name = "DIR")]
    output: Option<PathBuf>,
    /// Translate and check, but write no translation
    #[arg(short = 'n', long)]
    dry_run: bool,
    /// Replace existing files that differ from what would be written
    #[arg(long)]
    force: bool,
    /// Write a page for review: verdicts, and each file old beside new
    #[arg(long, value_name = "FILE.html", value_parser = parse_report)]
    report: Option<PathBuf>,
    #[command(flatten)]
    rewrite: RewriteArgs,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    eval: EvalArgs,
}

/// `--report box.scad` is a slip that would cost the model.
fn parse_report(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| Language::of(path).is_none()).ok_or("the report is a web page, not a model")
}

fn names_new_program(path: &Path) -> bool {
    Language::of(path).is_some() && !path.exists() && !path.to_string_lossy().ends_with(std::path::is_separator)
}

pub fn run(args: Args, console: &Console) -> Ending {
    super::finish_writes_on_interrupt();
    if let Some(out) = args.output.as_ref().filter(|out| names_new_program(out)) {
        let error = Diagnostic::error(format!("`-o` takes a folder, and {} reads as a file", out.display()));
        return Err(
            error.hint("leave out `-o` to get x.scad2 beside x.scad; a folder of this name needs a `/` after it")
        );
    }
    let flags = flags(&[&args.eval, &args.rewrite, &args.filter]);
    let layout = Layout::find(&args.paths, args.output.as_deref(), &flags)?;
    let existing = if args.force { Existing::Replace } else { Existing::Keep };
    let options = migrate::Options::new(&layout.settings, &flags, existing);
    let mut migration = migrate::migrate(&layout.settings.project(), layout, &options, &Bar::new());
    args.results.explain_versions(&mut migration, args.report.is_some());
    let mut errors = if args.dry_run { Vec::new() } else { migration.write() };
    args.results.print(&migration, console)?;
    if args.results.is_text() {
        console.print(written(&migration, args.dry_run, errors.len()))?;
    }
    if let Some(path) = &args.report {
        errors.extend(migration.write_report(path, html::page(&migration)).err());
    }
    let kept: Vec<_> = migration.places().filter(|(_, action)| *action == Action::Keep).collect();
    for (entry, _) in &kept {
        let (path, file) = (display_path(&entry.to), migration.files.iter().find(|file| file.entry.to == entry.to));
        let error = match file.and_then(|file| Some((file.translated_for?, file.version))) {
            Some((was, is)) if was.date() != is.date() => {
                format!("{path} was made for OpenSCAD {was}, not {is}, and was kept")
            }
            Some(_) => format!("{path} was made for other features of OpenSCAD, and was kept"),
            None => format!("{path} exists and differs, so it was kept"),
        };
        console.report(&Diagnostic::error(error).hint("`--force` replaces it, and any edits in it"));
    }
    console.report_all(&errors);
    Ok(if errors.is_empty() {
        Status::failed_if(migration.has_failures() || !kept.is_empty())
    } else {
        Status::Trouble
    })
}

fn written(migration: &Migration, dry_run: bool, failures: usize) -> String {
    let count = |wanted: Action| migration.places().filter(|(_, action)| *action == wanted).count();
    let verb = if dry_run { "Would write" } else { "Wrote" };
    let mut text = format!("{verb} {}", counted(count(Action::Write) - failures, "file"));
    text.extend(migration.layout.out.iter().map(|out| format!(" in {}", display_path(out))));
    let others =
        [(count(Action::Unchanged), "already up to date"), (count(Action::Keep), "kept"), (failures, "failed")];
    text.extend(others.iter().filter(|(count, _)| *count > 0).map(|(count, words)| format!("; {count} {words}")));
    text + ".\n"
}
