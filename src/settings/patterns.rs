//! The patterns of `--exclude` and `exclude`, which are written as in `.gitignore`.

use std::path::Path;
use std::str::FromStr;

use ignore::Match;
use ignore::gitignore::{Gitignore, GitignoreBuilder};

use crate::diagnostic::Diagnostic;

/// A pattern that is known to be well formed.
#[derive(Clone, Debug)]
pub struct Pattern(String);

impl FromStr for Pattern {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        // A shell completes a name to `./old/`, which git would not match with anything.
        let pattern = text.strip_prefix("./").map_or_else(|| text.to_owned(), |rest| format!("/{rest}"));
        GitignoreBuilder::new("").add_line(None, &pattern).map_err(|error| error.to_string())?;
        Ok(Self(pattern))
    }
}

impl Pattern {
    pub(super) fn as_str(&self) -> &str {
        &self.0
    }

    /// The file or folder that the pattern names, if it is taken as a plain path.
    pub(super) fn as_path(&self) -> &Path {
        Path::new(&self.0)
    }
}

#[derive(Clone, Debug, Default)]
pub struct Patterns(Option<Gitignore>);

impl Patterns {
    pub fn new(patterns: &[Pattern]) -> Result<Self, Diagnostic> {
        if patterns.is_empty() {
            return Ok(Self(None));
        }
        let cannot = |error: ignore::Error| Diagnostic::error(format!("cannot use the excluded paths: {error}"));
        let mut builder = GitignoreBuilder::new(".");
        for pattern in patterns {
            builder.add_line(None, &pattern.0).map_err(cannot)?;
        }
        builder.build().map(Some).map(Self).map_err(cannot)
    }

    /// The pattern that excludes `path` itself, where the patterns start from `folder`.
    pub fn excluding(&self, folder: &Path, path: &Path, is_folder: bool) -> Option<&str> {
        let inside = path.strip_prefix(folder).ok().filter(|inside| !inside.as_os_str().is_empty())?;
        match self.0.as_ref()?.matched(inside, is_folder) {
            Match::Ignore(glob) => Some(glob.original()),
            Match::None | Match::Whitelist(_) => None,
        }
    }
}
