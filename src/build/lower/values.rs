//! Code that gives one value, as an OpenSCAD expression.

use super::Lowerer;
use super::arguments::Parameters;
use super::forms::Use;
use super::items::Item;
use super::text::{Code, Precedence, quoted};
use crate::build::analysis::{Kinds, Meaning, Spelling, Strictness};
use crate::source::Span;
use crate::stack;
use crate::syntax::ast::{Expr, ExprKind, Ident, Modifier, Name};
use crate::syntax::{idiom, modifier_symbol};
use crate::version::Behaviour;

/// Whether a record's entry is a field whose name is written out.
fn is_named_field(entry: &Expr) -> bool {
    matches!(&entry.kind, ExprKind::Field(key, _) if matches!(key.kind, ExprKind::Symbol(_) | ExprKind::String(_)))
}

impl<'p> Lowerer<'p> {
    /// A generator gives the list of its items.
    pub(super) fn value(&mut self, expr: &Expr) -> Code {
        stack::descend(|| self.value_here(expr))
    }

    pub(super) fn operand(&mut self, expr: &Expr, needed: Precedence) -> (Span, String) {
        (expr.span, self.value(expr).into_operand(needed))
    }

    fn value_here(&mut self, expr: &Expr) -> Code {
        let written = self.slice(expr.span);
        match &expr.kind {
            ExprKind::Number(number) if written.starts_with("0x") && !self.has(Behaviour::BitwiseOperators) => {
                Code::primary(format!("{number}"))
            }
            ExprKind::Undef | ExprKind::Bool(_) | ExprKind::Number(_) | ExprKind::String(_) => Code::primary(written),
            ExprKind::Include(_) => Code::open(written.to_owned()),
            ExprKind::Symbol(name) => Code::helper("symbol", &[&quoted(name)]),
            ExprKind::Name(ident) | ExprKind::FunctionName(ident) => self.name(expr, ident),
            ExprKind::Modified(Modifier::Disable, _) => Code::primary("undef"),
            _ if expr.is_generator() => Code::primary(format!("[{}]", self.items(expr, Item::Value))),
            ExprKind::Paren(inner) => {
                let value = self.value(inner);
                // An operator that became a call of a helper needs its parentheses no more.
                let became_call = matches!(inner.kind, ExprKind::Binary(..)) && value.precedence == Precedence::Postfix;
                if became_call && written.len() == self.slice(inner.span).len() + 2 {
                    return value;
                }
                Code::primary(self.spliced(expr.span, [(inner.span, value.text)]))
            }
            ExprKind::List(items) => self.list(expr, items, Item::Value),
            ExprKind::OldRange(range) => {
                let parts = [&range.begin].into_iter().chain(&range.step).chain([&range.end]);
                let parts: Vec<_> = parts.map(|part| self.operand(part, Precedence::Open)).collect();
                Code::primary(self.spliced(expr.span, parts))
            }
            ExprKind::Range(range) => self.range_as_list(expr, range),
            ExprKind::Unary(op, operand) => self.unary(expr, *op, operand),
            ExprKind::Binary(op, left, right) => self.binary(expr, *op, left, right),
            ExprKind::Ternary(condition, then, otherwise) => match self.variable_among_functions(expr) {
                Some(name) => Code::primary(Spelling::variable(name)),
                None => self.choice(expr, [condition, then, otherwise], Self::value),
            },
            ExprKind::If(condition, then, Some(otherwise)) => {
                let test = self.value(condition).into_operand(Precedence::Or);
                let gap = |this: &Self, before: &Expr, branch: &Expr| match this
                    .between(before.span.end, branch.span.start)
                    .contains('\n')
                {
                    true => format!("{}{}", this.newline(), this.indentation(branch.span.start)),
                    false => " ".to_owned(),
                };
                let (first, second) = (gap(self, condition, then), gap(self, then, otherwise));
                let text = format!("{test}{first}? {}{second}: {}", self.value(then).text, self.value(otherwise).text);
                Code { text, precedence: Precedence::Ternary }
            }
            ExprKind::Call(..) | ExprKind::Apply(..) => match self.with_spreads_bound(expr, |this| this.call(expr)) {
                (head, call) if head.is_empty() => call,
                (head, call) => Code::open(head + &call.text),
            },
            ExprKind::Index(target, axes) => self.index(expr, target, axes),
            ExprKind::Member(target, field) => self.member(expr, target, field),
            ExprKind::Function(function) => self.function(function, None),
            ExprKind::Let(args, body) => {
                let (head, value) = (self.let_head(expr, args, body), self.value(body));
                let specials: Vec<Name> =
                    args.items.iter().filter_map(|it| it.name).filter(Ident::is_special).map(|it| it.name).collect();
                Code::open(head + &self.capturing_specials(&specials, body, value).text)
            }
            ExprKind::Do(steps, body) => self.after_steps(expr, steps, body),
            ExprKind::Echo(args, body) | ExprKind::Assert(args, body) => {
                let head = self.message_head(expr, args, body.as_deref());
                Code::open(head + &body.as_ref().map(|body| self.after_message(body)).unwrap_or_default())
            }
            ExprKind::Modified(modifier, shape) => {
                Code::helper("modified", &[&quoted(modifier_symbol(*modifier)), &self.value(shape).text])
            }
            ExprKind::Block(statements) => self.object(statements, expr.span),
            ExprKind::Record(entries) => {
                let helper = if entries.iter().all(is_named_field) { "record" } else { "computed_record" };
                Code::helper(helper, &[&self.list(expr, entries, Item::Field).text])
            }
            ExprKind::Field(key, value) => {
                let name = if let ExprKind::Symbol(name) = key.kind { quoted(&name) } else { self.value(key).text };
                Code::primary(format!("[{name}, {}]", self.value(value).text))
            }
            _ => Code::primary(self.unsupported(expr.span, "this expression", "it has no value")),
        }
    }

