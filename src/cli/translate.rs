//! `scad2 translate`.

use std::path::{Path, PathBuf};

use super::explain::parse_skipped_rule;
use super::options::LimitArgs;
use super::{Console, Ending, Status};
use crate::diagnostic::{Diagnostic, display_path};
use crate::evidence::Evidence;
use crate::resolve::Codebase;
use crate::rewrite::{self, Options, Rule};
use crate::source::Language;

/// Print the translation of one file, without checking it
///
/// Nothing is run, so the rewrites that rest on an assumption are not tested: `migrate` does that, and
/// `--strict` makes none. Included files stay `.scad` unless they have been migrated already.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 translate box.scad\n  echo 'module m() cube(1);' | scad2 translate -")]
pub struct Args {
    /// An OpenSCAD file, or - for standard input
    file: PathBuf,
    /// Assume nothing: write the exact form wherever the readable one is not proven
    #[arg(long)]
    strict: bool,
    /// Leave a rule out (`scad2 explain` lists them)
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = parse_skipped_rule)]
    skip: Vec<&'static Rule>,
    #[command(flatten)]
    limits: LimitArgs,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let project = args.limits.project();
    let file = if args.file == Path::new("-") {
        let text = console.read_input(project.limits().file_size)?;
        project.parse(project.identify(Path::new("<standard input>")), Language::OpenScad, text)
    } else {
        project.load(&args.file)?
    };
    if file.language == Language::Dialect {
        return Err(Diagnostic::error(format!("{} is in the dialect already", display_path(file.path()))));
    }
    if !file.errors.is_empty() {
        file.errors.iter().for_each(|error| console.report(error));
        return Ok(Status::Failed);
    }
    let codebase = Codebase::new(&project, std::slice::from_ref(&file));
    let options = Options { strict: args.strict, skip: args.skip, only: None };
    let translation = rewrite::translate(&codebase, &file, &options, &Evidence::default());
    translation.diagnostics.iter().for_each(|warning| console.report(warning));
    console.print(translation.text)?;
    Ok(Status::Fine)
}
