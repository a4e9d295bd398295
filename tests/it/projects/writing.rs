//! What a file keeps when it is written.

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::process::Command;

use crate::support::Folder;

fn mode(folder: &Folder, name: &str) -> u32 {
    fs::metadata(folder.path(name)).unwrap().mode() & 0o777
}

fn set_mode(folder: &Folder, name: &str, mode: u32) {
    fs::set_permissions(folder.path(name), PermissionsExt::from_mode(mode)).unwrap();
}

#[test]
fn hard_links_and_the_owner_survive() {
    let folder = Folder::with(&[("a.scad2", "cube(  1  );  \n"), ("b.scad2", "cube(  2  );\n")]);
    fs::hard_link(folder.path("a.scad2"), folder.path("twin")).unwrap();
    // Only the superuser can give a file away.
    let _ = chown(folder.path("b.scad2"), Some(4321), Some(4321));
    set_mode(&folder, "b.scad2", 0o640);
    let owner = || fs::metadata(folder.path("b.scad2")).map(|about| (about.uid(), about.gid())).unwrap();
    let before = owner();
    folder.scad2(&["fmt", "."]).exits(0);
    assert_eq!((folder.read("twin"), folder.read("b.scad2")), ("cube(1);\n".into(), "cube(2);\n".into()));
    assert_eq!((owner(), mode(&folder, "b.scad2")), (before, 0o640));
    assert_eq!(folder.files(), ["a.scad2", "b.scad2", "twin"]);
}

#[test]
fn no_link_of_either_kind_leads_a_write_into_an_original() {
    let model = "for (i = [1:2]) cube(i);";
    let folder = Folder::with(&[("a.scad", model), ("other.scad", model)]);
    ["a.scad2", "a.csg", "a.html"]
        .iter()
        .for_each(|name| fs::hard_link(folder.path("a.scad"), folder.path(name)).unwrap());
    symlink("other.scad", folder.path("b.csg")).unwrap();
    folder.scad2(&["run", "a.scad", "-o", "a.csg"]).exits(2);
    folder.scad2(&["run", "a.scad", "-o", "b.csg"]).exits(2);
    folder.scad2(&["migrate", "a.scad", "--force", "--report", "a.html"]).exits(2);
    assert!(folder.read("a.scad2").contains("[1..2]"));
    assert_eq!([folder.read("a.scad"), folder.read("other.scad")], [model; 2]);
}

#[test]
fn an_output_that_is_a_link_is_written_through() {
    let folder = Folder::with(&[("a.scad", "cube(1);")]);
    symlink("parts/new.csg", folder.path("dangling.csg")).unwrap();
    symlink("/dev/null", folder.path("device.csg")).unwrap();
    symlink("/dev/stdout", folder.path("stream.csg")).unwrap();
    folder.write("log", "before\n");
    let log = fs::OpenOptions::new().append(true).open(folder.path("log")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_scad2"));
    command.args(["run", "a.scad", "-o", "dangling.csg", "-o", "device.csg", "-o", "stream.csg"]);
    assert!(command.current_dir(folder.root()).stdout(log).status().unwrap().success());
    assert!(["dangling.csg", "device.csg", "stream.csg"].iter().all(|name| folder.path(name).is_symlink()));
    assert!(folder.read("parts/new.csg").starts_with("cube(") && folder.read("log").starts_with("before\ncube("));
    folder.scad2(&["run", "a.scad", "-o", "stream.csg"]).exits(0).prints("cube(");
}

#[test]
fn what_is_made_from_a_private_original_is_private() {
    let folder = Folder::with(&[("p/secret.scad", "cube(1);"), ("p/open.scad", "cube(2);"), ("p/make.sh", "")]);
    set_mode(&folder, "p/secret.scad", 0o600);
    set_mode(&folder, "p/make.sh", 0o500);
    folder.scad2(&["migrate", "p", "-o", "out", "--report", "review.html"]).exits(0);
    folder.scad2(&["corpus", "p", "--update"]).exits(0);
    for private in ["out/secret.scad2", "review.html", "p/records/secret.scad.record"] {
        assert_eq!(mode(&folder, private), 0o600, "{private}");
    }
    assert_eq!(mode(&folder, "out/make.sh"), 0o700);
    assert_eq!(mode(&folder, "out/open.scad2"), mode(&folder, "p/open.scad"));
    folder.write("p/open.scad", "cube(3);");
    set_mode(&folder, "p/open.scad", 0o600);
    folder.scad2(&["migrate", "p", "-o", "out", "--force"]).exits(0);
    assert_eq!(mode(&folder, "out/open.scad2"), 0o600);
}
