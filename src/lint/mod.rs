//! Finds mistakes in either language without running anything, and the places where the dialect has a better idiom.
//!
//! Each lint is a file in `lints/`. It reports what it can prove from the names and the forms of the code, since a
//! linter that cries wolf is turned off. A fix is data: the editor offers them all, and [`fix`] applies those that the
//! check confirms.

mod allow;
mod context;
mod finding;
mod fixing;
mod lints;
mod surroundings;
mod types;

use std::sync::Arc;

pub use finding::{Finding, Fix, Lint, apply_edits};
pub use fixing::{Fixed, fix};
pub use lints::LINTS;
pub use surroundings::Tree;

use crate::bindings::{Bindings, TopLevel};
use crate::project::File;
use crate::stack;
use context::Context;

/// The lint of this name.
pub fn named(name: &str) -> Option<&'static Lint> {
    LINTS.iter().copied().find(|lint| lint.name == name)
}

/// The names of the lints that can be turned off.
pub fn names() -> Vec<&'static str> {
    LINTS.iter().filter(|lint| lint.can_skip()).map(|lint| lint.name).collect()
}

/// The findings in a file that parses, in the order of the text, less those that `skipped` or its comments turn off.
pub fn check(top: &TopLevel, file: &Arc<File>, bindings: &Bindings, skipped: &[String]) -> Vec<Finding> {
    let mut findings = check_with_guesses(top, file, bindings, skipped);
    findings.retain(|finding| !finding.is_guess);
    findings
}

fn check_with_guesses(top: &TopLevel, file: &Arc<File>, bindings: &Bindings, skipped: &[String]) -> Vec<Finding> {
    let (allowed, mut findings) = allow::Allowed::read(&file.source, file.language);
    findings.extend(stack::with_room(|| lints::run(&Context::new(top, file, bindings))));
    findings.retain(|finding| !skipped.iter().any(|name| name == finding.lint.name) && !allowed.covers(finding));
    findings.sort_by_key(|finding| finding.span);
    findings
}
