//! Assignments among children move into a `let` around the call, where a block would run them differently.

use rustc_hash::FxHashSet;

use super::assign::names_in;
use super::ignored_arguments::ignores_arguments;
use crate::resolve::{Assignment, Block, Effects};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, keep, text};
use crate::rewrite::layout::{Binding, let_header};
use crate::rewrite::text::span;
use crate::syntax::ast::{Arg, ModuleCall, Name};
use crate::syntax::tokens::TokenKind;
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "child-assignments",
    summary: "Assignments among children move into a `let` where it matters",
    explanation: "For a user's module, OpenSCAD 2021.01 runs the assignments among its children once, before the \
        module, and lets the arguments see them. The dialect runs them at each use of the children. The block stays \
        where that is the same: the values echo nothing, assert nothing and read no `$` variable, and no argument \
        mentions them. Otherwise they move into a `let` around the call.\n\n\
        Built-in modules run their children once, so their blocks stay, unless they set the `$fn`, `$fa` or `$fs` of \
        an extrusion or an `offset`, or a `linear_extrude` takes its height from them.\n\n\
        A snapshot runs these assignments as the dialect does, so from a snapshot every block stays.",
    before: "module coarse() { $fn = 4; children(); }\ncoarse() { $fn = 12; circle(1); }",
    after: "coarse = function() -> (children) -> { $fn = 4; children; };\nlet ($fn = 12) coarse() << [circle(1)];",
    can_skip: true,
};

pub fn hoist(call: &ModuleCall, block: &Block<'_>, cx: &Context<'_>) -> Option<Rewrite> {
    if block.assignments.is_empty() || block.has_imports() || !cx.version.has(Behaviour::ChildAssignmentsRunFirst) {
        return None;
    }
    let assigned: FxHashSet<Name> = block.assignments.iter().map(|one| one.definition.name.name).collect();
    let is_leaked = |arg: &Arg| names_in(&arg.value).iter().any(|name| assigned.contains(name));
    let effects =
        || block.assignments.iter().fold(Effects::NONE, |all, one| all | cx.names.effects(&one.definition.value));
    let sets_special = assigned.iter().any(|name| name.starts_with('$'));
    let mut early = Vec::new();
    if cx.names.is_builtin(&call.name) {
        let height = height(call);
        if !sets_resolution(call, &assigned) && !height.is_some_and(|at| is_leaked(&call.args.items[at])) {
            return None;
        }
        // The other arguments run before the assignments, and do not see them.
        let reads_special = effects().has(Effects::READS_SPECIAL);
        let affected =
            if sets_special { Effects::SIDE_EFFECTS | Effects::READS_SPECIAL } else { Effects::SIDE_EFFECTS };
        let is_affected = |arg: &Arg| {
            is_leaked(arg) || cx.names.effects(&arg.value).has(affected) || (reads_special && is_special(arg))
        };
        early.extend(
            call.args
                .items
                .iter()
                .enumerate()
                .filter(|(at, arg)| Some(*at) != height && is_affected(arg))
                .map(|(_, arg)| arg),
        );
    } else {
        let (effects, is_known) =
            (effects(), cx.names.is_always_defined(&call.name) || cx.names.is_defined_by_includer(&call.name));
        let differs = sets_special
            || effects.has(Effects::SIDE_EFFECTS | Effects::READS_SPECIAL)
            || call.args.items.iter().any(is_leaked);
        // OpenSCAD runs nothing of a call of an unknown module.
        if !differs || (!is_known && effects.has(Effects::SIDE_EFFECTS)) {
            return None;
        }
    }
    Some(moved(call, block, &early, cx))
}

fn is_special(arg: &Arg) -> bool {
    arg.name.is_some_and(|name| name.is_special())
}

fn has_argument(call: &ModuleCall, name: &str) -> bool {
    call.args.items.iter().any(|arg| arg.name.is_some_and(|given| given.name == name))
}

/// The argument that `linear_extrude` reads again, once the assignments have run.
fn height(call: &ModuleCall) -> Option<usize> {
    let is_positional = call.args.items.first()?.name.is_none() && !has_argument(call, "height");
    (call.name.name.ends_with("linear_extrude") && is_positional).then_some(0)
}

fn sets_resolution(call: &ModuleCall, assigned: &FxHashSet<Name>) -> bool {
    let is_set = |name: &str| assigned.contains(&Name::from(name)) && !has_argument(call, name);
    (call.name.name == "offset" || call.name.name.ends_with("_extrude"))
        && ["$fn", "$fa", "$fs"].into_iter().any(is_set)
}

