//! Files as people save them, and that no file is lost.

use std::fs;

use crate::support::Folder;

const MODEL: &str = "// Größe\nmodule tag(n = 2) {\n\tfor (i = [1:n]) echo(\"é\", i);\n}\ntag();\n";

fn translation(name: &str, bytes: &[u8]) -> String {
    let folder = Folder::with(&[]);
    folder.write(name, bytes);
    folder.scad2(&["migrate", "."]).exits(0).prints("1 same");
    assert_eq!(fs::read(folder.path(name)).unwrap(), bytes);
    folder.read(folder.files().iter().find(|name| name.ends_with(".scad2")).unwrap())
}

#[test]
fn every_encoding_gives_the_translation_of_the_clean_file() {
    let clean = translation("a.scad", MODEL.as_bytes());
    let marked = format!("\u{feff}{MODEL}");
    let variants: [Vec<u8>; 4] = [
        marked.clone().into_bytes(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        MODEL.chars().map(|c| c as u8).collect(),
    ];
    variants.iter().for_each(|bytes| assert_eq!(translation("a.scad", bytes), clean));
    assert_eq!(translation("a.scad", MODEL.replace('\n', "\r\n").as_bytes()), clean.replace('\n', "\r\n"));
    assert_eq!(translation("a.scad", MODEL.trim_end().as_bytes()), clean.trim_end());
    assert_eq!(translation("mes pièces/Boîte à clés.SCAD", MODEL.as_bytes()), clean);
}

#[test]
fn includes_may_have_backslashes_spaces_and_capitals() {
    let folder = Folder::with(&[
        ("p/a.scad", "include <my lib\\/./Pièce.SCAD>\npiece();"),
        ("p/my lib/Pièce.SCAD", "module piece() echo(7);"),
    ]);
    folder.scad2(&["migrate", "p", "-o", "out"]).exits(0).prints("2 same");
    fs::remove_dir_all(folder.path("p")).unwrap();
    folder.scad2(&["run", "out/a.scad2", "-o", "a.csg"]).exits(0).reports("ECHO: 7");
}

#[test]
fn parameter_sets_are_read_in_any_encoding_or_warned_about() {
    let folder = Folder::with(&[("a.scad", "h = 5;\ncube(h);")]);
    let sets = "\u{feff}{\"parameterSets\": {\"größer\": {\"h\": \"7\"}}}\r\n";
    folder.write("a.json", sets.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
    folder.scad2(&["check", "a.scad"]).exits(0).prints("2 tried");
    folder.write("a.json", "{\"parameterSets\": {");
    folder.scad2(&["check", "a.scad"]).exits(0).prints("1 tried").reports("a.json");
}

#[test]
fn a_file_that_is_not_text_is_named_and_the_rest_go_on() {
    let folder = Folder::with(&[("good.scad", "cube(1);")]);
    folder.write("mesh.scad", [0, 159, 146, 150, 0, 0, 1, 2, 0xff]);
    folder.scad2(&["migrate", "."]).exits(1).reports("mesh.scad").prints("1 same, 1 not translated");
}

#[test]
fn a_mirror_inside_the_input_is_not_migrated_again() {
    let folder = Folder::with(&[("a.scad", "cube(1);"), ("bad.scad", "cube("), ("x.txt", "")]);
    for _ in 0..2 {
        folder.scad2(&["migrate", ".", "-o", "out"]).exits(1).prints("2 files");
    }
    assert_eq!(folder.files(), ["a.scad", "bad.scad", "out/a.scad2", "out/bad.scad", "out/x.txt", "x.txt"]);
}

#[test]
fn a_mirror_around_the_input_never_replaces_an_original() {
    let folder = Folder::with(&[("p/a.scad", "cube(1);"), ("p/x.txt", "mine"), ("p/p/x.txt", "other")]);
    folder.scad2(&["migrate", "p", "-o", ".", "--force"]).exits(1).reports("x.txt");
    assert_eq!(folder.read("p/x.txt"), "mine");
}

#[test]
fn a_place_that_cannot_be_written_is_reported_and_the_rest_is_written() {
    let folder =
        Folder::with(&[("p/sub/a.scad", "cube(1);"), ("p/z.scad", "cube(1);"), ("out/sub", "a file in the way")]);
    folder.scad2(&["migrate", "p", "-o", "out"]).exits(2).reports("cannot write").prints("1 failed");
    assert_eq!(folder.files(), ["out/sub", "out/z.scad2", "p/sub/a.scad", "p/z.scad"]);
}

#[test]
fn a_closed_pipe_ends_quietly_with_the_files_written() {
    let folder = Folder::with(&[("a.scad", "cube(1);")]);
    let (reader, writer) = std::io::pipe().unwrap();
    drop(reader);
    let mut command = std::process::Command::new(env!("CARGO_BIN_EXE_scad2"));
    let output = command.args(["migrate", "a.scad"]).current_dir(folder.root()).stdout(writer).output().unwrap();
    assert_eq!((output.status.code(), &*output.stderr), (Some(0), &b""[..]));
    assert_eq!(folder.read("a.scad2"), "cube(1);");
}

#[cfg(unix)]
mod links {
    use std::os::unix::fs::symlink;

    use super::*;

    #[test]
    fn loops_and_dangling_links_are_named_and_passed_over() {
        let folder = Folder::with(&[("p/a.scad", "cube(1);")]);
        for (target, link) in [(".", "p/again"), ("self.scad", "p/self.scad"), ("absent", "p/gone.scad")] {
            symlink(target, folder.path(link)).unwrap();
        }
        folder
            .scad2(&["migrate", "p", "-o", "out"])
            .exits(0)
            .prints("1 same")
            .reports("p/again")
            .reports("p/self.scad")
            .reports("p/gone.scad");
    }

    #[test]
    fn a_link_in_the_place_of_a_translation_is_not_written_through() {
        let folder = Folder::with(&[("a.scad", "for (i = [1:2]) cube(i);")]);
        symlink("a.scad", folder.path("a.scad2")).unwrap();
        folder.scad2(&["migrate", "a.scad", "--force"]).exits(0);
        assert_eq!(folder.read("a.scad"), "for (i = [1:2]) cube(i);");
    }
}
