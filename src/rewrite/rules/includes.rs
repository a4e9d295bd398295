//! An `include` or `use` points at the translation of its file.

use std::path::Path;

use crate::project::imports::trailing_include;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, text};
use crate::rewrite::text::closing;
use crate::source::Language;
use crate::syntax::ast::{Expr, Import, Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "includes",
    summary: "`include` and `use` point at translated files",
    explanation: "The path gets the `.scad2` extension if that file is migrated too, or has been already. A library \
        outside the codebase stays `.scad`, and so does a file that is missing or does not parse.\n\n\
        An `include` may also stand for a value or for items of a list. OpenSCAD pastes the file's text, so the `,` or `;` \
        after it may be in that file. The translation has it after the `include`. After a call, an `include` \
        goes in braces. Only its file's first shape is the call's child, so any others follow the call, with a warning.",
    before: "use <parts.scad>",
    after: "use <parts.scad2>",
    can_skip: true,
};

/// The dialect needs the edits below even if this rule is skipped, so they count as part of one that cannot be.
static PUNCTUATION: &Rule = &super::modules::RULE;

pub fn rewrite(import: &Import, cx: &Context<'_>) -> Option<Rewrite> {
    translated_path(import, cx).map(|new| Rewrite::exact(&RULE, [Edit::quotation(import.span, [text(new)])]))
}

/// `None` if the path stays as it is.
fn translated_path(import: &Import, cx: &Context<'_>) -> Option<String> {
    if !cx.names.is_translated(import) {
        return None;
    }
    let written = cx.text.slice(import.span);
    let extension = Path::new(written).extension().map_or(0, |extension| extension.len() + 1);
    let new = format!("{}.{}", written.get(..written.len() - extension)?, Language::Dialect.extension());
    (new != written).then_some(new)
}

/// An `include` is a statement of a block, and cannot stand alone as a child. Only its first shape is the child.
pub fn as_child(statement: &Stmt, cx: &Context<'_>) -> Rewrite {
    let edit = match &statement.kind {
        StmtKind::Include(import) if cx.names.has_several_shapes(import) => {
            Edit::wrap(statement.span, "{ ({ ", " })[0]; }")
        }
        _ => Edit::wrap(statement.span, "{ ", " }"),
    };
    Rewrite::detail(PUNCTUATION, edit)
}

/// Where a statement ends in such an `include`, the file's other shapes follow that statement.
pub fn later_shapes(statement: &Stmt, is_listed: bool, cx: &Context<'_>) -> Option<Rewrite> {
    let import = trailing_include(statement).filter(|import| cx.names.has_several_shapes(import))?;
    let path = translated_path(import, cx).unwrap_or_else(|| cx.text.slice(import.span).to_owned());
    let (before, after) = if is_listed { (",", "") } else { ("", ";") };
    let edit = Edit::wrap(statement.span, "", format!("{before} each ({{ include <{path}> }})[1..]{after}"));
    let warning = cx.warning("only the first shape of this file belongs to the call before it", import.span);
    let warning = warning.note("the translation keeps that, in a form that `scad2 build` cannot compile");
    let warning = warning.hint("if the call is meant for all of them, put the `include` in braces in the original");
    Some(Rewrite::exact(PUNCTUATION, [edit]).warn(Some(warning)))
}

/// Adds the `,` after an item of a list that ends with an `include`, where the included file had it.
pub fn missing_comma(item: &Expr, cx: &Context<'_>) -> Option<Rewrite> {
    let is_missing = || !matches!(cx.text.slice(cx.text.token_at(item.span.end)), "," | "]");
    (cx.text.slice(item.span).ends_with('>') && is_missing())
        .then(|| Rewrite::detail(PUNCTUATION, Edit::wrap(item.span, "", ",")))
}

/// Adds the `;` of `x = include <value.scad>`, where the included file had it.
pub fn missing_semicolon(assignment: &Stmt, cx: &Context<'_>) -> Option<Rewrite> {
    (!cx.text.slice(assignment.span).ends_with(';'))
        .then(|| Rewrite::detail(PUNCTUATION, Edit::wrap(assignment.span, "", ";")))
}

/// Drops that `;` from the included file, where it would make a statement of the value.
pub fn surplus_semicolon(items: &Stmt, cx: &Context<'_>) -> Option<Rewrite> {
    cx.text.slice(items.span).ends_with(';').then(|| Rewrite::detail(PUNCTUATION, Edit::remove(closing(items.span))))
}
