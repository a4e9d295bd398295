//! Workflow commands, which GitHub Actions shows as annotations on the files of a pull request.

use std::env;
use std::path::{MAIN_SEPARATOR, Path};

use crate::diagnostic::display_path;

pub fn is_running_in_actions() -> bool {
    env::var_os("GITHUB_ACTIONS").is_some_and(|value| value == "true")
}

/// The text after a command's closing `::`.
pub fn message(text: &str) -> String {
    text.replace('%', "%25").replace('\r', "%0D").replace('\n', "%0A")
}

/// The value of a command's `file=`.
pub fn file(path: &Path) -> String {
    message(&display_path(path).replace(MAIN_SEPARATOR, "/")).replace(':', "%3A").replace(',', "%2C")
}
