//! The outline of a document, and the search for a definition in the workspace.

use std::sync::Arc;

use lsp_types::{DocumentSymbol, OneOf, SymbolKind, WorkspaceSymbol, WorkspaceSymbolResponse};

use super::analysis::Analysis;
use super::completion::matches_typed;
use super::description::Signature;
use super::positions;
use super::workspace::Workspace;
use crate::bindings::{Binding, BindingKind, Target};
use crate::project::imports::top_level;
use crate::syntax::ast::{ExprKind, Ident, Stmt, StmtKind};
use crate::workers;

const MOST_FOUND: usize = 200;

/// Editors cannot read an outline that is nested without bound.
const DEEPEST: usize = 16;

pub fn of_document(analysis: &Analysis) -> Vec<DocumentSymbol> {
    let is_listed = |binding: &&Arc<Binding>| {
        binding.file.id == analysis.file.id
            && matches!(
                binding.kind,
                BindingKind::Variable | BindingKind::Function | BindingKind::Module | BindingKind::Literal
            )
    };
    let mut bindings: Vec<&Arc<Binding>> = analysis.bindings.definitions.iter().filter(is_listed).collect();
    bindings.sort_by_key(|binding| binding.statement.start);
    outline(&bindings, 0)
}

/// `bindings` are in the order of the text, so those inside a definition follow it.
fn outline(mut bindings: &[&Arc<Binding>], depth: usize) -> Vec<DocumentSymbol> {
    let mut symbols = Vec::new();
    while let Some((&binding, rest)) = bindings.split_first().filter(|_| depth < DEEPEST) {
        let (inner, later) = rest.split_at(rest.partition_point(|other| other.statement.start < binding.statement.end));
        let signature = Signature::new("", &Target::Binding(binding.clone()));
        let kind = match signature.parameters {
            None => SymbolKind::VARIABLE,
            Some(_) if binding.is_module() => SymbolKind::MODULE,
            Some(_) => SymbolKind::FUNCTION,
        };
        #[expect(deprecated, reason = "the struct has a deprecated field, and no default")]
        symbols.push(DocumentSymbol {
            name: binding.name.to_string(),
            detail: Some(signature.label()),
            kind,
            tags: None,
            deprecated: None,
            range: positions::range(&binding.file.source, binding.statement),
            selection_range: positions::range(&binding.file.source, binding.span),
            children: Some(outline(inner, depth + 1)),
        });
        bindings = later;
    }
    symbols
}

/// The top-level definitions whose names match, the shortest names first.
pub fn of_workspace(workspace: &mut Workspace, query: &str) -> WorkspaceSymbolResponse {
    let open = workspace.documents.keys().next().cloned();
    let anchor = workspace.folders.first().cloned().or_else(|| open.clone()).unwrap_or_default();
    let analysis = open.and_then(|path| workspace.analysis(&path));
    let project = analysis.map_or_else(|| workspace.settings(&anchor).project(), |analysis| analysis.project.clone());
    let files = workers::map(&workspace.programs_around(&anchor), |path| project.load(path).ok());
    let defined = files.iter().flatten().flat_map(|file| {
        top_level(&file.statements).into_iter().filter_map(definition).map(move |(ident, kind)| (file, ident, kind))
    });
    let mut found: Vec<_> = defined.filter(|(_, ident, _)| matches_typed(&ident.name, query)).collect();
    found.sort_by_key(|(_, ident, _)| ident.name.len());
    let symbols = found.into_iter().take(MOST_FOUND).filter_map(|(file, ident, kind)| {
        let location = OneOf::Left(workspace.location(&file.source, ident.span)?);
        Some(WorkspaceSymbol {
            name: ident.name.to_string(),
            kind,
            tags: None,
            container_name: None,
            location,
            data: None,
        })
    });
    WorkspaceSymbolResponse::Nested(symbols.collect())
}

fn definition(statement: &Stmt) -> Option<(Ident, SymbolKind)> {
    match &statement.kind {
        StmtKind::Function(name, _) => Some((*name, SymbolKind::FUNCTION)),
        StmtKind::Module(name, _) => Some((*name, SymbolKind::MODULE)),
        StmtKind::Define(definition) => match definition.value.kind {
            ExprKind::Function(_) => Some((definition.name, SymbolKind::FUNCTION)),
            _ => Some((definition.name, SymbolKind::VARIABLE)),
        },
        _ => None,
    }
}
