//! What the editor tells the server.

use std::sync::Arc;

use lsp_types::notification::{
    DidChangeTextDocument, DidChangeWatchedFiles, DidCloseTextDocument, DidOpenTextDocument, DidSaveTextDocument, Exit,
    Initialized, LogMessage, Notification, PublishDiagnostics,
};
use lsp_types::request::RegisterCapability;
use lsp_types::{
    DidChangeTextDocumentParams, DidCloseTextDocumentParams, DidOpenTextDocumentParams, DidSaveTextDocumentParams,
    LogMessageParams, MessageType, PublishDiagnosticsParams, Registration, RegistrationParams,
};
use serde_json::{Value, json};

use super::analysis::Surroundings;
use super::document::Document;
use super::server::Server;
use crate::settings;
use crate::source::{Language, Source};

impl Server {
    pub fn on_notification(&mut self, lsp_server::Notification { method, params }: lsp_server::Notification) {
        match method.as_str() {
            Exit::METHOD => self.has_exited = true,
            _ if self.editor.is_none() || self.is_shut_down => {}
            Initialized::METHOD => self.watch_files(),
            DidOpenTextDocument::METHOD => self.on::<DidOpenTextDocument>(params, Self::open),
            DidChangeTextDocument::METHOD => self.on::<DidChangeTextDocument>(params, Self::change),
            DidSaveTextDocument::METHOD => self.on::<DidSaveTextDocument>(params, Self::save),
            DidCloseTextDocument::METHOD => self.on::<DidCloseTextDocument>(params, Self::close),
            DidChangeWatchedFiles::METHOD => self.changed(None),
            _ => {}
        }
    }

    fn on<N: Notification>(&mut self, params: Value, handler: fn(&mut Self, N::Params)) {
        match serde_json::from_value(params) {
            Ok(params) => handler(self, params),
            Err(error) => {
                let message = format!("cannot read the parameters of {}: {error}", N::METHOD);
                self.client.notify::<LogMessage>(LogMessageParams { typ: MessageType::ERROR, message });
            }
        }
    }

    fn watch_files(&mut self) {
        if !self.editor.as_ref().is_some_and(|editor| editor.watches_files) {
            return;
        }
        let pattern = format!("**/{{*.scad,*.scad2,{}}}", settings::FILE_NAME);
        let registration = Registration {
            id: "files".to_owned(),
            method: DidChangeWatchedFiles::METHOD.to_owned(),
            register_options: Some(json!({"watchers": [{"globPattern": pattern}]})),
        };
        self.client.request::<RegisterCapability>(RegistrationParams { registrations: vec![registration] });
    }

    fn open(&mut self, DidOpenTextDocumentParams { text_document: item }: DidOpenTextDocumentParams) {
        let path = self.workspace.path_of(&item.uri);
        let named = if item.language_id == "scad2" { Language::Dialect } else { Language::OpenScad };
        let document = Document {
            uri: item.uri,
            revision: item.version,
            language: Language::of(&path).unwrap_or(named),
            source: Arc::new(Source::new(&path, item.text)),
            surroundings: Surroundings::default(),
            last_run: None,
        };
        self.workspace.documents.insert(path.clone(), document);
        self.changed(Some(&path));
        if let Some(analysis) = self.workspace.analysis(&path).filter(|analysis| analysis.has_unknown_names()) {
            let surroundings = analysis.surroundings_among(self.workspace.programs_around(&path));
            self.workspace.documents.entry(path.clone()).and_modify(|document| document.surroundings = surroundings);
            self.workspace.forget_analyses();
        }
        self.run_models_of(&path);
    }

    fn change(&mut self, params: DidChangeTextDocumentParams) {
        let path = self.workspace.path_of(&params.text_document.uri);
        let Some(document) = self.workspace.documents.get_mut(&path) else { return };
        document.revision = params.text_document.version;
        params.content_changes.into_iter().for_each(|change| document.apply(change));
        self.changed(Some(&path));
    }

    fn save(&mut self, params: DidSaveTextDocumentParams) {
        let path = self.workspace.path_of(&params.text_document.uri);
        self.changed(Some(&path));
        self.run_models_of(&path);
    }

    fn close(&mut self, params: DidCloseTextDocumentParams) {
        let path = self.workspace.path_of(&params.text_document.uri);
        if let Some(document) = self.workspace.documents.remove(&path) {
            self.client.notify::<PublishDiagnostics>(PublishDiagnosticsParams::new(document.uri, Vec::new(), None));
            self.runner.cancel(&path);
            self.changed(None);
        }
    }
}
