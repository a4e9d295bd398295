//! What the evaluator does in each version of OpenSCAD. The values of `.scad` programs are those of the real ones.

use scad2::eval::{Options, Outcome};
use scad2::limits::Limits;
use scad2::version::{Behaviour, Feature, Version};

use crate::evaluator::run_with_options;
use crate::support::Folder;

const JULY: &str = "openscad \"2025.07.18\";\n";
const SAY: &str = "function e(x) = echo(x) x;";

fn july() -> Version {
    "2025.07.18".parse().unwrap()
}

#[track_caller]
fn run(version: Version, files: &[(&str, &str)]) -> Outcome {
    let outcome = run_with_options(Limits::default(), files, &Options { version, watch: true, ..Options::default() });
    assert!(outcome.failure.is_none(), "{}", outcome.failure.unwrap().diagnostic);
    outcome
}

#[track_caller]
fn echoes(version: Version, files: &[(&str, &str)]) -> String {
    run(version, files).echoes().map(|echo| echo.text.as_str()).collect::<Vec<_>>().join("; ")
}

/// The echoes of a program in 2021.01, and in the snapshot.
#[track_caller]
fn both(program: &str) -> [String; 2] {
    [Version::STABLE, july()].map(|version| echoes(version, &[("a.scad", &format!("{SAY}{program}"))]))
}

/// The names of the tree's nodes, nested.
fn outline(outcome: &Outcome) -> String {
    fn of(nodes: &[std::rc::Rc<scad2::value::Node>]) -> String {
        let one = |node: &std::rc::Rc<scad2::value::Node>| {
            let mark = if node.modifiers.background { "%" } else { "" };
            let inside = if node.children.is_empty() { String::new() } else { format!("({})", of(&node.children)) };
            format!("{mark}{}{inside}", node.operation.name())
        };
        nodes.iter().map(one).collect::<Vec<_>>().join(" ")
    }
    of(&outcome.shapes)
}

#[test]
fn a_snapshot_evaluates_from_left_to_right() {
    assert_eq!(both("x = e(1) + e(2);"), ["2; 1", "1; 2"]);
    assert_eq!(both("x = e([7])[e(0)];")[1], "[7]; 0");
    assert_eq!(both("x = e(1) * (e(2) - e(3)) < e(4);")[1], "1; 2; 3; 4");
    assert_eq!(both("function f(a, b = e(9), c) = 0; x = f(c = e(1), e(2));")[1], "1; 2; 9");
    assert_eq!(both("assert(message = e(1), e(2), e(3), e(4));")[1], "1; 2; 3; 4");
}

#[test]
fn a_snapshot_binds_special_arguments_after_all_arguments_and_defaults() {
    assert_eq!(both("function d($a = 1, b = $a) = [$a, b]; echo(let ($a = 7) d(2));")[1], "[2, 7]");
    assert_eq!(both("assign ($fn = 8, q = $fn) echo(q, $fn);")[1], "0, 8");
    assert_eq!(both("module m() children($fn = 5, index = $fn); m() { echo($fn); echo(0); }")[1], "5");
}

#[test]
fn assignments_among_children_run_once_for_each_selection_that_finds_a_child() {
    let program = "module m() { children([0, 1, 0]); children(5); } m() { a = e(1); cube(); cube(); }";
    assert_eq!(both(program), ["1", "1"]);
    assert_eq!(both("module m() { children(0); children(1); } m() { a = e(1); cube(); cube(); }"), ["1", "1; 1"]);
}

#[test]
fn a_snapshot_calls_the_nearest_function_of_a_name() {
    assert_eq!(both("function f() = 1; function g(f) = let (f = 3) f(); echo(g(function() 2));"), ["1", "2"]);
    assert_eq!(both("$f = function() 1; echo(let ($f = 3) $f());")[1], "1");
    let dialect = format!("{JULY}g = f -> let (f = 3) legacy(f()); echo(g(() -> 2));");
    assert_eq!(echoes(Version::STABLE, &[("a.scad2", &dialect)]), "2");
}

#[test]
fn lazy_union_dissolves_loops_and_children_but_not_modules() {
    let version = july().enable(Feature::LazyUnion).unwrap();
    let old = "module m() children(0); difference() { %for (i = [1, 2]) cube(); m() { for (i = [1, 2]) sphere(); circle(); } }";
    let new = "m = () -> (children) -> { children[0]; };
        difference() << [%[for (i = [1, 2]) cube()], m() << [[for (i = [1, 2]) sphere()], circle()]];";
    let wanted = "difference(%cube %cube group(sphere sphere))";
    assert_eq!(outline(&run(version, &[("a.scad", old)])), wanted);
    assert_eq!(outline(&run(Version::STABLE, &[("a.scad2", &format!("{}{new}", version.statement()))])), wanted);
}

