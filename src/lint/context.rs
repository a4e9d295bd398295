//! What every lint can ask about the file.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Finding, Lint};
use crate::bindings::{Binding, Bindings, Reference, Role, Target, TopLevel};
use crate::project::File;
use crate::source::{Language, Location, Span};
use crate::syntax::ast::{ApplyForm, Arg, Args, Expr, ExprKind, Ident, Name, StmtKind, Suffix};
use crate::syntax::tokens::{TokenKind, is_keyword, tokens};
use crate::syntax::walk::Part;
use crate::version::Version;

pub struct Context<'a> {
    pub top: &'a TopLevel,
    pub file: &'a Arc<File>,
    pub bindings: &'a Bindings,
    /// The value of each binding of a `let` and each definition, by the span of its name.
    values: FxHashMap<Span, &'a Expr>,
    /// The uses of each of the file's bindings, by the span of its name.
    uses: FxHashMap<Span, Vec<&'a Reference>>,
    /// The bindings that `:=` or a loop's update changes.
    assigned: FxHashSet<Span>,
    /// Each variable that is the first argument of an `is_…` function, with that function's name.
    tests: FxHashSet<(Location, &'static str)>,
    field_names: OnceCell<FxHashSet<Name>>,
}

/// A statement or expression, and those around it, outermost first.
#[derive(Clone, Copy)]
pub struct Site<'a, 's> {
    pub part: Part<'a>,
    pub ancestors: &'s [Part<'a>],
}

/// A call with parentheses, as a statement of OpenSCAD or as an expression, whose callee is a name.
pub struct NamedCall<'a> {
    pub name: &'a Ident,
    pub callee: &'a Reference,
    pub args: &'a Args,
}

impl<'a> Site<'a, '_> {
    pub fn expression(&self) -> Option<&'a Expr> {
        if let Part::Expr(expression) = self.part { Some(expression) } else { None }
    }

    pub fn parent(&self) -> Option<&'a Expr> {
        if let Some(Part::Expr(parent)) = self.ancestors.last() { Some(parent) } else { None }
    }

    /// Whether it begins the `x` of `f x`, where a `(` or `[` would call or index `f`.
    pub fn is_juxtaposed(&self) -> bool {
        let Some(start) = self.expression().map(|expression| expression.span.start) else { return false };
        let begins_before = |part: &&Part<'_>| !matches!(part, Part::Expr(outer) if outer.span.start == start);
        matches!(
            self.ancestors.iter().rev().find(begins_before),
            Some(Part::Expr(Expr { kind: ExprKind::Apply(_, ApplyForm::Space, _), .. }))
        )
    }
}

impl<'a> Context<'a> {
    pub fn new(top: &'a TopLevel, file: &'a Arc<File>, bindings: &'a Bindings) -> Self {
        let (mut uses, mut assigned) = (FxHashMap::<Span, Vec<&Reference>>::default(), FxHashSet::default());
        for reference in &bindings.references {
            for binding in reference.bindings().filter(|binding| binding.file.id == file.id) {
                uses.entry(binding.span).or_default().push(reference);
                assigned.extend((reference.role == Role::Assign).then_some(binding.span));
            }
        }
        let tested = |pair: &[Reference]| {
            let is_test = pair[0].role == Role::Call && pair[0].name.starts_with("is_");
            Some((pair[1].target.binding().filter(|_| is_test)?.location(), pair[0].name.as_str()))
        };
        let tests = bindings.own_references().windows(2).filter_map(tested).collect();
        let mut values = FxHashMap::default();
        for_each_part(file, |part| match part {
            Part::Expr(Expr { kind: ExprKind::Let(args, _), .. }) => values.extend(args.items.iter().filter_map(named)),
            Part::Stmt(statement) => match &statement.kind {
                StmtKind::Define(definition) => _ = values.insert(definition.name.span, &definition.value),
                StmtKind::Call(call) if call.name.name == "let" => {
                    values.extend(call.args.items.iter().filter_map(named))
                }
                _ => {}
            },
            Part::Expr(_) => {}
        });
        Self { top, file, bindings, values, uses, assigned, tests, field_names: OnceCell::new() }
    }

    pub fn is_dialect(&self) -> bool {
        self.file.language == Language::Dialect
    }

    pub fn version(&self) -> Version {
        self.top.version_of(self.file)
    }

