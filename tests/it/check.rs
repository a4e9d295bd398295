//! `scad2 check` can fail, says where, and never calls a file the same that did not run.

use scad2::Verdict;

use crate::support::{Folder, Run};

fn check(old: &str, new: &str) -> Run {
    Folder::with(&[("a.scad", old), ("a.scad2", new)]).scad2(&["check", "a.scad"])
}

fn verdict(old: &str, new: &str) -> &'static str {
    scad2::check(old, new).unwrap().words()
}

#[test]
fn a_changed_number_is_shown_with_both_source_lines() {
    check("sphere(1);\ncube(2);\n", "sphere(1);\n\ncube(3);\n")
        .exits(1)
        .prints("different: a.scad")
        .prints("old: cube(size = [2, 2, 2]")
        .prints("a.scad:2: cube(2);")
        .prints("new: cube(size = [3, 3, 3]")
        .prints("a.scad2:3: cube(3);");
}

#[test]
fn numbers_are_compared_to_the_last_bit() {
    check("cube(0.3);", "cube(0.1 + 0.2);").exits(1).prints("0.30000000000000004");
    check("echo([0.3]);", "echo([0.1 + 0.2]);").exits(1).prints("0.30000000000000004");
    assert_eq!(verdict("translate([0.3, 0]) cube();", "translate([0.1 + 0.2, 0]) cube();"), "different");
}

#[test]
fn swapped_operands_of_a_difference_differ() {
    check("difference() {\n cube(2);\n sphere(1);\n}", "difference() << [\n sphere(1),\n cube(2),\n];")
        .exits(1)
        .prints("a shape inside difference() differs")
        .prints("a.scad:2: cube(2);")
        .prints("a.scad2:2: sphere(1),");
}

#[test]
fn a_flattened_loop_under_an_intersection_differs() {
    let old = "intersection() for (i = [1:2]) cube(i);";
    check(old, "intersection() for (i = [1..2]) cube(i);")
        .exits(1)
        .prints("inside intersection()")
        .prints("old: group()");
    check(old, "intersection() << [[for (i = [1..2]) cube(i)]];").exits(0).prints("same: a.scad");
}

#[test]
fn a_lost_echo_differs() {
    check("echo(1);\necho(\"two\");\ncube(1);", "echo(1);\ncube(1);")
        .exits(1)
        .prints("echo 2 is lost")
        .prints("a.scad:2: echo(\"two\");");
}

#[test]
fn only_grouping_that_cannot_change_the_solid_is_ignored() {
    let cases = [
        ("hull() { cube(1); group() { cube(2); group(); } }", "hull() << [cube(1), cube(2)];", "same"),
        (
            "difference() { cube(1); group() { cube(2); cube(3); } }",
            "difference() << [cube(1), cube(2), cube(3)];",
            "same",
        ),
        ("#group() group() cube(1);", "#cube(1);", "same"),
        (
            "difference() { group() { cube(1); cube(2); } cube(3); }",
            "difference() << [cube(1), cube(2), cube(3)];",
            "different",
        ),
        ("difference() { %cube(9); group(); cube(3); }", "difference() << [%cube(9), cube(3)];", "different"),
        ("difference() { group() %cube(9); cube(3); }", "difference() << [%cube(9), cube(3)];", "different"),
        ("intersection() { cube(1); group(); }", "intersection() << [cube(1)];", "different"),
        ("minkowski() group() { cube(1); cube(2); }", "minkowski() << [cube(1), cube(2)];", "different"),
        ("%cube(1);", "cube(1);", "different"),
        ("scale(2) { cube(1); cube(2); }", "scale(2) cube(1); cube(2);", "different"),
    ];
    for (old, new, wanted) in cases {
        assert_eq!(verdict(old, new), wanted, "{old}");
    }
}

#[test]
fn a_file_in_which_nothing_ran_is_not_run() {
    let texts = [
        "// only a comment\n",
        "module never(key) { assert(md5(key) == 7); cube(1); }",
        "include <absent.scad>\nscale(2) gear(3);",
    ];
    for text in texts {
        Folder::with(&[("a.scad", text)]).scad2(&["check", "a.scad"]).exits(0).prints("not run: a.scad").omits("same");
    }
}

