//! Starting, stopping, and bad input.

use serde_json::{Value, json};

use super::{Editor, start_server};
use crate::support::Folder;

#[test]
fn the_exit_status_says_whether_shutdown_came_first() {
    for (shuts_down, status) in [(true, 0), (false, 1)] {
        let mut client = Editor::with(&[]).client;
        if shuts_down {
            assert_eq!(client.request("shutdown", Value::Null).get("result"), Some(&Value::Null));
            assert_eq!(client.request("workspace/symbol", json!({"query": ""}))["error"]["code"], -32600);
        }
        client.notify("exit", Value::Null);
        assert_eq!(client.server.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn the_server_ends_with_its_input() {
    let mut client = start_server(&Folder::with(&[]), &["--stdio"]);
    assert_eq!(client.request("workspace/symbol", json!({"query": ""}))["error"]["code"], -32002);
    client.write(b"Content-Length: 50\r\n\r\n{");
    assert_eq!(client.server.wait().unwrap().code(), Some(1));
}

#[test]
fn no_malformed_message_ends_the_server() {
    let mut editor = Editor::with(&[]);
    editor.open("a.scad2", "cu§be(1);");
    let cases: [(&[u8], Option<i32>); 8] = [
        (b"Content-Length: 3\r\n\r\n{{{", Some(-32700)),
        (b"Content-Length: 2\r\n\r\n\xff\xfe", Some(-32700)),
        (b"Content-Length: 0\r\n\r\n", Some(-32700)),
        (b"Content-Length: 2\r\n\r\n[]", Some(-32600)),
        (b"Content-Length: 4\r\n\r\n{\"too\": \"short\"}", Some(-32700)),
        (b"Content-Length: 99999999999999\r\n\r\n{}", None),
        (b"Content-Length: many\r\n\r\n", None),
        (b"no header\n\xff\n\n", None),
    ];
    for (bytes, code) in cases {
        editor.client.write(bytes);
        if let Some(code) = code {
            assert_eq!(editor.client.wait_for(|message| message.get("error").is_some())["error"]["code"], code);
        }
        assert!(editor.hover().contains("A box"));
    }
    assert_eq!(editor.client.request("no/such", json!({}))["error"]["code"], -32601);
    assert_eq!(editor.client.request("textDocument/hover", json!({"position": 7}))["error"]["code"], -32602);
    editor.client.notify("textDocument/didChange", json!([1]));
    editor.client.send(&json!({"id": 99, "result": null}));
    let closed = editor.request("hover", json!({"textDocument": {"uri": "file:///absent.scad"}}));
    assert!(closed["error"]["message"].as_str().unwrap().contains("not open"));
    assert!(editor.hover().contains("A box"));
}

#[test]
fn every_request_is_answered_at_every_position_of_a_broken_text() {
    let mut editor = Editor::with(&[]);
    let text = "include <é\n/* 🟩 */ r={a:1};f=(n,`in`=\"é\")->{r.a.(n=[1,$f\r\n/*";
    for name in ["a.scad2", "a.scad"] {
        editor.open(name, text);
        for (line, character) in (0..4).flat_map(|line| (0..52).map(move |character| (line, character))) {
            editor.cursor["position"] = json!({"line": line, "character": character});
            for method in ["completion", "hover", "signatureHelp", "definition", "documentHighlight"] {
                editor.ask(method);
            }
        }
    }
}

#[test]
fn an_edit_of_a_range_counts_utf_16_units() {
    let mut editor = Editor::with(&[]);
    editor.open("é dir/a.scad2", "x = \"🟩\"; cu§be(1);");
    let range = json!({"start": {"line": 0, "character": 10}, "end": {"line": 0, "character": 14}});
    let document = json!({"uri": editor.uri("é dir/a.scad2"), "version": 9});
    let params = json!({"textDocument": document, "contentChanges": [{"range": range, "text": "sphere"}]});
    editor.client.notify("textDocument/didChange", params);
    assert!(editor.hover().contains("A ball"));
}

#[test]
fn a_document_that_is_no_file_is_served() {
    let mut editor = Editor::with(&[]);
    let document =
        json!({"uri": "untitled:Untitled-1", "languageId": "scad2", "version": 1, "text": "echo(len [1..3]"});
    editor.client.notify("textDocument/didOpen", json!({"textDocument": document}));
    let published = editor.client.wait_for(|message| message["params"]["uri"] == "untitled:Untitled-1");
    assert_eq!(published["params"]["diagnostics"][0]["severity"], 1);
}
