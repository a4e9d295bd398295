//! A slip on the command line costs no file, and does not pass without a word.

use crate::support::Folder;

const SETS: &str = "{\"parameterSets\": {\"a\": {\"w\": \"2\"}}}\n";

fn project() -> Folder {
    Folder::with(&[("m.scad", "w = 1;\ncube(w);\n"), ("m.json", SETS), ("README.md", "# Parts\n")])
}

#[test]
fn a_rule_for_make_replaces_only_another() {
    let folder = project();
    folder.scad2(&["run", "m.scad", "-d", "m.json", "-o", "x.csg"]).exits(2).reports("not a rule for make");
    assert_eq!(folder.read("m.json"), SETS);
    for _ in 0..2 {
        folder.scad2(&["run", "m.scad", "-d", "x.d", "-o", "x.csg"]).exits(0);
    }
}

#[test]
fn an_assignment_is_no_file_of_dependencies() {
    project().scad2(&["run", "m.scad", "-d", "w=5", "-o", "x.csg"]).exits(2).reports("`-D` sets a variable");
}

#[test]
fn a_string_without_its_quotes_gets_a_hint() {
    project().scad2(&["run", "m.scad", "-D", "w=lid"]).reports("-D 'w=\"lid\"'");
}

#[test]
fn a_report_replaces_only_a_web_page() {
    let folder = project();
    folder.scad2(&["migrate", "-n", "m.scad", "--report", "README.md"]).exits(2).reports("not a web page");
    assert_eq!(folder.read("README.md"), "# Parts\n");
    for _ in 0..2 {
        folder.scad2(&["migrate", "-n", "m.scad", "--report", "r.html"]).exits(0);
    }
}

#[test]
fn a_mirror_that_is_named_like_a_translation_makes_no_folder() {
    let folder = project();
    folder.scad2(&["migrate", "m.scad", "-o", "new.scad2"]).exits(2).reports("`-o` takes a folder");
    assert!(!folder.path("new.scad2").exists());
}

#[test]
fn a_pattern_that_excludes_nothing_gets_a_warning() {
    let folder = project();
    folder.write("build/old.scad", "cube(2);\n");
    let run = folder.scad2(&["migrate", "-n", ".", "--exclude", "buidl", "--exclude", "build"]);
    run.exits(0).reports("`--exclude buidl` left nothing out").omits("`--exclude build`");
}
