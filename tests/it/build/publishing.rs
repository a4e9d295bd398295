//! What reaches the people for whom a library or a model is published.

use std::fs::File;
use std::time::{Duration, SystemTime};

use crate::support::Folder;

const SETS: &str = r#"{"parameterSets": {"a": {"w": "2"}}}"#;

#[test]
fn an_original_beside_its_translation_is_never_published() {
    let folder = Folder::with(&[
        ("src/p.scad", "module peg() circle(1);\n"),
        ("src/p.scad2", "peg = function() -> { circle(2); };\n"),
        ("src/m.scad", "use <p.scad>\npeg();\n"),
        ("src/m.scad2", "use <p.scad2>\npeg();\n"),
    ]);
    folder.scad2(&["build", "src", "-o", "out"]).exits(0).prints("Wrote 2 files");
    folder.scad2(&["build", "src", "-o", "out"]).exits(0).prints("Wrote nothing");
    folder.scad2(&["run", "out/m.scad", "-o", "-"]).prints("r = 2");
}

#[test]
fn a_library_that_may_rely_on_broadcasting_gets_a_note_unless_it_is_built_strictly() {
    let folder = Folder::with(&[("q.scad2", "pocket = function(size, gap = 0.2) -> { cube(size + 2 * gap); };\n")]);
    folder.scad2(&["build", "q.scad2", "-o", "a/"]).exits(0).reports("follows OpenSCAD's rules").reports("q.scad2:1");
    folder.scad2(&["build", "q.scad2", "-o", "b/", "--strict"]).exits(0).omits("OpenSCAD's rules");
}

#[test]
fn a_shape_function_without_braces_is_checked() {
    let folder = Folder::with(&[("src/p.scad2", "peg = (h = 5) -> cylinder(h = h, r = 2);\n")]);
    folder.scad2(&["build", "src", "-o", "out"]).exits(0).prints("1 same");
    folder.write("src/p.scad2", "peg = (h = 5) -> cylinder(h = h, r = 9);\n");
    folder.scad2(&["check", "src", "out"]).exits(1).prints("different");
}

#[test]
fn parameter_sets_go_along_once_and_a_stale_copy_is_pointed_out() {
    let folder = Folder::with(&[("m.scad2", "w = 1; // [1:9]\ncube(w);\n"), ("m.json", SETS)]);
    let build = || folder.scad2(&["build", "m.scad2", "--bundle", "-o", "pub/box.scad"]).exits(0);
    build();
    assert_eq!(folder.files(), ["m.json", "m.scad2", "pub/box.json", "pub/box.scad"]);
    folder.write("m.json", SETS.replace('2', "7"));
    let copy = File::options().write(true).open(folder.path("pub/box.json")).unwrap();
    copy.set_modified(SystemTime::now() - Duration::from_secs(60)).unwrap();
    build().reports("pub/box.json was kept, though m.json has changed");
    assert_eq!(folder.read("pub/box.json"), SETS);
}

#[test]
fn a_refused_build_leaves_no_file() {
    let folder = Folder::with(&[("m.scad2", "w = 1;\ncube(w);\n"), ("m.json", SETS), ("lib/own.scad", "cube(1);\n")]);
    folder.scad2(&["build", "m.scad2", "--bundle", "-o", "lib/own.scad"]).exits(1);
    assert_eq!(folder.files(), ["lib/own.scad", "m.json", "m.scad2"]);
}

#[test]
fn a_spread_record_is_computed_once() {
    let model = "size = () -> echo(\"once\") {h: 3, r: 2};\ncylinder(...size());\nf = (h, r) -> h * r;\n\
        echo(f(...size()));\nsphere(...{r: 4});\n";
    let folder = Folder::with(&[("m.scad2", model)]);
    folder.scad2(&["build", "m.scad2", "-o", "out.scad"]).exits(0).prints("1 same");
    assert_eq!(folder.scad2(&["run", "out.scad"]).stderr.matches("once").count(), 2);
    assert!(folder.read("out.scad").contains("sphere(r = 4);"));
}
