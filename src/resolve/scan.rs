//! Builds the index of an OpenSCAD file in one walk.

use super::index::{Declaration, Holds, ImportSite, Index, Routine, TOP, shift_function};
use super::scopes::Scopes;
use super::{Block, NameKind, arguments};
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Args, Expr, ExprKind, Function, Ident, Import, ModuleCall, Name, Params, Stmt, StmtKind};
use crate::syntax::walk::Part;
use crate::version::{Behaviour, Version};

pub fn index(file: &File, version: Version) -> Index {
    let mut scan = Scan { scopes: Scopes::new(version), parent: None };
    let block = Block::new(&file.statements);
    scan.block(&block, Span::new(0, file.source.text.len()));
    let mut index = scan.scopes.index;
    index.is_model =
        block.statements.iter().any(|statement| matches!(statement.kind, StmtKind::Call(_) | StmtKind::If(_)));
    let has_effect = &mut |part| {
        matches!(part, Part::Expr(Expr { kind: ExprKind::Echo(..) | ExprKind::Assert(..) | ExprKind::Include(_), .. }))
    };
    index.is_plain_data =
        index.references.is_empty() && matches!(&file.statements[..], [only] if !Part::Stmt(only).any(has_effect));
    index.collect_shared();
    index
}

struct Scan {
    scopes: Scopes,
    /// The call whose children are being scanned.
    parent: Option<Name>,
}

impl Scan {
    fn block(&mut self, block: &Block<'_>, span: Span) {
        self.open_block(block, span);
        self.scopes.leave();
    }

    /// Scans a block, and stays in its scope.
    fn open_block(&mut self, block: &Block<'_>, span: Span) {
        self.scopes.enter(span);
        for assignment in &block.assignments {
            let definition = assignment.definition;
            let holds = Holds::of(&definition.value);
            self.scopes.declare_variable(definition.name, Declaration::Assignment, assignment.position(), holds);
            // The Customizer offers an earlier value of it, and `-D` cannot replace a function of the dialect.
            let is_data = |earlier: &&Stmt| match &earlier.kind {
                StmtKind::Define(earlier) => Holds::of(&earlier.value) == Holds::Data,
                _ => false,
            };
            if let Some(variable) = self.scopes.index.variables.last_mut() {
                variable.must_stay_variable |= assignment.replaced.iter().any(is_data);
            }
        }
        // Of two routines of one name, the last is used everywhere.
        block.statements.iter().rev().for_each(|statement| self.declare_routine(statement));
        for assignment in &block.assignments {
            self.scopes.set_running_assignment(Some(assignment.position()));
            let variable = self.scopes.declared(assignment.definition.name.name, NameKind::Variable);
            self.scopes.assigning = variable.filter(|_| self.scopes.current() == TOP);
            self.expression(&assignment.definition.value, false);
        }
        self.scopes.assigning = None;
        self.scopes.set_running_assignment(None);
        block.statements.iter().for_each(|statement| self.statement(statement));
    }

    fn declare_routine(&mut self, statement: &Stmt) {
        let (name, kind, params, function) = match &statement.kind {
            StmtKind::Function(name, function) => (name, NameKind::Function, &function.params, Some(function.clone())),
            StmtKind::Module(name, module) => (name, NameKind::Module, &module.params, None),
            _ => return,
        };
        if self.scopes.declared(name.name, kind).is_none() {
            self.scopes.declare_routine(Routine {
                name: *name,
                kind,
                scope: self.scopes.current(),
                params: params.clone(),
                first_parameter: 0,
                function,
                takes_children: false,
                counts_children: false,
                undeclared_arguments: Vec::new(),
                clash: None,
                new_name: name.name,
            });
        }
    }

    fn statement(&mut self, statement: &Stmt) {
        match &statement.kind {
            StmtKind::Include(import) => self.import(import, false),
            StmtKind::Use(import) => self.import(import, true),
            StmtKind::Function(name, function) => {
                if let Some(&routine) = self.scopes.index.defined.get(&name.span.start) {
                    self.function(function, Some(routine));
                    self.mark_tail_calls(&function.body, routine);
                }
            }
            StmtKind::Module(name, module) => {
                let Some(&routine) = self.scopes.index.defined.get(&name.span.start) else { return };
                self.with_parameters(&module.params, module.body.span, Some(routine), |scan| {
                    let outer = scan.scopes.module.replace((routine, scan.scopes.current()));
                    scan.block(&Block::of(&module.body), module.body.span);
                    scan.note_lone_include(&module.body);
                    scan.scopes.module = outer;
                });
            }
            StmtKind::Items(items) => items.iter().for_each(|item| self.expression(item, false)),
            StmtKind::Call(call) => self.call(call),
            StmtKind::If(branch) => {
                self.expression(&branch.condition, false);
                [&branch.then].into_iter().chain(&branch.otherwise).for_each(|body| self.body(body, None));
            }
            _ => {}
        }
    }

