//! Values that nobody invited leave the translation readable, and are listed where they make it differ.

use std::path::PathBuf;
use std::sync::Arc;

use scad2::check::{ModelInput, Side, Silent, describe, tree};
use scad2::migrate::{self, Existing, Layout};
use scad2::settings::Flags;
use scad2::syntax::ast::StmtKind;
use scad2::{Verdict, eval, workers};

use crate::support::{Folder, Run};

fn migrate(text: &str) -> Run {
    Folder::with(&[("a.scad", text)]).scad2(&["migrate", "a.scad", "--list", "edges"]).exits(0).prints("same")
}

#[test]
fn an_edge_keeps_the_readable_form_and_is_listed_with_both_results() {
    let folder = Folder::with(&[("a.scad", "n = 4;\nfor (i = [0:n-1]) cube(i + 2);\n")]);
    folder
        .scad2(&["migrate", "a.scad", "--report", "r.html"])
        .exits(0)
        .prints("same: a.scad")
        .prints("edge: a.scad:2: differs with n = 0")
        .prints("old: cube(size = [1, 1, 1]")
        .prints("new: no more shapes")
        .prints("agrees with the translation");
    assert!(folder.read("a.scad2").contains("[0..n-1]"));
    assert!(folder.read("r.html").contains("n = 0"));
    let json = folder.scad2(&["check", "a.scad", "--format", "json"]).exits(0).json();
    let edge = &json["files"][0]["edges"][0];
    assert_eq!((&edge["parameter"], &edge["value"], &edge["site"]["line"]), (&"n".into(), &"0".into(), &2.into()));
    folder.scad2(&["migrate", "a.scad", "--strict", "--force"]).exits(0).omits("edge");
}

#[test]
fn a_bound_is_followed_back_to_the_parameter() {
    let cases = [
        ("holes = 9;\nmodule row(k) for (i = [0:k-1]) cube(i + 2);\nrow(holes - 3);", "holes = 0"),
        ("n = 9;\nif (n > 1) for (i = [3:n]) cube(i);", "n = 2"),
        ("w = 30;\nrim = 8;\nfunction fit() = w - 2 * rim;\nfor (i = [1:fit()]) cube(i + 1);", "rim = 16"),
        ("w = 30;\npitch = 20;\nfor (i = [1:1:w / pitch]) cube(i + 1);", "pitch = 0"),
        ("n = 3;\nxs = [for (i = [1:1:n]) i];\nfor (i = [0:len(xs)-1]) cube(i + 2);", "n = 0"),
        ("grid = [2, 3];\nfor (y = [1:grid.y]) cube(y + 1);", "grid = [2, 0]"),
        ("n = 3;\nmodule ring() for (i = [1:$sides]) cube(i + 1);\nring($sides = n);", "n = 0"),
        ("mode = 2;\nk = 0;\ncube(1);\nif (mode == 1) for (i = [0:k-1]) cube(i + 2);", "mode = 1"),
    ];
    for (text, change) in cases {
        migrate(text).prints(&format!("a.scad with {change}"));
    }
}

#[test]
fn a_definition_is_called_with_the_arguments_at_its_boundary() {
    migrate("function steps(xs) = [for (i = [1:len(xs)-1]) [xs[i - 1], xs[i]]];").prints("steps(xs = [10])");
    migrate("module row(n, gap = 2) for (i = [0:n-1]) cube(gap + i);\nrow(3);").prints("running row(0);");
}

#[test]
fn an_edge_that_changes_nothing_is_not_listed() {
    migrate("n = 4;\nassert(n > 0);\nfor (i = [0:n-1]) cube(i + 2);").omits("edge");
    migrate("n = 4;\nif (n > 0) for (i = [0:n-1]) cube(i + 2);").omits("edge");
}

#[test]
fn a_number_that_reaches_no_assumption_is_not_varied() {
    migrate("w = 4;\nh = 2;\ncube([w, w, h]);").prints("1 tried");
}

#[test]
fn an_edit_is_found_though_its_variable_has_an_edge_or_is_no_number() {
    let original = "n = 4;\nlabel = \"Hi\";\nfor (i = [0:n-1]) rotate(i * 360 / n) text(label);\n\
        /* [Hidden] */\nlid = true;\nif (lid) cube(1);\n";
    for (right, wrong) in [("360 / n", "90"), ("n-1", "3"), ("text(label)", "text(\"Hi\")"), ("(lid)", "(true)")] {
        let folder = Folder::with(&[("m.scad", original)]);
        folder.scad2(&["migrate", "."]).exits(0);
        folder.write("m.scad2", folder.read("m.scad2").replace(right, wrong));
        folder.scad2(&["check", "."]).exits(1).prints("1 different");
    }
}

