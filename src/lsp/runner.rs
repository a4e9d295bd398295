//! Runs a model when it is saved, on a thread of its own, for its messages and the values of its variables.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, Sender};

use rustc_hash::FxHashMap;

use super::{Event, catch_panic, in_background};
use crate::bindings::{BindingKind, TopLevel};
use crate::diagnostic::{Diagnostic, Severity};
use crate::eval::{self, FailureKind, MessageKind, Outcome};
use crate::project::imports::Graph;
use crate::project::{File, Project};
use crate::settings::{Settings, choice};
use crate::source::{Language, Location, Source, Span};
use crate::syntax::ast::{Expr, ExprKind, Ident, Name};
use crate::version::Version;

/// Of a value or a message, in bytes.
const LONGEST_TEXT: usize = 1000;
const MOST_MESSAGES: usize = 200;

pub struct Job {
    pub document: Arc<Source>,
    /// The document, or the file that includes it.
    pub root: PathBuf,
    pub settings: Settings,
    pub open: Vec<(Arc<Source>, Language)>,
}

pub struct FinishedRun {
    /// The text that was run.
    pub document: Arc<Source>,
    pub results: RunResults,
}

pub struct RunResults {
    pub messages: Vec<RunMessage>,
    /// Of the top-level variables, as `echo` prints them.
    pub values: FxHashMap<Name, String>,
    pub dependencies: Vec<PathBuf>,
    pub version: Version,
    /// Whether the document has changed since.
    pub is_outdated: bool,
}

pub struct RunMessage {
    /// In the document. For a message from another file, the call or import that led there.
    pub span: Span,
    pub diagnostic: Diagnostic,
}

impl RunResults {
    /// Moves the messages with their text, after `old` has been replaced by `new`. Those on changed text go.
    pub fn follow_edit(&mut self, old: Span, new: Span) {
        self.is_outdated |= old.start < old.end || new.start < new.end;
        self.messages.retain_mut(|RunMessage { span, .. }| {
            let follows = span.start >= old.end;
            if follows {
                *span = Span { start: span.start - old.end + new.end, end: span.end - old.end + new.end };
            }
            follows || span.end <= old.start
        });
    }
}

pub struct Runner {
    jobs: Sender<(Job, Arc<AtomicBool>)>,
    /// Cancels each document's latest job.
    cancels: FxHashMap<PathBuf, Arc<AtomicBool>>,
}

impl Runner {
    pub fn start(events: Sender<Event>) -> Self {
        let (jobs, waiting) = mpsc::channel::<(Job, Arc<AtomicBool>)>();
        in_background(move || {
            for (job, cancel) in waiting.iter().filter(|(_, cancel)| !cancel.load(Ordering::Relaxed)) {
                let results = catch_panic(|| job.run(&cancel)).flatten();
                if let Some(results) = results.filter(|_| !cancel.load(Ordering::Relaxed)) {
                    let _ = events.send(Event::Ran(FinishedRun { document: job.document, results }));
                }
            }
        });
        Self { jobs, cancels: FxHashMap::default() }
    }

    /// An earlier job for the same document is cancelled.
    pub fn submit(&mut self, job: Job) {
        let cancel = Arc::new(AtomicBool::new(false));
        self.cancel(&job.document.path);
        self.cancels.insert(job.document.path.clone(), cancel.clone());
        let _ = self.jobs.send((job, cancel));
    }

    pub fn cancel(&mut self, document: &Path) {
        if let Some(cancel) = self.cancels.remove(document) {
            cancel.store(true, Ordering::Relaxed);
        }
    }
}

