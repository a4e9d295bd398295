//! `scad2 migrate`, from the files that it finds to those that it writes.

use std::fs;

use crate::support::Folder;

const MODEL: &str = "use <lib/parts.scad>\nrow(3) cube(1);\n";
const PARTS: &str = "// Spreads its child.\nmodule row(n) for (i = [0:n-1]) translate([i, 0]) children();\n";

fn project() -> Folder {
    Folder::with(&[("p/main.scad", MODEL), ("p/lib/parts.scad", PARTS), ("p/notes.txt", "data")])
}

fn csg(folder: &Folder, model: &str) -> String {
    folder.scad2(&["run", model, "-o", "result.csg"]).exits(0).omits("WARNING");
    folder.read("result.csg").replace("group() {", "").replace(['}', '\t', '\n'], "")
}

#[test]
fn translations_go_beside_their_originals_which_stay() {
    let folder = project();
    folder
        .scad2(&["migrate", "p"])
        .exits(0)
        .prints("2 files: 2 same")
        .prints("1 of 1 (100%) ran")
        .prints("Wrote 2 files");
    assert_eq!(folder.files(), ["p/lib/parts.scad", "p/lib/parts.scad2", "p/main.scad", "p/main.scad2", "p/notes.txt"]);
    assert_eq!(folder.read("p/main.scad"), MODEL);
    assert!(folder.read("p/lib/parts.scad2").contains("[0..n-1]"));
}

#[test]
fn a_second_run_changes_nothing() {
    let folder = project();
    for args in [&["migrate", "p"][..], &["migrate", "p", "-o", "p/out"]] {
        folder.scad2(args).exits(0);
        let stamps = || {
            folder
                .files()
                .iter()
                .map(|name| fs::metadata(folder.path(name)).unwrap().modified().unwrap())
                .collect::<Vec<_>>()
        };
        let before = stamps();
        folder.scad2(args).exits(0).prints("Wrote 0 files");
        assert_eq!(stamps(), before);
    }
}

#[test]
fn only_a_call_that_had_to_be_tested_is_warned_of() {
    let model = "function apply(f, max) =\n  f(1) +\n  max(2);\necho(apply(function(x) x, function(x) -x));\n";
    let run = Folder::with(&[("a.scad", model)]).scad2(&["migrate", ".", "--format", "json"]);
    let warnings = &run.exits(0).json()["files"][0]["warnings"];
    assert_eq!((warnings.as_array().unwrap().len(), &warnings[0]["line"]), (1, &3.into()), "{warnings}");
}

#[test]
fn a_dry_run_writes_nothing() {
    let folder = project();
    folder.scad2(&["migrate", "p", "--dry-run", "-o", "out"]).exits(0).prints("2 same").prints("Would write 3 files");
    assert_eq!(folder.files().len(), 3);
    assert!(!folder.path("out").exists());
}

#[test]
fn an_edited_translation_is_kept_and_checked_unless_forced() {
    let folder = project();
    folder.write("p/main.scad2", "cube(9);");
    folder.scad2(&["migrate", "p"]).exits(1).reports("--force").prints("different: p/main.scad");
    assert_eq!(folder.read("p/main.scad2"), "cube(9);");
    folder.scad2(&["migrate", "p", "--force"]).exits(0).prints("2 same");
    assert!(folder.read("p/main.scad2").contains("row(3)"));
}

#[test]
fn the_mirror_has_the_data_files_and_runs_by_itself() {
    let folder = project();
    folder.write("p/.git/config", "");
    folder.scad2(&["migrate", "p", "-o", "out"]).exits(0);
    let before = csg(&folder, "p/main.scad");
    fs::remove_dir_all(folder.path("p")).unwrap();
    assert_eq!(folder.files(), ["out/lib/parts.scad2", "out/main.scad2", "out/notes.txt", "result.csg"]);
    assert_eq!(csg(&folder, "out/main.scad2"), before);
}

