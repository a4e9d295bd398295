//! Meshes, flat files and `--oracle`, with scripts that stand in for each kind of installed OpenSCAD.

use std::process::Command;

use crate::support::{Folder, Run};

/// Makes a "mesh" of its arguments and the flat file.
const COPIES: &str = r#"for last; do :; done; { echo "$@"; cat "$last"; } > "$2""#;

fn with_openscad(version: &str, script: &str, model: &str) -> Folder {
    let folder = Folder::with(&[("a.scad", model)]);
    let answer = format!(r#"[ "$1" = --version ] && {{ echo "OpenSCAD version {version}" >&2; exit; }}"#);
    // Another process writes it, since a file that this one has had open may still be busy when it is run.
    folder.write("mock.txt", format!("#!/bin/sh\n{answer}\n{script}\n"));
    let installed = Command::new("install").args(["-m", "755", "mock.txt", "mock"]).current_dir(folder.root()).status();
    assert!(installed.unwrap().success());
    folder
}

fn mesh(written_for: &str, installed: &str, model: &str) -> Run {
    let flags = ["--openscad-version", written_for, "--openscad", "./mock", "--export-format", "stl", "-o", "-"];
    with_openscad(installed, COPIES, model).scad2(&[&["run", "a.scad"], &flags[..]].concat())
}

#[test]
fn a_snapshot_is_told_to_make_the_solid_of_2021() {
    let made = |model| mesh("2021.01", "2025.07.18", model).exits(0);
    made("rotate_extrude($fn = 3) square(2);").prints("angle = 360, start = 180").prints("--backend=manifold");
    made("linear_extrude(9, twist = 90, $fn = 40) square(2);").prints("segments = 0, $fn = 40");
    made("rotate_extrude(angle = 100, $fn = 8) square(2);").prints("$fn = 7,");
    made("linear_extrude(file = \"a.dxf\", height = 2);").prints("{\n\timport(file = ");
    mesh("2021.01", "2026.01.01", "circle(1, $fn = 3.5);").prints("$fn = 3,");
}

#[test]
fn the_release_is_told_to_make_the_solid_of_a_snapshot() {
    let made = |model| mesh("2025.07.18", "2021.01", model).exits(0);
    let turned = made("rotate_extrude(angle = 360, $fn = 3) square(2);").prints("multmatrix([[-1, 0, 0, 0], [-0, -1,");
    assert!(!turned.stdout.contains("manifold") && !turned.stdout.contains("start"));
    made("linear_extrude(v = [2, 0, 4]) square(2);").prints("[[1, 0, 0.5, 0]").prints("height = 4,");
    made("text(\"ab\");").prints("spacing = 1.024");
}

#[test]
fn what_the_installed_version_cannot_make_is_said() {
    mesh("2025.07.18", "2021.01", "cube(1);\nfill() square(2);")
        .exits(1)
        .reports("2021.01 has no `fill`")
        .reports("a.scad:2");
    mesh("2025.07.18", "2021.01", "linear_extrude(9, twist = 90) square(2);")
        .exits(0)
        .reports("does not split the edges");
}

#[test]
fn an_openscad_that_cannot_see_the_temporary_folder_gets_another() {
    let script =
        format!(r#"case "$2" in */private/*) echo "Can't open file \"$2\" for export" >&2; exit 1;; esac; {COPIES}"#);
    let folder = with_openscad("2021.01", &script, "cube(3);");
    folder.write("private/kept", "");
    folder.write("home/kept", "");
    let mut command = folder.command(&["run", "a.scad", "--openscad", "./mock", "-o", "a.stl"]);
    Run::of(command.env("TMPDIR", folder.path("private")).env("HOME", folder.path("home"))).exits(0);
    assert!(folder.read("a.stl").contains("/home/scad2-") && folder.read("a.stl").contains("[3, 3, 3]"));
    assert_eq!(std::fs::read_dir(folder.path("home")).unwrap().count(), 1);
}

#[test]
fn syntax_that_the_installed_version_lacks_is_no_difference() {
    let folder = with_openscad("2021.01", "echo 'ERROR: Parser error' >&2; exit 1", "cube(max(1, 2,));");
    let flags = ["--openscad-version", "2025.07.18", "--oracle", "--openscad", "./mock"];
    folder.scad2(&[&["check", "a.scad"], &flags[..]].concat()).exits(0).prints("not compared");
}

#[test]
fn the_oracle_reads_the_text_of_a_snapshot() {
    let answering = |height: u32, model: &str| {
        let script = format!(r#"echo 'linear_extrude(height = {height}, $fn = 0, $fa = 12, $fs = 2);' > "$2""#);
        let folder = with_openscad("2025.07.18", &script, model);
        folder.scad2(&["migrate", "a.scad", "--openscad-version", "2021.01"]).exits(0);
        folder.scad2(&["check", "a.scad", "a.scad2", "--oracle", "--openscad", "./mock"])
    };
    answering(5, "linear_extrude(5);").exits(0);
    answering(6, "linear_extrude(5);").exits(1);
    // The snapshot is right about this model, and so is a translation for 2021.01.
    answering(5, "linear_extrude(h = 5);").exits(0);
}
