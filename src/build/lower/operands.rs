//! Whether a statement of OpenSCAD would be the operands, or the children, that the dialect means.
//!
//! In OpenSCAD each statement is one child, and `for`, `if`, `let` and a module's call each make a group. In the dialect
//! a generator adds any number of items. Most parents cannot tell the difference.

use super::Lowerer;
use super::forms::ModuleChildren;
use crate::bindings::{Binding, Value};
use crate::build::analysis::{Kinds, Meaning, Strictness, one_argument};
use crate::builtins::BuiltinShape;
use crate::syntax::ast::{Expr, ExprKind, Modifier, Stmt, StmtKind, UnaryOp};
use crate::syntax::walk::Part;

/// What one statement has to be for its parent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ChildRole {
    /// Any number of shapes, which the parent unites.
    Any,
    /// The one shape that the dialect gives, with its `%`, or none where that gives none.
    Operand,
    /// Exactly one child, whatever that gives.
    Child,
}

/// How a module or a built-in shape uses its children.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum ChildUse {
    /// It unites them, so their number and nesting do not matter.
    Union,
    /// Only the first operand is special, as in `difference`.
    FirstOperand,
    Operands,
    /// A module that looks at their number.
    Counted,
    /// A module that picks among them.
    Indexed,
}

impl ChildUse {
    pub fn of_builtin(shape: &BuiltinShape) -> Self {
        match shape.name {
            "difference" => Self::FirstOperand,
            "intersection" | "minkowski" => Self::Operands,
            _ => Self::Union,
        }
    }

