//! Reads whole entries, from a line editor or from a pipe.

use std::io::{self, BufRead, IsTerminal, Read};
use std::path::PathBuf;
use std::sync::Arc;
use std::{env, fs};

use rustyline::error::ReadlineError;
use rustyline::history::FileHistory;
use rustyline::validate::{ValidationContext, ValidationResult, Validator};
use rustyline::{Config, Editor, Helper, completion::Completer, highlight::Highlighter, hint::Hinter};

use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{self, Language, Source};
use crate::syntax::tokens::{TokenKind, tokens};
use crate::syntax::{self, ReplEntry};

pub enum Input {
    Terminal(Box<Editor<EntryValidator, FileHistory>>, Option<PathBuf>),
    Pipe(EntryValidator),
}

/// Says where an entry ends.
pub struct EntryValidator(Limits);

impl EntryValidator {
    fn is_unfinished(&self, text: &str) -> bool {
        matches!(syntax::parse_entry(&Arc::new(Source::new("", text)), &self.0), ReplEntry::Unfinished(_))
    }
}

impl Validator for EntryValidator {
    fn validate(&self, context: &mut ValidationContext<'_>) -> rustyline::Result<ValidationResult> {
        Ok(if self.is_unfinished(context.input()) {
            ValidationResult::Incomplete
        } else {
            ValidationResult::Valid(None)
        })
    }
}

impl Completer for EntryValidator {
    type Candidate = String;
}

impl Hinter for EntryValidator {
    type Hint = String;
}

impl Highlighter for EntryValidator {}

impl Helper for EntryValidator {}

fn cannot_read(cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read standard input: {cause}"))
}

/// `SCAD2_HISTORY`, where an empty value means no file, or a file among the user's data.
fn history_file() -> Option<PathBuf> {
    match env::var_os("SCAD2_HISTORY") {
        Some(path) => (!path.is_empty()).then(|| path.into()),
        None => {
            let folder = dirs::data_local_dir()?.join("scad2");
            fs::create_dir_all(&folder).ok().map(|()| folder.join("history"))
        }
    }
}

impl Input {
    pub fn open(limits: Limits) -> Result<Self, Diagnostic> {
        if !io::stdin().is_terminal() {
            return Ok(Self::Pipe(EntryValidator(limits)));
        }
        let mut editor = Editor::with_config(Config::builder().auto_add_history(true).build()).map_err(cannot_read)?;
        editor.set_helper(Some(EntryValidator(limits)));
        let history = history_file();
        if let Some(path) = &history {
            // The first session has none.
            let _ = editor.load_history(path);
        }
        Ok(Self::Terminal(Box::new(editor), history))
    }

    pub fn is_terminal(&self) -> bool {
        matches!(self, Self::Terminal(..))
    }

    /// `None` at the end of the input. Ctrl-C drops the entry that is being typed.
    pub fn entry(&mut self) -> Result<Option<String>, Diagnostic> {
        match self {
            Self::Pipe(validator) => piped_entry(validator),
            Self::Terminal(editor, history) => match editor.readline("> ") {
                Ok(text) => {
                    if let Some(path) = history {
                        // A history that cannot be saved is no reason to stop.
                        let _ = editor.append_history(path);
                    }
                    Ok(Some(text))
                }
                Err(ReadlineError::Interrupted) => Ok(Some(String::new())),
                Err(ReadlineError::Eof) => Ok(None),
                Err(error) => Err(cannot_read(error)),
            },
        }
    }
}

fn piped_entry(validator: &EntryValidator) -> Result<Option<String>, Diagnostic> {
    let most = validator.0.file_size;
    let mut text = String::new();
    loop {
        let mut bytes = Vec::new();
        let room = (most - text.len()) as u64;
        io::stdin().lock().take(room + 1).read_until(b'\n', &mut bytes).map_err(cannot_read)?;
        if bytes.is_empty() {
            return Ok((!text.is_empty()).then_some(text));
        }
        let line = source::decode(bytes).map_err(cannot_read)?;
        let is_first = text.is_empty();
        text.push_str(&line);
        if text.len() > most {
            return Err(cannot_read(format!("an entry is larger than {most} bytes")));
        }
        if (is_first || !is_inner_row(&line)) && !validator.is_unfinished(&text) {
            return Ok(Some(text));
        }
    }
}

/// Whether a line is like `[1, 2],`, which ends no entry. Parsing a long table at each row would be quadratic.
fn is_inner_row(line: &str) -> bool {
    let last = tokens(line, Language::Dialect).filter(|token| token.kind != TokenKind::Comment).last();
    last.is_some_and(|token| &line[token.span.range()] == ",")
}
