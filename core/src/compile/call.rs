//! Compiles calls, and the forms that only look like calls.

use std::cell::{Cell, OnceCell};

use super::code::{Argument, BuiltinCall, Call, Callee, Code, FastBuiltin, Form, Rank};
use super::expression::is_inert;
use super::gather::SourceContext;
use super::scope::{Compiler, is_special};
use crate::builtins::{BuiltinFunction, Semantics};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::ast::{ApplyForm, Arg, Args, Expr, ExprKind, Ident, Name};
use crate::value::{Function, Value};
use crate::version::{Behaviour, Version};

/// Built-ins whose result depends on when they run.
const ORDER_MATTERS: [&str; 5] = ["rands", "map", "sort", "filter", "reduce"];

/// An argument as it is written.
#[derive(Clone, Copy)]
struct WrittenArgument<'a> {
    name: Option<Name>,
    value: &'a Expr,
    one_child: bool,
}

impl<'a> From<&'a Arg> for WrittenArgument<'a> {
    fn from(arg: &'a Arg) -> Self {
        Self { name: arg.name.map(|ident| ident.name), value: &arg.value, one_child: false }
    }
}

/// Whether the right side of `callee argument` or `callee << argument` is one child, whatever it holds.
fn is_one_child(callee: &Expr, link: ApplyForm, argument: &Expr) -> bool {
    let side_by_side = link == ApplyForm::Space && matches!(callee.kind, ExprKind::Call(..));
    match &argument.kind {
        _ if argument.is_generator() => false,
        ExprKind::Modified(..) | ExprKind::Unary(..) => true,
        ExprKind::Index(target, axes) => {
            let of_children = matches!(&target.kind, ExprKind::Name(ident) if ident.name == "children");
            side_by_side
                && of_children
                && !matches!(axes[..], [Expr { kind: ExprKind::Range(_) | ExprKind::List(_), .. }])
        }
        ExprKind::Call(..) | ExprKind::Apply(..) | ExprKind::Let(..) | ExprKind::If(..) => side_by_side,
        ExprKind::Echo(..) | ExprKind::Assert(..) | ExprKind::Do(..) => side_by_side,
        _ => false,
    }
}

