//! How programs run: scopes, children, libraries, the two languages together, and the limits.

use std::path::Path;

use scad2::eval::{self, FailureKind, Options, Outcome};
use scad2::limits::Limits;
use scad2::openscad::Reference;
use scad2::project::{NoFiles, Project};
use scad2::source::Language;

use crate::support::Folder;

/// Runs the first of these files.
pub fn run_with(limits: Limits, files: &[(&str, &str)]) -> Outcome {
    run_with_options(limits, files, &Options { seed: Some(1), ..Options::default() })
}

pub fn run_with_options(limits: Limits, files: &[(&str, &str)], options: &Options) -> Outcome {
    let project = Project::new(NoFiles, Vec::new(), limits);
    let parse = |&(name, text): &(&str, &str)| project.parse(name, Language::of(Path::new(name)).unwrap(), text);
    let files: Vec<_> = files.iter().map(parse).collect();
    eval::run(&project.with_files(files.clone()), &files[0], options)
}

#[track_caller]
fn run(files: &[(&str, &str)]) -> Outcome {
    let outcome = run_with(Limits::default(), files);
    assert!(outcome.failure.is_none(), "{}", outcome.failure.unwrap().diagnostic);
    outcome
}

#[track_caller]
fn echoes(files: &[(&str, &str)]) -> String {
    run(files).echoes().map(|echo| echo.text.as_str()).collect::<Vec<_>>().join("; ")
}

#[track_caller]
fn old(text: &str) -> String {
    echoes(&[("a.scad", text)])
}

#[track_caller]
fn new(text: &str) -> String {
    echoes(&[("a.scad2", text)])
}

#[track_caller]
fn same_shapes(dialect: &str, openscad: &str) {
    let [ours, theirs] = [("a.scad2", dialect), ("a.scad", openscad)].map(|file| run(&[file]));
    assert_eq!(ours.warnings().map(|warning| &warning.text).next(), None);
    let [ours, theirs] = [ours, theirs].map(|outcome| Reference::from_outcome(&outcome, Path::new("")));
    assert!(!theirs.is_empty());
    assert_eq!(theirs.difference(&ours), None);
}

#[track_caller]
fn failure(limits: Limits, name: &str, text: &str) -> (FailureKind, String) {
    let failure = run_with(limits, &[(name, text)]).failure.expect("it should fail");
    (failure.kind, failure.diagnostic.to_string())
}

#[test]
fn a_translated_function_prints_as_its_original() {
    for (original, translation) in [
        ("function(a, in = 1) f(a) + g(in)", "function(a, `in` = 1) -> legacy(f_fn(a) + ::g(`in`))"),
        ("function() [[a:b], [a:k:b], [0:2:8], [5:-1:0]]", "() -> [[a..b], [a..b by k], [0, 2..8], [5, 4..0]]"),
        ("function() [a:k:b]", "() -> [a, a + k..b]"),
        ("function() f(a << 1)", "() -> (is_function(f) ? f : ::f)(shl(a, 1))"),
        ("function() f + $children", "() -> (is_function(f) ? undef : f) + len(children)"),
        ("function() cube(1) + hash_fn(2)", "() -> cube_fn(1) + hash_fn(2)"),
    ] {
        assert_eq!(new(&format!("f = () -> {{}}; echo({translation});")), old(&format!("echo({original});")));
    }
    assert_eq!(old("module f(); echo(function() legacy(f_fn(1)));"), "function() legacy(f_fn(1))");
}

