//! The text that is written for each form. That it does the same as its source is checked for every case.

use std::fs;
use std::path::Path;

use scad2::build;
use scad2::project::Project;
use scad2::source::Language;

/// The output without its helpers.
#[track_caller]
fn built(source: &str) -> String {
    let project = Project::in_memory();
    let file = project.parse("/model.scad2", Language::Dialect, source);
    let text = build::compile(&project, &file).unwrap_or_else(|errors| panic!("{source}\n{}", errors[0]));
    let output = project.parse("/model.scad", Language::OpenScad, &text);
    assert_eq!(super::agrees(&project, &file, &output, ""), Ok(true), "{source}\n{text}");
    text.split("\n\n// Helpers").next().unwrap().to_owned()
}

#[test]
fn translated_code_comes_back_as_it_was() {
    for original in [
        "function area(r) = PI * r * r; // of a circle\necho(area(2));",
        "function gear(n) = n * 2;\nmodule gear(n) { circle(gear(n)); }\ngear(3);",
        "module lift(z) {\n    translate([0, 0, z]) children();\n}\nlift(1) cube(1);",
        "module pick() { echo($children); children(0); children([1:2]); }\npick() { cube(1); if (false) cube(2); for (i = [1:2]) cube(i); }",
        "difference() {\n    for (x = [0, 3]) translate([x, 0]) square(4); // both\n    /* holes */ circle(1);\n}",
        "n = 3;\nfor (i = [0:1:n - 1], x = [0:2:8], y = [1:0.5:2]) cube([i, x, y]);",
        "intersection_for (a = [0, 45]) rotate(a) cube(3);",
        "scale(2) %cube(1);\n*sphere(1);\n#if (true) cube(2);",
        "module tint(color) { color(color) cube(1); }\ntint(\"red\");",
        "in = 25.4;\ncube(2 * in);",
        "function is_vector(v) = abs(v) == undef;\necho(is_vector([1]), concat(\"a\", \"b\"));",
        "twice = function(x) 2 * x;\nfunction apply(f) = f(1);\necho(apply(twice));",
        "group() { cube(1); sphere(2); }",
        "echo([for (i = [1, 2]) let (j = i) if (j > 1) j else 0]);",
    ] {
        assert_eq!(built(&scad2::migrate(original).unwrap().text), original);
    }
}

#[test]
fn the_rest_of_the_dialect_is_lowered_to_the_plainest_form() {
    for (source, wanted) in [
        ("half = x -> x / 2 + 1; echo(half 3);", "function half(x) = x / 2 + 1; echo(half(3));"),
        ("grow = v -> v + 2; cube(grow([1, 2, 3]));", "function grow(v) = s2_add(v, 2);"),
        ("a = [1, 2] + [3, 4]; echo(a * 2);", "a = [1, 2] + [3, 4]; echo(a * 2);"),
        ("peg = h -> cylinder(h = h); peg(2);", "module peg(h) cylinder(h = h); peg(2);"),
        ("up = z -> translate([0, 0, z]); up(1) cube(1);", "module up(z) translate([0, 0, z]) children();"),
        ("part = cube(1); part; scale(2) part;", "module part() cube(1); part(); scale(2) part();"),
        ("$fn = 8; ball = sphere(1); scale(2, $fn = 4) ball;", "ball = s2_shape(\"sphere(_)\", [1]);"),
        (
            "area = w * w;\n// Width\nw = 3; // [1:9]\ncube(area);",
            "// Width\nw = 3; // [1:9]\narea = w * w;\ncube(area);",
        ),
        ("echo(let p = 1 in do for (k in 1..5) p := p * k; in p);", "s2_for([each [1:5]], p, function(p, k) p * k)"),
        ("r = {a: 1}; k = \"a\"; echo(r[k]);", "r = s2_record([[\"a\", 1]]); k = \"a\"; echo(s2_field(r, k));"),
        ("v = [1, 2]; echo(2 * (v + 1));", "echo(2 * s2_add(v, 1));"),
        (
            "ends = [let x = 0 in for (width in [10, 25]) (x := x + width; if (x < 30) x)]; echo(ends);",
            "let (x = _state[0], _items1 = _state[1])
        let (x = x + width)
        let (_items1 = concat(_items1, [if (x < 30) x]))
        [x, _items1])[1]];",
        ),
        ("echo([for (f in [for (i in 1..2) () -> i]) f()]);", "for (i = [1:2]) let (i = i) function() i"),
        ("union($fn = 8) circle(4);", "let ($fn = 8) union() circle(4);"),
        ("ghost = () -> (children) -> { %children[0]; }; ghost() cube(1);", "%group() children(0);"),
        ("len = v -> 7; echo(len(1), [1, 2][1..]);", "function len_(v) = 7;"),
        ("echo(0x10, max(1, 2,));", "echo(16, max(1, 2));"),
        ("openscad \"2025.07.18\";\necho(shl(1, 4) | 1);", "echo(1 << 4 | 1);"),
    ] {
        let text = built(source);
        assert!(text.contains(wanted), "{source}\nbecame\n{text}");
    }
}

#[test]
fn values_and_shapes_that_openscad_lacks_keep_their_meaning() {
    for source in [
        "echo(len([1..1e9]), [10..20][[0, 2]], \"washer\"[1..3], [5, 6, 7][2..9], 6 & 3, ~5, shr(-16, 2));",
        "echo(update({pts: [[0, 0], [1, 1]]}, [#pts, 1, 0], 7), fields(merge([{w: 1}, {d: 2}])), {area = w * w, w = 3}.area);",
        "echo(dim([[[1, 2], [3, 4]]] +* [1, 1]), max([[1, 9], [4, 0]]), zip([1, 2], \"ab\"), sort(x -> -x, [1, 3, 2]));",
        "pair = () -> { cube(3); sphere(2); }; difference() << pair(); minkowski() << pair(); difference() << [%cube(1), ...pair()];",
        "row = n -> (children) -> { for ($i in 1..n) children[0]; }; keep = [row(2)]; keep[0] << [cube($i), assert(false)];",
        "tally = () -> (children) -> len(children); echo(tally() for (i in 1..3) cube(i), tally() cube(1));",
        "pin = { h = 4; r = h / 4; cylinder(h = h, r = r); }; pin(h = 8); pin($fn = 5); cube(pin(h = 8)(r = 3).h);",
        "both = (gap, children) -> { translate([gap, 0]) children; }; both(2, cube(1));",
        "coarse = () -> (children) -> { $fn = 4; children; }; coarse() { $fn = 12; circle(1); }",
        "let n = 0 in for (i in 1..3) { cube(n + i); n := n + 2; }",
        "all = [a, sphere(3)]; $fn = n; n = 12; a = sphere(1); all;",
        "f = x -> x + 1; g = f -> ::f(f(1)); echo(g(x -> x * 10));",
        "for (i in 1..12000) if (i == 12000) cube(1);",
    ] {
        built(source);
    }
}

#[test]
fn every_model_is_built_with_its_parameters_and_comments() {
    let folders = ["tests/models", "docs/models"].map(|folder| Path::new(env!("CARGO_MANIFEST_DIR")).join(folder));
    for entry in folders.iter().flat_map(|folder| fs::read_dir(folder).unwrap()) {
        let source = fs::read_to_string(entry.unwrap().path()).unwrap();
        if !source.contains("include <") {
            let text = built(&source);
            let kept = source.lines().filter(|line| line.starts_with("//") || line.contains("; // ["));
            kept.for_each(|line| assert!(text.contains(line), "{line} is lost from\n{text}"));
        }
    }
}
