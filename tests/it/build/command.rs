//! The command: what it writes, what it refuses, and how it ends.

use crate::support::Folder;

const BOX: &str = "width = 10; // [5:20]\ngrow = v -> v + 2;\ncube(grow([width, 2, 3]));\n";

#[test]
fn the_output_keeps_its_parameters_and_is_checked() {
    let folder = Folder::with(&[("box.scad2", BOX), ("box.json", r#"{"parameterSets": {"wide": {"width": "20"}}}"#)]);
    folder.scad2(&["build", "box.scad2", "-o", "out/box.scad"]).exits(0).prints("1 same");
    let text = folder.read("out/box.scad");
    assert!(
        text.starts_with("// Built by scad2 from box.scad2. Runs alike in OpenSCAD 2021.01 and in snapshots."),
        "{text}"
    );
    assert!(text.contains("\n\nwidth = 10; // [5:20]\n"), "{text}");
    folder.scad2(&["run", "out/box.scad", "-P", "wide", "-o", "wide.csg"]).exits(0);
    assert!(folder.read("wide.csg").contains("[22, 4, 5]"));
    folder.scad2(&["build", "box.scad2", "-o", "out/box.scad"]).exits(0).prints("already up to date");
}

#[test]
fn only_an_untouched_output_is_replaced() {
    let folder = Folder::with(&[("box.scad2", BOX), ("box.scad", "cube(1); // mine\n")]);
    folder.scad2(&["build", "box.scad2", "-o", "box.scad"]).exits(1).reports("was not written by `scad2 build`");
    folder.scad2(&["build", ".", "-o", "."]).exits(1);
    assert_eq!(folder.read("box.scad"), "cube(1); // mine\n");

    folder.scad2(&["build", "box.scad2", "-o", "out"]).exits(0);
    folder.write("box.scad2", "sphere(4);\n");
    folder.scad2(&["build", "box.scad2", "-o", "out"]).exits(0);
    let edited = folder.read("out/box.scad").replace("sphere(4)", "sphere(5)");
    folder.write("out/box.scad", &edited);
    folder.scad2(&["build", "box.scad2", "-o", "out"]).exits(1).reports("has been edited since it was built");
    assert_eq!(folder.read("out/box.scad"), edited);
}

#[test]
fn a_built_library_serves_its_old_clients() {
    let library = "gear_fn = function(n) -> n * 2;\ngear = function(n) -> { circle(gear_fn(n)); };\n";
    let folder =
        Folder::with(&[("lib/gears.scad2", library), ("client.scad", "use <out/gears.scad>\necho(gear(4)); gear(1);")]);
    folder.scad2(&["build", "lib", "-o", "out"]).exits(0);
    folder.scad2(&["run", "client.scad", "-o", "client.csg"]).exits(0).reports("ECHO: 8");
    assert!(folder.read("client.csg").contains("r = 2"));
}

#[test]
fn what_a_model_imports_from_its_folder_goes_along() {
    let model = "include <parts/pin.scad2>\nuse <old.scad>\nuse <../far.scad>\nf = [lift][0];\nf(1) pin; far(); surface(\"map.dat\");";
    let folder = Folder::with(&[
        ("a/model.scad2", model),
        ("a/parts/pin.scad2", "pin = cylinder(h = 4);"),
        ("a/old.scad", "module lift(z) translate([0, 0, z]) children();"),
        ("a/map.dat", "1 2\n3 4\n"),
        ("far.scad", "module far() cube(9);"),
    ]);
    folder.scad2(&["build", "a/model.scad2", "-o", "b/c"]).exits(0).omits("different");
    assert!(folder.read("b/c/model.scad").contains("include <parts/pin.scad>\nuse <old.scad>\nuse <../../far.scad>"));
    assert_eq!(folder.read("b/c/map.dat"), "1 2\n3 4\n");
    assert!(folder.read("b/c/old.scad").contains("module lift"));
}

#[test]
fn a_library_that_is_seen_to_broadcast_gets_a_helper_there_and_nowhere_else() {
    let library = "grow = function(v) -> v + 2;\ntwice = function(n) -> legacy(n + n);\n";
    let folder =
        Folder::with(&[("lib.scad2", library), ("model.scad2", "use <lib.scad2>\ncube(grow([1, 2, twice(3)]));")]);
    folder.scad2(&["build", ".", "-o", "out"]).exits(0).prints("2 same");
    assert!(folder.read("out/lib.scad").contains("function grow(v) = s2_add(v, 2);\nfunction twice(n) = n + n;"));
}

#[test]
fn a_plain_form_that_differs_is_replaced_by_the_exact_one() {
    let folder = Folder::with(&[("long.scad2", "n = 6000 * 2;\nfor (i in 1..n) if (i == n) cube(1);")]);
    folder.scad2(&["build", "long.scad2", "-o", "long.scad"]).exits(0).prints("1 same");
    assert!(folder.read("long.scad").contains("s2_range(1, 1, n)"));
}

#[test]
fn an_output_that_still_differs_says_so() {
    let folder = Folder::with(&[("show.scad2", "echo(cube(1));")]);
    folder.scad2(&["build", "show.scad2", "-o", "show.scad"]).exits(1).prints("different");
    assert!(folder.read("show.scad").lines().next().unwrap().contains("WARNING: it differs from its source"));
}

#[test]
fn the_first_comment_says_which_openscad_is_needed() {
    let folder = Folder::with(&[
        ("old.scad2", "for (i = [3:1]) cube(i);"),
        ("new.scad2", "openscad \"2025.07.18\";\ncube(6 & 3);"),
    ]);
    folder.scad2(&["build", ".", "-o", "out"]).exits(0);
    assert!(folder.read("out/old.scad").contains("Needs OpenSCAD 2021.01."));
    let needed = scad2::build::version_needed(&folder.read("out/new.scad"));
    assert_eq!(needed, Some("2025.07.18".parse().unwrap()));
}

#[test]
fn scripts_become_part_of_the_output() {
    let model = "parts = file \"parts\";\nparts.washer(bore = parts.sizes.large);";
    let washer = "bore = 3;\ndifference() << [circle(d = 2 * bore), circle(d = bore)];";
    let folder = Folder::with(&[
        ("model.scad2", model),
        ("parts/washer.scad2", washer),
        ("parts/sizes.scad2", "{small: 3, large: 8}"),
    ]);
    folder.scad2(&["build", "model.scad2", "-o", "out/model.scad"]).exits(0).prints("1 same");
}

#[test]
fn what_cannot_be_built_is_an_error_with_its_line() {
    let folder = Folder::with(&[
        ("a/computed.scad2", "name = \"x\";\nfile(str(name, \".scad2\"));"),
        ("a/outside.scad2", "\nuse <../lib.scad2>\nf();"),
        ("lib.scad2", "f = () -> { cube(1); };"),
        ("old.scad", "cube(1);"),
    ]);
    folder
        .scad2(&["build", "a", "-o", "out"])
        .exits(1)
        .reports("computed.scad2:2")
        .reports("outside.scad2:2")
        .reports("--bundle");
    assert!(!folder.path("out/computed.scad").exists());
    folder.scad2(&["build", "old.scad", "-o", "out"]).exits(2).reports("OpenSCAD already");
    folder.scad2(&["build", "a", "-o", "one.scad"]).exits(2).reports("give `-o` a folder");
    folder.scad2(&["build", "lib.scad2", "-o", "lib.scad2"]).exits(2);
}

#[test]
fn a_preview_shows_an_error_and_then_recovers() {
    let folder = Folder::with(&[("box.scad2", BOX)]);
    let _watching = folder.spawn(&["build", "box.scad2", "-o", "out/box.scad", "--watch"], "log");
    folder.wait_for("log", "Watching");
    folder.write("box.scad2", BOX.replace("3]));", "3]);"));
    folder.wait_for("out/box.scad", "syntax error");
    let shown = folder.read("out/box.scad");
    assert!(
        shown.contains("width = 10; // [5:20]") && shown.contains("text(\"error") && !shown.contains("\ncube("),
        "{shown}"
    );
    folder.wait_for("log", "Failed");
    folder.write("box.scad2", "sphere(4);\n");
    folder.wait_for("out/box.scad", "sphere(4)");
}

#[test]
fn a_model_builds_against_a_library_that_was_built_earlier() {
    let library = "ball = r -> sphere(r);\nballs = [ball(1)];\nboth = f -> (children) -> { f << children; balls; };";
    let model = "include <../lib/parts.scad2>\nkept = [ball(2), cube(1)];\nboth(rotate(30)) kept;\nball(3);";
    let folder = Folder::with(&[("lib/parts.scad2", library), ("src/model.scad2", model)]);
    folder.scad2(&["build", "lib", "-o", "lib"]).exits(0);
    folder.scad2(&["build", "src/model.scad2", "-o", "out"]).exits(0).prints("1 same");
}

#[test]
fn a_module_that_keeps_its_children_as_values_still_serves_old_clients() {
    let client = "use <out/lib.scad>\ncut() { cube(4); sphere($fn); }";
    let folder = Folder::with(&[
        ("lib.scad2", "cut = () -> (children) -> { $fn = 5; difference() << children; };"),
        ("client.scad", client),
    ]);
    folder.scad2(&["build", "lib.scad2", "-o", "out"]).exits(0);
    folder.scad2(&["run", "client.scad", "-o", "client.csg"]).exits(0);
    let tree = folder.read("client.csg");
    assert!(tree.contains("difference()") && tree.contains("[4, 4, 4]") && tree.contains("r = 5"), "{tree}");
}

#[test]
fn code_for_a_snapshot_is_written_so_that_2021_reads_it_alike() {
    let model = "openscad \"2025.07.18\";\nn = 1; // [1:3]
row = g -> (children) -> { for (i in 0..len(children) - 1) translate([i * g, 0]) children[i]; };
plate = (w = 10, d = 20) -> { linear_extrude(h = 2) square([w, d]); };
row(5) for (i in 1..n) cube(i);
plate(w = 30, 40);";
    let library = "slab = size -> cube(size);\ncells = {AA: {d: 1}};";
    let folder = Folder::with(&[
        ("a.scad2", model),
        ("b.scad2", "n = 3; // [0:3]\nfor (i = [1:n]) cube(i);"),
        ("c.scad2", library),
    ]);
    folder.scad2(&["build", ".", "-o", "out"]).exits(0).reports("b.scad needs OpenSCAD 2021.01");
    let text = folder.read("out/a.scad");
    assert!(
        text.contains("Runs alike") && text.contains("plate(w = 30, d = 40)") && text.contains("height = 2"),
        "{text}"
    );
}

#[test]
fn the_warning_about_a_version_names_the_line_and_the_cause() {
    let folder = Folder::with(&[
        ("a.scad2", "n = 3; // [0:3]\ncube(9);\nfor (i = [1:n]) cube(i);"),
        ("b.scad2", "cube(1);\necho([for (i = [3:1]) i]);"),
    ]);
    folder
        .scad2(&["build", "a.scad2", "-o", "out"])
        .exits(0)
        .reports("gives another result with n = 0")
        .reports("a.scad2:3:1")
        .reports("2021.01, unlike");
    folder.scad2(&["build", "b.scad2", "-o", "out"]).exits(0).reports("b.scad2:2:1").reports("2021.01, unlike");
}

#[test]
fn a_preview_shows_a_runtime_error_and_then_recovers() {
    let model = "use <lib.scad2>\nwidth = 10; // [5:20]\ncube(width * screw().d);\n";
    for flags in [&[][..], &["--bundle"]] {
        let folder = Folder::with(&[("box.scad2", model), ("lib.scad2", "screw = () -> {d: 3};")]);
        let _watching =
            folder.spawn(&[&["build", "box.scad2", "-o", "out/box.scad", "--watch"], flags].concat(), "log");
        folder.wait_for("log", "Watching");
        folder.write("lib.scad2", "screw = () -> {diameter: 3};");
        folder.wait_for("out/box.scad", "the record has no field `d`");
        let shown = folder.read("out/box.scad");
        assert!(shown.contains("\nwidth = 10; // [5:20]") && shown.contains("box.scad2:3"), "{shown}");
        assert!(!shown.contains("\ncube("), "{shown}");
        folder.wait_for("log", "Failed");
        folder.write("lib.scad2", "screw = () -> {d: 4};");
        folder.wait_for("out/box.scad", "\ncube(width * ");
    }
}

#[test]
fn a_difference_is_traced_to_the_library_that_causes_it() {
    let folder = Folder::with(&[
        ("box.scad2", "use <label.scad2>\nuse <sizes.scad2>\necho(label(), size());"),
        ("label.scad2", "label = () -> str(cube(1));"),
        ("sizes.scad2", "size = () -> 3;"),
    ]);
    let cause = "box.scad2 differs because of what label.scad2 is built to";
    let tree =
        folder.scad2(&["build", "box.scad2", "-o", "out"]).exits(1).reports(cause).prints("different: label.scad2");
    let bundle = folder.scad2(&["build", "box.scad2", "--bundle", "-o", "one.scad"]).exits(1).reports(cause);
    assert!(!tree.stderr.contains("sizes") && !bundle.stderr.contains("sizes"));
}

#[test]
fn a_difference_is_traced_to_a_library_that_is_out_of_date() {
    let folder = Folder::with(&[
        ("src/box.scad2", "use <../lib/sizes.scad2>\ncube(size());"),
        ("lib/sizes.scad2", "size = () -> 3;"),
        ("lib/sizes.scad", "function size() = 2;"),
    ]);
    folder
        .scad2(&["build", "src/box.scad2", "-o", "out"])
        .exits(1)
        .reports("differs because lib/sizes.scad is not like lib/sizes.scad2");
}

#[test]
fn no_output_is_written_that_would_import_an_original_in_place_of_its_built_file() {
    let folder = Folder::with(&[
        ("box.scad2", "include <conf.scad2>\ncube(size);"),
        ("conf.scad2", "size = 3;"),
        ("conf.scad", "size = 2;"),
    ]);
    folder.scad2(&["build", "box.scad2", "-o", "preview.scad"]).exits(1).reports("preview.scad would import conf.scad");
    assert!(!folder.path("preview.scad").exists());
}

#[test]
fn an_output_that_is_named_like_another_file_makes_no_folder() {
    let folder = Folder::with(&[("box.scad2", BOX)]);
    for name in ["box.stl", "box.sacd", "-"] {
        folder.scad2(&["build", "box.scad2", "-o", name]).exits(2).reports("neither a folder nor a .scad file");
        assert!(!folder.path(name).exists());
    }
    for name in ["box-1.0", "box.d/"] {
        folder.scad2(&["build", "box.scad2", "-o", name]).exits(0);
        assert!(folder.path(name).join("box.scad").exists());
    }
    folder.scad2(&["check", "box.scad2", "absent.scad"]).exits(2).reports("cannot read absent.scad");
}

#[test]
fn a_strict_build_lets_a_parameter_change_its_type() {
    let folder = Folder::with(&[("box.scad2", "size = 1;\ncube(size + 2);")]);
    folder.scad2(&["build", "box.scad2", "-o", "out", "--strict"]).exits(0);
    folder.scad2(&["run", "out/box.scad", "-D", "size=[1,2,3]", "-o", "box.csg"]).exits(0);
    assert!(folder.read("box.csg").contains("[3, 4, 5]"));
}

#[test]
#[ignore = "needs OpenSCAD"]
fn openscad_runs_each_output_for_the_oracle() {
    let folder = Folder::with(&[
        ("box.scad2", "use <lib.scad2>\nparts = [pin(2), pin(3)];\nfor (part in parts) part.shape;\necho({d: 1});"),
        ("lib.scad2", "pin = d -> {shape: cylinder(d = d)};"),
    ]);
    for flags in [&["-o", "out"][..], &["-o", "one.scad", "--bundle"]] {
        folder.scad2(&[&["build", "box.scad2", "--oracle"], flags].concat()).exits(0).prints("agrees on 1 of 1 model");
    }
}
