//! What is underlined in a document: syntax errors, lints, and the messages of its last run.

use lsp_types::{DiagnosticRelatedInformation, DiagnosticSeverity, NumberOrString};
use rustc_hash::FxHashSet;

use super::analysis::Analysis;
use super::document::Document;
use super::positions;
use super::runner::RunMessage;
use super::workspace::Workspace;
use crate::diagnostic::{Diagnostic, Severity};
use crate::lint::{self, Finding};
use crate::project::imports::imports_of;
use crate::source::{Source, Span};

/// Editors slow down with more, and nobody reads them.
const MOST_DIAGNOSTICS: usize = 500;

pub fn all(workspace: &Workspace, analysis: &Analysis, document: &Document) -> Vec<lsp_types::Diagnostic> {
    let source = analysis.source();
    let shown_at = |span: Span, diagnostic: &Diagnostic| {
        let elsewhere = diagnostic.place.as_ref().filter(|(other, _)| other.path != source.path);
        let location = elsewhere.and_then(|(other, span)| workspace.location(other, *span));
        let related = location.map(|location| DiagnosticRelatedInformation { location, message: "here".to_owned() });
        lsp_types::Diagnostic { related_information: related.map(|one| vec![one]), ..convert(source, span, diagnostic) }
    };
    let own_span = |error: &Diagnostic| error.place.as_ref().map(|(_, span)| *span).unwrap_or_default();
    let syntax_errors = analysis.syntax_errors.iter().map(|error| shown_at(own_span(error), error));

    let bad_lint_name = analysis.settings.skipped_lints(&lint::names()).err();
    let of_settings =
        analysis.settings.warnings.iter().chain(&bad_lint_name).map(|error| shown_at(Span::default(), error));

    let of_imports = imports_of(&analysis.file).into_iter().filter_map(|(import, _)| {
        let imported = analysis.project.imported(&analysis.file, import).filter(|_| !import.is_font())?;
        Some(shown_at(import.span, imported.errors.first()?))
    });

    let findings = analysis.findings();
    let repeats_a_finding = |message: &RunMessage| {
        let mut problems = findings.iter().filter(|finding| finding.diagnostic.severity > Severity::Note);
        message.diagnostic.severity == Severity::Warning
            && problems.any(|finding| message.span.contains(finding.span) || finding.span.contains(message.span))
    };
    let messages = document.last_run.iter().flat_map(|run| &run.messages).filter(|message| !repeats_a_finding(message));
    let of_run = messages.map(|message| lsp_types::Diagnostic {
        source: Some("scad2 run".to_owned()),
        ..shown_at(message.span, &message.diagnostic)
    });

    let of_lints = findings.iter().map(|finding| of_finding(source, finding));
    let all = syntax_errors.chain(of_settings).chain(of_imports).chain(of_run).chain(of_lints);
    let mut seen = FxHashSet::default();
    all.filter(|shown| seen.insert((shown.range, shown.message.clone()))).take(MOST_DIAGNOSTICS).collect()
}

pub fn of_finding(source: &Source, finding: &Finding) -> lsp_types::Diagnostic {
    let code = Some(NumberOrString::String(finding.lint.name.to_owned()));
    lsp_types::Diagnostic { code, ..convert(source, finding.span, &finding.diagnostic) }
}

fn convert(source: &Source, span: Span, diagnostic: &Diagnostic) -> lsp_types::Diagnostic {
    let severity = match diagnostic.severity {
        Severity::Note => DiagnosticSeverity::HINT,
        Severity::Warning => DiagnosticSeverity::WARNING,
        Severity::Error => DiagnosticSeverity::ERROR,
    };
    let elsewhere = diagnostic.position().filter(|(path, _)| *path != source.path);
    let place = elsewhere.and_then(|(path, line)| Some(format!("{}:{line}: ", path.file_name()?.display())));
    let notes = diagnostic.notes.iter().flat_map(|note| ["\n", note]);
    lsp_types::Diagnostic {
        range: positions::range(source, first_line(source, span)),
        severity: Some(severity),
        source: Some("scad2".to_owned()),
        message: place.as_deref().into_iter().chain([diagnostic.title.as_str()]).chain(notes).collect(),
        ..Default::default()
    }
}

/// A call's span takes in its children, and underlining them all would hide what is wrong inside.
fn first_line(source: &Source, span: Span) -> Span {
    let line = source.text.get(span.range()).and_then(|text| text.lines().next()).unwrap_or_default();
    Span { end: span.start + line.len() as u32, ..span }
}