impl Job {
    /// In a project of its own, so that it shares no state with the main thread and leaves nothing behind.
    /// `None` if the document does not parse.
    fn run(&self, cancel: &Arc<AtomicBool>) -> Option<RunResults> {
        let disk = self.settings.project();
        let open = self.open.iter().map(|(source, language)| disk.parse(&source.path, *language, &source.text));
        let project = disk.with_files(open);
        let (root, document) = (project.load(&self.root).ok()?, project.load(&self.document.path).ok()?);
        if !document.errors.is_empty() {
            return None;
        }
        let options = eval::Options { preview: true, cancel: Some(cancel.clone()), ..self.settings.eval_options() };
        let outcome = match self.settings.version {
            Some(_) => eval::run(&project, &root, &options),
            None => choice::run(&project, &root, &options).0,
        };
        let ran_away = outcome.failure.as_ref().is_some_and(|failure| failure.kind == FailureKind::Limit);
        let options = eval::Options { version: outcome.version, ..options };
        Some(RunResults {
            messages: messages(&project, &document, &outcome),
            values: if ran_away { FxHashMap::default() } else { values(&project, &root, &options) },
            dependencies: outcome.dependencies,
            version: outcome.version,
            is_outdated: false,
        })
    }
}

fn values(project: &Project, root: &Arc<File>, options: &eval::Options) -> FxHashMap<Name, String> {
    let top_level = TopLevel::new(project, root, options.version);
    let (_, values) = eval::with_definitions(project, root, options, |session| {
        let variables = top_level.definitions().filter(|binding| binding.kind == BindingKind::Variable);
        let values = variables.filter_map(|binding| {
            let ident = Ident { name: binding.name, span: Span::default(), quoted: true };
            let text = session.evaluate(root, &Expr { span: ident.span, kind: ExprKind::Name(ident) }).1?;
            Some((binding.name, shortened(&text)))
        });
        values.collect()
    });
    values.unwrap_or_default()
}

/// The failure first. Messages from one place are shown as the first of them, with their number.
fn messages(project: &Project, document: &Arc<File>, outcome: &Outcome) -> Vec<RunMessage> {
    let graph = Graph::new(project, std::slice::from_ref(document));
    let import_leading_to = |path: &Path| {
        let leads_there =
            |target: usize| graph.reached([target], |_| true).iter().any(|&at| graph.files[at].path() == path);
        graph.edges[0].iter().find(|edge| edge.target.is_some_and(leads_there)).map(|edge| edge.import.span)
    };
    let mut messages = Vec::new();
    if let Some(failure) = &outcome.failure {
        let place = failure.diagnostic.place.as_ref();
        let inside = place.filter(|(source, _)| source.path == document.path()).map(|(_, span)| *span);
        let call = failure.trace.iter().find(|(_, call)| call.file == document.id).map(|(_, call)| call.span);
        let span = inside.or(call).or_else(|| import_leading_to(&place?.0.path)).unwrap_or_default();
        let diagnostic = Diagnostic { title: shortened(&failure.diagnostic.title), ..failure.diagnostic.clone() };
        messages.push(RunMessage { span, diagnostic });
    }
    let is_echo = |message: &eval::Message| message.kind == MessageKind::Echo;
    let mut counts: FxHashMap<(Location, bool), usize> = FxHashMap::default();
    let mut firsts: Vec<&eval::Message> = outcome.messages.iter().collect();
    firsts.retain(|message| {
        *counts.entry((message.location, is_echo(message))).and_modify(|n| *n += 1).or_insert(1) == 1
    });
    firsts.sort_by_key(|message| is_echo(message));
    for message in firsts.into_iter().take(MOST_MESSAGES) {
        let file = project.file(message.location.file);
        let span = if file.id == document.id { Some(message.location.span) } else { import_leading_to(file.path()) };
        let Some(span) = span else { continue };
        let mut diagnostic = match message.kind {
            MessageKind::Echo => Diagnostic::new(Severity::Note, format!("ECHO: {}", shortened(&message.text))),
            MessageKind::Warning | MessageKind::Deprecation => Diagnostic::warning(shortened(&message.text)),
        };
        let more = counts[&(message.location, is_echo(message))] - 1;
        diagnostic = message.hint.iter().fold(diagnostic, Diagnostic::hint);
        diagnostic.notes.extend((more > 0).then(|| format!("and {more} more from here")));
        messages.push(RunMessage { span, diagnostic: diagnostic.at(&file.source, message.location.span) });
    }
    messages
}

fn shortened(text: &str) -> String {
    match text.len() > LONGEST_TEXT {
        true => format!("{}…", &text[..text.floor_char_boundary(LONGEST_TEXT)]),
        false => text.to_owned(),
    }
}
