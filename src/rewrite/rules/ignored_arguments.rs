//! Arguments that OpenSCAD never looks at become a comment.

use crate::resolve::Effects;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, text};
use crate::rewrite::text::inside;
use crate::syntax::ast::{Arg, ModuleCall};
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "ignored-arguments",
    summary: "Arguments that a boolean operation ignores become a comment",
    explanation: "OpenSCAD 2021.01 does not evaluate the arguments of `union`, `difference`, `intersection` or \
        `group`, so a `$fn` there has no effect. In a snapshot and in the dialect it has.",
    before: "union($fn = 8) circle(4);",
    after: "union(/* ignored: $fn = 8 */) circle(4);",
    can_skip: true,
};

pub fn ignores_arguments(name: &str, cx: &Context<'_>) -> bool {
    matches!(name, "union" | "difference" | "intersection" | "group") && cx.version.has(Behaviour::BooleansDropSpecials)
}

pub fn rewrite(call: &ModuleCall, cx: &Context<'_>) -> Option<Rewrite> {
    if call.args.items.is_empty() || !ignores_arguments(&call.name.name, cx) || !cx.names.is_builtin(&call.name) {
        return None;
    }
    let arguments = inside(call.args.span);
    let edit = Edit::quotation(arguments, [text(cx.text.as_block_comments(arguments, "ignored: "))]);
    let matters = |arg: &Arg| {
        arg.name.is_some_and(|name| name.is_special()) || cx.names.effects(&arg.value).has(Effects::SIDE_EFFECTS)
    };
    let title = format!("OpenSCAD ignores the arguments of `{}`", call.name.name);
    let warning = call.args.items.iter().any(matters).then(|| cx.warning(title, arguments));
    Some(Rewrite::exact(&RULE, [edit]).warn(warning))
}
