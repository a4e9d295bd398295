//! `scad2 eval`, with an expression and as a REPL.

use crate::support::{Folder, Run};

fn session(input: &str) -> Run {
    Folder::with(&[("lib.scad", "wall = 2; function twice(x) = 2 * x;")]).scad2_with_input(&["eval"], input)
}

#[test]
fn the_value_goes_to_standard_output_and_echoes_do_not() {
    let run = Folder::with(&[]).scad2(&["eval", "echo(1) [\"a\", 1 / 3]"]).exits(0).reports("ECHO: 1");
    assert_eq!(run.stdout, "[\"a\", 0.333333]\n");
}

#[test]
fn an_expression_may_look_like_an_option() {
    assert_eq!(Folder::with(&[]).scad2(&["eval", "-2 ^ 2"]).exits(0).stdout, "-4\n");
}

#[test]
fn reversed_ranges_may_be_empty() {
    let folder = Folder::with(&[]);
    folder.scad2(&["eval", "[each [2:1]]"]).prints("[1, 2]");
    folder.scad2(&["eval", "[each [2:1]]", "--reversed-ranges", "empty"]).prints("[]");
}

#[test]
fn a_failing_expression_prints_no_value() {
    for expression in ["1 +", "if (true)", "1; 2", "assert(false) 1", ""] {
        assert_eq!(Folder::with(&[]).scad2(&["eval", expression]).exits(1).reports("error").stdout, "");
    }
}

#[test]
fn a_new_definition_replaces_the_old_wherever_it_is_used() {
    assert_eq!(session("r = 2\narea = r * r;\narea\nr = 3; area\n").exits(0).stdout, "4\n9\n");
}

#[test]
fn a_definition_may_build_on_its_old_value_but_a_function_recurses() {
    let input = "n = 2\nn = n + 1\nf = k -> 0\nf = k -> k ? k * f(k - 1) : 1\nf n\n";
    assert_eq!(session(input).exits(0).stdout, "6\n");
}

#[test]
fn an_unfinished_entry_takes_more_lines() {
    let input = "[1,\n2]\nlet a = 1;\nb = 2 in\na + b\nf = x ->\n  x + 1\nf 1\nfor (i in 1..2)\n i\n/*\n*/\n";
    assert_eq!(session(input).exits(0).stdout, "[1, 2]\n3\n2\n[1, 2]\n");
}

#[test]
fn a_mistake_is_reported_and_changes_nothing() {
    let run = session("x = 1\nx = assert(false) 2\n)\nx\n[1,").exits(1).reports("Assertion").reports("never closed");
    assert_eq!(run.stdout, "1\n");
}

#[test]
fn a_library_can_be_included_and_overridden() {
    assert_eq!(session("wall = 5\ninclude <lib.scad>\ntwice wall\n").exits(0).stdout, "10\n");
}

#[test]
fn a_definition_echoes_once_and_keeps_its_random_numbers() {
    let run = session("r = echo(\"made\") rands(0, 1, 3)\nr\nx = 1\nr\nrands(0, 1, 3)\nrands(0, 1, 3)\n").exits(0);
    let lines: Vec<&str> = run.stdout.lines().collect();
    assert!(lines[0] == lines[1] && lines[2] != lines[3], "{lines:?}");
    assert_eq!(run.stderr, "ECHO: \"made\"\n");
}
