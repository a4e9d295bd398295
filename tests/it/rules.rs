//! The rules' own examples, their manual, and the `translate` and `explain` commands.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::sync::Arc;

use scad2::evidence::Assumption;
use scad2::limits::Limits;
use scad2::migrate::MemoryFiles;
use scad2::project::{File, Project};
use scad2::resolve::Codebase;
use scad2::rewrite::{self, Options, RULES, Safety, Translation};
use scad2::source::Language;
use scad2::version::Version;

use crate::support::Folder;

/// Translates the first of the files, which are migrated together.
fn translate_all(texts: &[(&str, &str)], options: &Options) -> (Translation, Codebase) {
    translate_from(Version::STABLE, texts, options)
}

pub fn translate_from(version: Version, texts: &[(&str, &str)], options: &Options) -> (Translation, Codebase) {
    let (project, layout) = MemoryFiles::project(texts, Limits::default());
    let files: Vec<Arc<File>> = layout.sources.iter().map(|entry| project.load(&entry.from).unwrap()).collect();
    let first = files.iter().find(|file| file.path().ends_with(texts[0].0)).unwrap();
    assert!(first.errors.is_empty(), "{}", first.errors[0]);
    let codebase = Codebase::with_version(&project, &files, version);
    (rewrite::translate(&codebase, first, options, &Default::default()), codebase)
}

fn translate(text: &str) -> Translation {
    translate_all(&[("model.scad", text), ("parts.scad", "")], &Options::default()).0
}

/// The text of each site at which the translation makes this assumption.
fn assumed(text: &str, wanted: Assumption) -> Vec<&str> {
    let sites = translate(text).rewrites.into_iter().filter_map(|applied| match applied.safety {
        Safety::Assumes(assumption, site) if assumption == wanted => Some(&text[site.span.range()]),
        _ => None,
    });
    sites.collect()
}

#[test]
fn each_example_is_what_its_rule_gives() {
    for rule in RULES {
        let version = Project::in_memory().parse("after.scad2", Language::Dialect, rule.after).version();
        let files = [("model.scad", rule.before), ("parts.scad", "")];
        let (translation, _) = translate_from(version.unwrap_or_default(), &files, &Options::default());
        assert_eq!(translation.text, rule.after);
        assert!(translation.rewrites.iter().any(|applied| applied.rule == *rule && applied.edited), "{}", rule.name);
    }
}

#[test]
fn the_manual_says_what_explain_says() {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("docs/rules.md");
    let manual = fs::read_to_string(&path).unwrap().replace("\r\n", "\n");
    let table = "| Rule | Change | Optional |\n|---|---|---|\n";
    let mut wanted = format!("{}{table}", manual.split(table).next().unwrap());
    for rule in RULES {
        let optional = if rule.can_skip { "yes" } else { "" };
        writeln!(wanted, "| [{0}](#{0}) | {1} | {optional} |", rule.name, rule.summary).unwrap();
    }
    for rule in RULES {
        let marked = |mark: &str, code: &str| code.lines().map(|line| format!("{mark} {line}\n")).collect::<String>();
        let (before, after) = (marked("-", rule.before), marked("+", rule.after));
        write!(wanted, "\n## {}\n\n{}\n\n```diff\n{before}{after}```\n", rule.name, rule.filled_explanation(110))
            .unwrap();
    }
    if std::env::var_os("UPDATE_EXPECTED").is_some() {
        return fs::write(path, wanted).unwrap();
    }
    assert!(manual == wanted, "docs/rules.md is out of date; UPDATE_EXPECTED=1 rewrites it");
}

#[test]
fn an_operator_is_an_assumption_unless_types_prove_it() {
    let text = "module m(a, v) {
        for (i = [0:3]) echo(i + 1, v[i], sin(i), len(v) - 1, a * v, a / 2, [1, 2] + [3, 4], concat([1], v), max(i, 2));
        echo(a + 1, v[a], sin(a), concat(a, v), max(v));
    }";
    assert_eq!(assumed(text, Assumption::SameResult), ["a + 1", "v[a]", "sin(a)", "concat(a, v)", "max(v)"]);
}

#[test]
fn a_type_that_the_codebase_gives_is_followed_through_constants_calls_and_files() {
    let model = "include <font.scad>\nuse <layout.scad>\nbold = weight * 2;
        function widths(extra, offsets) = [11 + extra, 12 + bold, sin(margin(extra)), offsets + 1];
        function count(n, total = 0) = n == 0 ? total : count(n - 1, total + 1);
        function uncalled(x) = x + 1;
        echo(widths(bold, 1), widths(offsets = [1, 2], extra = 0), count(3));";
    let files = [("model.scad", model), ("font.scad", "weight = 1;"), ("layout.scad", "function margin(x) = x / 2;")];
    let (translation, _) = translate_all(&files, &Options::default());
    let assumed =
        translation.rewrites.iter().filter(|one| matches!(one.safety, Safety::Assumes(Assumption::SameResult, _)));
    assert_eq!(assumed.map(|one| &model[one.old.range()]).collect::<Vec<_>>(), ["offsets + 1", "x + 1"]);
}

#[test]
fn a_type_that_the_codebase_gives_never_decides_the_text() {
    let text = "top = 1; function is_vector(v) = abs(v) == undef; echo(is_vector(top), top + 1);";
    assert!(translate(text).text.contains("legacy(abs(v)) == undef"));
    let (strict, _) = translate_all(&[("model.scad", text)], &Options { strict: true, ..Options::default() });
    assert!(strict.text.contains("legacy(top + 1)"));
}

