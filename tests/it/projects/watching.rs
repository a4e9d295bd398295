//! `run --watch`.

use crate::support::Folder;

#[test]
fn a_run_follows_a_change_of_an_included_file() {
    let folder = Folder::with(&[("a.scad", "include <lib.scad>\ncube(size);"), ("lib.scad", "size = 1;")]);
    let _watch = folder.spawn(&["run", "a.scad", "--watch", "-o", "a.csg"], "log");
    folder.wait_for("log", "Done");
    folder.write("lib.scad", "size = = 2;");
    folder.wait_for("log", "Failed");
    folder.write("lib.scad", "size = 33;");
    folder.wait_for("a.csg", "[33, 33, 33]");
}

#[test]
fn a_run_follows_a_library_that_appears_and_a_change_of_the_settings() {
    let folder = Folder::with(&[
        ("a.scad", "include <lib/size.scad>\necho(size);"),
        ("scad2.toml", "libraries = [\"near\", \"far\"]"),
        ("other/lib/size.scad", "size = 3;"),
    ]);
    let _watch = folder.spawn(&["run", "a.scad", "--watch"], "log");
    folder.wait_for("log", "Done");
    folder.write("far/lib/size.scad", "size = 1;");
    folder.wait_for("log", "ECHO: 1");
    folder.write("near/lib/size.scad", "size = 2;");
    folder.wait_for("log", "ECHO: 2");
    folder.write("scad2.toml", "libraries = [\"other\"]");
    folder.wait_for("log", "ECHO: 3");
}
