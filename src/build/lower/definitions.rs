//! Definitions and function literals.

use std::sync::Arc;

use super::blocks::Scope;
use super::forms::{ModuleChildren, ModuleForm, Use};
use super::operands::{ChildRole, ChildUse};
use super::text::{Code, push_spaced};
use super::{Lowerer, OpenModule};
use crate::bindings::{Binding, BindingKind};
use crate::build::analysis::{Meaning, Spelling, Strictness};
use crate::build::runtime::DrawnCall;
use crate::source::Span;
use crate::syntax::ast::{Definition, Expr, ExprKind, Function, Name, Params, Stmt};

impl<'p> Lowerer<'p> {
    /// One definition may become both a `module` and a `function`.
    pub(super) fn definition(&mut self, statement: &Stmt, definition: &Definition) -> String {
        let binding = self.program.definition(self.file.id, &definition.name);
        let end = self.with_tokens_replaced(definition.value.span.end, statement.span.end, &[(";", ""), (",", "")]);
        let end = if end.contains('/') {
            end + ";"
        } else {
            self.between(definition.value.span.end, statement.span.end).replace([';', ','], "") + ";"
        };
        let Some((binding, function)) =
            binding.filter(|it| it.kind == BindingKind::Literal).and_then(|it| Some((it, it.function()?)))
        else {
            return match binding.filter(|binding| self.is_shape_module(binding)) {
                Some(binding) => self.shape_module(binding, definition),
                None => self.variable(definition) + &end,
            };
        };
        let has = |this: &Self, used: Use| this.forms.has(binding, used);
        let is_variable = self.function_variables.contains(&binding.location()) || has(self, Use::Read);
        let is_exported = binding.scope.is_none() && !self.program.is_model(self.file);
        let is_wanted = has(self, Use::Instantiated) || is_exported || !(is_variable || has(self, Use::Called));
        let module = self.module_form(binding, function).filter(|_| is_wanted);
        let is_function = match is_variable {
            true => {
                has(self, Use::CalledFromClient)
                    || (is_exported
                        && self.strictness(statement.span) >= Strictness::Dialect
                        && !function.takes_only_children())
            }
            false => module.is_none() || has(self, Use::Called),
        };
        let mut written = Vec::from_iter(module.map(|form| self.module(binding, definition, function, form)));
        if is_exported && has(self, Use::ChildrenAsValues) {
            written.push(self.module_for_clients(binding, function, is_variable));
        }
        if is_function && !function.takes_only_children() {
            written.push(self.named_function(binding, definition, function) + &end);
        } else if is_function {
            written.push(format!(
                "function {}() = {}{end}",
                self.function_name(binding, function),
                self.function(function, None).text
            ));
        }
        written.extend(is_variable.then(|| self.variable(definition) + &end));
        written.join(&format!("{}{}", self.newline(), self.indentation(statement.span.start)))
    }

    /// `name = value`
    pub(super) fn variable(&mut self, definition: &Definition) -> String {
        let Definition { name, value } = definition;
        let binding = self.program.definition(self.file.id, name);
        let mut written = String::new();
        for special in self.hoisted_past.remove(&name.span).unwrap_or_default() {
            written += &format!("let ({} = {}) ", special.name.name, self.value(&special.value).text);
        }
        written += &match &value.bare().kind {
            ExprKind::Function(function) => self.function(function, binding).text,
            _ => self.bound_value(name, value).text,
        };
        self.spliced(name.span.to(value.span), [(name.span, Spelling::variable(name.name)), (value.span, written)])
    }

    /// The name under which a definition is called for its result.
    pub(super) fn function_name(&self, binding: &Binding, function: &'p Arc<Function>) -> String {
        if self.function_variables.contains(&binding.location()) || self.forms.has(binding, Use::Read) {
            Spelling::variable(binding.name)
        } else if self.forms.has(binding, Use::CalledWhileShadowed) {
            format!("{}_function", binding.name)
        } else if function.is_module() {
            self.spelling.function_for_module(binding)
        } else {
            self.spelling.callable(binding)
        }
    }

    fn shape_module(&mut self, binding: &Binding, definition: &Definition) -> String {
        let gap = self.with_tokens_replaced(definition.name.span.end, definition.value.span.start, &[("=", "")]);
        let head = format!("module {}(){}", Spelling::variable(binding.name), if gap.is_empty() { " " } else { &gap });
        head + &self.module_body(binding, ModuleForm { body: &definition.value, children: ModuleChildren::Ignored })
    }

    fn module(
        &mut self,
        binding: &Binding,
        definition: &Definition,
        function: &Function,
        form: ModuleForm<'_>,
    ) -> String {
        let name =
            if function.is_module() { self.spelling.callable(binding) } else { Spelling::variable(binding.name) };
        let params = match form.children {
            ModuleChildren::OnlyParameter(_) => "()".to_owned(),
            _ => self.parameters(&function.params),
        };
        let arrows = [("->", ""), ("(", ""), (")", ""), ("children", ""), ("function", "")];
        let gap = self.with_tokens_replaced(function.params.span.end, form.body.span.start, &arrows);
        let gap = if gap.trim_matches(' ').is_empty() && !gap.is_empty() { " " } else { gap.trim_start_matches(' ') };
        let gap = if gap.starts_with('/') { format!(" {gap}") } else { gap.to_owned() };
        let head = format!("module {name}{}{params}{gap}", self.before_parameters(definition, function));
        head + &self.module_body(binding, form)
    }

