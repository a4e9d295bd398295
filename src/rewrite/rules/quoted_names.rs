//! A name that the dialect reserves goes in backticks.

use std::borrow::Cow;

use crate::resolve::NameKind;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::source::Language;
use crate::syntax::ast::Ident;
use crate::syntax::tokens::is_keyword;

pub static RULE: Rule = Rule {
    name: "quoted-names",
    summary: "A reserved name goes in backticks",
    explanation: "`in`, `do`, `while` and `by` are keywords of the dialect, `children` means a module's children, \
        `openscad` opens the version statement, and a name cannot start with a digit. In backticks each is the same \
        name as before, also for named arguments, `-D` and the Customizer.\n\n\
        Backticks also keep an author's own `x_fn` or `x_shape` from being shown as `x`, where that name is in use too \
        and an echoed function or `parent_module` may show it. In a snapshot's `legacy(…)` they keep a call of `x_fn` \
        from looking at a variable `x`.",
    before: "in = 25.4;\ncube(2 * in);",
    after: "`in` = 25.4;\ncube(2 * `in`);",
    can_skip: false,
};

/// A name as the dialect writes it: in backticks if it is reserved or starts with a digit.
pub fn spell(name: &str) -> Cow<'_, str> {
    let is_reserved = matches!(name, "children" | "$children" | "openscad") || is_keyword(name, Language::Dialect);
    if is_reserved || name.starts_with(|c: char| c.is_ascii_digit()) { format!("`{name}`").into() } else { name.into() }
}

/// Quotes an author's own suffixed name where it may be printed. The dialect would print it without the suffix.
pub fn quote_suffixed_name(name: &Ident, kind: NameKind, cx: &Context<'_>) -> Option<Rewrite> {
    let is_shown = || kind == NameKind::Function || cx.names.sees_parent_module();
    let is_plain = matches!(spell(&name.name), Cow::Borrowed(_));
    (cx.names.looks_renamed(name.name, kind) && is_shown() && is_plain)
        .then(|| Rewrite::exact(&RULE, [Edit::replace(name.span, format!("`{}`", name.name))]))
}

/// Keeps a snapshot's `legacy` from running a later definition of `x` early, just to see whether `x_fn` should yield.
pub fn quote_renamed_call(name: &Ident, cx: &Context<'_>) -> Option<Rewrite> {
    let is_hidden = cx.names.callee_name(name).is_some_and(|new| cx.names.has_variable(&new, name.span.start));
    (cx.names.reference(name).precedes_assignment && !is_hidden)
        .then(|| Rewrite::detail(&RULE, Edit::wrap(name.span, "`", "`")))
}

pub fn rewrite(name: &Ident) -> Option<Rewrite> {
    let Cow::Owned(quoted) = spell(&name.name) else { return None };
    Some(Rewrite::exact(&RULE, [Edit::replace(name.span, quoted)]))
}
