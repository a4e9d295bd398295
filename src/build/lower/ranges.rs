//! `[a..b]` is a list. Where it is only iterated over, it is written as OpenSCAD's range.

use rustc_hash::FxHashSet;

use super::Lowerer;
use super::text::{Code, Precedence};
use crate::bindings::{BindingKind, Bindings};
use crate::build::analysis::{Kinds, Meaning, Program, Strictness};
use crate::source::{Location, Span};
use crate::syntax::ast::{Expr, ExprKind, Ident, Range};
use crate::syntax::walk::Part;
use crate::version::Behaviour;

/// OpenSCAD skips a range of this many items in a list comprehension, and 2021.01 in a statement.
const TOO_MANY_IN_LIST: f64 = 1e6;
const TOO_MANY_IN_STATEMENT: f64 = 1e4;

/// The variables of a file that nothing reads but `for`, `each` and the index of `children`.
pub fn only_iterated(program: &Program, source: &Bindings) -> FxHashSet<Location> {
    let mut iterated: FxHashSet<Span> = FxHashSet::default();
    for statement in &source.file.statements {
        Part::Stmt(statement).walk(&mut |part| {
            match part {
                Part::Expr(Expr { kind: ExprKind::For(args, _), .. }) => {
                    iterated.extend(args.items.iter().map(|it| it.value.span))
                }
                Part::Expr(Expr { kind: ExprKind::Each(all), .. }) => _ = iterated.insert(all.span),
                Part::Expr(Expr { kind: ExprKind::Index(target, axes), .. })
                    if source.file.source.slice(target.span) == "children" =>
                {
                    iterated.extend(axes.iter().map(|axis| axis.span));
                }
                _ => {}
            }
            true
        });
    }
    let is_model = program.is_model(&source.file);
    let is_private = |it: &&std::sync::Arc<crate::bindings::Binding>| {
        matches!(it.kind, BindingKind::Variable | BindingKind::Let)
            && !it.name.starts_with('$')
            && (it.scope.is_some() || is_model)
    };
    let mut found: FxHashSet<Location> = source.definitions.iter().filter(is_private).map(|it| it.location()).collect();
    for reference in source.own_references().iter().filter(|it| !iterated.contains(&it.location.span)) {
        if let Meaning::Variable(binding) = program.meaning_at(reference.location) {
            found.remove(&binding.location());
        }
    }
    found
}

/// How many items a range has, if it is written with numbers.
fn literal_length(range: &Range) -> Option<f64> {
    let (first, last) = (range.first.as_ref()?.literal_number()?, range.last.as_ref()?.literal_number()?);
    let step = match (&range.second, &range.step) {
        (Some(second), _) => second.literal_number()? - first,
        (_, Some(step)) => step.literal_number()?,
        _ => 1.0,
    };
    Some(((last - first) / step).floor() + 1.0)
}

