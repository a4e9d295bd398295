//! What each slip is told, and the sound code that looks like one.

use scad2::source::Language::{self, Dialect, OpenScad};

use super::{findings, shown};

/// `¦` marks where the one finding should point.
#[track_caller]
fn assert_found(language: Language, cases: &[(&str, &str)]) {
    for (marked, expected) in cases {
        let found = findings(language, &marked.replace('¦', ""));
        let places: Vec<usize> = found.iter().map(|finding| finding.span.start as usize).collect();
        assert!(shown(&found).contains(expected), "{marked}\n{}", shown(&found));
        assert_eq!(places, Vec::from_iter(marked.find('¦')), "{marked}\n{}", shown(&found));
    }
}

#[track_caller]
fn assert_clean(language: Language, programs: &[&str]) {
    for program in programs {
        assert_eq!(shown(&findings(language, program)), "", "{program}");
    }
}

#[test]
fn a_missing_separator_is_named() {
    assert_found(
        Dialect,
        &[
            ("plate = () -> { cube(9); }; hole = () -> sphere(1); union() << [plate() ¦hole()];", "put a `,`"),
            ("a = cube(1); union() << [cube(9)¦ [a, a]];", "both the shape and this list"),
            ("translate([1, 0]) square(1)\n¦circle(1);", "put a `;`"),
            ("box = () -> (children) -> { children; }; a = box(); difference() << [a ¦a];", "one operand"),
            ("difference(¦cube(2), sphere(1));", "children come after the call"),
            ("¦difference() [cube(2), sphere(1)];", "write `f << […]`"),
        ],
    );
    assert_found(
        OpenScad,
        &[("cube(1)\n¦sphere(1);", "put a `;`"), ("module m() cube(1); m() ¦m();", "takes no children")],
    );
}

#[test]
fn a_value_of_the_wrong_sort_is_named() {
    assert_found(
        Dialect,
        &[
            ("h = () -> 3; cube([1, 2, ¦h]);", "this is a function, which `cube` cannot use"),
            ("size = {w: 1}; cube(¦size);", "this is a record"),
            ("wall = n -> { n * 2 }; x = 1 + ¦wall(3);", "braces make an object"),
            ("f = p -> { polygon(p); }; f_fn = p -> p; moved = f([]); polygon(¦moved);", "write `f_fn`"),
            ("ring = r -> (children) -> { circle(r); }; ring_fn = r -> [r]; echo(¦ring(1)[0]);", "write `ring_fn`"),
            ("ring = r -> { circle(r); }; ring_fn = r -> [r]; for (p in ¦ring(1)) cube(p);", "write `ring_fn`"),
            ("gear = n -> n * 2; gear_shape = n -> { circle(n); }; ¦gear(3);", "write `gear_shape`"),
            ("scale = 2; ¦scale(scale) cube(1);", "did you mean `::scale`?"),
            ("size = {width: 1}; echo(size.¦widht);", "did you mean `width`?"),
            ("peg = r -> { cylinder(r = r); }; ¦a = peg(1); $fs = 0.1; a;", "before `$fs` is set"),
        ],
    );
}

#[test]
fn an_unknown_name_gets_the_nearest_known_one_or_a_reason() {
    assert_found(
        OpenScad,
        &[
            ("module m(height) if (false) cube(¦heigth);", "did you mean `height`?"),
            ("¦cylnder(h = 1);", "did you mean `cylinder`?"),
            ("function f(x) = x; ¦f(1);", "`f` is a function"),
            ("a = ¦b; b = 1;", "read before it is defined"),
            ("size = ¦size * 2;", "does not see itself"),
            ("cylinder(¦height = 1);", "did you mean `h`?"),
            ("module m(a, b) {} m(¦zz = 1);", "its parameters are a, b"),
            (
                "// scad2: allow(undefined-name)\nx = y;\nz = 1; ¦// scad2: allow(unused-locl)",
                "did you mean `unused-local`?",
            ),
        ],
    );
    assert_found(
        Dialect,
        &[
            ("¦fill() circle(1);", "needs"),
            ("gear_fn = n -> n; echo(¦gear(1));", "did you mean `gear_fn`?"),
            ("pin = { height = 1; cube(height); }; pin(¦heigt = 2);", "did you mean `height`?"),
            ("m = () -> { ¦children; };", "(children) ->"),
        ],
    );
}

#[test]
fn arguments_are_matched_as_the_version_matches_them() {
    let call = "plate = (w, d) -> { cube([w, d, 1]); }; plate(w = 30, ¦40);";
    assert_found(Dialect, &[(call, "`w` is given twice"), ("echo(¦sin(1, 2));", "takes 1 argument, and is given 2")]);
    assert_clean(Dialect, &[&format!("openscad \"2025.07.18\"; {}", call.replace('¦', ""))]);
    assert_found(
        OpenScad,
        &[("translate(1, ¦2, 3) cube();", "by position it takes v"), ("x = let (a = 1, ¦a = 2) a;", "never used")],
    );
}

#[test]
fn sound_code_has_no_findings() {
    assert_clean(
        OpenScad,
        &[
            "x = is_undef(setting) ? 1 : setting; echo($anything, PI, x);",
            "function f(len) = len([len]); function g(x) = let (ok = assert(x), _ = 1, $fn = 3) x; echo(f(1), g(1));",
            "function valid(x) = assert(x) x; module m(x) { checked = valid(x); children($children - 1); } m(1) cube();",
            "size = 2; module m() { size = size * 2; cube(size); } m();",
            "f = function(n) n > 0 ? f(n - 1) : later; later = 1; echo([for (i = 0; i < 2; i = i + 1, j = i) j]);",
            "module m(r) circle(r); m(r = inner) { inner = 2; }",
            "echo(version(), version_num(), max(1, 2, 3), str(), search(1, [1], 0, 0), rands(0, 1, 2));",
            "// scad2: allow-file(undefined-name, overwritten)\na = b; a = c;",
        ],
    );
    assert_clean(
        Dialect,
        &[
            "area = w * w; w = 3; box = {a = 1, b = 2}; pin = { h = 4; r = 1; cube(r); }; echo(area, pin.h, defined(box.c));",
            "row = n -> (children) -> { for ($i in 1..n) children[0]; }; row(2) << [cube(1), #(sphere(1))];",
            "make = n -> { gap = n; cube(n); }; echo(make(1).gap, make(1)[0], [#a, cube(1)], map(reverse)([[1]]));",
            "cut = difference(); cut << [cube(2), sphere(1)]; cut(cube(1)); (group() { cube(1); })[0];",
            "apply = (f, x) -> f(x); fine = circle(1, $fn = 9); flat = square(1); $fn = 64; echo(apply(sin, 1));",
            "head = s -> assert(is_list(s) || is_string(s)) [[for (i = [0..1]) s[i]], concat(s, [1])];",
            "echo([[1, 2], [3, 4]] + [1, 2], let t = 0 in do t := t + 1 in t, is_undef(filter));",
            "xs = [1]; echo([for (i in 0..len(xs) - 1) xs[i] * i], legacy(concat(xs, [1])), legacy(abs(xs)) == undef);",
        ],
    );
}
