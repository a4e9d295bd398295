//! A client that speaks to `scad2 lsp` over its standard input and output. The benchmark uses it too.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// Only a server that hangs takes this long.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    pub server: Child,
    incoming: Receiver<Value>,
    /// Messages that came while another was awaited.
    pub passed: VecDeque<Value>,
    requests: u32,
    revision: u32,
}

pub fn uri(path: &Path) -> String {
    let path = path.to_string_lossy().replace('\\', "/").replace(' ', "%20").replace('é', "%C3%A9");
    format!("file:///{}", path.trim_start_matches('/'))
}

fn read_message(output: &mut impl BufRead) -> Option<Value> {
    let mut headers = String::new();
    while !headers.ends_with("\r\n\r\n") {
        output.read_line(&mut headers).ok().filter(|&read| read > 0)?;
    }
    let length: u64 = headers.trim().strip_prefix("Content-Length: ")?.parse().ok()?;
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Client {
    /// Starts the server, but does not initialize it.
    pub fn start(command: &mut Command) -> Self {
        let mut server = command.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, incoming) = mpsc::channel();
        thread::spawn(move || std::iter::from_fn(|| read_message(&mut output)).try_for_each(|it| sender.send(it)));
        Self { server, incoming, passed: VecDeque::new(), requests: 0, revision: 0 }
    }

    pub fn initialize(&mut self, root: &Path) {
        self.request("initialize", json!({"rootUri": uri(root), "capabilities": {}}));
        self.notify("initialized", json!({}));
    }

    pub fn write(&mut self, bytes: &[u8]) {
        self.server.stdin.as_mut().unwrap().write_all(bytes).unwrap();
    }

    pub fn send(&mut self, message: &Value) {
        let body = message.to_string();
        self.write(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    pub fn notify(&mut self, method: &str, params: Value) {
        self.send(&json!({"jsonrpc": "2.0", "method": method, "params": params}));
    }

    /// The whole response.
    #[track_caller]
    pub fn request(&mut self, method: &str, params: Value) -> Value {
        self.requests += 1;
        let id = self.requests;
        self.send(&json!({"jsonrpc": "2.0", "id": id, "method": method, "params": params}));
        self.wait_for(|message| message["id"] == id && message.get("method").is_none())
    }

    #[track_caller]
    pub fn wait_for(&mut self, is_wanted: impl Fn(&Value) -> bool) -> Value {
        if let Some(at) = self.passed.iter().position(&is_wanted) {
            return self.passed.remove(at).unwrap();
        }
        loop {
            match self.incoming.recv_timeout(PATIENCE) {
                Ok(message) if is_wanted(&message) => return message,
                Ok(message) => self.passed.push_back(message),
                Err(error) => panic!("{error}; the server sent only {:#?}", self.passed),
            }
        }
    }

    pub fn open(&mut self, path: &Path, text: &str) {
        self.revision += 1;
        let document = json!({"uri": uri(path), "languageId": "scad2", "version": self.revision, "text": text});
        self.notify("textDocument/didOpen", json!({"textDocument": document}));
    }

    /// Forgets the messages so far.
    pub fn change(&mut self, path: &Path, text: &str) {
        self.revision += 1;
        self.passed.clear();
        let document = json!({"uri": uri(path), "version": self.revision});
        self.notify("textDocument/didChange", json!({"textDocument": document, "contentChanges": [{"text": text}]}));
    }

    /// The first diagnostics for the text that was last opened or changed.
    #[track_caller]
    pub fn diagnostics(&mut self) -> Value {
        let revision = self.revision;
        self.wait_for(|message| message["params"]["version"] == revision)["params"]["diagnostics"].take()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
