//! `scad2 lsp`, driven as an editor drives it. In a text, `§` marks the cursor.

mod client;
mod completion;
mod diagnostics;
mod edits;
mod navigation;
mod protocol;
mod queries;

use std::process::Command;

use serde_json::{Value, json};

use crate::support::Folder;
use client::{Client, uri};

struct Editor {
    client: Client,
    folder: Folder,
    /// The document that was last opened, and the cursor in it.
    cursor: Value,
}

/// The text without its `§`, and the position of that.
fn take_cursor(text: &str) -> (String, Value) {
    let before = text.split('§').next().unwrap();
    let column = before.rsplit('\n').next().unwrap().encode_utf16().count();
    (text.replace('§', ""), json!({"line": before.matches('\n').count(), "character": column}))
}

/// `line:column-column`, with lines counted from 1.
fn show_range(range: &Value) -> String {
    let line = range["start"]["line"].as_u64().unwrap() + 1;
    format!("{line}:{}-{}", range["start"]["character"], range["end"]["character"])
}

fn items(list: &Value) -> &[Value] {
    list.as_array().unwrap_or_else(|| panic!("not a list: {list}"))
}

fn start_server(folder: &Folder, flags: &[&str]) -> Client {
    let mut command = Command::new(env!("CARGO_BIN_EXE_scad2"));
    command.arg("lsp").args(flags).env("SCAD2_CACHE", "off").env("OPENSCADPATH", folder.path(".libraries"));
    Client::start(&mut command)
}

impl Editor {
    fn with(files: &[(&str, &str)]) -> Self {
        Self::with_flags(files, &[])
    }

    fn with_flags(files: &[(&str, &str)], flags: &[&str]) -> Self {
        let folder = Folder::with(files);
        let mut client = start_server(&folder, flags);
        client.initialize(folder.root());
        Self { client, folder, cursor: Value::Null }
    }

    fn uri(&self, name: &str) -> String {
        uri(&self.folder.path(name))
    }

    fn name(&self, uri: &str) -> String {
        uri.strip_prefix(&self.uri("")).unwrap_or(uri).to_owned()
    }

    /// Writes a file and opens it.
    fn open(&mut self, name: &str, text: &str) -> &mut Self {
        let (text, position) = take_cursor(text);
        self.folder.write(name, &text);
        self.client.open(&self.folder.path(name), &text);
        self.cursor = json!({"textDocument": {"uri": self.uri(name)}, "position": position});
        self
    }

    fn change(&mut self, name: &str, text: &str) -> &mut Self {
        self.client.change(&self.folder.path(name), text);
        self
    }

    fn save(&mut self, name: &str, text: &str) -> &mut Self {
        self.change(name, text).folder.write(name, text);
        self.client.notify("textDocument/didSave", json!({"textDocument": {"uri": self.uri(name)}}));
        self
    }

    /// The response to a request about the cursor, which may have `more` parameters.
    #[track_caller]
    fn request(&mut self, method: &str, more: Value) -> Value {
        let mut params = self.cursor.clone();
        params.as_object_mut().unwrap().extend(more.as_object().cloned().unwrap_or_default());
        self.client.request(&format!("textDocument/{method}"), params)
    }

    #[track_caller]
    fn ask(&mut self, method: &str) -> Value {
        let mut response = self.request(method, Value::Null);
        assert_eq!(response["error"], Value::Null);
        response["result"].take()
    }

    #[track_caller]
    fn hover(&mut self) -> String {
        self.ask("hover")["contents"]["value"].as_str().unwrap_or_default().to_owned()
    }

    /// Waits for a diagnostic whose message has `text` in it.
    #[track_caller]
    fn diagnostic_with(&mut self, text: &str) -> Value {
        let find = |message: &Value| {
            let all = message["params"]["diagnostics"].as_array()?;
            all.iter().find(|diagnostic| diagnostic["message"].as_str().unwrap().contains(text)).cloned()
        };
        find(&self.client.wait_for(|message| find(message).is_some())).unwrap()
    }
}
