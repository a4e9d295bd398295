//! An object that is built from named values becomes a record.

use crate::evidence::Assumption;
use crate::resolve::Holds;
use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::text::{closing, opening, span};
use crate::source::Span;
use crate::syntax::ast::{Arg, Args, ExprKind, Ident};

pub static RULE: Rule = Rule {
    name: "objects",
    summary: "`object(a = 1)` becomes a record",
    explanation: "A record's fields are read as an object's are. But a missing field is an error, a loop gives pairs \
        and not keys, and a record prints in another way. So the rewrite assumes that only fields which exist are \
        read. If the check sees any other use, or with `--strict`, the call of `object` stays. So does one that copies \
        another object, has a method, or stands in a function literal, whose text may be printed.",
    before: "box = object(w = 4, h = 2);\nsquare([box.w, box.h]);",
    after: "openscad(\"2025.07.18\", enable = [\"object-function\"]);\n\nbox = {w: 4, h: 2};\nsquare([box.w, box.h]);",
    can_skip: true,
};

pub fn rewrite(call: Span, callee: &Ident, args: &Args, cx: &Context<'_>) -> Option<Rewrite> {
    let is_builtin = || {
        cx.names.is_builtin(callee)
            && cx.names.holds(callee) == Holds::Data
            && cx.names.outer_holds(callee) == Holds::Data
    };
    if callee.name != "object" || !is_builtin() || args.items.is_empty() || args.items.iter().any(is_method) {
        return None;
    }
    if cx.is_strict || cx.is_broken(Assumption::ActsAsRecord, call) {
        return None;
    }
    let mut edits = vec![
        Edit::none(call),
        Edit::replace(callee.span.to(opening(args.span)), "{"),
        Edit::replace(closing(args.span), "}"),
    ];
    for arg in &args.items {
        let name = arg.name.filter(|name| !name.is_special())?;
        let equals = cx.text.token_at(name.span.end);
        // Padding that lined up the `=` signs moves behind the colon, and lines up the values.
        let padding = cx.text.slice(span(equals.start - cx.text.padding_before(equals.start), equals.start));
        let is_tight = !cx.text.after(equals.end).starts_with(char::is_whitespace);
        let gap = if is_tight { " " } else { padding.get(1..).unwrap_or("") };
        edits.push(Edit::replace(span(equals.start - padding.len() as u32, equals.end), format!(":{gap}")));
    }
    Some(Rewrite::new(&RULE, cx.assumes(Assumption::ActsAsRecord, call), edits))
}

/// Whether a field is a function that gets its object as `this`.
fn is_method(field: &Arg) -> bool {
    matches!(&field.value.bare().kind, ExprKind::Function(function)
        if function.params.items.iter().any(|param| param.name.name == "this"))
}
