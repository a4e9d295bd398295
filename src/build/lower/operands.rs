//! Whether a statement of OpenSCAD would be the operands, or the children, that the dialect means.
//!
//! In OpenSCAD each statement is one child, and `for`, `if`, `let` and a module's call each make a group. In the dialect
//! a generator adds any number of items. Most parents cannot tell the difference.

use super::Lowerer;
use super::forms::ModuleChildren;
use crate::bindings::{Binding, Value};
use crate::build::analysis::{Caution, Kinds, Meaning, one_argument};
use crate::builtins::BuiltinShape;
use crate::syntax::ast::{Expr, ExprKind, Modifier, Stmt, StmtKind, UnaryOp};
use crate::syntax::walk::Part;

/// What a parent needs of one statement.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Need {
    /// It unites whatever it gets.
    Any,
    /// The one shape that the dialect gives, with its `%`, or none where that gives none.
    Operand,
    /// Exactly one child, whatever that gives.
    Child,
}

/// What a parent needs of its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Takes {
    Anything,
    /// Operands up to the first that is certain, as `difference` does.
    FirstOperand,
    Operands,
    /// A module that looks at their number.
    Counted,
    /// A module that picks among them.
    Indexed,
}

impl Takes {
    pub fn of_builtin(shape: &BuiltinShape) -> Self {
        match shape.name {
            "difference" => Self::FirstOperand,
            "intersection" | "minkowski" => Self::Operands,
            _ => Self::Anything,
        }
    }

    pub fn need(self) -> Need {
        match self {
            Self::Anything => Need::Any,
            Self::FirstOperand | Self::Operands => Need::Operand,
            Self::Counted | Self::Indexed => Need::Child,
        }
    }
}

pub fn shape_statements(block: &[Stmt]) -> impl Iterator<Item = &Expr> {
    block.iter().filter_map(|statement| if let StmtKind::Expr(expr) = &statement.kind { Some(expr) } else { None })
}

/// The operand of a modifier.
pub fn modified(expr: &Expr) -> Option<(Modifier, &Expr)> {
    match &expr.kind {
        ExprKind::Modified(modifier, shape) => Some((*modifier, shape)),
        ExprKind::Unary(UnaryOp::Not, shape) => Some((Modifier::Root, shape)),
        _ => None,
    }
}

fn is_nothing(expr: &Expr) -> bool {
    matches!(expr.bare().kind, ExprKind::Undef)
}

