//! A model that is compiled once and run with other values does what it does with each `-D` by itself.

use std::path::Path;
use std::sync::Arc;

use scad2::eval::{self, Outcome};
use scad2::migrate::MemoryFiles;
use scad2::openscad::Reference;
use scad2::project::{File, Project};
use scad2::source::Language;
use scad2::version::Version;

use super::program::{Program, generate_for};
use super::{limits, migrated, texts, version_for};

/// For each `-D`, the echoes of the rerun; `None` where it needs a program of its own.
fn compared(project: &Project, model: &Arc<File>, version: Version, defines: &[&str]) -> Vec<Option<String>> {
    let options = eval::Options { version, seed: Some(1), ..Default::default() };
    let result = |outcome: &Outcome| Reference::from_outcome(outcome, Path::new(""));
    eval::with_reruns(project, model, &options, |reruns| {
        let rerun = |text: &&str| {
            let define = project.parse("-D", Language::OpenScad, *text);
            let again = reruns.run(&define, None, None)?;
            let alone = eval::run(project, model, &eval::Options { defines: vec![define], ..options.clone() });
            assert_eq!(result(&alone).difference(&result(&again)), None, "{text} in\n{}", model.source.text);
            assert_eq!(alone.failure.is_some(), again.failure.is_some());
            Some(again.echoes().map(|echo| echo.text.as_str()).collect::<Vec<_>>().join("; "))
        };
        defines.iter().map(rerun).collect()
    })
}

fn original(files: &[(&str, &str)], version: Version, defines: &[&str]) -> Vec<Option<String>> {
    let (project, layout) = MemoryFiles::project(files, limits());
    let model = layout.sources.iter().find(|pair| pair.from.ends_with("main.scad")).unwrap();
    compared(&project, &project.load(&model.from).unwrap(), version, defines)
}

#[test]
fn a_value_reaches_every_file_that_defines_it_and_lasts_one_run() {
    let files = [
        ("main.scad", "use <lib.scad>\nearly = n; n = 1; m = 2; echo(early, n, m, f());"),
        ("lib.scad", "n = 5; function f() = n;"),
    ];
    let found = original(&files, Version::STABLE, &["n = -3;", "m = [1, \"a\"];"]);
    assert_eq!(found, [Some("undef, -3, 2, -3".into()), Some("undef, 1, [1, \"a\"], 5".into())]);
}

#[test]
fn a_value_that_changes_the_code_is_refused() {
    let files = [
        ("main.scad", "use <lib.scad>\nn = 1; on = false; $fn = 3; echo(on ? f() : n);"),
        ("lib.scad", "function f() = n;"),
    ];
    let found = original(&files, Version::STABLE, &["$fn = 4;", "on = n;", "n = 2;", "n = 2; on = true;", "n = 3;"]);
    assert_eq!(found, [None, None, Some("2".into()), None, None]);
}

#[test]
fn a_default_that_is_computed_once_is_not_kept_for_the_next_run() {
    let files = [("main.scad", "k = 1; function f(n, z = n + k) = n ? f(n - 1) : z; echo(f(1, 0));")];
    assert_eq!(original(&files, Version::STABLE, &["k = 2;", "k = 3;"]), [Some("3".into()), Some("4".into())]);
}

#[test]
fn generated_programs_and_their_translations_rerun_as_they_run() {
    let defines = ["n = 0;", "a = [1, 2];", "b = 3;", "m = 2;", "g = 1;", "v = [];", "n = 2;", "f = undef;"];
    let mut reruns = 0;
    for seed in 0..150 {
        let version = version_for(seed);
        let program: Program = generate_for(version, seed);
        reruns += original(&texts(&program), version, &defines).iter().flatten().count();
        let new = migrated(version, &program, false).new;
        let model = new.files.iter().find(|file| file.path().ends_with("main.scad2")).unwrap();
        reruns += compared(&new.project, model, version, &defines).iter().flatten().count();
    }
    assert!(reruns > 1000, "only {reruns} reruns were compared");
}
