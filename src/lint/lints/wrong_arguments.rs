//! Too many or too few arguments, or two for one parameter.

use rustc_hash::FxHashSet;

use crate::bindings::Target;
use crate::builtins::BuiltinFunction;
use crate::diagnostic::Severity;
use crate::lint::context::{Context, NamedCall, Site};
use crate::lint::types::Type;
use crate::lint::{Finding, Lint};
use crate::source::{Language, Span};
use crate::syntax::ast::{Args, ExprKind};
use crate::version::Behaviour;

pub static LINT: Lint = Lint {
    name: "wrong-arguments",
    severity: Severity::Warning,
    summary: "A call has too many or too few arguments, or two for one parameter",
    explanation: "A surplus argument is dropped, and of two for one parameter only the later counts. In OpenSCAD \
        2021.01 positional arguments start from the first parameter even if that was named, so `plate(w = 30, 40)` \
        gives `w` twice. A call that waits for its children takes them as one list.",
    language: Language::Dialect,
    before: "cut = difference();\ncut(cube(9), sphere(6));",
    after: "cut = difference();\ncut << [cube(9), sphere(6)];",
};

const CHILDREN_IN_A_LIST: &str = "children are given in a list: `<< [a, b]`";

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    if let Some(ExprKind::Call(callee, args)) = site.expression().map(|expression| &expression.kind)
        && let Some(surplus) = args.items.iter().filter(|arg| arg.name.is_none()).nth(1)
        && cx.type_of(callee) == Some(Type::TakesChildren)
    {
        let title = "this call takes its children as one argument, so the others are dropped";
        let list = format!(" << [{}]", cx.text(Span { start: args.span.start + 1, end: args.span.end - 1 }));
        let finding = cx.finding(&LINT, surplus.value.span, title).hint(CHILDREN_IN_A_LIST);
        return Some(finding.correction("Put the children in a list", args.span, list));
    }
    let call = cx.named_call(site.part).filter(|call| call.callee.fallback.is_none() && !has_spread(call.args))?;
    let positional: Vec<&str> = match &call.callee.target {
        Target::Function(function) if function.params.is_empty() => return wrong_count(cx, &call, function),
        Target::Function(function) => function.params[..function.positional].to_vec(),
        Target::Shape(shape) => shape.params[..shape.positional].to_vec(),
        Target::Binding(binding) => binding.params()?.items.iter().map(|param| param.name.name.as_str()).collect(),
        _ => return None,
    };
    mismatch(cx, &call, &positional)
}

fn has_spread(args: &Args) -> bool {
    args.items.iter().any(|arg| matches!(arg.value.kind, ExprKind::Spread(_)))
}

/// `positional` are the parameters that can be given by position.
fn mismatch<'a>(cx: &Context<'a>, call: &NamedCall<'a>, positional: &[&'static str]) -> Option<Finding> {
    let (callee, restarts) = (call.name.name, cx.version().has(Behaviour::PositionalRestarts));
    let (mut unfilled, mut given) = (positional.iter().copied(), FxHashSet::default());
    for arg in &call.args.items {
        let by_position = || unfilled.find(|parameter| restarts || !given.contains(parameter));
        let Some(parameter) = arg.name.map(|name| name.name.as_str()).or_else(by_position) else {
            let title = match positional.len() {
                0 => format!("`{callee}` takes no argument by position, so this one is dropped"),
                count => format!("`{callee}` takes {count} by position at most, so this argument is dropped"),
            };
            let finding = cx.finding(&LINT, arg.value.span, title);
            let is_shape = |value| cx.type_of(value).is_some_and(Type::is_shape);
            let is_child = match &arg.value.kind {
                ExprKind::List(items) => items.iter().any(is_shape),
                _ => is_shape(&arg.value),
            };
            return Some(match positional {
                _ if is_child => finding.hint(format!("children come after the call: `{callee}(…) << [a, b]`")),
                [] => finding,
                _ => finding.hint(format!("by position it takes {}", positional.join(", "))),
            });
        };
        if !given.insert(parameter) {
            let span = arg.name.map_or(arg.value.span, |name| name.span);
            let finding = cx.finding(&LINT, span, format!("`{parameter}` is given twice, so the first is dropped"));
            return Some(match arg.name {
                Some(_) => finding,
                None => finding.hint("positional arguments start from the first parameter, so name this one"),
            });
        }
    }
    None
}

/// OpenSCAD's functions take their arguments in order, and evaluate none if there are too many or too few.
fn wrong_count(cx: &Context<'_>, call: &NamedCall<'_>, function: &BuiltinFunction) -> Option<Finding> {
    const MOST_COUNTED: usize = 5;
    let given = call.args.items.len();
    let accepted: Vec<usize> = (1..=MOST_COUNTED).filter(|&count| function.evaluates(count) == count).collect();
    let (&least, &most) = accepted.first().zip(accepted.last())?;
    let may_be_empty = matches!(function.name, "version_num" | "parent_module");
    if most == MOST_COUNTED || accepted.contains(&given) || (given == 0 && may_be_empty) {
        return None;
    }
    let takes = match (least, most) {
        (1, 1) => "1 argument".to_owned(),
        _ if least == most => format!("{most} arguments"),
        _ => format!("{least} to {most} arguments"),
    };
    Some(cx.finding(&LINT, call.name.span, format!("`{}` takes {takes}, and is given {given}", function.name)))
}