    fn import(&mut self, import: &Import, is_use: bool) {
        if !is_use {
            self.scopes.expose();
        }
        let (scope, module) = (self.scopes.current(), self.scopes.module.map(|(routine, _)| routine));
        let site = ImportSite {
            import: import.clone(),
            is_use,
            scope,
            extent: self.scopes.extent(),
            module,
            parent: self.parent,
            is_lone_body: false,
        };
        self.scopes.index.imports.push(site);
    }

    fn body(&mut self, body: &Stmt, parent: Option<Name>) {
        let outer = std::mem::replace(&mut self.parent, parent);
        match body.kind {
            StmtKind::Braces(_) => self.block(&Block::of(body), body.span),
            _ => self.statement(body),
        }
        self.note_lone_include(body);
        self.parent = outer;
    }

    /// Call it once `body` has been scanned.
    fn note_lone_include(&mut self, body: &Stmt) {
        if let (StmtKind::Include(_), Some(site)) = (&body.kind, self.scopes.index.imports.last_mut()) {
            site.is_lone_body = true;
        }
    }

    fn call(&mut self, call: &ModuleCall) {
        let name = call.name.name;
        let is_defined = self.scopes.refer(call.name, NameKind::Module, false).routine.is_some();
        let span = call.args.span.to(call.child.span);
        let body = |scan: &mut Self| scan.body(&call.child, Some(name));
        self.note_named_arguments(call.name, &call.args);
        let version = self.scopes.index.version;
        let is_builtin = !is_defined && self.scopes.index.builtins().in_openscad(&name, NameKind::Module);
        match if is_builtin { name.as_str() } else { "" } {
            "for" => self.with_loop(&call.args, span, body),
            "intersection_for" => {
                self.scopes.introduce("intersection");
                self.with_loop(&call.args, span, body);
            }
            "let" => self.with_let(&call.args, span, body),
            "assign" => {
                self.arguments(&call.args, false);
                self.scopes.enter(span);
                for (name, value) in named(&call.args) {
                    self.scopes.declare_variable(name, Declaration::Let, name.span.start, Holds::of(value));
                }
                body(self);
                self.scopes.leave();
            }
            "children" | "child" => {
                self.use_children(call.name, name == "child" || arguments::child_index(&call.args, version).is_some());
                self.arguments(&call.args, name == "children" && call.args.items.len() == 1);
                body(self);
            }
            // In 2021.01, what is assigned among the children is visible to the arguments.
            "" if matches!(call.child.kind, StmtKind::Braces(_))
                && version.has(Behaviour::ChildAssignmentsRunFirst) =>
            {
                let outer = self.parent.replace(name);
                self.open_block(&Block::of(&call.child), span);
                self.arguments(&call.args, false);
                self.scopes.leave();
                self.parent = outer;
            }
            _ => {
                self.arguments(&call.args, false);
                body(self);
            }
        }
    }

    fn use_children(&mut self, name: Ident, counts: bool) {
        let Some((module, _)) = self.scopes.module else {
            self.scopes.index.children_outside_modules.insert(name.span.start);
            self.scopes.index.shared.entry("children".into()).or_default();
            return;
        };
        let module = &mut self.scopes.index.routines[module];
        module.takes_children = true;
        module.counts_children |= counts;
    }

    fn note_named_arguments(&mut self, callee: Ident, args: &Args) {
        self.scopes.index.named_arguments.extend(named(args).map(|(name, _)| (name.name, callee)));
    }

    fn arguments(&mut self, args: &Args, is_iterated: bool) {
        for arg in &args.items {
            arg.name.into_iter().for_each(|name| self.scopes.note_binding(name));
            self.expression(&arg.value, is_iterated);
        }
    }

    fn function(&mut self, function: &Function, routine: Option<usize>) {
        let body = &function.body;
        // A tail call computes defaults among the parameters, so those may hide a built-in there too.
        let extent = function.params.span.to(body.span);
        self.with_parameters(&function.params, extent, routine, |scan| scan.expression(body, false));
    }

    /// Marks the calls of `routine` whose value is the value of `expr`.
    fn mark_tail_calls(&mut self, expr: &Expr, routine: usize) {
        match &expr.bare().kind {
            ExprKind::Ternary(_, then, otherwise) => {
                [then, otherwise].into_iter().for_each(|branch| self.mark_tail_calls(branch, routine));
            }
            ExprKind::Let(_, body) | ExprKind::Echo(_, Some(body)) | ExprKind::Assert(_, Some(body)) => {
                self.mark_tail_calls(body, routine);
            }
            ExprKind::Call(callee, _) if matches!(callee.kind, ExprKind::Name(_)) => {
                if let Some(reference) = self.scopes.index.references.get_mut(&callee.span.start) {
                    reference.is_self_tail_call = reference.routine == Some(routine);
                }
            }
            _ => {}
        }
    }