#[test]
fn parent_module_drops_only_the_suffix_of_a_rename() {
    let body = "() -> { echo(parent_module(0)); }";
    let text = format!("size = 1; size_shape = {body}; hex_shape = {body}; size_shape(); hex_shape();");
    assert_eq!(new(&text), r#""size"; "hex_shape""#);
}

#[test]
fn the_dialect_goes_on_after_a_list_that_it_broadcasts_over() {
    assert_eq!(new("echo(max([1, 5], echo(0) 2), max(undef, echo(1) 2));"), "0; [2, 5], undef");
    assert_eq!(new("m = max; f = x -> m(x, echo(x) x + 1); echo(f(1), m(undef, echo(3) 2));"), "1; 2, undef");
}

#[test]
fn a_call_that_waits_for_children_keeps_the_special_variables_around_it() {
    let peg = "peg = () -> (children) -> { circle(1); children; };";
    for (dialect, openscad) in [
        ("m = () -> { $fn = 6; [peg()]; }; x = m(); x;", "circle(1, $fn = 6);"),
        ("x = [for ($fn = [3, 4]) peg()]; x;", "circle(1, $fn = 3); circle(1, $fn = 4);"),
        ("x = let ($fn = 5) {part: peg()}; x.part;", "circle(1, $fn = 5);"),
        ("x = let ($fn = 5) [scale(2)]; x[0] << [circle(1)];", "scale(2) circle(1, $fn = 5);"),
        ("$fn = 9; x = peg(); let ($fn = 4) x << [];", "circle(1, $fn = 4);"),
        ("x = peg($fn = 3); x << [let ($fn = 5) x << []];", "circle(1, $fn = 3); circle(1, $fn = 3);"),
    ] {
        same_shapes(&format!("{peg} {dialect}"), openscad);
    }
    let library = "say = () -> (children) -> { echo($fn); }; kept = [say()]; show = () -> { kept; };";
    let main = "use <lib.scad2>\nlet ($fn = 3) show(); show();";
    assert_eq!(echoes(&[("a.scad2", main), ("lib.scad2", library)]), "3; 0");
}

#[test]
fn a_customized_object_keeps_the_special_variables_that_it_was_made_under() {
    let gear = "gear = () -> { bore = 1; sides = $fn; }; fine = gear($fn = 64);";
    assert_eq!(new(&format!("{gear} echo(fine(bore = 2)(bore = 3).sides, fine($fn = 8).sides);")), "64, 8");
    assert_eq!(new(&format!("$fn = 5; {gear} plain = gear(); echo(let ($fn = 9) plain().sides);")), "9");
}

#[test]
fn a_tail_call_means_the_function_that_its_name_holds() {
    assert_eq!(old("h = function(x) x + 1; function apply(h) = h(1); echo(apply(function(x) h(x * 4)));"), "5");
}

#[test]
fn a_branch_is_handed_over_as_it_would_be_alone() {
    same_shapes("scale(2) << if (false) cube(1) else ![cube(2)]; sphere(1);", "scale(2) !cube(2); sphere(1);");
    assert_eq!(new("n = () -> (children) -> { echo(len(children)); }; n() << if (true) [echo(1) 1, 2] else [];"), "2");
}

#[test]
fn the_right_operand_and_the_index_run_first() {
    let say = "function s(t, v = 1) = echo(t) v;";
    assert_eq!(old(&format!("{say} x = s(1) - s(2); y = s(3, [7])[s(4, 0)]; z = s(5) && s(6);")), "2; 1; 4; 3; 5; 6");
}

#[test]
fn a_height_without_a_name_is_evaluated_twice() {
    assert_eq!(
        old("module m(h) linear_extrude(echo(h) h) square(1); m(2); linear_extrude(height = echo(3) 3);"),
        "2; 2; 3"
    );
}

#[test]
fn closures_share_a_comprehensions_variable_only_under_the_old_rules() {
    assert_eq!(old("echo([for (i = [1:2]) function() i][0]());"), "2");
    assert_eq!(new("echo([for (i = [1..2]) () -> i][0](), legacy([for (i = [1..2]) () -> i])[0]());"), "1, 2");
}

#[test]
fn a_function_literal_sees_a_later_binding_of_its_let() {
    assert_eq!(old("echo(let (f = function() later, later = 5) f());"), "5");
}

#[test]
fn an_undeclared_argument_hides_what_a_closure_captured() {
    assert_eq!(old("function make(k) = function(x) x + k; f = make(1); echo(f(1), f(1, k = 10), f(1));"), "2, 11, 2");
}

#[test]
fn definitions_of_the_dialect_run_on_demand_and_once() {
    assert_eq!(new("a = b + f(); f = () -> c; b = echo(\"b\") c * 2; c = 3; echo(a, b);"), "\"b\"; 9, 6");
    assert_eq!(new("m = () -> { a = let (t = 1) t + b + t; b = let (u = 10) u; echo(a); }; m();"), "12");
}

#[test]
fn a_definition_run_early_is_under_its_own_blocks_special_variables() {
    assert_eq!(new("$k = 1; a = let ($k = 2) b + $k; b = $k * 10; echo(a);"), "12");
}

#[test]
fn a_definition_run_early_runs_the_earlier_ones_that_it_needs() {
    assert_eq!(
        new(
            "echo({a = c; b = 1; c = b}.a, {a = c; b = 2; c = legacy(b)}.a, {a = c(); b = 3; c = (() -> () -> b)()}.a);"
        ),
        "1, 2, 3"
    );
    assert_eq!(
        new("$k = 0; a = [c, $k]; m = {a = [c, $k]; $k = echo(\"once\") d; c = $k; d = 5; $k2 = 1}; c = 9; echo(m.a);"),
        "\"once\"; [5, 0]"
    );
    same_shapes("first = ball; $fn = 3 + 4; ball = sphere(1); first;", "sphere(1, $fn = 7);");
}

#[test]
fn a_legacy_definition_sees_only_those_before_it() {
    assert_eq!(new("x = 1; m = () -> { get = () -> x; a = legacy(get()); x = 2; echo(a, get()); }; m();"), "1, 2");
}

#[test]
fn a_cycle_of_definitions_is_named() {
    let (_, error) = failure(Limits::default(), "a.scad2", "a = b; b = c + 1; c = a;");
    assert!(error.contains("a needs b needs c needs a"), "{error}");
}

#[test]
fn a_list_that_is_still_in_use_is_not_extended_in_place() {
    let functions = "function add(v) = concat(v, [0]); function both(v) = [concat(v, [1]), [each v, 2], add(v), v];";
    assert_eq!(old(&format!("{functions} echo(both([for (i = [7]) i]));")), "[[7, 1], [7, 2], [7, 0], [7]]");
    assert_eq!(
        old("function f(v) = [for (i = [1:2]) concat(v, [i])]; echo(f([for (i = [7]) i]));"),
        "[[7, 1], [7, 2]]"
    );
    assert_eq!(
        old("function f(a, b) = [a, b]; function g(v) = f(concat(v, [1]), concat(v, [2])); echo(g([len([])]));"),
        "[[0, 1], [0, 2]]"
    );
}

/// Copying a list counts as steps, so a quadratic run would pass this limit many times over.
#[test]
fn an_accumulator_grows_in_place() {
    let steps = |name, text| run_with(Limits { steps: 500_000, ..Limits::default() }, &[(name, text)]);
    for (name, text) in [
        ("a.scad", "function f(n, acc = []) = n == 0 ? acc : f(n - 1, concat(acc, [n])); echo(len(f(50000)));"),
        ("a.scad", "function f(i, acc) = i == 49999 ? acc : f(len(acc), [each acc, acc[0]]); echo(len(f(0, [1])));"),
        (
            "a.scad",
            "function f(n, acc) = let (next = concat(acc, [n])) n == 1 ? next : f(n - 1, next); echo(len(f(50000, [])));",
        ),
        ("a.scad2", "echo(let v = [] in do for (i in 1..50000) v := [...v, i]; in len(v));"),
        ("a.scad2", "echo(let v = [] in do while (len(v) < 50000) v := concat(v, [1]); in len(v));"),
    ] {
        assert_eq!(steps(name, text).echoes().map(|echo| echo.text.as_str()).next(), Some("50000"), "{text}");
    }
}

#[test]
fn functions_that_call_each_other_in_tail_position_need_no_stack() {
    let pair = "function even(n) = n == 0 ? true : odd(n - 1); function odd(n) = n == 0 ? false : even(n - 1);";
    assert_eq!(old(&format!("{pair} echo(even(500001));")), "false");
}

#[test]
fn a_special_variable_lasts_through_a_tail_call_and_no_longer() {
    assert_eq!(old("$k = 0; function f(n) = n == 0 ? $k : let ($k = $k + 1) f(n - 1); echo(f(3), $k);"), "3, 0");
}

#[test]
fn generated_children_are_counted_and_picked_without_running_the_rest() {
    let second = "second = () -> (children) -> { echo(len(children)); children[1]; };";
    assert_eq!(new(&format!("{second} second() for ($i = [1..3]) echo($i) cube(1);")), "3; 2");
}

#[test]
fn children_stay_unevaluated_when_they_are_passed_on() {
    let modules = "count = () -> (children) -> { echo(len(children)); }; pass = () -> (children) -> { count() children; count() << children[1..]; count() children[0]; };";
    assert_eq!(new(&format!("{modules} pass() << [assert(false), assert(false), assert(false)];")), "3; 2; 1");
}

#[test]
fn children_outlive_the_call_that_gave_them() {
    same_shapes(
        "keep = () -> (children) -> () -> children; make = s -> keep() cube(s); later = make(3); later(); later();",
        "cube(3); cube(3);",
    );
}

#[test]
fn any_parameter_named_children_is_lazy() {
    same_shapes(
        "row = function(n, children) -> { for ($i = [1..n]) children; }; row(2, cube($i));",
        "cube(1); cube(2);",
    );
}

#[test]
fn special_arguments_reach_children_given_later() {
    same_shapes(
        "coarse = translate([1, 0, 0], $fn = 5); coarse sphere(1);",
        "translate([1, 0, 0]) sphere(1, $fn = 5);",
    );
    same_shapes(
        "up = z -> translate([0, 0, z]); up(2, $fn = 5) sphere(1);",
        "translate([0, 0, 2]) sphere(1, $fn = 5);",
    );
    same_shapes(
        "m = () -> (children) -> { children; }; w = m($fn = 5); w sphere(1); sphere(1);",
        "sphere(1, $fn = 5); sphere(1);",
    );
}

#[test]
fn an_object_is_customized_again_and_again() {
    let pin = "pin = { h = 1; r = h * 2; cylinder(h = h, r = r); };";
    same_shapes(
        &format!("{pin} pin(h = 2)(r = 9); pin($fn = 3);"),
        "cylinder(h = 2, r = 9); cylinder(h = 1, r = 2, $fn = 3);",
    );
}

#[test]
fn an_old_range_in_the_dialect_is_noted_once() {
    let notes = |text| run(&[("a.scad2", text)]).messages.iter().filter(|said| said.text.contains("[a..b]")).count();
    assert_eq!(notes("a = [1:2]; b = [3:4];"), 1);
    assert_eq!(notes("a = legacy([1:2]); b = [3..4];"), 0);
}

#[test]
fn a_modifier_or_list_without_arrows_is_an_error_and_not_a_missing_shape() {
    let (_, error) = failure(Limits::default(), "a.scad2", "scale(2) %cube(1);");
    assert!(error.contains("<< %"), "{error}");
    for text in ["difference() [cube(1), sphere(1)];", "scale(2) [cube(1)];"] {
        assert!(failure(Limits::default(), "a.scad2", text).1.contains("<< ["), "{text}");
    }
}

#[test]
fn calling_a_variable_that_hides_a_function_suggests_the_colons() {
    let (_, error) = failure(Limits::default(), "a.scad2", "tint = color -> color(color) cube(1); tint(\"red\");");
    assert!(error.contains("::color"), "{error}");
}

#[test]
fn the_dialect_sees_an_old_library_under_its_translated_names() {
    let library = "function gear(n) = n * 2; module gear(n) echo(module_ = n, kids = $children); function circle(r) = r; function only() = 7;";
    let main = "include <lib.scad>\necho(gear_fn(1), circle_fn(2), only(), is_shape(circle(1))); gear(3) << [cube(1), cube(2)];";
    assert_eq!(echoes(&[("a.scad2", main), ("lib.scad", library)]), "2, 2, 7, true; module_ = 3, kids = 2");
}

#[test]
fn an_old_library_calls_what_its_migrated_includer_overrides() {
    let library = "function size() = 1; module size() echo(\"old\"); module show() { echo(size()); size(); }";
    let main = "include <lib.scad>\nsize_fn = () -> 2; size = () -> { echo(\"new\"); }; show();";
    assert_eq!(echoes(&[("a.scad2", main), ("lib.scad", library)]), "2; \"new\"");
}

#[test]
fn a_module_and_a_function_of_one_name_in_two_libraries_are_both_within_reach() {
    let old_libraries = [("l.scad", "module gear(x) echo(shape = x);"), ("k.scad", "function gear(x) = x * 2;")];
    let migrated = [("l.scad2", "gear = x -> { echo(shape = x); };"), ("k.scad2", "gear = x -> x * 2;")];
    for import in ["use", "include"] {
        for (libraries, name, calls) in [
            (old_libraries, "a.scad2", "gear(gear_fn(1));"),
            (migrated, "a.scad2", "gear_shape(gear_fn(1));"),
            (migrated, "a.scad", "gear(gear(1));"),
        ] {
            let main = format!("{import} <l.scad>\n{import} <k.scad>\n{calls}");
            assert_eq!(echoes(&[(name, &main), libraries[0], libraries[1]]), "shape = 2", "{main}");
        }
    }
}

#[test]
fn an_old_clients_module_does_not_replace_a_migrated_librarys_function() {
    let main = "include <l.scad>\nmodule size() echo(2); show(); size();";
    assert_eq!(echoes(&[("a.scad", main), ("l.scad2", "size = () -> 1; show = () -> { echo(size()); };")]), "1; 2");
}

#[test]
fn an_old_client_does_not_take_a_migrated_function_for_a_setting() {
    for import in ["use", "include"] {
        let main = format!("{import} <l.scad>\necho(is_undef(radius) ? 3 : radius, radius());");
        assert_eq!(echoes(&[("a.scad", &main), ("l.scad2", "radius = () -> 1;")]), "3, 1");
    }
}

#[test]
fn an_old_script_as_an_object_has_the_names_of_its_translation() {
    let script = "function f(x) = x + 1; module f() cube(1); w = 2; function w() = 3;";
    let main = "o = file \"l.scad\"; echo(o.f_fn(1), len(o.f()([])), o.w, o.w_fn());";
    assert_eq!(echoes(&[("a.scad2", main), ("l.scad", script)]), "2, 1, 2, 3");
}

#[test]
fn a_define_that_replaces_nothing_comes_after_all_definitions_in_both_languages() {
    let text = "q = is_undef(quality) ? 1 : quality; echo(q, quality);";
    let folder = Folder::with(&[("a.scad", text), ("a.scad2", text)]);
    for name in ["a.scad", "a.scad2"] {
        folder.scad2(&["run", name, "-D", "quality=3"]).exits(0).reports("ECHO: 1, 3");
    }
}

#[test]
fn a_variable_never_captures_a_call_made_in_another_file() {
    let files =
        [("a.scad2", "include <lib.scad2>\nmax = 5; echo(bigger(), max);"), ("lib.scad2", "bigger = () -> max(1, 2);")];
    assert_eq!(echoes(&files), "2, 5");
}

#[test]
fn a_used_files_variables_are_kept_unless_that_would_show() {
    let main = "use <lib.scad>\n$k = 1; echo([for (i = [1:1000]) get()][999], let ($k = 2) get(), get());";
    let outcome = run(&[("a.scad", main), ("lib.scad", "v = len([for (i = [1:1000]) i]) * $k; function get() = v;")]);
    assert_eq!(outcome.echoes().next().unwrap().text, "1000, 2000, 1000");
    assert!(outcome.steps < 10_000, "{}", outcome.steps);
}

#[test]
fn a_call_into_a_used_file_keeps_its_variables_across_an_inner_one() {
    let library = "v = $k; module outer() { children(); echo(v); } module inner() echo(v);";
    assert_eq!(
        echoes(&[("a.scad", "use <lib.scad>\n$k = 1; outer() let ($k = 2) inner();"), ("lib.scad", library)]),
        "2; 1"
    );
}

#[test]
fn only_the_first_statement_of_an_include_is_a_child() {
    let main = "translate([1, 0, 0]) include <part.scad>";
    assert_eq!(echoes(&[("a.scad", main), ("part.scad", "echo(1);")]), "1");
    let main = "echo(n);\nfor (i = [1, 2]) let ($s = i) include <part.scad>\nlast();";
    let part = "echo($s); n = 5; echo(is_undef($s)); module last() echo(\"last\");";
    assert_eq!(echoes(&[("a.scad", main), ("part.scad", part)]), "5; 1; 2; true; \"last\"");
}

#[test]
fn a_trace_lists_every_caller_of_a_failed_assert() {
    let text = "function c(x) = assert(x > 1, \"small\") x; function b(x) = c(x); function a(x) = b(x); module m() cube(a(1)); m();";
    let failure = run_with(Limits::default(), &[("a.scad", text)]).failure.unwrap();
    assert_eq!(failure.diagnostic.title, "Assertion '(x > 1)' failed: \"small\"");
    assert_eq!(failure.trace.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(), ["c", "b", "a", "m"]);
}

#[test]
fn endless_recursion_of_every_kind_is_an_error() {
    for (name, text) in [
        ("a.scad", "function f(n) = 1 + f(n); echo(f(1));"),
        ("a.scad", "function f(n) = f(n); echo(f(1));"),
        ("a.scad", "function f(n = f()) = n; echo(f());"),
        ("a.scad", "module m() translate([1, 0, 0]) m() children(); m();"),
        ("a.scad2", "f = x -> map(f, [x]); echo(f(1));"),
        ("a.scad2", "w = (children) -> w; w;"),
    ] {
        assert_eq!(failure(Limits::default(), name, text).0, FailureKind::Recursion, "{text}");
    }
}

#[test]
fn recursion_goes_deeper_than_in_openscad() {
    assert_eq!(
        old(
            "function f(n) = n == 0 ? 0 : 1 + f(n - 1); module m(n) if (n > 0) m(n - 1); else echo(f(20000)); m(4000);"
        ),
        "20000"
    );
}

#[test]
fn whatever_grows_without_end_meets_a_limit() {
    let limits = || Limits { memory: 20 << 20, tree_size: 100_000, rounds: 5_000_000, ..Limits::default() };
    for (text, limit) in [
        ("echo(let r = {} in do while (true) r := {next: r}; in 0);", "memory"),
        ("echo(let f = () -> 0 in do while (true) f := () -> f; in 0);", "memory"),
        ("echo(let n = 0 in do while (true) n := n + 1; in 0);", "rounds"),
        ("echo([for (i = [1..1e12]) i]);", "list-size"),
        ("let s = cube(1) in do for (i in 1..99) (let t = s in s := union() << [t, t]); in s;", "tree-size"),
        ("let v = [cube(1)] in do for (i in 1..99) v := [v, v]; in v;", "tree-size"),
    ] {
        let (kind, error) = failure(limits(), "a.scad2", text);
        assert!(kind == FailureKind::Limit && error.contains(&format!("--limit {limit}")), "{text}: {error}");
    }
}

#[test]
fn a_recursive_closure_is_freed_once_nothing_uses_it() {
    let text = "echo(len([for (i = [1:2000]) let (big = [each [1:5000]], f = function(n) n == 0 ? len(big) : f(n - 1)) if (f(1) == 0) i]));";
    let outcome = run_with(Limits { memory: 20 << 20, ..Limits::default() }, &[("a.scad", text)]);
    assert_eq!(outcome.echoes().map(|echo| echo.text.as_str()).next(), Some("0"));
}

#[test]
fn long_chains_of_every_kind_run() {
    assert_eq!(old(&format!("module m() children(); {} echo(1);", "m() translate([1, 0, 0]) ".repeat(3000))), "1");
    assert_eq!(
        old(&format!(
            "x = 4999; {} echo(-1);",
            (0..5000).map(|i| format!("if (x == {i}) echo({i}); else ")).collect::<String>()
        )),
        "4999"
    );
    assert_eq!(new(&format!("f = x -> {}x; echo(f(1));", "x + ".repeat(9999))), "10000");
}

#[test]
fn an_inlined_function_sees_its_own_names_only() {
    let program =
        "k = 1; function f(a, b = 10) = a + b + k; function g(b, k) = f(k) + f(b = b, a = 2); echo(g(100, 1000));";
    assert_eq!(old(program), "1114");
    assert_eq!(
        old("function push(v, x) = concat(v, [x]); echo(let (v = [1], w = push(v, len(v))) [v, w]);"),
        "[[1], [1, 1]]"
    );
    assert_eq!(
        old("function pair(a, b) = [a, b]; echo([for (i = [1:2]) let (f = function(x) pair(x, i)) f(5)]);"),
        "[[5, 1], [5, 2]]"
    );
}

#[test]
fn a_built_in_that_gives_the_same_under_both_rules_breaks_no_assumption() {
    let options = Options { watch: true, ..Options::default() };
    let broken = |file| run_with_options(Limits::default(), &[file], &options).evidence.broken.len();
    assert_eq!(broken(("a.scad", "echo(min([[1], [2]]));")), 0);
    assert_eq!(broken(("a.scad", "echo(min([[1, 9], [2, 0]]));")), 1);
    assert_eq!(broken(("a.scad2", "echo([1, 2] + 1, [1] + [2]);")), 1);
}
