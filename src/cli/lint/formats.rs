//! Findings as text, as JSON, and as annotations for GitHub.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;

use serde_json::{Value, json};

use super::{Args, Results};
use crate::diagnostic::{Severity, display_path};
use crate::lint::{Finding, Fix};
use crate::report::{counted, github};
use crate::source::Span;

/// Goes up when a field changes its meaning or is removed.
const JSON_VERSION: u32 = 1;

/// A line and a column in characters, both counted from 1.
type Position = (usize, usize);

pub fn text(finding: &Finding, color: bool) -> String {
    let mut diagnostic = finding.diagnostic.clone();
    if finding.lint.can_skip() {
        diagnostic.title = format!("{} [{}]", diagnostic.title, finding.lint.name);
    }
    diagnostic.render(color)
}

fn count(results: &Results, severity: Severity) -> usize {
    results.findings.iter().filter(|finding| finding.lint.severity == severity).count()
}

/// What `--fix` changed in each file, and what each kind of change rests on.
fn changes(results: &Results) -> String {
    let mut counts: BTreeMap<(&Path, &str), usize> = BTreeMap::new();
    results.fixed.iter().for_each(|(path, lint)| *counts.entry((path, lint.name)).or_default() += 1);
    let line = |((path, lint), count): ((&Path, &str), usize)| {
        format!("{}: {lint} in {}\n", display_path(path), counted(count, "place"))
    };
    let idioms = results.fixed.iter().map(|(_, lint)| lint).filter(|lint| lint.severity == Severity::Note);
    let caveats: BTreeSet<String> = idioms.map(|lint| format!("  {}: {}\n", lint.name, lint.explanation)).collect();
    let heading =
        "The check found no difference on the inputs that it tried. For other callers, mind this:\n".to_owned();
    counts.into_iter().map(line).chain((!caveats.is_empty()).then_some(heading)).chain(caveats).collect()
}

pub fn summary(results: &Results, args: &Args) -> String {
    let mut text = String::new();
    if args.fix {
        text += &changes(results);
        let files: BTreeSet<_> = results.fixed.iter().map(|(path, _)| path).collect();
        text += &format!("Fixed {} in {}.\n", counted(results.fixed.len(), "place"), counted(files.len(), "file"));
    }
    let counts = [(Severity::Error, "syntax error"), (Severity::Warning, "warning")];
    let counts = counts.into_iter().map(|(severity, noun)| (count(results, severity), noun));
    let counts: Vec<String> =
        counts.filter(|(count, _)| *count > 0).map(|(count, noun)| counted(count, noun)).collect();
    let found = if counts.is_empty() { "no findings".to_owned() } else { counts.join(", ") };
    text += &format!("{}: {found}\n", counted(results.files, "file"));
    let (idioms, listing) = (count(results, Severity::Note), if args.idioms { "" } else { " (--idioms lists them)" });
    let places = counted(idioms, "place");
    match args.fix {
        _ if idioms == 0 => text,
        true => text + &format!("The check did not confirm an idiom in {places}{listing}.\n"),
        false => text + &format!("--fix would try an idiom of the dialect in {places}{listing}.\n"),
    }
}

fn word(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

fn path(finding: &Finding) -> String {
    finding.diagnostic.position().map(|(path, _)| display_path(path)).unwrap_or_default()
}

/// Where a stretch of a finding's file starts and ends.
fn ends(finding: &Finding, span: Span) -> [Position; 2] {
    let Some((source, _)) = &finding.diagnostic.place else { return [(1, 1); 2] };
    [span.start, span.end].map(|offset| {
        let line = source.line(offset);
        (line, 1 + source.slice(Span { start: source.line_starts()[line - 1], end: offset }).chars().count())
    })
}

/// A line that GitHub Actions shows on the file in a pull request.
pub fn annotation(finding: &Finding) -> String {
    let file = finding.diagnostic.position().map(|(path, _)| github::file(path)).unwrap_or_default();
    let level = if finding.lint.severity == Severity::Note { "notice" } else { word(finding.lint.severity) };
    let [(line, column), (end_line, end_column)] = ends(finding, finding.span);
    // GitHub takes columns only within one line.
    let extent = match line == end_line {
        true => format!("col={column},endColumn={end_column}"),
        false => format!("endLine={end_line}"),
    };
    let message = [std::slice::from_ref(&finding.diagnostic.title), &finding.diagnostic.notes].concat().join("\n");
    format!("::{level} file={file},line={line},{extent},title={}::{}", finding.lint.name, github::message(&message))
}

pub fn json(results: &Results) -> Value {
    let fixed = results.fixed.iter().map(|(path, lint)| json!({ "path": display_path(path), "lint": lint.name }));
    json!({
        "version": JSON_VERSION,
        "summary": {
            "files": results.files,
            "errors": count(results, Severity::Error),
            "warnings": count(results, Severity::Warning),
            "idioms": count(results, Severity::Note),
            "fixed": results.fixed.len(),
        },
        "findings": results.findings.iter().map(finding).collect::<Value>(),
        "fixed": fixed.collect::<Value>(),
    })
}

fn finding(finding: &Finding) -> Value {
    let placed = |span: Span, mut fields: Value| {
        let [(line, column), (end_line, end_column)] = ends(finding, span);
        for (key, number) in [("line", line), ("column", column), ("end_line", end_line), ("end_column", end_column)] {
            fields[key] = number.into();
        }
        fields
    };
    let fix = |fix: &Fix| {
        let edits = fix.edits.iter().map(|(span, text)| placed(*span, json!({ "text": text })));
        json!({ "title": fix.title, "keeps_meaning": fix.keeps_meaning, "edits": edits.collect::<Value>() })
    };
    let fields = json!({
        "lint": finding.lint.name,
        "severity": word(finding.lint.severity),
        "message": finding.diagnostic.title,
        "notes": finding.diagnostic.notes,
        "path": path(finding),
        "fixes": finding.fixes.iter().map(fix).collect::<Value>(),
    });
    placed(finding.span, fields)
}
