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
    let run = Folder::with(&[("a.scad", &text)]).scad2(&[&["check", "a.scad"], &SNAPSHOT[..]].concat());
    run.prints("a comma after the last argument").prints("a.scad:5").omits("[b:a]");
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
