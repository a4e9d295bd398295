//! Generators, as the elements of a list comprehension.

use super::Lowerer;
use super::text::{Code, Precedence, push_spaced};
use crate::build::analysis::{Kinds, Spelling, Strictness};
use crate::source::Span;
use crate::stack;
use crate::syntax::ast::{Args, Expr, ExprKind, Modifier, Name};
use crate::version::Behaviour;

/// What the items are for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Item {
    Value,
    /// An entry of a record, as `[name, value]`.
    Field,
    /// An item of a block: a call that waits for children gets none, and `undef` is left out.
    Statement,
    /// A child, as a function that gives it.
    Delayed,
    /// Something that `each` will go through.
    Sequence,
}

fn names(args: &Args) -> impl Iterator<Item = Name> {
    args.items.iter().filter_map(|arg| Some(arg.name?.name))
}

/// `let (i = i) `. In OpenSCAD 2021.01 a closure would otherwise see the values of later iterations.
pub fn rebound(names: impl Iterator<Item = Name>) -> String {
    let mut copies: Vec<String> = Vec::new();
    for name in names.filter(|name| !name.starts_with('$')).map(Spelling::variable) {
        let copy = format!("{name} = {name}");
        copies.extend((!copies.contains(&copy)).then_some(copy));
    }
    if copies.is_empty() { String::new() } else { format!("let ({}) ", copies.join(", ")) }
}

