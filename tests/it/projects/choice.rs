//! Which version is chosen when none is given.

use scad2::eval;
use scad2::project::Project;
use scad2::settings::choice;
use scad2::source::Language;
use scad2::version::Version;

use crate::support::Folder;

const NOTE: &str = "reading this as OpenSCAD snapshot";

/// The features of the snapshot that is chosen, if one is, and how many runs that took.
fn chosen(model: &str) -> (Option<Vec<&'static str>>, usize) {
    let project = Project::in_memory();
    let root = project.parse("a.scad", Language::OpenScad, model);
    let mut runs = 0;
    let mut run_as = |version| {
        runs += 1;
        eval::run(&project, &root, &eval::Options { version, ..Default::default() })
    };
    let first = run_as(Version::STABLE);
    let (_, choice) = choice::after_run(&project, Version::STABLE, first, run_as);
    (choice.map(|choice| choice.version.features().map(|feature| feature.name()).collect()), runs)
}

#[test]
fn a_model_that_runs_well_under_2021_runs_once() {
    assert_eq!(chosen("function width(s) = textmetrics(s).size.x; cube(1); echo(nothing);"), (None, 1));
    assert_eq!(chosen("module roof() cube(1); roof();"), (None, 1));
    assert_eq!(chosen("if (version()[0] > 2021) fill() square(1);"), (None, 1));
}

#[test]
fn a_name_that_only_a_snapshot_has_brings_its_feature() {
    assert_eq!(chosen("fill() square(1);"), (Some(vec![]), 2));
    assert_eq!(chosen("roof() square(1);"), (Some(vec!["roof"]), 2));
    // Each run gets far enough to meet the next feature.
    let nested = "fill() if (object(a = 1).a == 1) roof() square(1);";
    assert_eq!(chosen(nested), (Some(vec!["object-function", "roof"]), 4));
}

#[test]
fn a_failure_chooses_the_snapshot_only_if_that_passes() {
    assert_eq!(chosen("assert(version_num() > 20250000);").0, Some(vec![]));
    assert_eq!(chosen("assert(1 > 2);").0, None);
    assert_eq!(chosen("assert(version()[0] == 2021); fill() square(1);").0, None);
}

#[test]
fn a_module_of_a_missing_library_is_not_taken_for_a_snapshots() {
    assert_eq!(chosen("use <house.scad>\nroof();").0, None);
}

#[test]
fn run_and_eval_say_what_they_chose_and_obey_a_flag() {
    let folder = Folder::with(&[("a.scad", "echo(\"once\");\nroof() square(1);")]);
    let run = folder.scad2(&["run", "a.scad", "-o", "-"]).exits(0).prints("roof(").reports(NOTE);
    assert_eq!(run.reports("a.scad:2 calls `roof`").omits("WARNING").stderr.matches("once").count(), 1);
    folder.scad2(&["run", "a.scad", "--hardwarnings"]).exits(0).reports(NOTE);
    folder.scad2(&["run", "a.scad", "--openscad-version", "2021.01"]).exits(0).omits(NOTE).reports("unknown module");
    folder.scad2(&["eval", "has_key(object(a = 1), \"a\")"]).exits(0).prints("true").reports(NOTE);
}

#[test]
fn a_warning_of_2021_alone_does_not_choose_under_hardwarnings() {
    let folder = Folder::with(&[("a.scad", "linear_extrude(h = 3) square(1);")]);
    folder.scad2(&["run", "a.scad", "--hardwarnings"]).exits(1).omits(NOTE);
}

#[test]
fn translate_goes_by_the_calls_that_the_top_level_reaches() {
    let folder = Folder::with(&[]);
    let translate = |model: &str| folder.scad2_with_input(&["translate", "-"], model).exits(0);
    translate("module top() roof() square(1);\ntop();").reports(NOTE).prints("enable = [\"roof\"]");
    translate("cube(0x10);").reports(NOTE);
    translate("module unused() roof() square(1);\ncube(1);").omits(NOTE);
    translate("if (version()[0] > 2021) roof() square(1);").omits(NOTE);
    translate("module house() { module roof() cube(1); roof(); }\nhouse();").omits(NOTE);
}

#[test]
fn a_tree_gets_a_snapshot_only_if_that_mends_more_than_it_breaks() {
    let folder =
        Folder::with(&[("a.scad", "fill() square(1);"), ("b.scad", "roof() square(1);"), ("c.scad", "cube(1);")]);
    folder.scad2(&["migrate", ".", "-n"]).exits(0).reports(NOTE).reports("with roof");
    folder.write("b.scad", "assert(version()[0] == 2021);");
    folder.scad2(&["migrate", ".", "-n"]).omits(NOTE);
}

#[test]
fn a_snapshots_syntax_counts_in_a_used_file_too() {
    let folder = Folder::with(&[("a.scad", "use <lib.scad>\necho(f());"), ("lib.scad", "function f() = max(1, 2,);")]);
    folder.scad2(&["run", "a.scad"]).exits(0).reports("ECHO: 2").reports("lib.scad:1 needs a version that");
    folder.write("lib.scad", "function f(a = 2,) = a;");
    folder.scad2(&["run", "a.scad"]).exits(0).reports("ECHO: 2").omits(NOTE);
    // No version takes both of these commas.
    folder.write("lib.scad", "function f() = max(1,, 2,);");
    folder.scad2(&["run", "a.scad"]).exits(0).reports("ECHO: 2").omits(NOTE);
}
