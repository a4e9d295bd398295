//! Every model of `corpus/` against the results recorded from OpenSCAD 2021.01 in `tests/openscad`.
//!
//! After changing the corpus, record them again with `cargo run --example conformance -- --record`.

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use scad2::builtins;
use scad2::openscad::Reference;

use crate::support::Folder;

fn repository() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn models(folder: &str) -> Vec<PathBuf> {
    let entries = walkdir::WalkDir::new(repository().join(folder)).sort_by_file_name().into_iter();
    let paths = entries.map(|entry| entry.unwrap().into_path());
    let models: Vec<PathBuf> = paths.filter(|path| path.extension().is_some_and(|found| found == "scad")).collect();
    assert!(!models.is_empty());
    models
}

fn recorded(model: &Path) -> Reference {
    let relative = model.strip_prefix(repository().join("corpus")).unwrap();
    let path = repository().join("tests/openscad").join(relative).with_extension("txt");
    let text = fs::read_to_string(&path).unwrap_or_else(|_| panic!("{} has not been recorded", relative.display()));
    let text = text.replace("\r\n", "\n");
    let (log, csg) = text.split_once("--------\n").unwrap();
    Reference::from_run(true, log, csg)
}

fn ours(folder: &Folder, model: &Path) -> Reference {
    let run = folder.scad2(&["run", model.to_str().unwrap(), "-o", "-"]);
    Reference::from_run(run.code == Some(0), &run.stderr, &run.stdout)
}

/// Runs `fault` on each model under `corpus` with both results, and fails with all that it finds.
fn assert_none(corpus: &str, fault: impl Fn(&Reference, &Reference) -> Option<String>) {
    let folder = Folder::with(&[]);
    let found =
        |model: &PathBuf| Some(format!("{}: {}", model.display(), fault(&recorded(model), &ours(&folder, model))?));
    let faults: Vec<String> = models(corpus).iter().filter_map(found).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn trees_and_echoes_are_those_of_openscad() {
    assert_none("corpus", Reference::difference);
}

#[test]
fn built_ins_print_exactly_as_in_openscad() {
    let lines =
        |side: &Reference| side.echoes.iter().cloned().chain(side.csg.trim_end().lines().map(String::from)).collect();
    assert_none("corpus/builtins", |theirs, ours| {
        let (theirs, ours): (Vec<String>, Vec<String>) = (lines(theirs), lines(ours));
        // The sign of a NaN depends on the processor.
        let differ = |(a, b): &(&String, &String)| a.replace("-nan", "nan") != b.replace("-nan", "nan");
        theirs.iter().zip(&ours).find(differ).map(|(theirs, ours)| format!("\n  {theirs}\n  {ours}"))
    });
}

#[test]
fn built_ins_warn_on_the_lines_where_openscad_does() {
    let lines = |side: &Reference| -> BTreeSet<usize> {
        let line = |warning: &String| warning.rsplit_once(", line ")?.1.split_whitespace().next()?.parse().ok();
        side.warnings.iter().filter_map(line).collect()
    };
    assert_none("corpus/builtins", |theirs, ours| {
        // A few of OpenSCAD's warnings give no line.
        let unplaced = theirs.warnings.iter().filter(|warning| !warning.contains(", line ")).count();
        let (theirs, ours) = (lines(theirs), lines(ours));
        let (missing, surplus) = (&theirs - &ours, &ours - &theirs);
        (!missing.is_empty() || surplus.len() > unplaced)
            .then(|| format!("missing at {missing:?}, surplus at {surplus:?}"))
    });
}

#[test]
fn a_flat_export_gives_the_same_tree_again() {
    let folder = Folder::with(&[]);
    let tree = |model: &str| {
        folder.scad2(&["run", model, "-o", "again.scad"]).exits(0);
        folder.read("again.scad")
    };
    // A matrix that is divided by a last entry of 0 cannot be written so that it survives a second division.
    for model in models("corpus/builtins").iter().filter(|model| !model.ends_with("degenerate-matrix.scad")) {
        let flat = tree(model.to_str().unwrap());
        folder.write("flat.scad", &flat);
        assert_eq!(tree("flat.scad").replace("-0,", "0,"), flat.replace("-0,", "0,"), "{}", model.display());
    }
}

#[test]
fn the_corpus_calls_every_built_in() {
    let text: String = models("corpus/builtins").iter().map(|model| fs::read_to_string(model).unwrap()).collect();
    let words: BTreeSet<&str> = text
        .split_inclusive('(')
        .filter_map(|part| {
            part.strip_suffix('(')?.rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_').next()
        })
        .collect();
    let functions = builtins::functions().filter(|function| !function.dialect_only).map(|function| function.name);
    let names = functions.chain(builtins::shapes().map(|shape| shape.name));
    assert_eq!(names.filter(|name| !words.contains(name)).collect::<Vec<_>>(), [""; 0]);
}