#[test]
fn an_undeclared_argument_may_hide_a_constant() {
    let text = "k = 1; j = 1; function f() = [k + 1, j + 1]; echo(f(k = [1]));";
    assert_eq!(assumed(text, Assumption::SameResult), ["k + 1"]);
}

#[test]
fn a_range_is_an_assumption_unless_its_bounds_prove_it() {
    let text = "module m(n) { k = 4; for (a = [1:5], b = [a:k * 2], c = [0:2:k], d = [0:n], e = [a:k]) cube(1); }";
    assert_eq!(assumed(text, Assumption::PlainRange), ["[0:n]", "[a:k]"]);
}

#[test]
fn an_assignment_is_an_assumption_if_a_call_may_read_a_later_one() {
    let text = "function twice(x) = 2 * x; function get() = late; a = twice(1); b = get(); late = 1; c = get();";
    assert_eq!(assumed(text, Assumption::DefinedFirst), ["get()"]);
}

#[test]
fn a_call_is_an_assumption_if_a_variable_of_its_name_may_hold_a_function() {
    let text = "function f(len) = len([1]); function g() = let (len = 3) len([2]);";
    assert_eq!(assumed(text, Assumption::NamedCallee), ["len([1])"]);
}

#[test]
fn each_rewrite_knows_its_place_in_both_texts() {
    let text = "module m(n) for (i = [0:n]) children(i);";
    let translation = translate(text);
    let places = translation.rewrites.iter().map(|one| (&text[one.old.range()], &translation.text[one.new.range()]));
    let wanted = [("module m", "m = function"), ("[0:n]", "[0..n]"), ("children(i)", "children[i]")];
    assert_eq!(places.collect::<Vec<_>>(), wanted);
}

#[test]
fn only_one_rule_can_be_applied_for_review() {
    let options = Options { only: rewrite::rule("ranges"), ..Options::default() };
    let (translation, _) = translate_all(&[("model.scad", "module m() { for (i = [0:2]) children(i); }")], &options);
    assert_eq!(translation.text, "module m() { for (i = [0..2]) children(i); }");
}

#[test]
fn every_rename_is_reported_with_its_reason() {
    let text = "function gear() = 1; module gear() {} size = 1; module size() {} function cube() = 2;";
    let (_, codebase) = translate_all(&[("model.scad", text)], &Options::default());
    let renames: Vec<_> = codebase.renames().iter().map(|rename| (rename.new.as_str(), rename.reason)).collect();
    let wanted = [
        ("gear_fn", "a module has the same name"),
        ("size_shape", "a variable has the same name"),
        ("cube_fn", "it would hide a built-in of the other kind"),
    ];
    assert_eq!(renames, wanted);
}

#[test]
fn deep_nesting_and_long_chains_are_translated() {
    let depth = 5_000;
    let sum = format!("echo({}a);", "a + ".repeat(depth));
    assert_eq!(translate(&sum).text, sum);
    let nested = translate(&format!("{}cube(1);{}", "union() { ".repeat(depth), " }".repeat(depth)));
    assert_eq!(nested.text, format!("{}cube(1){};", "union() << [".repeat(depth), "]".repeat(depth)));
    let chain = translate(&format!("unseen() {}if (a) cube(2);", "if (a) cube(1); else ".repeat(depth)));
    assert!(chain.text.ends_with("if (a) cube(1) else if (a) cube(2) else []];"));
}

#[test]
fn translate_prints_the_translation_and_writes_nothing() {
    let folder = Folder::with(&[("a.scad", "for (i = [1:n]) cube(i);\n")]);
    assert_eq!(folder.scad2(&["translate", "a.scad"]).exits(0).stdout, "for (i = [1..n]) cube(i);\n");
    folder.scad2(&["translate", "a.scad", "--strict"]).exits(0).prints("[1:n]");
    folder.scad2(&["translate", "a.scad", "--skip", "ranges"]).exits(0).prints("[1:n]");
    assert_eq!(folder.files(), ["a.scad"]);
}

#[test]
fn translate_reads_standard_input_and_finds_its_includes_in_the_working_folder() {
    let folder = Folder::with(&[("lib.scad", "function gear() = 1; module gear() {}")]);
    let run = folder.scad2_with_input(&["translate", "-"], "use <lib.scad>\nuse <gone.scad>\necho(gear());");
    run.exits(0).prints("use <lib.scad>").prints("echo(gear_fn());").reports("cannot find gone.scad");
}

#[test]
fn translate_refuses_what_it_cannot_translate() {
    let folder = Folder::with(&[("bad.scad", "cube(1)\nsphere(;\n"), ("new.scad2", "cube(1);")]);
    assert_eq!(folder.scad2(&["translate", "bad.scad"]).exits(1).reports("bad.scad:2").stdout, "");
    folder.scad2(&["translate", "new.scad2"]).exits(2).reports("in the dialect already");
    folder.scad2(&["translate", "missing.scad"]).exits(2).reports("cannot read");
    folder.scad2(&["translate", "bad.scad", "--skip", "modules"]).exits(2).reports("cannot be skipped");
}

#[test]
fn explain_lists_the_rules_and_shows_each_one() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.scad2(&["explain"]).exits(0).stdout.lines().count(), RULES.len() + scad2::lint::LINTS.len());
    folder.scad2(&["explain", "ranges"]).exits(0).prints("[1:n]").prints("[1..n]").prints("--skip ranges");
    folder.scad2(&["explain", "no-such-rule"]).exits(2).reports("ranges");
}
