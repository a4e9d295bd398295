//! Files that rely on a library without including it.

use scad2::rewrite::Options;
use scad2::version::Version;

use crate::rules::translate_from;

const CORE: &str = "function ring(n) = [[0, 0], [n, 0], [0, n]];\nmodule ring(n) polygon(ring(n));";

/// The translation of the first file, and the names of the files of its context.
fn translated(files: &[(&str, &str)]) -> (String, Vec<String>) {
    let (translation, codebase) = translate_from(Version::STABLE, files, &Options::default());
    let path = std::path::absolute("(memory)").unwrap().join(files[0].0);
    let context = codebase.context(&codebase.project().load(&path).unwrap());
    let names = context.iter().map(|file| file.path().file_name().unwrap().to_string_lossy().into_owned());
    (translation.text, names.collect())
}

#[test]
fn an_optional_file_gets_the_renames_of_the_main_file() {
    let extra = ("extra.scad", "module plate() polygon(ring(3));");
    let (text, context) = translated(&[extra, ("core.scad", CORE), ("std.scad", "include <core.scad>\nEPS = 1;")]);
    assert!(text.contains("polygon(ring_fn(3))"), "{text}");
    assert_eq!(context, ["std.scad"]);
}

#[test]
fn an_include_that_is_missing_here_names_the_main_file() {
    let model = ("demo/model.scad", "include <Rings/core.scad>\npolygon(ring(3));");
    let (text, context) = translated(&[model, ("a.scad", "function ring(n) = 1;"), ("core.scad", CORE)]);
    assert!(text.contains("polygon(ring_fn(3))"), "{text}");
    assert_eq!(context, ["core.scad"]);
}

#[test]
fn an_optional_file_may_rely_on_another() {
    let files = [
        ("nut.scad", "module nut() thread();"),
        ("thread.scad", "module thread() polygon(ring(6));"),
        ("core.scad", CORE),
    ];
    assert_eq!(translated(&files).1, ["core.scad", "thread.scad"]);
}

#[test]
fn a_module_of_an_optional_file_renames_the_function_of_the_main_file() {
    let files = [("core.scad", "function gear(n) = n;"), ("extra.scad", "module gear(n) circle(gear(n));")];
    assert!(translated(&files).0.starts_with("gear_fn = "));
}

#[test]
fn a_file_whose_names_are_supplied_has_no_context() {
    let files = [
        ("extra.scad", "module plate() polygon(ring(3));"),
        ("model.scad", "include <core.scad>\ninclude <extra.scad>\nplate();"),
        ("core.scad", CORE),
    ];
    assert!(translated(&files).1.is_empty());
}

#[test]
fn one_model_is_not_the_context_of_another() {
    let other = format!("{CORE}\nring(3);");
    let files = [("a.scad", "module plate() polygon(ring(3));\nplate();"), ("b.scad", &other)];
    assert!(translated(&files).1.is_empty());
}
