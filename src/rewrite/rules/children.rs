//! `children(i)` becomes `children[i]`: children are an ordinary list.

use crate::resolve::Type;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Piece, Rewrite, keep, text};
use crate::rewrite::operand::{Position, core};
use crate::rewrite::text::span;
use crate::syntax::ast::{Expr, ExprKind, ModuleCall, Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "children",
    summary: "`children(i)` becomes `children[i]`",
    explanation: "A module's children are a list. `children()` is the whole list, an index picks one child, and a \
        range becomes a slice. The old `child()` is the first child.",
    before: "module pick() { children(0); children([1:2]); children(); }",
    after: "pick = function() -> (children) -> { children[0]; children[1..2]; children; };",
    can_skip: false,
};

/// `is_slice` says that the argument is a range whose own brackets make the slice.
pub fn rewrite(call: &ModuleCall, is_slice: bool, cx: &Context<'_>) -> Rewrite {
    let whole = call.name.span.to(call.args.span);
    if is_nothing(call, cx) {
        return Rewrite::exact(&RULE, [Edit::replace(whole, "undef")]);
    }
    let is_old = call.name.name == "child";
    let mut pieces = match call.args.items.first().map(|arg| &arg.value) {
        None => vec![text(if is_old { "children[0]" } else { "children" })],
        Some(range) if is_slice => vec![text("children"), keep(range.span)],
        Some(index) if is_old => old_index(index, cx),
        Some(index) => vec![text("children["), keep(index.span), text("]")],
    };
    // OpenSCAD never looks at further arguments.
    if let [first, .., last] = &call.args.items[..] {
        let rest = span(cx.text.token_at(first.value.span.end).end, last.value.span.end);
        pieces.push(text(cx.text.as_block_comments(rest, "ignored: ")));
    }
    Rewrite::exact(&RULE, [Edit::new(whole, pieces)])
}

/// Whether the call stands outside any module, where OpenSCAD does not even compute the index, and `children` will not do.
pub fn is_nothing(call: &ModuleCall, cx: &Context<'_>) -> bool {
    let computes = || call.args.items.iter().any(|arg| !matches!(arg.value.kind, ExprKind::Number(_)));
    cx.names.is_children_variable(&call.name) || (cx.names.is_outside_modules(&call.name) && computes())
}

/// `child` takes anything but a number for 0.
fn old_index(index: &Expr, cx: &Context<'_>) -> Vec<Piece> {
    let known = cx.types.of(index);
    if known.is(Type::NUMBER) || (known.may_be(Type::NUMBER) && !cx.is_strict) {
        return vec![text("children["), keep(index.span), text("]")];
    }
    let (name, test) = (cx.fresh_name("index", &mut Default::default()), cx.builtin("is_num", index.span.start));
    vec![text(format!("children[let ({name} = ")), keep(index.span), text(format!(") {test}({name}) ? {name} : 0]"))]
}

/// OpenSCAD never runs a child of `children()`.
pub fn ignored_child(statement: &Stmt, call: &ModuleCall, position: Position, cx: &Context<'_>) -> Option<Rewrite> {
    if matches!(call.child.kind, StmtKind::Empty) {
        return None;
    }
    let ignored = core(&call.child, cx);
    let quoted = cx.text.as_block_comments(ignored, "ignored: ");
    let edit = Edit::quotation(ignored, [text(quoted), text(position.terminator(statement.span, cx))]);
    let warning =
        cx.warning("this never runs, as it is a child of `children()`", ignored).hint("is a `;` missing before it?");
    Some(Rewrite::exact(&RULE, [edit]).warn(Some(warning)))
}