#[test]
fn one_file_is_mirrored_with_the_data_that_it_reads() {
    let folder = Folder::with(&[("a.scad", "import(\"art/x.stl\");"), ("art/x.stl", "solid"), ("art/y.stl", "")]);
    folder.scad2(&["migrate", "a.scad", "-o", "out"]).exits(0).prints("same");
    assert_eq!(folder.files(), ["a.scad", "art/x.stl", "art/y.stl", "out/a.scad2", "out/art/x.stl"]);
}

#[test]
fn paths_that_leave_the_tree_still_lead_to_their_files() {
    let model = "include <../shared/lib.scad>\ninclude <../p/own.scad>\nshared(); own();\nimport(\"../shared/x.stl\");";
    let folder = Folder::with(&[
        ("p/a.scad", model),
        ("p/own.scad", "module own() cube(2);"),
        ("shared/lib.scad", "module shared() cube(1);"),
        ("shared/x.stl", "solid"),
    ]);
    folder.scad2(&["migrate", "p", "-o", "deep/out"]).exits(0).prints("2 same");
    let text = folder.read("deep/out/a.scad2");
    for path in ["<../../shared/lib.scad>", "<own.scad2>", "\"../../shared/x.stl\""] {
        assert!(text.contains(path), "{text}");
    }
    assert_eq!(folder.files().iter().filter(|name| name.starts_with("deep/") || name.ends_with(".scad2")).count(), 2);
    assert_eq!(csg(&folder, "deep/out/a.scad2").matches("cube").count(), 2);
}

#[test]
fn a_difference_that_remains_is_written_with_a_first_line_that_says_so() {
    let folder = Folder::with(&[("p/a.scad", "import(str(\"../\", \"x.stl\"));\n"), ("x.stl", "solid")]);
    for _ in 0..2 {
        folder
            .scad2(&["migrate", "p", "-o", "deep/out"])
            .exits(1)
            .prints("which is missing")
            .prints("a.scad2:3: import")
            .omits("--force");
    }
    assert!(folder.read("deep/out/a.scad2").starts_with("// scad2: this translation behaves differently"));
}

#[test]
fn a_difference_that_the_strict_form_removes_makes_only_that_file_strict() {
    let folder = Folder::with(&[
        ("main.scad", "include <shown.scad>\ninclude <plain.scad>\necho(upto, count(2));"),
        ("shown.scad", "upto = function(n) [for (i = [0:--1:n]) i];"),
        ("plain.scad", "function count(n) = [for (i = [0:n]) i];"),
    ]);
    let json = folder.scad2(&["migrate", ".", "--format", "json"]).exits(0).json();
    assert_eq!(json["files"][2]["made_strict"]["summary"], "echo 1 differs");
    assert!(folder.read("shown.scad2").contains("[0:--1:n]") && folder.read("plain.scad2").contains("[0..n]"));
}

#[test]
fn a_library_path_into_the_tree_leads_to_the_translation() {
    let folder = Folder::with(&[
        ("libs/kit/std.scad", "module peg() cube(1);"),
        ("libs/kit/demo.scad", "include <kit/std.scad>\npeg();"),
    ]);
    let run = |args: &[&str]| crate::support::Run::of(folder.command(args).env("OPENSCADPATH", folder.path("libs")));
    run(&["migrate", "libs/kit", "-o", "new/kit"]).exits(0).prints("2 same");
    assert!(folder.read("new/kit/demo.scad2").contains("<kit/std.scad2>"));
    folder.write("new/kit/std.scad2", "peg = function() -> { cube(2); };");
    run(&["check", "libs/kit", "new/kit"]).exits(1).prints("2 different");
}

#[test]
fn a_broken_assumption_keeps_the_exact_form_and_shows_the_values() {
    let folder =
        Folder::with(&[("a.scad", "n = 4; // [0:8]\nfor (i = [0:n-1]) cube(i + 2);\nfor (i = [0:n]) sphere(i);\n")]);
    folder
        .scad2(&["migrate", "a.scad"])
        .exits(0)
        .prints("same")
        .reports("a.scad:2")
        .reports("-1")
        .reports("with n = 0");
    assert_eq!(
        folder.read("a.scad2"),
        "n = 4; // [0:8]\nfor (i = [0:n-1]) cube(i + 2);\nfor (i = [0..n]) sphere(i);\n"
    );
}

