//! The server's state, and what it does with each event.

use std::collections::VecDeque;
use std::path::{Path, PathBuf};
use std::sync::mpsc::Sender;

use lsp_server::{Message, RequestId};
use lsp_types::PublishDiagnosticsParams;
use lsp_types::notification::PublishDiagnostics;

use super::capabilities::Editor;
use super::client::Client;
use super::runner::{FinishedRun, Job, Runner};
use super::transport::Input;
use super::workspace::Workspace;
use super::{Event, diagnostics};
use crate::bindings::Target;
use crate::limits::Limits;

pub struct Server {
    pub client: Client,
    pub events: Sender<Event>,
    pub workspace: Workspace,
    /// `None` until the editor has sent `initialize`.
    pub editor: Option<Editor>,
    /// The documents whose diagnostics are due, the most urgent first.
    pub stale: VecDeque<PathBuf>,
    /// What the items of the latest completion stand for, kept to describe the one that is selected.
    pub completions: Vec<(String, Target)>,
    /// The questions whether a translation may be replaced that are still open, each with its original.
    pub questions: Vec<(RequestId, PathBuf)>,
    pub is_shut_down: bool,
    pub has_exited: bool,
    pub runner: Runner,
}

impl Server {
    pub fn new(client: Client, events: Sender<Event>, limits: Limits) -> Self {
        let mut workspace = Workspace::default();
        workspace.flags.limits = limits;
        Self {
            client,
            runner: Runner::start(events.clone()),
            events,
            workspace,
            editor: None,
            stale: VecDeque::new(),
            completions: Vec::new(),
            questions: Vec::new(),
            is_shut_down: false,
            has_exited: false,
        }
    }

    pub fn handle(&mut self, event: Event) {
        match event {
            Event::Input(Input::Message(Message::Request(request))) => self.on_request(request),
            Event::Input(Input::Message(Message::Notification(notification))) => self.on_notification(notification),
            Event::Input(Input::Message(Message::Response(response))) => self.on_response(&response),
            Event::Input(Input::Malformed { id, code, cause }) => self.client.reject(&id, code, &cause),
            Event::Input(Input::End) => self.has_exited = true,
            Event::Ran(run) => self.on_run_finished(run),
            Event::Migrated(report) => self.on_migration_finished(report),
        }
    }

    /// Makes the diagnostics of `path` due, and then those of the other documents, which may include it.
    pub fn changed(&mut self, path: Option<&Path>) {
        self.workspace.forget_analyses();
        let (first, rest): (Vec<_>, Vec<_>) =
            self.workspace.documents.keys().cloned().partition(|open| Some(open.as_path()) == path);
        self.stale = first.into_iter().chain(rest).collect();
    }

    pub fn publish_next(&mut self) {
        let Some(path) = self.stale.pop_front() else { return };
        let Some(analysis) = self.workspace.analysis(&path) else { return };
        let Some(document) = self.workspace.documents.get(&path) else { return };
        let diagnostics = diagnostics::all(&self.workspace, &analysis, document);
        let params = PublishDiagnosticsParams::new(document.uri.clone(), diagnostics, Some(document.revision));
        self.client.notify::<PublishDiagnostics>(params);
    }

    /// Runs the open models that are, or read, the file at `path`.
    pub fn run_models_of(&mut self, path: &Path) {
        if !self.editor.as_ref().is_some_and(|editor| editor.runs_on_save) {
            return;
        }
        let documents = &self.workspace.documents;
        // A library's optional file cannot run by itself.
        for document in documents.values().filter(|document| document.surroundings.library.is_none()) {
            let reads = document.last_run.as_ref().is_some_and(|run| run.dependencies.iter().any(|read| read == path));
            if reads || document.path() == path {
                self.runner.submit(Job {
                    document: document.source.clone(),
                    root: document.surroundings.includer.clone().unwrap_or_else(|| document.path().to_owned()),
                    settings: self.workspace.settings(document.path()),
                    open: documents.values().map(|open| (open.source.clone(), open.language)).collect(),
                });
            }
        }
    }

    fn on_run_finished(&mut self, FinishedRun { document: source, mut results }: FinishedRun) {
        let Some(document) = self.workspace.documents.get_mut(&source.path) else { return };
        let (old, new) = super::positions::changed_spans(&source.text, &document.source.text);
        results.follow_edit(old, new);
        document.last_run = Some(results);
        self.workspace.forget_analyses();
        if !self.stale.contains(&source.path) {
            self.stale.push_back(source.path.clone());
        }
    }
}
