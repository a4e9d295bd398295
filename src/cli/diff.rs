//! `scad2 diff`.

use std::path::{Path, PathBuf};

use super::options::{EvalArgs, FilterArgs, RewriteArgs, flags, parse_rule};
use super::progress::Bar;
use super::{Console, Ending, Status};
use crate::diagnostic::{Severity, display_path};
use crate::evidence::Evidence;
use crate::migrate::{self, Existing, Layout, Originals};
use crate::report::diff::{Counts, FileDiff, stat};
use crate::report::lines::Lines;
use crate::resolve::Codebase;
use crate::rewrite::{self, Rule};
use crate::settings::choice;
use crate::workers;

/// Show old against new syntax, without writing anything
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 diff box.scad --side-by-side
  scad2 diff models/ --stat
  scad2 diff models/ --only ranges --evidence")]
pub struct Args {
    /// OpenSCAD files, or folders of them
    #[arg(required = true, value_name = "PATH")]
    paths: Vec<PathBuf>,
    /// Show two columns instead of a patch
    #[arg(short = 'y', long, conflicts_with = "stat")]
    side_by_side: bool,
    /// Count the changed lines of each file and the edits of each rule
    #[arg(long)]
    stat: bool,
    /// Show only the edits of one rule
    #[arg(long, value_name = "RULE", value_parser = parse_rule)]
    only: Option<&'static Rule>,
    /// Run the originals first, as migrate does, to keep the exact form wherever an assumption breaks
    #[arg(long)]
    evidence: bool,
    /// The width of the two columns together [default: the terminal's, or 160]
    #[arg(long, value_name = "COLUMNS")]
    width: Option<u16>,
    #[command(flatten)]
    rewrite: RewriteArgs,
    #[command(flatten)]
    filter: FilterArgs,
    #[command(flatten)]
    eval: EvalArgs,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let flags = flags(&[&args.eval, &args.rewrite, &args.filter]);
    let layout = Layout::find(&args.paths, None, &flags)?;
    let (project, options) =
        (layout.settings.project(), migrate::Options::new(&layout.settings, &flags, Existing::Replace));
    let (entries, files, left) = migrate::load(&project, &layout, &options, &Bar::new());
    layout.diagnostics.iter().chain(left.iter().flat_map(|left| &left.errors)).for_each(|error| console.report(error));
    let (codebase, evidence, choice) = if args.evidence {
        let originals = Originals::survey(&project, &entries, files.clone(), &options, &|_| true, &Bar::new());
        (originals.codebase, originals.survey.evidence, originals.choice)
    } else {
        let choose = || choice::for_tree(&project, &files, &files, &options.eval);
        let choice = layout.settings.version.is_none().then(choose).flatten();
        let version = choice.as_ref().map_or(options.eval.version, |choice| choice.version);
        (Codebase::with_version(&project, &files, version), Evidence::default(), choice)
    };
    console.report_all(&project.encoding_warnings(|path| files.iter().any(|file| file.path() == path)));
    choice.iter().for_each(|choice| console.report(&choice.note));
    let options = rewrite::Options { only: args.only, ..options.rewrite };
    let translations = workers::map(&files, |file| rewrite::translate(&codebase, file, &options, &evidence));
    let all: Vec<usize> = (0..files.len()).collect();
    let change = |at: usize| FileDiff {
        names: [name("a", &entries[at].from), name("b", &entries[at].to)],
        lines: Lines::of_translation(&files[at].source, &translations[at]),
    };
    if args.stat {
        let count = |&at: &usize| Counts {
            name: display_path(&entries[at].from),
            lines: change(at).counts(),
            rewrites: &translations[at].rewrites,
        };
        console.print(stat(&workers::map(&all, count), console.color_out))?;
    } else {
        let terminal = || terminal_size::terminal_size_of(std::io::stdout()).map(|(width, _)| width.0);
        let width = usize::from(args.width.or_else(terminal).unwrap_or(160));
        let texts = workers::map(&all, |&at| {
            let (change, text) = (change(at), &files[at].source.text);
            match project.files().read(files[at].path(), usize::MAX) {
                _ if args.side_by_side => change.side_by_side(width, console.color_out).into_bytes(),
                Ok(bytes) if bytes != text.as_bytes() && !console.is_terminal() && change.counts() != [0, 0] => {
                    change.whole_file_patch(&bytes)
                }
                _ => change.unified(console.color_out).into_bytes(),
            }
        });
        console.print_with(|out| texts.iter().try_for_each(|text| out.write_all(text)))?;
    }
    Ok(Status::failed_if(!left.is_empty() || layout.diagnostics.iter().any(|found| found.severity == Severity::Error)))
}

/// As git names the two sides, so that `patch -p1` applies.
fn name(side: &str, path: &Path) -> String {
    format!("{side}/{}", display_path(path).replace(std::path::MAIN_SEPARATOR, "/").trim_start_matches('/'))
}
