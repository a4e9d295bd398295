//! `--exclude` and `--respect-gitignore`.

use crate::support::Folder;

fn tree() -> Folder {
    let names = ["p/a.scad", "p/a.bak.scad", "p/old/b.scad", "p/parts/old/c.scad", "p/build/d.scad"];
    let folder = Folder::with(&names.map(|name| (name, "cube(1);")));
    folder.write(".git/info/exclude", "*.bak.scad\n");
    folder.write(".gitignore", "build/\n");
    folder
}

/// The stems of the files that `migrate` takes.
fn migrated(folder: &Folder, args: &[&str]) -> String {
    let json = folder.scad2(&[&["migrate", "-n", "--format", "json"], args].concat()).exits(0).json();
    let paths = json["files"].as_array().unwrap().iter().map(|file| file["path"].as_str().unwrap());
    paths.map(|path| path.rsplit(['/', '\\']).next().unwrap().trim_end_matches(".scad")).collect::<Vec<_>>().join(" ")
}

#[test]
fn a_pattern_is_read_from_the_working_folder_and_from_the_named_one() {
    let folder = tree();
    assert_eq!(migrated(&folder, &["p"]), "a.bak a d b c");
    assert_eq!(migrated(&folder, &["p", "--exclude", "old", "--exclude", "*.bak.scad"]), "a d");
    for pattern in ["p/old", "./p/old/", "/old", "old/*.scad", folder.path("p/old").to_str().unwrap()] {
        assert_eq!(migrated(&folder, &["p", "--exclude", pattern]), "a.bak a d c", "{pattern}");
    }
    assert_eq!(migrated(&folder, &["p/a.scad", "p/a.bak.scad", "--exclude", "*.bak.scad"]), "a");
}

#[test]
fn what_git_ignores_is_passed_over_on_request() {
    let folder = tree();
    assert_eq!(migrated(&folder, &["p", "--respect-gitignore"]), "a b c");
    folder.write("scad2.toml", "respect-gitignore = true");
    assert_eq!(migrated(&folder, &["p"]), "a b c");
    assert_eq!(migrated(&folder, &["p", "--no-respect-gitignore"]), "a.bak a d b c");
    assert_eq!(migrated(&folder, &["p/build"]), "d");
}

#[test]
fn the_settings_exclude_from_their_own_folder_but_not_what_is_named() {
    let folder = tree();
    folder.write("p/scad2.toml", "exclude = [\"/old\", \"a.*\", \"!a.scad\"]");
    assert_eq!(migrated(&folder, &["."]), "a d c");
    assert_eq!(migrated(&folder, &["p/old", "p/a.bak.scad"]), "a.bak b");
}

#[test]
fn a_mirror_still_reaches_an_excluded_library() {
    let folder = Folder::with(&[("p/a.scad", "include <vendor/v.scad>\necho(v);"), ("p/vendor/v.scad", "v = 7;")]);
    folder.scad2(&["migrate", "p", "-o", "out", "--exclude", "vendor"]).exits(0).prints("1 same");
    folder.scad2(&["run", "out/a.scad2"]).exits(0).reports("ECHO: 7");
    assert!(!folder.path("out/vendor").exists());
}

#[test]
fn a_mirror_keeps_the_libraries_of_its_settings_or_says_that_it_cannot() {
    let folder = Folder::with(&[
        ("p/scad2.toml", "libraries = [\"vendor\", \"../shared\"]\nexclude = [\"vendor\"]"),
        ("p/a.scad", "include <lib/v.scad>\ninclude <s.scad>\necho(v, s);"),
        ("p/vendor/lib/v.scad", "v = 7;"),
        ("shared/s.scad", "s = 8;"),
    ]);
    folder.scad2(&["migrate", "p", "-o", "out"]).exits(0).prints("1 same").omits("will not find");
    folder.scad2(&["run", "out/a.scad2"]).exits(0).reports("ECHO: 7, 8");
    folder.scad2(&["migrate", "p", "-o", "deep/out"]).exits(0).reports("will not find the libraries in shared");
}
