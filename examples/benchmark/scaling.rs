//! How time and memory grow when the input is ten times as large.

use std::fs;
use std::path::Path;
use std::process::Stdio;

use crate::measure::{Bench, Cost, best_of, cost};
use crate::packages::Fallible;

struct Case {
    name: &'static str,
    command: &'static str,
    size: usize,
    /// The files of a given size. The first is the one that is run.
    files: fn(usize) -> Vec<(String, String)>,
}

fn part(number: usize) -> String {
    format!(
        "function width{number}(n) = n * 2 + {number};\n\
         module part{number}(n = 3) {{\n  for (i = [0:n - 1]) translate([width{number}(i), 0, 0]) children();\n}}\n\
         part{number}() {{ cube(1); sphere(1); }}\n"
    )
}

fn one(name: &str, text: String) -> Vec<(String, String)> {
    vec![(name.to_owned(), text)]
}

fn dialect_part(number: usize) -> String {
    format!(
        "size{number} = n -> {{w: n * 2 + {number}, h: 1}};\n\
         part{number} = (n = 3) -> (children) -> {{\n  for (i in 0..n - 1) translate([size{number}(i).w, 0, 0]) children;\n}};\n\
         part{number}() << [cube(1), sphere(1)];\n"
    )
}

fn dialect_lines(size: usize) -> Vec<(String, String)> {
    one("a.scad2", (0..size).map(dialect_part).collect())
}

const CASES: [Case; 9] = [
    Case { name: "lines, built", command: "build", size: 500, files: dialect_lines },
    Case { name: "lines, linted", command: "lint", size: 1000, files: dialect_lines },
    Case { name: "lines, formatted", command: "fmt", size: 1000, files: dialect_lines },
    Case {
        name: "files, migrated",
        command: "migrate",
        size: 200,
        files: |size| (0..size).map(|number| (format!("part{number}.scad"), part(number))).collect(),
    },
    Case {
        name: "lines, migrated",
        command: "migrate",
        size: 1000,
        files: |size| one("a.scad", (0..size).map(part).collect()),
    },
    Case { name: "lines, run", command: "run", size: 2000, files: |size| one("a.scad", (0..size).map(part).collect()) },
    Case {
        name: "loop length",
        command: "run",
        size: 500,
        files: |size| one("a.scad", format!("echo(len([for (i = [1:{size}], j = [1:1000]) [i, sin(j)]]));")),
    },
    Case {
        name: "concat(acc, [x])",
        command: "run",
        size: 90_000,
        files: |size| {
            let grow = "function grow(n, acc = []) = len(acc) == n ? acc : grow(n, concat(acc, [len(acc)]));";
            one("a.scad", format!("{grow} for (i = [1:10]) echo(len(grow({size})));"))
        },
    },
    Case {
        name: "v[i] := x",
        command: "run",
        size: 1_000_000,
        files: |size| {
            let steps = format!("for (i in 1..{size}) v[i] := v[i - 1] + 1;");
            one("a.scad2", format!("echo(let v = [for (i in 0..{size}) 0] in do {steps} in v[{size}]);"))
        },
    },
];

pub fn all(bench: &Bench) -> Fallible<()> {
    println!("Scaling: what ten times the size multiplies time and memory by");
    for (number, case) in CASES.iter().enumerate() {
        let small = measure(bench, case, case.size, &bench.path(&format!("small-{number}")))?;
        let large = measure(bench, case, case.size * 10, &bench.path(&format!("large-{number}")))?;
        let (time, memory) = (large.seconds / small.seconds, large.megabytes / small.megabytes);
        println!(
            "  {:<18}{time:5.1} {memory:5.1}   ({:.0} ms, then {:.0} ms)",
            case.name,
            small.seconds * 1e3,
            large.seconds * 1e3
        );
    }
    Ok(())
}

fn measure(bench: &Bench, case: &Case, size: usize, folder: &Path) -> Fallible<Cost> {
    fs::create_dir(folder)?;
    let files = (case.files)(size);
    let first = files[0].0.as_str();
    let arguments: &[&str] = match case.command {
        "run" => &[first, "--quiet"],
        "migrate" => &[".", "--dry-run"],
        "build" => &[first, "-o", "built.scad"],
        _ => &[first],
    };
    best_of(3, || {
        // Each run has the same work to do, even after one that rewrote its input.
        files.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
        let mut command = bench.scad2(folder);
        cost(
            command
                .env("SCAD2_CACHE", "off")
                .arg(case.command)
                .args(arguments)
                .current_dir(folder)
                .stderr(Stdio::null()),
        )
    })
}