    pub(super) fn choice(
        &mut self,
        whole: &Expr,
        [condition, then, otherwise]: [&Expr; 3],
        branch: impl Fn(&mut Self, &Expr) -> Code,
    ) -> Code {
        let test = self.operand(condition, Precedence::Or);
        let parts = [test, (then.span, branch(self, then).text), (otherwise.span, branch(self, otherwise).text)];
        Code { text: self.spliced(whole.span, parts), precedence: Precedence::Ternary }
    }

    /// What follows `echo(…)` or `assert(…)`. Statements there are a group only if they make a shape.
    fn after_message(&mut self, body: &Expr) -> String {
        let block = match &body.kind {
            ExprKind::Block(_) => self.value(body),
            _ if body.is_generator() => {
                Code::helper("object", &["[]", &format!("[{}]", self.items(body, Item::Statement))])
            }
            _ => return self.value(body).text,
        };
        Code::helper("unless_empty", &[&block.text]).text
    }

    /// The `x` of `is_function(x) ? … : …`, where a translation wrote that for OpenSCAD's plain `x`.
    pub(super) fn variable_in_idiom(&self, choice: &Expr) -> Option<Name> {
        let is_translated =
            matches!(choice.kind, ExprKind::Ternary(..)) && self.strictness(choice.span) < Strictness::Dialect;
        Some(self.program.named(self.file.id, idiom::original(choice).filter(|_| is_translated)?)?.0.name)
    }

    /// The `x` of `is_function(x) ? undef : x`, if no variable of this file has that name. OpenSCAD reads no function by its name.
    fn variable_among_functions(&self, choice: &Expr) -> Option<Name> {
        let ExprKind::Ternary(_, then, otherwise) = &choice.kind else { return None };
        let is_own = matches!(self.program.named(self.file.id, otherwise)?.1, Meaning::Variable(it) if it.file.id == self.file.id);
        self.variable_in_idiom(choice).filter(|_| matches!(then.kind, ExprKind::Undef) && !is_own)
    }

