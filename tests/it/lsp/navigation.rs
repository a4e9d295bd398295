//! Definitions, references and symbols.

use serde_json::{Value, json};

use super::{Editor, items, show_range};

const LIBRARY: &str = "function ring(n) = n;\nmodule ring(n) polygon(ring(n));\n";

fn show(editor: &Editor, location: &Value) -> String {
    format!("{} {}", editor.name(location["uri"].as_str().unwrap()), show_range(&location["range"]))
}

#[test]
fn a_definition_is_found_across_the_languages() {
    let mut editor = Editor::with(&[("lib.scad", LIBRARY), ("é new.scad2", "twice = x -> 2 * x;")]);
    let cases = [
        ("a.scad2", "use <lib.scad>\nri§ng(3);", "lib.scad 2:7-11"),
        ("a.scad2", "use <lib.scad>\nx = ring_fn§(3);", "lib.scad 1:9-13"),
        ("a.scad2", "use <lib.scad>\nring(§n = 3);", "lib.scad 2:12-13"),
        ("a.scad2", "use <li§b.scad>", "lib.scad 1:0-0"),
        ("a.scad2", "n = 1;\nf = n -> §n;", "a.scad2 2:4-5"),
        ("a.scad", "include <é new.scad2>\nx = tw§ice(1);", "%C3%A9%20new.scad2 1:0-5"),
    ];
    for (name, text, expected) in cases {
        let location = editor.open(name, text).ask("definition");
        assert_eq!(show(&editor, &location), expected, "{text}");
    }
}

#[test]
fn references_are_found_in_files_that_are_not_open() {
    let unrelated = "function ring(n) = n; x = ring(1);";
    let mut editor =
        Editor::with(&[("sub/b.scad2", "use <../lib.scad>\nring(ring_fn(1));"), ("other.scad", unrelated)]);
    editor.open("lib.scad", &LIBRARY.replacen("ring", "ri§ng", 1));
    let found = editor.request("references", json!({"context": {"includeDeclaration": false}}));
    let shown: Vec<String> = items(&found["result"]).iter().map(|location| show(&editor, location)).collect();
    assert_eq!(shown, ["lib.scad 2:23-27", "sub/b.scad2 2:5-12"]);
    assert_eq!(items(&editor.ask("documentHighlight")).len(), 2);
}

#[test]
fn the_outline_nests_and_the_workspace_can_be_searched() {
    let mut editor = Editor::with(&[("lib.scad", LIBRARY)]);
    let outline =
        editor.open("a.scad2", "w = 1;\nlid = (h) -> { rim = 2; cube(rim); };\nf = x -> x;").ask("documentSymbol");
    let named = |symbol: &Value| format!("{} {}", symbol["name"].as_str().unwrap(), symbol["kind"]);
    assert_eq!(items(&outline).iter().map(named).collect::<Vec<_>>(), ["w 13", "lid 2", "f 12"]);
    assert_eq!(outline[1]["children"][0]["name"], "rim");
    let found = editor.client.request("workspace/symbol", json!({"query": "rng"}));
    assert_eq!(items(&found["result"]).iter().map(named).collect::<Vec<_>>(), ["ring 12", "ring 2"]);
}
