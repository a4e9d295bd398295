//! Properties of generated programs. The long runs take their seeds from `SEEDS`, such as `SEEDS=0..1000,4111`.
//! `SHOWN` says how many faults to cut down and show, and `SCAD2_TEST_OPENSCAD` which OpenSCAD to compare with.

mod expressions;
mod findings;
mod installed;
pub mod program;
mod reruns;
mod shrink;

use std::ops::Range;
use std::path::Path;

use scad2::check::Silent;
use scad2::limits::Limits;
use scad2::migrate::{self, MemoryFiles, Migration};
use scad2::openscad::Reference;
use scad2::source::Language;
use scad2::syntax::ast::StmtKind;
use scad2::version::{Date, Feature, Version};
use scad2::{Verdict, eval, rewrite, syntax, workers};

use self::program::{Program, generate_for};

/// How many of a run's faults are cut down and shown.
const SHOWN: usize = 12;

/// Its kind, which shrinking keeps, and its details.
type Fault = (&'static str, String);

/// Whether a program ran to its end and agrees, or else what is wrong.
type Finding = Result<bool, Fault>;

pub fn limits() -> Limits {
    Limits { steps: 50_000, recursion: 200, tail_calls: 2000, list_size: 100_000, ..Limits::default() }
}

fn texts(program: &Program) -> Vec<(&str, &str)> {
    program.iter().map(|(name, text)| (&**name, &**text)).collect()
}

fn migrated(version: Version, program: &Program, strict: bool) -> Migration {
    let (project, layout) = MemoryFiles::project(&texts(program), limits());
    // Threads load files in any order. Fixing one for each mode tries both, and makes a seed repeatable.
    let order = layout.sources.iter().map(|entry| &entry.from);
    let order: Vec<_> = if strict { order.rev().collect() } else { order.collect() };
    order.into_iter().for_each(|path| drop(project.load(path)));
    let (rewrite, eval) =
        (rewrite::Options { strict, ..Default::default() }, eval::Options { version, ..Default::default() });
    let options = migrate::Options { rewrite, eval, ..Default::default() };
    migrate::migrate(&project, layout, &options, &Silent)
}

/// Whether the model ran to its end and was found the same.
fn translates(version: Version, program: &Program, strict: bool) -> Finding {
    let migration = migrated(version, program, strict);
    if let Some(left) = migration.left.first() {
        return Err(("the program does not parse", left.errors[0].to_string()));
    }
    let details = || {
        migration
            .files
            .iter()
            .map(|file| format!("{}\n{:?}\n{:?}\n", file.translation.text, file.verdict, file.made_strict))
            .collect()
    };
    for file in &migration.files {
        let (old, new) = (&file.old.source.text, &file.translation.text);
        match &file.verdict {
            Verdict::Different(_) if strict => return Err(("the strict translation differs", details())),
            Verdict::Different(_) => return Err(("the translation differs", details())),
            Verdict::NotRun(Some(cause)) if cause.place.is_none() && cause.what.contains("fault") => {
                return Err(("a panic", details()));
            }
            _ if file.made_strict.is_some() => return Err(("only the strict translation is the same", details())),
            _ if syntax::comments(old).iter().any(|comment| !new.contains(&old[comment.range()])) => {
                return Err(("a comment is lost", details()));
            }
            _ => {}
        }
    }
    Ok(migration.files.last().is_some_and(|model| model.verdict == Verdict::Same))
}

fn translates_both_ways(version: Version, program: &Program) -> Finding {
    Ok(translates(version, program, false)? & translates(version, program, true)?)
}

/// A shape is a value, so a statement gives the same tree when it is first kept in a list. Echoes may come later.
fn statements_are_values(version: Version, program: &Program) -> Finding {
    let migration = migrated(version, program, true);
    if !migration.left.is_empty() {
        return Ok(false);
    }
    let (project, _) = MemoryFiles::project(&[], limits());
    let tree = |keeps: bool| {
        let parse = |file: &migrate::Migrated| {
            let mut text = file.translation.text.clone();
            let parsed = project.parse(&file.entry.to, Language::Dialect, &text);
            for statement in parsed.statements.iter().rev().filter(|_| keeps) {
                if let StmtKind::Expr(shape) = &statement.kind {
                    text.insert_str(shape.span.end as usize, ";}][0];");
                    text.insert_str(shape.span.start as usize, "; [{");
                }
            }
            project.parse(&file.entry.to, Language::Dialect, text)
        };
        let files: Vec<_> = migration.files.iter().map(parse).collect();
        let (project, model) = (project.with_files(files.clone()), files.last().unwrap());
        let mut outcome = eval::run(&project, model, &eval::Options::default());
        outcome.messages.clear();
        (Reference::from_outcome(&outcome, Path::new("")), model.source.text.clone())
    };
    let [(placed, _), (kept, text)] = [false, true].map(tree);
    match placed.difference(&kept).filter(|_| placed.failure.is_none()) {
        Some(difference) => Err(("a statement differs as a value", format!("{text}\n{difference}"))),
        None => Ok(placed.failure.is_none()),
    }
}

/// The version that a seed's program is written for. Half are for 2021.01.
fn version_for(seed: u64) -> Version {
    match seed % 8 {
        1 | 3 => with_features(Version::on(Date::new(2025, 7, 18)), false),
        5 => with_features(Version::SNAPSHOT, false),
        7 => with_features(Version::SNAPSHOT, true),
        _ => Version::STABLE,
    }
}

/// The version with those of the generator's features that it has.
fn with_features(version: Version, is_lazy: bool) -> Version {
    let features = [Feature::ObjectFunction].into_iter().chain(is_lazy.then_some(Feature::LazyUnion));
    features.fold(version, |version, feature| version.enable(feature).unwrap_or(version))
}

/// Something that should hold for every program.
struct Property<'a> {
    /// How many programs to test at a time.
    batch: usize,
    test: &'a (dyn Fn(Version, &[Program]) -> Vec<Finding> + Sync),
}

