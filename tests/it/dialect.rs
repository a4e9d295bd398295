//! Runs the examples in the dialect's documentation, in `tests/dialect`, and in `models`.
//!
//! Three kinds of fenced block are examples:
//! - `repl`: entries after `> `, continued on indented lines, each followed by what it prints. An
//!   `error:`, `warning:` or `ECHO:` line need only begin the real one.
//! - `scad2`: a program that runs without a warning. With a path after `scad2`, it is a file for later examples.
//! - `openscad`: a program that behaves the same as the `scad2` block after it, or with a path, a file.

use std::fs;
use std::path::Path;

use scad2::Verdict;

use crate::support::Folder;

fn is_message(line: &str) -> bool {
    ["error:", "warning:", "ECHO:"].iter().any(|start| line.starts_with(start))
}

/// What is wrong with a transcript, if anything.
fn replay(folder: &Folder, transcript: &str) -> Option<String> {
    let (typed, shown): (Vec<&str>, Vec<&str>) = transcript.lines().partition(|line| line.starts_with(['>', ' ']));
    let (messages, values): (Vec<&str>, Vec<&str>) = shown.into_iter().partition(|line| is_message(line));
    let input: String = typed.iter().map(|line| format!("{}\n", &line[1..])).collect();
    let run = folder.scad2_with_input(&["eval"], &input);
    let reported: Vec<&str> = run.stderr.lines().filter(|line| is_message(line)).collect();
    let same_messages =
        reported.len() == messages.len() && reported.iter().zip(&messages).all(|(a, b)| a.starts_with(b));
    let holds = same_messages && run.stdout.lines().eq(values) && !input.is_empty();
    (!holds).then(|| format!("{}{}", run.stdout, reported.join("\n")))
}

fn run_program(folder: &Folder, program: &str, original: Option<&str>) -> Option<String> {
    folder.write("example.scad2", program);
    let run = folder.scad2(&["run", "example.scad2", "--hardwarnings"]);
    if run.code != Some(0) {
        return Some(run.stderr);
    }
    let verdict = scad2::check(original?, program);
    (!matches!(verdict, Ok(Verdict::Same))).then(|| format!("{verdict:?}"))
}

fn assert_examples(page: &str) {
    let text = fs::read_to_string(Path::new(env!("CARGO_MANIFEST_DIR")).join(page)).unwrap().replace("\r\n", "\n");
    let folder = Folder::with(&[]);
    let (mut original, mut ran, mut failures) = (None, 0, String::new());
    for block in text.split("\n```").skip(1).step_by(2) {
        let (label, code) = block.split_once('\n').unwrap();
        let failure = match label.split_once(' ') {
            Some((_, path)) => {
                folder.write(path, code);
                continue;
            }
            None if label == "openscad" => {
                assert!(original.replace(code).is_none(), "{page}: an original has no translation");
                continue;
            }
            None if label == "sh" => continue,
            None if label == "repl" => replay(&folder, code),
            None if label == "scad2" => run_program(&folder, code, original.take()),
            None => panic!("{page}: a block labelled {label:?} would not be run"),
        };
        ran += 1;
        failures.extend(failure.map(|failure| format!("\n{code}\n--- gave ---\n{failure}\n")));
    }
    assert!(ran > 0 && original.is_none() && failures.is_empty(), "{page}: {failures}");
}

#[test]
fn the_tour_is_true() {
    assert_examples("docs/dialect-tour.md");
}

#[test]
fn the_reference_is_true() {
    assert_examples("docs/dialect-reference.md");
}

#[test]
fn the_departures_are_true() {
    assert_examples("docs/departures.md");
}

#[test]
fn functions_and_shapes_are_values() {
    assert_examples("tests/dialect/functions.md");
}

#[test]
fn sequences_share_their_operations() {
    assert_examples("tests/dialect/sequences.md");
}

#[test]
fn assignment_is_local() {
    assert_examples("tests/dialect/imperative.md");
}

#[test]
fn records_have_fields() {
    assert_examples("tests/dialect/records.md");
}

#[test]
fn arrays_broadcast() {
    assert_examples("tests/dialect/arrays.md");
}

#[test]
fn a_wrong_transcript_is_caught() {
    let folder = Folder::with(&[]);
    assert_eq!(replay(&folder, "> 1 +\n  1\n2"), None);
    for wrong in ["> 1 + 1\n3", "> 1 + 1\n2\nerror: no", "> unknown\nundef", "2"] {
        assert!(replay(&folder, wrong).is_some(), "{wrong}");
    }
}

#[test]
fn every_model_makes_shapes_without_a_warning_and_is_laid_out() {
    let models = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/models");
    let folder = Folder::with(&[]);
    let paths: Vec<_> = fs::read_dir(&models).unwrap().map(|entry| entry.unwrap().path()).collect();
    assert!(paths.len() >= 3);
    for path in paths {
        folder.scad2(&["run", &path.to_string_lossy(), "--hardwarnings", "-o", "-"]).exits(0).prints(");");
    }
    folder.scad2(&["fmt", "--check", &models.to_string_lossy()]).exits(0);
}
