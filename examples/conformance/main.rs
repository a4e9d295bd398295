//! Holds scad2 against OpenSCAD 2021.01 and a snapshot on whole codebases: `cargo run --release --example conformance`.
//!
//! Every model is run as it is, and again after migration. The job fails on a disagreement that
//! `docs/known-differences.md` does not list, and on a listed one that has gone.

mod answers;
#[path = "../support/features.rs"]
mod features;
mod known;
mod meshes;
#[path = "../support/packages.rs"]
mod packages;
mod real;
mod recordings;
mod scad2_process;

use std::collections::HashMap;
use std::collections::hash_map::Entry;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Instant;

use clap::Parser;
use scad2::version::Version;
use scad2::workers;

use answers::Answers;
use known::Known;
use packages::Fallible;
use real::Real;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

const CODEBASES: [&str; 5] = ["corpus", "examples", "MCAD", "openscad-tests", "BOSL2"];

/// The snapshot starts slowly, so by default it gets only the smaller codebases.
const SNAPSHOT_CODEBASES: [&str; 3] = ["corpus", "examples", "MCAD"];

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Only {
    #[value(name = "2021.01")]
    Stable,
    Snapshot,
}

#[derive(Parser)]
struct Args {
    /// Codebases by name, or any folders of models
    codebases: Vec<String>,
    /// Hold scad2 against one version, and not both
    #[arg(long, value_name = "VERSION")]
    only: Option<Only>,
    /// Only record OpenSCAD's results for corpus/ again, for `cargo test`
    #[arg(long)]
    record: bool,
    /// The program of OpenSCAD 2021.01
    #[arg(long, value_name = "PATH")]
    openscad: Option<PathBuf>,
}

/// A folder of models, which find it by its name as they would an installed library.
struct Codebase {
    name: String,
    folder: PathBuf,
}

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

impl Codebase {
    fn open(name: &str) -> Fallible<Self> {
        let folder = match name {
            "corpus" => repository().join(name),
            _ if name.contains(std::path::is_separator) => name.into(),
            _ => packages::codebase(name)?,
        };
        let folder = dunce::canonicalize(folder)?;
        Ok(Self { name: folder.file_name().unwrap_or_default().display().to_string(), folder })
    }

    fn libraries(&self) -> Vec<PathBuf> {
        let candidates = self.folder.parent().map(Path::to_owned).into_iter().chain([self.folder.join("src")]);
        candidates.filter(|folder| folder.is_dir()).collect()
    }

    /// The same codebase after `scad2 migrate`, without the originals, so that only translations can run.
    fn migrated(&self, parent: &Path, version: Version) -> Fallible<Self> {
        let folder = dunce::canonicalize(parent)?.join(&self.name);
        let mut migrate = scad2_process::command(&self.libraries())?;
        let done =
            migrate.arg("migrate").arg(&self.folder).args(features::flags(version)).arg("-o").arg(&folder).output()?;
        if !matches!(done.status.code(), Some(0 | 1)) {
            return Err(format!("migrate: {}\n{}", done.status, String::from_utf8_lossy(&done.stderr)).into());
        }
        for original in packages::models(&folder).iter().filter(|path| path.with_extension("scad2").exists()) {
            fs::remove_file(original)?;
        }
        Ok(Self { name: self.name.clone(), folder })
    }
}

fn main() -> ExitCode {
    if scad2_process::is_this_one() {
        return scad2::cli::main();
    }
    match conform(&Args::parse()) {
        Ok(0) => ExitCode::SUCCESS,
        Ok(faults) => {
            println!("FAILED: {faults} unexpected");
            ExitCode::FAILURE
        }
        Err(error) => {
            eprintln!("conformance: {error}");
            ExitCode::from(2)
        }
    }
}

/// The number of faults.
fn conform(args: &Args) -> Fallible<usize> {
    let stable = (args.only != Some(Only::Snapshot)).then(|| Real::stable(args.openscad.as_deref())).transpose()?;
    let snapshot = (args.only != Some(Only::Stable)).then(Real::snapshot).transpose()?;
    let mut faults = 0;
    for (real, usual) in [(&stable, &CODEBASES[..]), (&snapshot, &SNAPSHOT_CODEBASES[..])] {
        let Some(real) = real else { continue };
        if args.record {
            recordings::record(real, &Codebase::open("corpus")?)?;
            continue;
        }
        let named: Vec<&str> = args.codebases.iter().map(String::as_str).collect();
        for name in if named.is_empty() { usual } else { &named } {
            faults += conform_on(real, name)?;
        }
    }
    if let (Some(stable), Some(snapshot), true) = (&stable, &snapshot, args.codebases.is_empty() && !args.record) {
        faults += meshes::compare_ported(stable, snapshot) + meshes::compare_ported(snapshot, stable);
    }
    Ok(faults)
}

