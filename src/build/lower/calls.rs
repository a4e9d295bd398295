//! A call whose result is kept.

use std::sync::Arc;

use super::Lowerer;
use super::arguments::{Arguments, Parameters, joined};
use super::forms::Use;
use super::modules::is_one_child;
use super::text::{Code, Precedence, quoted};
use crate::bindings::{Binding, BindingKind};
use crate::build::analysis::{Kinds, Meaning, Spelling, Strictness, one_argument};
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Function, Name};

impl<'p> Lowerer<'p> {
    pub(super) fn call(&mut self, whole: &Expr) -> Code {
        if let Some(form) = self.form(whole) {
            return form;
        }
        let is_shape_value = |this: &Self, call: &super::modules::ModuleCall<'p, '_>| match call.meaning {
            Meaning::Literal(binding, _) => !this.has_value_form(binding),
            // An unknown name is taken for a function, unless it is given children.
            Meaning::Unknown | Meaning::FromSibling(_) => {
                call.children.is_some() && matches!(whole.kind, ExprKind::Apply(..))
            }
            _ => true,
        };
        if let Some(call) = self.module_call(whole).filter(|call| is_shape_value(self, call)) {
            return self.shape_value(whole, &call);
        }
        let (callee, arguments) = match &whole.kind {
            ExprKind::Call(callee, args) => (&**callee, Arguments::Written(args)),
            ExprKind::Apply(callee, _, argument) => (&**callee, Arguments::One(argument)),
            _ => return Code::primary("undef"),
        };
        let call = match self.program.named(self.file.id, callee) {
            Some((_, Meaning::Function(function))) => return self.builtin(whole, callee, function, arguments),
            _ => self.call_of_value(whole, callee, arguments),
        };
        if self.not_tail_calls.contains(&whole.span) { Code::primary(format!("[{}][0]", call.text)) } else { call }
    }

    /// `legacy(…)`, `file(…)` and `defined(…)`
    fn form(&mut self, call: &Expr) -> Option<Code> {
        let (callee, operand) = one_argument(call)?;
        let (name, Meaning::Form) = self.program.named(self.file.id, callee)? else { return None };
        Some(match (name.name.as_str(), &operand.bare().kind) {
            ("legacy", _) => {
                let outer = std::mem::replace(&mut self.is_legacy, true);
                let value = self.value(operand);
                self.is_legacy = outer;
                value
            }
            ("file", _) => self.script_at(operand),
            ("defined", ExprKind::Member(record, field)) => {
                Code::helper("defined", &[&self.value(record).text, &quoted(&field.name)])
            }
            ("defined", ExprKind::Index(record, keys)) if keys.len() == 1 => {
                Code::helper("defined", &[&self.value(record).text, &self.value(&keys[0]).text])
            }
            ("defined", _) => Code::primary(self.unsupported(
                operand.span,
                "`defined` of this",
                "write `defined(r.a)` or `defined(r.[#a])`",
            )),
            _ => return None,
        })
    }

    /// The name under which a definition is called from here for its result.
    pub(super) fn called_name(&mut self, binding: &'p Binding, function: &'p Arc<Function>) -> String {
        let location = binding.location();
        if !self.function_variables.contains(&location) {
            if self.shape_making_form(binding, function).is_some() {
                self.forms.note(location, Use::Called);
            }
            let is_elsewhere = binding.file.id != self.file.id && self.forms.has(binding, Use::Read);
            if is_elsewhere && self.program.may_use(self.file.id, binding.file.id) {
                self.forms.note(location, Use::CalledFromClient);
            }
        }
        self.function_name(binding, function)
    }

    /// Whether a variable of a function's name, which may hold another function, is in scope at a call.
    fn is_shadowed_at(&self, function: &Binding, call: Span) -> bool {
        let namesakes = self.program.definitions_named(self.file.id, function.name).iter();
        namesakes.filter(|other| other.location() != function.location()).any(|other| {
            let is_variable = other.kind != BindingKind::Literal || self.forms.has(other, Use::Read);
            is_variable
                && other.scope.is_none_or(|scope| scope.contains(call))
                && self.types.of_variable(other).has(Kinds::FUNCTION)
        })
    }

