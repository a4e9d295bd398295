//! What the server sends to the editor.

use std::io::Write;

use lsp_server::{ErrorCode, Message, RequestId};
use lsp_types::notification::{Notification, ShowMessage};
use lsp_types::request::Request;
use lsp_types::{MessageType, ShowMessageParams};
use serde_json::{Value, json};

/// A failed write is not reported: the editor has gone, and the end of the input follows.
pub struct Client {
    output: Box<dyn Write>,
    requests: i32,
}

impl Client {
    pub fn new(output: impl Write + 'static) -> Self {
        Self { output: Box::new(output), requests: 0 }
    }

    pub fn send(&mut self, message: impl Into<Message>) {
        let _ = message.into().write(&mut self.output);
    }

    pub fn notify<N: Notification>(&mut self, params: N::Params) {
        self.send(lsp_server::Notification::new(N::METHOD.to_owned(), params));
    }

    pub fn request<R: Request>(&mut self, params: R::Params) -> RequestId {
        self.requests += 1;
        self.send(lsp_server::Request::new(self.requests.into(), R::METHOD.to_owned(), params));
        self.requests.into()
    }

    pub fn show(&mut self, typ: MessageType, message: String) {
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    /// Answers a malformed message. `lsp_server`'s responses cannot have the `null` id that this may need.
    pub fn reject(&mut self, id: &Value, code: ErrorCode, cause: &str) {
        let body = json!({"jsonrpc": "2.0", "id": id, "error": {"code": code as i32, "message": cause}}).to_string();
        let _ = write!(self.output, "Content-Length: {}\r\n\r\n{body}", body.len()).and_then(|()| self.output.flush());
    }
}
