//! A definition that a later one in the same block and file replaces.

use crate::lint::context::Context;
use crate::source::Language;

use crate::bindings::BindingKind;
use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "overwritten",
    severity: Severity::Warning,
    summary: "A later definition in the same block replaces this one",
    explanation: "OpenSCAD keeps only the last definition of a name in a block, and uses it everywhere, also above \
        it. Overriding a definition of an included file is the usual way to configure a library, and is not \
        reported.",
    language: Language::OpenScad,
    before: "size = 10;\ncube(size);\nsize = 20;\nsphere(size);",
    after: "size = 10;\ncube(size);\nradius = 20;\nsphere(radius);",
};

pub fn check(cx: &Context<'_>) -> Vec<Finding> {
    let mut findings = Vec::new();
    for last in &cx.bindings.definitions {
        let line = cx.file.source.line(last.span.start);
        // A file that is included twice has each of its definitions twice.
        for earlier in last.replaced.iter().filter(|earlier| earlier.file == cx.file.id && earlier.span < last.span) {
            let title = match last.kind {
                BindingKind::Parameter => format!("`{}` is a parameter twice", last.name),
                _ => format!("this `{}` is never used: the one on line {line} replaces it", last.name),
            };
            findings.push(cx.finding(&LINT, earlier.span, title));
        }
    }
    findings.sort_by_key(|finding| finding.span);
    findings.dedup_by_key(|finding| finding.span);
    findings
}
