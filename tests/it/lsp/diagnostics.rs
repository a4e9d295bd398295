//! Diagnostics while typing, and those of a run.

use serde_json::{Value, json};

use super::{Editor, items, show_range};

/// Without those of a run, which may or may not have ended.
fn ranges(diagnostics: &Value) -> Vec<String> {
    items(diagnostics)
        .iter()
        .filter(|diagnostic| diagnostic["source"] == "scad2")
        .map(|diagnostic| show_range(&diagnostic["range"]))
        .collect()
}

#[test]
fn a_file_that_does_not_parse_gets_all_its_errors_and_its_lints() {
    for name in ["a.scad", "a.scad2"] {
        let mut editor = Editor::with(&[]);
        let found = ranges(&editor.open(name, "a = 1 +;\ncube(widht);\nb = * ;\n").client.diagnostics());
        assert_eq!(found.iter().map(|range| &range[..1]).collect::<Vec<_>>(), ["1", "3", "2"], "{found:?}");
        assert_eq!(editor.change(name, "cube(1);").client.diagnostics(), json!([]));
    }
}

#[test]
fn unsaved_text_and_changes_on_the_disk_reach_the_files_that_include_them() {
    let mut editor = Editor::with(&[("lib.scad", "a = 1;")]);
    let main = "include <lib.scad>\ncube([a, b]);";
    assert_eq!(ranges(&editor.open("main.scad2", main).client.diagnostics()), ["2:9-10"]);
    editor.folder.write("lib.scad", "a = 1; b = 2;");
    assert_eq!(ranges(&editor.change("main.scad2", main).client.diagnostics()), [""; 0]);
    editor.open("lib.scad", "a = 1; b = 2;").change("lib.scad", "b = 2;");
    assert_eq!(show_range(&editor.diagnostic_with("`a`")["range"]), "2:6-7");
}

#[test]
fn a_part_of_a_library_has_the_names_of_the_file_that_includes_it() {
    let mut editor =
        Editor::with(&[("all.scad", "include <base.scad>\ninclude <part.scad>"), ("base.scad", "gap = 1;")]);
    assert_eq!(editor.open("part.scad", "module part() cube(g§ap);").client.diagnostics(), json!([]));
    assert!(editor.hover().contains("base.scad"));
    assert_eq!(editor.open("optional.scad", "module extra() cube(gap);").client.diagnostics(), json!([]));
}

#[test]
fn errors_in_the_settings_and_in_included_files_are_shown() {
    let mut editor = Editor::with(&[("scad2.toml", "width = \n"), ("lib.scad", "\nx = ;")]);
    editor.open("a.scad2", "\ncube(1);\n");
    assert_eq!(show_range(&editor.diagnostic_with("scad2.toml:1")["range"]), "1:0-0");
    assert_eq!(
        show_range(&editor.change("a.scad2", "include <lib.scad>").diagnostic_with("lib.scad:2")["range"]),
        "1:9-17"
    );
}

#[test]
fn a_save_shows_warnings_echoes_and_failed_asserts_in_place() {
    let mut editor = Editor::with(&[("lib.scad", "module part(n) assert(n > 0, \"too few\");")]);
    editor.open("a.scad2", "");
    let text = "use <lib.scad>\nfor (i in 1..3) echo(i);\nx = [1][5];\ntranslate(x) cube(1);\npart(0);\n";
    let failure = editor.save("a.scad2", text).diagnostic_with("too few");
    assert_eq!((&failure["severity"], &failure["range"]["start"]["line"]), (&json!(1), &json!(4)));
    assert_eq!(failure["relatedInformation"][0]["location"]["uri"], editor.uri("lib.scad"));

    let moved = editor.change("a.scad2", &format!("\n{text}")).client.diagnostics();
    let lines: Vec<&Value> = items(&moved).iter().map(|it| &it["range"]["start"]["line"]).collect();
    assert_eq!(lines, [5, 4, 2], "{moved:#}");
    assert_eq!(moved[2]["message"], "ECHO: 1\nand 2 more from here");
    let mended = editor.change("a.scad2", &format!("\n{}", text.replace("part(0)", "part(1)"))).client.diagnostics();
    assert_eq!(items(&mended).len(), 2);
}

#[test]
fn saving_an_included_file_runs_the_model_again() {
    let mut editor = Editor::with(&[("sizes.scad", "w = 1;")]);
    editor.open("a.scad", "include <sizes.scad>\necho(w);").diagnostic_with("ECHO: 1");
    editor.open("sizes.scad", "w = 1;").save("sizes.scad", "w = 2;").diagnostic_with("ECHO: 2");
}

#[test]
fn hover_shows_the_value_of_a_top_level_variable() {
    for name in ["a.scad", "a.scad2"] {
        let mut editor = Editor::with(&[]);
        editor.open(name, "w = 4;\nsi§ze = [w, w * w];\necho(\"ran\");").diagnostic_with("ran");
        assert!(editor.hover().contains("Value: `[4, 16]`"));
        assert!(editor.change(name, "w = 5;\nsize = [w, w * w];").hover().contains("when last saved: `[4, 16]`"));
    }
}

#[test]
fn a_runaway_model_is_stopped_and_the_server_goes_on() {
    let mut editor = Editor::with_flags(&[], &["--limit", "steps=1M"]);
    editor.open("a.scad2", "cu§be(1);\nf = n -> 1 + f(n + 1);\necho(f(0));").diagnostic_with("Recursion");
    editor
        .save("a.scad2", "cube(1);\nf = n -> n == 0 ? 1 : f(n - 1) + f(n - 1);\necho(f(99));")
        .diagnostic_with("more than");
    assert!(editor.hover().contains("A box"));
}

#[test]
fn a_save_cancels_the_run_before_it() {
    let mut editor = Editor::with_flags(&[], &["--limit", "time=1000"]);
    editor.open("a.scad2", "cu§be(1);\nfor (i in 1..1e6, j in 1..1e6) if (i < 0) cube(j);");
    assert!(editor.hover().contains("A box"));
    editor.save("a.scad2", "echo(\"mended\");").diagnostic_with("mended");
}
