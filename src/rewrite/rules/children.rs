//! `children(i)` becomes `children[i]`: children are an ordinary list.

use rustc_hash::FxHashSet;

use super::quoted_names::spell;
use crate::resolve::arguments::child_index;
use crate::resolve::{Effects, Type};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Piece, Rewrite, keep, text};
use crate::rewrite::position::{Position, without_semicolon};
use crate::rewrite::text::span;
use crate::syntax::ast::{Arg, Expr, ExprKind, ModuleCall, Stmt, StmtKind};
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "children",
    summary: "`children(i)` becomes `children[i]`",
    explanation: "A module's children are a list. `children()` is the whole list, an index picks one child, and a \
        range becomes a slice. The old `child()` is the first child. A snapshot also takes `$` arguments, which \
        move into a `let`.",
    before: "module pick() { children(0); children([1:2]); children(); }",
    after: "pick = function() -> (children) -> { children[0]; children[1..2]; children; };",
    can_skip: false,
};

/// The argument that picks the children.
pub fn index<'a>(call: &'a ModuleCall, cx: &Context<'_>) -> Option<&'a Expr> {
    child_index(&call.args, cx.version).map(|at| &call.args.items[at].value)
}

/// `is_slice` says that the index is a range whose own brackets make the slice.
pub fn rewrite(call: &ModuleCall, is_slice: bool, cx: &Context<'_>) -> Rewrite {
    let whole = call.name.span.to(call.args.span);
    if becomes_undef(call, cx) {
        return Rewrite::exact(&RULE, [Edit::replace(whole, "undef")]);
    }
    let mut pieces = match index(call, cx) {
        Some(range) if is_slice => vec![text("children"), keep(range.span)],
        index => selection(call, index.map(|index| (index, keep(index.span))), cx),
    };
    // The other arguments have no effect.
    let at = child_index(&call.args, cx.version).unwrap_or(call.args.items.len());
    for others in [&call.args.items[..at], call.args.items.get(at + 1..).unwrap_or_default()] {
        if let Some((first, last)) = others.first().zip(others.last()) {
            let start = first.name.map_or(first.value.span, |name| name.span).start;
            pieces.push(text(format!(" {}", cx.text.as_block_comments(span(start, last.value.span.end), "ignored: "))));
        }
    }
    Rewrite::exact(&RULE, [Edit::new(whole, pieces)])
}

/// The children that a call picks. The index comes with the text that stands for it.
fn selection(call: &ModuleCall, index: Option<(&Expr, Piece)>, cx: &Context<'_>) -> Vec<Piece> {
    let is_child = call.name.name == "child";
    match index {
        None => vec![text(if is_child { "children[0]" } else { "children" })],
        Some((index, written)) if is_child => single_child(index, written, cx),
        Some((_, written)) => vec![text("children["), written, text("]")],
    }
}

/// Whether the call has arguments that must run although they pick no child. A snapshot evaluates them all, and puts
/// the `$` ones in force.
pub fn needs_let(call: &ModuleCall, cx: &Context<'_>) -> bool {
    if cx.version.has(Behaviour::ChildrenTakesAnyFirstArgument) {
        return false;
    }
    let index = child_index(&call.args, cx.version).filter(|_| !becomes_undef(call, cx));
    let matters = |arg: &Arg| is_special(arg) || cx.names.effects(&arg.value).has(Effects::SIDE_EFFECTS);
    call.args.items.iter().enumerate().any(|(at, arg)| Some(at) != index && matters(arg))
}

fn is_special(arg: &Arg) -> bool {
    arg.name.is_some_and(|name| name.is_special())
}

/// The form for a call that [`needs_let`]: `let ($fn = 6) children`.
pub fn with_let(call: &ModuleCall, cx: &Context<'_>) -> Rewrite {
    let (args, index_at) = (&call.args.items, child_index(&call.args, cx.version));
    let (mut bindings, mut deferred, mut taken, mut index) = (Vec::new(), Vec::new(), FxHashSet::default(), None);
    for (at, arg) in args.iter().enumerate() {
        if Some(at) == index_at && cx.names.effects(&arg.value) == Effects::NONE {
            index = Some((&arg.value, keep(arg.value.span)));
            continue;
        }
        let later = &args[at + 1..];
        let is_replaced = later.iter().any(|other| other.name.map(|name| name.name) == arg.name.map(|name| name.name));
        let name = match arg.name.filter(|_| is_special(arg) && !is_replaced) {
            // The later arguments must not see it yet.
            Some(name) if later.iter().any(|other| cx.names.effects(&other.value).has(Effects::READS_SPECIAL)) => {
                let temporary = cx.fresh_name(&format!("new_{}", name.name.trim_start_matches('$')), &mut taken);
                deferred.push(vec![text(format!("{} = {temporary}", spell(&name.name)))]);
                temporary
            }
            Some(name) => spell(&name.name).into_owned(),
            None => cx.fresh_name(if Some(at) == index_at { "index" } else { "unused" }, &mut taken),
        };
        bindings.push(vec![text(format!("{name} = ")), keep(arg.value.span)]);
        if Some(at) == index_at {
            index = Some((&arg.value, text(name)));
        }
    }
    bindings.append(&mut deferred);
    let mut pieces = [vec![text("let (")], bindings.join(&text(", ")), vec![text(") ")]].concat();
    pieces.extend(if becomes_undef(call, cx) { vec![text("undef")] } else { selection(call, index, cx) });
    Rewrite::exact(&RULE, [Edit::new(call.name.span.to(call.args.span), pieces)])
}

/// Whether the call becomes `undef`. Outside any module it gives nothing, while the dialect's `children` might be a
/// variable there, and would compute an index that OpenSCAD 2021.01 does not.
pub fn becomes_undef(call: &ModuleCall, cx: &Context<'_>) -> bool {
    let computes = || call.args.items.iter().any(|arg| !matches!(arg.value.kind, ExprKind::Number(_)));
    cx.names.is_children_variable(&call.name) || (cx.names.is_outside_modules(&call.name) && computes())
}

/// `child` takes only a number. Anything else means the first child in 2021.01, and none in a snapshot.
fn single_child(index: &Expr, written: Piece, cx: &Context<'_>) -> Vec<Piece> {
    let known = cx.types.of(index);
    if known.is(Type::NUMBER) || (known.may_be(Type::NUMBER) && !cx.is_strict) {
        return vec![text("children["), written, text("]")];
    }
    let (name, test) = (cx.fresh_name("index", &mut Default::default()), cx.spell_builtin("is_num", index.span.start));
    let otherwise = if cx.version.has(Behaviour::ChildrenTakesAnyFirstArgument) { "0" } else { "undef" };
    vec![text(format!("children[let ({name} = ")), written, text(format!(") {test}({name}) ? {name} : {otherwise}]"))]
}

/// OpenSCAD never runs a child of `children()`.
pub fn ignored_child(statement: &Stmt, call: &ModuleCall, position: Position, cx: &Context<'_>) -> Option<Rewrite> {
    if matches!(call.child.kind, StmtKind::Empty) {
        return None;
    }
    let ignored = without_semicolon(&call.child, cx);
    let quoted = cx.text.as_block_comments(ignored, "ignored: ");
    let edit = Edit::quotation(ignored, [text(quoted), text(position.terminator(statement.span, cx))]);
    let warning =
        cx.warning("this never runs, as it is a child of `children()`", ignored).hint("is a `;` missing before it?");
    Some(Rewrite::exact(&RULE, [edit]).warn(Some(warning)))
}
