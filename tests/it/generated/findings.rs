//! Programs that the generator once found fault with, cut down. Each is a model and its library.

use scad2::Verdict;
use scad2::version::Version;

use super::program::Program;
use super::{migrated, translates_both_ways, with_features};

const FINDINGS: &[(&str, &str)] = &[
    // A variable from an include hides `legacy`.
    ("m = echo(1) n;\ninclude<lib.scad>", "n = 1;\nlegacy = 1;"),
    // An unknown function has the name of one of the dialect's built-ins.
    ("count = n;\ninclude<lib.scad>", "color(count(f));"),
    ("count = n;\nb = count(1);\nfor (count = concat(color, a)) cube(1);", ""),
    ("echo(sum());\nmodule host() include<lib.scad>", "function sum() = 1;"),
    // An unknown variable has the name of a library's function or module.
    ("use<lib.scad>\nfunction m() = 2;\necho(m);", "function m() = 1;"),
    ("use<lib.scad>\nmodule a();\nif (a) cube(1);", "module a();"),
    // `!` picks its own shape, without the modifiers around it.
    ("#if (1) !children();", ""),
    ("#if (1) !intersection_for(b = 1);", ""),
    // Outside a module, `children` does not look at its index.
    ("function f() = echo(1) 1;\nchildren(f());", ""),
    // A parameter that is not given hides a variable that holds a function.
    ("include<lib.scad>\nmodule m(g) if (g(1)) cube(1);\nm();", "g = function(b) n;"),
    // A variable hides `len` before an assignment that has a variable of that name too.
    ("module m() { for (len = 1) echo($children); x = [for (len = 1) 1]; }\nm();", ""),
    // An unknown module has the name of one of the dialect's functions.
    ("map(1, 1);\ncube(1);\nmodule host() include<lib.scad>", "module map(m);"),
    // `use` does not bring in a function literal, whatever variable has its name.
    ("use<lib.scad>\ng = 1;\necho(g(2));", "g = function(b) 1;"),
    // An unknown module has the name of a known one, with a suffix.
    ("module m() cube(1);\nm_shape();\nsphere(1);", ""),
    // A range stops at a part that is not a number.
    ("module m() children([true : echo(1) 3]);\nm() cube(1);\ncube(2);", ""),
    // A suffix would run into the name of another file's module.
    ("use<lib.scad>\nm();\nsphere(1);", "function m() = 1;\nmodule m_shape() cube(1);"),
    ("use<lib.scad>\nmodule m() cube(1);\nfunction m() = 2;\nmodule m_shape();\nm();", "function m() = 1;"),
    // Nothing runs of a call of a module that only another module includes.
    ("a() { n = echo(1) 1; }\nmodule host() include<lib.scad>\ncube(1);", "module a();"),
    // An undeclared argument brings a function, or hides one.
    ("h = 1;\nmodule m() echo(h(1));\nm(h = function(b) 0);", ""),
    ("h = function(b) b;\nfunction f() = h(2);\necho(f(h = 1));", ""),
    // A function literal is called before it is assigned, and a used file has one of that name.
    ("use<lib.scad>\nx = h(2);\nh = function(b) 0;\necho(x);", "h = function(b) 1;"),
    // `assign` gives a `$` variable two values.
    ("assign($u = 1, $u = $u / 4) circle($u);", ""),
    // An echoed function reads an unknown variable that has the name of a function.
    ("include<lib.scad>\nfunction m() = 1;", "g = function(b) m;\necho(g);"),
    // An assignment that a `$` argument beats still runs.
    ("hull($fn = 5) { $fn = echo(1) 1; circle(1); }", ""),
    // `!` on no children is still the root.
    ("module m(i) scale(1) !children(i);\nm([2, 0]);\ncube(1);", ""),
    // A call may mean another file's variable, and this file has a module of that name.
    ("include<lib.scad>\nmodule a(f = a()) echo(f);\na();", "n = 2;\na = n;\nfunction a() = n;"),
    // Outside a module, `children` is still one child, and computes nothing.
    ("children = 1;\nmodule m() echo($children);\nm() children(0);", ""),
    ("children([1] + [1, 2]);\ncube(1);", ""),
    // One variable called `len` stands inside the value of another.
    ("assign(len = 1, x = let (len = 1) 1) echo($children);", ""),
    // An undeclared argument has the name of the callee's own function.
    ("module m() { function g() = 0; echo(g()); }\nm(g = function() 1);", ""),
    // A child that loses its modifier runs its own children in order.
    ("module a() scale(1) #child();\nmodule b() { echo(1); a() children(); }\nb() { b(); echo(2); }", ""),
    // An argument that `min` skips would be an error in the dialect.
    ("include<lib.scad>\nfunction g() = 1;", "function f(g) = min(b, [1] + [1, 2] - g(1));\necho(f(1));"),
    // A chain that `!` marks ends in highlighted children.
    ("module a() group() !translate([1, 0]) #children();\na() cube(1);", ""),
    // Another file computes a function, under the name of one of this file's.
    ("include<lib.scad>\nfunction g() = 0;\necho(g());", "g = let (a = 1) function() a;"),
    // An extrusion of a file still runs the assignments among its children.
    ("rotate_extrude(\"a.dxf\") { m = echo(1) 2; }", ""),
    // An echoed function calls one whose own name looks like a rename.
    ("module f();\necho(function() f_fn());", ""),
    // A function literal in `assign` sees none of its names.
    ("assign(f = 2, g = function() [f, g]) echo(g());", ""),
    // A modifier stays on several children, whose index has an effect.
    ("module m(i) scale(2) %children(echo(i) i);\nm([0]) cube(1);\nm(0) cube(2);", ""),
    // A call may mean another file's variable, and a local module has its name.
    ("include<lib.scad>\nmodule m() { function f() = 1; module f(i = f()) echo(i); f(); }\nm();", "f = $fn;"),
    // `max` stops at a list, where the dialect goes on.
    ("echo(max([1], echo(1) 2), max([], echo(2) 2));", ""),
    // An echoed function shows a step of 1.
    ("echo(function(n) [each [0:1:2], each [n:1:2]]);", ""),
    // An extrusion computes its height twice, and the second time sees the assignments among its children.
    ("linear_extrude(echo($s) 1) { $s = 1; }", ""),
    // A loop variable of the includer has the name of a function that an included list calls.
    ("for (len = [0]) echo([include<lib.scad>]);", "1, len([1])"),
    // A module that an included value can see is local all the same.
    (
        "use<lib.scad>\nmodule m() { module m_shape(); a = [include<gone.scad>]; }\nm_shape();",
        "module m_shape() cube(1);",
    ),
    // An echoed function holds an include.
    ("echo(function(b) [0, include<lib.scad>]);", "1, 2 + 3"),
    // An included value is all that `legacy` goes around.
    ("n = [1];\necho(include<lib.scad>);", "n + 3"),
    // An included list sees a parameter, which the includer's includer does not.
    ("include<lib.scad>\necho(m());", "module m();\nfunction m() = 1;\nmodule map(m) echo([0, include<gone.scad>]);"),
    ("include<lib.scad>\necho(g);", "if (1) { g = 1; echo([0, include<gone.scad>]); }\nfunction g() = 1;"),
    // A variable hides `legacy` around a tail call that computes a default.
    ("legacy = 1;\nn = 2;\nfunction f(n = 1, s = n) = n ? f(n = n - 1) : s;\necho(f());", ""),
    ("n = 1;\nfunction a($s = n + (echo(1) n), legacy, n) = n ? a(n = n - 1) : 1;\ncube(a(1, 1, 1));", ""),
    // A tail call computes a default where a parameter hides the function that it calls.
    ("function f() = 4;\nfunction a(f, m = f(), n) = n ? a(n = n - 1) : m;\necho(a(7, n = 1));", ""),
    // A model that runs without its library calls a module with the name of one of the dialect's functions.
    ("map(1);\ncube(1);", "module map(n) sphere(n);"),
    // A function literal replaces another file's, beside an assignment that keeps the old order.
    (
        "include<lib.scad>\nv = 1;\nw = 1;\nh = function(b) 4;\nv = w;\necho(f());",
        "h = function(b) 0;\nfunction f() = h(1);",
    ),
    // A variable around an include hides `legacy`.
    ("let (scale = 2, legacy = 1) echo([0, include<lib.scad>]);", "scale, 1"),
    // A tail call that computes a default has the name of a variable.
    ("n = 1;\nf = n;\nfunction f(e = echo(1) n, n) = n ? f(n = n - 1) : 1;\necho(f(1, 2));", ""),
    // A Customizer parameter is assigned again, as a function literal.
    ("n = 2; // [0:3]\nn = function(b) 1;\ntranslate([n, 0, 1]) cube(1);", ""),
    // A call that stops at a variable with no function has the name of the includer's function literal.
    ("include<lib.scad>\nh = function(b) 2;", "hull() { h = 1; cube(h(1)); }"),
    // A variable has the name of the function that computes it, in a file that is included twice.
    ("include<lib.scad>\nmodule host() { include<lib.scad> }\nhost();", "len = len([1]);\necho(len);"),
    // A function literal has the name of the built-in that counts children.
    ("module m() { len = function(b) 1; echo($children); }\nm() { cube(1); cube(2); }", ""),
    // Only its includer defines a module with the name of one of the dialect's functions.
    ("include<lib.scad>\nmodule map();", "map(1) cube(1);\ncube(2);"),
    // A tail call that computes a default has the name of a parameter.
    ("function a(a = 1, e = echo(1) 1, n) = n ? a(n = n - 1) : 1;\necho(a(e = 1, n = 2));", ""),
    // Only the first statement of an included file is the child.
    ("translate([1, 0, 0]) include<lib.scad>\nsphere(1);", "for (i = [1, 2]) cube(i);\ncube(3);\ncube(4);"),
    ("difference() { cube(9); scale(2) include<lib.scad> sphere(1); }", "cube(1);\ncube(2);"),
    ("module m() include<lib.scad>\nscale(2) m();", "cube(1);\ncube(2);"),
    ("scale(2) include<lib.scad>;", "part();\nmodule part() cube(1);"),
];