    fn name(&mut self, expr: &Expr, ident: &Ident) -> Code {
        match self.program.meaning(self.file.id, ident) {
            Meaning::Children(_) => {
                self.require_children_as_values(expr);
                Code::helper("children_value", &["children"])
            }
            Meaning::Variable(binding) if self.is_shape_module(binding) => {
                self.forms.note(binding.location(), Use::Read);
                Code::primary(Spelling::variable(ident.name))
            }
            Meaning::Literal(binding, _) if self.function_variables.contains(&binding.location()) => {
                Code::primary(Spelling::variable(binding.name))
            }
            meaning @ Meaning::Literal(binding, function) => {
                let is_module = self.shape_making_form(binding, function).is_some();
                let sees_variables =
                    self.program.is_built(binding.file.id) && !self.program.may_use(self.file.id, binding.file.id);
                if is_module && !self.has_value_form(binding) {
                    self.module_as_function(meaning, ident)
                } else if sees_variables || binding.file.id == self.file.id {
                    self.forms.note(binding.location(), Use::Read);
                    Code::primary(Spelling::variable(binding.name))
                } else {
                    let name = self.called_name(binding, function);
                    match function.takes_only_children() {
                        true => Code::primary(format!("{name}()")),
                        false => self.wrapper_function(&Parameters::of(meaning), |_, names| {
                            format!("{name}({})", names.join(", "))
                        }),
                    }
                }
            }
            meaning @ Meaning::OldFunction(binding) => self.wrapper_function(&Parameters::of(meaning), |_, names| {
                format!("{}({})", binding.name, names.join(", "))
            }),
            meaning @ (Meaning::OldModule(_) | Meaning::Shape(_)) => self.module_as_function(meaning, ident),
            Meaning::Function(function) => self.builtin_as_function(expr, function),
            _ => Code::primary(Spelling::variable(ident.name)),
        }
    }

    /// A function literal with these parameters. `body` gets their names.
    pub(super) fn wrapper_function(
        &mut self,
        parameters: &Parameters<'p>,
        body: impl FnOnce(&mut Self, &[String]) -> String,
    ) -> Code {
        let names = parameters.names().unwrap_or_default();
        let declared: Vec<String> = (names.iter())
            .map(|&name| match self.default_of(parameters, name) {
                Some(default) => format!("{} = {default}", Spelling::variable(name)),
                None => Spelling::variable(name),
            })
            .collect();
        let names: Vec<String> = names.into_iter().map(Spelling::variable).collect();
        Code::open(format!("function({}) {}", declared.join(", "), body(self, &names)))
    }

    /// Makes the calls in a value that wait for children capture some `$` variables, whose scope is about to end.
    pub(super) fn capturing_specials(&mut self, specials: &[Name], expr: &Expr, value: Code) -> Code {
        if specials.is_empty() || !self.types.of(expr).contains(Kinds::TAKES_CHILDREN) {
            return value;
        }
        let (saved, restored) = self.save_specials(specials);
        Code::open(format!("{saved}s2_under({}, function(_run) {restored}_run())", value.text))
    }

    /// A `let` that copies `$` variables, and one that sets them to the copies again.
    pub(super) fn save_specials(&mut self, specials: &[Name]) -> (String, String) {
        let mut names = specials.to_vec();
        names.sort();
        names.dedup();
        let copies: Vec<(Name, String)> = names.into_iter().map(|name| (name, self.temporary(&name[1..]))).collect();
        let list = |one: fn(&Name, &str) -> String| match copies.is_empty() {
            true => String::new(),
            false => {
                format!("let ({}) ", copies.iter().map(|(name, copy)| one(name, copy)).collect::<Vec<_>>().join(", "))
            }
        };
        (list(|name, copy| format!("{copy} = {name}")), list(|name, copy| format!("{name} = {copy}")))
    }
}
