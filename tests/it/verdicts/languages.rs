//! The original of a comparison may be in either language.

use scad2::check::{self, Probes, Side, Silent};
use scad2::eval;
use scad2::project::Project;
use scad2::source::Language::{self, Dialect, OpenScad};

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
