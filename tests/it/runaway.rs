//! A model that never ends gets a clear error, and the others are still done.

use crate::support::Folder;

const SMALL: [&str; 6] = ["--limit", "memory=20M", "--limit", "tree-size=50k", "--limit", "steps=3M"];

fn runaways() -> Folder {
    let nested = format!("x = {}1{};", "[".repeat(100_000), "]".repeat(100_000));
    Folder::with(&[
        ("function.scad", "function f(n) = 1 + f(n + 1);\necho(f(0));"),
        ("module.scad", "module m() m();\nm();"),
        ("list.scad", "function grow(v) = grow(concat(v, v));\necho(grow([1]));"),
        ("tree.scad", "module m(n) if (n) { m(n - 1); m(n - 1); } else cube(1);\nm(60);"),
        ("slow.scad", "function fib(n) = n < 2 ? n : fib(n - 1) + fib(n - 2);\necho(fib(90));"),
        ("nested.scad", &nested),
        ("sound.scad", "cube(1);"),
    ])
}

#[test]
fn runaway_models_do_not_stop_a_migration() {
    let folder = runaways();
    let run = folder.scad2(&[&["migrate", "."][..], &SMALL].concat()).exits(1);
    run.prints("7 files: 1 same, 3 not run, 2 already failing, 1 not translated")
        .prints("slow.scad:1")
        .reports("nested.scad:1");
    assert!(folder.path("sound.scad2").exists() && folder.path("slow.scad2").exists());
}

#[test]
fn runaway_models_do_not_stop_a_corpus() {
    let folder = runaways();
    folder.scad2(&[&["corpus", ".", "--update"][..], &SMALL].concat()).prints("7 updated");
    folder.scad2(&[&["corpus", "."][..], &SMALL].concat()).prints("7 as recorded");
}

#[test]
fn large_and_deep_models_that_do_end_are_checked() {
    let points: Vec<String> = (0..20_000).map(|i| format!("[{i}.5, -{i}, 1e-3]")).collect();
    let chain: String = (0..2000).map(|i| format!("if (n == {i}) cube({i}); else ")).collect();
    let folder = Folder::with(&[
        ("mesh.scad", &format!("polyhedron([{}], [[0, 1, 2]]);", points.join(",\n"))),
        ("chain.scad", &format!("n = 1999;\n{chain}sphere(1);")),
        ("deep.scad", "module m(n) if (n) rotate(1) m(n - 1); else cube(1);\nm(5000);"),
    ]);
    folder.scad2(&["migrate", "."]).exits(0).prints("3 same");
}

#[test]
fn a_fault_on_one_file_is_contained() {
    let results = scad2::workers::map(&[1, 0, 2], |&n| scad2::check::catch_panic(|| 2 / n));
    assert_eq!((&results[0], &results[2]), (&Ok(2), &Ok(1)));
    assert!(results[1].as_ref().unwrap_err().contains("divide by zero"));
}
