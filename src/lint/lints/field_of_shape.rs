//! A field of something that has none, or not that one.

use crate::diagnostic::Severity;
use crate::lint::context::{Context, Site};
use crate::lint::types::Type;
use crate::lint::{Finding, Lint};
use crate::source::Language;
use crate::suggest::nearest;
use crate::syntax::ast::{Expr, ExprKind, Name, StmtKind};
use crate::syntax::walk::Part;

pub static LINT: Lint = Lint {
    name: "field-of-shape",
    severity: Severity::Warning,
    summary: "A field is read of a shape or a function, or of an object that lacks it",
    explanation: "Only a record or an object has fields. An object that has been transformed or coloured is a plain \
        shape, and any field of it is `undef`.",
    language: Language::Dialect,
    before: "post = { h = 8; cylinder(h = h, r = 1); };\necho((color(\"red\") post).h);",
    after: "post = { h = 8; cylinder(h = h, r = 1); };\necho(post.h);",
};

pub fn check<'a>(cx: &Context<'a>, site: Site<'a, '_>) -> Option<Finding> {
    let ExprKind::Member(target, field) = &site.expression()?.kind else { return None };
    let call = site.parent().and_then(|parent| cx.named_call(Part::Expr(parent)));
    if call.is_some_and(|call| call.name.name == "defined") {
        return None;
    }
    let (name, ty) = (field.name, cx.type_of(target)?);
    let finding = cx.finding(&LINT, field.span, format!("this is {} with no field `{name}`", ty.noun()));
    match ty {
        Type::Shape => Some(
            finding
                .hint(format!("only an object has fields: read `.{name}` of it before it is transformed or coloured")),
        ),
        Type::Function => Some(finding.hint("call it first")),
        // On an object these three may also pick one of its shapes.
        Type::Record | Type::Object if !matches!(name.as_str(), "x" | "y" | "z") => {
            let fields = fields(cx.defining_expression(target)).filter(|fields| !fields.contains(&name))?;
            Some(match nearest(&name, fields.iter().map(Name::as_str)) {
                Some(meant) => finding.did_you_mean(field.span, meant),
                None => finding,
            })
        }
        _ => None,
    }
}

/// All the fields of a record or object, if they are written out and few enough to go through at each use.
fn fields(value: &Expr) -> Option<Vec<Name>> {
    const MOST_FIELDS: usize = 200;
    match &value.kind {
        ExprKind::Record(entries) if entries.len() <= MOST_FIELDS => {
            let name = |entry: &Expr| match &entry.kind {
                ExprKind::Field(key, _) => {
                    if let ExprKind::Symbol(name) = key.kind {
                        Some(name)
                    } else {
                        None
                    }
                }
                _ => None,
            };
            entries.iter().map(name).collect()
        }
        ExprKind::Block(statements) if statements.len() <= MOST_FIELDS => {
            let names = statements.iter().filter_map(|statement| match &statement.kind {
                StmtKind::Define(definition) => Some(Some(definition.name.name)),
                StmtKind::Include(_) => Some(None),
                _ => None,
            });
            names.collect()
        }
        _ => None,
    }
}
