//! The command: its formats, its settings, whole libraries, and `--fix`.

use crate::support::Folder;

#[test]
fn findings_are_printed_as_text_json_or_annotations() {
    let folder = Folder::with(&[
        ("a.scad", "é = ;\nb = [1 2];"),
        ("b.scad2", "w = 1;\n/* é */ cube(ww);"),
        ("c.scad", "cube(1);"),
    ]);
    folder.scad2(&["lint", "c.scad"]).exits(0).reports("1 file: no findings");
    folder
        .scad2(&["lint", "."])
        .exits(1)
        .prints("a.scad:2:8")
        .prints("[undefined-name]")
        .reports("2 syntax errors, 1 warning");
    let annotation = "::warning file=b.scad2,line=2,col=14,endColumn=16,title=undefined-name::`ww` is not defined";
    folder.scad2(&["lint", "b.scad2", "--format", "github"]).exits(1).prints(annotation);
    let json = folder.scad2(&["lint", ".", "--format", "json"]).exits(1).json();
    assert_eq!((&json["summary"]["errors"], &json["findings"][2]["column"]), (&2.into(), &14.into()));
    folder.scad2(&["lint", "nothing.scad"]).exits(2);
    folder.scad2(&["explain", "unused-local"]).exits(0).prints("allow(unused-local)");
}

#[test]
fn a_lint_is_turned_off_by_the_settings_or_a_flag() {
    let folder = Folder::with(&[("a.scad", "cube(size);")]);
    folder.scad2(&["lint", ".", "--skip", "undefined-name"]).exits(0);
    folder.write("scad2.toml", "skip-lints = [\"undefined-name\"]");
    folder.scad2(&["lint", "."]).exits(0);
    folder.write("scad2.toml", "skip-lints = [\"undefined-names\"]");
    folder.scad2(&["lint", "."]).exits(2).reports("did you mean `undefined-name`?");
}

#[test]
fn a_part_of_a_library_is_read_among_the_others_but_a_model_or_a_used_file_is_not() {
    let folder = Folder::with(&[
        ("std.scad", "include <math.scad>\ninclude <shapes.scad>"),
        ("math.scad", "function half(x) = x / 2;"),
        ("shapes.scad", "module ball(d) sphere(half(d));"),
        ("optional.scad", "module pair() { ball(half(2)); }"),
    ]);
    folder.scad2(&["lint", "."]).exits(0);
    folder.scad2(&["lint", "shapes.scad"]).exits(0);
    folder.write("model.scad", "use <optional.scad>\nball(1);");
    folder.scad2(&["lint", "."]).exits(1).prints("model.scad:2:1").prints("optional.scad:1:17");
}

#[test]
fn a_missing_library_is_one_finding_and_not_one_for_each_name() {
    let folder = Folder::with(&[
        ("a.scad", "include <Lib.scad>\nbox(size);"),
        ("b.scad", "include <a.scad>\nlid();"),
        ("lib.scad", ""),
    ]);
    folder.scad2(&["lint", "b.scad"]).exits(1).prints("a.scad needs Lib.scad").reports("1 warning");
}

#[test]
fn the_module_of_an_old_library_is_told_from_its_function() {
    let library = "function right(x, p) = p; module right(x) translate([x, 0]) children();";
    let model = "include <lib.scad>\npolygon(right(4, p = [[0, 0], [1, 0], [0, 1]]));";
    Folder::with(&[("lib.scad", library), ("a.scad2", model)])
        .scad2(&["lint", "."])
        .exits(1)
        .prints("write `right_fn`");
}

#[test]
fn fix_makes_only_the_changes_that_the_check_confirms() {
    let kept = "word = \"ab\";\necho(concat(word, [1]), [for (i = [1..9]) xs[i]], legacy(concat(word, word)));\n\
        if (false) echo(concat(xs, [7]));\n";
    let before = "xs = [1, 2, 3];\nmore = concat(concat([0], xs), [4]);\necho(more);\n\
        for (i = [0..len(xs) - 1]) {\n    spare = 2;\n    cube(xs[i]);\n}\n\
        echo([for (i = [1..2]) xs[i]], 2 * legacy(xs[0] + 1), concat(xs, [4]));\n";
    let after = "xs = [1, 2, 3];\nmore = [0, ...xs, 4];\necho(more);\nfor (x = xs) {\n    cube(x);\n}\n\
        echo(xs[1..2], 2 * (xs[0] + 1), [...xs, 4]);\n";
    let folder = Folder::with(&[("a.scad2", &format!("{before}{kept}"))]);
    folder.scad2(&["lint", "--fix", "."]).exits(0).reports("did not confirm an idiom in 3 places");
    assert_eq!(folder.read("a.scad2"), format!("{after}{kept}"));
    folder.scad2(&["lint", "--fix", "."]).exits(0).reports("Fixed 0 places");
}

#[test]
fn fixing_names_its_changes_and_leaves_a_migrated_original_alone() {
    let original = "module m() {\n    h = 3;\n    cube(len(concat([for (i = [1:2]) i], [3])));\n}\nm();\n";
    let translation = "xs = [1, 2];\necho(concat(xs, [3]));\n";
    let folder = Folder::with(&[("a.scad", original), ("a.scad2", translation), ("b.scad", original)]);
    let run = folder.scad2(&["lint", "--fix", "."]).reports("b.scad: unused-local in 1 place");
    run.reports("a.scad2: concat-to-spread in 1 place").reports("is a string");
    assert_eq!(folder.read("a.scad"), original);
}

#[cfg(unix)]
#[test]
fn a_folder_that_cannot_be_read_gives_status_2() {
    // Permissions do not stop root, but a path that is too long does.
    let folder = Folder::with(&[("a.scad", "cube(1);"), ("deep/b.scad", "cube(x);")]);
    for _ in 0..20 {
        std::fs::create_dir(folder.path("outer")).unwrap();
        std::fs::rename(folder.path("deep"), folder.path("outer").join("d".repeat(250))).unwrap();
        std::fs::rename(folder.path("outer"), folder.path("deep")).unwrap();
    }
    folder.scad2(&["lint", "."]).exits(2).reports("passed over");
}
