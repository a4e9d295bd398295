//! `migrate`, `check` and `diff` follow the version, and say which models make another part in the other one.

use crate::support::Folder;

const PLATE: &str = "module plate(w = 10, d = 20) cube([w, d, 1]);\n\nplate(w = 30, 40);\n";
const SNAPSHOT: [&str; 2] = ["--openscad-version", "2025.07.18"];

#[test]
fn a_part_that_depends_on_the_version_is_named_with_its_line_and_cause() {
    let folder = Folder::with(&[("a.scad", PLATE)]);
    folder
        .scad2(&["migrate", "a.scad", "--report", "r.html"])
        .exits(0)
        .prints("same: a.scad")
        .prints("--openscad-version snapshot")
        .prints("gives positional arguments to the first parameters")
        .prints("a.scad:3: plate(w = 30, 40);")
        .prints("[30, 40, 1]");
    assert!(folder.read("r.html").contains("gives positional arguments"));
    let json = folder.scad2(&["check", "a.scad", "--format", "json"]).json();
    let causes = json["files"][0]["version_difference"]["causes"].as_array().unwrap();
    assert_eq!((causes.len(), &causes[0]["name"], &causes[0]["line"]), (1, &"positional-restarts".into(), &3.into()));
}

#[test]
fn each_of_several_causes_is_found() {
    let text = format!("{PLATE}n = 0;\nfor (i = [0:n-1]) sphere(i + 2);\ncube(version_num() > 20210100 ? 1 : 2);\n");
    let json = Folder::with(&[("a.scad", &text)]).scad2(&["check", "a.scad", "--format", "json"]).json();
    let causes = json["files"][0]["version_difference"]["causes"].as_array().unwrap();
    let mut names: Vec<&str> = causes.iter().map(|cause| cause["name"].as_str().unwrap()).collect();
    names.sort_unstable();
    assert_eq!(names, ["dated-version", "positional-restarts", "swaps-backward-ranges"]);
}

#[test]
fn a_model_that_both_versions_read_alike_draws_no_notice() {
    let text = "echo(version());\nmodule second() children(1);\nsecond() { cube(1); color() sphere(); }\n\
        rotate_extrude() square(1);\nlinear_extrude(2, scale = 2) circle(1);\nn = 0;\nfor (i = [0:n-1]) scale(2);\n";
    let folder = Folder::with(&[("a.scad", text)]);
    folder
        .scad2(&["migrate", "a.scad", "-n", "--list", "versions"])
        .exits(0)
        .omits("version:")
        .omits("--openscad-version");
    folder
        .scad2(&[&["check", "a.scad"], &SNAPSHOT[..]].concat())
        .exits(0)
        .omits("version:")
        .omits("--openscad-version");
}

#[test]
fn a_slight_difference_is_told_apart_and_hides_no_graver_one() {
    let folder = Folder::with(&[("a.scad", "text(\"ab\");"), ("b.scad", &format!("text(\"ab\");{PLATE}"))]);
    folder.scad2(&["check", "a.scad"]).prints("1 model other facets or letter spacing").omits("--openscad-version");
    folder.scad2(&["check", "a.scad", "--list", "versions"]).prints("a.scad differs slightly").prints("letters");
    folder.scad2(&["check", "b.scad"]).prints("[30, 40, 1]").omits("letter");
}

#[test]
fn the_cause_of_a_failure_is_that_of_the_first_error() {
    let text = format!("{PLATE}assert([for (i = [1:0]) i] == []);\ncube(1,);\n");
    let folder = Folder::with(&[("a.scad", &text)]);
    folder.scad2(&[&["check", "a.scad"], &SNAPSHOT[..]].concat()).prints("the part of 1 model").omits("a.scad:5");
    let run = folder.scad2(&[&["check", "a.scad", "--list", "versions"], &SNAPSHOT[..]].concat());
    run.prints("fails in OpenSCAD 2021.01").prints("a comma after the last argument").prints("a.scad:5").omits("[b:a]");
}

#[test]
fn syntax_that_the_version_refuses_is_not_translated() {
    let folder = Folder::with(&[("a.scad", "cube(1);\ncube([1,, 2, 3]);")]);
    let run = folder.scad2(&[&["migrate", "a.scad"], &SNAPSHOT[..]].concat());
    run.exits(1).prints("not translated: a.scad").reports("a.scad:2").reports("--openscad-version 2021.01");
    assert_eq!(folder.files(), ["a.scad"]);
}

#[test]
fn a_difference_behind_an_option_is_found() {
    let cases = [
        (
            "lid = false;\ncube(5);\nif (lid) linear_extrude(h = 3) square(10);",
            "a.scad with lid = true makes another part",
        ),
        ("n = 3; // [0:5]\nfor (i = [0:n-1]) cube(i + 2);", "a.scad with n = 0 makes another part"),
        (
            "lid = false;\ncube(5);\nif (lid) sphere(1);",
            "no part differs between 2021.01 and a snapshot, in 1 model on 2 inputs",
        ),
    ];
    for (text, wanted) in cases {
        Folder::with(&[("a.scad", text)]).scad2(&["check", "a.scad", "--list", "versions"]).exits(0).prints(wanted);
    }
}

