//! `scad2 corpus`.

use std::fs;

use crate::support::{Folder, Run};

fn recorded() -> Folder {
    let folder = Folder::with(&[
        ("c/lib.scad", "module bar(n) for (i = [0:n-1]) cube(i + 1 / 3);\n"),
        ("c/other.scad", "echo(\"a<b\");\n"),
        ("c/use/empty.scad", "use <../lib.scad>\nbar(0);\n"),
    ]);
    folder.scad2(&["corpus", "c", "--update"]).exits(0).prints("3 updated");
    folder
}

#[test]
fn the_projects_own_corpus_is_as_recorded() {
    Folder::with(&[]).scad2(&["corpus", concat!(env!("CARGO_MANIFEST_DIR"), "/corpus")]).exits(0).prints("as recorded");
}

#[test]
fn a_record_is_readable_and_versioned() {
    let folder = recorded();
    let wanted = "scad2 record 1\nverdict: same\n\n[translation]\necho(\"a<b\");\n\n[echoes]\n\"a<b\"\n";
    assert_eq!(folder.read("c/records/other.scad.record"), wanted);
    assert!(folder.read("c/records/use/empty.scad.record").contains("cube(size = [0.3333333333333333, "));
    folder.write("c/records/other.scad.record", wanted.replace('\n', "\r\n"));
    folder.scad2(&["corpus", "c"]).exits(0).prints("3 files: 3 as recorded");
    folder.write("c/records/other.scad.record", wanted.replace("record 1", "record 0"));
    folder.scad2(&["corpus", "c"]).exits(1).prints("recorded in another format: other.scad");
}

#[test]
fn a_change_of_translation_or_behaviour_is_shown_as_a_diff() {
    let folder = recorded();
    folder.write("c/lib.scad", folder.read("c/lib.scad").replace("1 / 3", "5"));
    folder
        .scad2(&["corpus", "c"])
        .exits(1)
        .prints("changed: lib.scad")
        .prints("changed: use/empty.scad")
        .prints("+cube(size = [5, 5, 5]");
    folder.scad2(&["corpus", "c", "--filter", "^oth"]).exits(0).prints("1 file: 1 as recorded");
}

#[test]
fn an_excluded_file_keeps_its_record() {
    let folder = recorded();
    let record = folder.read("c/records/other.scad.record");
    folder.scad2(&["corpus", "c", "--update", "--exclude", "other.scad"]).exits(0).prints("2 files: 2 as recorded");
    assert_eq!(folder.read("c/records/other.scad.record"), record);
}

#[test]
fn new_and_missing_files_fail_until_they_are_recorded() {
    let folder = recorded();
    fs::rename(folder.path("c/other.scad"), folder.path("c/moved.scad")).unwrap();
    folder.scad2(&["corpus", "c"]).exits(1).prints("new: moved.scad").prints("missing: other.scad");
    folder.scad2(&["corpus", "c", "--update"]).exits(0);
    folder.scad2(&["corpus", "c"]).exits(0).prints("3 files");
}

#[test]
fn shards_cover_every_file_once_and_agree_with_the_whole() {
    let folder = recorded();
    // The library's range stays old because of a model in another shard.
    assert!(folder.read("c/records/lib.scad.record").contains("[0:n-1]"));
    for (shard, name) in [("1/3", "lib.scad"), ("2/3", "other.scad"), ("3/3", "use/empty.scad")] {
        folder.scad2(&["corpus", "c", "--shard", shard, "--junit", "j.xml"]).exits(0).prints("1 file: 1 as recorded");
        assert!(folder.read("j.xml").contains(&format!("name=\"{name}\"/>")));
    }
    folder.scad2(&["corpus", "c", "--shard", "4/3"]).exits(2);
}

#[test]
fn a_corpus_with_nothing_to_check_is_an_error() {
    let folder = recorded();
    folder.scad2(&["corpus", "c/records"]).exits(2).reports("no .scad file");
    folder.scad2(&["corpus", "c", "--filter", "absent"]).exits(2).reports("nothing to check");
}

#[test]
fn failures_reach_junit_and_github() {
    let folder = recorded();
    folder.write("c/other.scad", "echo(\"a&b\");\n");
    Run::of(folder.command(&["corpus", "c", "--junit", "j.xml"]).env("GITHUB_ACTIONS", "true"))
        .exits(1)
        .prints("::error file=c/other.scad,title=scad2 corpus%3A changed::--- recorded/other.scad%0A");
    let xml = folder.read("j.xml");
    assert!(xml.contains("tests=\"3\" failures=\"1\"") && xml.contains("a&lt;b") && xml.contains("a&amp;b"), "{xml}");
}

#[test]
fn records_keep_their_version() {
    let folder = Folder::with(&[("c/a.scad", "echo(version());\n")]);
    folder.scad2(&["corpus", "c", "--update", "--openscad-version=2025.07.18", "--enable=roof"]).exits(0);
    let record = folder.read("c/records/a.scad.record");
    assert!(record.starts_with("scad2 record 1\nopenscad: 2025.07.18 roof\n") && record.contains("[2025, 7, 18]"));
    folder.scad2(&["corpus", "c"]).exits(0).prints("1 as recorded");
    folder.scad2(&["corpus", "c", "--openscad-version=2021.01"]).exits(1).prints("-openscad: 2025.07.18");
}