impl Lowerer<'_> {
    /// The value of a variable.
    pub(super) fn bound_value(&mut self, name: &Ident, value: &Expr) -> Code {
        let is_only_iterated =
            self.forms.only_iterated.get(&self.file.id).is_some_and(|it| it.contains(&self.at(name.span)));
        // Code that was written in the dialect may read a block's definitions as fields.
        match is_only_iterated
            && self.strictness(name.span) < Strictness::Dialect
            && !self.types.of(value).has(Kinds::TAGGED)
        {
            true => self.sequence(value, true),
            false => self.value(value),
        }
    }

    /// What `for` or `each` goes through.
    pub(super) fn sequence(&mut self, expr: &Expr, is_statement: bool) -> Code {
        let is_short = is_statement && self.has(Behaviour::SkipsLongLoops);
        let most = if is_short { TOO_MANY_IN_STATEMENT } else { TOO_MANY_IN_LIST };
        match &expr.kind {
            _ if self.types.of(expr).has(Kinds::TAGGED) => Code::helper("items", &[&self.value(expr).text]),
            ExprKind::Range(range) if self.is_short(expr, range, most) => self.old_range(expr, range),
            ExprKind::Range(range) => self.range_helper("range", range),
            ExprKind::Paren(inner) if !expr.is_generator() => {
                let inner = (inner.span, self.sequence(inner, is_statement).text);
                Code::primary(self.spliced(expr.span, [inner]))
            }
            ExprKind::Ternary(condition, then, otherwise) if self.variable_in_idiom(expr).is_none() => {
                self.choice(expr, [condition, then, otherwise], |this, branch| this.sequence(branch, is_statement))
            }
            _ => self.value(expr),
        }
    }

    fn is_short(&self, whole: &Expr, range: &Range, most: f64) -> bool {
        literal_length(range).map_or(self.strictness(whole.span) < Strictness::Strict, |length| length < most - 1.0)
    }

    pub(super) fn range_as_list(&mut self, whole: &Expr, range: &Range) -> Code {
        match self.is_short(whole, range, TOO_MANY_IN_LIST) {
            true => Code::primary(format!("[each {}]", self.old_range(whole, range).text)),
            false => self.range_helper("range", range),
        }
    }

    /// A call of a helper with the first item, the step and the last item.
    pub(super) fn range_helper(&mut self, helper: &str, range: &Range) -> Code {
        self.with_parts(range, |first, step, last| Code::helper(helper, &[first, step, last]))
    }

    fn with_parts(&mut self, range: &Range, write: impl FnOnce(&str, &str, &str) -> Code) -> Code {
        let (Some(first), Some(last)) = (&range.first, &range.last) else { return Code::primary("undef") };
        let (start, end) = (self.value(first), self.value(last).text);
        let Some(second) = &range.second else {
            let step = range.step.as_ref().map_or_else(|| "1".to_owned(), |step| self.value(step).text);
            return write(&start.text, &step, &end);
        };
        if let Some((first, second)) = first.literal_number().zip(second.literal_number()) {
            return write(&start.text, &format!("{}", second - first), &end);
        }
        let second = self.value(second).into_operand(Precedence::Sum);
        if first.literal_number() == Some(0.0) {
            return write(&start.text, &second, &end);
        }
        let name = self.temporary("first");
        Code::open(format!("let ({name} = {}) {}", start.text, write(&name, &format!("{second} - {name}"), &end).text))
    }

    /// `[first:step:last]`. Without a step, OpenSCAD 2021.01 would swap the ends of an empty range.
    fn old_range(&mut self, whole: &Expr, range: &Range) -> Code {
        let (Some(first), Some(last)) = (&range.first, &range.last) else { return Code::primary("undef") };
        let dots = self.between(range.second.as_ref().unwrap_or(first).span.end, last.span.start);
        let colon = if dots.starts_with(' ') && dots.ends_with(' ') {
            " : "
        } else if dots.ends_with(' ') {
            ": "
        } else {
            ":"
        };
        let needs_no_step =
            range.second.is_none() && range.step.is_none() && literal_length(range).is_some_and(|it| it >= 1.0);
        let padding = |text: &str| if text.contains(' ') && !text.contains(['/', '\n']) { " " } else { "" };
        let left = padding(self.between(whole.span.start, first.span.start));
        let right = padding(self.between(range.step.as_ref().unwrap_or(last).span.end, whole.span.end));
        self.with_parts(range, |first, step, last| match needs_no_step {
            true => Code::primary(format!("[{left}{first}{colon}{last}{right}]")),
            false => Code::primary(format!("[{left}{first}{colon}{step}{colon}{last}{right}]")),
        })
    }

    /// The argument of `children` for a slice, which may lack its ends.
    pub(super) fn children_range(&mut self, whole: &Expr, range: &Range) -> String {
        if range.first.is_some() && range.last.is_some() {
            return self.old_range(whole, range).text;
        }
        let mut part = |part: &Option<Expr>| part.as_ref().map(|part| self.value(part).into_operand(Precedence::Sum));
        let (first, last, step) =
            (part(&range.first), part(&range.last), part(&range.step).unwrap_or_else(|| "1".to_owned()));
        match range.step.as_ref().map_or(Some(1.0), Expr::literal_number) {
            Some(known) => {
                let (start, end) = if known < 0.0 { ("$children - 1", "0") } else { ("0", "$children - 1") };
                format!("[{}:{step}:{}]", first.as_deref().unwrap_or(start), last.as_deref().unwrap_or(end))
            }
            None => {
                let [first, last] = [&first, &last].map(|end| end.as_deref().unwrap_or("[]"));
                Code::helper("slice_indices", &["$children", first, last, &step]).text
            }
        }
    }
}
