//! A call of a module that is known by name, as a statement.

use super::Lowerer;
use super::arguments::{Arguments, Parameters};
use super::blocks::Scope;
use super::forms::{ModuleChildren, ModuleForm, Use};
use super::operands::{ChildRole, ChildUse, shape_statements};
use super::statements::Statement;
use super::text::push_spaced;
use crate::bindings::Binding;
use crate::build::analysis::{Meaning, Spelling, Strictness, one_argument};
use crate::source::Span;
use crate::syntax::ast::{ApplyForm, Expr, ExprKind, Ident, StmtKind};
use crate::syntax::walk::Part;
use crate::version::Behaviour;

pub struct ModuleCall<'p, 'e> {
    pub name: &'e Ident,
    pub meaning: Meaning<'p>,
    /// For a function of the dialect.
    pub form: Option<ModuleForm<'p>>,
    /// The name, with any `::` and the arguments in parentheses.
    pub head: Span,
    pub arguments: Arguments<'e>,
    pub children: Option<&'e Expr>,
    /// Whether they are one child, whatever they hold.
    pub is_one_child: bool,
}

impl<'p> ModuleCall<'p, '_> {
    pub fn is_unknown(&self) -> bool {
        matches!(self.meaning, Meaning::Unknown | Meaning::FromSibling(_))
    }

    pub fn definition(&self) -> Option<&'p Binding> {
        match self.meaning {
            Meaning::Literal(binding, _) | Meaning::OldModule(binding) => Some(binding),
            _ => None,
        }
    }
}

/// Whether the right side of `callee argument` or `callee << argument` is one child, whatever it holds.
pub fn is_one_child(call: &Expr) -> bool {
    let ExprKind::Apply(callee, link, argument) = &call.kind else { return false };
    let is_side_by_side = *link == ApplyForm::Space && matches!(callee.kind, ExprKind::Call(..));
    match &argument.kind {
        _ if argument.is_generator() => false,
        ExprKind::Modified(..) | ExprKind::Unary(..) => true,
        ExprKind::Index(target, axes) => {
            let is_several = matches!(axes[..], [Expr { kind: ExprKind::Range(_) | ExprKind::List(_), .. }]);
            is_side_by_side && !is_several && matches!(&target.kind, ExprKind::Name(ident) if ident.is_children())
        }
        ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Let(..) | ExprKind::If(..) => is_side_by_side,
        ExprKind::Echo(..) | ExprKind::Assert(..) | ExprKind::Do(..) => is_side_by_side,
        _ => false,
    }
}