#[test]
fn a_snapshots_function_behind_an_option_chooses_the_snapshot_or_gets_a_hint() {
    let folder = Folder::with(&[("a.scad", "big = false;\ncube(5);\nif (big) cube(object(a = 9).a);")]);
    folder.scad2(&["check", "a.scad", "--openscad-version", "snapshot"]).prints("`--enable object-function`");
    folder.scad2(&["migrate", "a.scad"]).exits(0).prints("same").prints("with object-function").omits("unknown");
    assert!(folder.read("a.scad2").starts_with("openscad("));
}

#[test]
fn a_librarys_demonstration_is_not_counted_beside_a_model() {
    let folder = Folder::with(&[("lib.scad", PLATE), ("a.scad", "use <lib.scad>\nplate(w = 1, 2);")]);
    folder.scad2(&["check", "."]).prints("the part of 1 model").omits("version: lib.scad");
    folder.scad2(&["check", ".", "--list", "versions"]).prints("version: lib.scad");
}

#[test]
fn a_translation_for_another_version_is_told_from_an_edited_one() {
    let folder = Folder::with(&[("a.scad", PLATE)]);
    folder.scad2(&["migrate", "."]).exits(0);
    folder.write("scad2.toml", "openscad-version = \"2025.07.18\"");
    folder.scad2(&["check", "."]).exits(1).prints("translated for OpenSCAD 2021.01, but is now read as 2025.07.18");
    folder.scad2(&["migrate", "."]).exits(1).reports("a.scad2 was made for OpenSCAD 2021.01, not 2025.07.18");
    folder.scad2(&["migrate", ".", "--force"]).exits(0);
}

#[test]
fn each_cause_has_its_own_line() {
    let text = "n = 0;\nfor (i = [0:n-1]) cube(2);\nlinear_extrude(h = 3) square(2);\n";
    let json = Folder::with(&[("a.scad", text)]).scad2(&["check", "a.scad", "--format", "json"]).json();
    let causes = json["files"][0]["version_difference"]["causes"].as_array().unwrap();
    let mut lines: Vec<u64> = causes.iter().map(|cause| cause["line"].as_u64().unwrap()).collect();
    lines.sort_unstable();
    assert_eq!(lines, [2, 3]);
}

#[test]
fn many_differences_are_counted_and_listed_on_request() {
    let names: Vec<String> = (0..7).map(|number| format!("m{number}.scad")).collect();
    let folder = Folder::with(&names.iter().map(|name| (name.as_str(), PLATE)).collect::<Vec<_>>());
    folder.scad2(&["check", "."]).prints("the part of 7 models differs").prints("(--list versions)").omits("m6.scad");
    folder.scad2(&["check", ".", "--list", "versions"]).prints("m6.scad:3");
}

#[test]
fn a_translation_from_a_snapshot_says_so_and_is_checked_that_way() {
    let folder =
        Folder::with(&[("a.scad", PLATE), ("lib.scad", "function f(a, b) = [a, b];\nfunction g() = f(a = 1, 2);")]);
    folder
        .scad2(&[&["migrate", "."], &SNAPSHOT[..]].concat())
        .exits(0)
        .prints("2 same")
        .prints("--openscad-version 2021.01");
    assert!(folder.read("a.scad2").contains("openscad \"2025.07.18\";"));
    folder.scad2(&["check", "."]).exits(0).prints("2 same").prints("OpenSCAD 2025.07.18");
    folder.scad2(&["migrate", "."]).exits(0).prints("Wrote 0 files");
    folder.scad2(&["check", ".", "--openscad-version", "2021.01"]).exits(1).prints("2 different");
    folder.write("scad2.toml", "openscad-version = \"2021.01\"");
    folder.scad2(&["check", "."]).exits(0).prints("2 same");
}

#[test]
fn each_translation_of_a_mixed_tree_is_checked_in_its_own_version() {
    let folder = Folder::with(&[("a.scad", PLATE), ("b.scad", PLATE)]);
    folder.scad2(&["migrate", "a.scad"]).exits(0);
    folder.scad2(&[&["migrate", "b.scad"], &SNAPSHOT[..]].concat()).exits(0);
    folder.scad2(&["check", "."]).exits(0).prints("2 same");
}

#[test]
fn code_that_works_only_in_a_snapshot_is_read_as_one() {
    for text in ["cube(6 & 3);", "fill() circle(2);", "cube(object(a = 2).a);"] {
        let folder = Folder::with(&[("a.scad", text)]);
        folder.scad2(&["diff", "a.scad"]).exits(0).prints("+openscad");
        let json = folder.scad2(&["migrate", "a.scad", "--format", "json"]).exits(0).reports("snapshot").json();
        assert!(json["openscad"]["chosen_because"].is_string(), "{text}");
        assert_eq!((&json["files"][0]["verdict"], &json["summary"]["missing"]), (&"same".into(), &0.into()), "{text}");
        assert!(scad2::migrate(text).unwrap().text.starts_with("openscad"), "{text}");
    }
}
