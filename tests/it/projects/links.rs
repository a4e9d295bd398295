//! Models and libraries that are symbolic links.

use std::os::unix::fs::symlink;

use crate::support::{Folder, Run};

/// One model, and two links to it that each have their own `config.scad`.
fn variants() -> Folder {
    let folder = Folder::with(&[
        ("p/base/box.scad", "include <config.scad>\necho([for (i = [1:n]) i]);"),
        ("p/base/config.scad", "n = 1;"),
        ("p/large/config.scad", "n = 3;"),
        ("p/none/config.scad", "n = 0;"),
    ]);
    ["p/large/box.scad", "p/none/box.scad"]
        .iter()
        .for_each(|link| symlink("../base/box.scad", folder.path(link)).unwrap());
    folder
}

#[test]
fn a_model_that_is_a_link_finds_its_includes_beside_the_link() {
    variants().scad2(&["run", "p/large/box.scad"]).exits(0).reports("ECHO: [1, 2, 3]");
}

#[test]
fn each_link_gets_its_own_translation_and_check() {
    for (flags, out) in [(&[][..], "p"), (&["-o", "out"], "out")] {
        let folder = variants();
        folder.scad2(&[&["migrate", "p"], flags].concat()).exits(0).prints("6 files").omits("same file");
        for (variant, echo) in [("base", "[1]"), ("large", "[1, 2, 3]"), ("none", "[0, 1]")] {
            folder.scad2(&["run", &format!("{out}/{variant}/box.scad2")]).exits(0).reports(&format!("ECHO: {echo}\n"));
        }
        folder.write(&format!("{out}/large/box.scad2"), "echo([1]);");
        folder.scad2(&["check", "p", out]).exits(1).prints("1 different");
    }
}

#[test]
fn a_link_that_becomes_a_file_is_pointed_out_once() {
    let folder = variants();
    folder.scad2(&["migrate", "."]).reports("will be a file of its own");
    folder.scad2(&["migrate", "."]).omits("a file of its own");
}

#[test]
fn an_imported_link_is_followed_unless_it_is_in_a_library_folder() {
    let folder = variants();
    folder.write("p/large/beside.scad", "include <box.scad>");
    folder.scad2(&["run", "p/large/beside.scad"]).reports("ECHO: [1]");
    folder.write("client.scad", "include <box.scad>");
    Run::of(folder.command(&["run", "client.scad"]).env("OPENSCADPATH", "p/large")).reports("ECHO: [1, 2, 3]");
}

#[test]
fn a_library_with_two_names_is_found_by_both() {
    let folder = Folder::with(&[("p/real.scad", "module m() echo(7);"), ("p/main.scad", "use <alias.scad>\nm();")]);
    symlink("real.scad", folder.path("p/alias.scad")).unwrap();
    folder.scad2(&["migrate", "p", "-o", "out"]).exits(0).prints("3 same");
    std::fs::remove_dir_all(folder.path("p")).unwrap();
    folder.scad2(&["run", "out/main.scad2"]).exits(0).reports("ECHO: 7");
}

#[test]
fn a_file_under_a_linked_folder_is_translated_once() {
    let folder = Folder::with(&[("p/lib/a.scad", "cube(1);")]);
    symlink("lib", folder.path("p/again")).unwrap();
    folder.scad2(&["migrate", "p"]).exits(0).prints("1 same").reports("same file as");
}

#[test]
fn a_write_that_leaves_the_tree_is_pointed_out() {
    let folder = Folder::with(&[("p/a.scad", "cube(1);"), ("shared/s.scad", "cube(2);")]);
    symlink("../shared", folder.path("p/lib")).unwrap();
    folder.scad2(&["migrate", "p", "--exclude", "p/lib"]).exits(0).omits("out of the tree");
    assert!(!folder.path("shared/s.scad2").exists());
    folder
        .scad2(&["migrate", "p"])
        .exits(0)
        .reports("p/lib is a link out of the tree, so its translations belong in shared");
}
