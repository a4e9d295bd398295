//! Walks a file, opening and closing scopes, and records each binding and each use.

mod expressions;
mod statements;

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::lookup::{CurrentDefinition, FileContext, Lookup, Resolution, Scope, is_special};
use super::table::Table;
use super::{Binding, BindingKind, Bindings, Reference, Role, Target, TopLevel};
use crate::project::File;
use crate::project::imports::top_level;
use crate::source::{FileId, Location, Span};
use crate::syntax::ast::{Arg, Expr, ExprKind, Ident, Import, Params};

pub struct Walk<'a> {
    lookup: Lookup<'a>,
    /// The files whose text is being walked, outermost first.
    open: Vec<FileId>,
    /// How many files blocks and lists have included so far.
    includes: usize,
    definitions: Vec<Arc<Binding>>,
    references: Vec<Reference>,
    missing: Vec<(Import, Location)>,
}

impl<'a> Walk<'a> {
    pub fn file(top: &'a TopLevel, file: &Arc<File>) -> Bindings {
        let definitions = top.own.table.all.iter().filter(|binding| binding.file.id == file.id).cloned().collect();
        let (lookup, open) = (Lookup::at_top_level(top, file), vec![file.id]);
        let mut walk = Self { lookup, open, includes: 0, definitions, references: Vec::new(), missing: Vec::new() };
        for statement in top_level(&file.statements) {
            walk.lookup.current_definition = walk.as_current_definition(statement, &top.own.table);
            walk.statement(statement);
        }
        Bindings::new(file.clone(), walk.definitions, walk.references, walk.missing)
    }

    /// Records a use of a name, and gives what was most likely meant by it.
    fn record_reference(&mut self, ident: &Ident, role: Role, resolution: impl Into<Resolution>) -> Target {
        let Resolution { target, fallback, is_early } = resolution.into();
        let FileContext { file, old_rules } = &self.lookup.context;
        let reference = Reference {
            name: ident.name,
            location: Location { file: file.id, span: ident.span },
            role,
            target,
            fallback,
            is_early,
            old_rules: *old_rules,
            is_openscad: !self.lookup.is_dialect(),
        };
        let meant = reference.meant().clone();
        self.references.push(reference);
        meant
    }

    /// Does `work` with these names in scope.
    fn with_scope(&mut self, bindings: Vec<Binding>, work: impl FnOnce(&mut Self)) {
        let table = Table::new(bindings);
        self.definitions.extend(table.all.iter().cloned());
        self.lookup.scopes.push(Scope { table, routine_depth: self.lookup.routine_depth, current_definition: None });
        work(self);
        self.lookup.scopes.pop();
    }

    fn set_current_definition(&mut self, current_definition: Option<CurrentDefinition>) {
        if let Some(scope) = self.lookup.scopes.last_mut() {
            scope.current_definition = current_definition;
        }
    }

    /// Does `work` on text that is written in an included file.
    fn in_file(&mut self, context: FileContext, work: impl FnOnce(&mut Self)) {
        self.open.push(context.file.id);
        let outer = std::mem::replace(&mut self.lookup.context, context);
        work(self);
        self.lookup.context = outer;
        self.open.pop();
    }

    /// A function or module, whose defaults do not see its parameters.
    fn routine(&mut self, params: &Params, body_span: Span, body: impl FnOnce(&mut Self)) {
        self.lookup.routine_depth += 1;
        params.items.iter().flat_map(|param| &param.default).for_each(|default| self.expression(default));
        let scope = Span { start: params.span.end, end: body_span.end };
        let bind = |param| Binding::of_parameter(param, &self.lookup.context.file, scope);
        self.with_scope(params.items.iter().map(bind).collect(), body);
        self.lookup.routine_depth -= 1;
    }

    /// The name that `name = value` binds in a `let` or `for` that ends at `end`.
    fn bound_by(&self, arg: &Arg, kind: BindingKind, end: u32) -> Option<Binding> {
        let (name, scope) = (arg.name?, Span { start: arg.value.span.end, end });
        Some(Binding::local(&name, kind, name.span.to(arg.value.span), &self.lookup.context.file, scope))
    }

    /// Bindings that each see those before them. Of two with one name, OpenSCAD ignores the second.
    fn sequential(&mut self, args: &[Arg], kind: BindingKind, end: u32, body: impl FnOnce(&mut Self)) {
        let (mut bindings, mut orders, mut seen) = (Vec::new(), Vec::new(), FxHashSet::default());
        for arg in args {
            orders.push(bindings.len());
            match self.bound_by(arg, kind, end) {
                Some(binding) if seen.insert(binding.name) => bindings.push(binding),
                ignored => self.definitions.extend(ignored.map(Arc::new)),
            }
        }
        self.with_scope(bindings, |this| {
            for (arg, order) in args.iter().zip(orders) {
                this.set_current_definition(Some(CurrentDefinition { order, hides_later_definitions: true }));
                this.expression(&arg.value);
            }
            this.set_current_definition(None);
            body(this);
        });
    }

    /// One loop inside another, for each of `args`.
    fn loops(&mut self, args: &[Arg], end: u32, body: &mut dyn FnMut(&mut Self)) {
        let Some((first, rest)) = args.split_first() else { return body(self) };
        self.expression(&first.value);
        self.with_scope(Vec::from_iter(self.bound_by(first, BindingKind::Loop, end)), |this| {
            this.loops(rest, end, body)
        });
    }

    /// The arguments of a call. Their names are resolved if the callee's parameters are known.
    fn arguments(&mut self, callee: &Target, args: &[Arg]) {
        for arg in args {
            if let Some(name) = &arg.name
                && let Some(parameter) = parameter_of(callee, name)
            {
                self.record_reference(name, Role::Argument, parameter);
            }
            self.argument(callee, &arg.value);
        }
    }

    /// `map` and its kin take any built-in function by its bare name, even one that is no value elsewhere.
    fn argument(&mut self, callee: &Target, argument: &Expr) {
        if let (Target::Function(function), ExprKind::Name(ident)) = (callee, &argument.kind)
            && function.curried
            && let builtin @ Target::Function(_) = self.lookup.callee(ident).target
        {
            self.record_reference(ident, Role::Read, builtin);
        } else {
            self.expression(argument);
        }
    }
}

fn parameter_of(callee: &Target, name: &Ident) -> Option<Target> {
    let builtin = |params: &[&str]| match params.contains(&name.name.as_str()) {
        true => Target::BuiltinParameter,
        false => Target::Unknown,
    };
    let defined = |binding: Option<Binding>| binding.map_or(Target::Unknown, |it| Target::Binding(Arc::new(it)));
    match callee {
        _ if is_special(name.name) => Some(Target::Special),
        Target::Binding(routine) if routine.params().is_some() => Some(defined(routine.parameter(name.name))),
        Target::Binding(object) if object.object().is_some() => Some(defined(object.field(name.name))),
        Target::Shape(shape) => Some(builtin(shape.params)),
        Target::Function(function) if !function.params.is_empty() => Some(builtin(function.params)),
        _ => None,
    }
}
