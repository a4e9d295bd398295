//! `scad2 check`.

use std::path::{Path, PathBuf};
use std::slice;

use super::options::{EvalArgs, OracleArgs, RewriteArgs};
use super::progress::Bar;
use super::results::ResultArgs;
use super::{Console, Ending, Status};
use crate::diagnostic::Diagnostic;
use crate::migrate::{self, Action, Existing, Layout};
use crate::report::counted;
use crate::source::Language;

/// Tell whether originals and their translations behave the same
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 check box.scad                     against box.scad2, or else a fresh translation
  scad2 check box.scad tidied.scad2
  scad2 check models/ new/ --oracle")]
pub struct Args {
    /// An OpenSCAD file, or a folder of them
    old: PathBuf,
    /// Its translation, which may be hand-edited [default: the .scad2 beside each original, else a fresh translation]
    new: Option<PathBuf>,
    #[command(flatten)]
    oracle: OracleArgs,
    #[command(flatten)]
    rewrite: RewriteArgs,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    eval: EvalArgs,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let layout = layout(&args.old, args.new.as_deref())?;
    let existing = if args.new.is_some() { Existing::Require } else { Existing::Check };
    let options = migrate::Options { rewrite: args.rewrite.options(), eval: args.eval.options(), existing };
    let openscad = args.oracle.find()?;
    let mut migration = migrate::migrate(&args.eval.project(), layout, &options, &Bar::new());
    if let Some(openscad) = &openscad {
        migration.consult(openscad, &|_| true, &Bar::new());
    }
    args.results.print(&migration, console)?;
    let fresh = migration.files.iter().filter(|file| file.action == Action::Write).count();
    if fresh > 0 && args.results.is_text() {
        console.print(format!("Checked a fresh translation of {}, for want of a .scad2.\n", counted(fresh, "file")))?;
    }
    Ok(Status::failed_if(migration.has_failures()))
}

fn layout(old: &Path, new: Option<&Path>) -> Result<Layout, Diagnostic> {
    if Language::of(old) == Some(Language::Dialect) {
        let error = Diagnostic::error(format!("{} is not an original", old.display()));
        return Err(error.hint("the .scad file comes first: `scad2 check box.scad box.scad2`"));
    }
    let is_folder = |new: &Path| {
        let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", new.display()));
        Ok::<_, Diagnostic>(new.metadata().map_err(cannot)?.is_dir())
    };
    match new {
        Some(new) if !is_folder(new)? && !is_folder(old)? => Ok(Layout::pair(old, new)),
        _ => Layout::new(slice::from_ref(&old.to_owned()), new),
    }
}
