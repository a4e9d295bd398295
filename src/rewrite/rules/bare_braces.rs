//! Braces that belong to no statement are removed where they would now mean something.

use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::Rewrite;
use crate::rewrite::position::is_shape;
use crate::rewrite::text::{closing, opening};
use crate::syntax::ast::{Stmt, StmtKind};

pub static RULE: Rule = Rule {
    name: "bare-braces",
    summary: "Braces that belong to no statement are removed",
    explanation: "In OpenSCAD bare braces make no scope and no group. In the dialect they make both, so they go if \
        they hold a definition or stand among operands or the items of a list.",
    before: "{ size = 6; }\ncube(size);",
    after: "size = 6;\ncube(size);",
    can_skip: false,
};

/// `may_stay` says that a group among these statements would change nothing.
pub fn rewrite(statements: &[Stmt], may_stay: bool, cx: &Context<'_>) -> Vec<Rewrite> {
    let mut rewrites = Vec::new();
    remove(statements, may_stay, cx, &mut rewrites);
    rewrites
}

/// True if the statements define anything.
fn remove(statements: &[Stmt], may_stay: bool, cx: &Context<'_>, rewrites: &mut Vec<Rewrite>) -> bool {
    let mut defines = false;
    for statement in statements {
        defines |= match &statement.kind {
            StmtKind::Braces(inner) => {
                let defines = remove(inner, may_stay, cx, rewrites);
                if defines || !may_stay {
                    let braces = [opening(statement.span), closing(statement.span)];
                    rewrites.push(Rewrite::exact(&RULE, braces.map(|brace| cx.text.removal(brace))));
                }
                defines
            }
            StmtKind::Empty => false,
            _ => !is_shape(statement),
        };
    }
    defines
}
