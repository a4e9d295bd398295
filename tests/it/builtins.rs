//! What the dialect adds to OpenSCAD's operators and functions. `recorded.rs` covers the rest.

use crate::support::{Folder, Run};

/// `doubled(x, n)` has 2ⁿ copies of `x` in n small lists.
const PRELUDE: &str = "doubled = (x, n) -> n == 0 ? x : doubled([x, x], n - 1);
nested = (x, n) -> n == 0 ? x : nested([x], n - 1);\n";

fn run(expressions: impl Iterator<Item = &'static str>) -> Run {
    let model: String = expressions.map(|expression| format!("echo({expression});\n")).collect();
    let limits = ["--limit", "list-size=1M", "--limit", "memory=50M"];
    Folder::with(&[("a.scad2", &format!("{PRELUDE}{model}"))]).scad2(&[&["run", "a.scad2"], &limits[..]].concat())
}

#[track_caller]
fn assert_values(cases: &[(&'static str, &str)]) {
    let run = run(cases.iter().map(|case| case.0)).exits(0);
    let echoes = run.stderr.lines().filter_map(|line| line.strip_prefix("ECHO: "));
    assert_eq!(cases.iter().map(|case| case.0).zip(echoes).collect::<Vec<_>>(), cases);
}

#[track_caller]
fn assert_errors(cases: &[(&'static str, &str)]) {
    for (expression, message) in cases {
        run([*expression].into_iter()).exits(1).reports(message);
    }
}

#[test]
fn a_number_broadcasts_and_no_other_scalar_does() {
    assert_values(&[
        ("10 - [1, [2, 3]]", "[9, [8, 7]]"),
        ("[[1, 2], [3, 4]] + [10, 20]", "[[11, 12], [23, 24]]"),
        ("[7, -7] % 4, 2 ^ [1..3], [6, 8] / [2, 4]", "[3, -3], [2, 4, 8], [3, 2]"),
        ("[1, 2] + undef, [1, \"a\"] + 1, [[1], 2] + [\"a\", 2]", "undef, [2, undef], [undef, 4]"),
        ("legacy([1, 2] + 1), legacy([1, 2] + [1])", "undef, [2]"),
        ("[[1, 2], [3, 4]] *. [2, 3], -[1..2], [1..2] * [3..4]", "[[2, 4], [9, 12]], [-1, -2], 11"),
        ("[[1..2], [3..4]] * [1, 1], [1, 1] * [[1..2], [3..4]]", "[3, 7], [4, 6]"),
    ]);
}

#[test]
fn lists_are_sorted_reversed_filtered_reduced_and_zipped() {
    assert_values(&[
        (
            "sort([3, 0 / 0, 1, 2]), sort([[2, 1], [1, 9]]), sort(\"cab\"), sort([])",
            "[1, 2, 3, nan], [[1, 9], [2, 1]], \"abc\", []",
        ),
        ("sort(len, [\"bb\", \"c\", \"aa\"]), sort(x -> -x)([1..3])", "[\"c\", \"bb\", \"aa\"], [3, 2, 1]"),
        ("reverse([1..3]), reverse(\"añb\")", "[3, 2, 1], \"bña\""),
        ("filter(x -> x % 2, [1..5]), filter(c -> c != \" \")(\"a b\")", "[1, 3, 5], \"ab\""),
        ("reduce((a, b) -> a - b, [9, 1, 2]), reduce(max, 7, []), reduce(str)([1, 2])", "6, 7, \"12\""),
        ("zip([1..3], \"ab\", [7, 8, 9])", "[[1, \"a\", 7], [2, \"b\", 8]]"),
    ]);
    assert_errors(&[
        ("sort([1, \"a\"])", "cannot order a value of type"),
        ("reduce(max, [])", "needs a value to start with"),
        ("filter([1], x -> x)", "takes a function, and then a list"),
        ("zip([1])", "two lists or more"),
    ]);
}

#[test]
fn a_group_is_a_sequence_of_its_children_and_stays_one_item() {
    assert_values(&[
        ("let (g = group() { cube(1); cube(2); }) [len(g), g[1] == cube(2), len(g[1..]), g[2]]", "[2, true, 1, undef]"),
        ("len(concat(group() { cube(1); cube(2); }, [cube(3)]))", "2"),
    ]);
}

#[test]
fn functions_of_numbers_broadcast() {
    assert_values(&[
        ("sin([30, [90]]), pow([2, 3], 2), atan2(1, [1, 0])", "[0.5, [1]], [4, 9], [45, 90]"),
        ("log([100]), log(2, [8]), abs([\"a\", -1])", "[2], [3], [undef, 1]"),
        ("min([1, 9], [4, 0], 3), max([[1, 9], [4, 0]]), max([1..4])", "[1, 0], [4, 9], 4"),
        ("legacy(max([[1, 9], [4, 0]])), legacy(abs([1]))", "[4, 0], undef"),
        ("mod(-1, 3), mod([4, 1], -3), mod(5.5, 2)", "2, [-2, -2], 1.5"),
        ("shl(1, 4), shr(-9, 1), shl(1, 64), 6 & 3, 6 | 3, ~5", "16, -5, undef, 2, 7, -6"),
    ]);
}

#[test]
fn a_mismatch_of_dimensions_gives_both() {
    assert_errors(&[
        ("[1, 2] + [1, 2, 3]", "[2] and [3]"),
        ("[[1, 2], [3, 4], [5, 6]] *. [1, 2]", "[3, 2] and [2]"),
        ("[[1, 2, 3]] +* [[1], [2]]", "[1, 3] and [2, 1]"),
        ("2 +* [1]", "[] and [1]"),
        ("[1] <. [1, 2]", "[1] and [2]"),
        ("max([1], [1, 2])", "[1] and [2]"),
        ("transpose([[1, 2], [3]])", "[2] and [1]"),
    ]);
}

#[test]
fn the_tensor_product_contracts_one_axis_at_any_rank() {
    assert_values(&[
        ("[1, 2] +* [3, 4], dot([1, 2], [[1, 0], [1, 1]]), [] +* []", "11, [3, 2], 0"),
        ("[1, 10] +* [[[1, 2]], [[3, 4]]]", "[[31, 42]]"),
        ("[[[1, 2]], [[3, 4]]] +* [[1], [10]]", "[[[21]], [[43]]]"),
    ]);
}

#[test]
fn dotted_operators_work_item_by_item() {
    assert_values(&[
        ("[\"a\", \"b\"] ==. \"a\", [1, [2]] !=. 2", "[true, false], [true, [false]]"),
        ("[1, 2] <=. [1, 1], 2 >=. [2, 3]", "[true, false], [true, false]"),
        ("[true, false] &&. true, [0, 1] ||. [0, 0], !.[0, [1]]", "[true, false], [false, true], [true, [false]]"),
        ("all([[1, 2], [3, 4]] >. 1), any([[0], [1]]), all([]), any([])", "false, true, true, false"),
    ]);
}

#[test]
fn slices_stop_at_the_ends_and_keep_their_stride() {
    assert_values(&[
        ("[0, 1, 2, 3][-5..1], [0, 1, 2, 3][-3..9 by 2], [0, 1, 2, 3][9..0 by -2]", "[0, 1], [1, 3], [3, 1]"),
        ("\"héllo\"[1..2], \"héllo\"[4..0 by -1], \"héllo\"[[1, 0]]", "\"él\", \"olléh\", \"éh\""),
        ("[][0..], [1][\"a\"..], 5[0..], [5, 6][[1, [0, 7]]]", "[], undef, undef, [6, [5, undef]]"),
        ("[[1, 2], [3, 4]][[1, 0], 1], [{a: 1}, {a: 2}][.., #a]", "[4, 2], [1, 2]"),
        ("legacy([5, 6][[0]]), [5, 6][[0:1]]", "undef, undef"),
    ]);
}

#[test]
fn a_long_range_is_never_written_out() {
    assert_values(&[
        ("len([1..1e12]), [1..1e12][999], [1..1e12].y, is_list([1..1e12])", "1e+12, 1000, 2, true"),
        ("[1..1e12][5..7], len([1..1e12][1..]) == 1e12 - 1, dim([1..1e12])", "[6, 7, 8], true, [1e+12]"),
        ("[1..1e12] == [1..1e12], [1..1e12] == [1], [1..1e12] < [1..1e13]", "true, false, true"),
    ]);
    assert_errors(&[("[1..1e12] + 1", "list-size"), ("concat([1..1e12], 1)", "list-size"), ("[1..1e12]", "list-size")]);
}

#[test]
fn a_list_that_shares_its_parts_without_end_hangs_nothing() {
    assert_values(&[
        ("doubled(1, 80) == doubled(1, 80), doubled(1, 80) < doubled(1, 80)", "true, false"),
        ("len(dim(doubled(1, 80))), abs(\"a\", doubled(1, 80)), ord(doubled(1, 80))", "80, undef, undef"),
    ]);
    assert_errors(&[
        ("str(doubled(1, 80))", "limit"),
        ("doubled(1, 80)", "limit"),
        ("doubled(1, 80) * 2", "limit"),
        ("legacy(doubled(1, 80) + doubled(1, 80))", "limit"),
        ("flatten(doubled([], 80))", "limit"),
        ("chr(doubled(0, 80))", "limit"),
    ]);
}

#[test]
fn lists_may_nest_deeper_than_the_stack() {
    let deep = "let (a = nested(1, 300000)) [a == -(-a), a < a + 1, len(str(a)), len(dim(a)), flatten(a)]";
    assert_values(&[(deep, "[true, true, 600001, 300000, [1]]")]);
}

#[test]
fn the_array_library() {
    assert_values(&[
        ("dim(1), dim([]), dim([[1], [2, 3]]), dim([[1..2], [3, 4]])", "[], [0], [2], [2, 2]"),
        ("flatten([1, [[2], \"ab\"], [3..4]]), transpose([])", "[1, 2, \"ab\", 3, 4], []"),
        ("sum([]), sum([[1, 2], [3, 4]]), product([]), product([[1, 2], [3, 4]])", "0, [4, 6], 1, [3, 8]"),
        ("count([1, 2]), count(\"é\"), map(ord)(\"ab\"), map(abs, [-1])", "2, 1, [97, 98], [1]"),
        ("concat(\"a\", \"b\"), concat(\"a\", [\"b\"]), concat()", "\"ab\", [\"a\", \"b\"], []"),
    ]);
    assert_errors(&[("sum(1)", "`sum` takes one list"), ("map(1)([1])", "`map` takes a function")]);
}

#[test]
fn update_copies_and_refuses_what_is_not_there() {
    assert_values(&[
        ("let (v = [[1], [2]]) [update(v, [1, 0], 9), v]", "[[[1], [9]], [[1], [2]]]"),
        (
            "update([1..3], 0, 0), update(\"cat\", 1, \"u\"), update({a: 1}, \"b\", 2)",
            "[0, 2, 3], \"cut\", {a: 1, b: 2}",
        ),
    ]);
    assert_errors(&[
        ("update([1], 1, 0)", "item 1 of a sequence of length 1"),
        ("update({a: 1}, [#b, 0], 0)", "no field `b` (it has a)"),
        ("update([1], #a, 0)", "type vector"),
    ]);
}

#[test]
fn records_shapes_and_symbols_are_values() {
    assert_values(&[
        ("{a: 1} == {a = 1}, {a: 1} == {b: 1}, #a == #a, #a == \"a\"", "true, false, true, false"),
        ("cube(1) == cube([1, 1, 1]), cube(1) == cube(2)", "true, false"),
        (
            "is_shape(cube(1)), is_symbol(#a), is_function(sin), is_function(translate([1, 0]))",
            "true, true, true, true",
        ),
        (
            "let (part = { n = 2; cube(n); sphere(n); }) [len(part), len(concat(part, part)), is_list(part)]",
            "[2, 4, true]",
        ),
        ("hull() << [square(2)]", "hull() << [square(size = [2, 2], center = false)]"),
    ]);
}
