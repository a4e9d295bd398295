//! Echoes, warnings and failures, in OpenSCAD's style and as JSON.

use std::fmt::Write;
use std::path::{Path, PathBuf};

use serde_json::{Value as Json, json};

use super::Job;
use crate::diagnostic::display_path;
use crate::eval::{Failure, FailureKind, Message, MessageKind, Missing, Outcome};
use crate::project::Project;
use crate::settings::choice::Choice;
use crate::source::Location;
use crate::syntax::ast::Name;

/// A longer trace shows this many calls at each end.
const TRACE_ENDS: usize = 12;

fn position(project: &Project, location: Location) -> (String, usize) {
    let file = project.file(location.file);
    (display_path(file.path()), file.source.line(location.span.start))
}

fn in_file_and_line(project: &Project, location: Location) -> String {
    let (file, line) = position(project, location);
    format!("in file {file}, line {line}")
}

fn push_message(out: &mut String, project: &Project, message: &Message) {
    let _ = match message.kind {
        MessageKind::Echo => writeln!(out, "ECHO: {}", message.text),
        MessageKind::Warning => {
            writeln!(out, "WARNING: {} {}", message.text, in_file_and_line(project, message.location))
        }
        MessageKind::Deprecation => {
            writeln!(out, "DEPRECATED: {} {}", message.text, in_file_and_line(project, message.location))
        }
    };
}

fn push_trace(out: &mut String, project: &Project, failure: &Failure) {
    let hidden = TRACE_ENDS..failure.trace.len().saturating_sub(TRACE_ENDS);
    for (depth, (name, location)) in failure.trace.iter().enumerate() {
        if !hidden.contains(&depth) {
            let _ = writeln!(out, "TRACE: called by '{name}' {}", in_file_and_line(project, *location));
        } else if depth == hidden.start {
            let _ = writeln!(out, "TRACE: ({} more calls)", hidden.len());
        }
    }
}

/// For the unknown variable of `-D part=lid`, where the shell has usually taken the quotes.
fn quoting_hint(job: &Job, project: &Project, message: &Message) -> Option<String> {
    let Some(Missing::Variable(word)) = &message.missing else { return None };
    let text = &project.file(message.location.file).source.text;
    let define = job.args.defines.iter().find(|define| text.starts_with(define.as_str()))?;
    let (name, _) = define.split_once('=').filter(|(_, value)| value.trim() == word.as_str())?;
    Some(format!("a string needs quotes that the shell leaves alone: -D '{name}=\"{word}\"'"))
}

/// Prints a run's messages to standard error. A failure comes with an excerpt of the source.
pub fn show(job: &Job, project: &Project, outcome: &Outcome) {
    let mut out = String::new();
    if !job.args.quiet {
        for message in &outcome.messages {
            push_message(&mut out, project, message);
            let unquoted = quoting_hint(job, project, message);
            out.extend(unquoted.as_ref().or(message.hint.as_ref()).iter().map(|hint| format!("  hint: {hint}\n")));
        }
    }
    if let Some(failure) = &outcome.failure {
        out.push_str(&failure.diagnostic.render(job.console.color_err));
        push_trace(&mut out, project, failure);
    }
    job.console.eprint(out);
}

/// Warns of each `-D` that none of a model's runs read. That is no warning of the model's, so it never stops a run.
pub fn show_unread_defines(job: &Job, outcomes: &[&Outcome]) {
    let Some((first, others)) = outcomes.split_first().filter(|_| !job.args.quiet) else { return };
    let is_unread_by = |name: &Name, other: &Outcome| other.unread_defines.iter().any(|(unread, _)| unread == name);
    for (name, meant) in
        first.unread_defines.iter().filter(|(name, _)| others.iter().all(|other| is_unread_by(name, other)))
    {
        let hint = meant.map(|meant| format!("  hint: did you mean `{meant}`?\n")).unwrap_or_default();
        job.console.eprint(format!("WARNING: -D sets '{name}', which nothing reads\n{hint}"));
    }
}

/// The contents of an `.echo` file.
pub fn echo_file(project: &Project, outcome: &Outcome) -> String {
    let mut out = String::new();
    outcome.messages.iter().for_each(|message| push_message(&mut out, project, message));
    if let Some(failure) = &outcome.failure {
        let place =
            failure.diagnostic.position().map(|(path, line)| format!(" in file {}, line {line}", display_path(path)));
        let _ = writeln!(out, "ERROR: {}{}", failure.diagnostic.title, place.unwrap_or_default());
        push_trace(&mut out, project, failure);
    }
    out
}

/// Whether two runs have the same to say, so that it need be shown only once.
pub fn are_alike(a: &Outcome, b: &Outcome) -> bool {
    let cause = |outcome: &Outcome| outcome.failure.as_ref().map(|failure| failure.diagnostic.title.clone());
    a.messages.iter().map(|message| &message.text).eq(b.messages.iter().map(|message| &message.text))
        && cause(a) == cause(b)
}

pub fn json(
    project: &Project,
    outcome: &Outcome,
    choice: Option<&Choice>,
    succeeded: bool,
    written: &[&Path],
    read: &[PathBuf],
) -> Json {
    let placed = |key: &str, text: &str, location| {
        let (file, line) = position(project, location);
        json!({ key: text, "file": file, "line": line })
    };
    let of_kind = |kind| -> Vec<Json> {
        let messages = outcome.messages.iter().filter(|message| message.kind == kind);
        let with_hint = |message: &Message| {
            let mut json = placed("text", &message.text, message.location);
            message.hint.iter().for_each(|hint| json["hint"] = hint.as_str().into());
            json
        };
        messages.map(with_hint).collect()
    };
    let failure = outcome.failure.as_ref().map(|failure| {
        let position = failure.diagnostic.position();
        json!({
            "kind": match failure.kind {
                FailureKind::Invalid => "invalid",
                FailureKind::Runtime | FailureKind::Recursion => "runtime",
                FailureKind::Limit => "limit",
            },
            "text": failure.diagnostic.title,
            "file": position.map(|(path, _)| display_path(path)),
            "line": position.map(|(_, line)| line),
            "trace": failure.trace.iter().map(|(name, location)| placed("name", name, *location)).collect::<Vec<_>>(),
        })
    });
    json!({
        "ok": succeeded,
        "echoes": of_kind(MessageKind::Echo),
        "warnings": of_kind(MessageKind::Warning),
        "deprecations": of_kind(MessageKind::Deprecation),
        "unread_defines": outcome.unread_defines.iter().map(|(name, _)| name.as_str()).collect::<Vec<_>>(),
        "failure": failure,
        "outputs": written.iter().map(|path| display_path(path)).collect::<Vec<_>>(),
        "dependencies": read.iter().map(|path| display_path(path)).collect::<Vec<_>>(),
        "openscad": {
            "version": outcome.version.to_string(),
            "features": outcome.version.features().map(|feature| feature.name()).collect::<Vec<_>>(),
            "chosen_because": choice.map(|choice| &choice.cause),
        },
    })
}
