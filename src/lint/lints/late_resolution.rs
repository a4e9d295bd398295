//! A curved shape that is made before `$fn`, `$fa` or `$fs` is set.

use rustc_hash::FxHashMap;

use crate::bindings::{Binding, BindingKind, Role, Target};
use crate::lint::context::Context;
use crate::lint::types::Type;
use crate::source::{Language, Span};

use crate::diagnostic::Severity;
use crate::lint::{Finding, Lint};

pub static LINT: Lint = Lint {
    name: "late-resolution",
    severity: Severity::Warning,
    summary: "A stored shape is made before `$fn`, `$fa` or `$fs` is set",
    explanation: "A shape is made when its definition runs, and `$` definitions run in order. So a `$fn` further \
        down reaches the statements of the block, but not the shapes that were stored above it.",
    language: Language::Dialect,
    before: "hole = cylinder(d = 3, h = 5);\n$fn = 64;\nhole;",
    after: "$fn = 64;\nhole = cylinder(d = 3, h = 5);\nhole;",
};

const RESOLUTION: [&str; 3] = ["$fn", "$fa", "$fs"];

/// The shapes whose outline those variables decide.
const CURVED: [&str; 5] = ["circle", "sphere", "cylinder", "rotate_extrude", "text"];

pub fn check(cx: &Context<'_>) -> Vec<Finding> {
    // By the scope of each block, the nearest setting below the definition in hand.
    let mut settings: FxHashMap<Option<Span>, &Binding> = FxHashMap::default();
    let mut curved = FxHashMap::default();
    let mut findings = Vec::new();
    for binding in cx.bindings.definitions.iter().rev().filter(|it| cx.is_dialect() && it.kind == BindingKind::Variable)
    {
        if RESOLUTION.contains(&binding.name.as_str()) {
            settings.insert(binding.scope, binding);
        } else if let Some(setting) = settings.get(&binding.scope)
            && let Some(value) = cx.value_of(binding)
            && matches!(cx.type_of(value), Some(Type::Shape | Type::Object | Type::List))
            && makes_curve(cx, value.span, &mut curved, 0)
        {
            let (name, variable) = (binding.name, setting.name);
            let title = format!("`{name}` is made before `{variable}` is set, so that does not reach it");
            let finding = cx.finding(&LINT, binding.span, title);
            findings.push(finding.hint(format!("set `{variable}` above it, or make it a function")));
        }
    }
    findings
}

/// Whether some code calls a curved shape, itself or through this file's functions, and has no resolution of its own.
fn makes_curve(cx: &Context<'_>, code: Span, known: &mut FxHashMap<Span, bool>, depth: usize) -> bool {
    const MOST_CALLS: usize = 8;
    if let Some(&answer) = known.get(&code) {
        return answer;
    }
    known.insert(code, false);
    let is_curved = |callee: &Target| match callee {
        Target::Shape(shape) => CURVED.contains(&shape.name),
        Target::Binding(it) if it.kind == BindingKind::Literal && it.file.id == cx.file.id && depth < MOST_CALLS => {
            makes_curve(cx, it.statement, known, depth + 1)
        }
        _ => false,
    };
    let mut callees = cx.references_in(code).iter().filter(|it| it.role == Role::Call).map(|it| &it.target);
    let answer = !RESOLUTION.iter().any(|variable| cx.text(code).contains(variable)) && callees.any(is_curved);
    known.insert(code, answer);
    answer
}
