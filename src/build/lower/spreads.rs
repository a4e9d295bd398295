//! `f(...record)`. OpenSCAD has no spread, so each field that the record may have becomes a named argument.

use super::Lowerer;
use super::arguments::{Parameters, WrittenArguments};
use super::text::{Code, quoted};
use crate::build::analysis::Spelling;
use crate::source::Span;
use crate::syntax::ast::{Expr, ExprKind, Name};

/// The fields of a record that is written out, and holds nothing but `name: value`.
fn plain_fields(record: &Expr) -> Option<Vec<(Name, &Expr)>> {
    let ExprKind::Record(entries) = &record.bare().kind else { return None };
    let mut fields = Vec::new();
    for entry in entries {
        let ExprKind::Field(key, value) = &entry.kind else { return None };
        let ExprKind::Symbol(name) = key.kind else { return None };
        fields.push((name, &**value));
    }
    fields.iter().enumerate().all(|(at, field)| fields[..at].iter().all(|other| other.0 != field.0)).then_some(fields)
}

/// Whether it only reads a variable or its fields, so that writing it several times is harmless.
fn is_path(expr: &Expr) -> bool {
    match &expr.bare().kind {
        ExprKind::Name(_) => true,
        ExprKind::Member(target, _) => is_path(target),
        _ => false,
    }
}

/// The records that a chain of calls spreads and has to compute, the last call's first.
fn computed_records(mut call: &Expr) -> Vec<&Expr> {
    let mut records = Vec::new();
    while let ExprKind::Call(callee, _) | ExprKind::Apply(callee, ..) = &call.kind {
        if let ExprKind::Call(_, args) = &call.kind {
            records.extend(args.items.iter().rev().filter_map(|arg| match &arg.value.kind {
                ExprKind::Spread(record) if !is_path(record) && plain_fields(record).is_none() => Some(&**record),
                _ => None,
            }));
        }
        call = callee.bare();
    }
    records
}

impl<'p> Lowerer<'p> {
    /// Runs `lower` on a call, and gives the `let` that has to go before the result, which is mostly empty.
    ///
    /// That `let` computes each spread record once, for all its fields to be read from.
    pub(super) fn with_spreads_bound<T>(&mut self, call: &Expr, lower: impl FnOnce(&mut Self) -> T) -> (String, T) {
        let (mut head, outer) = (String::new(), self.bound_records.len());
        for record in computed_records(call).into_iter().rev() {
            if self.bound_record(record).is_none() {
                let (value, variable) = (self.value(record).text, self.temporary("fields"));
                head += &format!("let ({variable} = {value}) ");
                self.bound_records.push((self.at(record.span), variable));
            }
        }
        let lowered = lower(self);
        self.bound_records.truncate(outer);
        (head, lowered)
    }

    fn bound_record(&self, record: &Expr) -> Option<String> {
        let bound = self.bound_records.iter().find(|(location, _)| *location == self.at(record.span));
        bound.map(|(_, variable)| variable.clone())
    }

    /// Adds the fields of `record` to `given`, in the place of earlier arguments of their names.
    pub(super) fn spread(
        &mut self,
        span: Span,
        record: &Expr,
        parameters: &Parameters<'p>,
        positional: usize,
        given: &mut WrittenArguments,
    ) {
        if let Some(fields) = plain_fields(record) {
            for (name, value) in fields {
                let spelled = Some(Spelling::variable(name));
                given.retain(|(earlier, _)| *earlier != spelled);
                given.push((spelled, self.value(value).text));
            }
            return;
        }
        let by_callee = || Some(parameters.names()?.into_iter().skip(positional).collect());
        let Some(names) = self.types.of(record).field_names().or_else(by_callee) else {
            let hint = "neither the record's fields nor the function's parameters are known here; name the arguments";
            return given.push((None, self.unsupported(span, "this spread", hint)));
        };
        let text = self.bound_record(record).unwrap_or_else(|| self.value(record).text);
        for name in names {
            let spelled = Some(Spelling::variable(name));
            let earlier = given.iter().position(|(known, _)| *known == spelled).map(|at| given.remove(at).1);
            let otherwise = earlier.or_else(|| self.default_of(parameters, name));
            let otherwise =
                otherwise.unwrap_or_else(|| if name.starts_with('$') { name.to_string() } else { "undef".to_owned() });
            given.push((spelled, Code::helper("field_or", &[&text, &quoted(&name), &otherwise]).text));
        }
    }
}
