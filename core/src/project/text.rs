//! Reading text files, and saying how those that are not Unicode were decoded.

use std::io;
use std::path::Path;
use std::sync::Arc;

use super::{Project, locked};
use crate::diagnostic::{Diagnostic, display_path};
use crate::source::{self, Decoded, LegacyEncoding, Source, Span};

/// A file that was decoded by a guess, or with a loss.
pub(super) struct EncodingWarning {
    diagnostic: Diagnostic,
    may_be_code: bool,
}

impl Project {
    /// Reads and decodes any text file.
    pub fn read_text(&self, path: &Path) -> Result<String, Diagnostic> {
        let bytes = self.files().read(path, self.limits().file_size).map_err(|error| match error.kind() {
            io::ErrorKind::FileTooLarge => cannot_read(path, error).hint("`--limit file-size=BYTES` raises the limit"),
            _ => cannot_read(path, error),
        })?;
        self.decode(path, bytes)
    }

    /// Decodes the bytes of a file that was read elsewhere, such as standard input.
    pub fn decode(&self, path: &Path, bytes: Vec<u8>) -> Result<String, Diagnostic> {
        let given = self.store.encoding;
        let Decoded { text, legacy } = source::decode_as(bytes, given).map_err(|cause| cannot_read(path, cause))?;
        if let Some(legacy) = legacy.filter(|legacy| given.is_none() || legacy.is_lossy) {
            let warning = EncodingWarning { diagnostic: warning(path, &text, legacy), may_be_code: legacy.may_be_code };
            locked(&self.store.encoding_warnings).insert(path.to_owned(), warning);
        }
        Ok(text)
    }

    /// A warning for each file read so far whose encoding had to be guessed, in the order of their paths.
    ///
    /// A file in which the guess can only affect comments is left out, unless `is_rewritten` picks it.
    pub fn encoding_warnings(&self, is_rewritten: impl Fn(&Path) -> bool) -> Vec<Diagnostic> {
        let warnings = locked(&self.store.encoding_warnings);
        let wanted = warnings.iter().filter(|(path, warning)| warning.may_be_code || is_rewritten(path));
        wanted.map(|(_, warning)| warning.diagnostic.clone()).collect()
    }
}

fn cannot_read(path: &Path, cause: impl std::fmt::Display) -> Diagnostic {
    Diagnostic::error(format!("cannot read {}: {cause}", display_path(path)))
}

fn warning(path: &Path, text: &str, legacy: LegacyEncoding) -> Diagnostic {
    let (file, encoding) = (display_path(path), legacy.encoding.name());
    let title = match legacy {
        LegacyEncoding { is_lossy: true, .. } => {
            format!("{file} has bytes that are not valid {encoding}, which became `\u{fffd}`")
        }
        LegacyEncoding { is_mixed: true, .. } => {
            format!("{file} is UTF-8 but for some bytes, which were read as {encoding}")
        }
        _ => format!("{file} is not UTF-8, and was read as {encoding}"),
    };
    let in_strings =
        "OpenSCAD takes such bytes for UTF-8, so a string with them has other letters and another length there";
    let notes = Vec::from_iter(legacy.may_be_code.then(|| in_strings.to_owned()));
    Diagnostic { notes, ..Diagnostic::warning(title) }
        .at(&Arc::new(Source::new(path, text)), Span::new(legacy.first, text.ceil_char_boundary(legacy.first + 1)))
        .hint("if this reads wrongly, name the encoding with `--encoding`, or save the file as UTF-8")
}
