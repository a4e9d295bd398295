//! Compiles the scopes that hold definitions: blocks, files and `let`.

use rustc_hash::FxHashSet;

use super::code::{Block, Code, Definition, Items, Let, Scope, Scoped, Target};
use super::gather::{Callable, CallableKind, Gathered, Variable};
use super::moves;
use super::routine::is_module;
use super::scope::{Compiler, Role, State, is_special};
use super::warning::Warning;
use crate::builtins::Semantics;
use crate::source::Span;
use crate::syntax::ast::{Arg, Expr, ExprKind, Name, Stmt, StmtKind, Suffix};
use crate::syntax::walk::Part;

/// The name of a function or module as a field of its block, which is the one that its translation would have.
fn field_name(callable: &Callable, block: &Gathered) -> Name {
    let name = callable.name.name;
    let is_variable = || block.variables.iter().any(|variable| variable.definition.name.name == name);
    let is_module =
        || block.callables.iter().any(|other| other.kind == CallableKind::OldModule && other.name.name == name);
    match callable.kind {
        CallableKind::OldFunction if is_module() || is_variable() => name.with_suffix(Suffix::Function),
        CallableKind::OldModule if is_variable() => name.with_suffix(Suffix::Module),
        _ => name,
    }
}

fn has_dialect_rules(variables: &[Variable]) -> bool {
    variables.iter().any(|variable| variable.origin.semantics == Semantics::Dialect)
}

/// Whether a definition of this block could be read before its turn, by one that would then run it.
fn may_run_early(gathered: &Gathered) -> bool {
    if gathered.variables.len() < 2 || !has_dialect_rules(&gathered.variables) {
        return false;
    }
    let mut later: FxHashSet<Name> = FxHashSet::default();
    let mentions = |part: Part<'_>, names: &FxHashSet<Name>| {
        part.any(&mut |inner| match inner {
            Part::Expr(Expr { kind: ExprKind::Name(ident), .. }) => names.contains(&ident.name),
            Part::Stmt(Stmt { kind: StmtKind::Include(_), .. }) => true,
            _ => false,
        })
    };
    for Variable { definition, .. } in gathered.variables.iter().rev() {
        if mentions(Part::Expr(&definition.value), &later) {
            return true;
        }
        later.extend(Some(definition.name.name).filter(|&name| !is_special(name)));
    }
    !gathered.callables.is_empty()
}