fn conform_on(real: &Real, name: &str) -> Fallible<usize> {
    let (start, codebase) = (Instant::now(), Codebase::open(name)?);
    fs::create_dir_all(packages::cache_folder())?;
    // One migration for each set of features that a model asks for.
    let (mut migrations, mut scratches) = (HashMap::new(), Vec::new());
    for version in packages::models(&codebase.folder).iter().map(|model| real.version_for(model)) {
        if let Entry::Vacant(entry) = migrations.entry(version) {
            // As deep as the packages' folder, so that an absolute path in a model is spelled alike from both.
            let scratch = tempfile::tempdir_in(packages::cache_folder())?;
            entry.insert(codebase.migrated(scratch.path(), version)?);
            scratches.push(scratch);
        }
    }
    let mut faults = compare(real, &codebase, &migrations, &Known::read()?)?;
    match name {
        "corpus" => faults += recordings::count_stale(real, &codebase)?,
        "examples" => faults += meshes::compare(real, &codebase, &migrations[&real.version]),
        _ => {}
    }
    println!("{name}: {}took {:.0} s", real.prefix(), start.elapsed().as_secs_f64());
    Ok(faults)
}

fn compare(
    real: &Real,
    codebase: &Codebase,
    migrations: &HashMap<Version, Codebase>,
    known: &Known,
) -> Fallible<usize> {
    let answers = Answers::open(real, codebase)?;
    let models = packages::models(&codebase.folder);
    // For each model that can be compared: how it differs when run, and when migrated.
    let verdicts = workers::map(&models, |model| -> Fallible<Option<[Option<String>; 2]>> {
        let Some(answer) = answers.get(model)?.filter(|answer| !answer.is_empty()) else { return Ok(None) };
        let version = real.version_for(model);
        let migrated = &migrations[&version];
        let differs =
            |model: &Path, libraries: &[PathBuf], flags: &[String]| match scad2_process::run(model, libraries, flags) {
                Ok(ours) => answer.difference(&ours),
                Err(error) => Some(error.to_string()),
            };
        let translation = migrated.folder.join(model.strip_prefix(&codebase.folder)?).with_extension("scad2");
        let after_migration = if translation.exists() {
            differs(&translation, &[migrated.libraries(), codebase.libraries()].concat(), &[])
        } else {
            answer.failure.is_none().then(|| "not translated".to_owned())
        };
        let differences = [differs(model, &codebase.libraries(), &features::flags(version)), after_migration];
        let is_random = differences.iter().any(Option::is_some) && !answers.is_repeatable(model, &answer)?;
        Ok((!is_random).then_some(differences))
    });

    let (mut compared, mut agreed, mut faults) = (0, [0; 2], 0);
    let mut names = Vec::new();
    for (model, verdict) in models.iter().zip(verdicts) {
        let relative = model.strip_prefix(&codebase.folder)?.to_string_lossy().replace('\\', "/");
        let name = format!("{}/{relative}", codebase.name);
        for (at, difference) in verdict?.iter().flatten().enumerate() {
            let stage = format!("{}{}", real.prefix(), known::STAGES[at]);
            compared += usize::from(at == 0);
            agreed[at] += usize::from(difference.is_none());
            match (difference, known.lists(&name, &stage)) {
                (Some(difference), false) => println!("  {name} ({stage}): {difference}"),
                (None, true) => println!("  {name} ({stage}): is listed as a known difference, but agrees"),
                _ => continue,
            }
            faults += 1;
        }
        names.push(name);
    }
    for listed in known.models_of(&codebase.name).filter(|listed| !names.iter().any(|name| name == listed)) {
        println!("  {listed}: is listed as a known difference, but does not exist");
        faults += 1;
    }
    if compared == 0 {
        return Err(format!("{} has no model that can be compared", codebase.name).into());
    }
    let ([run, migrate], rest) = (agreed, models.len() - compared);
    println!(
        "{}: {}run {run}/{compared}, migrate {migrate}/{compared} ({rest} more files are empty, random or too slow)",
        codebase.name,
        real.prefix()
    );
    Ok(faults)
}
