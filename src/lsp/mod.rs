//! The language server: `scad2 lsp`.
//!
//! One thread owns the open documents and answers every request. Others read the input, run models and migrate
//! files, and hand it their results as [`Event`]s. Diagnostics are worked out only when no event is waiting, so a
//! burst of edits is checked once.

mod actions;
mod analysis;
mod builtins;
mod capabilities;
mod client;
mod completion;
mod cursor;
mod description;
mod diagnostics;
mod document;
mod hover;
mod migration;
mod navigation;
mod notifications;
mod positions;
mod rename;
mod requests;
mod runner;
mod server;
mod symbols;
mod transport;
mod uri;
mod usages;
mod workspace;

use std::io::{BufReader, Read, Write};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc;
use std::thread;

use crate::limits::Limits;
use server::Server;

/// Something for the main thread to act on.
enum Event {
    Input(transport::Input),
    Ran(runner::FinishedRun),
    Migrated(migration::Report),
}

/// Serves one client until it sends `exit` or closes the input. Returns whether it asked to shut down first.
///
/// `limits` hold for each file that is read and each model that is run.
pub fn serve(input: impl Read + Send + 'static, output: impl Write + 'static, limits: Limits) -> bool {
    let (sender, events) = mpsc::channel();
    let mut server = Server::new(client::Client::new(output), sender.clone(), limits);
    thread::spawn(move || {
        let mut input = BufReader::new(input);
        loop {
            let next = transport::read(&mut input);
            let is_last = matches!(next, transport::Input::End);
            if sender.send(Event::Input(next)).is_err() || is_last {
                break;
            }
        }
    });
    while !server.has_exited {
        let event = if server.stale.is_empty() { events.recv().ok() } else { events.try_recv().ok() };
        catch_panic(|| match event {
            Some(event) => server.handle(event),
            None => server.publish_next(),
        });
    }
    server.is_shut_down
}

/// `None` if `work` panics. The panic's message goes to standard error, which editors log.
fn catch_panic<T>(work: impl FnOnce() -> T) -> Option<T> {
    catch_unwind(AssertUnwindSafe(work)).ok()
}

/// Does `work` on a new thread with room to parse and evaluate.
fn in_background(work: impl FnOnce() + Send + 'static) {
    thread::spawn(|| crate::stack::with_room(work));
}
