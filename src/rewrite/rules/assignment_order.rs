//! An assignment that reads a variable before it is assigned still does not see it.

use super::function_variables::{CallTarget, call_target};
use crate::evidence::Assumption;
use crate::resolve::{Assignment, Block, Effects};
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Hole, Precedence, Rewrite};
use crate::source::Span;
use crate::syntax::ast::{Args, Definition, Expr, ExprKind, Ident, StmtKind};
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

/// Whether an assignment reads only variables that are assigned before it.
pub enum Order {
    Proven,
    /// Proven, although it calls a function that has the name of a later variable. A run takes that for an early read.
    ProvenDespiteCall,
    Assumed,
    /// It reads this name before its assignment.
    Early(Ident),
    /// A function literal inside the value reads the value's own name.
    Recursive,
    /// A run saw an early read.
    Broken,
}

impl Order {
    pub fn needs_legacy(&self, cx: &Context<'_>) -> bool {
        match self {
            Self::Proven | Self::ProvenDespiteCall => false,
            Self::Assumed => cx.is_strict,
            _ => true,
        }
    }
}

/// Classifies the assignments of one block, first to last.
pub struct OrderClassifier {
    /// The position of the last assignment that some function may read.
    last_captured: Option<u32>,
    /// Some assignment so far keeps the old order.
    pub any_needs_legacy: bool,
}

impl OrderClassifier {
    pub fn new(block: &Block<'_>, cx: &Context<'_>) -> Self {
        let variables = block.assignments.iter().filter_map(|one| cx.names.defined_variable(&one.definition.name));
        let captured = variables.filter_map(|variable| match cx.names.is_followed_by_includer(variable) {
            true => Some(u32::MAX),
            false => variable.is_captured.then_some(variable.position),
        });
        let includes = block.statements.iter().filter(|statement| matches!(statement.kind, StmtKind::Include(_)));
        Self {
            last_captured: captured.chain(includes.map(|include| include.span.start)).max(),
            any_needs_legacy: false,
        }
    }

    pub fn of(&mut self, assignment: &Assignment<'_>, cx: &Context<'_>) -> Order {
        let order = self.classify(assignment, cx);
        self.any_needs_legacy |= order.needs_legacy(cx);
        order
    }

    fn classify(&self, assignment: &Assignment<'_>, cx: &Context<'_>) -> Order {
        let (value, position) = (&assignment.definition.value, assignment.position());
        let Some(variable) = cx.names.defined_variable(&assignment.definition.name) else { return Order::Proven };
        if matches!(value.kind, ExprKind::Function(_)) {
            return Order::Proven;
        }
        // An assignment that replaces another file's runs at that one's position.
        let is_moved = cx.names.is_assigned_elsewhere(variable);
        let (mut early, mut is_doubtful, mut has_calls) = (None, false, false);
        let (mut named_callee, mut calls_past_variable) = (None, false);
        Part::Expr(value).walk(&mut |part| {
            match part {
                Part::Expr(Expr { kind: ExprKind::Name(name), span }) if named_callee == Some(*span) => {
                    calls_past_variable |= cx.names.reference(name).later_variable.is_some();
                }
                Part::Expr(Expr { kind: ExprKind::Name(name), .. }) if !name.is_special() => {
                    let reference = cx.names.reference(name);
                    let is_included = || cx.names.is_included_before(name.name, position);
                    if reference.later_variable.is_some() && !(cx.names.is_at_top(variable) && is_included()) {
                        early.get_or_insert(*name);
                    }
                    let is_foreign = || cx.names.foreign_variables(name).next().is_some();
                    is_doubtful |= match reference.variable {
                        Some(id) => is_moved && cx.names.variable(id).scope == variable.scope,
                        None => cx.names.is_shared(variable) && is_foreign() && (is_moved || !is_included()),
                    };
                }
                Part::Expr(Expr { kind: ExprKind::Call(callee, args), span }) => {
                    has_calls = true;
                    named_callee = passes_over_variables(*span, callee, args, cx).then_some(callee.span);
                }
                Part::Expr(Expr { kind: ExprKind::Include(import), .. }) => {
                    is_doubtful |= !cx.names.is_plain_data(import)
                }
                _ => {}
            }
            true
        });
        let may_reach = has_calls && (is_moved || self.last_captured >= Some(position));
        is_doubtful = is_doubtful || (may_reach && cx.names.effects(value).has(Effects::CALLEE_READS));
        if let Some(name) = early {
            Order::Early(name)
        } else if variable.is_recursive {
            Order::Recursive
        } else if calls_past_variable && !is_doubtful {
            Order::ProvenDespiteCall
        } else if cx.is_broken(Assumption::DefinedFirst, value.span) {
            Order::Broken
        } else if is_doubtful {
            Order::Assumed
        } else {
            Order::Proven
        }
    }
}

/// Whether the translation of a call looks at no variable of the callee's name.
fn passes_over_variables(call: Span, callee: &Expr, args: &Args, cx: &Context<'_>) -> bool {
    let ExprKind::Name(name) = &callee.kind else { return false };
    match call_target(call, name, args, cx) {
        CallTarget::Named { .. } => true,
        // It is written `::name`.
        CallTarget::Unknown => {
            cx.names.reference(name).later_variable.is_some_and(|id| !cx.names.variable(id).is_function_literal())
        }
        _ => false,
    }
}

pub fn rewrite(assignment: &Assignment<'_>, order: &Order, cx: &Context<'_>) -> Option<Rewrite> {
    let Definition { name: defined, value } = assignment.definition;
    let reason = match order {
        Order::Proven => return None,
        Order::ProvenDespiteCall => {
            return Some(Rewrite::exact(&RULE, []).with_known_break(Assumption::DefinedFirst, Some(value.span)));
        }
        Order::Assumed if !cx.is_strict => {
            let safety = cx.assumes(Assumption::DefinedFirst, value.span);
            return Some(Rewrite::new(&RULE, safety, [Edit::none(value.span)]));
        }
        Order::Early(name) => format!("this reads `{}` before its assignment below", name.name),
        Order::Recursive => format!("a function in this value may read `{}` before it is assigned", defined.name),
        Order::Assumed | Order::Broken => {
            cx.reason(Assumption::DefinedFirst, value.span, "this may read a variable before it is assigned")
        }
    };
    let early = if let Order::Early(name) = order { Some(name) } else { None };
    let warning = early
        .filter(|name| is_undefined(name, cx))
        .map(|name| cx.warning(format!("`{}` is read before it is assigned", name.name), name.span));
    let edit = cx.legacy(value.bare().span, Hole { span: value.span, takes: Precedence::Ternary });
    let rewrite = Rewrite::exact(&RULE, if cx.is_legacy_file { vec![] } else { vec![edit] }).because(reason);
    Some(rewrite.warn(warning).with_known_break(Assumption::DefinedFirst, early.map(|_| value.span)))
}

fn is_undefined(name: &Ident, cx: &Context<'_>) -> bool {
    cx.names.reference(name).variable.is_none() && cx.names.foreign_variables(name).next().is_none()
}
