//! Finds the calls whose value is that of the function around them.
//!
//! When such a call is of that very function, OpenSCAD 2021.01 runs it in the variables of the call in progress. So an
//! undeclared named argument lives on, and a default is evaluated where the call stands, and only once. The dialect
//! does this only under `legacy`.

use super::code::{Argument, Code};
use super::matching::MatchedArguments;
use super::scope::{Compiler, Role, is_special};
use crate::builtins::Semantics;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Function, Name};
use crate::syntax::idiom;
use crate::syntax::walk::Part;
use crate::version::Behaviour;

/// The named function whose body is being compiled.
#[derive(Clone)]
pub struct Enclosing {
    pub name: Name,
    pub function: std::sync::Arc<Function>,
    /// The undeclared named arguments that this variant of the body takes, with their bindings.
    pub extras: Vec<(Name, usize)>,
}

pub fn mark(mut code: &Code) {
    loop {
        code = match code {
            Code::Call(call) => return call.tail.set(call.then.is_none()),
            Code::If(parts) => {
                mark(&parts[1]);
                &parts[2]
            }
            Code::Let(scope) => &scope.body,
            Code::Assert(assert) => &assert.body,
            Code::Echo(echo) => &echo.body,
            Code::Do(parts) => &parts.1,
            Code::Covered(_, inner) => inner,
            _ => return,
        }
    }
}

/// Whether the expression at `span` gives `body` its value.
fn is_in_tail_position(mut body: &Expr, span: Span) -> bool {
    while body.span != span {
        body = match &body.kind {
            ExprKind::Ternary(_, then, otherwise) | ExprKind::If(_, then, Some(otherwise)) => {
                if then.span.contains(span) { then } else { otherwise }
            }
            ExprKind::Paren(inner) | ExprKind::Let(_, inner) => inner,
            ExprKind::Assert(_, Some(inner)) | ExprKind::Echo(_, Some(inner)) => inner,
            ExprKind::Call(callee, args) => match (idiom::written_name(callee), &args.items[..]) {
                (Some(idiom::LEGACY), [operand]) => &operand.value,
                _ => return false,
            },
            _ => return false,
        };
    }
    true
}

impl Compiler<'_> {
    /// The arguments that the call of `callee` at `span` gets beyond those named in `given`, for being a self tail call.
    pub fn inherited_arguments(&mut self, callee: Name, given: &[Option<Name>], span: Span) -> Vec<Argument> {
        let applies =
            self.origin.semantics == Semantics::Old && self.origin.version.has(Behaviour::TailCallReusesFrame);
        let is_self_tail_call = |enclosing: &&Enclosing| {
            applies && enclosing.name == callee && is_in_tail_position(&enclosing.function.body, span)
        };
        let Some(Enclosing { function, extras, .. }) = self.enclosing.as_ref().filter(is_self_tail_call).cloned()
        else {
            return Vec::new();
        };
        let params: Vec<Name> = function.params.items.iter().map(|param| param.name.name).collect();
        let matched = MatchedArguments::new(given, &params, params.len(), self.origin.version);
        let mut inherited = Vec::new();
        for &(name, binding) in extras.iter().filter(|(name, _)| matched.argument_for(*name).is_none()) {
            inherited.push(self.argument(Some(name), |this| Code::Local(this.slot_or_capture(binding).0)));
        }
        for param in function.params.items.iter().filter(|param| matched.argument_for(param.name.name).is_none()) {
            let Some(default) = param.default.as_ref().filter(|default| self.depends_on_place(default)) else {
                continue;
            };
            inherited.push(self.argument(Some(param.name.name), |this| Code::Once(Box::new(this.expression(default)))));
        }
        if !inherited.is_empty() {
            self.program.note_version_site(Behaviour::TailCallReusesFrame, self.at(span));
        }
        inherited
    }

    /// Whether it matters where, or how often, a default is evaluated.
    fn depends_on_place(&self, default: &Expr) -> bool {
        let own_frame = |&index: &usize| self.bindings[index].level == self.level() && self.bindings[index].slot >= 0;
        let is_own = |index: usize| !matches!(self.bindings[index].role, Role::Callable(..));
        Part::Expr(default).any(&mut |part| match part {
            Part::Expr(Expr { kind: ExprKind::Name(ident), .. }) => {
                is_special(ident.name)
                    || ident.name == "rands"
                    || self.bindings_of(ident.name).filter(own_frame).any(is_own)
            }
            Part::Expr(Expr { kind: ExprKind::Echo(..), .. }) => true,
            _ => false,
        })
    }
}
