//! Properties of generated programs. The long runs take their seeds from `SEEDS`, such as `SEEDS=0..100000`.

mod expressions;
mod findings;
pub mod program;
mod shrink;

use std::ops::Range;
use std::path::Path;
use std::time::Duration;

use scad2::check::Silent;
use scad2::limits::Limits;
use scad2::migrate::{self, Migration, Texts};
use scad2::openscad::{OpenScad, Reference};
use scad2::source::Language;
use scad2::syntax::ast::StmtKind;
use scad2::{Verdict, eval, rewrite, syntax, workers};

use self::program::{Program, generate};
use crate::support::Folder;

/// How many of a run's faults are cut down and shown.
const SHOWN: usize = 12;

/// Its kind, which shrinking keeps, and its details.
type Fault = (&'static str, String);

pub fn limits() -> Limits {
    Limits { steps: 50_000, recursion: 200, tail_calls: 2000, list_size: 100_000, ..Limits::default() }
}

fn texts(program: &Program) -> Vec<(&str, &str)> {
    program.iter().map(|(name, text)| (&**name, &**text)).collect()
}

fn migrated(program: &Program, strict: bool) -> Migration {
    let (project, layout) = Texts::project(&texts(program), limits());
    // Threads load files in any order. Fixing one for each mode tries both, and makes a seed repeatable.
    let order = layout.sources.iter().map(|entry| &entry.from);
    let order: Vec<_> = if strict { order.rev().collect() } else { order.collect() };
    order.into_iter().for_each(|path| drop(project.load(path)));
    let options = migrate::Options { rewrite: rewrite::Options { strict, ..Default::default() }, ..Default::default() };
    migrate::migrate(&project, layout, &options, &Silent)
}

/// Whether the model ran to its end and was found the same.
fn translates(program: &Program, strict: bool) -> Result<bool, Fault> {
    let migration = migrated(program, strict);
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

fn translates_both_ways(program: &Program) -> Result<bool, Fault> {
    Ok(translates(program, false)? & translates(program, true)?)
}

/// A shape is a value, so a statement gives the same tree when it is first kept in a list. Echoes may come later.
fn statements_are_values(program: &Program) -> Result<bool, Fault> {
    let migration = migrated(program, true);
    if !migration.left.is_empty() {
        return Ok(false);
    }
    let (project, _) = Texts::project(&[], limits());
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

/// Whether there was a result to compare.
fn runs_as_in_openscad(program: &Program) -> Result<bool, Fault> {
    let folder = Folder::with(&texts(program));
    let (project, model) = (scad2::project::Project::on_disk(limits()), folder.path("main.scad"));
    let root = project.load(&model).unwrap();
    let outcome = eval::run(&project, &root, &eval::Options { preview: true, ..Default::default() });
    if outcome.failure.as_ref().is_some_and(|failure| failure.kind != eval::FailureKind::Runtime) {
        return Ok(false);
    }
    let Ok(theirs) = OpenScad::find(None).unwrap().evaluate(&model, &[], Duration::from_secs(30)) else {
        return Ok(false);
    };
    match theirs.difference(&Reference::from_outcome(&outcome, folder.root())) {
        Some(difference) => Err(("OpenSCAD gives another result", difference)),
        None => Ok(theirs.failure.is_none() && !theirs.is_empty()),
    }
}

fn holds(seeds: Range<u64>, property: fn(&Program) -> Result<bool, Fault>) {
    let seeds: Vec<u64> = seeds.collect();
    let results = workers::map(&seeds, |&seed| property(&generate(seed)).map_err(|(kind, _)| (seed, kind)));
    let conclusive = results.iter().filter(|result| **result == Ok(true)).count();
    let faults: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    println!("{} programs: {conclusive} ran to their end and agree, {} faults", seeds.len(), faults.len());
    let findings = workers::map(&faults[..faults.len().min(SHOWN)], |&(seed, kind)| {
        let small = shrink::shrink(generate(seed), &|program| property(program).is_err_and(|fault| fault.0 == kind));
        let files = small
            .iter()
            .filter(|(_, text)| !text.trim().is_empty())
            .map(|(name, text)| format!("-- {name}\n{}\n", text.trim()));
        let details = property(&small).err().unwrap_or_default().1;
        format!("== seed {seed}: {kind}\n{}-- gives\n{}\n", files.collect::<String>(), details.trim())
    });
    findings.iter().for_each(|finding| println!("{finding}"));
    assert!(faults.is_empty(), "seeds {:?}", faults.iter().map(|(seed, _)| seed).take(50).collect::<Vec<_>>());
    assert!(conclusive * 10 >= seeds.len() * 8, "too few programs ran to their end");
}

fn chosen_seeds(default: Range<u64>) -> Range<u64> {
    std::env::var("SEEDS").map_or(default, |text| {
        let (from, to) = text.split_once("..").expect("SEEDS is FROM..TO");
        from.parse().unwrap()..to.parse().unwrap()
    })
}

#[test]
fn translations_parse_keep_their_comments_and_behave_the_same() {
    holds(0..300, translates_both_ways);
}

#[test]
fn a_statement_gives_the_same_shapes_as_a_value() {
    holds(0..300, statements_are_values);
}

#[test]
#[ignore = "takes long"]
fn many_translations_behave_the_same() {
    holds(chosen_seeds(0..100_000), translates_both_ways);
}

#[test]
#[ignore = "needs OpenSCAD"]
fn many_programs_run_as_in_openscad() {
    holds(chosen_seeds(0..3000), runs_as_in_openscad);
}
