//! `scad2 check`.

use std::path::{Path, PathBuf};
use std::slice;
use std::sync::Arc;

use super::options::{EvalArgs, FilterArgs, OracleArgs, RewriteArgs, flags};
use super::progress::Bar;
use super::results::ResultArgs;
use super::{Console, Ending, Status};
use crate::check::{Probes, Side};
use crate::diagnostic::{Diagnostic, Severity};
use crate::migrate::{self, Action, Existing, FilePair, Layout, Migration};
use crate::project::{File, locate, real_path};
use crate::report::counted;
use crate::settings::{self, Flags, Settings, Walk};
use crate::source::{Language, Source};
use crate::syntax::ast::StmtKind;
use crate::{build, eval};

/// Tell whether originals and their translations, or sources and their built files, behave the same
#[derive(Debug, clap::Args)]
#[command(after_help = "Examples:
  scad2 check box.scad                     against box.scad2, or else a fresh translation
  scad2 check box.scad tidied.scad2
  scad2 check models/ new/ --oracle
  scad2 check box.scad2 dist/box.scad      a source against what `build` made of it")]
pub struct Args {
    /// An OpenSCAD file, a .scad2 file that has been built, or a folder of either
    old: PathBuf,
    /// Its translation, which may be hand-edited, or its built file [default: the .scad2 beside each original, else a fresh translation]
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
    let openscad = args.oracle.find()?;
    let mut migration = match built_files(&args.old, args.new.as_deref(), &flags)? {
        Some(layout) => compare_built(layout),
        None => {
            let layout = layout(&args.old, args.new.as_deref(), &flags)?;
            let existing = if args.new.is_some() { Existing::Require } else { Existing::Check };
            let options = migrate::Options::new(&layout.settings, &flags, existing);
            migrate::migrate(&layout.settings.project(), layout, &options, &Bar::new())
        }
    };
    if let Some(openscad) = &openscad {
        migration.compare_with_openscad(openscad, &|_| true, &Bar::new());
    }
    args.results.explain_versions(&mut migration, false);
    args.results.print(&migration, console)?;
    let fresh = migration.files.iter().filter(|file| file.action == Action::Write).count();
    if fresh > 0 && args.results.is_text() {
        console.print(format!("Checked a fresh translation of {}, for want of a .scad2.\n", counted(fresh, "file")))?;
    }
    let is_scad = |path: &Path| Language::of(path) == Some(Language::OpenScad) && path.is_file();
    if let Some(new) = args.new.filter(|new| is_scad(new) && is_scad(&args.old) && migration.has_failures()) {
        let note = format!("{} was taken for a new form of {}", new.display(), args.old.display());
        console.report(&Diagnostic::new(Severity::Note, note).hint("to check several models, name their folder"));
    }
    Ok(Status::failed_if(migration.has_failures()))
}

/// The `.scad2` files at `sources`, each with the place of its built file, if `scad2 build` has written any of those.
fn built_files(sources: &Path, built: Option<&Path>, flags: &Flags) -> Result<Option<Layout>, Diagnostic> {
    if !sources.is_dir() && Language::of(sources) != Some(Language::Dialect) {
        return Ok(None);
    }
    let base = if sources.is_dir() { real_path(sources) } else { locate(sources).with_file_name("") };
    let found =
        settings::walk(&[sources.to_owned()], flags, &Walk { follow_links: true, output: built.map(real_path) })?;
    let paths = found.groups.into_iter().flat_map(|group| group.files);
    let (in_dialect, others): (Vec<_>, Vec<_>) = paths.partition(|path| Language::of(path) == Some(Language::Dialect));
    let pair = |from: PathBuf| {
        let inside = from.strip_prefix(&base).unwrap_or(&from).with_extension(Language::OpenScad.extension());
        let to = match built {
            Some(built) if !built.is_dir() && !sources.is_dir() => locate(built),
            _ => built.map_or(base.clone(), real_path).join(inside),
        };
        FilePair { from, to }
    };
    let pairs: Vec<FilePair> = in_dialect.into_iter().map(pair).collect();
    let settings = Settings::find(sources, flags)?;
    let project = settings.project();
    let is_built = |path: &Path| project.read_text(path).is_ok_and(|text| build::is_built(&text));
    let is_original = |path: &PathBuf| Language::of(path) == Some(Language::OpenScad) && !is_built(path);
    let asks_for_originals = built.is_none() && others.iter().any(is_original);
    let has_built_files = !asks_for_originals && pairs.iter().any(|pair| is_built(&pair.to));
    let diagnostics = found.diagnostics;
    Ok(has_built_files.then(|| Layout { base, sources: pairs, settings, diagnostics, ..Layout::default() }))
}

fn compare_built(mut layout: Layout) -> Migration {
    let project = layout.settings.project();
    let texts = || layout.sources.iter().filter_map(|pair| project.read_text(&pair.to).ok());
    // A bundle holds its libraries, less the definitions that it does not use.
    let has_bundles = texts().any(|text| build::is_bundle(&text));
    layout.sources.retain(|pair| !has_bundles || project.is_file(&pair.to));
    let options =
        migrate::Options { eval: layout.settings.eval_options(), existing: Existing::Require, ..Default::default() };
    let (pairs, sources, left) = migrate::load(&project, &layout, &options, &Bar::new());
    let load = |pair: &FilePair| {
        let unreadable =
            |error| project.register(Arc::new(Source::new(&pair.to, "")), Language::OpenScad, Err(vec![error]));
        project.load(&pair.to).unwrap_or_else(unreadable)
    };
    layout.sources = pairs.into_iter().cloned().collect();
    let outputs: Vec<Arc<File>> = layout.sources.iter().map(load).collect();
    let options = options.eval;
    let versions =
        outputs.iter().map(|file| build::version_needed(&file.source.text).unwrap_or(options.version)).collect();
    // A model's functions are built for the calls that it makes, so only a library's are called with other arguments.
    let is_library =
        |file: &Arc<File>| !file.statements.iter().any(|statement| matches!(statement.kind, StmtKind::Expr(_)));
    let probes = if !has_bundles && sources.iter().any(is_library) { Probes::On } else { Probes::Off };
    let mut old = Side::new(project.clone(), sources, &eval::Options { echoes_as_text: true, ..options.clone() });
    let mut new = Side::new(project.clone(), outputs, &options).read_as(versions);
    (old.sets_root_only, new.sets_root_only) = (has_bundles, has_bundles);
    let mut migration = Migration { left, ..migrate::compare(layout, old, new, probes, &Bar::new()) };
    migration.files.iter_mut().for_each(|file| file.action = Action::Keep);
    migration
}

fn layout(old: &Path, new: Option<&Path>, flags: &Flags) -> Result<Layout, Diagnostic> {
    let is_folder = |path: &Path| {
        let cannot = |error| Diagnostic::error(format!("cannot read {}: {error}", path.display()));
        Ok::<_, Diagnostic>(path.metadata().map_err(cannot)?.is_dir())
    };
    if Language::of(old) == Some(Language::Dialect) {
        new.map(is_folder).transpose()?;
        let error = Diagnostic::error(format!("{} is not an original", old.display()));
        return Err(error
            .note("a .scad2 file comes first only to be compared with what `scad2 build` made of it")
            .hint("the .scad file comes first: `scad2 check box.scad box.scad2`"));
    }
    match new {
        Some(new) if !is_folder(new)? && !is_folder(old)? => Layout::find_pair(old, new, flags),
        _ => Layout::find(slice::from_ref(&old.to_owned()), new, flags),
    }
}
