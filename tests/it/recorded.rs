//! Every model of `corpus/` against the results recorded from OpenSCAD 2021.01 in `tests/openscad`, and from a snapshot
//! in `tests/snapshot`.
//!
//! After changing the corpus, record them again with `cargo run --example conformance -- --record`.

#[path = "../../examples/support/features.rs"]
mod features;

use std::collections::BTreeSet;
use std::fs;
use std::path::{Path, PathBuf};

use scad2::builtins;
use scad2::openscad::Reference;
use scad2::version::{Feature, Version};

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

fn snapshot() -> Version {
    "2025.07.18".parse().unwrap()
}

fn recorded(model: &Path, version: Version) -> Reference {
    let relative = model.strip_prefix(repository().join("corpus")).unwrap();
    let folder = if version.is_snapshot() { "tests/snapshot" } else { "tests/openscad" };
    let path = repository().join(folder).join(relative).with_extension("txt");
    let text = fs::read_to_string(&path).unwrap_or_else(|_| panic!("{} has not been recorded", relative.display()));
    let text = text.replace("\r\n", "\n");
    let (log, csg) = text.split_once("--------\n").unwrap();
    Reference::from_run(true, log, csg)
}

fn ours(folder: &Folder, model: &Path, version: Version) -> Reference {
    let flags = features::flags(features::as_asked_by(model, version));
    let args = ["run", model.to_str().unwrap(), "-o", "-"].into_iter().chain(flags.iter().map(String::as_str));
    let run = folder.scad2(&args.collect::<Vec<_>>());
    Reference::from_run(run.code == Some(0), &run.stderr, &run.stdout)
}

/// Whether the model is left to the conformance job: a known difference, or one that measures an installed font.
fn is_left_out(model: &Path, version: Version) -> bool {
    let name = format!("`{}`", model.strip_prefix(repository()).unwrap().display()).replace('\\', "/");
    let stage = if version.is_snapshot() { "snapshot run" } else { "run" };
    let page = fs::read_to_string(repository().join("docs/known-differences.md")).unwrap();
    let lists = |row: &str| match row.split('|').map(str::trim).collect::<Vec<_>>()[..] {
        ["", listed, stages, ..] => listed == name && stages.split(", ").any(|listed| listed == stage),
        _ => false,
    };
    let measures = ["textmetrics.scad", "fontmetrics.scad"].iter().any(|name| model.ends_with(name));
    page.lines().any(lists) || (measures && version.is_snapshot())
}

/// Runs `fault` on each model under `corpus` with both results, and fails with all that it finds.
fn assert_none(corpus: &str, version: Version, fault: impl Fn(&Reference, &Reference) -> Option<String>) {
    let folder = Folder::with(&[]);
    let found = |model: &PathBuf| {
        Some(format!("{}: {}", model.display(), fault(&recorded(model, version), &ours(&folder, model, version))?))
    };
    let faults: Vec<String> =
        models(corpus).iter().filter(|model| !is_left_out(model, version)).filter_map(found).collect();
    assert!(faults.is_empty(), "{}", faults.join("\n"));
}

#[test]
fn trees_and_echoes_are_those_of_openscad() {
    assert_none("corpus", Version::STABLE, Reference::difference);
}

#[test]
fn trees_and_echoes_are_those_of_the_snapshot() {
    assert_none("corpus", snapshot(), Reference::difference);
}

#[test]
fn built_ins_print_exactly_as_in_openscad() {
    let lines =
        |side: &Reference| side.echoes.iter().cloned().chain(side.csg.trim_end().lines().map(String::from)).collect();
    // The sign of a NaN depends on the processor, and so does the integer of a number out of range. The sign of a zero
    // in a matrix depends on the order of its sums.
    let unsigned = |line: &String| match line.contains("multmatrix") {
        true => line.replace("-nan", "nan").replace("-0,", "0,").replace("-0]", "0]"),
        false => line.replace("-nan", "nan").replace("2147483647", "2147483648"),
    };
    for version in [Version::STABLE, snapshot()] {
        assert_none("corpus/builtins", version, |theirs, ours| {
            let (theirs, ours): (Vec<String>, Vec<String>) = (lines(theirs), lines(ours));
            let first = theirs.iter().zip(&ours).find(|(a, b)| unsigned(a) != unsigned(b));
            first.map(|(theirs, ours)| format!("\n  {theirs}\n  {ours}"))
        });
    }
}

#[test]
fn built_ins_warn_on_the_lines_where_openscad_does() {
    let lines = |side: &Reference| -> BTreeSet<usize> {
        let line = |warning: &String| warning.rsplit_once(", line ")?.1.split_whitespace().next()?.parse().ok();
        side.warnings.iter().filter_map(line).collect()
    };
    assert_none("corpus/builtins", Version::STABLE, |theirs, ours| {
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
    let text: String = [models("corpus/builtins"), models("corpus/versions")]
        .concat()
        .iter()
        .map(|model| fs::read_to_string(model).unwrap())
        .collect();
    let words: BTreeSet<&str> = text
        .split_inclusive('(')
        .filter_map(|part| {
            part.strip_suffix('(')?.rsplit(|letter: char| !letter.is_alphanumeric() && letter != '_').next()
        })
        .collect();
    let newest = Feature::ALL.into_iter().fold(Version::SNAPSHOT, |version, feature| version.enable(feature).unwrap());
    let names = [Version::STABLE, newest].into_iter().flat_map(|version| {
        let functions = builtins::functions_in(version).filter(|function| !function.dialect_only);
        functions.map(|function| function.name).chain(builtins::shapes_in(version).map(|shape| shape.name))
    });
    assert_eq!(names.filter(|name| !words.contains(name)).collect::<Vec<_>>(), [""; 0]);
}