/// The same for a snapshot.
const SNAPSHOT_FINDINGS: &[(&str, &str)] = &[
    // A variable is called, unless the includer has a function of its name.
    ("include<lib.scad>\nfunction g(b) = 2;", "g = function(b) 1;\ncube(g(1));"),
    // Counting the children runs none, whatever else is called `len`.
    ("include<lib.scad>\nmodule m() echo($children ^ [1]);\nm() echo(1);", "len = 1;"),
    ("module m() echo($children ^ [1]);\nm(len = 1) echo(1);", ""),
    // The same, where the function is renamed.
    ("include<lib.scad>\nfunction g() = 2;\necho(g);", "g = function(b) 1;\ncube(g(1));"),
    // A call passes over a variable and a module to a used file's function.
    ("use<lib.scad>\nmodule a(a) echo(a());\na(1);", "function a() = 3;"),
    // A function that is both included and used comes before the variable.
    ("include<lib.scad>\nuse<lib.scad>\necho(g(1));", "g = function(b) 1;\nfunction g(b) = 0;"),
    // The author's own `g_fn` is not a renamed `g`.
    ("function g_fn() = 1;\nx = let (g = function() 2) [g_fn(), y];\ny = 1;\necho(x);", ""),
    ("include<lib.scad>\nuse<lib.scad>\ng = function(b) 4;\necho(g(1));", "function g(b) = 0;"),
    // A parameter hides a variable, which the includer's function comes before.
    ("include<lib.scad>\nfunction g(b) = 2;", "g = function(b) 1;\nfunction f(g = 1) = g(1);\ncube(f());"),
    // An unknown function has the name of a later variable.
    ("a = count(1) ^ 7 * 1;\ncount = a;\necho(a);", ""),
    ("i = 1 + 1[a()];\na = i;\necho(a);", "function a() = 1;\nmodule a();"),
    // An undeclared argument that is no function stands before the variable.
    ("h = function(b) 1;\nfunction f() = h(1);\necho(f(h = 1));", ""),
    // A literal that a function captures replaces one that none does.
    (
        "include<lib.scad>\ng = function(b) 2;\nfunction f(g = 1) = g(1);\necho(u - g(1), g(1), f());",
        "g = function(b) 1;",
    ),
    // Both ends of a range run, though the first is no number.
    ("module m() children([u : echo(1) 3]);\nm() cube(1);\ncube(2);", ""),
];