#[test]
fn what_never_ran_is_counted_and_listed_on_request() {
    let folder =
        Folder::with(&[("a.scad", "cube(1);\nmodule m(n) {\n  assert(md5(n));\n  for (i = [0:n]) cube(i);\n}\n")]);
    folder
        .scad2(&["migrate", "a.scad", "-n"])
        .exits(0)
        .prints("0 of 1 (0%) ran")
        .prints("0 of 1 (0%) exercised, 1 never")
        .omits("a.scad:4");
    folder
        .scad2(&["migrate", "a.scad", "-n", "--list", "all"])
        .prints("never ran: a.scad:2: module m")
        .prints("unexercised: a.scad:4");
    folder.scad2(&["migrate", "a.scad", "-n", "--strict"]).exits(0).omits("exercised");
}

#[test]
fn json_has_the_verdicts_and_renames() {
    let folder =
        Folder::with(&[("a.scad", "function peg() = 1;\nmodule peg() cube(peg());\npeg();"), ("b.scad", "cube(")]);
    let json = folder.scad2(&["migrate", ".", "--format", "json"]).exits(1).json();
    assert_eq!((&json["summary"]["same"], &json["summary"]["not_translated"]), (&1.into(), &1.into()));
    assert_eq!(json["files"][0]["renames"][0]["new"], "peg_fn");
    assert_eq!(json["files"][1]["errors"][0]["line"], 1);
}

#[test]
fn a_file_that_does_not_parse_is_reported_left_and_copied() {
    let folder = Folder::with(&[
        ("p/bad.scad", "cube(1);\ncube(2"),
        ("p/user.scad", "use <bad.scad>\nsphere(1);"),
        ("p/fine.scad", "cube(1);"),
    ]);
    folder
        .scad2(&["migrate", "p", "-o", "out"])
        .exits(1)
        .reports("bad.scad:2")
        .prints("not translated: p/bad.scad")
        .omits("different");
    assert_eq!(folder.read("out/bad.scad"), "cube(1);\ncube(2");
    assert!(folder.read("out/user.scad2").contains("<bad.scad>") && folder.path("out/fine.scad2").exists());
}

#[test]
fn a_model_can_go_before_its_library_or_after_it() {
    let folder = project();
    let before = csg(&folder, "p/main.scad");
    folder.scad2(&["migrate", "p/main.scad"]).exits(0).prints("same");
    assert_eq!(csg(&folder, "p/main.scad2"), before);

    let folder = project();
    folder.scad2(&["migrate", "p/lib"]).exits(0).prints("same");
    fs::remove_file(folder.path("p/lib/parts.scad")).unwrap();
    folder.scad2(&["migrate", "p"]).exits(0).prints("same");
    assert_eq!(csg(&folder, "p/main.scad2"), before);
}

#[test]
fn the_result_does_not_depend_on_the_number_of_threads() {
    let corpus = concat!(env!("CARGO_MANIFEST_DIR"), "/corpus");
    let [one, four] = ["1", "4"].map(|jobs| {
        let folder = Folder::with(&[]);
        let run = folder.scad2(&["migrate", corpus, "-o", "out", "--list", "all", "--jobs", jobs]).prints("same");
        let translations = folder.files().into_iter().filter(|name| name.ends_with(".scad2"));
        (run.stdout, run.stderr, translations.map(|name| folder.read(&name)).collect::<Vec<_>>())
    });
    assert!(one == four);
}

