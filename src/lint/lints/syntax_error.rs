//! A text that is not a program.

use crate::diagnostic::{Diagnostic, Severity};
use crate::limits::Limits;
use crate::lint::{Finding, Lint};
use crate::project::File;
use crate::source::Language;
use crate::syntax::parse_tolerant;

pub static LINT: Lint = Lint {
    name: "syntax-error",
    severity: Severity::Error,
    summary: "The text does not parse",
    explanation: "Every syntax error of a file is reported, one for a statement and up to 100, where `run` stops at \
        the first. The other lints wait until the file parses.",
    language: Language::OpenScad,
    before: "size = [1, 2 3];",
    after: "size = [1, 2, 3];",
};

pub fn findings(file: &File, limits: &Limits) -> Vec<Finding> {
    let (_, errors) = parse_tolerant(&file.source, file.language, limits);
    let finding = |diagnostic: Diagnostic| {
        let span = diagnostic.place.as_ref().map(|(_, span)| *span).unwrap_or_default();
        Finding { diagnostic, ..Finding::new(&LINT, &file.source, span, "") }
    };
    errors.into_iter().map(finding).collect()
}
