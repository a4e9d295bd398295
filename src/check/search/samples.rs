//! Constant arguments that a codebase shows: in calls, in defaults, and in the examples in its comments.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::check::describe::number;
use crate::limits::Limits;
use crate::project::File;
use crate::resolve::NameKind;
use crate::source::{Language, Source};
use crate::syntax::ast::{Args, BinaryOp, Expr, ExprKind, Name, Params, StmtKind, UnaryOp};
use crate::syntax::{self, walk::Part};

/// How many calls are kept for a name, and values for a parameter.
const KEPT: usize = 4;
/// The longest list that is worth copying into a probe.
const LONGEST: usize = 64;

/// Arguments, each with its name if it has one, as text that both languages read alike.
pub type Arguments = Vec<(Option<Name>, String)>;

#[derive(Default)]
pub struct Samples {
    calls: FxHashMap<(NameKind, Name), Vec<Arguments>>,
    values: FxHashMap<Name, Vec<String>>,
}

fn keep<T: PartialEq>(kept: &mut Vec<T>, item: T) {
    if kept.len() < KEPT && !kept.contains(&item) {
        kept.push(item);
    }
}

impl Samples {
    pub fn of(file: &File) -> Self {
        let mut samples = Self::default();
        for statement in &file.statements {
            Part::Stmt(statement).walk(&mut |part| {
                match part {
                    Part::Stmt(statement) => match &statement.kind {
                        StmtKind::Call(call) => samples.add_call(NameKind::Module, call.name.name, &call.args),
                        StmtKind::Function(_, function) => samples.add_defaults(&function.params),
                        StmtKind::Module(_, module) => samples.add_defaults(&module.params),
                        _ => {}
                    },
                    Part::Expr(Expr { kind: ExprKind::Call(callee, args), .. }) => {
                        if let ExprKind::Name(name) = &callee.kind {
                            samples.add_call(NameKind::Function, name.name, args);
                            if file.language == Language::Dialect {
                                samples.add_call(NameKind::Module, name.name, args);
                            }
                        }
                    }
                    Part::Expr(_) => {}
                }
                true
            });
        }
        samples
    }

    fn add_call(&mut self, kind: NameKind, name: Name, args: &Args) {
        if let Some(arguments) = arguments(args, false).filter(|arguments| !arguments.is_empty()) {
            keep(self.calls.entry((kind, name)).or_default(), arguments);
        }
        args.items.iter().for_each(|arg| arg.name.iter().for_each(|name| self.add_value(name.name, &arg.value)));
    }

    fn add_defaults(&mut self, params: &Params) {
        for param in &params.items {
            param.default.iter().for_each(|default| self.add_value(param.name.name, default));
        }
    }

    fn add_value(&mut self, name: Name, value: &Expr) {
        if let Some(text) = constant(value, false).filter(|text| !matches!(&**text, "undef" | "[]" | "0" | "\"\"")) {
            keep(self.values.entry(name).or_default(), text);
        }
    }

    pub fn merge(&mut self, other: Self) {
        for (name, calls) in other.calls {
            calls.into_iter().for_each(|call| keep(self.calls.entry(name).or_default(), call));
        }
        for (name, values) in other.values {
            values.into_iter().for_each(|value| keep(self.values.entry(name).or_default(), value));
        }
    }

    pub fn calls(&self, kind: NameKind, name: Name) -> &[Arguments] {
        self.calls.get(&(kind, name)).map_or(&[], Vec::as_slice)
    }

    /// What parameters of this name are given, in any definition.
    pub fn values(&self, name: Name) -> &[String] {
        self.values.get(&name).map_or(&[], Vec::as_slice)
    }
}

/// The `name(arguments)` that stand in a file's line comments, by name.
pub fn commented_calls(text: &str) -> FxHashMap<&str, Vec<&str>> {
    let mut calls: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (_, comment) in text.lines().filter(|line| line.len() < 400).filter_map(|line| line.split_once("//")) {
        for (open, _) in comment.match_indices('(') {
            let before = comment[..open].trim_end_matches(|c: char| c.is_ascii_alphanumeric() || c == '_');
            let mut depth = 0;
            let close = comment[open..].find(|c| {
                depth += i32::from(c == '(') - i32::from(c == ')');
                depth == 0
            });
            let inside = close.map(|close| &comment[open..=open + close]);
            // A line of usage names the parameters, where an example has values.
            let example = inside.filter(|inside| inside.contains(|c: char| c.is_ascii_digit() || c == '"'));
            calls.entry(&comment[before.len()..open]).or_default().extend(example);
        }
    }
    calls
}

/// The arguments that `text` writes between parentheses, if they are constants or plain names.
pub fn parse_arguments(text: &str) -> Option<Arguments> {
    let source = Arc::new(Source::new("", format!("f{text};")));
    match &syntax::parse(&source, Language::OpenScad, &Limits::default()).ok()?.first()?.kind {
        StmtKind::Call(call) => arguments(&call.args, true),
        _ => None,
    }
}

fn arguments(args: &Args, with_names: bool) -> Option<Arguments> {
    args.items.iter().map(|arg| Some((arg.name.map(|name| name.name), constant(&arg.value, with_names)?))).collect()
}

/// A value that needs no scope. Names in capitals pass for global constants, and `with_names` lets any name pass.
pub fn constant(expr: &Expr, with_names: bool) -> Option<String> {
    let inner = |expr: &Expr| constant(expr, with_names);
    if expr.span.range().len() > 2000 {
        return None;
    }
    Some(match &expr.kind {
        ExprKind::Undef => "undef".to_owned(),
        ExprKind::Bool(truth) => truth.to_string(),
        ExprKind::Number(value) if value.is_finite() => number(*value),
        ExprKind::String(text) if !text.contains(|c: char| c.is_control() || c == '"' || c == '\\') => {
            format!("\"{text}\"")
        }
        ExprKind::Name(name) if crate::rewrite::spell(&name.name) == *name.name && !name.is_special() => {
            (with_names || !name.name.contains(char::is_lowercase)).then(|| name.name.to_string())?
        }
        ExprKind::Paren(expr) => format!("({})", inner(expr)?),
        ExprKind::Unary(UnaryOp::Negate, operand) => format!("-{}", inner(operand)?),
        ExprKind::Binary(op @ (BinaryOp::Add | BinaryOp::Subtract | BinaryOp::Multiply | BinaryOp::Divide), a, b) => {
            format!("{} {} {}", inner(a)?, op.symbol(), inner(b)?)
        }
        ExprKind::List(items) if items.len() <= LONGEST => {
            format!("[{}]", items.iter().map(inner).collect::<Option<Vec<_>>>()?.join(", "))
        }
        _ => return None,
    })
}
