//! How a project finds, keeps and forgets files.

use std::sync::Arc;

use scad2::limits::Limits;
use scad2::project::{Disk, Project};
use scad2::source::Language;

use crate::support::Folder;

#[test]
fn a_path_that_differs_only_in_case_is_suggested() {
    let folder = Folder::with(&[("libs/BOSL2/std.scad", ""), ("p/Parts/Lid.scad", "")]);
    let project = Project::new(Disk, vec![folder.path("libs")], Limits::default());
    let from = project.parse(folder.path("p/a.scad"), Language::OpenScad, "");
    let suggest = |written| project.find_in_other_case(&from, written);
    assert_eq!(suggest("bosl2/STD.scad").as_deref(), Some("BOSL2/std.scad"));
    assert_eq!(suggest("..\\P\\parts\\lid.scad").as_deref(), Some("../p/Parts/Lid.scad"));
    assert_eq!((suggest("parts/box.scad"), suggest("parts")), (None, None));
}

#[test]
fn a_released_file_is_freed() {
    let project = Project::in_memory();
    let file = project.parse("a.scad", Language::OpenScad, "cube(1);");
    let weak = Arc::downgrade(&file);
    project.release(&file);
    drop(file);
    assert!(weak.upgrade().is_none());
}

#[test]
fn a_refresh_reads_again_only_what_changed() {
    let folder = Folder::with(&[("kept.scad", "a = 1;"), ("changed.scad", "b = 1;")]);
    let project = Project::new(Disk, Vec::new(), Limits::default());
    let load = |name| project.load(&folder.path(name)).unwrap();
    let (kept, changed) = (load("kept.scad"), load("changed.scad"));
    assert_eq!(project.find(&kept, "new.scad"), None);
    folder.write("changed.scad", "b = 22;");
    folder.write("new.scad", "");
    assert_eq!(project.refresh().iter().map(|file| file.id).collect::<Vec<_>>(), [changed.id]);
    assert_eq!((load("kept.scad").id, load("changed.scad").source.text.as_str()), (kept.id, "b = 22;"));
    assert_eq!(project.find(&kept, "new.scad"), Some(folder.path("new.scad")));
}

#[test]
fn a_mirror_repoints_an_include_inside_a_list() {
    let folder = Folder::with(&[("p/a.scad", "echo([include <../data/points.scad>]);"), ("data/points.scad", "1, 2")]);
    folder.scad2(&["migrate", "p", "-o", "deep/out"]).exits(0).prints("1 same");
    folder.scad2(&["run", "deep/out/a.scad2"]).exits(0).reports("ECHO: [1, 2]");
}

#[cfg(unix)]
#[test]
fn the_make_rule_has_data_that_is_yet_to_be_made_and_escapes_colons() {
    let folder = Folder::with(&[("a.scad", "include <1:10.scad>\nimport(\"made.stl\");"), ("1:10.scad", "")]);
    folder.scad2(&["run", "a.scad", "-o", "a:b.csg", "-d", "a.d"]).exits(0);
    assert_eq!(folder.read("a.d"), "a\\:b.csg: \\\n\t1\\:10.scad \\\n\ta.scad \\\n\tmade.stl\n");
}
