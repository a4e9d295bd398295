//! An assignment that reads a variable before it is assigned still does not see it.

use super::function_variables::holds;
use crate::evidence::Assumption;
use crate::resolve::{Assignment, Block, Effects, Holds, Kind};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Hole, Precedence, Rewrite};
use crate::syntax::ast::{Expr, ExprKind, Ident, StmtKind};
use crate::syntax::walk::Part;

pub static RULE: Rule = Rule {
    name: "assignment-order",
    summary: "An assignment still does not see those after it",
    explanation: "OpenSCAD runs assignments in order, so an early one sees the outer variable or `undef`. The \
        dialect's definitions may refer to each other in any order, unless the whole value is in `legacy(…)`.\n\n\
        An early read may also hide in a function or another file. Where that cannot be ruled out, the translation \
        assumes that there is none. If the check sees one, or with `--strict`, the value gets `legacy(…)`.",
    before: "module plate(size) { given = size; size = 10; echo(given, size); }",
    after: "plate = function(size) -> { given = legacy(size); size = 10; echo(given, size); };",
    can_skip: true,
};

pub enum Order {
    Proven,
    Assumed,
    /// It reads this name before its assignment.
    Early(Ident),
    /// A run saw an early read, or a function literal inside the value reads the value's own name.
    Broken,
}

impl Order {
    pub fn is_exact(&self, cx: &Context<'_>) -> bool {
        match self {
            Self::Proven => false,
            Self::Assumed => cx.is_strict,
            _ => true,
        }
    }
}

/// Judges the assignments of one block, first to last.
pub struct Orders {
    /// The position of the last assignment that some function may read.
    last_captured: Option<u32>,
    /// Some assignment so far keeps the old order.
    pub has_exact: bool,
}

impl Orders {
    pub fn new(block: &Block<'_>, cx: &Context<'_>) -> Self {
        let variables = block.assignments.iter().filter_map(|one| cx.names.defined_variable(&one.definition.name));
        let captured = variables.filter_map(|variable| match cx.names.is_followed_by_includer(variable) {
            true => Some(u32::MAX),
            false => variable.is_captured.then_some(variable.position),
        });
        let includes = block.statements.iter().filter(|statement| matches!(statement.kind, StmtKind::Include(_)));
        Self { last_captured: captured.chain(includes.map(|include| include.span.start)).max(), has_exact: false }
    }

    pub fn of(&mut self, assignment: &Assignment<'_>, cx: &Context<'_>) -> Order {
        let order = self.judge(assignment, cx);
        self.has_exact |= order.is_exact(cx);
        order
    }

    fn judge(&self, assignment: &Assignment<'_>, cx: &Context<'_>) -> Order {
        let (value, position) = (&assignment.definition.value, assignment.position());
        let Some(variable) = cx.names.defined_variable(&assignment.definition.name) else { return Order::Proven };
        if matches!(value.kind, ExprKind::Function(_)) {
            return Order::Proven;
        }
        // An assignment that replaces another file's runs at that one's position.
        let is_moved = cx.names.is_assigned_elsewhere(variable);
        let (mut early, mut is_doubtful, mut has_calls) = (None, false, false);
        Part::Expr(value).walk(&mut |part| {
            match part {
                Part::Expr(Expr { kind: ExprKind::Name(name), .. }) if reads_variable(name, cx) => {
                    let reference = cx.names.reference(name);
                    let is_included = || cx.names.is_included_before(name.name, position);
                    if reference.early.is_some() && !(cx.names.is_at_top(variable) && is_included()) {
                        early.get_or_insert(*name);
                    }
                    let is_foreign = || cx.names.foreign_variables(name).next().is_some();
                    is_doubtful |= match reference.variable {
                        Some(id) => is_moved && cx.names.variable(id).scope == variable.scope,
                        None => cx.names.is_shared(variable) && is_foreign() && (is_moved || !is_included()),
                    };
                }
                Part::Expr(Expr { kind: ExprKind::Call(..), .. }) => has_calls = true,
                _ => {}
            }
            true
        });
        let may_reach = has_calls && (is_moved || self.last_captured >= Some(position));
        if let Some(name) = early {
            Order::Early(name)
        } else if variable.is_recursive || cx.is_broken(Assumption::DefinedFirst, value.span) {
            Order::Broken
        } else if is_doubtful || (may_reach && cx.names.effects(value).has(Effects::CALLEE_READS)) {
            Order::Assumed
        } else {
            Order::Proven
        }
    }
}

/// A call that is translated as one of a named function looks at no variable.
fn reads_variable(name: &Ident, cx: &Context<'_>) -> bool {
    let is_read = cx.names.reference(name).kind == Kind::Variable;
    !name.is_special() && (is_read || holds(name, cx) != Holds::Data || cx.names.callee_name(name).is_none())
}

pub fn rewrite(assignment: &Assignment<'_>, order: &Order, cx: &Context<'_>) -> Option<Rewrite> {
    let value = &assignment.definition.value;
    let warning = match order {
        Order::Proven => return None,
        Order::Assumed if !cx.is_strict => {
            return Some(Rewrite::new(
                &RULE,
                cx.assumes(Assumption::DefinedFirst, value.span),
                [Edit::none(value.span)],
            ));
        }
        Order::Early(name) if is_undefined(name, cx) => {
            Some(cx.warning(format!("`{}` is read before it is assigned", name.name), name.span))
        }
        _ => None,
    };
    let edit = cx.legacy(value.bare().span, Hole { span: value.span, takes: Precedence::Ternary });
    let rewrite = Rewrite::exact(&RULE, if cx.is_legacy_file { vec![] } else { vec![edit] }).warn(warning);
    Some(rewrite.foresee(Assumption::DefinedFirst, matches!(order, Order::Early(_)).then_some(value.span)))
}

fn is_undefined(name: &Ident, cx: &Context<'_>) -> bool {
    cx.names.reference(name).variable.is_none() && cx.names.foreign_variables(name).next().is_none()
}
