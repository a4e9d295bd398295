//! What the server offers, and what it needs to know of the editor.

use lsp_types::{
    CodeActionProviderCapability, CompletionOptions, ExecuteCommandOptions, HoverProviderCapability, OneOf,
    RenameOptions, ServerCapabilities, SignatureHelpOptions, TextDocumentSyncKind, TextDocumentSyncOptions,
    TextDocumentSyncSaveOptions,
};
use serde_json::Value;

use super::migration;

pub fn of_server() -> ServerCapabilities {
    let characters = |characters: &str| Some(characters.chars().map(String::from).collect());
    let sync = TextDocumentSyncOptions {
        open_close: Some(true),
        // Each edit parses the whole text anyway, and a whole text cannot get out of step.
        change: Some(TextDocumentSyncKind::FULL),
        save: Some(TextDocumentSyncSaveOptions::Supported(true)),
        ..Default::default()
    };
    ServerCapabilities {
        text_document_sync: Some(sync.into()),
        completion_provider: Some(CompletionOptions {
            trigger_characters: characters(".</$\""),
            resolve_provider: Some(true),
            ..Default::default()
        }),
        signature_help_provider: Some(SignatureHelpOptions {
            trigger_characters: characters("(,"),
            ..Default::default()
        }),
        hover_provider: Some(HoverProviderCapability::Simple(true)),
        definition_provider: Some(OneOf::Left(true)),
        references_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        rename_provider: Some(OneOf::Right(RenameOptions {
            prepare_provider: Some(true),
            work_done_progress_options: Default::default(),
        })),
        document_symbol_provider: Some(OneOf::Left(true)),
        workspace_symbol_provider: Some(OneOf::Left(true)),
        document_formatting_provider: Some(OneOf::Left(true)),
        code_action_provider: Some(CodeActionProviderCapability::Simple(true)),
        execute_command_provider: Some(ExecuteCommandOptions {
            commands: vec![migration::COMMAND.to_owned()],
            ..Default::default()
        }),
        ..Default::default()
    }
}

/// Read loosely from the parameters of `initialize`, so that one odd field does not cost the session.
#[derive(Default)]
pub struct Editor {
    pub watches_files: bool,
    pub shows_documents: bool,
    pub runs_on_save: bool,
}

impl Editor {
    pub fn new(params: &Value) -> Self {
        let flag = |pointer: &str| params.pointer(pointer).and_then(Value::as_bool);
        Self {
            watches_files: flag("/capabilities/workspace/didChangeWatchedFiles/dynamicRegistration") == Some(true),
            shows_documents: flag("/capabilities/window/showDocument/support") == Some(true),
            runs_on_save: flag("/initializationOptions/runOnSave") != Some(false),
        }
    }
}