    fn callee(&mut self, callee: &Expr) -> Code {
        // A translation writes OpenSCAD's own rule out, where a name may be a variable or a named function.
        if let Some(variable) = self.variable_in_idiom(callee.bare()) {
            return Code::primary(Spelling::variable(variable));
        }
        match self.program.named(self.file.id, callee) {
            Some((_, Meaning::Literal(binding, function))) if !function.takes_only_children() => {
                if self.strictness(callee.span) >= Strictness::Dialect && self.is_shadowed_at(binding, callee.span) {
                    self.forms.note(binding.location(), Use::CalledWhileShadowed);
                }
                Code::primary(self.called_name(binding, function))
            }
            Some((_, Meaning::OldFunction(binding))) => Code::primary(binding.name.to_string()),
            Some((_, Meaning::FromSibling(binding))) if !binding.is_module() => {
                Code::primary(self.spelling.callable(binding))
            }
            // OpenSCAD 2021.01 calls no `$` variable by its name.
            Some((name, Meaning::Special))
                if !self.is_legacy && self.strictness(callee.span) >= Strictness::Dialect =>
            {
                Code::primary(format!("[{}][0]", name.name))
            }
            _ => self.value(callee),
        }
    }

    fn call_of_value(&mut self, whole: &Expr, callee: &Expr, arguments: Arguments<'_>) -> Code {
        let (of_callee, function) = (self.types.of(callee), self.callee(callee));
        let is_applied = matches!(whole.kind, ExprKind::Apply(..));
        let is_foreign = of_callee.has(Kinds::UNKNOWN)
            && !matches!(
                self.program.named(self.file.id, callee),
                Some((_, Meaning::Unknown | Meaning::FromSibling(_)))
            );
        let may_take_children = of_callee.has(Kinds::TAKES_CHILDREN)
            || (is_applied && (is_foreign || of_callee.has(Kinds::SHAPES | Kinds::OBJECT | Kinds::LIST)));
        match one_argument(whole) {
            Some((_, argument)) if may_take_children => {
                let is_kept_whole =
                    of_callee.has(Kinds::FUNCTION) && matches!(argument.bare().kind, ExprKind::Block(_));
                let children = match is_kept_whole {
                    true => format!("[\"value\", function() {}]", self.value(argument).text),
                    false => self.delayed(argument, is_one_child(whole)),
                };
                return Code::helper("apply", &[&function.text, &children]);
            }
            None if of_callee.is(Kinds::TAKES_CHILDREN) && arguments.is_empty() => {
                return Code::helper("finished", &[&function.text]);
            }
            _ if of_callee.has(Kinds::OBJECT) && !of_callee.has(Kinds::FUNCTION) => {
                return self.customized(function, arguments);
            }
            _ => {}
        }
        let parameters = match (self.program.named(self.file.id, callee), &self.types.literals(&of_callee)[..]) {
            (_, &[(file, literal)]) => match self.program.source(file) {
                Some(source) => Parameters::Declared(&source.file, &literal.params.items),
                None => Parameters::Unknown,
            },
            (Some((_, meaning)), _) => Parameters::of(meaning),
            _ => Parameters::Unknown,
        };
        let function = function.into_operand(Precedence::Postfix);
        let sets_specials = arguments.each().iter().any(|(name, _)| name.is_some_and(|name| name.starts_with('$')));
        if sets_specials && self.types.of(whole).contains(Kinds::TAKES_CHILDREN) {
            return self.with_special_arguments(&function, arguments, &parameters);
        }
        let gap =
            if let Arguments::Written(args) = arguments { self.between(callee.span.end, args.span.start) } else { "" };
        Code::primary(format!("{function}{gap}{}", self.arguments(arguments, &parameters)))
    }

    /// The `$` arguments of a call stay in force for the children that its result waits for.
    fn with_special_arguments(
        &mut self,
        function: &str,
        arguments: Arguments<'_>,
        parameters: &Parameters<'p>,
    ) -> Code {
        let (mut given, mut values, mut specials) =
            (self.lower_arguments(arguments, parameters), Vec::new(), Vec::new());
        for (name, value) in &mut given {
            if let Some(name) = name.as_ref().filter(|name| name.starts_with('$')) {
                let copy = self.temporary(&name[1..]);
                values.push((Some(copy.clone()), std::mem::replace(value, copy.clone())));
                specials.push((Some(name.clone()), copy));
            }
        }
        let (values, given, specials) = (joined(&values), joined(&given), joined(&specials));
        Code::open(format!("let ({values}) s2_under({function}({given}), function(_run) let ({specials}) _run())"))
    }

    /// A call of an object.
    fn customized(&mut self, object: Code, arguments: Arguments<'_>) -> Code {
        let pair = |(name, value): (Option<Name>, &Expr)| match (&value.kind, name) {
            (ExprKind::Spread(record), _) => format!("each s2_pairs({})", self.value(record).text),
            (_, Some(name)) => format!("[{}, {}]", quoted(&name), self.value(value).text),
            (_, None) => "assert(false, \"an object takes only named arguments\")".to_owned(),
        };
        let pairs: Vec<String> = arguments.each().into_iter().map(pair).collect();
        Code::helper("customize", &[&object.text, &format!("[{}]", pairs.join(", "))])
    }
}
