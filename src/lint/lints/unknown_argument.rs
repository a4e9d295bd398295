//! A named argument that the callee does not have.

use crate::bindings::Target;
use crate::lint::context::{Context, Site};
use crate::source::Language;
use crate::suggest::nearest;
use crate::syntax::ast::{Ident, Name, StmtKind, Suffix};

use crate::builtins::LEADING_ARGUMENT;
use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "unknown-argument",
    severity: Severity::Warning,
    summary: "A named argument is no parameter of the callee",
    explanation: "The callee ignores it and uses its default, so the part is quietly another. The nearest parameter \
        that the call does not give is suggested. `$` arguments are always allowed.",
    language: Language::OpenScad,
    before: "cylinder(h = 5, r = 2, centre = true);",
    after: "cylinder(h = 5, r = 2, center = true);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Vec<Finding> {
    // Where a variable has the name too, only a run shows which of the two is called.
    let Some(call) = cx.named_call(site.part).filter(|call| call.callee.fallback.is_none()) else { return Vec::new() };
    let given = || call.args.items.iter().filter_map(|arg| arg.name.as_ref());
    let is_unknown = |name: &&Ident| cx.reference(name).is_some_and(|reference| reference.target.is_unknown());
    let finding = |argument: &Ident| {
        let (callee, name) = (call.name.name, argument.name);
        let finding = cx.finding(&LINT, argument.span, format!("`{callee}` has no parameter `{name}`"));
        let mut twins = Suffix::ALL.into_iter().filter_map(|suffix| cx.renamed(callee, suffix));
        if let Some((twin, _)) = twins.find(|(_, twin)| twin.parameter(name).is_some()) {
            return finding.did_you_mean(call.name.span, &twin);
        }
        let parameters = parameters(&call.callee.target);
        let unused = parameters.iter().copied().filter(|parameter| given().all(|name| name.name != *parameter));
        match nearest(&name, unused).or_else(|| abbreviation(name, &parameters)) {
            Some(meant) => finding.did_you_mean(argument.span, meant),
            None if parameters.is_empty() => finding,
            None => finding.hint(format!("its parameters are {}", parameters.join(", "))),
        }
    };
    given().filter(is_unknown).map(finding).collect()
}

fn parameters(callee: &Target) -> Vec<&'static str> {
    let can_be_named = |name: &&str| *name != LEADING_ARGUMENT;
    match callee {
        Target::Shape(shape) => shape.params.iter().copied().filter(can_be_named).collect(),
        Target::Function(function) => function.params.to_vec(),
        Target::Binding(binding) => {
            let params = binding.params().into_iter().flat_map(|params| &params.items).map(|param| param.name.name);
            let statements = binding.object().into_iter().flat_map(|(statements, _)| statements);
            let fields = statements.filter_map(|statement| match &statement.kind {
                StmtKind::Define(definition) => Some(definition.name.name),
                _ => None,
            });
            params.chain(fields).map(|name| name.as_str()).collect()
        }
        _ => Vec::new(),
    }
}

/// The one parameter that is the beginning of `name` or begins with it, as with `h` and `height`.
fn abbreviation(name: Name, parameters: &[&'static str]) -> Option<&'static str> {
    let mut alike =
        parameters.iter().filter(|parameter| name.starts_with(**parameter) || parameter.starts_with(&*name));
    alike.next().copied().filter(|_| alike.next().is_none())
}
