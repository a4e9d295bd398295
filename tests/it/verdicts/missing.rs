//! Every missing file and unknown name is shown, and `not run` gives its cause.

use crate::support::Folder;

const NO_LIBRARY: &str = "include <nolib/std.scad>\necho(1);\nrounded_box(4, r = radius(), $fn = facets);\n";

#[test]
fn a_missing_library_shows_in_the_summary_the_report_and_the_json() {
    let folder = Folder::with(&[("a.scad", NO_LIBRARY)]);
    folder
        .scad2(&["migrate", "a.scad", "-n", "--report", "r.html"])
        .prints("missing file nolib/std.scad, at a.scad:1")
        .prints("unknown module rounded_box, at a.scad:3");
    assert!(folder.read("r.html").contains("missing file nolib/std.scad"));
    assert!(folder.read("r.html").contains("unknown module rounded_box"));
    let json = folder.scad2(&["check", "a.scad", "--format", "json"]).json();
    let missing = &json["files"][0]["missing"];
    assert_eq!((&missing[0]["name"], &missing[0]["line"]), (&"nolib/std.scad".into(), &1.into()));
    assert_eq!((&missing[1]["kind"], &missing[1]["name"]), (&"module".into(), &"rounded_box".into()));
    assert_eq!(json["version"], 1);
}

#[test]
fn what_is_missing_is_found_wherever_it_is_named() {
    let cases = [
        ("use <gone.scad>\ncube(1);", "missing file gone.scad"),
        ("use <gone.ttf>\ncube(1);", "missing file gone.ttf"),
        ("cube(1);\nmodule never() { assert(false);\ninclude <gone.scad>\n}", "missing file gone.scad, at a.scad:3"),
        ("import(\"art/gone.stl\");", "missing file art/gone.stl"),
        ("cube([1, depth, 1]);", "unknown variable depth"),
        ("cube(1);\nfunction f(x) = helper(x);", "unknown function helper, at a.scad:2"),
        ("lid = false;\ncube(1);\nif (lid) cover();", "unknown module cover"),
    ];
    for (text, wanted) in cases {
        Folder::with(&[("a.scad", text)]).scad2(&["check", "a.scad"]).prints(wanted);
    }
}

#[test]
fn every_unknown_name_is_in_the_summary_however_many_there_are() {
    let text: String = (0..30).map(|number| format!("part{number}();\n")).collect();
    Folder::with(&[("a.scad", &text)]).scad2(&["check", "a.scad"]).prints("part0").prints("part29").prints("part9");
}

#[test]
fn a_path_that_differs_only_in_letter_case_is_suggested() {
    Folder::with(&[("a.scad", "include <lib/parts.scad>\ncube(1);"), ("Lib/Parts.scad", "")])
        .scad2(&["check", "a.scad"])
        .prints(if cfg!(target_os = "linux") { "did you mean Lib/Parts.scad?" } else { "same" });
}

#[test]
fn a_name_that_the_includer_supplies_is_not_missing() {
    Folder::with(&[("main.scad", "w = 2;\ninclude <part.scad>"), ("part.scad", "cube(w);")])
        .scad2(&["check", "."])
        .prints("2 same")
        .omits("unknown");
}

#[test]
fn not_run_always_gives_its_cause() {
    let cases = [
        ("// only a comment\n", "it has no code"),
        ("include <absent.scad>\nscale(2) gear(3);", "it needs absent.scad, which is missing"),
        ("module never(key) { assert(key == \"secret\" && false); }", "Assertion"),
        ("gear(3);", "nothing but warnings"),
    ];
    for (text, cause) in cases {
        let folder = Folder::with(&[("a.scad", text)]);
        folder.scad2(&["migrate", "a.scad", "-n", "--report", "r.html"]).prints("not run: a.scad").prints(cause);
        assert!(folder.read("r.html").contains(cause), "{text}");
        let json = folder.scad2(&["check", "a.scad", "--format", "json"]).json();
        assert!(json["files"][0]["not_run_because"]["what"].as_str().unwrap().contains(cause), "{text}");
        assert!(scad2::migrate(text).unwrap().not_run_cause.unwrap().what.contains(cause), "{text}");
    }
}
