//! A call of a variable that holds no function.

use crate::bindings::BindingKind;
use crate::lint::context::{Context, Site};
use crate::source::Language;
use crate::syntax::ast::{ExprKind, Suffix};

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "not-a-function",
    severity: Severity::Warning,
    summary: "A variable that holds no function is called",
    explanation: "The dialect has one namespace, so a variable hides a function or shape of its name. `::name` \
        passes over the variable.",
    language: Language::Dialect,
    before: "tint = color -> { color(color) cube(1); };\ntint(\"red\");",
    after: "tint = color -> { ::color(color) cube(1); };\ntint(\"red\");",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let (callee, arguments) = match &site.expression()?.kind {
        ExprKind::Call(callee, args) => (callee, args.items.iter().map(|arg| &arg.value).take(4).collect()),
        ExprKind::Apply(callee, _, argument) => (callee, vec![&**argument]),
        _ => return None,
    };
    let (ident, reference) = cx.name(callee)?;
    let (name, variable) = (ident.name, reference.target.binding().filter(|binding| !binding.kind.is_callable())?);
    let is_itself = |argument| cx.binding(argument).is_some_and(|other| other.location() == variable.location());
    let hides = reference.fallback.is_some();
    let title = match cx.type_of(callee) {
        Some(ty) if ty.is_data() => format!("`{name}` is {} here, so it cannot be called", ty.noun()),
        None if hides && variable.kind == BindingKind::Parameter && arguments.into_iter().any(is_itself) => {
            format!("`{name}` is the parameter here, which hides the function of that name")
        }
        _ => return None,
    };
    let finding = cx.finding(&LINT, ident.span, title);
    let renamed = || Suffix::ALL.into_iter().find_map(|suffix| cx.renamed(name, suffix)).map(|(twin, _)| twin);
    Some(match hides.then(|| format!("::{name}")).or_else(renamed) {
        Some(meant) => finding.did_you_mean(ident.span, &meant),
        None => finding.hint("two values side by side are a call; is a `,` or an operator missing?"),
    })
}
