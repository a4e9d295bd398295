//! The original of a comparison may be in either language.

use scad2::check::{self, Probes, Side, Silent};
use scad2::eval;
use scad2::project::Project;
use scad2::source::Language::{self, Dialect, OpenScad};

use crate::support::Folder;

fn verdict(old: (Language, &str), new: (Language, &str), probes: Probes) -> &'static str {
    let project = Project::in_memory();
    let [old, new] = [old, new].map(|(language, text)| {
        let files = vec![project.parse(format!("a.{}", language.extension()), language, text)];
        Side::new(project.with_files(files.clone()), files, &eval::Options::default())
    });
    check::compare(&old, new, probes, &Silent).verdicts[0].words()
}

#[test]
fn a_model_of_the_dialect_is_compared_with_openscad_on_its_inputs() {
    let source = (Dialect, "n = 3;\nfor (i = [1..n]) cube(i);");
    assert_eq!(verdict(source, (OpenScad, "n = 3;\nfor (i = [1:1:n]) cube(i);"), Probes::Off), "same");
    assert_eq!(verdict(source, (OpenScad, "n = 3;\nfor (i = [1:3]) cube(i);"), Probes::Off), "different");
}

#[test]
fn definitions_of_the_dialect_are_called_under_the_name_that_each_side_has() {
    let source = (
        Dialect,
        "peg_fn = r -> 2 * r;\npeg = function(r) -> (children) -> { scale(r) << children; };\nas_record = r -> {r: r};",
    );
    let built = "function peg(r) = 2 * r;\nmodule peg(r) scale(r) children();\nfunction as_record(r) = [[\"r\", r]];";
    assert_eq!(verdict(source, (OpenScad, built), Probes::On), "same");
    assert_eq!(verdict(source, (OpenScad, &built.replace("2 *", "3 *")), Probes::On), "different");
    assert_eq!(verdict(source, (OpenScad, &built.replace("children()", "children(0)")), Probes::On), "different");
    assert_eq!(verdict(source, (OpenScad, built), Probes::Off), "not run");
}

#[test]
fn a_file_is_compared_with_its_edited_self() {
    let text = "grow = function(xs, x) -> {items: concat(xs, [x])};";
    assert_eq!(
        verdict((Dialect, text), (Dialect, &text.replace("concat(xs, [x])", "[each xs, x]")), Probes::On),
        "same"
    );
    assert_eq!(
        verdict((Dialect, text), (Dialect, &text.replace("concat(xs, [x])", "[x, each xs]")), Probes::On),
        "different"
    );
    let text = "function peg() = 1;\nmodule peg() cube(2);";
    assert_eq!(verdict((OpenScad, text), (OpenScad, &text.replace("= 1", "= 2 - 1")), Probes::On), "same");
}

#[test]
fn check_compares_a_source_with_its_built_file() {
    let model = "use <lib.scad2>\nw = 4;\ncube(twice(w));\n";
    let folder = Folder::with(&[("src/a.scad2", model), ("src/lib.scad2", "twice = x -> 2 * x;\n")]);
    folder.scad2(&["build", "src", "-o", "out"]).exits(0);
    folder.scad2(&["build", "src/a.scad2", "--bundle", "-o", "one.scad"]).exits(0);
    folder.scad2(&["check", "src", "out"]).exits(0).prints("2 same").omits("fresh");
    folder.scad2(&["check", "src/a.scad2", "one.scad"]).exits(0).prints("same: src/a.scad2");
    folder.write("src/lib.scad2", "twice = x -> x + 4;\n");
    folder.scad2(&["check", "src/a.scad2", "one.scad"]).exits(1).prints("running src/a.scad2 with w = 8");
    folder.write("src/b.scad2", "sphere(1);");
    folder.scad2(&["check", "src", "out"]).exits(1).prints("different: src/a.scad2").prints("not built: src/b.scad2");
}

#[test]
fn a_translation_that_is_named_before_its_original_is_a_slip() {
    Folder::with(&[("a.scad", "cube(1);"), ("a.scad2", "cube(1);")])
        .scad2(&["check", "a.scad2", "a.scad"])
        .exits(2)
        .reports("the .scad file comes first");
}

#[test]
fn two_models_are_not_mistaken_for_a_pair_without_a_word() {
    Folder::with(&[("a.scad", "cube(1);"), ("b.scad", "sphere(1);")])
        .scad2(&["check", "a.scad", "b.scad"])
        .exits(1)
        .reports("to check several models, name their folder");
}