impl Compiler<'_> {
    pub fn call(&mut self, callee: &Expr, args: &Args, span: Span) -> Code {
        let written: Vec<WrittenArgument<'_>> = args.items.iter().map(WrittenArgument::from).collect();
        self.call_with(callee, &written, Form::Parentheses, span)
    }

    pub fn apply(&mut self, callee: &Expr, link: ApplyForm, argument: &Expr, span: Span) -> Code {
        let written = WrittenArgument { name: None, value: argument, one_child: is_one_child(callee, link, argument) };
        self.call_with(callee, &[written], Form::Applied, span)
    }

    fn call_with(&mut self, callee: &Expr, args: &[WrittenArgument<'_>], form: Form, span: Span) -> Code {
        self.site(span);
        let dialect = self.origin.is_dialect();
        let name = match &callee.bare().kind {
            ExprKind::Name(ident) | ExprKind::FunctionName(ident) => Some(ident.name),
            _ => None,
        };
        let callee = match &callee.bare().kind {
            ExprKind::Name(ident) if !dialect => self.old_callee(ident),
            ExprKind::Name(ident) if self.children_slot(Some(ident)).is_none() => match self.dialect_callee(ident) {
                Some(callee) => callee,
                None => return self.special_form(ident.name, args, span),
            },
            ExprKind::FunctionName(ident) => match self.function_named(ident.name) {
                Some(callee) => callee,
                None => return self.special_form(ident.name, args, span),
            },
            _ => match self.expression(callee) {
                // The second call of `f(a)(b)` joins the first, so that no value need stand between them.
                Code::Call(mut first) if dialect && first.then.is_none() && is_plain(args) && args.len() == 1 => {
                    first.then = Some(Box::new(self.call_site(Callee::Previous, args, form, span)));
                    return Code::Call(first);
                }
                unknown @ (Code::Unknown(_) | Code::Fail(_)) if form == Form::Applied => return unknown,
                value => Callee::Value(value, None),
            },
        };
        let given: Vec<Option<Name>> = args.iter().map(|arg| arg.name).collect();
        if let (Callee::Routine(id), Form::Parentheses, false) = (&callee, form, spreads(args))
            && let Some(matched) = self.inlinable(*id, &given)
        {
            return self.inline(*id, &matched, span, |this| this.written_arguments(&callee, args, form));
        }
        match callee {
            Callee::Unknown(name) => self.unknown_call(name, self.at(span)),
            Callee::Builtin(function)
                if function.params.is_empty() && !function.takes_names && !function.curried && !spreads(args) =>
            {
                self.builtin_call(function, args, span)
            }
            callee => {
                let mut call = self.call_site(callee, args, form, span);
                let inherited = name.map(|name| self.inherited_arguments(name, &given, span)).unwrap_or_default();
                if !inherited.is_empty() {
                    call.inherits = true;
                    call.args = call.args.into_iter().chain(inherited).collect();
                }
                Code::Call(Box::new(call))
            }
        }
    }

    fn call_site(&mut self, callee: Callee, args: &[WrittenArgument<'_>], form: Form, span: Span) -> Call {
        let args = self.written_arguments(&callee, args, form);
        self.make_call(callee, args, form, span)
    }

    fn written_arguments(&mut self, callee: &Callee, args: &[WrittenArgument<'_>], form: Form) -> Box<[Argument]> {
        let takes_function = matches!(callee, Callee::Builtin(function) if function.curried);
        let expects_data = form == Form::Parentheses && self.expects_data(callee);
        let args = args.iter().map(|&written| {
            let (value, spread) = match &written.value.kind {
                ExprKind::Spread(record) if form == Form::Parentheses => (&**record, true),
                _ => (written.value, false),
            };
            let argument = self.argument(written.name, |this| {
                let code = match &value.kind {
                    ExprKind::Name(ident) if takes_function && this.names_only_builtin(ident) => {
                        this.function_value(ident)
                    }
                    _ => this.expression(value),
                };
                if expects_data { this.warn_if_module_call(code) } else { code }
            });
            Argument { one_child: written.one_child, spread, ..argument }
        });
        args.collect()
    }

    pub fn arguments(&mut self, args: &Args) -> Box<[Argument]> {
        args.items
            .iter()
            .map(|arg| self.argument(arg.name.map(|ident| ident.name), |this| this.expression(&arg.value)))
            .collect()
    }

    pub fn make_call(&mut self, callee: Callee, args: Box<[Argument]>, form: Form, span: Span) -> Call {
        self.effects += 1;
        let (semantics, unit, location) = (self.origin.semantics, self.unit, self.at(span));
        let spreads = args.iter().any(|argument| argument.spread);
        Call {
            callee,
            args,
            then: None,
            form,
            tail: Cell::new(false),
            spreads,
            inherits: false,
            semantics,
            version: self.origin.version,
            unit,
            plan: OnceCell::new(),
            location,
        }
    }

    pub fn argument(&mut self, name: Option<Name>, work: impl FnOnce(&mut Self) -> Code) -> Argument {
        let (effects, appends) = (self.effects, self.appends);
        let (value, footprint) = self.with_footprint(|this| Self::movable(work(this)));
        let rank = match value {
            _ if self.effects != effects || name.is_some_and(is_special) => Rank::Effects,
            Code::Move(..) => Rank::Variable,
            _ if self.appends != appends => Rank::Appends,
            _ => Rank::Plain,
        };
        Argument { value, name, rank, one_child: false, spread: false, footprint }
    }

    fn builtin_call(
        &mut self,
        function: &'static BuiltinFunction,
        written: &[WrittenArgument<'_>],
        span: Span,
    ) -> Code {
        let evaluated = evaluated_arguments(function, written.len(), self.origin.version);
        let compile = |(at, arg): (usize, &WrittenArgument<'_>)| match &arg.value.bare().kind {
            _ if at >= evaluated => Code::UNDEF,
            ExprKind::Name(ident) if function.name == "is_undef" => self.read(ident, true),
            _ if function.dialect_only || function.name.starts_with("is_") || function.name == "concat" => {
                self.expression(arg.value)
            }
            _ => {
                let code = self.expression(arg.value);
                self.warn_if_module_call(code)
            }
        };
        let mut args: Box<[Code]> = written.iter().enumerate().map(compile).collect();
        let may_stop = stops_at_non_number(function, self.origin.version) && !args.iter().skip(1).all(is_inert);
        self.effects += u32::from(ORDER_MATTERS.contains(&function.name));
        let fast_builtin = match (function.name, &mut args[..]) {
            ("len", [Code::Children(all)]) if all.selector.is_none() => return Code::ChildCount(all.slot),
            ("len", [_]) => Some(FastBuiltin::Len),
            ("is_undef", [_]) => Some(FastBuiltin::IsUndef),
            ("is_list", [_]) => Some(FastBuiltin::IsList),
            ("is_num", [_]) => Some(FastBuiltin::IsNum),
            ("is_string", [_]) => Some(FastBuiltin::IsString),
            ("is_bool", [_]) => Some(FastBuiltin::IsBool),
            ("is_function", [_]) => Some(FastBuiltin::IsFunction),
            ("abs", [_]) => Some(FastBuiltin::Abs),
            ("floor", [_]) => Some(FastBuiltin::Floor),
            ("ceil", [_]) => Some(FastBuiltin::Ceil),
            ("sqrt", [_]) => Some(FastBuiltin::Sqrt),
            _ => None,
        };
        let extends = matches!(function.name, "concat" | "update") && matches!(args[..], [Code::Local(_), _, ..]);
        if extends {
            self.appends += 1;
            args[0] = Self::movable(std::mem::replace(&mut args[0], Code::UNDEF));
        }
        let call = Box::new(BuiltinCall { function, args, semantics: self.origin.semantics, location: self.at(span) });
        match fast_builtin {
            Some(FastBuiltin::Len) => Code::Len(call),
            Some(FastBuiltin::IsUndef) => Code::IsUndef(call),
            Some(FastBuiltin::IsList) => Code::IsList(call),
            Some(FastBuiltin::IsNum) => Code::IsNum(call),
            Some(fast_builtin) => Code::FastBuiltin(fast_builtin, call),
            None if extends => Code::ExtendingBuiltin(call),
            None if may_stop => Code::WhileNumbers(call),
            None => Code::Builtin(call),
        }
    }

    fn names_only_builtin(&mut self, ident: &Ident) -> bool {
        matches!(self.dialect_callee(ident), Some(Callee::Builtin(_)))
    }

    /// `::name` as a value.
    pub fn function_value(&mut self, ident: &Ident) -> Code {
        match self.function_named(ident.name) {
            Some(Callee::Value(code, _)) => code,
            Some(Callee::Routine(id)) => Code::Const(self.program.routine_value(id)),
            Some(_) => Code::Const(Function::Builtin { name: ident.name, given: None }.into()),
            None => self.unknown_call(ident.name, self.at(ident.span)),
        }
    }

    /// The `e` of `legacy(e)`.
    pub fn legacy_operand<'a>(&mut self, expression: &'a Expr) -> Option<&'a Expr> {
        let ExprKind::Call(callee, args) = &expression.kind else { return None };
        let is_the_form = match &callee.kind {
            ExprKind::Name(ident) => ident.name == "legacy" && self.dialect_callee(ident).is_none(),
            ExprKind::FunctionName(ident) => ident.name == "legacy" && self.function_named(ident.name).is_none(),
            _ => false,
        };
        args.items.first().filter(|_| is_the_form && self.origin.is_dialect()).map(|arg| &arg.value)
    }

    /// A call of a name that the program does not define and that is no built-in function.
    fn special_form(&mut self, name: Name, args: &[WrittenArgument<'_>], span: Span) -> Code {
        let location = self.at(span);
        let mut gone = |hint: &str| {
            self.failure(Diagnostic::error(format!("`{name}` is not part of the dialect")).hint(hint), span)
        };
        match (name.as_str(), args) {
            ("assign", _) => gone("write `let (…)`"),
            ("intersection_for", _) => gone("write `intersection() for (…)`"),
            ("child", _) => gone("write `children[i]`"),
            ("legacy", [operand]) => self
                .with_origin(SourceContext { semantics: Semantics::Old, ..self.origin }, |this| {
                    this.expression(operand.value)
                }),
            _ if self.origin.semantics == Semantics::Old => self.unknown_call(name, location),
            ("file", [path]) => {
                self.effects += 1;
                Code::File(Box::new((self.expression(path.value), location)))
            }
            ("defined", [field]) => self.defined(field.value),
            ("legacy" | "file" | "defined", _) => {
                self.failure(Diagnostic::error(format!("`{name}` takes one argument")), span)
            }
            _ => self.unknown_call(name, location),
        }
    }

    fn defined(&mut self, field: &Expr) -> Code {
        match &field.bare().kind {
            ExprKind::Member(record, name) => {
                Code::Defined(Box::new([self.expression(record), Code::Const(Value::symbol(name.name))]))
            }
            ExprKind::Index(record, keys) if keys.len() == 1 => {
                Code::Defined(Box::new([self.expression(record), self.expression(&keys[0])]))
            }
            _ => {
                let error =
                    Diagnostic::error("`defined` tests a field").hint("write `defined(r.a)` or `defined(r.[#a])`");
                self.failure(error, field.span)
            }
        }
    }
}

/// How many of the `given` arguments of a built-in run.
pub fn evaluated_arguments(function: &BuiltinFunction, given: usize, version: Version) -> usize {
    let skips = version.has(Behaviour::BuiltinsSkipArguments) || function.name == "is_undef";
    if skips { function.evaluates(given) } else { given }
}

pub fn stops_at_non_number(function: &BuiltinFunction, version: Version) -> bool {
    version.has(Behaviour::BuiltinsSkipArguments) && function.stops_at_non_number()
}

fn spreads(args: &[WrittenArgument<'_>]) -> bool {
    args.iter().any(|arg| matches!(arg.value.kind, ExprKind::Spread(_)))
}

fn is_plain(args: &[WrittenArgument<'_>]) -> bool {
    !spreads(args) && args.iter().all(|arg| arg.name.is_none())
}
