//! `scad2 run`: its outputs, inputs and messages.

#[cfg(unix)]
use std::process::Command;

use crate::support::Folder;

const BOX: &str = "size = 2;\nlabel = \"lid\";\necho(size, label);\ncube(size);\n";

#[test]
fn each_output_gets_the_format_of_its_extension() {
    let folder = Folder::with(&[("box.scad", BOX)]);
    let run =
        folder.scad2(&["run", "box.scad", "-o", "a.csg", "-o", "a.echo", "-o", "out/flat.scad", "-o", "-"]).exits(0);
    assert_eq!(run.stderr, "ECHO: 2, \"lid\"\n");
    assert_eq!(run.stdout, "cube(size = [2, 2, 2], center = false);\n\n");
    assert_eq!(folder.read("a.csg"), run.stdout);
    assert_eq!(folder.read("a.echo"), run.stderr);
    assert!(folder.read("out/flat.scad").ends_with("\ncube(size = [2, 2, 2], center = false);\n"));
}

#[test]
fn export_format_overrides_the_extension_and_an_unknown_format_is_refused() {
    let folder = Folder::with(&[("box.scad", BOX)]);
    folder.scad2(&["run", "box.scad", "-o", "-", "--export-format", "echo"]).exits(0).prints("ECHO: 2");
    folder.scad2(&["run", "box.scad", "-o", "box.step"]).exits(2).reports("`step` is not an output format");
}

#[test]
fn standard_input_may_be_either_language() {
    let folder = Folder::with(&[]);
    folder.scad2_with_input(&["run", "-"], "module m() echo(1); m();").exits(0).reports("ECHO: 1");
    folder.scad2_with_input(&["run", "-"], "echo([1..2]);").exits(0).reports("ECHO: [1, 2]");
}

#[test]
fn a_flat_file_keeps_every_digit_and_finds_its_data_and_fonts() {
    let model = r#"use <face.ttf>
        $vpd = 2 * 45;
        translate([0.1 + 0.2, 0]) import("data/a b.stl");
        %text("say \"a\\b\"\n");
        #circle(1 / 0);
        color(alpha = 0.5) cube();"#;
    let folder = Folder::with(&[("src/model.scad", model), ("src/face.ttf", "")]);
    folder.scad2(&["run", "src/model.scad", "-o", "out/flat.scad"]).exits(0);
    let flat = folder.read("out/flat.scad");
    for part in [
        "use <../src/face.ttf>\n",
        "$vpd = 90;\n",
        "0.30000000000000004",
        r#"import(file = "../src/data/a b.stl""#,
        r#"%text(text = "say \"a\\b\"\n""#,
        "#circle($fn = 0, $fa = 12, $fs = 2, r = (1 / 0));",
        "color(alpha = 0.5) {",
    ] {
        assert!(flat.contains(part), "{part} is not in\n{flat}");
    }
}

#[test]
fn no_source_or_data_file_is_overwritten() {
    let model = "include <lib.scad>\nimport(\"part.csg\");\n";
    let files = [("box.scad2", model), ("box.scad", BOX), ("lib.scad", "a = 1;"), ("part.csg", "data")];
    let folder = Folder::with(&files);
    for output in ["box.scad", "lib.scad", "./part.csg"] {
        folder.scad2(&["run", "box.scad2", "-o", output]).exits(2).reports("will not overwrite");
    }
    folder.scad2(&["run", "box.scad2", "-o", "a.csg", "-d", "box.scad2"]).exits(2).reports("will not overwrite");
    assert_eq!(files.map(|(name, _)| folder.read(name)), files.map(|(_, text)| text));

    folder.scad2(&["run", "box.scad", "-o", "flat.scad"]).exits(0);
    folder.scad2(&["run", "box.scad", "-o", "flat.scad", "-D", "size=3"]).exits(0);
    assert!(folder.read("flat.scad").contains("[3, 3, 3]"));
}

#[test]
fn a_failed_assert_has_a_trace_and_leaves_the_old_output() {
    let model = "module inner() assert(false, \"too thin\");\nmodule outer() inner();\necho(1);\nouter();\n";
    let folder = Folder::with(&[("a.scad", model), ("a.csg", "old")]);
    let run =
        folder.scad2(&["run", "a.scad", "-o", "a.csg", "-o", "a.echo"]).exits(1).reports("ECHO: 1").reports("too thin");
    run.reports("TRACE: called by 'inner' in file a.scad, line 2\nTRACE: called by 'outer' in file a.scad, line 4\n");
    assert_eq!(folder.read("a.csg"), "old");
    assert!(folder.read("a.echo").contains("\"too thin\" in file a.scad, line 1\n"));
}

