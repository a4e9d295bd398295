//! A modifier that OpenSCAD loses stays lost.

use crate::resolve::{Effects, Type};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, keep, text};
use crate::rewrite::position::has_modifier;
use crate::syntax::ast::{Modifier, ModuleCall, Stmt};
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "lost-modifiers",
    summary: "A modifier on `children(i)` becomes a comment",
    explanation: "OpenSCAD 2021.01 loses a `%`, `#` or `!` on `children(i)` when `i` is a number, and the dialect \
        would apply it. If `i` may also be a list, the translation tests it. A snapshot applies the modifier, so there \
        it stays.",
    before: "module ghost() { %children(0); }",
    after: "ghost = function() -> (children) -> { /* ignored: % */ children[0]; };",
    can_skip: true,
};

pub fn rewrite(statement: &Stmt, call: &ModuleCall, cx: &Context<'_>) -> Option<Rewrite> {
    let marks = call.modifiers.first()?.1.to(call.modifiers.last()?.1);
    let index = call.args.items.first().map(|arg| &arg.value).filter(|_| call.name.name == "children");
    if !cx.version.has(Behaviour::IndexedChildIsBare)
        || has_modifier(statement, Modifier::Disable)
        || super::children_slices::rewrite(call, cx).is_some_and(|slice| cx.is_enabled(slice.rule))
    {
        return None;
    }
    let known = match index {
        Some(index) => cx.types.of(index),
        None if call.name.name == "child" => Type::NUMBER,
        None => return None,
    };
    if !known.may_be(Type::NUMBER) {
        return None;
    }
    let plain = call.name.span.to(call.args.span);
    let (test, marked) = (cx.spell_builtin("is_num", plain.start), marks.to(plain));
    let edit = match index.filter(|_| !known.is_single() && !super::children::becomes_undef(call, cx)) {
        None => Edit::quotation(marks, [text(cx.text.as_block_comments(marks, "ignored: ") + " ")]),
        // The index must run only once.
        Some(index) if cx.names.effects(index).has(Effects::SIDE_EFFECTS) => {
            let name = cx.fresh_name("index", &mut Default::default());
            let choice = format!(") if ({test}({name})) children[{name}] else ");
            let otherwise = format!("children[{name}]");
            Edit::new(
                marked,
                [text(format!("let ({name} = ")), keep(index.span), text(choice), keep(marks), text(otherwise)],
            )
        }
        Some(index) => Edit::new(
            marked,
            [text(format!("if ({test}(")), keep(index.span), text(")) "), keep(plain), text(" else "), keep(marked)],
        ),
    };
    let warning = cx.warning("OpenSCAD ignores a modifier on a single child", marks);
    Some(Rewrite::exact(&RULE, [edit]).warn(Some(warning.hint("`--skip lost-modifiers` lets it apply"))))
}