    fn with_parameters(&mut self, params: &Params, span: Span, routine: Option<usize>, body: impl FnOnce(&mut Self)) {
        self.scopes.depth += 1;
        // A default cannot see the other parameters.
        params.items.iter().flat_map(|param| &param.default).for_each(|default| self.expression(default, false));
        self.scopes.enter(span);
        if let Some(routine) = routine {
            self.scopes.index.routines[routine].first_parameter = self.scopes.index.variables.len();
        }
        for param in &params.items {
            self.scopes.declare_variable(param.name, Declaration::Parameter, 0, Holds::Either);
        }
        body(self);
        self.scopes.leave();
        self.scopes.depth -= 1;
    }

    /// `let` binds from left to right, and ignores a name that it has bound already.
    fn with_let(&mut self, bindings: &Args, span: Span, body: impl FnOnce(&mut Self)) {
        self.scopes.enter(span);
        for (name, value) in named(bindings) {
            if self.scopes.declared(name.name, NameKind::Variable).is_none() {
                self.scopes.declare_variable(name, Declaration::Let, value.span.start, Holds::of(value));
            }
        }
        for binding in &bindings.items {
            self.scopes.set_running_assignment(Some(binding.value.span.start));
            self.expression(&binding.value, false);
        }
        self.scopes.set_running_assignment(None);
        body(self);
        self.scopes.leave();
    }

    fn with_loop(&mut self, bindings: &Args, span: Span, body: impl FnOnce(&mut Self)) {
        for binding in &bindings.items {
            self.expression(&binding.value, true);
            self.scopes.enter(Span { start: binding.value.span.end, end: span.end });
            if let Some(name) = binding.name {
                let is_range = matches!(binding.value.bare().kind, ExprKind::OldRange(_));
                let holds = if is_range { Holds::Data } else { Holds::Either };
                self.scopes.declare_variable(name, Declaration::Loop, 0, holds);
            }
        }
        body(self);
        bindings.items.iter().for_each(|_| self.scopes.leave());
    }

    fn expression(&mut self, expr: &Expr, is_iterated: bool) {
        match &expr.kind {
            ExprKind::Name(name) => {
                let is_variable = self.scopes.refer(*name, NameKind::Variable, is_iterated).variable.is_some();
                if !is_variable && matches!(name.name.as_str(), "$children" | "$nchildren") {
                    self.use_children(*name, true);
                    self.scopes.introduce("len");
                }
            }
            ExprKind::Paren(inner) => self.expression(inner, is_iterated),
            ExprKind::Include(import) => self.import(import, false),
            ExprKind::Each(inner) => self.expression(inner, true),
            ExprKind::Ternary(condition, then, otherwise) => {
                self.expression(condition, false);
                self.expression(then, is_iterated);
                self.expression(otherwise, is_iterated);
            }
            ExprKind::Call(callee, args) => {
                match &callee.kind {
                    ExprKind::Name(name) => {
                        self.scopes.refer(*name, NameKind::Function, false);
                        self.note_named_arguments(*name, args);
                    }
                    _ => self.expression(callee, false),
                }
                self.arguments(args, false);
            }
            ExprKind::Function(function) => {
                if let Some(variable) = self.scopes.assigning {
                    self.scopes.index.variables[variable].has_literal = true;
                }
                self.function(function, None);
            }
            ExprKind::Let(bindings, body) => self.with_let(bindings, expr.span, |scan| scan.expression(body, false)),
            ExprKind::For(bindings, body) => self.with_loop(bindings, expr.span, |scan| scan.expression(body, false)),
            ExprKind::CFor(c) => {
                self.with_let(&c.init, expr.span, |scan| {
                    scan.scopes.enter(expr.span);
                    for (name, _) in named(&c.update) {
                        scan.scopes.declare_variable(name, Declaration::Loop, 0, Holds::Either);
                    }
                    scan.arguments(&c.update, false);
                    [&c.condition, &c.body].into_iter().for_each(|part| scan.expression(part, false));
                    scan.scopes.leave();
                });
            }
            kind => {
                if let ExprKind::Binary(op, ..) = kind {
                    shift_function(*op).into_iter().for_each(|function| self.scopes.introduce(function));
                }
                Part::Expr(expr).children(&mut |part| {
                    if let Part::Expr(inner) = part {
                        self.expression(inner, false);
                    }
                });
            }
        }
    }
}

fn named(args: &Args) -> impl Iterator<Item = (Ident, &Expr)> {
    args.items.iter().filter_map(|arg| Some((arg.name?, &arg.value)))
}