/// `early` are the arguments to compute ahead of the assignments.
fn moved(call: &ModuleCall, block: &Block<'_>, early: &[&Arg], cx: &Context<'_>) -> Rewrite {
    let (mut bindings, mut edits, mut names) = (Vec::new(), Vec::new(), FxHashSet::default());
    // `linear_extrude` computes an unnamed height twice, before the assignments and after them.
    let is_only_unnamed = call.args.items.iter().filter(|arg| arg.name.is_none()).count() == 1;
    let height = height(call).filter(|_| is_only_unnamed && cx.names.is_builtin(&call.name));
    if let Some(value) = height.map(|at| &call.args.items[at].value)
        && cx.names.effects(value).has(Effects::SIDE_EFFECTS)
    {
        let name = cx.fresh_name("unused", &mut names);
        bindings.push(Binding { pieces: vec![text(format!("{name} = ")), keep(value.span)], ..Binding::default() });
        edits.push(Edit::wrap(value.span, "height = ", ""));
    }
    for arg in early {
        let name = match arg.name {
            Some(name) if name.is_special() => name.name.to_string(),
            name => cx.fresh_name(&format!("given_{}", name.map_or("value", |name| name.name.as_str())), &mut names),
        };
        bindings.push(Binding { pieces: vec![text(format!("{name} = ")), keep(arg.value.span)], ..Binding::default() });
        edits.push(Edit::replace(arg.value.span, name));
    }
    for assignment in &block.assignments {
        let binding = with_comments(assignment, call, block, cx);
        let statement = assignment.statement.span;
        let first = binding.above.first().copied().unwrap_or(statement);
        edits.push(cx.text.removal(first.to(binding.beside.unwrap_or(statement))));
        bindings.push(binding);
    }
    let header = call.name.span.to(call.args.span);
    let inner = block.statements.first().map_or("", |first| cx.text.indentation(first.span.start));
    let step = inner.strip_prefix(cx.text.indentation(header.start)).filter(|step| !step.is_empty());
    let mut pieces = let_header(&bindings, header.start, step.unwrap_or("    "), &cx.text);
    pieces.push(keep(header));
    edits.insert(0, Edit::new(header, pieces));
    Rewrite::exact(&RULE, edits)
}

/// An assignment, with the comments on the lines above it and at the end of its own.
fn with_comments(assignment: &Assignment<'_>, call: &ModuleCall, block: &Block<'_>, cx: &Context<'_>) -> Binding {
    let statement = assignment.statement.span;
    let earlier = &block.statements[..block.statements.partition_point(|other| other.span.start < statement.start)];
    let from = earlier.last().map_or(call.child.span.start, |previous| previous.span.end);
    let mut above = Vec::new();
    for token in cx.text.tokens(span(from, statement.start)) {
        let is_attached =
            token.kind == TokenKind::Comment && (!above.is_empty() || cx.text.starts_line(token.span.start));
        if is_attached { above.push(token.span) } else { above.clear() }
    }
    let next = cx.text.tokens(span(statement.end, call.child.span.end)).next();
    let beside = next
        .filter(|token| token.kind == TokenKind::Comment && cx.text.is_padding(span(statement.end, token.span.start)));
    let definition = assignment.definition;
    Binding {
        above,
        pieces: vec![keep(definition.name.span.to(definition.value.span))],
        beside: beside.map(|token| token.span),
    }
}

/// A built-in's `$` argument beats an assignment among its children.
pub fn overridden(call: &ModuleCall, block: &Block<'_>, cx: &Context<'_>) -> Vec<Rewrite> {
    let name = &call.name;
    if !cx.version.has(Behaviour::ChildAssignmentsRunFirst)
        || !call.args.items.iter().any(is_special)
        || !cx.names.is_builtin(name)
        || !cx.builtins.takes_children(&name.name)
        || ignores_arguments(&name.name, cx)
    {
        return Vec::new();
    }
    let definitions = block.assignments.iter().map(|assignment| assignment.definition);
    let beaten = definitions.filter(|one| one.name.is_special() && has_argument(call, &one.name.name));
    let rewrites = beaten.map(|definition| {
        let (name, value) = (definition.name.name, definition.value.span);
        let edit = if cx.names.effects(&definition.value).has(Effects::SIDE_EFFECTS) {
            let unused = cx.fresh_name("ignored", &mut FxHashSet::default());
            Edit::wrap(value, format!("let ({unused} = "), format!(") {name}"))
        } else {
            Edit::quotation(value, [text(format!("{name} {}", cx.text.as_block_comments(value, "ignored: ")))])
        };
        let warning = cx
            .warning(format!("this `{name}` has no effect, since the call's own argument wins"), definition.name.span);
        Rewrite::exact(&RULE, [edit]).warn(Some(warning))
    });
    rewrites.collect()
}
