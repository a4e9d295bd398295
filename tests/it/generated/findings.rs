//! Programs that the generator once found fault with, cut down. Each is a model and its library.

use super::translates_both_ways;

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
];

#[test]
fn past_findings_translate_faithfully() {
    let faults = FINDINGS.iter().filter_map(|(model, library)| {
        let program = [("main.scad", model), ("lib.scad", library)].map(|(name, text)| (name.into(), text.to_string()));
        let (kind, details) = translates_both_ways(&program.to_vec()).err()?;
        Some(format!("{model}\n{kind}\n{details}\n"))
    });
    let faults: String = faults.collect();
    assert!(faults.is_empty(), "{faults}");
}