/// The same with lazy union, where `!` marks a group that gives way to its children.
const LAZY_FINDINGS: &[&str] = &[
    "!assert(1) let (m = 3);\ncube(1);",
    "!if (false); else #let (f = 1);\ncube(1);",
    "!if (1) assert(1) for (a = 1); else;\ncube(1);",
];

/// What the dialect cannot say. `docs/known-differences.md` lists the kinds.
const UNFAITHFUL: &[(&str, &str)] = &[
    // Another file's variable gets a function from a call, under the name of one of this file's.
    ("include<lib.scad>\nfunction g() = 0;\necho(g());", "function make() = function() 1;\ng = make();"),
    // An undeclared argument hides the callee's own function, and there is another of that name further out.
    ("function g() = 1;\ninclude<lib.scad>", "module m() { function g() = 2; echo(g()); }\nm(g = function() 3);"),
];

/// A renamed definition is printed where nothing else has its old name.
const RESPELLED: &[(&str, &str)] = &[
    ("module m() echo(m, parent_module(0));\nm();", ""),
    ("use<lib.scad>\nmodule f();", "function f() = 1;\necho(function() f());"),
];

#[test]
fn an_echo_that_spells_a_renamed_definition_is_an_intended_change() {
    for (model, library) in RESPELLED {
        let files = migrated(Version::STABLE, &program(model, library), false).files;
        assert!(files.iter().any(|file| file.respelled_echo.is_some() && file.verdict == Verdict::Same), "{model}");
    }
}

fn program(model: &str, library: &str) -> Program {
    [("main.scad", model), ("lib.scad", library)].map(|(name, text)| (name.into(), text.into())).to_vec()
}

#[test]
fn what_cannot_be_translated_faithfully_is_reported() {
    for (model, library) in UNFAITHFUL {
        let files = migrated(Version::STABLE, &program(model, library), false).files;
        assert!(files.iter().any(|file| matches!(file.verdict, Verdict::Different(_))), "{model}");
    }
}

#[test]
fn past_findings_translate_faithfully() {
    let old = FINDINGS.iter().map(|&finding| (Version::STABLE, finding));
    let new = SNAPSHOT_FINDINGS.iter().map(|&finding| (Version::SNAPSHOT, finding));
    let lazy = LAZY_FINDINGS.iter().map(|&model| (with_features(Version::SNAPSHOT, true), (model, "")));
    let faults = old.chain(new).chain(lazy).filter_map(|(version, (model, library))| {
        let (kind, details) = translates_both_ways(version, &program(model, library)).err()?;
        Some(format!("{model}\n{kind}\n{details}\n"))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}
