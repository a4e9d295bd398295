//! Generated programs do the same once they are built. The long runs take their seeds from `SEEDS`, such as `0..100000`.
//!
//! The output is the first one that is written, before any run has shown where a helper is needed.

use std::time::Duration;

use scad2::limits::Limits;
use scad2::openscad::{OpenScad, Reference};
use scad2::project::{NoFiles, Project};
use scad2::source::Language;
use scad2::{build, eval, workers};

use super::program::generate;
use crate::generated::chosen_seeds;
use crate::support::Folder;

const SHOWN: usize = 6;
const PROGRAMS_TO_A_RUN: usize = 25;

fn project() -> Project {
    Project::new(NoFiles, Vec::new(), Limits { steps: 2_000_000, list_size: 100_000, ..Limits::default() })
}

fn options() -> eval::Options {
    eval::Options { echoes_as_text: true, preview: true, ..eval::Options::default() }
}

/// The output, if the program runs to its end.
fn built(source: &str) -> Result<Option<String>, String> {
    let project = project();
    let file = project.parse("/model.scad2", Language::Dialect, source);
    let text = build::compile(&project, &file).map_err(|errors| errors[0].to_string())?;
    let output = project.parse("/model.scad", Language::OpenScad, &text);
    let mut finishes = true;
    for defines in ["", "flag = false;"] {
        let shown = |difference| format!("{defines} {difference}\n{}", text.split("// Helpers").next().unwrap());
        finishes &= super::agrees(&project, &file, &output, defines).map_err(shown)?;
    }
    Ok(finishes.then_some(text))
}

fn assert_none(mut faults: Vec<String>, of: usize) {
    faults.sort_by_key(String::len);
    assert!(faults.is_empty(), "{} of {of} differ\n\n{}", faults.len(), faults[..faults.len().min(SHOWN)].join("\n\n"));
}

fn compare(seeds: &[u64]) {
    let results = workers::map(seeds, |&seed| {
        let source = generate(seed);
        built(&source).map(|text| text.is_some()).map_err(|fault| format!("seed {seed}:\n{source}{fault}"))
    });
    let finished = results.iter().filter(|result| **result == Ok(true)).count();
    println!("{finished} of {} programs ran to their end and were the same", seeds.len());
    assert_none(results.into_iter().filter_map(Result::err).collect(), seeds.len());
    assert!(finished * 4 > seeds.len() * 3, "only {finished} ran to their end");
}

#[test]
fn a_few_programs_do_the_same_once_built() {
    // The last three evaluate a child that echoes, to count it and to slice it.
    compare(&Vec::from_iter((0..20).chain([2433, 4715, 27_098])));
}

#[test]
#[ignore = "long"]
fn many_programs_do_the_same_once_built() {
    compare(&chosen_seeds(0..5000));
}

/// Each program becomes the body of a module, so that one run of OpenSCAD serves many.
fn difference_in_openscad(openscad: &OpenScad, programs: &[(u64, String, String)]) -> Option<String> {
    let source: String =
        programs.iter().map(|(seed, text, _)| format!("p{seed} = () -> {{ {text} }};\np{seed}();\n")).collect();
    let built: String =
        programs.iter().map(|(seed, _, text)| format!("module p{seed}() {{\n{text}\n}}\np{seed}();\n")).collect();
    let (folder, project) = (Folder::with(&[("all.scad", &built)]), project());
    let options = eval::Options { steps: Some(u64::MAX), ..options() };
    let outcome = eval::run(&project, &project.parse(folder.path("all.scad2"), Language::Dialect, source), &options);
    let theirs = openscad.evaluate(&folder.path("all.scad"), &[], Duration::from_secs(600)).unwrap();
    let difference = theirs.difference(&Reference::from_outcome(&outcome, folder.root()))?;
    match programs {
        [(seed, source, _)] => Some(format!("seed {seed}:\n{source}{difference}")),
        _ => programs
            .chunks(programs.len().div_ceil(2))
            .find_map(|half| difference_in_openscad(openscad, half))
            .or(Some(difference)),
    }
}

#[test]
#[ignore = "needs OpenSCAD 2021.01"]
fn many_built_programs_do_the_same_in_openscad() {
    let (openscad, seeds) = (OpenScad::find(None).unwrap(), chosen_seeds(0..2200));
    let programs = workers::map(&seeds, |&seed| {
        let source = generate(seed);
        built(&source).ok().flatten().map(|text| (seed, source, text))
    });
    let programs: Vec<_> = programs.into_iter().flatten().collect();
    println!("{} programs go to OpenSCAD", programs.len());
    let runs: Vec<_> = programs.chunks(PROGRAMS_TO_A_RUN).collect();
    assert_none(
        workers::map(&runs, |run| difference_in_openscad(&openscad, run)).into_iter().flatten().collect(),
        runs.len(),
    );
}
