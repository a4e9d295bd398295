//! What the editor asks the server, and which module answers.

use std::rc::Rc;

use lsp_server::{ErrorCode, Response, ResponseError};
use lsp_types::request::{
    CodeActionRequest, Completion, DocumentHighlightRequest, DocumentSymbolRequest, ExecuteCommand, Formatting,
    GotoDefinition, HoverRequest, Initialize, PrepareRenameRequest, References, Rename, Request, ResolveCompletionItem,
    Shutdown, SignatureHelpRequest, WorkspaceSymbolRequest,
};
use lsp_types::{TextDocumentIdentifier, TextDocumentPositionParams};
use serde_json::{Value, json};

use super::analysis::Analysis;
use super::capabilities::{self, Editor};
use super::server::Server;
use super::{actions, catch_panic, completion, hover, navigation, positions, rename, symbols, uri};
use crate::project::real_path;

/// The error is a sentence for the user.
pub type Answer<T> = Result<T, String>;

fn failure(code: ErrorCode, message: impl Into<String>) -> ResponseError {
    ResponseError { code: code as i32, message: message.into(), data: None }
}

fn on<R: Request>(params: Value, handler: impl FnOnce(R::Params) -> Answer<R::Result>) -> Result<Value, ResponseError> {
    let params =
        serde_json::from_value(params).map_err(|error| failure(ErrorCode::InvalidParams, error.to_string()))?;
    let result = handler(params).map_err(|cause| failure(ErrorCode::RequestFailed, cause))?;
    serde_json::to_value(result).map_err(|error| failure(ErrorCode::InternalError, error.to_string()))
}

impl Server {
    pub fn on_request(&mut self, lsp_server::Request { id, method, params }: lsp_server::Request) {
        let fault = || Err(failure(ErrorCode::InternalError, "this is a fault in scad2; please report it"));
        let response_result = catch_panic(|| self.dispatch(&method, params)).unwrap_or_else(fault);
        self.client.send(Response { id, response_result });
    }

    fn dispatch(&mut self, method: &str, params: Value) -> Result<Value, ResponseError> {
        match method {
            Initialize::METHOD => Ok(self.initialize(&params)),
            _ if self.editor.is_none() => Err(failure(ErrorCode::ServerNotInitialized, "`initialize` must come first")),
            _ if self.is_shut_down => Err(failure(ErrorCode::InvalidRequest, "the server has shut down")),
            Shutdown::METHOD => {
                self.is_shut_down = true;
                Ok(Value::Null)
            }
            Completion::METHOD => on::<Completion>(params, |params| {
                let (analysis, offset) = self.at(&params.text_document_position)?;
                let (items, targets) = completion::complete(&analysis, offset);
                self.completions = targets;
                Ok(Some(items.into()))
            }),
            ResolveCompletionItem::METHOD => {
                on::<ResolveCompletionItem>(params, |item| Ok(completion::document(item, &self.completions)))
            }
            HoverRequest::METHOD => on::<HoverRequest>(params, |params| {
                let (analysis, offset) = self.at(&params.text_document_position_params)?;
                let document = self.workspace.documents.get(analysis.file.path());
                Ok(hover::hover(&analysis, offset, document.and_then(|document| document.last_run.as_ref())))
            }),
            SignatureHelpRequest::METHOD => on::<SignatureHelpRequest>(params, |params| {
                let (analysis, offset) = self.at(&params.text_document_position_params)?;
                Ok(hover::signature_help(&analysis, offset))
            }),
            GotoDefinition::METHOD => on::<GotoDefinition>(params, |params| {
                let (analysis, offset) = self.at(&params.text_document_position_params)?;
                Ok(navigation::definition(&self.workspace, &analysis, offset).map(Into::into))
            }),
            References::METHOD => on::<References>(params, |params| {
                let (analysis, offset) = self.at(&params.text_document_position)?;
                Ok(Some(navigation::references(&self.workspace, &analysis, offset, params.context.include_declaration)))
            }),
            DocumentHighlightRequest::METHOD => on::<DocumentHighlightRequest>(params, |params| {
                let (analysis, offset) = self.at(&params.text_document_position_params)?;
                Ok(navigation::highlights(&analysis, offset))
            }),
            PrepareRenameRequest::METHOD => on::<PrepareRenameRequest>(params, |params| {
                let (analysis, offset) = self.at(&params)?;
                rename::prepare(&analysis, offset).map(Some)
            }),
            Rename::METHOD => on::<Rename>(params, |params| {
                let (analysis, offset) = self.at(&params.text_document_position)?;
                rename::rename(&self.workspace, &analysis, offset, &params.new_name).map(Some)
            }),
            DocumentSymbolRequest::METHOD => on::<DocumentSymbolRequest>(params, |params| {
                Ok(Some(symbols::of_document(&*self.analyse(&params.text_document)?).into()))
            }),
            WorkspaceSymbolRequest::METHOD => on::<WorkspaceSymbolRequest>(params, |params| {
                Ok(Some(symbols::of_workspace(&mut self.workspace, &params.query)))
            }),
            Formatting::METHOD => {
                on::<Formatting>(params, |params| actions::format(&*self.analyse(&params.text_document)?))
            }
            CodeActionRequest::METHOD => on::<CodeActionRequest>(params, |params| {
                Ok(Some(actions::offer(&*self.analyse(&params.text_document)?, &params)))
            }),
            ExecuteCommand::METHOD => on::<ExecuteCommand>(params, |params| self.execute(params).map(|()| None)),
            _ => Err(failure(ErrorCode::MethodNotFound, format!("there is no method `{method}`"))),
        }
    }

    fn initialize(&mut self, params: &Value) -> Value {
        let listed = params["workspaceFolders"].as_array().into_iter().flatten().map(|folder| &folder["uri"]);
        let paths = listed.chain([&params["rootUri"]]).filter_map(|text| uri::to_path(&text.as_str()?.parse().ok()?));
        let mut folders: Vec<_> = paths.map(|folder| real_path(&folder)).filter(|folder| folder.is_dir()).collect();
        folders.dedup();
        self.workspace.folders = folders;
        self.editor = Some(Editor::new(params));
        json!({
            "capabilities": capabilities::of_server(),
            "serverInfo": {"name": "scad2", "version": env!("CARGO_PKG_VERSION")},
        })
    }

    fn analyse(&mut self, document: &TextDocumentIdentifier) -> Answer<Rc<Analysis>> {
        let path = self.workspace.path_of(&document.uri);
        self.workspace.analysis(&path).ok_or_else(|| format!("{} is not open", document.uri.as_str()))
    }

    fn at(&mut self, params: &TextDocumentPositionParams) -> Answer<(Rc<Analysis>, u32)> {
        let analysis = self.analyse(&params.text_document)?;
        let offset = positions::offset(analysis.source(), params.position);
        Ok((analysis, offset))
    }
}