#[test]
fn both_sides_must_fail_alike() {
    check("assert(false, \"no\");", "assert(false, \"no\");").exits(0).prints("already failing: a.scad");
    check("assert(false); cube(1);", "cube(1);").exits(1).prints("the original fails, and the translation does not");
    check("cube(1);", "assert(false); cube(1);").exits(1).prints("the translation fails");
    check("assert(false);", "cube(1").exits(1).prints("does not parse");
    assert_eq!(verdict("echo(1); assert(false);", "assert(false);"), "different");
}

#[test]
fn a_run_that_a_limit_stopped_is_never_the_same() {
    let folder = Folder::with(&[("a.scad", "module m() cube(1);\nfor (i = [1:9000]) m();")]);
    folder
        .scad2(&["check", "a.scad", "--limit", "steps=100"])
        .exits(1)
        .prints("not run: a.scad")
        .prints("stopped")
        .omits("same");
    assert_eq!(verdict("echo(1);", "echo(do while (true) () in 1);"), "different");
}

#[test]
fn both_sides_get_the_same_random_numbers() {
    assert_eq!(verdict("cube(rands(1, 2, 3));", "cube(rands(1, 2, 3));"), "same");
}

#[test]
fn a_range_that_runs_backwards_at_the_end_of_a_slider_is_caught() {
    check("n = 4; // [0:8]\nfor (i = [0:n-1]) cube(i + 2);", "n = 4; // [0:8]\nfor (i = [0..n-1]) cube(i + 2);")
        .exits(1)
        .prints("running a.scad with n = 0");
}

#[test]
fn each_option_flag_and_kind_of_export_is_tried() {
    let cases = [
        ("lid = true;\ncube(lid ? 1 : SIZE);", "with lid = false"),
        ("part = \"a\"; // [a, b, c]\ncube(part == \"c\" ? SIZE : 1);", "with part = \"c\""),
        ("cube($preview ? 1 : SIZE);", "$preview = false"),
    ];
    for (text, input) in cases {
        check(&text.replace("SIZE", "2"), &text.replace("SIZE", "3")).exits(1).prints(input);
    }
}

#[test]
fn parameter_sets_are_tried() {
    let sets = r#"{"parameterSets": {"tall": {"h": "70"}}, "fileFormatVersion": "1"}"#;
    Folder::with(&[("a.scad", "h = 5;\ncube(min(h, 60));"), ("a.scad2", "h = 5;\ncube(h);"), ("a.json", sets)])
        .scad2(&["check", "a.scad"])
        .exits(1)
        .prints("with the parameter set \"tall\"");
}

#[test]
fn definitions_that_no_model_calls_are_called() {
    let old = "function mid(pts) = (pts[0] + pts[1]) / 2;\nmodule ring(n) for (i = [1:n]) rotate(i) children(1);";
    let new = "mid = function(pts) -> (pts[0] + pts[1]) / 2;\nring = function(n) -> (children) -> { for (i = [1..n]) rotate(i) children[1]; };";
    check(old, new).exits(0).prints("same: a.scad").prints("2 of 2 (100%) ran");
    check(old, &new.replace("/ 2", "/ 2.0000001")).exits(1).prints("running echo(mid(pts = ");
    check(old, &new.replace("children[1]", "children[0]")).exits(1).prints("running ring(n = ");
    check(old, new.lines().next().unwrap()).exits(1).prints("running ring(n = ");
}

#[test]
fn the_variables_of_a_file_that_shows_nothing_are_compared() {
    assert_eq!(verdict("wall = 2;", "wall = 2;"), "same");
    assert_eq!(verdict("wall = 2;", "wall = 3;"), "different");
    assert_eq!(verdict("wall = 2;", ""), "different");
}

#[test]
fn a_variable_that_holds_a_function_is_called() {
    assert_eq!(verdict("twice = function(x) 2 * x;", "twice = x -> x + x;"), "same");
    assert_eq!(verdict("twice = function(x) 2 * x;", "twice = x -> x * x;"), "different");
}

#[test]
fn a_file_that_needs_its_includer_is_tried_inside_it() {
    let part = "module peg(h = 3) cube([unit(), pitch, h]);";
    let main = "include <part.scad>\npitch = 4;\nfunction unit() = 2;\nsphere(1);";
    let folder = Folder::with(&[("part.scad", part), ("main.scad", main)]);
    folder.scad2(&["check", "."]).exits(0).prints("2 files: 2 same");
    folder.write("part.scad2", "peg = function(h = 3) -> { cube([pitch, unit(), h]); };");
    folder.scad2(&["check", "."]).exits(1).prints("different: part.scad").prints("after main.scad").prints("1 same");
}

