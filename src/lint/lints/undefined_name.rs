//! A name that nothing defines, or nothing yet.

use std::cell::LazyCell;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::bindings::{BindingKind, Reference, Role, Target, VisibleName};
use crate::builtins;
use crate::lint::context::Context;
use crate::source::Language;
use crate::suggest::nearest;
use crate::syntax::ast::{Name, Suffix};

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "undefined-name",
    severity: Severity::Warning,
    summary: "A name is not defined, or is read before its definition has run",
    explanation: "This covers code that never runs, and gives the nearest name that is defined. A name that the file \
        tests with `is_undef` is a setting that may be absent, and is left alone. So are `$` variables, which any \
        caller may set.\n\nA part of a library is read among the files that include it, or after the library's main \
        file.",
    language: Language::OpenScad,
    before: "width = 20;\ncube(widht);",
    after: "width = 20;\ncube(width);",
};

/// How many names of a file get a suggestion. Each takes a pass over all that is defined.
const MOST_SUGGESTIONS: usize = 100;

pub fn check(cx: &Context<'_>) -> Vec<Finding> {
    let references = cx.bindings.own_references();
    let tested: FxHashSet<Name> = references.iter().filter(|it| it.role == Role::Test).map(|it| it.name).collect();
    let is_complete = cx.top.first_unreadable_import().is_none() && cx.bindings.missing.is_empty();
    let global = LazyCell::new(|| cx.top.visible_at(cx.bindings, u32::MAX));
    let mut suggestions: FxHashMap<(Name, bool), Option<Name>> = FxHashMap::default();
    let mut findings = Vec::new();
    for reference in references.iter().filter(|it| it.role != Role::Argument && !tested.contains(&it.name)) {
        let (name, span) = (reference.name, reference.location.span);
        if reference.is_early {
            let finding = cx.finding(&LINT, span, format!("`{name}` is read before it is defined, so it is undef"));
            findings.push(finding.hint("move its definition above this one"));
        } else if is_complete && reference.meant().is_unknown() {
            let finding = cx.finding(&LINT, span, format!("`{name}` is not defined"));
            let has_room = suggestions.len() < MOST_SUGGESTIONS;
            let key = (name, reference.role == Role::Read);
            let meant = match suggestions.get(&key) {
                None if has_room => *suggestions.entry(key).or_insert(suggestion(cx, reference, &global)),
                known => known.copied().flatten(),
            };
            findings.push(match (explanation(cx, reference, has_room.then(|| &global[..])), meant) {
                (Some(hint), _) => finding.hint(hint),
                (None, Some(meant)) => finding.did_you_mean(span, &meant),
                (None, None) => finding,
            });
        }
    }
    findings
}

/// The way in which OpenSCAD uses a target, which is its namespace.
fn role_of(target: &Target) -> Role {
    match target {
        Target::Binding(binding) if binding.kind == BindingKind::Module => Role::ModuleCall,
        Target::Binding(binding) if binding.kind.is_callable() => Role::Call,
        Target::Shape(_) | Target::Form => Role::ModuleCall,
        Target::Function(_) => Role::Call,
        _ => Role::Read,
    }
}

fn suggestion(cx: &Context<'_>, reference: &Reference, global: &[VisibleName]) -> Option<Name> {
    let (name, span) = (reference.name, reference.location.span);
    let stem = Suffix::ALL.into_iter().find_map(|suffix| suffix.strip(&name));
    let locals = cx.bindings.definitions.iter().rev().filter(|it| it.scope.is_some_and(|scope| scope.contains(span)));
    let locals = locals.map(|binding| (binding.name, role_of(&Target::Binding(binding.clone()))));
    let known = locals.chain(global.iter().map(|visible| (visible.spelling, role_of(&visible.target))));
    let mut known: Vec<(Name, Role)> = known.filter(|(_, role)| cx.is_dialect() || *role == reference.role).collect();
    // Of equally near names, a variable is the likelier for a read, and a function or module for a call.
    known.sort_by_key(|(_, role)| (*role == Role::Read) != (reference.role == Role::Read));
    let names = || known.iter().map(|(name, _)| name.as_str());
    let is_renamed = |other: &&str| Some(*other) == stem || Suffix::ALL.iter().any(|it| it.strip(other) == Some(&name));
    let similar = names().filter(|other| other.len().abs_diff(name.len()) * 3 <= name.len());
    names().find(is_renamed).or_else(|| nearest(&name, similar)).map(Name::from)
}

/// Why a name that is spelt right cannot be used here.
fn explanation(cx: &Context<'_>, reference: &Reference, global: Option<&[VisibleName]>) -> Option<String> {
    let name = reference.name;
    let needs = builtins::function_needs(&name).or_else(|| builtins::shape_needs(&name));
    if let Some(needs) = needs.filter(|&needs| reference.role != Role::Read && !cx.version().meets(needs)) {
        return Some(format!("`{name}` needs {needs}"));
    }
    let namesake = global?.iter().find(|visible| visible.spelling == name).map(|visible| role_of(&visible.target));
    Some(match (name.as_str(), namesake) {
        ("assign", _) if cx.is_dialect() => "write `let (…)`".to_owned(),
        ("intersection_for", _) if cx.is_dialect() => "write `intersection() for (…)`".to_owned(),
        ("child", _) if cx.is_dialect() => "write `children[i]`".to_owned(),
        ("children", _) if cx.is_dialect() => {
            "a module that takes children is written `function(…) -> (children) -> { … }`".to_owned()
        }
        (_, Some(Role::Read)) if reference.role == Role::Read || cx.is_dialect() => {
            "a definition does not see itself; give the new value a new name".to_owned()
        }
        (_, Some(_)) if cx.is_dialect() && reference.old_rules => {
            "under `legacy`, only OpenSCAD's built-ins are known, and none is a value".to_owned()
        }
        (_, Some(_)) if cx.is_dialect() => format!("for the built-in function, write `::{name}`"),
        _ if reference.role == Role::Read => return None,
        (_, Some(Role::Read)) => format!("`{name}` is a variable"),
        (_, Some(Role::Call)) => format!("`{name}` is a function, and is called where a value is wanted"),
        (_, Some(_)) => format!("`{name}` is a module, and is called as a statement"),
        (_, None) => return None,
    })
}
