//! The built-in functions: those that give more in the dialect, and those that only it has.

use super::Lowerer;
use super::arguments::{Arguments, Parameters};
use super::text::{Code, Precedence};
use crate::build::analysis::{Kinds, Risk, Type};
use crate::build::runtime;
use crate::builtins::BuiltinFunction;
use crate::syntax::ast::{Expr, ExprKind};
use crate::version::Behaviour;

/// The helpers that take all their arguments as one list.
const VARIADIC: [&str; 4] = ["min", "max", "concat", "zip"];

fn is_broadcast(name: &str) -> bool {
    matches!(name, "abs" | "sign" | "floor" | "ceil" | "round" | "sqrt" | "exp" | "ln" | "log" | "pow")
        || matches!(name, "sin" | "cos" | "tan" | "asin" | "acos" | "atan" | "atan2")
}

/// The call of the helper for a function, if there is one.
fn helper_call(function: &BuiltinFunction, args: &[String]) -> Option<Code> {
    let name = if function.name == "log" && args.len() == 2 { "log_in_base" } else { function.name };
    let is_curried = function.curried || name == "sort";
    runtime::exists(&format!("{}{name}", runtime::PREFIX)).then(|| match args {
        _ if VARIADIC.contains(&name) => Code::helper(name, &[&format!("[{}]", args.join(", "))]),
        [first, rest @ ..] if is_curried && !rest.is_empty() => {
            Code::primary(format!("s2_{name}({first})({})", rest.join(", ")))
        }
        _ => Code::helper(name, &[&args.join(", ")]),
    })
}

impl Lowerer<'_> {
    pub(super) fn builtin(
        &mut self,
        whole: &Expr,
        callee: &Expr,
        function: &BuiltinFunction,
        arguments: Arguments<'_>,
    ) -> Code {
        let (name, values) = (function.name, arguments.each().into_iter().map(|(_, value)| value).collect::<Vec<_>>());
        if arguments.has_spread() && function.params.is_empty() {
            return Code::primary(self.unsupported(
                whole.span,
                &format!("a spread in a call of `{name}`"),
                "write the arguments out",
            ));
        } else if let Some(special) = self.special_case(name, &values) {
            return special;
        }
        let types: Vec<Type> = values.iter().map(|value| self.types.of(value)).collect();
        if function.dialect_only || self.needs_helper(whole, risk(name, &types)) || takes_tagged(name, &types) {
            let args: Vec<String> = values.iter().map(|value| self.value(value).text).collect();
            return match helper_call(function, &args) {
                Some(_) if name == "concat" && self.is_legacy => {
                    Code::helper(name, &[&format!("[{}]", args.join(", ")), "false"])
                }
                Some(call) => call,
                None if function.dialect_only => Code::primary(self.unsupported(
                    callee.span,
                    &format!("a call of `{name}`"),
                    "OpenSCAD has nothing like it",
                )),
                None => Code::primary(format!("{name}({})", args.join(", "))),
            };
        }
        let (gap, list) = match arguments {
            Arguments::Written(args) if name == "str" => (
                self.between(callee.span.end, args.span.start),
                self.in_parentheses(args, |this, arg| this.printable(&arg.value)),
            ),
            Arguments::Written(args) => (
                self.between(callee.span.end, args.span.start),
                self.arguments(arguments, &Parameters::Builtin(function.params)),
            ),
            Arguments::One(value) if name == "str" => ("", format!("({})", self.printable(value))),
            _ => ("", self.arguments(arguments, &Parameters::Unknown)),
        };
        Code::primary(format!("{name}{gap}{list}"))
    }

    fn special_case(&mut self, name: &str, values: &[&Expr]) -> Option<Code> {
        match (name, values) {
            ("len", [children]) if self.is_all_children(children) => Some(match self.is_own_children(children) {
                true => Code::primary("$children"),
                false => Code::primary("len(s2_delayed(children))"),
            }),
            ("len" | "count", [Expr { kind: ExprKind::Range(range), .. }]) => {
                Some(self.range_helper("range_length", range))
            }
            ("shl" | "shr", [value, bits]) if self.has(Behaviour::BitwiseOperators) => {
                let [value, bits] = [value, bits].map(|operand| self.operand(operand, Precedence::Sum).1);
                let text = format!("{value} {} {bits}", if name == "shl" { "<<" } else { ">>" });
                Some(Code { text, precedence: Precedence::BitAnd })
            }
            _ => None,
        }
    }

    /// A built-in function that is named, and not called.
    pub(super) fn builtin_as_function(&mut self, name: &Expr, function: &BuiltinFunction) -> Code {
        let counts: &[usize] = match function.name {
            "min" | "max" | "concat" | "str" | "chr" => &[1, 2, 3, 4],
            "log" | "map" | "filter" | "sort" => &[1, 2],
            "reduce" => &[1, 2, 3],
            "atan2" | "pow" | "lookup" | "cross" | "mod" | "dot" | "shl" | "shr" => &[2],
            "search" | "zip" => &[2, 3, 4],
            "rands" => &[3, 4],
            "update" => &[3],
            _ => &[1],
        };
        let names = ["a", "b", "c", "d"].map(str::to_owned);
        let mut body = String::new();
        for (at, &count) in counts.iter().enumerate() {
            let args = &names[..count];
            let call = match helper_call(function, args) {
                _ if function.name == "str" => format!(
                    "str({})",
                    args.iter().map(|it| format!("s2_printable({it})")).collect::<Vec<_>>().join(", ")
                ),
                Some(call) => call.text,
                None if function.dialect_only => {
                    self.unsupported(name.span, &format!("`{}`", function.name), "OpenSCAD has nothing like it")
                }
                None => format!("{}({})", function.name, args.join(", ")),
            };
            body += &if at + 1 < counts.len() { format!("is_undef({}) ? {call} : ", names[count]) } else { call };
        }
        Code::open(format!("function({}) {body}", names[..counts[counts.len() - 1]].join(", ")))
    }
}

/// How sure it is that the dialect gives more than OpenSCAD.
fn risk(name: &str, args: &[Type]) -> Risk {
    let any_list = || args.iter().map(|arg| arg.risk(Kinds::LIST)).max().unwrap_or(Risk::None);
    match (name, args) {
        ("min" | "max", [only]) => only.risk(Kinds::LIST).min(only.item().risk(Kinds::LIST)),
        ("min" | "max", _) => any_list(),
        ("concat", _) => args.iter().map(|arg| arg.risk(Kinds::STRING)).min().unwrap_or(Risk::None),
        _ if is_broadcast(name) => any_list(),
        _ => Risk::None,
    }
}

/// Whether OpenSCAD's function would take a record, a symbol or a shape for the list that holds it.
fn takes_tagged(name: &str, args: &[Type]) -> bool {
    matches!(name, "len" | "concat" | "is_list" | "is_function") && args.iter().any(|arg| arg.has(Kinds::TAGGED))
}
