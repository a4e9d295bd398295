//! `scad2 corpus`.

use std::path::PathBuf;

use regex::Regex;

use super::options::{self, EvalArgs, FilterArgs, OracleArgs, RewriteArgs};
use super::progress::Bar;
use super::{Console, Ending, Status};
use crate::corpus::{Case, Corpus, Selection, ci};
use crate::diagnostic::Severity;
use crate::report::{counted, github, summary};

/// Compare a folder of programs with their recorded translations and behaviour
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 corpus models/ --update            record, in models/records/
  scad2 corpus models/                     show what has changed since
  scad2 corpus models/ --shard 2/4 --junit results.xml")]
pub struct Args {
    /// A folder of OpenSCAD files
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Record the present results, and remove the records of files that are gone
    #[arg(long)]
    update: bool,
    /// Only the files whose path inside DIR matches
    #[arg(long, value_name = "REGEX")]
    filter: Option<Regex>,
    /// Only part I of N, for one of several CI runners
    #[arg(long, value_name = "I/N", value_parser = parse_shard)]
    shard: Option<(usize, usize)>,
    /// Also write the results as JUnit XML
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Annotate failing files for GitHub [default: when running in GitHub Actions]
    #[arg(long)]
    github: bool,
    #[command(flatten)]
    oracle: OracleArgs,
    #[command(flatten)]
    rewrite: RewriteArgs,
    #[command(flatten)]
    eval: EvalArgs,
    #[command(flatten)]
    paths: FilterArgs,
}

fn parse_shard(text: &str) -> Result<(usize, usize), &'static str> {
    let numbers =
        text.split_once('/').and_then(|(part, parts)| Some((part.parse::<u16>().ok()?, parts.parse::<u16>().ok()?)));
    let valid = numbers.filter(|(part, parts)| (1..=*parts).contains(part));
    valid.map(|(part, parts)| (part.into(), parts.into())).ok_or("expected I/N with I from 1 to N, such as 2/4")
}

pub fn run(args: Args, console: &Console) -> Ending {
    super::finish_writes_on_interrupt();
    let flags = options::flags(&[&args.eval, &args.rewrite, &args.paths, &args.oracle]);
    let selection = Selection { filter: args.filter, shard: args.shard.unwrap_or((1, 1)) };
    let corpus = Corpus::open(&args.folder, &selection, &flags)?;
    let openscad = args.oracle.find()?;
    let mut migration = corpus.migrate(&Bar::new());
    if let Some(openscad) = &openscad {
        migration.compare_with_openscad(openscad, &|path| corpus.has(path), &Bar::new());
    }
    let cases = corpus.cases(&migration, &Bar::new())?;
    console.report_all(&migration.diagnostics);
    if args.update {
        cases.iter().try_for_each(Case::update)?;
    }
    let failure = |case: &Case, color: bool| match (&case.difference, case.change().filter(|_| !args.update)) {
        (Some(difference), change) => {
            Some(("different", difference.clone() + &change.map_or(String::new(), |_| case.diff(color))))
        }
        (None, change) => Some((change?, case.diff(color))),
    };
    let results: Vec<_> = cases.iter().map(|case| (case, failure(case, false))).collect();
    let annotates = args.github || github::is_running_in_actions();
    let mut text = String::new();
    for (case, plain) in results.iter().filter_map(|(case, failure)| Some((case, failure.as_ref()?))) {
        text.extend(
            failure(case, console.color_out).map(|(headline, details)| format!("{headline}: {}\n{details}", case.name)),
        );
        text.extend(annotates.then(|| ci::annotation(case, plain)));
    }
    text += &totals(&cases, args.update);
    text.extend(summary::oracle(&migration).map(|line| format!("OpenSCAD {line}\n")));
    console.print(text)?;
    if let Some(path) = &args.junit {
        migration.write_report(path, ci::junit(&results))?;
    }
    let has_errors = migration.diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error);
    Ok(Status::failed_if(has_errors || results.iter().any(|(_, failure)| failure.is_some())))
}

fn totals(cases: &[Case], updated: bool) -> String {
    let changed = cases.iter().filter(|case| case.change().is_some()).count();
    let different = cases.iter().filter(|case| case.difference.is_some()).count();
    let mut text = format!("{}: {} as recorded", counted(cases.len(), "file"), cases.len() - changed);
    let others = [
        (changed, if updated { "updated" } else { "not (--update records them)" }),
        (different, "different from the original"),
    ];
    text.extend(others.iter().filter(|(count, _)| *count > 0).map(|(count, words)| format!(", {count} {words}")));
    text + "\n"
}
