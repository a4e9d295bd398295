//! An `include` or `use` that brings in nothing.

use crate::diagnostic::display_path;
use crate::lint::context::Context;
use crate::project::imports::imports_of;
use crate::source::Language;
use crate::syntax::ast::Import;

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "missing-file",
    severity: Severity::Warning,
    summary: "An `include` or `use` names a file that is missing or does not parse",
    explanation: "The file is looked for beside the one that names it, then in the library folders. While one is \
        missing, any name could be defined in it, so `undefined-name` says nothing.",
    language: Language::OpenScad,
    before: "include <no-such-file.scad>\ncube(1);",
    after: "cube(1);",
};

pub fn check(cx: &Context<'_>) -> Vec<Finding> {
    let own = imports_of(cx.file).into_iter().filter_map(|(import, _)| check_import(cx, import));
    let mut findings: Vec<Finding> = own.collect();
    if findings.is_empty() {
        findings.extend(further_away(cx));
    }
    findings
}

fn check_import(cx: &Context<'_>, import: &Import) -> Option<Finding> {
    let project = cx.top.project();
    let Some(path) = project.find(cx.file, &import.path) else {
        let finding = cx.finding(&LINT, import.span, format!("there is no file {}", import.path));
        return Some(match project.find_in_other_case(cx.file, &import.path) {
            Some(other) => finding.did_you_mean(import.span, &other),
            None => finding.hint("a library's folder is named by `libraries` in scad2.toml, or by OPENSCADPATH"),
        });
    };
    let title = match (!import.is_font()).then(|| project.load(&path))? {
        Ok(file) => format!("{} has a syntax error on line {}", import.path, file.errors.first()?.position()?.1),
        Err(error) => error.title,
    };
    Some(cx.finding(&LINT, import.span, title))
}

/// A file that an imported one lacks. It is reported on the first import, to explain why no undefined name is.
fn further_away(cx: &Context<'_>) -> Option<Finding> {
    let is_root = cx.top.files().first().is_some_and(|root| root.id == cx.file.id);
    let (path, by) = cx.top.first_unreadable_import().filter(|_| is_root)?;
    let (import, _) = imports_of(cx.file).into_iter().next()?;
    let title = match path {
        Some(path) => format!("{} needs {path}, which is missing", display_path(by.path())),
        None => format!("{} is needed here, and has a syntax error", display_path(by.path())),
    };
    Some(cx.finding(&LINT, import.span, title))
}
