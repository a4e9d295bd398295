//! The one way in which every stage reports a problem.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use codespan_reporting::term::termcolor::Buffer;
use codespan_reporting::{diagnostic as codespan, files::SimpleFile, term};

use crate::source::{Source, Span};

/// Lines longer than this are cut in an excerpt: generated files have lines of megabytes.
const EXCERPT_WIDTH: usize = 160;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    Note,
    Warning,
    Error,
}

/// A problem: a short title, where it is, and what to do about it.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    pub title: String,
    pub place: Option<(Arc<Source>, Span)>,
    /// Plain sentences shown under the excerpt.
    pub notes: Vec<String>,
}

impl Diagnostic {
    pub fn new(severity: Severity, title: impl Into<String>) -> Self {
        Self { severity, title: title.into(), place: None, notes: Vec::new() }
    }

    pub fn error(title: impl Into<String>) -> Self {
        Self::new(Severity::Error, title)
    }

    pub fn warning(title: impl Into<String>) -> Self {
        Self::new(Severity::Warning, title)
    }

    pub fn at(mut self, source: &Arc<Source>, span: Span) -> Self {
        self.place = Some((source.clone(), span));
        self
    }

    pub fn note(mut self, note: impl Into<String>) -> Self {
        self.notes.push(note.into());
        self
    }

    pub fn hint(self, hint: impl fmt::Display) -> Self {
        self.note(format!("hint: {hint}"))
    }

    /// The file and the line, counted from 1.
    pub fn position(&self) -> Option<(&Path, usize)> {
        let (source, span) = self.place.as_ref()?;
        Some((&source.path, source.line(span.start)))
    }

    /// The title, an excerpt of the source and the notes, as a terminal shows them.
    pub fn render(&self, color: bool) -> String {
        let severity = match self.severity {
            Severity::Note => codespan::Severity::Note,
            Severity::Warning => codespan::Severity::Warning,
            Severity::Error => codespan::Severity::Error,
        };
        let mut report = codespan::Diagnostic::new(severity).with_message(&self.title).with_notes(self.notes.clone());
        let mut file = SimpleFile::new(String::new(), String::new());
        if let Some((source, span)) = &self.place {
            let (text, marked) = excerpt(source, *span);
            file = SimpleFile::new(display_path(&source.path), text);
            report = report.with_label(codespan::Label::primary((), marked.range()));
        }
        let mut buffer = if color { Buffer::ansi() } else { Buffer::no_color() };
        match term::emit_to_write_style(&mut buffer, &term::Config::default(), &file, &report) {
            Ok(()) => format!("{}\n", String::from_utf8_lossy(buffer.as_slice()).trim_end()),
            Err(_) => format!("{}\n", self.title),
        }
    }
}

/// The first line of `span`, cut to size, after enough empty lines to keep its number.
fn excerpt(source: &Source, span: Span) -> (String, Span) {
    let text = &source.text;
    let start = text.floor_char_boundary(span.start as usize);
    let line = source.line(start as u32);
    let line_start = source.line_starts()[line - 1] as usize;
    let line_end = text[start..].find(['\r', '\n']).map_or(text.len(), |at| start + at);
    let from = text.ceil_char_boundary(line_start.max(start.saturating_sub(EXCERPT_WIDTH)));
    let to = text.floor_char_boundary(line_end.min(start + EXCERPT_WIDTH));
    let mut shown = "\n".repeat(line - 1);
    let offset = shown.len();
    shown.push_str(&text[from..to]);
    let end = text.floor_char_boundary((span.end as usize).clamp(start, to));
    (shown, Span::new(offset + start - from, offset + end - from))
}

/// A path as the user would type it: relative to the working folder when it lies inside.
pub fn display_path(path: &Path) -> String {
    let here = std::env::current_dir().unwrap_or_default();
    match path.strip_prefix(&here) {
        Ok(inside) if inside.as_os_str().is_empty() => ".".to_owned(),
        Ok(inside) => inside.display().to_string(),
        Err(_) => path.display().to_string(),
    }
}

impl fmt::Display for Diagnostic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.render(false).trim_end())
    }
}

impl std::error::Error for Diagnostic {}
