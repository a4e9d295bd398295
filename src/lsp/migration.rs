//! "Migrate this file": what `scad2 migrate FILE` does, with a question where that would need `--force`.

use std::path::{Path, PathBuf};

use lsp_server::Response;
use lsp_types::request::{ShowDocument, ShowMessageRequest};
use lsp_types::{
    ExecuteCommandParams, MessageActionItem, MessageType, ShowDocumentParams, ShowMessageRequestParams, Uri,
};

use super::requests::Answer;
use super::server::Server;
use super::{Event, catch_panic, in_background};
use crate::check::{Silent, Verdict};
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::migrate::{self, Action, Existing, Layout, Migrated, Migration};
use crate::settings::Flags;
use crate::source::Language;

/// Its one argument is the URI of a `.scad` file.
pub const COMMAND: &str = "scad2.migrate";

const REPLACE: &str = "Replace";

pub enum Report {
    Done {
        translation: PathBuf,
        level: MessageType,
        summary: String,
    },
    /// Another file is where the translation belongs.
    InTheWay {
        original: PathBuf,
        translation: PathBuf,
    },
    Failed(String),
}

impl Server {
    pub fn execute(&mut self, params: ExecuteCommandParams) -> Answer<()> {
        if params.command != COMMAND {
            return Err(format!("there is no command `{}`", params.command));
        }
        let uri: Option<Uri> = params.arguments.first().and_then(|argument| argument.as_str()?.parse().ok());
        let path =
            uri.map(|uri| self.workspace.path_of(&uri)).filter(|path| Language::of(path) == Some(Language::OpenScad));
        let path = path.ok_or_else(|| format!("`{COMMAND}` takes the URI of a .scad file"))?;
        if let Some(document) = self.workspace.documents.get(&path) {
            let saved = self.workspace.settings(&path).project().read_text(&path);
            if !saved.is_ok_and(|saved| saved.lines().eq(document.source.text.lines())) {
                return Err(format!("Save {} before migrating it.", name(&path)));
            }
        }
        self.start_migration(path, Existing::Keep);
        Ok(())
    }

    fn start_migration(&self, original: PathBuf, existing: Existing) {
        let (events, mut flags) = (self.events.clone(), self.workspace.flags.clone());
        // The short limit is for the runs that nobody asked for.
        flags.limits.time = flags.limits.time.max(Limits::default().time);
        in_background(move || {
            let fault = || Err(Diagnostic::error("this is a fault in scad2; please report it"));
            let report =
                catch_panic(|| migrate(&original, &flags, existing)).unwrap_or_else(fault).unwrap_or_else(|error| {
                    let place =
                        error.position().map(|(path, line)| format!("{}:{line}: ", name(path))).unwrap_or_default();
                    Report::Failed(format!("{} was not migrated: {place}{}", name(&original), error.title))
                });
            let _ = events.send(Event::Migrated(report));
        });
    }

    pub fn on_migration_finished(&mut self, report: Report) {
        match report {
            Report::Failed(cause) => self.client.show(MessageType::ERROR, cause),
            Report::InTheWay { original, translation } => {
                let action =
                    |title: &str| MessageActionItem { title: title.to_owned(), properties: Default::default() };
                let question = self.client.request::<ShowMessageRequest>(ShowMessageRequestParams {
                    typ: MessageType::WARNING,
                    message: format!("{} exists, and differs from the translation.", name(&translation)),
                    actions: Some(vec![action("Keep"), action(REPLACE)]),
                });
                self.questions.push((question, original));
            }
            Report::Done { translation, level, summary } => {
                self.client.show(level, summary);
                self.changed(None);
                let can_show = self.editor.as_ref().is_some_and(|editor| editor.shows_documents);
                if let Some(uri) = self.workspace.uri_of(&translation).filter(|_| can_show) {
                    let params = ShowDocumentParams { uri, external: None, take_focus: Some(true), selection: None };
                    self.client.request::<ShowDocument>(params);
                }
            }
        }
    }

    pub fn on_response(&mut self, response: &Response) {
        let Some(at) = self.questions.iter().position(|(question, _)| *question == response.id) else { return };
        let (_, original) = self.questions.swap_remove(at);
        if response.response_result.as_ref().is_ok_and(|chosen| chosen["title"] == REPLACE) {
            self.start_migration(original, Existing::Replace);
        }
    }
}

fn migrate(original: &Path, flags: &Flags, existing: Existing) -> Result<Report, Diagnostic> {
    let layout = Layout::find(&[original.to_owned()], None, flags)?;
    let options = migrate::Options::new(&layout.settings, flags, existing);
    let migration = migrate::migrate(&layout.settings.project(), layout, &options, &Silent);
    let Some(file) = migration.files.first() else {
        let mut errors = migration.left.iter().flat_map(|left| &left.errors).chain(&migration.diagnostics);
        return Err(errors.next().cloned().unwrap_or_else(|| Diagnostic::error("the settings exclude it")));
    };
    let translation = file.entry.to.clone();
    if file.action == Action::Keep {
        return Ok(Report::InTheWay { original: original.to_owned(), translation });
    }
    if let Some(error) = migration.write().into_iter().next() {
        return Err(error);
    }
    let (original, written) = (name(original), name(&translation));
    let done =
        if file.action == Action::Write { format!("Wrote {written}") } else { format!("{written} is up to date") };
    let mut summary = format!("{done}. Verdict: {}.", file.verdict.words());
    let caveats = caveats(file, &migration);
    if file.verdict == Verdict::Same && caveats.is_empty() {
        return Ok(Report::Done { translation, level: MessageType::INFO, summary });
    }
    summary.extend((!caveats.is_empty()).then(|| format!(" Note {}.", caveats.join(", "))));
    summary += &format!(" `scad2 migrate --dry-run {original}` says more.");
    Ok(Report::Done { translation, level: MessageType::WARNING, summary })
}

/// What the verdict does not cover.
fn caveats(file: &Migrated, migration: &Migration) -> Vec<String> {
    let counts = [
        (file.unresolved.len(), "missing file or unknown name", "missing files or unknown names"),
        (file.edges.len(), "edge input that differs", "edge inputs that differ"),
        (file.intended().count(), "intended change", "intended changes"),
        (file.warnings.len() + migration.diagnostics.len(), "warning", "warnings"),
    ];
    let found = counts.into_iter().filter(|(count, ..)| *count > 0);
    let counted = found.map(|(count, one, many)| format!("{count} {}", if count == 1 { one } else { many }));
    counted.chain(file.other_version.iter().map(|_| "a different result in another OpenSCAD".to_owned())).collect()
}

fn name(path: &Path) -> String {
    path.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