impl<'p> Lowerer<'p> {
    /// The parts of a call, if its callee is a module or an unknown name.
    pub(super) fn module_call<'e>(&self, call: &'e Expr) -> Option<ModuleCall<'p, 'e>> {
        let (callee, arguments, last) = match (&call.kind, one_argument(call)) {
            (_, Some((Expr { kind: ExprKind::Call(callee, args), .. }, last))) => {
                (&**callee, Some(&**args), Some(last))
            }
            (ExprKind::Call(callee, args), _) => (&**callee, Some(&**args), None),
            (ExprKind::Apply(callee, _, last), _) => (&**callee, None, Some(&**last)),
            _ => return None,
        };
        let (name, meaning) = self.program.named(self.file.id, callee)?;
        let form = match meaning {
            Meaning::Literal(binding, function) => Some(self.module_form(binding, function)?),
            Meaning::Shape(_) | Meaning::OldModule(_) | Meaning::Unknown | Meaning::FromSibling(_) => None,
            _ => return None,
        };
        let has_only_children = form.is_some_and(|form| matches!(form.children, ModuleChildren::OnlyParameter(_)));
        let needs_no_arguments =
            matches!(meaning, Meaning::Shape(shape) if shape.takes_children && shape.positional == 0);
        let (head, arguments, children) = match (arguments, last) {
            (Some(_), None) if has_only_children => (callee.span, Arguments::None, Some(one_argument(call)?.1)),
            (Some(_), Some(_)) if has_only_children => return None,
            (Some(args), last) => (callee.span.to(args.span), Arguments::Written(args), last),
            (None, last) if has_only_children || needs_no_arguments => (callee.span, Arguments::None, last),
            (None, last) => (call.span, Arguments::One(last?), None),
        };
        Some(ModuleCall { name, meaning, form, head, arguments, children, is_one_child: is_one_child(call) })
    }

    pub(super) fn module_name(&self, call: &ModuleCall<'p, '_>) -> String {
        match call.meaning {
            Meaning::Literal(binding, _) if !binding.is_module() => Spelling::variable(binding.name),
            Meaning::Literal(binding, _) | Meaning::OldModule(binding) => self.spelling.callable(binding),
            Meaning::FromSibling(binding) if binding.is_module() => self.spelling.callable(binding),
            _ => call.name.name.to_string(),
        }
    }

    pub(super) fn child_use_of(&self, call: &ModuleCall<'p, '_>) -> ChildUse {
        match call.meaning {
            Meaning::Shape(shape) => ChildUse::of_builtin(shape),
            Meaning::Literal(binding, _) | Meaning::OldModule(binding) | Meaning::FromSibling(binding) => {
                self.child_use(binding)
            }
            _ => ChildUse::Counted,
        }
    }

    /// `None` if OpenSCAD would count or group the children otherwise, so that the call has to be drawn as a value.
    pub(super) fn call_statement(&mut self, whole: &Expr, call: &ModuleCall<'p, '_>) -> Option<Statement> {
        let Some(children) = call.children else {
            return Some(Statement::closed(self.call_head(call, None) + ";"));
        };
        if matches!(call.meaning, Meaning::Shape(shape) if shape.name == "intersection")
            && let Some(statement) = self.intersection_for(call, children)
        {
            return Some(statement);
        }
        let child_use = self.child_use_of(call);
        let is_exact = call.definition().is_some_and(|module| self.has_value_form(module))
            || (self.strictness(whole.span) == Strictness::Strict && !call.is_unknown());
        let is_exact = is_exact && self.strictness(whole.span) >= Strictness::Dialect;
        let cannot_forward = call.form.is_some_and(|form| matches!(form.children, ModuleChildren::NotForwardable));
        let must_enclose = self.has_early_definitions(call, children);
        if cannot_forward
            || !self.fits_as_children(children, call.is_one_child, child_use, is_exact)
            || (must_enclose && child_use != ChildUse::Union && (child_use != ChildUse::Counted || is_exact))
        {
            return None;
        }
        let mut text = self.call_head(call, Some(whole));
        let gap = self.with_tokens_replaced(call.head.end, children.span.start, &[("<<", ""), ("(", "")]);
        let child = match &children.kind {
            _ if self.assigns_outside(children) || must_enclose => self.statement(children, ChildRole::Operand),
            ExprKind::List(items) => match &items[..] {
                [only] if self.is_wrapped_child(children, only, call, child_use) => {
                    self.statement(only, child_use.role())
                }
                _ => Statement::closed(self.list_in_braces(children.span, items, child_use)),
            },
            ExprKind::Block(statements) => {
                Statement::closed(self.block(statements, children.span, Scope::Child, child_use))
            }
            _ => self.statement(children, child_use.role()),
        };
        text.push_str(if gap.is_empty() && !self.between(call.head.end, children.span.start).is_empty() {
            " "
        } else {
            &gap
        });
        push_spaced(&mut text, &child.text);
        Some(Statement { text, takes_else: child.takes_else })
    }

    /// The name and the arguments. `with_children` is the whole call, if it has any.
    pub(super) fn call_head(&mut self, call: &ModuleCall<'p, '_>, with_children: Option<&Expr>) -> String {
        if let Meaning::Literal(binding, _) = call.meaning {
            self.forms.note(binding.location(), Use::Instantiated);
        }
        let (name, parameters) = (self.module_name(call), Parameters::of(call.meaning));
        let drops_specials = self.works_around(Behaviour::BooleansDropSpecials, call.head)
            && matches!(call.meaning, Meaning::Shape(it) if matches!(it.name, "union" | "difference" | "intersection" | "group"));
        if drops_specials && with_children.is_some() {
            let mut given = self.lower_arguments(call.arguments, &parameters);
            given.retain(|(name, _)| name.as_ref().is_some_and(|name| name.starts_with('$')));
            if !given.is_empty() {
                return format!("let ({}) {name}()", super::arguments::joined(&given));
            }
        }
        let gap = match call.arguments {
            Arguments::Written(args) => self.with_tokens_replaced(call.name.span.end, args.span.start, &[(")", "")]),
            _ => String::new(),
        };
        format!("{name}{gap}{}", self.arguments(call.arguments, &parameters))
    }

    /// Whether `[only]` is there just to make it one child.
    fn is_wrapped_child(&self, list: &Expr, only: &Expr, call: &ModuleCall<'p, '_>, child_use: ChildUse) -> bool {
        let is_tight = only.span.start == list.span.start + 1 && only.span.end + 1 == list.span.end;
        let needs_no_list = self.module_call(only).is_some_and(|inner| {
            matches!(inner.meaning, Meaning::Shape(_)) || !matches!(call.meaning, Meaning::Shape(_))
        });
        is_tight && child_use != ChildUse::Union && !needs_no_list
    }

    /// OpenSCAD 2021.01 runs the definitions among a call's children before the call, and lets its arguments see them.
    fn has_early_definitions(&self, call: &ModuleCall<'p, '_>, children: &Expr) -> bool {
        let ExprKind::Block(statements) = &children.kind else { return false };
        if self.strictness(children.span) < Strictness::Dialect {
            return false;
        }
        let is_builtin = matches!(call.meaning, Meaning::Shape(_));
        let is_boolean = ChildUse::Union != self.child_use_of(call) && is_builtin;
        statements.iter().any(|statement| {
            let StmtKind::Define(definition) = &statement.kind else { return false };
            let depends_on_order = Part::Expr(&definition.value).any(&mut |part| match part {
                Part::Expr(Expr { kind: ExprKind::Name(ident), .. }) => ident.is_special(),
                Part::Expr(expr) => matches!(
                    expr.kind,
                    ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Echo(..) | ExprKind::Assert(..)
                ),
                Part::Stmt(_) => false,
            });
            let mut in_arguments = self.program.uses_in(self.file.id, call.head);
            (definition.name.is_special() && !is_boolean)
                || (depends_on_order && !is_builtin)
                || in_arguments.any(|used| definition.name.name == self.slice(used.span))
        })
    }

    /// `intersection() for (…) x` has a statement of its own.
    fn intersection_for(&mut self, call: &ModuleCall<'p, '_>, children: &Expr) -> Option<Statement> {
        let only = match &children.kind {
            ExprKind::List(items) if items.len() == 1 => &items[0],
            _ => children,
        };
        let ExprKind::For(args, body) = &only.kind else { return None };
        let is_one_operand = |statements| matches!(shape_statements(statements).collect::<Vec<_>>()[..], [one] if self.is_exactly_one_shape(one));
        let operands = match &body.kind {
            ExprKind::Each(inner) => match &inner.kind {
                ExprKind::Block(statements) => Some((inner.span, statements)),
                _ => return None,
            },
            ExprKind::Block(statements) if is_one_operand(statements) => Some((body.span, statements)),
            _ => None,
        };
        let fits = match operands {
            Some((_, statements)) => shape_statements(statements).all(|it| self.fits(it, ChildRole::Operand)),
            None => self.fits(body, ChildRole::Operand),
        };
        if !fits || self.assigns_outside(only) || self.assigns_outside(body) || !call.arguments.is_empty() {
            return None;
        }
        let keyword = self.between(only.span.start, args.span.start);
        let head = format!("intersection_{keyword}{}", self.loop_variables(args, true));
        let (start, body) = match operands {
            Some((span, statements)) => {
                (span.start, Statement::closed(self.block(statements, span, Scope::Child, ChildUse::Operands)))
            }
            None => (body.span.start, self.statement(body, ChildRole::Operand)),
        };
        Some(body.after(head + &self.with_tokens_replaced(args.span.end, start, &[("each", "")])))
    }
}