    pub fn text(&self, span: Span) -> &'a str {
        self.file.source.slice(span)
    }

    pub fn has_comment(&self, span: Span) -> bool {
        tokens(self.text(span), self.file.language).any(|token| token.kind == TokenKind::Comment)
    }

    pub fn finding(&self, lint: &'static Lint, span: Span, title: impl Into<String>) -> Finding {
        Finding::new(lint, &self.file.source, span, title)
    }

    pub fn reference(&self, ident: &Ident) -> Option<&'a Reference> {
        self.bindings.reference(Location { file: self.file.id, span: ident.span })
    }

    /// The name that an expression is, with what it refers to.
    pub fn name(&self, expression: &'a Expr) -> Option<(&'a Ident, &'a Reference)> {
        let (ExprKind::Name(ident) | ExprKind::FunctionName(ident)) = &expression.bare().kind else { return None };
        Some((ident, self.reference(ident)?))
    }

    /// The binding that an expression names.
    pub fn binding(&self, expression: &'a Expr) -> Option<&'a Arc<Binding>> {
        self.name(expression)?.1.target.binding()
    }

    pub fn named_call(&self, part: Part<'a>) -> Option<NamedCall<'a>> {
        let (name, args) = match part {
            Part::Expr(Expr { kind: ExprKind::Call(callee, args), .. }) => (self.name(callee)?.0, &**args),
            Part::Stmt(statement) => {
                let StmtKind::Call(call) = &statement.kind else { return None };
                (&call.name, &call.args)
            }
            Part::Expr(_) => return None,
        };
        Some(NamedCall { name, callee: self.reference(name)?, args })
    }

    /// The arguments, if the expression calls this built-in function under the dialect's rules.
    pub fn builtin_call(&self, expression: &'a Expr, function: &str) -> Option<&'a Args> {
        let call = self.named_call(Part::Expr(expression))?;
        let is_it = matches!(call.callee.target, Target::Function(builtin) if builtin.name == function);
        (is_it && !call.callee.old_rules).then_some(call.args)
    }

    /// The one value that a binding of this file ever has.
    pub fn value_of(&self, binding: &Binding) -> Option<&'a Expr> {
        let is_fixed = binding.file.id == self.file.id && !self.is_assigned(binding);
        self.values.get(&binding.span).copied().filter(|_| is_fixed)
    }

    pub fn uses(&self, binding: &Binding) -> &[&'a Reference] {
        self.uses.get(&binding.span).filter(|_| binding.file.id == self.file.id).map_or(&[], Vec::as_slice)
    }

    pub fn is_assigned(&self, binding: &Binding) -> bool {
        binding.file.id == self.file.id && self.assigned.contains(&binding.span)
    }

    /// Whether an expression is a variable that the file passes to `test`, such as `is_string`. Its author expects such
    /// values then, even if the check's inputs have none.
    pub fn is_tested_with(&self, expression: &'a Expr, test: &'static str) -> bool {
        self.binding(expression).is_some_and(|binding| self.tests.contains(&(binding.location(), test)))
    }

    /// The uses of names inside a stretch of the file.
    pub fn references_in(&self, span: Span) -> &'a [Reference] {
        let all = self.bindings.own_references();
        let before = |offset| all.partition_point(|reference| reference.location.span.start < offset);
        &all[before(span.start)..before(span.end)]
    }

    /// The names bound inside a stretch of the file.
    pub fn definitions_in(&self, span: Span) -> &'a [Arc<Binding>] {
        let all = &self.bindings.definitions;
        let before = |offset| all.partition_point(|binding| binding.span.start < offset);
        &all[before(span.start)..before(span.end)]
    }

    /// The first of these names that a new binding around `span` can have without changing what any name there means.
    pub fn fresh_name(&self, span: Span, choices: &[&str]) -> Option<String> {
        let used = || self.references_in(span).iter().map(|reference| reference.name);
        let bound = || self.definitions_in(span).iter().map(|binding| binding.name);
        let is_fresh = |choice: &&&str| {
            let is_name =
                choice.starts_with(|first: char| !first.is_ascii_digit()) && !is_keyword(choice, Language::Dialect);
            is_name && used().chain(bound()).all(|name| name != **choice)
        };
        choices.iter().find(is_fresh).map(|choice| (*choice).to_owned())
    }

    /// Whether the file has this name as `.name`, `#name` or `"name"`, which may read a definition of any object.
    pub fn is_field_name(&self, name: Name) -> bool {
        let collect = || {
            let mut names = FxHashSet::default();
            for_each_part(self.file, |part| match part {
                Part::Expr(Expr { kind: ExprKind::Member(_, field), .. }) => _ = names.insert(field.name),
                Part::Expr(Expr { kind: ExprKind::Symbol(name), .. }) => _ = names.insert(*name),
                Part::Expr(Expr { kind: ExprKind::String(text), .. }) => names.extend(Name::from_existing(text)),
                _ => {}
            });
            names
        };
        self.field_names.get_or_init(collect).contains(&name)
    }

    /// The definition `name_fn` or `name_shape`, with that spelling, if the dialect can call one here.
    pub fn renamed(&self, name: Name, suffix: Suffix) -> Option<(String, Arc<Binding>)> {
        let spelling = self.is_dialect().then(|| suffix.append(&name))?;
        let target = self.top.function_named(self.bindings, Name::from(&spelling));
        Some((spelling, target.binding()?.clone()))
    }
}

fn named(arg: &Arg) -> Option<(Span, &Expr)> {
    Some((arg.name?.span, &arg.value))
}

fn for_each_part<'a>(file: &'a File, mut visit: impl FnMut(Part<'a>)) {
    for statement in &file.statements {
        Part::Stmt(statement).walk(&mut |part| {
            visit(part);
            true
        });
    }
}