#[test]
fn a_file_that_expects_a_library_first_is_tried_after_it() {
    let files = [
        ("std.scad", "function unit() = 2;"),
        ("demo.scad", "include <std.scad>\ncube(unit());"),
        ("extra.scad", "module peg() cube(unit());"),
    ];
    Folder::with(&files).scad2(&["check", "."]).exits(0).prints("3 files: 3 same");
}

#[test]
fn a_difference_is_laid_at_the_library_that_causes_it() {
    let folder = Folder::with(&[
        ("main.scad", "use <sizes.scad>\nuse <shapes.scad>\nblock(width());"),
        ("sizes.scad", "function width() = 4;"),
        ("shapes.scad", "module block(w) cube(w);"),
        ("other.scad", "use <shapes.scad>\nblock(1);"),
    ]);
    folder.scad2(&["migrate", "."]).exits(0);
    folder.write("sizes.scad2", folder.read("sizes.scad2").replace('4', "5"));
    let json = folder.scad2(&["check", ".", "--format", "json"]).exits(1).json();
    let verdicts: Vec<String> = json["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(|file| format!("{} {}", file["path"], file["verdict"]).replace('"', ""))
        .collect();
    assert_eq!(verdicts, ["main.scad different", "other.scad same", "shapes.scad same", "sizes.scad different"]);
}

#[test]
fn two_trees_are_compared_file_by_file() {
    let folder =
        Folder::with(&[("old/a.scad", "import(\"x.stl\");"), ("old/x.stl", "solid"), ("old/b.scad", "cube(1);")]);
    folder.scad2(&["migrate", "old", "-o", "new"]).exits(0);
    folder.scad2(&["check", "old", "new"]).exits(0).prints("2 same");
    folder.write("new/x.stl", "another solid");
    std::fs::remove_file(folder.path("new/b.scad2")).unwrap();
    folder.scad2(&["check", "old", "new"]).exits(1).prints("a data file differs").reports("b.scad has no translation");
}

#[test]
fn the_translation_may_have_any_name() {
    let folder = Folder::with(&[("a.scad", "cube(1);"), ("b/tidy.scad2", "cube([1, 1, 1]);"), ("c.scad", "cube(2);")]);
    folder.scad2(&["check", "a.scad", "b/tidy.scad2"]).exits(0).prints("same");
    folder.scad2(&["check", "a.scad", "c.scad"]).exits(1).prints("c.scad:1: cube(2);");
    folder.scad2(&["check", "a.scad", "absent.scad2"]).exits(2).reports("absent.scad2");
    assert_eq!(folder.files().len(), 3);
}

#[test]
fn two_child_indices_are_read_as_a_slice_and_listed() {
    let folder = Folder::with(&[("a.scad", "module m()\n  children(0, 1);\nm() { cube(1); cube(2); }")]);
    folder
        .scad2(&["check", "a.scad"])
        .exits(0)
        .prints("same")
        .prints("intended change at a.scad:2")
        .reports("a.scad:2");
    folder.scad2(&["check", "a.scad", "--strict"]).exits(0).omits("intended change at");
    folder
        .scad2(&["check", "a.scad", "--skip", "children-slices"])
        .exits(0)
        .omits("intended change at")
        .prints("fresh translation");
}

#[test]
fn the_library_says_where_texts_differ() {
    let Verdict::Different(difference) = scad2::check("cube(1);", "\ncube(2);").unwrap() else { panic!() };
    assert_eq!(difference.new.place.unwrap().line, 2);
    assert_eq!(scad2::check("\ncube(", "").unwrap_err().position().unwrap().1, 2);
}

#[test]
fn the_oracle_says_so_when_openscad_is_missing() {
    let folder = Folder::with(&[("a.scad", "cube(1);")]);
    folder.scad2(&["check", "a.scad", "--oracle", "--openscad", "./absent"]).exits(2).reports("absent");
}

#[test]
#[ignore = "needs OpenSCAD"]
fn the_oracle_disagrees_where_our_reading_is_not_openscads() {
    let folder = Folder::with(&[("a.scad", "for (i = [2:1]) cube(i);")]);
    folder.scad2(&["check", "a.scad", "--oracle"]).exits(0).prints("agrees on 1 of 1 model");
    folder
        .scad2(&["check", "a.scad", "--oracle", "--reversed-ranges", "empty"])
        .exits(1)
        .prints("OpenSCAD gives another result");
}