impl Lowerer<'_> {
    /// A list, or the entries of a record, between square brackets.
    pub(super) fn list(&mut self, whole: &Expr, items: &[Expr], kind: Item) -> Code {
        if items.iter().any(|item| self.assigns_outside(item)) {
            return self.collected(whole.span, items, kind);
        }
        let inside = Span { start: whole.span.start + 1, end: whole.span.end - 1 };
        Code::primary(format!("[{}]", self.elements(inside, items, kind)))
    }

    /// The items of a file that a list includes.
    pub(super) fn items_in(&mut self, whole: Span, items: &[Expr]) -> String {
        self.elements(whole, items, Item::Value)
    }

    fn elements(&mut self, whole: Span, items: &[Expr], kind: Item) -> String {
        let (mut text, mut copied) = (String::new(), whole.start);
        for item in items {
            text += &self.with_tokens_replaced(copied, item.span.start, &[(";", ",")]);
            text += &self.items(item, kind);
            copied = item.span.end;
        }
        text + &self.with_tokens_replaced(copied, whole.end, &[(";", ",")])
    }

    /// One element of a list comprehension. Any assignments in it end with it.
    pub(super) fn items(&mut self, expr: &Expr, kind: Item) -> String {
        stack::descend(|| self.items_here(expr, kind))
    }

    fn items_here(&mut self, expr: &Expr, kind: Item) -> String {
        if kind == Item::Delayed && !expr.is_generator() {
            return self.item(expr, kind);
        } else if self.assigns_outside(expr) || matches!(expr.kind, ExprKind::While(..)) {
            return format!("each {}", self.collected(expr.span, [expr], kind).text);
        }
        match &expr.kind {
            ExprKind::Paren(inner) if expr.is_generator() || is_choice(inner) || kind == Item::Field => {
                let written = (inner.span, self.items(inner, kind));
                // OpenSCAD allows them around a generator only in some places, and a translation has them only there.
                if self.strictness(expr.span) >= Strictness::Dialect {
                    written.1
                } else {
                    self.spliced(expr.span, [written])
                }
            }
            ExprKind::If(condition, then, otherwise) => {
                let (test, first) = (self.operand(condition, Precedence::Open), self.items(then, kind));
                let Some(otherwise) = otherwise else {
                    return self.spliced(expr.span.to(then.span), [test, (then.span, first)]);
                };
                let may_take_else =
                    self.strictness(expr.span) >= Strictness::Dialect && then.is_generator() && first.contains("if");
                let first = if may_take_else { format!("each [{first}]") } else { first };
                let mut text =
                    self.spliced(Span { start: expr.span.start, end: then.span.end }, [test, (then.span, first)]);
                push_spaced(&mut text, &self.with_tokens_replaced(then.span.end, otherwise.span.start, &[(";", "")]));
                push_spaced(&mut text, &self.items(otherwise, kind));
                text
            }
            ExprKind::Let(args, body) if expr.is_generator() || is_choice(body) || kind == Item::Field => {
                self.let_head(expr, args, body) + &self.items_under(names(args), body, kind)
            }
            ExprKind::Do(steps, body) if expr.is_generator() => self.steps_head(expr, steps) + &self.items(body, kind),
            ExprKind::For(args, body) => {
                let variables = (args.span, self.loop_variables(args, false));
                let head = self.spliced(Span { start: expr.span.start, end: body.span.start }, [variables]);
                head + &self.loop_body(names(args).collect(), body, kind)
            }
            ExprKind::CFor(written) if !self.assigns_outside(&written.body) => {
                let mut parts: Vec<(Span, String)> = Vec::new();
                for (at, args) in [&written.init, &written.update].into_iter().enumerate() {
                    parts.extend((at == 1).then(|| self.operand(&written.condition, Precedence::Open)));
                    for arg in &args.items {
                        parts.extend(arg.name.map(|name| (name.span, Spelling::variable(name.name))));
                        parts.push(self.operand(&arg.value, Precedence::Open));
                    }
                }
                let head = self.spliced(Span { start: expr.span.start, end: written.body.span.start }, parts);
                head + &self.loop_body(names(&written.init).collect(), &written.body, kind)
            }
            ExprKind::CFor(_) => format!("each {}", self.collected(expr.span, [expr], kind).text),
            ExprKind::Each(all) | ExprKind::Spread(all) => self.each(expr, all, kind),
            ExprKind::Compound(parts) => {
                let parts: Vec<String> = parts.iter().map(|part| self.part(part, kind)).collect();
                format!("each [{}]", parts.join(", "))
            }
            ExprKind::Modified(Modifier::Disable, _) => "each []".to_owned(),
            _ if kind == Item::Field => self.part(expr, kind),
            _ => self.item(expr, kind),
        }
    }

    /// In `(a; b)`, in a record and among the statements of `do`, a lone `echo` or `assert` adds no item.
    pub(super) fn part(&mut self, part: &Expr, kind: Item) -> String {
        match &part.kind {
            ExprKind::Echo(_, None) | ExprKind::Assert(_, None) => format!("each {} []", self.value(part).text),
            ExprKind::Field(..) => self.value(part).text,
            _ if kind == Item::Field
                && !part.is_generator()
                && !matches!(part.kind, ExprKind::If(..) | ExprKind::Let(..) | ExprKind::Paren(_)) =>
            {
                self.value(part).text
            }
            _ => self.items(part, kind),
        }
    }

    fn items_under(&mut self, bound: impl Iterator<Item = Name>, body: &Expr, kind: Item) -> String {
        let outer = self.delayed_specials.len();
        self.delayed_specials.extend(bound.filter(|name| name.starts_with('$')));
        let text = self.items(body, kind);
        self.delayed_specials.truncate(outer);
        text
    }

    fn loop_body(&mut self, variables: Vec<Name>, body: &Expr, kind: Item) -> String {
        let text = self.items_under(variables.iter().copied(), body, kind);
        let has_function = text.contains("function(") || text.contains("function (");
        let must_share_variable = self.is_legacy && kind != Item::Delayed && !text.contains("s2_");
        match has_function && !must_share_variable && self.works_around(Behaviour::LoopSharesVariable, body.span) {
            true => rebound(variables.into_iter()) + &text,
            false => text,
        }
    }

    fn each(&mut self, whole: &Expr, all: &Expr, kind: Item) -> String {
        let is_spread = matches!(whole.kind, ExprKind::Spread(_));
        if kind == Item::Delayed && self.is_all_children(all) {
            self.require_children_as_values(all);
            return "each s2_delayed(children)".to_owned();
        }
        let is_tagged = self.types.of(all).has(Kinds::TAGGED) || (is_spread && self.types.of(all).has(Kinds::UNKNOWN));
        let sequence = match () {
            () if is_spread && kind == Item::Field => Code::helper("pairs", &[&self.value(all).text]).text,
            () if is_spread && is_tagged => Code::helper("spread", &[&self.value(all).text]).text,
            () => self.items(all, Item::Sequence),
        };
        let mut each =
            if is_spread { "each ".to_owned() } else { self.between(whole.span.start, all.span.start).to_owned() };
        push_spaced(&mut each, &sequence);
        match kind {
            Item::Value | Item::Field => each,
            Item::Sequence if !self.types.of(whole).item().has(Kinds::TAGGED) => each,
            Item::Sequence => format!("for (_item = [{each}]) s2_items(_item)"),
            Item::Statement => format!("for (_item = [{each}]) each s2_statement(_item)"),
            Item::Delayed => format!("for (_item = [{each}]) let (_item = _item) function() _item"),
        }
    }

    /// An element that is no generator.
    fn item(&mut self, expr: &Expr, kind: Item) -> String {
        match kind {
            Item::Value | Item::Field => self.value(expr).text,
            Item::Sequence => self.sequence(expr, false).text,
            Item::Statement
                if !self.types.of(expr).has(Kinds::UNDEF | Kinds::UNKNOWN | Kinds::TAKES_CHILDREN)
                    && !self.types.of(expr).is_empty() =>
            {
                self.value(expr).text
            }
            Item::Statement => format!("each s2_statement({})", self.value(expr).text),
            Item::Delayed => {
                let specials = std::mem::take(&mut self.delayed_specials);
                let ((saved, restored), child) = (self.save_specials(&specials), self.value(expr));
                let child = self.capturing_specials(&specials, expr, child).text;
                self.delayed_specials = specials;
                format!("{saved}function() {restored}{child}")
            }
        }
    }
}

/// Whether it is an `if` with an `else`, which a list comprehension can keep as it is.
fn is_choice(expr: &Expr) -> bool {
    match &expr.kind {
        ExprKind::Paren(inner) | ExprKind::Let(_, inner) => is_choice(inner),
        _ => matches!(expr.kind, ExprKind::If(..)),
    }
}
