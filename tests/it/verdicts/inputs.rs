//! What a run is given, and what counts as its result.

use crate::support::Folder;

#[test]
fn a_dropped_or_replaced_font_differs() {
    let model = "use <own.ttf>\ntext(\"a\", font = \"Own\");";
    let folder = Folder::with(&[("p/a.scad", model), ("p/own.ttf", "one font"), ("p/other.ttf", "another")]);
    folder.scad2(&["migrate", "p", "-o", "out"]).exits(0).prints("same");
    folder.write("out/own.ttf", "a replacement");
    folder.scad2(&["check", "p", "out"]).exits(1).prints("a font's contents differ").prints("out/own.ttf");
    folder.write("p/a.scad2", model.replace("use <own.ttf>", ""));
    folder.scad2(&["check", "p"]).exits(1).prints("a font is lost").prints("p/own.ttf");
    folder.write("p/a.scad2", model.replace("own.ttf", "other.ttf"));
    folder.scad2(&["check", "p"]).exits(1).prints("p/other.ttf");
}

#[test]
fn a_customizer_value_reaches_a_used_file_and_a_parameter_set_does_not() {
    let lid = "count = 2;\nmodule lid() for (i = [1:count]) cube(i + 1);\n";
    let folder = Folder::with(&[("main.scad", "use <lid.scad>\ncount = 2; // [0:4]\nlid();"), ("lid.scad", lid)]);
    folder.write("lid.scad2", "count = 2;\nlid = function() -> { for (i = [1..2]) cube(i + 1); };");
    folder.scad2(&["check", "."]).exits(1).prints("running main.scad with count = 0");

    let sets = r#"{"parameterSets": {"none": {"wide": "yes"}}}"#;
    let lid = "wide = \"no\";\nmodule lid() cube(wide == \"yes\" ? 3 : 2);\n";
    let folder = Folder::with(&[
        ("main.scad", "use <lid.scad>\nwide = \"no\";\nlid();"),
        ("lid.scad", lid),
        ("main.json", sets),
    ]);
    folder.write("lid.scad2", "wide = \"no\";\nlid = function() -> { cube(2); };");
    folder.scad2(&["check", "."]).exits(0).prints("2 same");
}

#[test]
fn a_file_of_list_items_gets_its_verdict_from_its_includer() {
    let model = "polygon([\ninclude <points.scad>\n]);\n";
    let folder = Folder::with(&[
        ("a.scad", model),
        ("points.scad", "[0, 0], [4, 0], [0, 3]\n"),
        ("spare.scad", "[1, 2], [3, 4]\n"),
    ]);
    folder.scad2(&["migrate", "."]).exits(0).prints("2 same, 1 not run").prints("no run included it");
    folder.write("points.scad2", "[0, 0], [5, 0], [0, 3]\n");
    folder.scad2(&["check", "."]).exits(1).prints("different: points.scad").prints("different: a.scad");
}

#[test]
fn an_optional_file_is_tried_after_its_library() {
    let core = "function ring(n) = [for (i = [1:1:n]) [cos(i), sin(i)]];\nmodule ring(n) polygon(ring(n));\n";
    for opening in ["", "include <elsewhere/core.scad>\n"] {
        let extra = format!("{opening}module plate() polygon(ring(3));\n");
        let folder = Folder::with(&[("core.scad", core), ("extra.scad", &extra)]);
        folder.scad2(&["migrate", "."]).exits(0).prints("2 same").omits("unknown");
        folder.write("extra.scad2", folder.read("extra.scad2").replace("ring_fn(3)", "ring_fn(4)"));
        folder.scad2(&["check", "."]).exits(1).prints("plate(); after core.scad and extra.scad");
    }
}

#[test]
fn an_echo_that_spells_a_new_name_is_an_intended_change() {
    let old = "function peg() = 1;\nmodule peg() cube(peg());\npeg();\necho(\"peg\", 0.3);\n";
    let new = "peg_fn = function() -> 1;\npeg = function() -> { cube(peg_fn()); };\npeg();\necho(\"peg_fn\", 0.3);\n";
    let folder = Folder::with(&[("a.scad", old), ("a.scad2", new)]);
    folder.scad2(&["check", "a.scad"]).exits(0).prints("same").prints("intended change").prints("a.scad:4");
    let json = folder.scad2(&["check", "a.scad", "--format", "json"]).json();
    assert_eq!(json["files"][0]["intended_changes"][0]["line"], 4);
    for (from, to) in [("\"peg_fn\"", "\"pin_fn\""), ("0.3", "0.1 + 0.2"), ("-> 1", "-> 2")] {
        folder.write("a.scad2", new.replace(from, to));
        folder.scad2(&["check", "a.scad"]).exits(1).prints("different");
    }
}

#[test]
fn untested_assumptions_are_grouped_by_definition() {
    let text = "cube(1);\nfunction glyph(k, extra) = assert(false) [\n1 + extra,\n2 + extra,\n3 + extra];\n";
    Folder::with(&[("a.scad", text)])
        .scad2(&["migrate", "a.scad", "--list", "unexercised"])
        .prints("3 never, in 1 definition")
        .prints("unexercised: a.scad:3: 3 of old-rules, in function glyph");
}

#[test]
fn the_reason_for_each_legacy_is_given() {
    let folder = Folder::with(&[("a.scad", "cube(1);\nfunction is_vector(v) = abs(v) == undef;\n")]);
    let json = folder.scad2(&["migrate", "a.scad", "--report", "r.html", "--format", "json"]).json();
    let form = &json["files"][0]["exact_forms"][0];
    let (line, reason) = (&form["line"], form["reason"].as_str().unwrap());
    assert!(line == 2 && reason.contains("type"), "{form}");
    assert!(folder.read("r.html").contains(reason));
    folder.scad2(&["diff", "a.scad"]).prints(&format!("@@ line 2: {reason}\n"));
}
