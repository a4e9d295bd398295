//! `--bundle`. The command's own check compares each bundle with the files that it came from.

use crate::support::Folder;

#[track_caller]
fn bundled(files: &[(&str, &str)], flags: &[&str]) -> String {
    let folder = Folder::with(files);
    folder.scad2(&[&["build", "--bundle", files[0].0, "-o", "one.scad"], flags].concat()).exits(0).prints("1 same");
    folder.read("one.scad")
}

#[test]
fn parameters_come_first_and_unused_definitions_go() {
    let library = "// Copyright 2024 The Authors\n// MIT licence\n\nwall = 1;\ngap = wall * 2;\n// A tray.\nmodule tray() { cube(gap); }\nmodule spare() { }\n";
    let text = bundled(
        &[("model.scad2", "include <lib.scad>\n/* [Size] */\nwall = 3; // [1:5]\ntray();\n"), ("lib.scad", library)],
        &[],
    );
    assert!(text.split('{').next().unwrap().contains("/* [Size] */\nwall = 3; // [1:5]\n"), "{text}");
    assert!(text.contains("// Copyright 2024 The Authors\n// MIT licence\n"), "{text}");
    assert!(!text.contains("spare") && !text.contains("include") && !text.contains("wall = 1"), "{text}");
}

#[test]
fn a_used_file_keeps_its_own_scope() {
    let model = "use <lib.scad>\nsize = 5;\nextra = 1;\nmodule cube(s) sphere(s);\nfunction f() = 2;\npin(); cube(size); echo(f(), g(), $fn);";
    let library = "$fn = 7;\nsize = $fn + 1;\nfunction f() = 1;\nfunction g() = [f(), size, extra];\nmodule pin() { cube(size); circle(f()); }\ncube(99);";
    let text = bundled(&[("model.scad", model), ("lib.scad", library)], &[]);
    assert!(!text.contains("use <") && !text.contains("99"), "{text}");
}

#[test]
fn includes_in_blocks_and_cycles_are_inlined() {
    bundled(
        &[
            ("model.scad", "module m(n) { include <body.scad> }\nm(2);\ninclude <a.scad>"),
            ("body.scad", "cube(n);"),
            ("a.scad", "include <a.scad>\nsphere(1);"),
        ],
        &[],
    );
}

#[test]
fn a_kept_library_stays_an_include() {
    let files = [
        ("model.scad2", "include <Site/std.scad>\nuse <mine.scad2>\nh = 2;\nup(1) mine();"),
        ("mine.scad2", "mine = () -> cube(1);"),
        ("Site/std.scad", "h = 1;\nmodule up(z) translate([0, h, z]) children();"),
    ];
    let text = bundled(&files, &["--keep", "Site"]);
    assert!(
        text.contains("include <Site/std.scad>") && !text.contains("module up") && text.contains("module mine"),
        "{text}"
    );
}

#[test]
fn special_variables_of_a_library_reach_the_children_of_a_kept_shape() {
    let library = "module row(n) for ($i = [1:n]) children();\nmodule second() children(1);";
    let model = "include <lib.scad>\nparts = [row(2) cube($i), second() for (i in 1..3) sphere(i)];\nfor (part in parts) scale(2) part;";
    bundled(&[("model.scad2", model), ("lib.scad", library)], &[]);
}

#[test]
fn a_missing_library_is_an_error() {
    let folder = Folder::with(&[("model.scad", "include <absent.scad>\ncube(1);")]);
    folder.scad2(&["build", "--bundle", "model.scad", "-o", "one.scad"]).exits(1).reports("a bundle would lack it");
    assert!(!folder.path("one.scad").exists());
    folder
        .scad2(&["build", "--bundle", "model.scad", "-o", "model.scad", "--keep", "absent"])
        .exits(1)
        .reports("was kept");
}
