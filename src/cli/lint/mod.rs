//! `scad2 lint`

mod formats;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::options::{self, EvalArgs, FilterArgs};
use super::progress::Bar;
use super::{Console, Ending, Status, finish_writes_on_interrupt};
use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::lint::{self, Finding, Lint, Tree};
use crate::project::{File, Project};
use crate::report::github;
use crate::settings::{self, Group, Walk};
use crate::source::Language;
use crate::{output, workers};

/// How many files beside the named ones are read to learn who includes those.
const MOST_NEIGHBOURS: usize = 500;

/// Find mistakes without running anything
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 lint models/
  scad2 lint --fix models/
  scad2 explain unused-local")]
pub struct Args {
    /// Files, or folders to search for .scad and .scad2 files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,
    /// Make the fixes and use the idioms that change nothing, as shown by running the code before and after
    #[arg(long)]
    fix: bool,
    /// List the places where the dialect has a better idiom, which are otherwise only counted
    #[arg(long)]
    idioms: bool,
    /// Turn a lint off. May be repeated
    #[arg(long, value_name = "LINT", value_delimiter = ',', value_parser = parse_skipped)]
    skip: Vec<String>,
    /// How to print the findings [default: text, or github in GitHub Actions]
    #[arg(long, value_enum)]
    format: Option<Format>,
    #[command(flatten)]
    eval: EvalArgs,
    #[command(flatten)]
    filter: FilterArgs,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
enum Format {
    Text,
    Json,
    /// Annotations for a pull request
    Github,
}

fn parse_skipped(name: &str) -> Result<String, String> {
    let names = lint::names();
    match crate::suggest::nearest(name, names.iter().copied()) {
        _ if names.contains(&name) => Ok(name.to_owned()),
        Some(meant) => Err(format!("there is no such lint; did you mean `{meant}`?")),
        None => Err(format!("the lints that can be turned off are {}", names.join(", "))),
    }
}

/// All that one command found and did.
#[derive(Default)]
struct Results {
    files: usize,
    findings: Vec<Finding>,
    /// The file and the lint of each fix that was made.
    fixed: Vec<(PathBuf, &'static Lint)>,
    /// A file or folder could not be read or written.
    has_trouble: bool,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let found = settings::walk(&args.paths, &options::flags(&[&args.eval, &args.filter]), &Walk::default())?;
    console.report_all(&found.diagnostics);
    let has_trouble = found.diagnostics.iter().any(|problem| problem.severity == Severity::Error);
    let mut results = Results { has_trouble, ..Results::default() };
    for group in &found.groups {
        lint_group(group, &args, console, &mut results)?;
    }
    if results.files == 0 && !results.has_trouble {
        return Err(Diagnostic::error("there are no .scad or .scad2 files there"));
    }
    let in_github = github::is_running_in_actions();
    let format = args.format.unwrap_or(if in_github { Format::Github } else { Format::Text });
    let mut shown = results.findings.iter().filter(|finding| args.idioms || finding.lint.severity > Severity::Note);
    console.print_with(|out| match format {
        Format::Json => writeln!(out, "{:#}", formats::json(&results)),
        Format::Github => shown.try_for_each(|finding| writeln!(out, "{}", formats::annotation(finding))),
        Format::Text => shown.try_for_each(|finding| writeln!(out, "{}", formats::text(finding, console.color_out))),
    })?;
    if format != Format::Json {
        console.eprint(formats::summary(&results, &args));
    }
    let has_mistake = results.findings.iter().any(|finding| finding.lint.severity > Severity::Note);
    Ok(if results.has_trouble { Status::Trouble } else { Status::failed_if(has_mistake) })
}

/// Lints the files that share one `scad2.toml`.
fn lint_group(group: &Group, args: &Args, console: &Console, results: &mut Results) -> Result<(), Diagnostic> {
    let (settings, project) = (&group.settings, group.settings.project());
    let skipped = [settings.skipped_lints(&lint::names())?, args.skip.clone()].concat();
    let named: Vec<PathBuf> = args.paths.iter().map(|path| project.identify(path)).collect();
    let is_source = |path: &&PathBuf| Language::of(path).is_some() || named.contains(path);
    let paths: Vec<&PathBuf> = group.files.iter().filter(is_source).collect();
    let mut trouble = |error: Diagnostic| {
        console.report(&error);
        results.has_trouble = true;
    };
    let loaded = workers::map(&paths, |path| project.load(path));
    let mut files: Vec<Arc<File>> = loaded.into_iter().filter_map(|file| file.map_err(&mut trouble).ok()).collect();
    console.report_all(&project.encoding_warnings(|path| args.fix && paths.iter().any(|own| *own == path)));
    let neighbours = neighbours(&project, &named, &files);
    if args.fix {
        let tree = Tree::new(&project, settings.version, &skipped, files.clone()).among(neighbours.clone());
        let fixed = lint::fix(&tree, &settings.eval_options(), &Bar::new());
        finish_writes_on_interrupt();
        for (index, new) in
            fixed.files.into_iter().enumerate().filter(|(index, _)| fixed.made.iter().any(|it| it.0 == *index))
        {
            match rewrite(&project, &files[index], &new) {
                Ok(()) => {
                    let lints = fixed.made.iter().filter(|(file, _)| *file == index);
                    results.fixed.extend(lints.map(|&(_, lint)| (new.path().to_owned(), lint)));
                    files[index] = new;
                }
                Err(error) => trouble(error),
            }
        }
    }
    let project = project.with_files(files.iter().cloned());
    let tree = Tree::new(&project, settings.version, &skipped, files).among(neighbours);
    results.files += tree.files().len();
    results.findings.extend(tree.check());
    Ok(())
}

/// The other source files in the folders of the files that were named one by one.
fn neighbours(project: &Project, named: &[PathBuf], files: &[Arc<File>]) -> Vec<Arc<File>> {
    let linted: BTreeSet<&Path> = files.iter().map(|file| file.path()).collect();
    let folders: BTreeSet<&Path> =
        named.iter().filter(|path| linted.contains(path.as_path())).filter_map(|path| path.parent()).collect();
    let entries = folders.into_iter().filter_map(|folder| fs::read_dir(folder).ok()).flatten().flatten();
    let paths: BTreeSet<PathBuf> = entries.map(|entry| entry.path()).collect();
    let is_other_source = |path: &PathBuf| Language::of(path).is_some() && !linted.contains(path.as_path());
    let paths: Vec<PathBuf> = paths.into_iter().filter(is_other_source).take(MOST_NEIGHBOURS).collect();
    workers::map(&paths, |path| project.load(path).ok()).into_iter().flatten().collect()
}

/// Writes the new text of a file, unless somebody has edited it while the check ran.
fn rewrite(project: &Project, old: &File, new: &File) -> Result<(), Diagnostic> {
    if project.read_text(old.path())? != old.source.text {
        let title = format!("{} has changed since it was read, so it was not fixed", display_path(old.path()));
        return Err(Diagnostic::error(title));
    }
    output::write_atomic(old.path(), &new.source.text)
}