impl Property<'_> {
    /// The smallest program that shows the same kind of fault, with what it gives.
    fn described(&self, version: Version, seed: u64, kind: &str) -> String {
        let first_failing = |programs: &[Program]| {
            (self.test)(version, programs).iter().position(|found| found.as_ref().is_err_and(|fault| fault.0 == kind))
        };
        let small = shrink::shrink(generate_for(version, seed), self.batch, &first_failing);
        let files = small.iter().filter(|(_, text)| !text.trim().is_empty());
        let files: String = files.map(|(name, text)| format!("-- {name}\n{}\n", text.trim())).collect();
        let details = (self.test)(version, &[small]).remove(0).err().unwrap_or_default().1;
        format!("== seed {seed}, {}: {kind}\n{files}-- gives\n{}\n", version.statement(), details.trim())
    }

    /// Every batch is written for the version of its first seed.
    fn holds(&self, seeds: impl IntoIterator<Item = u64>, version_for: impl Fn(u64) -> Version + Sync) {
        let seeds: Vec<u64> = seeds.into_iter().collect();
        let results = workers::map(&seeds.chunks(self.batch).collect::<Vec<_>>(), |batch| {
            let version = version_for(batch[0]);
            let programs: Vec<Program> = batch.iter().map(|&seed| generate_for(version, seed)).collect();
            let findings = (self.test)(version, &programs).into_iter().zip(*batch);
            let noted = |(found, &seed): (Finding, &u64)| {
                // A long run shows its progress and its faults as it goes.
                match &found {
                    Err((kind, _)) => println!("seed {seed}: {kind}"),
                    Ok(_) if seed % 10_000 == 9999 => println!("seed {seed} is done"),
                    Ok(_) => {}
                }
                found.map_err(|(kind, _)| (version, seed, kind))
            };
            findings.map(noted).collect::<Vec<_>>()
        });
        let conclusive = results.iter().flatten().filter(|result| **result == Ok(true)).count();
        let faults: Vec<_> = results.into_iter().flatten().filter_map(Result::err).collect();
        println!("{} programs: {conclusive} ran to their end and agree, {} faults", seeds.len(), faults.len());
        let shown = std::env::var("SHOWN").map_or(SHOWN, |text| text.parse().expect("SHOWN is a number"));
        workers::map(&faults[..faults.len().min(shown)], |&(version, seed, kind)| {
            println!("{}", self.described(version, seed, kind));
        });
        assert!(faults.is_empty(), "seeds {:?}", faults.iter().map(|(_, seed, _)| seed).take(50).collect::<Vec<_>>());
        assert!(conclusive * 10 >= seeds.len() * 8, "too few programs ran to their end");
    }
}

fn holds_for_each(
    seeds: impl IntoIterator<Item = u64>,
    version_for: impl Fn(u64) -> Version + Sync,
    test: fn(Version, &Program) -> Finding,
) {
    let test = &|version, programs: &[Program]| programs.iter().map(|program| test(version, program)).collect();
    Property { batch: 1, test }.holds(seeds, version_for);
}

pub fn chosen_seeds(default: Range<u64>) -> Vec<u64> {
    let Ok(text) = std::env::var("SEEDS") else { return default.collect() };
    let number = |text: &str| text.parse::<u64>().expect("SEEDS holds numbers and FROM..TO, with commas between");
    let seeds = |part: &str| match part.split_once("..") {
        Some((from, to)) => number(from)..number(to),
        None => number(part)..number(part) + 1,
    };
    text.split(',').flat_map(seeds).collect()
}

#[test]
fn translations_parse_keep_their_comments_and_behave_the_same() {
    holds_for_each(0..300, version_for, translates_both_ways);
}

#[test]
fn a_statement_gives_the_same_shapes_as_a_value() {
    holds_for_each(0..300, |seed| version_for(seed % 2), statements_are_values);
}

#[test]
#[ignore = "takes long"]
fn many_translations_behave_the_same() {
    holds_for_each(chosen_seeds(0..100_000), version_for, translates_both_ways);
}

#[test]
#[ignore = "needs OpenSCAD"]
fn many_programs_run_as_in_openscad() {
    const BATCH: u64 = 100;
    let (seeds, installed) = (chosen_seeds(0..3000), installed::OPENSCAD.version().expect("OpenSCAD gives no version"));
    if installed.is_snapshot() {
        let version_for = |seed| with_features(installed, seed / BATCH % 6 == 5);
        Property { batch: BATCH as usize, test: &installed::agree_together }.holds(seeds, version_for);
    } else {
        holds_for_each(seeds, |_| installed, installed::agrees_alone);
    }
}
