//! `assign` becomes `let`.

use rustc_hash::FxHashSet;

use super::quoted_names::spell;
use crate::resolve::Effects;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite, text};
use crate::syntax::ast::{Expr, ExprKind, ModuleCall, Name};
use crate::syntax::walk::Part;
use crate::version::Behaviour;

pub static RULE: Rule = Rule {
    name: "assign",
    summary: "`assign` becomes `let`",
    explanation: "`assign` computes all its values before it binds any, while `let` binds from left to right. Where \
        a later value reads an earlier name, that name is bound last.",
    before: "assign (a = 10, b = a * 2) cube([a, b, 1]);",
    after: "let (new_a = 10, b = a * 2, a = new_a) cube([a, b, 1]);",
    can_skip: false,
};

pub fn rewrite(call: &ModuleCall, cx: &Context<'_>) -> Rewrite {
    let mut edits = vec![Edit::replace(call.name.span, "let")];
    let (mut read, mut bound) = (FxHashSet::default(), FxHashSet::default());
    let (mut temporaries, mut tail) = (FxHashSet::default(), Vec::new());
    // A function literal in a `let` sees all of its names, so those have to go in a second one.
    let has_literal = call.args.items.iter().any(|arg| Part::Expr(&arg.value).has_function_literal());
    if has_literal {
        read.extend(call.args.items.iter().flat_map(|arg| names_in(&arg.value)));
    }
    // 2021.01 binds a `$` variable at once and skips a value that has no name. A snapshot computes all values first.
    let binds_specials_at_once = cx.version.has(Behaviour::ArgumentsInParameterOrder);
    let mut is_special_read = false;
    for (at, arg) in call.args.items.iter().enumerate().rev() {
        if let Some(name) = arg.name {
            // Of two values for one name `assign` takes the last, and `let` the first.
            let is_last = bound.insert(name.name);
            if name.is_special() && binds_specials_at_once {
                // A `$` variable is in force at once under both, so a second value needs a `let` of its own.
                let is_repeat =
                    call.args.items[..at].iter().any(|arg| arg.name.is_some_and(|one| one.name == name.name));
                edits.extend(is_repeat.then(|| Edit::wrap(name.span, ") let (", "")));
            } else if !is_last || read.contains(&name.name) || (name.is_special() && is_special_read) {
                let temporary = cx.fresh_name(&format!("new_{}", name.name.trim_start_matches('$')), &mut temporaries);
                if is_last {
                    tail.push(format!("{} = {temporary}", spell(&name.name)));
                }
                edits.push(Edit::replace(name.span, temporary));
            }
        } else if binds_specials_at_once && cx.names.effects(&arg.value).has(Effects::SIDE_EFFECTS) {
            let quoted = cx.text.as_block_comments(arg.value.span, "ignored: ");
            edits.push(Edit::quotation(arg.value.span, [text("undef "), text(quoted)]));
        }
        read.extend(names_in(&arg.value));
        is_special_read |= cx.names.effects(&arg.value).has(Effects::READS_SPECIAL);
    }
    if let Some(last) = call.args.items.last().filter(|_| !tail.is_empty()) {
        tail.reverse();
        let joint = if has_literal { ") let (" } else { ", " };
        edits.push(Edit::wrap(last.value.span, "", format!("{joint}{}", tail.join(", "))));
    }
    Rewrite::exact(&RULE, edits)
}

/// Every name that an expression reads or calls.
pub fn names_in(expr: &Expr) -> Vec<Name> {
    let mut names = Vec::new();
    Part::Expr(expr).walk(&mut |part| {
        if let Part::Expr(Expr { kind: ExprKind::Name(name), .. }) = part {
            names.push(name.name);
        }
        true
    });
    names
}
