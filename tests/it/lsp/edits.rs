//! Rename, formatting, quick fixes and migration.

use serde_json::{Value, json};

use super::{Editor, items};

impl Editor {
    /// Applies edits of ASCII text to a file on the disk.
    fn apply(&self, name: &str, edits: &Value) {
        let mut text = self.folder.read(name);
        for edit in items(edits).iter().rev() {
            let [start, end] = ["start", "end"].map(|end| {
                let number = |key: &str| edit["range"][end][key].as_u64().unwrap() as usize;
                text.split_inclusive('\n').take(number("line")).map(str::len).sum::<usize>() + number("character")
            });
            text.replace_range(start..end, edit["newText"].as_str().unwrap());
        }
        self.folder.write(name, text);
    }

    fn apply_all(&self, edit: &Value) {
        edit["changes"].as_object().unwrap().iter().for_each(|(uri, edits)| self.apply(&self.name(uri), edits));
    }

    /// The error is the server's refusal.
    fn rename(&mut self, new: &str) -> Result<(), String> {
        let response = self.request("rename", json!({"newName": new}));
        response["error"]["message"].as_str().map_or(Ok(()), |cause| Err(cause.to_owned()))?;
        self.apply_all(&response["result"]);
        Ok(())
    }

    fn actions(&mut self) -> Value {
        let position = self.cursor["position"].clone();
        let more = json!({"range": {"start": position, "end": position}, "context": {"diagnostics": []}});
        self.request("codeAction", more)["result"].take()
    }

    fn migrate(&mut self) -> Value {
        let command = self.actions()[0]["command"].take();
        self.client.request("workspace/executeCommand", command)
    }

    fn shown_message(&mut self) -> String {
        self.client.wait_for(|message| message["method"] == "window/showMessage")["params"]["message"].to_string()
    }
}

#[test]
fn rename_reaches_both_languages_and_keeps_a_suffix() {
    let mut editor = Editor::with(&[("lib.scad", "function ring(n) = n;\nmodule ring(n) polygon(ring(n));")]);
    editor.open("a.scad2", "use <lib.scad>\nring(ri§ng_fn(1));").rename("loop").unwrap();
    assert_eq!(editor.folder.read("lib.scad"), "function loop(n) = n;\nmodule ring(n) polygon(loop(n));");
    assert_eq!(editor.folder.read("a.scad2"), "use <lib.scad>\nring(loop_fn(1));");
}

#[test]
fn rename_of_a_parameter_reaches_named_arguments_and_adds_backticks() {
    let mut editor = Editor::with(&[("a.scad2", "use <lib.scad>\nn = 1;\nbar(n = n);")]);
    editor.open("lib.scad", "module bar(§n) cube(n);").rename("in").unwrap();
    assert_eq!(editor.folder.read("lib.scad"), "module bar(in) cube(in);");
    assert_eq!(editor.folder.read("a.scad2"), "use <lib.scad>\nn = 1;\nbar(`in` = n);");
}

#[test]
fn rename_reaches_every_model_that_sets_a_library_s_variable() {
    let model = "include <lib.scad>\nsize = 2;";
    for library in ["size = 1; cube(size);", "cube(size);"] {
        let mut editor = Editor::with(&[("lib.scad", library), ("b.scad", model), ("alone.scad", "size = 3;")]);
        editor.open("a.scad", &model.replace("size", "§size")).rename("side").unwrap();
        let renamed =
            ["a.scad", "b.scad", "lib.scad", "alone.scad"].map(|name| !editor.folder.read(name).contains("size"));
        assert_eq!(renamed, [true, true, true, false], "{library}");
    }
}

#[test]
fn rename_is_refused_where_it_could_change_the_model() {
    let files = [(".libraries/gear.scad", "module gear() {}"), ("broken.scad", "include <a.scad>\ncube(depth")];
    let mut editor = Editor::with(&files);
    let cases = [
        ("a.scad", "§a = 1;\nmodule m(b) cube(a + b);", "b", "a.scad:2 would mean something else"),
        ("a.scad", "§a = 1; b = 2;", "b", "would mean something else"),
        ("a.scad", "module §m() cube(1);", "cube", "would mean something else"),
        ("a.scad2", "§a = 1; b = 2;", "b", "defined twice"),
        ("a.scad", "§a = 1;", "if", "cannot be the name"),
        ("a.scad", "§a = 1;", "x y", "cannot be the name"),
        ("a.scad", "cu§be(1);", "box", "built in"),
        ("a.scad", "$§gap = 1;", "gap", "known only in a run"),
        ("a.scad", "use <gear.scad>\nge§ar();", "cog", "outside the workspace"),
        ("a.scad", "de§pth = 1;", "d", "does not parse"),
        ("a.scad", "wi§dth = 1;\ncube(width", "w", "a.scad has `width` in it, and does not parse"),
    ];
    for (name, text, new, cause) in cases {
        let refusal = editor.open(name, text).rename(new).unwrap_err();
        assert!(refusal.contains(cause), "{text}: {refusal}");
    }
}

#[test]
fn formatting_is_that_of_fmt_and_touches_only_changed_lines() {
    let mut editor = Editor::with(&[("scad2.toml", "width = 20")]);
    let options = json!({"options": {"tabSize": 8, "insertSpaces": false}});
    editor.open("a.scad2", "a=1;\nb = 2;\ntranslate([a, b]) cube(a);");
    let edits = editor.request("formatting", options.clone())["result"].take();
    assert_eq!(items(&edits).len(), 2);
    editor.apply("a.scad2", &edits);
    assert_eq!(editor.folder.read("a.scad2"), "a = 1;\nb = 2;\ntranslate([a, b])\n    cube(a);\n");
    assert_eq!(editor.open("b.scad2", "a=(;").request("formatting", options).get("result"), Some(&Value::Null));
}

#[test]
fn a_quick_fix_mends_a_misspelt_name() {
    let mut editor = Editor::with(&[]);
    let actions = editor.open("a.scad2", "width = 1;\ncube(wid§ht);").actions();
    editor.apply_all(&actions[0]["edit"]);
    assert_eq!(editor.folder.read("a.scad2"), "width = 1;\ncube(width);");
}

#[test]
fn migration_writes_the_translation_and_gives_the_verdict() {
    let mut editor = Editor::with(&[]);
    editor.open("a.scad", "for (i = [1:3]) cube(i);\n").migrate();
    assert!(editor.shown_message().contains("Wrote a.scad2. Verdict: same."));
    assert_eq!(editor.folder.read("a.scad2"), "for (i = [1..3]) cube(i);\n");
    let unsaved = editor.change("a.scad", "cube(2);").migrate();
    assert_eq!(unsaved["error"]["message"], "Save a.scad before migrating it.");
    editor.open("b.scad", "include <nolib/std.scad>\ncube(1);").migrate();
    assert!(editor.shown_message().contains("1 missing file"));
}

#[test]
fn migration_replaces_a_file_only_when_told_to() {
    let mut editor = Editor::with(&[("a.scad2", "// mine\n")]);
    editor.open("a.scad", "cube(1);\n");
    for answer in [Value::Null, json!({"title": "Keep"}), json!({"title": "Replace"})] {
        editor.migrate();
        let question = editor.client.wait_for(|message| message["method"] == "window/showMessageRequest");
        assert_eq!(editor.folder.read("a.scad2"), "// mine\n");
        editor.client.send(&json!({"id": question["id"], "result": answer}));
    }
    assert!(editor.shown_message().contains("Wrote a.scad2"));
    assert_eq!(editor.folder.read("a.scad2"), "cube(1);\n");
}