    /// A function that keeps its children as values, as a module that OpenSCAD code can call.
    fn module_for_clients(&mut self, binding: &Binding, function: &'p Arc<Function>, is_variable: bool) -> String {
        self.out.calls.insert(DrawnCall::child_of_client());
        let (module, callee) = (self.spelling.callable(binding), self.function_name(binding, function));
        let (params, waiting) = match function.takes_only_children() {
            true => ("()".to_owned(), if is_variable { callee } else { format!("{callee}()") }),
            false => {
                let names: Vec<String> =
                    function.params.items.iter().map(|it| Spelling::variable(it.name.name)).collect();
                (self.parameters(&function.params), format!("{callee}({})", names.join(", ")))
            }
        };
        format!(
            "module {module}{params} s2_draw(s2_apply({waiting}, s2_children_of_client($children))) children($s2_child);"
        )
    }

    fn module_body(&mut self, binding: &Binding, form: ModuleForm<'_>) -> String {
        let children = match form.children {
            ModuleChildren::Curried(param) | ModuleChildren::OnlyParameter(param) => Some(self.at(param.name.span)),
            _ => None,
        };
        self.modules.push(OpenModule { definition: binding.location(), children });
        let body = match (&form.body.kind, form.children, self.module_call(form.body)) {
            (ExprKind::Block(statements), ..) => self.block(statements, form.body.span, Scope::Module, ChildUse::Union),
            (_, ModuleChildren::Forwarded, Some(call)) => self.call_head(&call, Some(form.body)) + " children();",
            (ExprKind::List(items), ..) if !self.assigns_outside(form.body) => {
                self.list_in_braces(form.body.span, items, ChildUse::Union)
            }
            _ => self.statement(form.body, ChildRole::Any).text,
        };
        self.modules.pop();
        body
    }

    /// The space that stood between the name and the parameters in OpenSCAD.
    fn before_parameters(&self, definition: &Definition, function: &Function) -> &'p str {
        let written = self.between(definition.value.bare().span.start, function.params.span.start);
        written.strip_prefix("function").unwrap_or_default()
    }

    fn named_function(&mut self, binding: &Binding, definition: &Definition, function: &'p Arc<Function>) -> String {
        let (name, params) = (self.function_name(binding, function), self.parameters(&function.params));
        let gap = self.with_tokens_replaced(function.params.span.end, function.body.span.start, &[("->", "=")]);
        let body = self.function_body(function, Some(binding));
        format!("function {name}{}{params}{gap}{body}", self.before_parameters(definition, function))
    }

    /// A function literal. `binding` is the definition that names it, if one does.
    pub(super) fn function(&mut self, function: &Arc<Function>, binding: Option<&Binding>) -> Code {
        let before = self.between(0, function.params.span.start);
        let space = &before[before.trim_end_matches(' ').len()..];
        let space = if before.trim_end_matches(' ').ends_with("function") { space } else { "" };
        let mut text = format!("function{space}{}", self.parameters(&function.params));
        text += &self.with_tokens_replaced(function.params.span.end, function.body.span.start, &[("->", "")]);
        push_spaced(&mut text, &self.function_body(function, binding));
        if function.takes_only_children() { Code::helper("waiting", &[&text]) } else { Code::open(text) }
    }

    fn parameters(&mut self, params: &Params) -> String {
        let mut parts = Vec::new();
        for param in &params.items {
            parts.push((param.name.span, Spelling::variable(param.name.name)));
            parts.extend(
                param.default.as_ref().map(|default| (default.span, self.bound_value(&param.name, default).text)),
            );
        }
        let text = self.spliced(params.span, parts);
        if text.starts_with('(') { text } else { format!("({text})") }
    }

    /// OpenSCAD 2021.01 takes any tail call that has the name of the call in progress for a call of the same function,
    /// and runs it in the same variables.
    fn function_body(&mut self, function: &Arc<Function>, binding: Option<&Binding>) -> String {
        let mut calls_itself = false;
        if self.strictness(function.body.span) >= Strictness::Dialect {
            for (call, callee) in tail_calls(&function.body) {
                match self.program.named(self.file.id, callee) {
                    Some((_, Meaning::Literal(other, _)))
                        if binding.is_some_and(|it| it.location() == other.location()) =>
                    {
                        calls_itself = true
                    }
                    Some((name, _)) if self.types.is_called_as(function, name.name) => {
                        _ = self.not_tail_calls.insert(call)
                    }
                    _ => {}
                }
            }
        }
        let names = || function.params.items.iter().map(|param| param.name.name);
        let specials: Vec<Name> = names().filter(|name| name.starts_with('$')).collect();
        let outer = std::mem::take(&mut self.delayed_specials);
        let body = self.value(&function.body);
        self.delayed_specials = outer;
        let body = self.capturing_specials(&specials, &function.body, body).text;
        match calls_itself && body.contains("function") {
            true => format!("{}{body}", super::items::rebound(names())),
            false => body,
        }
    }
}

/// Each call whose result is that of `body`, with its callee.
fn tail_calls(body: &Expr) -> Vec<(Span, &Expr)> {
    let (mut found, mut waiting) = (Vec::new(), vec![body]);
    while let Some(expr) = waiting.pop() {
        match &expr.kind {
            ExprKind::Call(callee, _) | ExprKind::Apply(callee, ..) => found.push((expr.span, &**callee)),
            ExprKind::Paren(last) | ExprKind::Let(_, last) | ExprKind::Do(_, last) => waiting.push(last),
            ExprKind::Echo(_, Some(last)) | ExprKind::Assert(_, Some(last)) => waiting.push(last),
            ExprKind::Ternary(_, then, otherwise) | ExprKind::If(_, then, Some(otherwise)) => {
                waiting.extend([&**then, otherwise])
            }
            _ => {}
        }
    }
    found
}
