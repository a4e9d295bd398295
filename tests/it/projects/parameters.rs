//! `-D`, parameter sets and the Customizer's comments. The results of sets are those of real OpenSCAD.

use scad2::parameters::customizable;
use scad2::project::Project;
use scad2::source::Language;

use crate::support::Folder;

const MODEL: &str = r#"on = false; off = true;
pairs = [1, 2];
nested = [[1, 2]];
words = ["a"];
text = "x";
slider = 4; /* mm */ // [0:8]
spoilt = 4; // [0:8] mm
menu = "a"; // [a, b]
sum = 1 + 2;
twice = 1;
flag = true;
after = 1;
module block() { }
late = 1;
echo(on, off, pairs, nested, words, text, slider, spoilt, menu, sum, twice, flag, after, late);"#;

const SETS: &str = r#"{"parameterSets": {
    "a": {"late": "2", "on": "1", "off": 0, "pairs": "[1:2, 3:4]", "nested": "[[5, 6]]", "words": "[\"c\", d  e]",
        "text": 1.50, "slider": "20", "spoilt": "20", "menu": "c", "sum": "9", "twice": "2", "twice": "3",
        "flag": "yes", "after": "2"},
    "a": {"slider": "1"}
}}"#;

fn with_set(version: &str) -> crate::support::Run {
    let folder = Folder::with(&[("a.scad", MODEL), ("a.json", SETS)]);
    folder.scad2(&["run", "a.scad", "-P", "a", "--openscad-version", version]).exits(0)
}

#[test]
fn version_2021_reads_a_set_by_the_types_of_the_defaults() {
    with_set("2021.01")
        .reports(
            r#"ECHO: true, false, [[1, 2], [3, 4]], [[1, 2]], ["c", "d e"], "1.50", 20, 20, "c", 9, 3, true, 1, 1"#,
        )
        .reports("Ignoring 'after' of the parameter set: OpenSCAD 2021.01 stops at a flag");
}

#[test]
fn a_snapshot_holds_a_set_to_the_customizers_controls() {
    with_set("2025.07.18")
        .reports(r#"ECHO: true, false, [1, 2], [[1, 2]], ["a"], "1.50", 8, 20, "a", 3, 3, true, 2, 1"#)
        .reports("'slider' of the parameter set is out of bounds, and became 8")
        .reports("Ignoring 'menu' of the parameter set: its value is not in the menu");
}

#[test]
fn in_a_snapshot_a_define_after_the_first_block_wins_over_a_set() {
    let folder = Folder::with(&[("a.scad", MODEL), ("a.json", SETS)]);
    let run = folder.scad2(&["run", "a.scad", "-P", "a", "-D", "after=7", "--openscad-version=snapshot"]).exits(0);
    run.reports("true, 7, 1\n").reports("Ignoring 'after' of the parameter set: it is overridden by -D");
}

#[test]
fn a_define_reaches_used_files_and_a_set_does_not() {
    let folder = Folder::with(&[
        ("conf.scad", "size = 10;"),
        ("lid.scad", "include <conf.scad>\nfunction lid() = size;"),
        ("main.scad", "include <conf.scad>\nuse <lid.scad>\necho(size, lid());"),
        ("main.json", r#"{"parameterSets": {"big": {"size": "30"}}}"#),
    ]);
    folder.scad2(&["run", "main.scad", "-D", "size=20"]).exits(0).reports("ECHO: 20, 20");
    folder.scad2(&["run", "main.scad", "-P", "big"]).exits(0).reports("ECHO: 30, 10");
    folder.scad2(&["run", "main.scad", "-D", "5"]).exits(2).reports("-D width=20");
}

#[test]
fn a_define_that_nothing_reads_gets_the_nearest_name() {
    let folder = Folder::with(&[("a.scad", "wall = 2;\ncube(wall + extra);")]);
    let run = folder.scad2(&["run", "a.scad", "-D", "wal=3", "-D", "extra=1", "--hardwarnings"]).exits(0);
    run.reports("-D sets 'wal', which nothing reads").reports("did you mean `wall`?").omits("'extra'");
}

#[test]
fn comments_are_read_as_the_customizer_reads_them() {
    let model = r#"
        unit = 4; /* mm */ // [0:2]
        rows = [ // [5:6]
            5, 5];
        first = 1; second = 1; // [1:2]
        screw = "M3"; // [M3, M4  (long) 0.50, "//"]
        /* [hidden] */
        lower = true;
        /* [ Hidden ] */
        secret = true;
        /* A remark ends the group. */
        shown = true;
        /* [Hidden] [but joined] */
        joined = true;
        /* [Hidden] */ same_line = true;
        /*
         * A long comment does not. */
        still_secret = true;"#;
    let found = customizable(&Project::in_memory().parse("a.scad", Language::OpenScad, model));
    let found: Vec<String> = found.iter().map(|each| format!("{}: {}", each.name, each.values.join(" | "))).collect();
    let wanted = [
        "unit: 0 | 2 | 1",
        "rows: [6, 6] | [6, 5] | [5, 6]",
        "first: ",
        "second: 2",
        "screw: \"M4 long 0.5\" | \"//\"",
        "lower: false",
        "shown: false",
        "joined: false",
        "same_line: false",
    ];
    assert_eq!(found, wanted);
}

#[test]
fn a_record_does_not_end_the_form_as_a_block_does() {
    let model = "box = {w: 4};\nshown = true;\nunion() << [cube(1)];\nlate = true;";
    let found = customizable(&Project::in_memory().parse("a.scad2", Language::Dialect, model));
    assert_eq!(found.iter().map(|each| each.name.as_str()).collect::<Vec<_>>(), ["shown"]);
}
