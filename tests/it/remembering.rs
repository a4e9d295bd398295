//! A call that is repeated may be answered from memory, and no program can tell.

use scad2::eval::{FailureKind, Outcome};
use scad2::limits::Limits;

use crate::evaluator::run_with;

/// Makes a function costly enough to be remembered.
const WORK: &str = "function work() = len([for (i = [1:99]) i]) * 0;";

fn run(program: &str) -> Outcome {
    let library = "facets = $fn; function facets_of_library() = facets + len([for (i = [1:99]) i]) * 0;";
    run_with(Limits::default(), &[("a.scad", &format!("use <lib.scad>\n{WORK}{program}")), ("lib.scad", library)])
}

fn echoes(program: &str) -> String {
    run(program).echoes().map(|echo| echo.text.as_str()).collect::<Vec<_>>().join("; ")
}

#[test]
fn a_call_that_repeats_runs_once() {
    assert_eq!(echoes("function fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2); echo(fib(70) % 1000);"), "135");
}

#[test]
fn a_remembered_call_still_counts_against_the_limits() {
    let limits = |steps| Limits { steps, ..Limits::default() };
    let program = [("a.scad", "function fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2); echo(fib(30));")];
    assert_eq!(run_with(limits(100_000), &program).failure.map(|failure| failure.kind), Some(FailureKind::Limit));
    assert!(run_with(limits(10_000_000), &program).failure.is_none());
}

#[test]
fn effects_happen_at_every_call() {
    assert_eq!(echoes("function f() = echo(1) work(); x = [f(), f(), f()];"), "1; 1; 1");
    assert_eq!(echoes("function f() = work() + rands(0, 1, 1)[0]; echo(f() == f());"), "false");
    assert_eq!(
        echoes(
            "function f() = work() + rands(0, 1, 1, 7)[0]; g = [for (i = [1:2]) [f(), rands(0, 1, 1)]]; echo(g[0] == g[1]);"
        ),
        "true"
    );
    assert_eq!(run("function f() = work() + nothing; x = [f(), f()];").warnings().count(), 4);
    assert_eq!(
        echoes(
            "function f() = [work(), parent_module(0)]; module a() echo(f()[1]); module b() echo(f()[1]); a(); b();"
        ),
        "\"a\"; \"b\""
    );
}

#[test]
fn a_special_variable_is_part_of_what_is_remembered() {
    assert_eq!(
        echoes(
            "function f() = work() + $fn; function g() = work() + f(); echo(f(), g(), g($fn = 5), let ($fn = 6) g(), g());"
        ),
        "0, 0, 5, 6, 0"
    );
    assert_eq!(echoes("function f() = [work(), is_undef($x)][1]; echo(f(), f($x = 1), f());"), "true, false, true");
    assert_eq!(echoes("echo([for ($fn = [1, 2, 1, 1]) facets_of_library()]);"), "[1, 2, 1, 1]");
    let shapes = run("module m() circle(1 + work()); m(); m($fn = 3); m();").shapes;
    let facets = |at: usize| {
        shapes[at].children[0].operation.arguments().into_iter().find(|(name, _)| *name == "$fn").unwrap().1.as_number()
    };
    assert_eq!([0, 1, 2].map(facets), [Some(0.0), Some(3.0), Some(0.0)]);
}

#[test]
fn arguments_that_only_look_alike_are_told_apart() {
    assert_eq!(echoes("function f(x) = 1 / (x * (1 + work())); echo(f(0), f(-0));"), "inf, -inf");
    assert_eq!(
        echoes("function f(x) = [work(), x][1]; echo(f(1), f(true), f(\"1\"), f([1]), f([[1]]), f(undef));"),
        "1, true, \"1\", [1], [[1]], undef"
    );
}

#[test]
fn a_variable_that_is_read_before_it_is_set_is_not_remembered() {
    assert_eq!(echoes("function f() = [work(), late][1]; a = f(); late = 1; b = f(); echo(a, b);"), "undef, 1");
}

#[test]
fn each_call_makes_its_own_function_and_keeps_its_own_modifiers() {
    assert_eq!(echoes("function f() = let (w = work()) function() w; echo(f() == f());"), "false");
    let shapes = run("module m() cube(1 + work()); m(); %m(); m();").shapes;
    assert_eq!(shapes.iter().map(|shape| shape.modifiers.background).collect::<Vec<_>>(), [false, true, false]);
}
