//! Reads messages. `lsp_server`'s own reader gives up at the first bad one, and allocates whatever a header asks for.

use std::io::{BufRead, Read};

use lsp_server::{ErrorCode, Message};
use serde_json::Value;

const LONGEST_HEADER: u64 = 1 << 16;
const LONGEST_MESSAGE: u64 = 1 << 28;
const LENGTH_HEADER: &str = "content-length:";

pub enum Input {
    Message(Message),
    /// With the id to answer to, which may be `null`.
    Malformed {
        id: Value,
        code: ErrorCode,
        cause: String,
    },
    End,
}

pub fn read(input: &mut impl BufRead) -> Input {
    let Some(length) = read_headers(input) else { return Input::End };
    let mut body = Vec::new();
    if input.take(length).read_to_end(&mut body).is_err() || (body.len() as u64) < length {
        return Input::End;
    }
    let json: Value = match serde_json::from_slice(&body) {
        Ok(json) => json,
        Err(error) => {
            return Input::Malformed { id: Value::Null, code: ErrorCode::ParseError, cause: error.to_string() };
        }
    };
    let id = json.get("id").cloned().unwrap_or_default();
    match serde_json::from_value(json) {
        Ok(message) => Input::Message(message),
        Err(_) => {
            let cause = "this is no request, response or notification".to_owned();
            Input::Malformed { id, code: ErrorCode::InvalidRequest, cause }
        }
    }
}

/// The length of the next message. Whatever comes before a usable `Content-Length` is passed over, which is how
/// reading gets back in step after a wrong one.
fn read_headers(input: &mut impl BufRead) -> Option<u64> {
    let mut length = None;
    loop {
        let mut line = Vec::new();
        if input.take(LONGEST_HEADER).read_until(b'\n', &mut line).ok()? == 0 {
            return None;
        }
        let line = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, number)) = line.rsplit_once(LENGTH_HEADER) {
            length = number.trim().parse().ok().filter(|&length| length <= LONGEST_MESSAGE);
        } else if line.trim().is_empty() && length.is_some() {
            return length;
        }
    }
}
