//! Completion, hover and signature help.

use serde_json::Value;

use super::{Editor, items};

const LIBRARY: &str = "// A ring of points.\nfunction ring(n) = n;\n// A ring.\n//   n = sides\nmodule ring(n = 6, r = [1, 2]) {}\n\
                       module _rivet() {}\nradius = 1;";

/// The labels, in the order in which an editor shows them.
#[track_caller]
fn offered(editor: &mut Editor, name: &str, text: &str) -> Vec<String> {
    let mut all = items(&editor.open(name, text).ask("completion")).to_vec();
    all.sort_by_key(|item| item["sortText"].to_string());
    all.iter().map(|item| item["label"].as_str().unwrap().to_owned()).collect()
}

#[test]
fn names_are_offered_nearest_first_in_text_that_does_not_parse() {
    let mut editor = Editor::with(&[("lib.scad", LIBRARY)]);
    let text = "include <lib.scad>\nrim = 1;\nother = (rinse) -> 1;\npart = (rib) -> {\n    cube(ri§\n};";
    let labels = offered(&mut editor, "a.scad2", text);
    assert_eq!(labels[..2], ["rib", "rim"]);
    assert_eq!(labels[labels.len() - 3..], ["radius", "ring", "ring_fn"]);
    assert!(!labels.contains(&"rinse".to_owned()));
}

#[test]
fn openscad_is_offered_modules_in_a_statement_and_functions_in_a_value() {
    let mut editor = Editor::with(&[]);
    assert_eq!(offered(&mut editor, "a.scad", "translate([1, 0]) squ§"), ["square"]);
    assert_eq!(offered(&mut editor, "a.scad", "x = 1 + sq§"), ["sqrt"]);
    assert_eq!(offered(&mut editor, "a.scad", "x = flatte§"), [""; 0]);
    assert_eq!(offered(&mut editor, "a.scad2", "x = flatte§"), ["flatten"]);
    assert_eq!(offered(&mut editor, "a.scad", "cube(1, $fn§"), ["$fn"]);
}

#[test]
fn nothing_is_offered_in_a_comment_a_string_or_a_number() {
    let mut editor = Editor::with(&[]);
    for text in ["// cu§", "/* cu§ */", "x = \"cu§\";", "x = 1.§", "x = [1..§", "x = 12§", "x = a <§", "x = a /§"]
    {
        assert_eq!(offered(&mut editor, "a.scad2", text), [""; 0], "{text}");
    }
}

#[test]
fn the_parameters_that_are_not_yet_given_come_first() {
    let mut editor = Editor::with(&[("lib.scad", LIBRARY)]);
    assert_eq!(offered(&mut editor, "a.scad", "use <lib.scad>\nring(§);")[..2], ["n =", "r ="]);
    assert_eq!(offered(&mut editor, "a.scad2", "use <lib.scad>\nring(n = f(1, 2), §")[0], "r =");
    assert_eq!(offered(&mut editor, "a.scad2", "cylinder(h = 2, cen§")[0], "center =");
    assert!(!offered(&mut editor, "a.scad2", "cube([1, cen§").contains(&"center =".to_owned()));
}

#[test]
fn fields_are_those_of_the_record_or_object() {
    let mut editor = Editor::with(&[]);
    let start =
        "base = {w: 1};\nbox = {...base, lid: {gap: 2}};\npin = (h) -> { r = h / 4; cube(r); };\nloop = loop;\n";
    let cases: [(&str, &[&str]); 5] = [
        ("box.§", &["lid", "w"]),
        ("x = box.lid.g§;", &["gap"]),
        ("x = pin(4).§;", &["r"]),
        ("x = loop.§;", &["x", "y", "z"]),
        ("f = p -> p.depth + p.§;", &["depth", "x", "y", "z"]),
    ];
    for (text, fields) in cases {
        assert_eq!(offered(&mut editor, "a.scad2", &format!("{start}{text}")), fields, "{text}");
    }
}

#[test]
fn paths_come_from_the_folder_and_the_libraries() {
    let mut editor = Editor::with(&[(".libraries/Gears/spur.scad", ""), ("lid.scad2", ""), ("logo.svg", "")]);
    let labels = offered(&mut editor, "a.scad2", "include <§\nx = 1 > 0;");
    assert!(["Gears", "lid.scad2"].iter().all(|name| labels.contains(&name.to_string())), "{labels:?}");
    assert_eq!(editor.open("a.scad2", "use <Gears/sp§").ask("completion")[0]["textEdit"]["newText"], "spur.scad>");
    assert_eq!(offered(&mut editor, "a.scad2", "import(\"§\");"), ["logo.svg"]);
}

#[test]
fn the_selected_item_gets_its_comment() {
    let mut editor = Editor::with(&[("lib.scad", LIBRARY)]);
    let item = editor.open("a.scad2", "use <lib.scad>\nring_f§").ask("completion")[0].take();
    assert_eq!(item["detail"], "ring_fn(n)");
    let resolved = editor.client.request("completionItem/resolve", item);
    assert_eq!(resolved["result"]["documentation"]["value"], "A ring of points.");
}

#[test]
fn hover_shows_the_signature_and_the_comment() {
    let mut editor = Editor::with(&[("lib.scad", LIBRARY)]);
    assert_eq!(
        editor.open("a.scad2", "use <lib.scad>\nri§ng(3);").hover(),
        "```scad2\nmodule ring(n = 6, r = [1, 2])\n```\n\n```text\nA ring.\n  n = sides\n```\n\nFrom `lib.scad`"
    );
    let shared =
        "// Both: arc()\n// Bends.\n\nmodule arc() {}\n// aside\n\nfunction arc() = 1;\nfunction other() = 2;\n";
    assert!(editor.open("b.scad", &format!("{shared}x = a§rc();")).hover().contains("Bends."));
    assert!(!editor.open("b.scad", &format!("{shared}x = oth§er();")).hover().contains("Bends."));
    assert!(editor.open("b.scad", "wall = 2; // in mm\ncube(wa§ll);").hover().contains("in mm"));
    assert!(editor.open("b.scad", "$f§n = 8;").hover().contains("sides of a full circle"));
    assert_eq!(editor.open("b.scad", "cube(unkn§own);").ask("hover"), Value::Null);
}

#[test]
fn signature_help_marks_the_parameter_at_the_cursor() {
    let mut editor = Editor::with(&[("lib.scad", LIBRARY)]);
    let cases = [
        ("ring(§", "n = 6"),
        ("ring(max(1, 2), [3, §", "r = [1, 2]"),
        ("ring(r = §);", "r = [1, 2]"),
        ("ring(atan2(1, §", "x"),
        ("x = str(1, 2, §", "values…"),
    ];
    for (name, (text, active)) in ["a.scad", "a.scad2"].into_iter().flat_map(|name| cases.map(|case| (name, case))) {
        let help = editor.open(name, &format!("use <lib.scad>\n{text}")).ask("signatureHelp");
        let signature = &help["signatures"][0];
        let offsets = &signature["parameters"][help["activeParameter"].as_u64().unwrap() as usize]["label"];
        let [start, end] = [0, 1].map(|at| offsets[at].as_u64().unwrap() as usize);
        let label: Vec<char> = signature["label"].as_str().unwrap().chars().collect();
        assert_eq!(String::from_iter(&label[start..end]), active, "{name}: {text}");
    }
}