#[test]
fn warnings_have_a_place_and_can_be_hidden_or_fatal() {
    let folder = Folder::with(&[("a.scad", "cube(1);\necho(1 + \"a\");\n")]);
    let warning = "WARNING: undefined operation (number + string) in file a.scad, line 2\n";
    folder.scad2(&["run", "a.scad"]).exits(0).reports(warning);
    assert_eq!(folder.scad2(&["run", "a.scad", "-q"]).exits(0).stderr, "");
    folder.scad2(&["run", "a.scad", "--hardwarnings", "-o", "a.csg"]).exits(1).omits("ECHO");
    assert_eq!(folder.files(), ["a.scad"]);
}

#[test]
fn a_define_is_openscad_or_else_the_dialect_in_both_languages() {
    let folder = Folder::with(&[("box.scad", BOX), ("box.scad2", BOX)]);
    for file in ["box.scad", "box.scad2"] {
        folder.scad2(&["run", file, "-D", "size=3", "-Dlabel=\"a b\""]).exits(0).reports("ECHO: 3, \"a b\"");
        folder.scad2(&["run", file, "-D", "size=[1..3]"]).exits(0).reports("ECHO: [1, 2, 3]");
        folder.scad2(&["run", file, "-D", "size"]).exits(2).reports("-D width=20");
    }
}

#[test]
fn a_parameter_set_is_read_by_the_types_of_the_defaults() {
    let model = "n = 1 + 1; s = \"a\"; v = [1, 2]; b = true; bad = 1; twice = n * 2;\necho(n, s, v, b, bad, twice);";
    let sets =
        r#"{"parameterSets": {"Größe": {"n": "5", "s": "7", "v": "[3, 4]", "b": "false", "bad": "x", "twice": "1"}}}"#;
    let folder = Folder::with(&[("a.scad", model)]);
    let utf16: Vec<u8> = "\u{feff}".encode_utf16().chain(sets.encode_utf16()).flat_map(u16::to_le_bytes).collect();
    let latin1: Vec<u8> = sets.chars().map(|letter| letter as u8).collect();
    for bytes in [sets.into(), format!("\u{feff}{sets}").into(), utf16, latin1] {
        folder.write("a.json", bytes);
        let run = folder.scad2(&["run", "a.scad", "-p", "a.json", "-P", "Größe"]).exits(0);
        run.reports("ECHO: 5, \"7\", [3, 4], false, 1, 10").reports("Ignoring 'bad'").reports("Ignoring 'twice'");
    }
    folder.scad2(&["run", "a.scad", "-P", "Größe", "-D", "n=9"]).exits(0).reports("ECHO: 5,").reports("overrides");
    folder.scad2(&["run", "a.scad", "-P", "Small"]).exits(2).reports("no parameter set `Small`").reports("`Größe`");
    folder.write("a.json", "{\n  oops");
    folder.scad2(&["run", "a.scad", "-P", "Small"]).exits(2).reports("a.json").reports("line 2");
}

#[test]
fn the_customizer_offers_options_slider_stops_and_flipped_flags() {
    let model = r#"count = 4; // [0:8]
        wall = 2; // [1.2:0.2:4]
        angle = 0; // [90]
        teeth = 10; // [10:Small, 20:Large]
        part = "box"; // [box, lid:The lid, "a, b"]
        size = [1, -2]; // [5:9]
        hollow = true;
        plain = 3;
        derived = plain * 2; // [0:8]
        /* [Hidden] */
        secret = 1; // [0:2]
        /* [More] */
        module m() { }
        late = true;
        later = 1; // [1:2]"#;
    let file = scad2::project::Project::in_memory().parse("a.scad", scad2::source::Language::OpenScad, model);
    let found = scad2::parameters::customizable(&file);
    let found: Vec<String> = found.iter().map(|each| format!("{}: {}", each.name, each.values.join(" | "))).collect();
    let wanted = [
        "count: 0 | 8 | 1 | 2 | 7 | 3 | 5 | 6",
        "wall: 1.2 | 4 | 1.4 | 1.6 | 3.8",
        "angle: 90 | 1 | 2 | 89",
        "teeth: 20",
        "part: \"lid\" | \"a, b\"",
        "size: [5, 5] | [9, 9] | [5, -2] | [1, 5] | [9, -2] | [1, 9]",
        "hollow: false",
        "plain: ",
        "later: 2",
    ];
    assert_eq!(found, wanted);
}

