//! Edits that the user asks for: formatting, quick fixes and migration.

use std::collections::HashMap;

use lsp_types::{
    CodeAction, CodeActionKind, CodeActionOrCommand, CodeActionParams, Command, TextEdit, Uri, WorkspaceEdit,
};

use super::analysis::Analysis;
use super::positions::{self, touches};
use super::requests::Answer;
use super::{diagnostics, migration};
use crate::format;
use crate::source::{Language, Source, Span};

/// As `scad2 fmt` does. A file with syntax errors is left as it is, with no message, since editors format at each save.
pub fn format(analysis: &Analysis) -> Answer<Option<Vec<TextEdit>>> {
    if analysis.file.language == Language::OpenScad || !analysis.syntax_errors.is_empty() {
        return Ok(None);
    }
    let source = &analysis.file.source;
    let text =
        format::format(source, analysis.settings.width.map_or(format::WIDTH, usize::from), analysis.project.limits())
            .map_err(|errors| errors.into_iter().map(|error| error.title).collect::<Vec<_>>().join("\n"))?;
    Ok(Some(changed_lines(source, &text)))
}

/// One edit for each run of changed lines, which leaves the cursor and marks on the others where they are.
fn changed_lines(source: &Source, text: &str) -> Vec<TextEdit> {
    let old: Vec<&str> = source.text.split_inclusive('\n').collect();
    let new: Vec<&str> = text.split_inclusive('\n').collect();
    let deadline = std::time::Instant::now() + std::time::Duration::from_millis(200);
    let start_of = |line: usize| source.line_starts().get(line).copied().unwrap_or(source.text.len() as u32);
    let steps = similar::capture_diff_slices_deadline(similar::Algorithm::Myers, &old, &new, Some(deadline));
    let changes = steps.iter().filter(|step| step.tag() != similar::DiffTag::Equal).map(|step| {
        let span = Span { start: start_of(step.old_range().start), end: start_of(step.old_range().end) };
        TextEdit::new(positions::range(source, span), new[step.new_range()].concat())
    });
    changes.collect()
}

pub fn offer(analysis: &Analysis, params: &CodeActionParams) -> Vec<CodeActionOrCommand> {
    let (source, uri) = (analysis.source(), &params.text_document.uri);
    let selection = positions::span(source, params.range);
    let mut actions = Vec::new();
    for finding in analysis.findings().iter().filter(|finding| touches(finding.span, selection)) {
        actions.extend(finding.fixes.iter().enumerate().map(|(number, fix)| {
            let edit = |(span, text): &(Span, String)| TextEdit::new(positions::range(source, *span), text.clone());
            CodeAction {
                title: fix.title.clone(),
                kind: Some(CodeActionKind::QUICKFIX),
                diagnostics: Some(vec![diagnostics::of_finding(source, finding)]),
                edit: Some(workspace_edit([(uri.clone(), fix.edits.iter().map(edit).collect())])),
                is_preferred: Some(number == 0),
                ..Default::default()
            }
        }));
    }
    if analysis.file.language == Language::OpenScad && analysis.syntax_errors.is_empty() {
        let title = "Migrate this file to scad2".to_owned();
        let command = Command::new(title.clone(), migration::COMMAND.to_owned(), Some(vec![uri.as_str().into()]));
        let kind = Some(CodeActionKind::new("source.migrate"));
        actions.push(CodeAction { title, kind, command: Some(command), ..Default::default() });
    }
    if let Some(wanted) = &params.context.only {
        let is_wanted = |kind: &CodeActionKind| wanted.iter().any(|wanted| kind.as_str().starts_with(wanted.as_str()));
        actions.retain(|action| action.kind.as_ref().is_some_and(is_wanted));
    }
    actions.into_iter().map(Into::into).collect()
}

pub fn workspace_edit(edits: impl IntoIterator<Item = (Uri, Vec<TextEdit>)>) -> WorkspaceEdit {
    WorkspaceEdit::new(HashMap::from_iter(edits))
}