#[test]
fn a_file_of_the_dialect_says_what_it_means_whatever_the_flag() {
    let program = "area = (w = 1, h = 1) -> w * h; echo(area(w = 3, 4));";
    assert_eq!(echoes(july(), &[("a.scad2", program)]), "4");
    assert_eq!(echoes(Version::STABLE, &[("a.scad2", &format!("{JULY}{program}"))]), "12");
}

#[test]
fn an_openscad_library_follows_its_model_and_one_in_the_dialect_does_not() {
    let libraries = [
        ("old.scad", "function pair(a, b) = [a, b]; function old() = pair(a = 1, 2);"),
        ("stored.scad2", "pair = (a, b) -> [a, b]; stored = () -> pair(a = 1, 2);"),
        ("new.scad2", "openscad \"2025.07.18\"; pair = (a, b) -> [a, b]; new = () -> pair(a = 1, 2);"),
    ];
    let model = "use <old.scad> use <stored.scad2> use <new.scad2> echo(old(), stored(), new());";
    let of = |text: &str| echoes(Version::STABLE, &[&[("a.scad2", text)], &libraries[..]].concat());
    assert_eq!(of(model), "[2, undef], [2, undef], [1, 2]");
    assert_eq!(of(&format!("{JULY}{model}")), "[1, 2], [2, undef], [1, 2]");
}

#[test]
fn a_run_names_the_line_at_which_the_versions_part() {
    let text = "module m(a, b) echo(a);\nm(1, b = 2);\nm(a = 1, 2);\n";
    let outcome = run(Version::STABLE, &[("a.scad", text)]);
    let [(Behaviour::PositionalRestarts, site)] = outcome.version_sites[..] else {
        panic!("{:?}", outcome.version_sites)
    };
    assert_eq!(&text[site.span.range()], "m(a = 1, 2)");
}

#[test]
fn a_self_tail_call_of_2021_keeps_the_variables_of_the_call_in_progress() {
    let extra = "k = 1; function f(n, z = 0) = n == 0 ? z : f(n - 1, z + k); echo(f(3, k = 10));";
    assert_eq!(both(extra), ["30", "12"]);
    let hidden = "k = 1; function f(n) = n == 0 ? k : let (k = 5) f(n - 1); echo(f(2, k = 10));";
    assert_eq!(both(hidden), ["10", "1"]);
    let default = "n = 100; function f(n, z = n) = n == 0 ? z : f(n - 1); echo(f(3), f(7));";
    assert_eq!(both(default), ["3, 3", "100, 100"]);
}

#[test]
fn the_dialect_keeps_those_variables_only_under_legacy() {
    let program = |call: &str| format!("k = 1; f = (n, z = 0) -> n == 0 ? z : {call}; echo(f(3, k = 10));");
    assert_eq!(echoes(Version::STABLE, &[("a.scad2", &program("f(n - 1, z + k)"))]), "12");
    assert_eq!(echoes(Version::STABLE, &[("a.scad2", &program("legacy(f(n - 1, z + k))"))]), "30");
}

#[test]
fn a_definition_on_the_command_line_reaches_used_files_and_a_parameter_set_does_not() {
    let folder = Folder::with(&[
        ("conf.scad", "size = 10;"),
        ("lid.scad", "include <conf.scad>\nmodule lid() echo(lid = size);"),
        ("main.scad", "size = 10;\nuse <lid.scad>\necho(box = size); lid();"),
        ("main.json", r#"{"parameterSets": {"big": {"size": "20"}}}"#),
    ]);
    folder.scad2(&["run", "main.scad", "-D", "size=20"]).exits(0).reports("box = 20").reports("lid = 20");
    folder
        .scad2(&["run", "main.scad", "-p", "main.json", "-P", "big"])
        .exits(0)
        .reports("box = 20")
        .reports("lid = 10");
}

#[test]
fn a_range_of_children_with_no_step_is_an_empty_group_unless_it_has_no_end() {
    let old = "module m() { children([0:0:0]); children([1:0:0]); children([0:0:1]); } m() cube();";
    let new = "m = () -> (children) -> { children[0..0 by 0]; children[1..0 by 0]; children[0..1 by 0]; }; m() cube();";
    for (version, file) in [(Version::STABLE, ("a.scad", old)), (july(), ("a.scad", old)), (july(), ("a.scad2", new))] {
        assert_eq!(outline(&run(version, &[file])), "group(group group)");
    }
}
