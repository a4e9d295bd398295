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

#[test]
fn a_parameter_that_a_used_file_also_reads_gets_a_warning() {
    let folder = Folder::with(&[
        ("box.scad2", "include <conf.scad2>\nuse <lid.scad2>\nwall = 2;\ncube([size, wall, spare]); lid();"),
        ("conf.scad2", "spare = 1;\nsize = 40;\ngap = 3;"),
        ("lid.scad2", "include <conf.scad2>\nwall = 5;\nlid = () -> cube([size, wall, gap]);"),
    ]);
    let run = folder.scad2(&["build", "--bundle", "box.scad2", "-o", "one.scad"]).exits(0);
    let run = run
        .reports("`-D size=…` reaches lid.scad2 in the source, but not in one.scad")
        .reports("`size` from conf.scad2:2; lid.scad2 has its own from conf.scad2:2, which is `lid_size` in the bundle")
        .reports("`wall` from box.scad2:3; lid.scad2 has its own from lid.scad2:2, which is `lid_wall` in the bundle");
    // Only one of the two files reads each of these, so the bundle has one variable for it.
    assert!(!run.stderr.contains("`spare`") && !run.stderr.contains("`gap`"), "{}", run.stderr);
    let tree = |args: &[&str]| {
        folder.scad2(&[&["run", "-o", "tree.csg", "-D", "size=7", "-D", "gap=1"], args].concat()).exits(0);
        folder.read("tree.csg").lines().map(str::trim).filter(|line| line.starts_with("cube")).collect::<String>()
    };
    assert!(tree(&["box.scad2"]).contains("[7, 5, 1]"));
    assert_eq!(tree(&["box.scad2"]), tree(&["one.scad", "-D", "lid_size=7"]));
}

#[test]
fn the_constants_of_an_installed_library_are_no_parameters() {
    let folder = Folder::with(&[
        ("scad2.toml", "libraries = [\"vendor\"]"),
        ("vendor/std.scad", "UP = [0, 0, 1];"),
        ("box.scad2", "include <std.scad>\nuse <lid.scad2>\ntranslate(UP) lid();"),
        ("lid.scad2", "include <std.scad>\nlid = () -> translate(UP) cube(1);"),
    ]);
    assert_eq!(folder.scad2(&["build", "--bundle", "box.scad2", "-o", "one.scad"]).exits(0).stderr, "");
}

#[test]
fn each_helper_is_there_once_and_only_if_it_is_used() {
    let library = "pin = d -> {shape: cylinder(d = d), d: d};\nshow = part -> { part.shape; };
spare = () -> [minkowski() << [cube(1), #(sphere(1))]][0..];";
    let model =
        "use <lib.scad2>\nparts = [pin(2), {shape: cube(1), d: 1}];\nfor (part in parts) { show(part); part.shape; }";
    let text = bundled(&[("model.scad2", model), ("lib.scad2", library)], &[]);
    for helper in ["function s2_record(", "function s2_shape(", "module s2_draw(", "module s2_draw_call(", "// Helpers"]
    {
        assert_eq!(text.matches(helper).count(), 1, "{helper} in\n{text}");
    }
    for absent in ["lib_s2_", "s2_anchor", "minkowski", "s2_has", "s2_slice", "cannot draw"] {
        assert!(!text.contains(absent), "{absent} in\n{text}");
    }
}

#[test]
fn a_shape_value_calls_the_module_of_the_file_that_made_it() {
    let theirs = "$size = 4;\nedge = $size + 1;\nmodule part(n) cube([n, $size, edge]);\nmodule cylinder(h) sphere(h);";
    let files = [
        (
            "model.scad2",
            "include <mine.scad>\nuse <lib.scad2>\nall = [part(1), cylinder(2), ...parts()];\nscale(2) all;",
        ),
        ("mine.scad", "module part(n) circle(n);"),
        ("lib.scad2", "include <theirs.scad>\nparts = () -> [part(3), cylinder(5)];"),
        ("theirs.scad", theirs),
    ];
    bundled(&files, &[]);
}

#[test]
fn a_library_cannot_hide_what_helpers_call() {
    let library = "function concat(a, b) = 7;\nfunction s2_kind(v) = 8;";
    let model = "include <lib.scad>\nr = {b: 1, a: 2, c: 3};\necho(r.a, concat(1, 2), r.c);";
    bundled(&[("model.scad2", model), ("lib.scad", library)], &[]);
}

#[test]
fn each_stretch_of_a_bundle_says_where_it_is_from() {
    let files = [
        ("box.scad2", "use <lid.scad2>\nh = 2; // [1:5]\n\nlid(h);\n"),
        ("lid.scad2", "include <conf.scad2>\n\n// A flat lid.\nlid = h -> cube([size, size, h + 1]);\n"),
        ("conf.scad2", "size = 4; // mm\n"),
    ];
    let wanted = "
// From conf.scad2, for lid.scad2
size = 4; // mm

// From lid.scad2
// A flat lid.
module lid(h) cube([size, size, h + 1]);

// From box.scad2
lid(h);
";
    let text = bundled(&files, &[]);
    assert!(text.ends_with(wanted), "{text}");
}

#[test]
fn a_function_keeps_its_comment_where_its_module_is_left_out() {
    let files =
        [("a.scad2", "use <b.scad2>\nall = [pin(1)];\nall;"), ("b.scad2", "// A pin.\npin = d -> cylinder(d = d);")];
    let text = bundled(&files, &[]);
    assert!(text.contains("// A pin.\nfunction pin(d)") && !text.contains("module pin"), "{text}");
}

#[test]
fn a_kept_library_that_the_bundle_cannot_find_gets_a_warning() {
    let folder =
        Folder::with(&[("box.scad2", "use <lib/pin.scad>\npin();"), ("lib/pin.scad", "module pin() cube(1);")]);
    folder
        .scad2(&["build", "--bundle", "box.scad2", "-o", "out/box.scad", "--keep", "lib"])
        .exits(1)
        .reports("out/box.scad cannot find lib/pin.scad");
}

#[test]
fn the_outputs_of_earlier_builds_are_not_bundled_again() {
    let folder = Folder::with(&[("box.scad2", "cube(1);")]);
    folder.scad2(&["build", "--bundle", "box.scad2", "-o", "box-1.scad"]).exits(0);
    folder.scad2(&["build", "--bundle", ".", "-o", "out"]).exits(0).prints("Wrote out/box.scad.");
}
