//! A statement that was one operand or one counted child stays one.

use super::functions::after_list;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::position::{
    ChildUse, Need, Position, builtin_name, has_modifier, is_always_operand, is_shape, may_dissolve, modifiers,
    without_semicolon,
};
use crate::rewrite::text::span;
use crate::syntax::ast::{ExprKind, IfStmt, Modifier, ModuleCall, Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "operands",
    summary: "A `for`, an `if` or `children()` stays one operand",
    explanation: "In OpenSCAD each statement is one child. In the dialect `for` and `if` add their items to the list \
        around them, and `f() children` hands the children over one by one. That matters only to `intersection`, to \
        `minkowski`, to the first operand of `difference`, and to a module that counts or indexes its children or \
        that cannot be seen. There, and nowhere else, the statement is nested in a list, and an `if` gains the \
        `else` that keeps its place.",
    before: "difference() {\n    for (x = [0, 3]) translate([x, 0]) square(4);\n    for (r = [1, 2]) circle(r);\n}",
    after: "difference() << [\n    [for (x = [0, 3]) translate([x, 0]) square(4)],\n    for (r = [1, 2]) circle(r),\n];",
    can_skip: true,
};

pub fn must_nest(statement: &Stmt, need: Need, cx: &Context<'_>) -> bool {
    if need == Need::Any {
        return false;
    }
    let is_plain = modifiers(statement).is_empty();
    match builtin_name(statement, cx) {
        "for" if is_plain => true,
        _ if is_plain && matches!(statement.kind, StmtKind::If(_)) => false,
        // A modifier on the `if` or `let` around it must not land on the root.
        _ if has_modifier(statement, Modifier::Root) => need == Need::Group,
        _ if may_dissolve(statement, cx) => need == Need::Group,
        _ => need == Need::Group && is_shape(statement) && !is_always_operand(statement, cx),
    }
}

pub fn nest(statement: &Stmt, position: Position, cx: &Context<'_>) -> Rewrite {
    Rewrite::exact(&RULE, [position.wrap(statement, "[", "]", cx)])
}

/// A false `if` is a child that gives no shape. As the branch of another `if`, it leaves an empty group.
pub fn complete_if(statement: &Stmt, branch: &IfStmt, position: Position, cx: &Context<'_>) -> Option<Rewrite> {
    let otherwise = match position.need {
        Need::Child if branch.otherwise.is_none() => " else undef",
        Need::Group if branch.otherwise.is_none() => " else []",
        _ => return None,
    };
    Some(Rewrite::exact(&RULE, [position.wrap(statement, "", otherwise, cx)]))
}

/// Whether the translation of a statement ends in an `if` that would take an `else` written after it.
pub fn takes_next_else(statement: &Stmt, need: Need, cx: &Context<'_>) -> bool {
    if must_nest(statement, need, cx) {
        return false;
    }
    let need = need.beneath_modifiers(statement);
    match &statement.kind {
        StmtKind::If(branch) => match &branch.otherwise {
            Some(otherwise) => takes_next_else(otherwise, need.of_body(), cx),
            None => matches!(need, Need::Any | Need::Operand),
        },
        StmtKind::Call(call) => match builtin_name(statement, cx) {
            "let" | "assign" => takes_next_else(&call.child, need.of_body(), cx),
            "children" | "child" => false,
            _ => {
                !needs_child_list(&call.child, ChildUse::of(call, cx), cx)
                    && takes_next_else(&call.child, Need::Any, cx)
            }
        },
        _ => false,
    }
}

/// The lone `;` that is a body has no place in an expression, and makes no group.
pub fn empty_body(owner: &Stmt, body: &Stmt, position: Position, cx: &Context<'_>) -> Option<Rewrite> {
    let rule = position.listed_by.or((position.need == Need::Group).then_some(&RULE))?;
    let is_spaced = cx.text.before(body.span.start).ends_with(char::is_whitespace);
    // An empty group among the operands of an intersection would leave nothing of it.
    let new =
        format!("{}{}", if is_spaced { "" } else { " " }, if position.need == Need::Operand { "undef" } else { "[]" });
    let is_last = body.span.end == owner.span.end;
    Some(Rewrite::detail(
        rule,
        if is_last { Edit::wrap(without_semicolon(owner, cx), "", new) } else { Edit::replace(body.span, new) },
    ))
}

/// Makes the body of an `echo` or `assert` a block, which is a group only if it makes a shape.
pub fn enclose(body: &Stmt, cx: &Context<'_>) -> Rewrite {
    Rewrite::exact(&RULE, [Edit::wrap(without_semicolon(body, cx), "{ ", "; }")])
}

/// Puts a lone child in a list, where writing it after the call would not make it exactly one child.
pub fn child_list(call: &ModuleCall, child_use: ChildUse, position: Position, cx: &Context<'_>) -> Option<Rewrite> {
    if !needs_child_list(&call.child, child_use, cx) {
        return None;
    }
    let edits = match cx.text.is_one_line(span(call.args.span.end, call.child.span.start)) {
        true => vec![position.wrap(&call.child, "[", "]", cx), after_list(call.args.span, "<<", cx)],
        false => vec![position.wrap(&call.child, "<< [", "]", cx)],
    };
    Some(Rewrite::exact(&RULE, edits))
}

fn needs_child_list(child: &Stmt, child_use: ChildUse, cx: &Context<'_>) -> bool {
    if child_use == ChildUse::Anything || has_modifier(child, Modifier::Disable) {
        return false;
    }
    let is_plain = modifiers(child).is_empty();
    let StmtKind::Call(call) = &child.kind else { return is_plain && is_shape(child) };
    match builtin_name(child, cx) {
        "for" => is_plain,
        "children" | "child" => {
            let is_index = match super::children::index(call, cx) {
                None => call.name.name == "child" && call.args.items.is_empty(),
                Some(index) => {
                    call.args.items.len() == 1
                        && !matches!(index.bare().kind, ExprKind::List(_) | ExprKind::OldRange(_))
                }
            };
            !(is_index && is_plain && child_use == ChildUse::CountedChildren)
                || super::children::becomes_undef(call, cx)
        }
        // The dialect suspects a mistake when a boolean operation is followed by one call that makes several shapes.
        name => is_plain && child_use != ChildUse::CountedChildren && (name == "group" || !cx.builtins.is_shape(name)),
    }
}
