//! Code that stands where shapes are wanted, as OpenSCAD's statements.

use super::Lowerer;
use super::blocks::Scope;
use super::forms::Use;
use super::operands::{ChildRole, ChildUse, modified};
use super::text::push_spaced;
use crate::build::analysis::{Kinds, Meaning, Spelling};
use crate::source::Span;
use crate::syntax::ast::{Args, Expr, ExprKind, Modifier, StmtKind};
use crate::syntax::modifier_symbol;
use crate::version::Behaviour;

/// With its `;` or `}`.
pub struct Statement {
    pub text: String,
    /// Whether it ends in an `if` that would take an `else` written after it.
    pub takes_else: bool,
}

impl Statement {
    pub fn closed(text: impl Into<String>) -> Self {
        Self { text: text.into(), takes_else: false }
    }

    pub fn after(self, mut head: String) -> Self {
        push_spaced(&mut head, &self.text);
        Self { text: head, ..self }
    }

    fn grouped(self) -> Self {
        self.after("group() ".to_owned())
    }
}

impl Lowerer<'_> {
    /// The caller has made sure that it fits the role.
    pub(super) fn statement(&mut self, expr: &Expr, role: ChildRole) -> Statement {
        let written = if self.assigns_outside(expr) { None } else { self.own_statement(expr, role) };
        written.unwrap_or_else(|| Statement::closed(format!("s2_draw({});", self.value(expr).text)))
    }

    /// `None` where OpenSCAD has no form for it.
    fn own_statement(&mut self, expr: &Expr, role: ChildRole) -> Option<Statement> {
        if let Some((modifier, shape)) = modified(expr) {
            return self.with_modifier(expr, modifier, shape, role);
        } else if let Some(index) = self.children_index(expr) {
            return self.children_statement(expr.bare(), index);
        }
        Some(match &expr.kind {
            ExprKind::Undef if role == ChildRole::Child => {
                Statement { text: "if (false);".to_owned(), takes_else: true }
            }
            ExprKind::Undef => Statement::closed(";"),
            ExprKind::Paren(inner) => self.statement(inner, role),
            ExprKind::Compound(parts) if parts.is_empty() => Statement::closed(";"),
            ExprKind::Compound(parts) => Statement::closed(self.list_in_braces(expr.span, parts, ChildUse::Union)),
            ExprKind::Each(all) | ExprKind::Spread(all) => match self.children_index(all) {
                Some(None) => self.statement(all, role),
                _ if matches!(all.kind, ExprKind::List(_)) => self.statement(all, role),
                _ => return None,
            },
            ExprKind::List(items) => self.list_statement(expr.span, items, role),
            ExprKind::Block(statements) => {
                let has_scope =
                    statements.iter().any(|it| matches!(it.kind, StmtKind::Define(_) | StmtKind::Include(_)));
                let braces = Statement::closed(self.block(statements, expr.span, Scope::Child, ChildUse::Union));
                if role == ChildRole::Any && !has_scope { braces } else { braces.grouped() }
            }
            ExprKind::If(condition, then, otherwise) => {
                let test = (condition.span, self.value(condition).text);
                let head = self.spliced(Span { start: expr.span.start, end: then.span.start }, [test]);
                let gap =
                    otherwise.as_ref().map(|it| self.with_tokens_replaced(then.span.end, it.span.start, &[(";", "")]));
                self.branches(head, then, gap.zip(otherwise.as_deref()), role)
            }
            ExprKind::Ternary(condition, then, otherwise) => {
                let head = format!("if ({}) ", self.value(condition).text);
                self.branches(head, then, Some((" else ".to_owned(), otherwise)), role)
            }
            ExprKind::Let(args, body) => {
                let head = self.let_head(expr, args, body);
                self.body(body).after(head)
            }
            ExprKind::For(args, body) => {
                let variables = (args.span, self.loop_variables(args, true));
                let head = self.spliced(Span { start: expr.span.start, end: body.span.start }, [variables]);
                self.body(body).after(head)
            }
            ExprKind::Echo(args, body) | ExprKind::Assert(args, body) => {
                self.message(expr, args, body.as_deref(), role)
            }
            ExprKind::Name(ident) => match self.program.meaning(self.file.id, ident) {
                Meaning::Variable(binding) if self.is_shape_module(binding) => {
                    Statement::closed(format!("{}();", Spelling::variable(ident.name)))
                }
                _ => return None,
            },
            _ => {
                let call = self.module_call(expr)?;
                match self.with_spreads_bound(expr, |this| this.call_statement(expr, &call)) {
                    (head, statement) if head.is_empty() => statement?,
                    (head, statement) => statement?.after(head),
                }
            }
        })
    }

    /// What follows `if`, `for` or `let`, which make a group of it.
    pub(super) fn body(&mut self, body: &Expr) -> Statement {
        match &body.kind {
            _ if self.assigns_outside(body) => self.statement(body, ChildRole::Any),
            ExprKind::Block(statements) => {
                Statement::closed(self.block(statements, body.span, Scope::Child, ChildUse::Union))
            }
            ExprKind::List(items) if items.is_empty() => Statement::closed(";"),
            _ => self.statement(body, ChildRole::Any),
        }
    }

    fn branches(
        &mut self,
        head: String,
        then: &Expr,
        otherwise: Option<(String, &Expr)>,
        role: ChildRole,
    ) -> Statement {
        let then = self.body(then);
        let is_empty = |branch: &Expr| match &branch.kind {
            ExprKind::List(items) => items.is_empty() && role == ChildRole::Any,
            _ => matches!(branch.bare().kind, ExprKind::Undef),
        };
        let Some((gap, otherwise)) = otherwise.filter(|(_, branch)| !is_empty(branch)) else {
            return Statement { takes_else: true, ..then.after(head) };
        };
        let then = if then.takes_else { Statement::closed(format!("{{ {} }}", then.text)) } else { then };
        self.body(otherwise).after(then.after(head).text + &gap)
    }

    fn message(&mut self, whole: &Expr, args: &Args, body: Option<&Expr>, role: ChildRole) -> Statement {
        let head = self.message_head(whole, args, body);
        match body {
            None => Statement::closed(head + ";"),
            Some(Expr { kind: ExprKind::Block(statements), span }) if !self.assigns_outside(whole) => {
                let child_use = if role == ChildRole::Any { ChildUse::Union } else { ChildUse::FirstOperand };
                Statement::closed(self.block(statements, *span, Scope::Child, child_use)).after(head)
            }
            Some(body) => {
                self.statement(body, if role == ChildRole::Any { role } else { ChildRole::Operand }).after(head)
            }
        }
    }

    fn list_statement(&mut self, span: Span, items: &[Expr], role: ChildRole) -> Statement {
        let [only] = items else {
            return Statement::closed(self.list_in_braces(span, items, ChildUse::Union)).grouped();
        };
        if only.span.start > span.start + 1 || only.span.end + 1 < span.end {
            return Statement::closed(self.list_in_braces(span, items, ChildUse::Union)).grouped();
        }
        match &only.kind {
            _ if role == ChildRole::Any => self.statement(only, role),
            ExprKind::For(..) | ExprKind::Let(..) => self.statement(only, ChildRole::Any),
            _ if self.is_exactly_one_shape(only) && !self.module_call(only).is_some_and(|call| call.is_unknown()) => {
                self.statement(only, ChildRole::Operand)
            }
            _ => self.statement(only, ChildRole::Any).grouped(),
        }
    }

    /// `[a, b]` or `(a; b)` as `{ a; b; }`.
    pub(super) fn list_in_braces(&mut self, span: Span, items: &[Expr], child_use: ChildUse) -> String {
        let (mut text, mut copied) = ("{".to_owned(), span.start + 1);
        let separators = [(",", ""), (";", "")];
        for (item, role) in items.iter().zip(self.roles(child_use, items)) {
            let gap = self.with_tokens_replaced(copied, item.span.start, &separators);
            text += if gap.is_empty() { " " } else { &gap };
            text += &self.statement(item, role).text;
            copied = item.span.end;
        }
        let gap = self.with_tokens_replaced(copied, span.end - 1, &separators);
        text + if gap.is_empty() && !items.is_empty() { " " } else { &gap } + "}"
    }

    fn with_modifier(&mut self, whole: &Expr, modifier: Modifier, shape: &Expr, role: ChildRole) -> Option<Statement> {
        let is_plain_loop = matches!(shape.kind, ExprKind::For(..));
        let is_disabled = |shape: &Expr| matches!(modified(shape), Some((Modifier::Disable, _)));
        let inner = match &shape.bare().kind {
            ExprKind::Undef => {
                return Some(self.statement(shape, if modifier == Modifier::Disable { ChildRole::Any } else { role }));
            }
            ExprKind::If(..) | ExprKind::Let(..) if modifier == Modifier::Disable => {
                self.statement(shape, ChildRole::Any)
            }
            _ if is_plain_loop || (modifier == Modifier::Disable && is_disabled(shape)) => {
                self.statement(shape, ChildRole::Any)
            }
            _ if shape.is_generator() => self.statement(shape, ChildRole::Any).grouped(),
            _ if modifier == Modifier::Disable => self.statement(shape, ChildRole::Operand),
            _ if !self.fits(shape, ChildRole::Operand) => return None,
            // OpenSCAD 2021.01 loses a modifier on `children(i)`.
            ExprKind::Index(_, axes)
                if self.children_index(shape).is_some()
                    && self.works_around(Behaviour::IndexedChildIsBare, shape.span) =>
            {
                let is_several = !self.types.of(&axes[0]).has(Kinds::NUMBER | Kinds::UNKNOWN);
                let child = self.statement(shape, ChildRole::Operand);
                if is_several { child } else { child.grouped() }
            }
            _ => self.statement(shape, ChildRole::Operand),
        };
        let written = self.between(whole.span.start, shape.span.start);
        let symbol = modifier_symbol(modifier).to_string();
        Some(inner.after(if written.starts_with(&symbol) { written.to_owned() } else { symbol }))
    }

    /// The parameter `children` of the module that is being written, or a `children` outside any.
    pub(super) fn is_own_children(&mut self, children: &Expr) -> bool {
        let Some((_, Meaning::Children(binding))) = self.program.named(self.file.id, children) else { return true };
        let is_own = self.modules.last().is_some_and(|module| module.children == Some(binding.location()));
        if !is_own {
            self.require_children_as_values(children);
        }
        is_own
    }

    /// Notes that `children` is needed as a value, so that its function can be no `module`.
    pub(super) fn require_children_as_values(&mut self, children: &Expr) {
        if let Some((_, Meaning::Children(binding))) = self.program.named(self.file.id, children)
            && let Some(owner) = self.modules.iter().find(|module| module.children == Some(binding.location()))
        {
            self.forms.note(owner.definition, Use::ChildrenAsValues);
        }
    }

    fn children_statement(&mut self, whole: &Expr, index: Option<&Expr>) -> Option<Statement> {
        let name = if let ExprKind::Index(target, _) = &whole.kind { target } else { whole };
        if !self.is_own_children(name) {
            return None;
        }
        let selector = match index {
            None => String::new(),
            Some(slice @ Expr { kind: ExprKind::Range(range), .. }) => self.children_range(slice, range),
            Some(index) => self.sequence(index, false).text,
        };
        Some(Statement::closed(format!("children({selector});")))
    }
}
