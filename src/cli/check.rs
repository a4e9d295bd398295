//! `scad2 check`.

use std::path::{Path, PathBuf};
use std::slice;

use super::options::{EvalArgs, FilterArgs, OracleArgs, RewriteArgs, flags};
use super::progress::Bar;
use super::results::ResultArgs;
use super::{Console, Ending, Status};
use crate::diagnostic::Diagnostic;
use crate::migrate::{self, Action, Existing, Layout};
use crate::report::counted;
use crate::settings::Flags;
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
    filter: FilterArgs,
    #[command(flatten)]
    results: ResultArgs,
    #[command(flatten)]
    eval: EvalArgs,
}

pub fn run(args: Args, console: &Console) -> Ending {
    let flags = flags(&[&args.eval, &args.rewrite, &args.filter, &args.oracle]);
    let layout = layout(&args.old, args.new.as_deref(), &flags)?;
    let existing = if args.new.is_some() { Existing::Require } else { Existing::Check };
    let options = migrate::Options::new(&layout.settings, &flags, existing);
    let openscad = args.oracle.find()?;
    let mut migration = migrate::migrate(&layout.settings.project(), layout, &options, &Bar::new());
    if let Some(openscad) = &openscad {
        migration.consult(openscad, &|_| true, &Bar::new());
    }
    args.results.explain_versions(&mut migration, false);
    args.results.print(&migration, console)?;
    let fresh = migration.files.iter().filter(|file| file.action == Action::Write).count();
    if fresh > 0 && args.results.is_text() {
        console.print(format!("Checked a fresh translation of {}, for want of a .scad2.\n", counted(fresh, "file")))?;
    }
    Ok(Status::failed_if(migration.has_failures()))
}

fn layout(old: &Path, new: Option<&Path>, flags: &Flags) -> Result<Layout, Diagnostic> {
    if Language::of(old) == Some(Language::Dialect) {
        let error = Diagnostic::error(format!("{} is not an original", old.display()));
        return Err(error.hint("the .scad file comes first: `scad2 check box.scad box.scad2`"));
    }
    let is_folder = |new: &Path| {
        let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", new.display()));
        Ok::<_, Diagnostic>(new.metadata().map_err(cannot)?.is_dir())
    };
    match new {
        Some(new) if !is_folder(new)? && !is_folder(old)? => Layout::find_pair(old, new, flags),
        _ => Layout::find(slice::from_ref(&old.to_owned()), new, flags),
    }
}