    pub fn role(self) -> ChildRole {
        match self {
            Self::Union => ChildRole::Any,
            Self::FirstOperand | Self::Operands => ChildRole::Operand,
            Self::Counted | Self::Indexed => ChildRole::Child,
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
    pub(super) fn child_use(&self, module: &Binding) -> ChildUse {
        if let Some(&known) = self.forms.child_use.borrow().get(&module.location()) {
            return known;
        }
        let mut child_use = ChildUse::Union;
        match &module.value {
            Value::Module(old) => Part::Stmt(&old.body).walk(&mut |part| {
                child_use = child_use.max(match part {
                    Part::Stmt(Stmt { kind: StmtKind::Module(..), .. }) => return false,
                    Part::Stmt(Stmt { kind: StmtKind::Call(call), .. }) => match call.name.name.as_str() {
                        "children" if !call.args.items.is_empty() => ChildUse::Indexed,
                        "child" => ChildUse::Indexed,
                        _ => ChildUse::Union,
                    },
                    Part::Expr(Expr { kind: ExprKind::Name(ident), .. }) if ident.name == "$children" => {
                        ChildUse::Counted
                    }
                    _ => ChildUse::Union,
                });
                true
            }),
            _ => {
                let Some(function) = module.function() else { return child_use };
                let is_children =
                    |expr: &Expr| matches!(&expr.bare().kind, ExprKind::Name(ident) if ident.is_children());
                let is_len =
                    |callee: &Expr| self.program.named(module.file.id, callee).is_some_and(|it| it.0.name == "len");
                Part::Expr(function.curried_body().unwrap_or(&function.body)).walk(&mut |part| {
                    let Part::Expr(expr) = part else { return true };
                    child_use = child_use.max(match (&expr.kind, one_argument(expr)) {
                        (ExprKind::Function(inner), _) if inner.takes_only_children() => return false,
                        (ExprKind::Index(target, _), _) if is_children(target) => ChildUse::Indexed,
                        (_, Some((callee, argument))) if is_children(argument) && is_len(callee) => ChildUse::Counted,
                        _ => ChildUse::Union,
                    });
                    true
                });
            }
        }
        self.forms.child_use.borrow_mut().insert(module.location(), child_use);
        child_use
    }

    /// The role of each of a parent's children, in order.
    pub(super) fn roles<'e>(
        &self,
        child_use: ChildUse,
        children: impl IntoIterator<Item = &'e Expr>,
    ) -> Vec<ChildRole> {
        let mut role = child_use.role();
        let next = |child: &Expr| {
            let own = role;
            if child_use == ChildUse::FirstOperand && role != ChildRole::Any && self.is_exactly_one_shape(child) {
                role = ChildRole::Any;
            }
            own
        };
        children.into_iter().map(next).collect()
    }

    /// Whether it always gives exactly one shape, which is no background.
    pub(super) fn is_exactly_one_shape(&self, expr: &Expr) -> bool {
        if let Some((modifier, shape)) = modified(expr) {
            return matches!(modifier, Modifier::Root | Modifier::Highlight)
                && (shape.is_generator() || self.is_exactly_one_shape(shape));
        }
        match &expr.kind {
            ExprKind::List(_) | ExprKind::Block(_) => true,
            ExprKind::Paren(body) | ExprKind::Let(_, body) => self.is_exactly_one_shape(body),
            ExprKind::If(_, then, Some(otherwise)) | ExprKind::Ternary(_, then, otherwise) => {
                self.is_exactly_one_shape(then) && self.is_exactly_one_shape(otherwise)
            }
            ExprKind::Echo(_, Some(body)) | ExprKind::Assert(_, Some(body)) => match &body.kind {
                ExprKind::Block(statements) => shape_statements(statements).any(|it| self.is_exactly_one_shape(it)),
                _ => self.is_exactly_one_shape(body),
            },
            _ if expr.is_generator() => false,
            _ => match (self.children_index(expr), self.module_call(expr)) {
                (Some(index), _) => {
                    index.is_none_or(|index| matches!(index.kind, ExprKind::Range(_) | ExprKind::List(_)))
                }
                // A translation has already nested the call of a module that may be missing.
                (_, Some(call)) if call.is_unknown() => self.strictness(expr.span) < Strictness::Dialect,
                (_, Some(call)) if call.form.is_none_or(|form| matches!(form.body.kind, ExprKind::Block(_))) => true,
                _ => self.types.instantiated(&self.types.of(expr)).is(Kinds::SHAPE | Kinds::LIST | Kinds::OBJECT),
            },
        }
    }

    /// Whether the statement that is written for `expr` can play a role.
    pub(super) fn fits(&self, expr: &Expr, role: ChildRole) -> bool {
        let is_disabled = matches!(modified(expr), Some((Modifier::Disable, _)));
        if role == ChildRole::Any || is_disabled {
            return true;
        } else if role == ChildRole::Child && expr.is_generator() {
            return false;
        } else if self.is_exactly_one_shape(expr) {
            return true;
        } else if let Some((_, shape)) = modified(expr) {
            return shape.is_generator() || self.fits(shape, ChildRole::Operand);
        }
        match &expr.kind {
            ExprKind::Undef | ExprKind::Echo(_, None) | ExprKind::Assert(_, None) => true,
            ExprKind::Paren(inner) => self.fits(inner, role),
            _ if self.assigns_outside(expr) => false,
            ExprKind::If(_, then, otherwise) => {
                self.is_exactly_one_shape(then) && otherwise.as_deref().is_none_or(is_nothing)
            }
            ExprKind::Ternary(_, then, otherwise) => self.is_exactly_one_shape(then) && is_nothing(otherwise),
            ExprKind::Echo(_, Some(body)) | ExprKind::Assert(_, Some(body)) => matches!(body.kind, ExprKind::Block(_)),
            _ => self.children_index(expr).is_some() || self.module_call(expr).is_some_and(|call| call.is_unknown()),
        }
    }

    /// Whether what follows a call can be written as its children.
    pub(super) fn fits_as_children(
        &self,
        children: &Expr,
        is_one_child: bool,
        child_use: ChildUse,
        is_exact: bool,
    ) -> bool {
        let all_fit = |items: &[&Expr]| {
            let fits = |(item, role): (&&Expr, ChildRole)| match role {
                ChildRole::Child if !is_exact => !item.is_generator() || self.fits(item, role),
                _ => self.fits(item, role),
            };
            items.iter().zip(self.roles(child_use, items.iter().copied())).all(fits)
        };
        match &children.bare().kind {
            // Nearly always, the count is only compared with 0.
            _ if child_use == ChildUse::Union || (child_use == ChildUse::Counted && !is_exact) => true,
            _ if self.assigns_outside(children) => false,
            _ if is_one_child || children.is_generator() => all_fit(&[children]),
            ExprKind::List(items) => all_fit(&items.iter().collect::<Vec<_>>()),
            ExprKind::Block(statements) => all_fit(&shape_statements(statements).collect::<Vec<_>>()),
            _ if self.children_index(children).is_some() => false,
            // It runs each time that the children are counted, which a statement does not.
            ExprKind::Echo(..) => false,
            _ => {
                let is_waiting = self.module_call(children).is_some_and(|call| {
                    call.children.is_none()
                        && call.form.is_some_and(|it| matches!(it.children, ModuleChildren::Curried(_)))
                });
                !is_waiting
                    && self.types.instantiated(&self.types.of(children)).is(Kinds::SHAPES)
                    && all_fit(&[children])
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