impl Compiler<'_> {
    pub fn gather(&mut self, block: &[Stmt]) -> Gathered {
        Gathered::of_block(self.program, block, self.origin, &self.open)
    }

    /// Compiles an expression that may run out of order, so it must not move the values of the variables around it.
    pub fn isolated_expression(&mut self, expression: &Expr) -> Code {
        let floor = self.frame().next;
        let code = self.expression(expression);
        moves::mark(&code, floor);
        code
    }

    /// A block as one group.
    pub fn block(&mut self, gathered: &Gathered, block: &[Stmt], span: Span, omit_if_empty: bool) -> Code {
        self.group(span, omit_if_empty, |this| this.scoped(gathered, |this| this.statements(gathered, block)))
    }

    pub fn group(&mut self, span: Span, omit_if_empty: bool, work: impl FnOnce(&mut Self) -> Scoped<Items>) -> Code {
        let (Scoped { scope, body: items }, footprint) = self.with_footprint(work);
        Code::Block(Box::new(Block {
            scope,
            items,
            omit_if_empty,
            first_argument: None,
            footprint,
            location: self.at(span),
        }))
    }

    /// Items as one group.
    pub fn group_of(&mut self, span: Span, omit_if_empty: bool, work: impl FnOnce(&mut Self) -> Items) -> Code {
        self.group(span, omit_if_empty, |this| {
            let floor = this.frame().next;
            let body = work(this);
            moves::mark_items(&body, floor);
            Scoped { scope: Scope::default(), body }
        })
    }

    /// A block's statements as items of the list around it.
    pub fn spliced(&mut self, gathered: &Gathered, block: &[Stmt]) -> Items {
        let scoped = self.scoped(gathered, |this| this.statements(gathered, block));
        if gathered.has_definitions() { Items::Scoped(Box::new(scoped)) } else { scoped.body }
    }

    pub fn statements(&mut self, gathered: &Gathered, block: &[Stmt]) -> Items {
        let floor = self.frame().next;
        let mut items = Vec::with_capacity(gathered.statements.len());
        for place in &gathered.statements {
            let Some(statement) = place.find(block) else { continue };
            items.push(self.with_origin(place.origin, |this| {
                this.items_region(|this| match &statement.kind {
                    StmtKind::Expr(expression) => this.items(expression, super::items::Context::LIST),
                    _ => this.old_statement(statement).map_or_else(Items::none, Items::One),
                })
            }));
        }
        let items = Items::many(items);
        moves::mark_items(&items, floor);
        items
    }

    /// Compiles `body` in the scope of a block's definitions.
    pub fn scoped<Body>(&mut self, gathered: &Gathered, body: impl FnOnce(&mut Self) -> Body) -> Scoped<Body> {
        let mark = self.mark();
        let mut variables: Vec<Option<usize>> = Vec::new();
        for variable in &gathered.variables {
            let name = variable.definition.name.name;
            let files = || variable.replaced.iter().copied().chain([variable.origin.file]).collect();
            variables
                .push((!is_special(name)).then(|| self.declare(name, Role::Defined(files()), State::NotYetDefined)));
        }
        let first_callable = self.bindings.len();
        for callable in &gathered.callables {
            self.declare(
                callable.name.name,
                Role::Callable(callable.kind, is_module(&callable.text)),
                State::NotYetDefined,
            );
        }
        let mut definitions = Vec::new();
        for (callable, binding) in gathered.callables.iter().zip(first_callable..) {
            let value = self.closure(callable, true);
            self.bindings[binding].state = State::Ready;
            let location = callable.origin.at(callable.name.span);
            let target = self.target(binding);
            definitions.push(Definition {
                name: field_name(callable, gathered),
                target,
                value,
                in_order: true,
                never_runs_early: false,
                location,
            });
        }
        let after_names = self.frame().next;
        // Where definitions may run out of order, none can count on another having run.
        let any_order = may_run_early(gathered);
        for &binding in variables.iter().flatten() {
            self.bindings[binding].shared |= any_order;
        }
        for (variable, &binding) in gathered.variables.iter().zip(&variables) {
            self.set_state(binding, State::Defining);
            let mut definition = self.definition(variable, any_order);
            self.set_state(binding, if any_order { State::NotYetDefined } else { State::Ready });
            definition.target = self.target_of(definition.name, binding);
            definitions.push(definition);
        }
        self.mark_early_shapes(&gathered.variables, &mut definitions[gathered.callables.len()..]);
        variables.into_iter().for_each(|binding| self.set_state(binding, State::Ready));
        self.frame().next = after_names;
        let body = body(self);
        Scoped { scope: Scope { shared: self.release(mark), definitions: definitions.into() }, body }
    }

    pub fn top_level_scope(&mut self, variables: &[Variable], targets: &[Target]) -> Scope {
        let any_order = has_dialect_rules(variables);
        let compile = |(variable, &target): (&Variable, &Target)| {
            self.defining = if let Target::Global(index) = target { Some(index) } else { None };
            Definition { target, ..self.definition(variable, any_order) }
        };
        let mut definitions: Box<[Definition]> = variables.iter().zip(targets).map(compile).collect();
        self.mark_early_shapes(variables, &mut definitions);
        self.defining = None;
        self.frame().next = 0;
        Scope { shared: Box::default(), definitions }
    }

    fn definition(&mut self, variable: &Variable, any_order: bool) -> Definition {
        let written = &variable.definition;
        self.with_origin(variable.origin, |this| {
            let in_order =
                this.origin.semantics == Semantics::Old || this.legacy_operand(written.value.bare()).is_some();
            let (value, footprint) = this.with_footprint(|this| {
                this.region(|this| {
                    this.site(written.value.span);
                    this.isolated_expression(&written.value)
                })
            });
            // A definition may stop midway to run another, which must not take its slots.
            if any_order {
                this.frame().next = footprint.ceiling;
            }
            let location = this.at(written.value.span);
            Definition {
                name: written.name.name,
                target: Target::Nowhere,
                value,
                in_order,
                never_runs_early: variable.is_override_only,
                location,
            }
        })
    }

    fn set_state(&mut self, binding: Option<usize>, state: State) {
        if let Some(binding) = binding {
            self.bindings[binding].state = state;
        }
    }

    pub fn target_of(&self, name: Name, binding: Option<usize>) -> Target {
        binding.map_or_else(|| Target::Special(self.program.special(name)), |binding| self.target(binding))
    }

    /// The bindings of a `let`, each of which sees those before it.
    pub fn let_scope<Body>(&mut self, args: &[Arg], body: impl FnOnce(&mut Self) -> Body) -> Let<Body> {
        let mark = self.mark();
        let names = self.first_names(args);
        let declare = |name: &Option<Name>| {
            name.filter(|&name| !is_special(name)).map(|name| self.declare(name, Role::Variable, State::NotYetDefined))
        };
        let declared: Vec<Option<usize>> = names.iter().map(declare).collect();
        let mut bindings = Vec::with_capacity(args.len());
        for ((arg, name), binding) in args.iter().zip(names).zip(declared) {
            let value = Self::movable(self.expression(&arg.value));
            self.set_state(binding, State::Ready);
            bindings.push(match name {
                Some(name) => (self.target_of(name, binding), value),
                None => (Target::Nowhere, self.ignored_binding(arg, value)),
            });
        }
        let body = body(self);
        Let { shared: self.release(mark), bindings: bindings.into(), body }
    }

    /// Each binding's name, or `None` where it has none or repeats one: OpenSCAD ignores those.
    pub fn first_names(&self, args: &[Arg]) -> Vec<Option<Name>> {
        let mut seen = FxHashSet::default();
        args.iter().map(|arg| arg.name.map(|ident| ident.name).filter(|&name| seen.insert(name))).collect()
    }

    pub fn ignored_binding(&mut self, arg: &Arg, value: Code) -> Code {
        let text = match arg.name {
            Some(ident) => format!("Ignoring duplicate variable assignment {}", ident.name),
            None => "Assignment without variable name".to_owned(),
        };
        self.warning(Warning::new(text, self.at(arg.value.span)), value)
    }
}
