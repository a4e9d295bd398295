//! What each name refers to, in both languages and across files.

use std::sync::Arc;

use scad2::bindings::{Target, TopLevel};
use scad2::project::{File, Project};
use scad2::source::Language;
use scad2::version::Version;

/// The first file is the root. `¦` marks a use of a name in it, and `§` the definition, in any file.
fn load(files: &[(&str, &str)]) -> (TopLevel, Arc<File>, u32) {
    let project = Project::in_memory();
    let parse = |&(name, text): &(&str, &str)| {
        let file =
            project.parse(format!("/{name}"), Language::of(name.as_ref()).unwrap(), text.replace(['¦', '§'], ""));
        assert!(file.errors.is_empty(), "{}", file.errors[0]);
        file
    };
    let parsed: Vec<Arc<File>> = files.iter().map(parse).collect();
    let top = TopLevel::new(&project.with_files(parsed.clone()), &parsed[0], Version::STABLE);
    (top, parsed[0].clone(), files[0].1.replace('§', "").find('¦').unwrap() as u32)
}

#[track_caller]
fn assert_resolves(files: &[(&str, &str)]) {
    let (top, root, offset) = load(files);
    let bindings = top.resolve(&root);
    let found = bindings.reference_at(offset).unwrap().meant().binding();
    let found =
        found.map(|binding| (binding.file.path().to_str().unwrap()[1..].to_owned(), binding.span.start as usize));
    let marked = files.iter().find_map(|(name, text)| Some((name.to_string(), text.replace('¦', "").find('§')?)));
    assert_eq!(found, marked, "{files:?}");
}

#[test]
fn names_follow_the_scopes_of_openscad() {
    for text in [
        "a = 1; echo(¦a); §a = 2;",
        "§size = 1; module m() { size = ¦size * 2; }",
        "§b = 1; module m() { a = ¦b; b = 2; }",
        "b = 1; module m() { function f() = ¦b; §b = 2; }",
        "§a = 1; function f(a, b = ¦a) = b;",
        "x = let (§f = function(n) ¦f(n)) 1;",
        "function §len2(v) = 1; function f(len2) = ¦len2(len2);",
        "module §m() {} function m() = 1; m = 2; ¦m();",
        "module m(§r) {} m(¦r = 1);",
        "§i = 1; for (i = [0:¦i]) cube(i);",
        "x = [for (§i = 0; i < 2; ¦i = i + 1) i];",
        "§a = 1; assign (a = 2, b = ¦a) cube(b);",
    ] {
        assert_resolves(&[("a.scad", text)]);
    }
}

#[test]
fn names_follow_the_scopes_of_the_dialect() {
    for text in [
        "b = 1; o = { a = ¦b; §b = 2; };",
        "§b = 1; o = { a = legacy(¦b); b = 2; };",
        "f = §size -> { size = ¦size * 2; };",
        "§f = n -> n; g = f -> ::¦f(f);",
        "m = () -> (§children) -> { `children` = 1; ¦children; };",
        "pin = { §h = 4; }; echo(pin(¦h = 8));",
        "pin = { §h = 4; }; echo(pin.¦h);",
        "x = let §t = 0 in do ¦t := 1 in t;",
    ] {
        assert_resolves(&[("a.scad2", text)]);
    }
}

#[test]
fn names_cross_files_and_languages() {
    assert_resolves(&[
        ("a.scad2", "include <b.scad> ¦gear(1);"),
        ("b.scad", "function gear(n) = n; module §gear(n) {}"),
    ]);
    assert_resolves(&[
        ("a.scad2", "use <b.scad> ¦gear_fn(1);"),
        ("b.scad", "function §gear(n) = n; module gear(n) {}"),
    ]);
    assert_resolves(&[("a.scad", "use <b.scad2> x = ¦gear(1);"), ("b.scad2", "gear = n -> {}; §gear_fn = n -> n;")]);
    assert_resolves(&[
        ("a.scad", "use <b.scad> use <c.scad> ¦m();"),
        ("b.scad", "module m() {}"),
        ("c.scad", "module §m() {}"),
    ]);
    assert_resolves(&[("a.scad", "use <b.scad> echo(¦hidden);"), ("b.scad", "hidden = 1;")]);
    assert_resolves(&[("a.scad", "module m() { include <b.scad> echo(¦w); }"), ("b.scad", "§w = 1; include <a.scad>")]);
    assert_resolves(&[("a.scad2", "include <b.scad2> §f = () -> 1; echo(¦f());"), ("b.scad2", "f = 2;")]);
}

#[test]
fn what_is_visible_is_spelt_as_it_must_be_written() {
    let library = "function gear(n) = n; module gear(n) {} w = 1;";
    let (top, root, offset) =
        load(&[("a.scad2", "include <b.scad>\nf = w -> let (a = 1, b = ¦2, c = 3) 0;"), ("b.scad", library)]);
    let visible = top.visible_at(&top.resolve(&root), offset);
    let defined = visible.iter().filter(|it| matches!(it.target, Target::Binding(_))).map(|it| it.spelling.as_str());
    assert_eq!(Vec::from_iter(defined), ["a", "w", "gear_fn", "gear", "f"]);
}
