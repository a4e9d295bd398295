//! An `include` or `use` points at the translation of its file.

use std::path::Path;

use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, text};
use crate::source::Language;
use crate::syntax::ast::{Import, Stmt};

pub static RULE: Rule = Rule {
    name: "includes",
    summary: "`include` and `use` point at translated files",
    explanation: "The path gets the `.scad2` extension if that file is migrated too, or has been already. A library \
        outside the codebase stays `.scad`, and so does a file that is missing or does not parse.",
    before: "use <parts.scad>",
    after: "use <parts.scad2>",
    can_skip: true,
};

pub fn rewrite(import: &Import, cx: &Context<'_>) -> Option<Rewrite> {
    if !cx.names.is_translated(import) {
        return None;
    }
    let written = cx.text.slice(import.span);
    let extension = Path::new(written).extension().map_or(0, |extension| extension.len() + 1);
    let new = format!("{}.{}", written.get(..written.len() - extension)?, Language::Dialect.extension());
    (new != written).then(|| Rewrite::exact(&RULE, [Edit::quotation(import.span, [text(new)])]))
}

/// An `include` is a statement of a block, and cannot stand alone as a child.
pub fn as_child(statement: &Stmt) -> Rewrite {
    Rewrite::detail(&super::modules::RULE, Edit::wrap(statement.span, "{ ", " }"))
}
