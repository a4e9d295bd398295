//! `scad2 translate`.

use std::path::{Path, PathBuf};

use super::options::{self, RewriteArgs, SourceArgs};
use super::{Console, Ending, Status};
use crate::diagnostic::{Diagnostic, display_path};
use crate::evidence::Evidence;
use crate::resolve::Codebase;
use crate::rewrite;
use crate::settings::{Settings, choice};
use crate::source::Language;

const MOST_WARNINGS: usize = 50;

/// Print the translation of one file, without checking it
///
/// Nothing is run, so the rewrites that rest on an assumption are not tested: `migrate` does that, and
/// `--strict` makes none. Included files stay `.scad` unless they have been migrated already.
#[derive(Debug, clap::Args)]
#[command(after_help = "Example:\n  scad2 translate box.scad\n  echo 'module m() cube(1);' | scad2 translate -")]
pub struct Args {
    /// An OpenSCAD file, or - for standard input
    file: PathBuf,
    #[command(flatten)]
    rewrite: RewriteArgs,
    #[command(flatten)]
    source: SourceArgs,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let settings = Settings::find(&args.file, &options::flags(&[&args.source, &args.rewrite]))?;
    console.report_all(&settings.warnings);
    let project = settings.project();
    let file = if args.file == Path::new("-") {
        let text = console.read_input_as(&project)?;
        project.parse(project.identify(Path::new("<standard input>")), Language::OpenScad, text)
    } else {
        project.load(&args.file)?
    };
    console.report_all(&project.encoding_warnings(|_| true));
    if file.language == Language::Dialect {
        return Err(Diagnostic::error(format!("{} is in the dialect already", display_path(file.path()))));
    }
    if !file.errors.is_empty() {
        console.report_all(&file.errors);
        return Ok(Status::Failed);
    }
    for (import, _) in &file.imports {
        if !import.is_font() && project.find(&file, &import.path).is_none() {
            let hint = match project.find_in_other_case(&file, &import.path) {
                Some(meant) => format!("there is a {meant}, which differs only in letter case"),
                None => "OPENSCADPATH, or `libraries` in scad2.toml, lists the folders that hold libraries".to_owned(),
            };
            let warning = Diagnostic::warning(format!("cannot find {}, so its names are not known", import.path));
            console.report(&warning.at(&file.source, import.span).hint(hint));
        }
    }
    let choice = settings.version.is_none().then(|| choice::by_reading(&project, &file)).flatten();
    console.report_all(choice.iter().map(|choice| &choice.note));
    let version = choice.map(|choice| choice.version).or(settings.version).unwrap_or_default();
    let codebase = Codebase::with_version(&project, std::slice::from_ref(&file), version);
    let translation = rewrite::translate(&codebase, &file, &settings.rewrite_options(), &Evidence::default());
    let (shown, rest) = translation.diagnostics.split_at(translation.diagnostics.len().min(MOST_WARNINGS));
    console.report_all(shown);
    if !rest.is_empty() {
        console.eprint(format!("and {} more warnings (`scad2 migrate --dry-run --list warnings`)\n", rest.len()));
    }
    console.print(translation.text)?;
    Ok(Status::Fine)
}