#[test]
fn bad_usage_exits_with_2() {
    let folder = project();
    folder.scad2(&["migrate", "absent"]).exits(2).reports("absent");
    folder.scad2(&["migrate", "p/notes.txt"]).exits(2).reports("no .scad file");
    folder.scad2(&["migrate", "p", "-o", "p/notes.txt"]).exits(2).reports("not a folder");
    folder.scad2(&["migrate", "p", "--skip", "nonsense"]).exits(2).reports("no such rule");
    folder.scad2(&["migrate", "p", "--limit", "patience=1"]).exits(2).reports("list-size");
    folder.scad2(&["migrate", "p", "--report", "p/main.scad"]).exits(2);
    assert_eq!(folder.files().len(), 3);
}

#[test]
fn a_skipped_rule_leaves_its_syntax() {
    let folder = project();
    folder.scad2(&["migrate", "p", "--skip", "ranges"]).exits(0).prints("2 same");
    assert!(folder.read("p/lib/parts.scad2").contains("[0:n-1]"));
    folder.scad2(&["migrate", "p", "--skip", "includes", "--force"]).exits(0).prints("2 same");
    assert!(folder.read("p/main.scad2").contains("<lib/parts.scad>"));
}

#[test]
fn the_search_reaches_the_values_that_a_model_invites() {
    for (model, settings) in [
        ("n = 4; // [0:8]\nif (n > 0) for (i = [1:n - 1]) cube(i);", ""),
        ("grid = [3, 2]; // [0:5]\nif (grid.x > 0) for (i = [1:grid.y]) cube(i);", ""),
        ("include <settings.scad>\nfor (i = [1:n]) cube(i);", "n = 4; // [0:8]\n"),
        ("part = \"a\"; // a or b\nn = part == \"b\" ? 0 : 2;\nfor (i = [1:n]) cube(i);", ""),
        ("n = floor(rands(0, 2, 1)[0]) * 2;\nfor (i = [1:n]) cube(i);", ""),
    ] {
        let folder = Folder::with(&[("a.scad", model), ("settings.scad", settings)]);
        folder.scad2(&["migrate", "."]).exits(0).reports("runs backwards");
        assert!(folder.read("a.scad2").contains("[1:"), "{model}");
    }
}

#[test]
fn an_accessor_is_tried_on_a_list_that_is_long_enough() {
    Folder::with(&[("a.scad", "function pitch(type) = type[17];")])
        .scad2(&["migrate", "."])
        .prints("1 of 1 (100%) ran");
}

#[test]
fn a_report_never_replaces_part_of_a_model() {
    let folder = Folder::with(&[("a.scad", "include <sizes.inc>\ncube(w);"), ("sizes.inc", "w = 1;")]);
    folder.scad2(&["migrate", "a.scad", "-n", "--report", "sizes.inc"]).exits(2).reports("part of a model");
    folder.scad2(&["corpus", ".", "--junit", "a.scad"]).exits(2).reports("part of a model");
    assert_eq!([folder.read("sizes.inc"), folder.read("a.scad")], ["w = 1;", "include <sizes.inc>\ncube(w);"]);
}

#[cfg(unix)]
#[test]
fn a_mirrored_script_stays_executable() {
    use std::os::unix::fs::PermissionsExt;
    let folder = Folder::with(&[("p/a.scad", "cube(1);"), ("p/build.sh", "")]);
    fs::set_permissions(folder.path("p/build.sh"), fs::Permissions::from_mode(0o755)).unwrap();
    folder.scad2(&["migrate", "p", "-o", "out"]).exits(0);
    assert_eq!(fs::metadata(folder.path("out/build.sh")).unwrap().permissions().mode() & 0o777, 0o755);
}

#[test]
fn libraries_that_were_migrated_apart_may_share_a_name() {
    let main = "include <l.scad>\ninclude <k.scad>\ngear(gear(1)); both();";
    let folder = Folder::with(&[
        ("main.scad", main),
        ("l.scad", "module gear(x) circle(x); module both() gear(5);"),
        ("k.scad", "function gear(x) = x * 2;"),
    ]);
    for file in ["l.scad", "k.scad", "main.scad"] {
        folder.scad2(&["migrate", file]).exits(0).prints("same");
    }
    assert!(folder.read("main.scad2").contains("gear_shape(gear_fn(1));"));
}
