//! Slips that are valid dialect: a run warns of each, names the cure, and means what it always did.

use scad2::eval::Outcome;
use scad2::limits::Limits;

use crate::evaluator::run_with;
use crate::support::Folder;

const PARTS: &str = "plate = () -> { cube(9); }; hole = () -> { sphere(1); }; a = cube(1); b = cube(2);\n";

fn run(program: &str) -> Outcome {
    let library =
        "function right(x, p) = p; module right(x, p) translate([x, 0]) children(); module stroke(path) echo(path);";
    let outcome = run_with(Limits::default(), &[("a.scad2", &format!("{PARTS}{program}")), ("lib.scad", library)]);
    assert!(outcome.failure.is_none(), "{program}: {}", outcome.failure.unwrap().diagnostic);
    outcome
}

#[track_caller]
fn warns(program: &str, text: &str, cure: &str) {
    let outcome = run(program);
    let found: Vec<_> =
        outcome.warnings().map(|warning| (&warning.text, warning.hint.as_deref().unwrap_or(""))).collect();
    assert!(found.iter().any(|(said, hint)| said.contains(text) && hint.contains(cure)), "{program}: {found:?}");
}

#[track_caller]
fn is_quiet(program: &str) {
    assert_eq!(run(program).warnings().map(|warning| &warning.text).next(), None, "{program}");
}

#[test]
fn a_missing_comma_drops_a_shape() {
    warns("difference() << [a b];", "is dropped", "put a `,`");
    warns("difference() << [plate() hole()];", "is dropped", "put a `,`");
    warns("difference() << [cube(9) b];", "does not support child modules", "put a `,`");
    warns("difference() << [cube(9) [a, b]];", "is an index", "put a `,`");
    warns("difference() << [plate() [a]];", "is an index", "put a `,`");
    is_quiet("difference() << [plate(), hole()]; plate()[0];");
}

#[test]
fn a_waiting_call_takes_one_argument() {
    warns("cut = difference(); cut(a, b);", "1 more is dropped", "`<< [a, b]`");
    warns("m = () -> (children) -> { children; }; w = m(); w(a, b);", "1 more is dropped", "`<< [a, b]`");
    is_quiet("cut = difference(); cut([a, b]);");
}

#[test]
fn a_module_in_the_place_of_points_suggests_its_function() {
    warns("include <lib.scad> polygon(right(4, p = [[0, 0]]));", "`right` is the module", "`right_fn`");
    warns("include <lib.scad> stroke(right(4, [[0, 0]]));", "`right` is the module", "`right_fn`");
    warns("include <lib.scad> echo(len(right(4, [1])));", "`right` is the module", "`right_fn`");
    is_quiet("include <lib.scad> move = right(4); move a; right(1) b; polygon(right_fn(4, [[0, 0]]));");
}

#[test]
fn a_shape_that_is_made_before_the_resolution_is_set_misses_it() {
    warns("pin = cylinder(d = 3, h = 5); $fn = 64; pin;", "`pin` is made before `$fn` is set", "set `$fn` above it");
    warns("m = () -> { pins = {p: hole()}; $fs = 0.1; pins.p; }; m();", "before `$fs` is set", "above it");
    is_quiet("pin = cylinder(d = 3, h = 5, $fn = 6); slab = linear_extrude(1) square(2); $fn = 64; pin; slab;");
    is_quiet("$fn = 64; pin = cylinder(d = 3, h = 5); pin;");
}

#[test]
fn a_resolution_from_the_command_line_reaches_stored_shapes_but_no_number() {
    let text =
        "n = $fn; pin = cylinder(d = 3, h = 5); own = sphere($fn = 5); ring = () -> { circle(r = $fn); }; r = ring();
        echo(n); pin; own; r;";
    let run = Folder::with(&[("a.scad2", text)]).scad2(&["run", "a.scad2", "-D", "$fn=64", "-o", "-"]).exits(0);
    run.prints("cylinder($fn = 64").prints("sphere($fn = 5").prints("r = 64").reports("ECHO: 0").omits("WARNING");
}

#[test]
fn brackets_and_dots_that_give_undef() {
    warns("echo(sum [1, 2, 3]);", "`[` after a function", "`f << […]`");
    warns("echo(sum [1]);", "`[` after a function", "`f << […]`");
    warns("post = { h = 3; cube(h); }; echo((color(\"red\") post).h);", "no field `h`", "before it is transformed");
    warns("union() << [cube(9), #a];", "not a shape", "`#(a)`");
}

#[test]
fn an_unknown_name_gets_the_nearest_known_one() {
    warns("width = 3; cube(widht);", "unknown variable 'widht'", "`width`");
    warns("cilinder(1);", "unknown module 'cilinder'", "`cylinder`");
    warns("plaet();", "unknown module 'plaet'", "`plate`");
    warns("cube(2, centre = true);", "centre not specified as parameter", "`center`");
    warns("f = (length) -> 1; echo(f(lenght = 2));", "lenght not specified", "`length`");
}

#[test]
fn a_definition_on_the_command_line_that_nothing_reads_is_named() {
    let folder = Folder::with(&[("a.scad", "wall = 2; cube(is_undef(extra) ? wall : $gap);")]);
    folder.scad2(&["run", "a.scad", "-D", "wal=3"]).exits(0).reports("wal").reports("`wall`");
    let read =
        folder.scad2(&["run", "a.scad", "-D", "wall=3", "-D", "extra=1", "-D", "$gap=1", "-D", "$fn=9"]).exits(0);
    assert_eq!(read.stderr.to_lowercase().matches("warning").count(), 0, "{}", read.stderr);
}

#[test]
fn the_habits_of_other_languages_get_the_dialects_spelling() {
    let folder = Folder::with(&[
        ("slice.scad2", "v = [1, 2]; echo(v[1:2]);"),
        ("pair.scad2", "for ([x, y] in [[1, 2]]) cube(x);"),
    ]);
    folder.scad2(&["run", "slice.scad2"]).exits(1).reports("`xs[a..b]`");
    folder.scad2(&["run", "pair.scad2"]).exits(1).reports("a loop binds one name");
}
