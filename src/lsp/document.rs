//! A file that is open in the editor.

use std::path::Path;
use std::sync::Arc;

use lsp_types::{TextDocumentContentChangeEvent, Uri};

use super::analysis::Surroundings;
use super::positions::{self, changed_spans};
use super::runner::RunResults;
use crate::source::{Language, Source};

pub struct Document {
    pub uri: Uri,
    /// The editor's number for this state of the text.
    pub revision: i32,
    pub language: Language,
    pub source: Arc<Source>,
    pub surroundings: Surroundings,
    pub last_run: Option<RunResults>,
}

impl Document {
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    pub fn apply(&mut self, change: TextDocumentContentChangeEvent) {
        let text = match change.range {
            Some(range) => {
                let mut text = self.source.text.clone();
                text.replace_range(positions::span(&self.source, range).range(), &change.text);
                text
            }
            None => change.text,
        };
        if let Some(run) = &mut self.last_run {
            let (old, new) = changed_spans(&self.source.text, &text);
            run.follow_edit(old, new);
        }
        self.source = Arc::new(Source::new(self.path(), text));
    }
}
