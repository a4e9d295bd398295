//! The exit statuses.

use std::process::ExitCode;

use crate::diagnostic::Diagnostic;

/// How a command ended. The later ones are worse, so `max` combines them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    Fine = 0,
    /// A difference, a failing program, or a file that was not translated.
    Failed = 1,
    /// Bad usage, or a file that cannot be read or written.
    Trouble = 2,
    /// Ctrl-C, numbered as shells do.
    Interrupted = 130,
}

/// What a command returns. An error is printed, and means [`Status::Trouble`].
pub type Ending = Result<Status, Diagnostic>;

impl Status {
    pub fn failed_if(failed: bool) -> Self {
        if failed { Self::Failed } else { Self::Fine }
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(status as u8)
    }
}