#[test]
fn the_make_rule_lists_what_was_read() {
    let model = "include <my lib.scad>\ninclude <gone.scad>\nimport(\"a.stl\");";
    let folder = Folder::with(&[("a.scad", model), ("my lib.scad", ""), ("a.stl", "")]);
    folder.scad2(&["run", "a.scad", "-o", "a.csg", "-d", "a.d"]).exits(0);
    assert_eq!(folder.read("a.d"), "a.csg: \\\n\ta.scad \\\n\ta.stl \\\n\tmy\\ lib.scad\n");
}

#[test]
fn json_holds_the_messages_and_the_failure() {
    let folder = Folder::with(&[("a.scad", "echo(\"a\");\ncube(b);\nassert(1 > 2);")]);
    let json = folder.scad2(&["run", "a.scad", "--format", "json"]).exits(1).json();
    assert_eq!(json["echoes"], serde_json::json!([{"text": "\"a\"", "file": "a.scad", "line": 1}]));
    assert_eq!(
        (&json["ok"], &json["warnings"][0]["line"], &json["failure"]["line"]),
        (&false.into(), &2.into(), &3.into())
    );
}

#[test]
fn reversed_ranges_are_swapped_or_empty() {
    let folder = Folder::with(&[("a.scad", "n = 3; echo([for (i = [n:1]) i]);")]);
    folder.scad2(&["run", "a.scad"]).reports("ECHO: [1, 2, 3]");
    folder.scad2(&["run", "a.scad", "--reversed-ranges", "empty"]).reports("ECHO: []");
}

#[test]
fn a_shape_that_is_shared_without_end_meets_the_limit() {
    let model = "twice = (s, n) -> n == 0 ? s : twice(union() << [s, s], n - 1); twice(cube(1), 60);";
    Folder::with(&[("a.scad2", model)]).scad2(&["run", "a.scad2", "-o", "-"]).exits(1).reports("tree-size");
}

#[test]
fn a_missing_openscad_says_how_to_install_it() {
    let folder = Folder::with(&[("box.scad", BOX)]);
    folder.scad2(&["run", "box.scad", "-o", "a.stl", "--openscad", "./nowhere"]).exits(2).reports("openscad.org");
}

/// Stands in for OpenSCAD: its output is its arguments, one to a line, and then the model.
#[cfg(unix)]
fn mock_openscad(folder: &Folder, script: &str) {
    // Another process writes it, since a file that this one has had open may still be busy when it is run.
    folder.write("mock.txt", format!("#!/bin/sh\n{script}\n"));
    let installed = Command::new("install").args(["-m", "755", "mock.txt", "mock"]).current_dir(folder.root()).status();
    assert!(installed.unwrap().success());
}

#[cfg(unix)]
#[test]
fn openscad_gets_the_flat_file_and_preview_is_false_for_a_mesh() {
    let folder = Folder::with(&[("a.scad", "cube($preview ? 1 : 2);")]);
    mock_openscad(&folder, r#"for last; do :; done; { printf '%s\n' "$@"; cat "$last"; } > "$2""#);
    let outputs = ["-o", "it's; a $mesh.stl", "-o", "a.png", "-o", "a.csg"];
    folder.scad2(&[&["run", "a.scad", "--openscad", "./mock", "--imgsize", "80,60"], &outputs[..]].concat()).exits(0);
    assert!(folder.read("it's; a $mesh.stl").contains("[2, 2, 2]"));
    assert!(folder.read("a.png").contains("[1, 1, 1]") && folder.read("a.png").contains("\n--imgsize=80,60\n"));
    assert!(folder.read("a.csg").contains("[1, 1, 1]"));
    folder.scad2(&["run", "a.scad", "--render", "-o", "-"]).prints("[2, 2, 2]");
}

#[cfg(unix)]
#[test]
fn a_failed_export_shows_why_and_keeps_the_old_part() {
    let folder = Folder::with(&[("a.scad", "square(1);"), ("a.stl", "old")]);
    mock_openscad(&folder, r#"echo half > "$2"; echo 'not a 3D object' >&2; exit 1"#);
    folder.scad2(&["run", "a.scad", "--openscad", "./mock", "-o", "a.stl"]).exits(1).reports("not a 3D object");
    assert_eq!(folder.read("a.stl"), "old");
}

#[test]
fn every_grey_has_both_spellings() {
    let shades = ["", "dark", "darkslate", "dim", "light", "lightslate", "slate"];
    let tree = |grey: &str| {
        let model: String = shades.iter().map(|shade| format!("color(\"{shade}{grey}\") cube(1);\n")).collect();
        Folder::with(&[("a.scad", &model)]).scad2(&["run", "a.scad", "-o", "-"]).exits(0).omits("WARNING").stdout
    };
    assert_eq!(tree("Grey"), tree("gray"));
}
