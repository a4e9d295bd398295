//! A definition in a block or a `let` that nothing reads.

use rustc_hash::FxHashSet;

use crate::bindings::{Binding, BindingKind, Target};
use crate::diagnostic::Severity;
use crate::lint::context::Context;
use crate::lint::{Finding, Lint};
use crate::source::{Language, Span};
use crate::syntax::ast::{Expr, ExprKind, Stmt, StmtKind};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "unused-local",
    severity: Severity::Warning,
    summary: "A definition in a block or a `let` is never used",
    explanation: "It is left over, or something else was written where it was meant. Parameters, loop variables, `$` \
        variables and top-level definitions are not reported. Nor is a name that starts with `_`, a value that is \
        there to assert or echo, or what may be a field of an object.",
    language: Language::OpenScad,
    before: "module post(h) {\n    r = h / 4;\n    cylinder(h = h, r = 2);\n}\npost(8);",
    after: "module post(h) {\n    cylinder(h = h, r = 2);\n}\npost(8);",
};

pub fn check(cx: &Context<'_>) -> Vec<Finding> {
    if !cx.bindings.missing.is_empty() {
        return Vec::new();
    }
    let mut exempt = object_fields(cx);
    exempt.extend(cx.bindings.definitions.iter().flat_map(|it| &it.replaced).map(|earlier| earlier.span));
    let is_unused = |binding: &Binding| {
        binding.scope.is_some()
            && !matches!(binding.kind, BindingKind::Parameter | BindingKind::Children | BindingKind::Loop)
            && !binding.name.starts_with(['$', '_'])
            && cx.uses(binding).is_empty()
            && !exempt.contains(&binding.span)
            && !(cx.is_dialect() && binding.kind != BindingKind::Let && cx.is_field_name(binding.name))
            && (binding.kind.is_callable() || !cx.value_of(binding).is_some_and(|value| is_for_effect(cx, value)))
    };
    let has_unknown_names = cx.bindings.references.iter().any(|reference| reference.meant().is_unknown());
    let finding = |binding: &Binding| {
        let finding = cx.finding(&LINT, binding.span, format!("`{}` is never used", binding.name));
        // An unknown name may be this one, misspelt.
        match whole_lines(cx, binding).filter(|_| !has_unknown_names) {
            Some(lines) => finding.rewrite(format!("Remove `{}`", binding.name), vec![(lines, String::new())]),
            None => finding,
        }
    };
    cx.bindings.definitions.iter().filter(|binding| is_unused(binding)).map(|binding| finding(binding)).collect()
}

/// The names of the definitions in blocks that are kept as values or make no shape. Other files may read those.
fn object_fields(cx: &Context<'_>) -> FxHashSet<Span> {
    let mut fields = FxHashSet::default();
    let name = |statement: &Stmt| if let StmtKind::Define(it) = &statement.kind { Some(it.name.span) } else { None };
    let mut visit = |part: Part<'_>| {
        match part {
            Part::Stmt(Stmt { kind: StmtKind::Define(definition), .. }) => {
                if let ExprKind::Block(statements) = &definition.value.bare().kind {
                    fields.extend(statements.iter().filter_map(name));
                }
            }
            Part::Expr(Expr { kind: ExprKind::Block(all), .. }) if all.iter().all(|it| name(it).is_some()) => {
                fields.extend(all.iter().filter_map(name));
            }
            _ => {}
        }
        cx.is_dialect()
    };
    cx.file.statements.iter().for_each(|statement| Part::Stmt(statement).walk(&mut visit));
    fields
}

/// Whether a value asserts, echoes or seeds `rands`, or calls a function that does so itself.
fn is_for_effect<'a>(cx: &Context<'a>, value: &'a Expr) -> bool {
    let is_message =
        |part: Part<'_>| matches!(part, Part::Expr(Expr { kind: ExprKind::Assert(..) | ExprKind::Echo(..), .. }));
    let has_effect = |callee: &Target| match callee {
        Target::Function(function) => function.name == "rands",
        Target::Binding(binding) => binding.function().is_some_and(|it| Part::Expr(&it.body).any(&mut { is_message })),
        _ => false,
    };
    let mut branches = vec![value];
    while let Some(branch) = branches.pop().map(Expr::bare) {
        match &branch.kind {
            ExprKind::Ternary(_, then, otherwise) | ExprKind::If(_, then, Some(otherwise)) => {
                branches.extend([&**then, otherwise])
            }
            _ if cx.named_call(Part::Expr(branch)).is_some_and(|call| has_effect(call.callee.meant())) => return true,
            _ => {}
        }
    }
    Part::Expr(value).any(&mut { is_message })
}

/// The lines of a definition, with its separator, if they hold nothing else.
fn whole_lines(cx: &Context<'_>, binding: &Binding) -> Option<Span> {
    let (text, span) = (&cx.file.source.text, binding.statement);
    let before = text[..span.start as usize].trim_end_matches([' ', '\t']);
    let mut after = &text[span.end as usize..];
    if binding.kind == BindingKind::Let {
        after = after.strip_prefix([',', ';'])?;
    }
    let after = after.trim_start_matches([' ', '\t', '\r']).strip_prefix('\n')?;
    // The comment above it would be left to describe something else.
    (before.ends_with('\n') && binding.comment().is_none()).then(|| Span::new(before.len(), text.len() - after.len()))
}
