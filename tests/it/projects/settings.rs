//! `scad2.toml`, and the flags that win over it.

use crate::support::Folder;

const VERSION: (&str, &str) = ("p/models/a.scad", "echo(version());");
const SNAPSHOT: (&str, &str) = ("p/scad2.toml", "openscad-version = \"2025.07.18\"\nenable = [\"roof\"]\n");

fn openscad(folder: &Folder, flags: &[&str]) -> String {
    let json = folder.scad2(&[&["run", VERSION.0, "--format", "json"], flags].concat()).exits(0).json();
    format!("{} {}", json["openscad"]["version"].as_str().unwrap(), json["openscad"]["features"])
}

#[test]
fn the_file_is_found_upwards_and_flags_win() {
    let folder = Folder::with(&[VERSION, SNAPSHOT]);
    folder.scad2(&["run", VERSION.0]).exits(0).reports("ECHO: [2025, 7, 18]");
    assert_eq!(openscad(&folder, &[]), r#"2025.07.18 ["roof"]"#);
    assert_eq!(openscad(&folder, &["--enable", "textmetrics"]), r#"2025.07.18 ["textmetrics","roof"]"#);
    assert_eq!(openscad(&folder, &["--openscad-version", "2021.01"]), "2021.01 []");
}

#[test]
fn features_that_scripts_pass_to_openscad_are_accepted() {
    let folder = Folder::with(&[VERSION]);
    assert_eq!(
        openscad(&folder, &["--enable=manifold", "--enable", "fast-csg-safer,predictible-output"]),
        "2021.01 []"
    );
    assert_eq!(openscad(&folder, &["--enable=all", "--openscad-version=2021.01"]), "2021.01 []");
    assert_eq!(openscad(&folder, &["--enable=all", "--openscad-version=2021.03.01"]), r#"2021.03.01 ["lazy-union"]"#);
    assert!(!openscad(&folder, &["--enable=roof"]).starts_with("2021.01"));
    folder.scad2(&["run", VERSION.0, "--openscad-version=2052.07.18"]).exits(0).reports("knows OpenSCAD only up to");
    folder.scad2(&["run", VERSION.0, "--enable=textmetric"]).exits(2).reports("did you mean `textmetrics`");
    folder.scad2(&["run", VERSION.0, "--enable=roof", "--openscad-version=2021.01"]).exits(2).reports("no feature");
}

#[test]
fn every_command_that_reads_openscad_takes_the_version() {
    let folder = Folder::with(&[("a.scad", "cube(1);")]);
    for command in ["migrate", "check", "diff", "translate", "run"] {
        folder.scad2(&[command, "a.scad", "--openscad-version", "snapshot", "--enable", "roof"]).exits(0);
    }
    folder.scad2(&["translate", "a.scad", "--openscad-version=2025.07.18"]).prints("openscad \"2025.07.18\";");
    folder.scad2(&["eval", "version()", "--openscad-version=2025.07.18"]).exits(0).prints("[2025, 7, 18]");
    let entries = "v = version_num();\nv - 20250000\n";
    folder.scad2_with_input(&["eval", "--openscad-version=2025.07.18"], entries).exits(0).prints("718");
}

#[test]
fn a_flag_that_a_model_overrules_is_pointed_out() {
    let folder = Folder::with(&[("a.scad2", "echo(version());")]);
    let run = folder.scad2(&["run", "a.scad2", "--openscad-version", "snapshot"]).exits(0);
    run.reports("ECHO: [2021, 1, 0]").reports("whatever the flags say");
    folder.scad2(&["run", "a.scad2", "--openscad-version", "2021.01"]).exits(0).omits("flags");
}

#[test]
fn libraries_are_relative_to_the_file() {
    let folder = Folder::with(&[
        ("p/scad2.toml", "libraries = [\"../vendor\", \"absent\"]"),
        ("p/models/a.scad", "include <lib/size.scad>\necho(size);"),
        ("vendor/lib/size.scad", "size = 7;"),
    ]);
    folder.scad2(&["run", "p/models/a.scad"]).exits(0).reports("ECHO: 7").reports("no library folder p/absent");
}

#[test]
fn strict_and_skipped_rules_come_from_the_file() {
    let model = ("a.scad", "module m(n) for (i = [0:n]) cube(i);");
    let folder = Folder::with(&[model, ("scad2.toml", "strict = true")]);
    folder.scad2(&["translate", "a.scad"]).exits(0).prints("[0:n]");
    folder.scad2(&["translate", "a.scad", "--no-strict"]).exits(0).prints("[0..n]");
    folder.write("scad2.toml", "skip = [\"ranges\"]");
    folder.scad2(&["translate", "a.scad"]).exits(0).prints("[0:n]");
    folder.scad2(&["migrate", "."]).exits(0);
    assert!(folder.read("a.scad2").contains("[0:n]"));
}

#[test]
fn a_mistake_is_shown_with_its_line_and_a_cure() {
    let mistakes = [
        ("stirct = true", "did you mean `strict`"),
        ("respect_gitignore = true", "did you mean `respect-gitignore`"),
        ("version = \"snapshot\"", "did you mean `openscad-version`"),
        ("[colours]", "the settings are openscad-version, "),
        ("strict = \"yes\"", "`true` or `false`"),
        ("exclude = \"old\"", "takes a list"),
        ("exclude = [\"a/{b\"]", "glob"),
        ("openscad-version = 2021.01", "text in quotes"),
        ("openscad-version = 2025.07.18", "not valid TOML"),
        ("openscad-version = \"2019.05\"", "no version of OpenSCAD"),
        ("enable = [\"roof\"]\nopenscad-version = \"2021.01\"", "has no feature `roof`"),
        ("skip = [\"range\"]", "did you mean `ranges`"),
        ("encoding = \"klingon\"", "no encoding `klingon`"),
        ("skip-lints = [\"foo\"]", "no such lint as `foo`"),
        ("width = 3", "from 20"),
    ];
    let folder = Folder::with(&[("a.scad", "cube(1);")]);
    for (line, cure) in mistakes {
        folder.write("scad2.toml", format!("# Ours\n{line}\n"));
        folder.scad2(&["run", "a.scad"]).exits(2).reports("scad2.toml:2:").reports(cure);
    }
}

#[test]
fn projects_that_disagree_are_not_migrated_as_one() {
    let folder = Folder::with(&[VERSION, SNAPSHOT, ("q/b.scad", "cube(1);")]);
    for paths in [&["p", "q"][..], &["."]] {
        let run = folder.scad2(&[&["migrate"], paths].concat()).exits(2);
        run.reports("differ in `openscad-version`").reports("follows p/scad2.toml").reports("q/b.scad has no");
    }
    folder.scad2(&["migrate", ".", "--exclude", "p"]).exits(0).prints("1 same");
    folder.scad2(&["migrate", "-n", ".", "--openscad-version", "2021.01"]).exits(0).prints("2 same");
}

#[cfg(unix)]
#[test]
fn the_libraries_of_the_openscad_that_is_found_are_searched() {
    use std::os::unix::fs::{PermissionsExt, symlink};

    let installations = [
        ("opt/bin/openscad", "opt/share/openscad"),
        ("nightly/bin/openscad", "nightly/share/openscad-nightly"),
        ("OpenSCAD.app/Contents/MacOS/OpenSCAD", "OpenSCAD.app/Contents/Resources"),
        ("portable/openscad", "portable"),
        ("snap/bin/openscad", "snap/openscad/current/usr/share/openscad"),
        (
            "flatpak/exports/bin/org.openscad.OpenSCAD",
            "flatpak/app/org.openscad.OpenSCAD/current/active/files/share/openscad",
        ),
    ];
    let folder = Folder::with(&[("a.scad", "include <bundled.scad>")]);
    for (program, resources) in installations {
        folder.write(program, "");
        std::fs::set_permissions(folder.path(program), PermissionsExt::from_mode(0o755)).unwrap();
        folder.write(&format!("{resources}/libraries/bundled.scad"), format!("echo(\"{program}\");"));
        folder.scad2(&["run", "a.scad", "--openscad", program]).exits(0).reports(&format!("ECHO: \"{program}\""));
    }
    symlink("opt/bin/openscad", folder.path("openscad")).unwrap();
    crate::support::Run::of(folder.command(&["run", "a.scad"]).env("PATH", folder.root())).reports("ECHO: \"opt/");
}