#[test]
fn an_edit_of_the_customizers_form_gets_a_warning() {
    let folder = Folder::with(&[("m.scad", "w = 2; // [1:9]\nh = 1;\n/* [Hidden] */\ngap = 1;\ncube([w, h, gap]);\n")]);
    folder.scad2(&["migrate", "."]).exits(0);
    folder.write("m.scad2", folder.read("m.scad2").replace("1:9", "1:5").replace("[Hidden]", "[More]"));
    folder.scad2(&["check", "."]).exits(0).reports("other values for `w`").reports("offers `gap` here").omits("`h`");
}

#[test]
fn an_edited_translation_that_ignores_a_number_differs() {
    Folder::with(&[("a.scad", "h = 5;\ncube(h);"), ("a.scad2", "h = 5;\ncube(5);")])
        .scad2(&["check", "a.scad"])
        .exits(1)
        .prints("running a.scad with h = 10");
    assert_eq!(scad2::check("h = 5;\ncube(h);", "h = 5;\ncube(5);").unwrap().words(), "different");
}

/// The shapes and echoes of a model as text, or `None` if it fails.
fn result(side: &Side, model: usize, input: &ModelInput) -> Option<Vec<String>> {
    let outcome = side.run_model(model, input, eval::Options { steps: Some(50_000_000), ..side.options_for(model) });
    let mut lines: Vec<String> = outcome.echoes().map(|echo| echo.text.clone()).collect();
    tree::visit(&side.normalize(&outcome)?, &mut |item, depth| lines.push(format!("{depth} {}", describe::item(item))));
    outcome.failure.is_none().then_some(lines)
}

/// Sets each literal number at the top of each `same` model to 0, 1 and double, with none of the search's shortcuts.
#[test]
#[ignore = "a measurement, on the folders that CODEBASES lists as PATH does"]
fn fewer_than_one_change_of_a_number_in_500_differs_without_being_named() {
    let own = || PathBuf::from(concat!(env!("CARGO_MANIFEST_DIR"), "/corpus")).into_os_string();
    let (mut changes, mut differing, mut unnamed) = (0, 0, Vec::new());
    for folder in std::env::split_paths(&std::env::var_os("CODEBASES").unwrap_or_else(own)) {
        let layout = Layout::find(&[folder], None, &Flags::default()).unwrap();
        let options = migrate::Options::new(&layout.settings, &Flags::default(), Existing::Replace);
        let options = migrate::Options { compares_versions: false, ..options };
        let migration = migrate::migrate(&layout.settings.project(), layout, &options, &Silent);
        let mut inputs = Vec::new();
        for (model, file) in migration.files.iter().enumerate().filter(|(_, file)| file.verdict == Verdict::Same) {
            for statement in &file.old.statements {
                let StmtKind::Define(definition) = &statement.kind else { continue };
                let Some(usual) = definition.value.literal_number() else { continue };
                let values = [0.0, 1.0, 2.0 * usual].into_iter().filter(|&value| value != usual);
                inputs.extend(values.map(|value| (model, Arc::clone(definition), describe::number(value))));
            }
        }
        let differences = workers::map(&inputs, |(model, definition, value)| {
            let input = ModelInput::defining(&definition.name.name, value);
            let [old, new] = [&migration.old, &migration.new].map(|side| result(side, *model, &input));
            // A file that shows nothing is no model, and would only thin out the rate.
            [&old, &new].into_iter().flatten().any(|lines| !lines.is_empty()).then_some(old != new)
        });
        changes += differences.iter().flatten().count();
        for ((model, definition, value), _) in
            inputs.iter().zip(differences).filter(|(_, differs)| *differs == Some(true))
        {
            let (file, name) = (&migration.files[*model], definition.name.name);
            differing += 1;
            if !file.edges.iter().any(|edge| !edge.is_argument && edge.parameter == name) {
                unnamed.push(format!("{} with {name} = {value}", file.entry.from.display()));
            }
        }
    }
    println!("{changes} changes, of which {differing} differ, {} without being named: {unnamed:#?}", unnamed.len());
    assert!(changes > 0 && unnamed.len() * 500 < changes);
}