impl Lowerer<'_> {
    /// What a module of either language does with its children.
    pub(super) fn takes(&self, module: &Binding) -> Takes {
        if let Some(&known) = self.forms.takes.borrow().get(&module.location()) {
            return known;
        }
        let mut takes = Takes::Anything;
        match &module.value {
            Value::Module(old) => Part::Stmt(&old.body).walk(&mut |part| {
                takes = takes.max(match part {
                    Part::Stmt(Stmt { kind: StmtKind::Module(..), .. }) => return false,
                    Part::Stmt(Stmt { kind: StmtKind::Call(call), .. }) => match call.name.name.as_str() {
                        "children" if !call.args.items.is_empty() => Takes::Indexed,
                        "child" => Takes::Indexed,
                        _ => Takes::Anything,
                    },
                    Part::Expr(Expr { kind: ExprKind::Name(ident), .. }) if ident.name == "$children" => Takes::Counted,
                    _ => Takes::Anything,
                });
                true
            }),
            _ => {
                let Some(function) = module.function() else { return takes };
                let is_children =
                    |expr: &Expr| matches!(&expr.bare().kind, ExprKind::Name(ident) if ident.is_children());
                let is_len =
                    |callee: &Expr| self.program.named(module.file.id, callee).is_some_and(|it| it.0.name == "len");
                Part::Expr(function.curried_body().unwrap_or(&function.body)).walk(&mut |part| {
                    let Part::Expr(expr) = part else { return true };
                    takes = takes.max(match (&expr.kind, one_argument(expr)) {
                        (ExprKind::Function(inner), _) if inner.takes_only_children() => return false,
                        (ExprKind::Index(target, _), _) if is_children(target) => Takes::Indexed,
                        (_, Some((callee, argument))) if is_children(argument) && is_len(callee) => Takes::Counted,
                        _ => Takes::Anything,
                    });
                    true
                });
            }
        }
        self.forms.takes.borrow_mut().insert(module.location(), takes);
        takes
    }

    /// The need for each of a parent's children, in order.
    pub(super) fn needs<'e>(&self, takes: Takes, children: impl IntoIterator<Item = &'e Expr>) -> Vec<Need> {
        let mut need = takes.need();
        let next = |child: &Expr| {
            let own = need;
            if takes == Takes::FirstOperand && need != Need::Any && self.is_certain(child) {
                need = Need::Any;
            }
            own
        };
        children.into_iter().map(next).collect()
    }

    /// Whether it always gives exactly one shape, which is no background.
    pub(super) fn is_certain(&self, expr: &Expr) -> bool {
        if let Some((modifier, shape)) = modified(expr) {
            return matches!(modifier, Modifier::Root | Modifier::Highlight)
                && (shape.is_generator() || self.is_certain(shape));
        }
        match &expr.kind {
            ExprKind::List(_) | ExprKind::Block(_) => true,
            ExprKind::Paren(body) | ExprKind::Let(_, body) => self.is_certain(body),
            ExprKind::If(_, then, Some(otherwise)) | ExprKind::Ternary(_, then, otherwise) => {
                self.is_certain(then) && self.is_certain(otherwise)
            }
            ExprKind::Echo(_, Some(body)) | ExprKind::Assert(_, Some(body)) => match &body.kind {
                ExprKind::Block(statements) => shape_statements(statements).any(|it| self.is_certain(it)),
                _ => self.is_certain(body),
            },
            _ if expr.is_generator() => false,
            _ => match (self.children_index(expr), self.module_call(expr)) {
                (Some(index), _) => {
                    index.is_none_or(|index| matches!(index.kind, ExprKind::Range(_) | ExprKind::List(_)))
                }
                // A translation has already nested the call of a module that may be missing.
                (_, Some(call)) if call.is_unknown() => self.caution(expr.span) < Caution::Dialect,
                (_, Some(call)) if call.form.is_none_or(|form| matches!(form.body.kind, ExprKind::Block(_))) => true,
                _ => self.types.finished(&self.types.of(expr)).is(Kinds::SHAPE | Kinds::LIST | Kinds::OBJECT),
            },
        }
    }

    /// Whether the statement that is written for `expr` meets a need.
    pub(super) fn fits(&self, expr: &Expr, need: Need) -> bool {
        let is_disabled = matches!(modified(expr), Some((Modifier::Disable, _)));
        if need == Need::Any || is_disabled {
            return true;
        } else if need == Need::Child && expr.is_generator() {
            return false;
        } else if self.is_certain(expr) {
            return true;
        } else if let Some((_, shape)) = modified(expr) {
            return shape.is_generator() || self.fits(shape, Need::Operand);
        }
        match &expr.kind {
            ExprKind::Undef | ExprKind::Echo(_, None) | ExprKind::Assert(_, None) => true,
            ExprKind::Paren(inner) => self.fits(inner, need),
            _ if self.assigns_outside(expr) => false,
            ExprKind::If(_, then, otherwise) => self.is_certain(then) && otherwise.as_deref().is_none_or(is_nothing),
            ExprKind::Ternary(_, then, otherwise) => self.is_certain(then) && is_nothing(otherwise),
            ExprKind::Echo(_, Some(body)) | ExprKind::Assert(_, Some(body)) => matches!(body.kind, ExprKind::Block(_)),
            _ => self.children_index(expr).is_some() || self.module_call(expr).is_some_and(|call| call.is_unknown()),
        }
    }

    /// Whether what follows a call can be written as its children.
    pub(super) fn fits_as_children(&self, children: &Expr, is_one_child: bool, takes: Takes, is_exact: bool) -> bool {
        let all_fit = |items: &[&Expr]| {
            let fits = |(item, need): (&&Expr, Need)| match need {
                Need::Child if !is_exact => !item.is_generator() || self.fits(item, need),
                _ => self.fits(item, need),
            };
            items.iter().zip(self.needs(takes, items.iter().copied())).all(fits)
        };
        match &children.bare().kind {
            // Nearly always, the count is only compared with 0.
            _ if takes == Takes::Anything || (takes == Takes::Counted && !is_exact) => true,
            _ if self.assigns_outside(children) => false,
            _ if is_one_child || children.is_generator() => all_fit(&[children]),
            ExprKind::List(items) => all_fit(&items.iter().collect::<Vec<_>>()),
            ExprKind::Block(statements) => all_fit(&shape_statements(statements).collect::<Vec<_>>()),
            _ if self.children_index(children).is_some() => false,
            _ => {
                let is_waiting = self.module_call(children).is_some_and(|call| {
                    call.children.is_none()
                        && call.form.is_some_and(|it| matches!(it.children, ModuleChildren::Curried(_)))
                });
                !is_waiting && self.types.finished(&self.types.of(children)).is(Kinds::SHAPES) && all_fit(&[children])
            }
        }
    }

    pub(super) fn is_all_children(&self, expr: &Expr) -> bool {
        matches!(self.children_index(expr), Some(None))
    }

    /// For `children`, `Some(None)`; for `children[i]`, the index.
    pub(super) fn children_index<'e>(&self, expr: &'e Expr) -> Option<Option<&'e Expr>> {
        let is_children = |expr: &Expr| match &expr.kind {
            ExprKind::Name(ident) if ident.is_children() => {
                matches!(
                    self.program.meaning(self.file.id, ident),
                    Meaning::Children(_) | Meaning::Unknown | Meaning::Form
                )
            }
            _ => false,
        };
        match &expr.bare().kind {
            ExprKind::Index(target, axes) if axes.len() == 1 && is_children(target) => Some(axes.first()),
            _ => is_children(expr.bare()).then_some(None),
        }
    }
}
