//! Compiles OpenSCAD's statements. Each gives one shape or none, so that each counts as one child.

use super::code::{
    Argument, Axis, Callee, Children, Code, Comprehension, Form, Items, Let, List, Rank, Slice, Target, Warn,
};
use super::gather::{CallableKind, Gathered};
use super::items::Loop;
use super::scope::{Compiler, Role, State, is_special};
use super::warning::Warning;
use crate::builtins::{self, BuiltinShape};
use crate::source::Span;
use crate::syntax::ast::{Args, ExprKind, IfStmt, Modifier, Module, ModuleCall, Name, Stmt, StmtKind};
use crate::value::Value;
use crate::version::Behaviour;

/// OpenSCAD 2021.01 never looks at the arguments of these, not even at `$fn`.
const BOOLEANS: [&str; 4] = ["union", "difference", "intersection", "group"];

fn as_block(statement: &Stmt) -> &[Stmt] {
    match &statement.kind {
        StmtKind::Braces(inner) => inner,
        _ => std::slice::from_ref(statement),
    }
}

impl Compiler<'_> {
    /// `None` for a statement that `*` disables, which is not even counted as a child.
    pub fn old_statement(&mut self, statement: &Stmt) -> Option<Code> {
        let modifiers = match &statement.kind {
            StmtKind::Call(call) => &call.modifiers,
            StmtKind::If(branch) => &branch.modifiers,
            _ => return None,
        };
        if modifiers.iter().any(|&(modifier, _)| modifier == Modifier::Disable) {
            return None;
        }
        let location = self.site(statement.span);
        let mut code = match &statement.kind {
            StmtKind::Call(call) => self.module_call(call, statement.span),
            StmtKind::If(branch) => self.old_if(branch),
            _ => return None,
        };
        let inside_deprecation = match &mut code {
            Code::Warn(warn) => &mut warn.then,
            code => code,
        };
        if let Code::Children(children) = inside_deprecation {
            children.loses_modifiers = self.origin.version.has(Behaviour::IndexedChildIsBare);
        }
        Some(modifiers.iter().fold(code, |shape, &(modifier, _)| Code::Modified(modifier, Box::new((shape, location)))))
    }

    pub fn module_body(&mut self, module: &Module, name: Option<Name>) -> Code {
        let block = as_block(&module.body);
        let gathered = self.gather_body(&module.body);
        let mut body = self.block(&gathered, block, module.body.span, false);
        for variable in gathered.variables.iter().rev() {
            let defined = variable.definition.name;
            let is_literal =
                matches!(variable.definition.value.kind, ExprKind::Number(_) | ExprKind::Bool(_) | ExprKind::String(_));
            if is_literal
                && !defined.is_special()
                && module.params.items.iter().any(|param| param.name.name == defined.name)
            {
                let module = name.unwrap_or_default();
                let text = format!("Module {module}: Parameter {} is overwritten with a literal", defined.name);
                body = self.warning(Warning::new(text, variable.origin.at(defined.span)), body);
            }
        }
        body
    }

    /// The definitions and statements of a body or of a call's children.
    fn gather_body(&mut self, body: &Stmt) -> Gathered {
        Gathered::of_body(self.program, body, self.origin, &self.open)
    }

    fn body_group(&mut self, body: &Stmt, omit_if_empty: bool) -> Code {
        let gathered = self.gather_body(body);
        self.block(&gathered, as_block(body), body.span, omit_if_empty)
    }

    fn old_if(&mut self, branch: &IfStmt) -> Code {
        let condition = self.expression(&branch.condition);
        let then = self.body_group(&branch.then, false);
        let otherwise = branch.otherwise.as_ref().map_or(Code::UNDEF, |body| self.body_group(body, false));
        Code::If(Box::new([condition, then, otherwise]))
    }

    fn module_call(&mut self, call: &ModuleCall, span: Span) -> Code {
        let ModuleCall { name, args, child, .. } = call;
        // Messages point at the call itself, not at its modifiers or children.
        let head = name.span.to(args.span);
        if let Some(callee) = self.user_callable(name.name, CallableKind::OldModule) {
            return self.user_module(callee, call, head);
        }
        let echo_or_assert_body = |this: &mut Self| match child.kind {
            StmtKind::Empty => Code::UNDEF,
            _ => this.body_group(child, true),
        };
        match name.name.as_str() {
            "for" => self.group_of(span, false, |this| this.old_loops(call, head)),
            "intersection_for" => {
                let location = self.at(head);
                let operands = |this: &mut Self| {
                    Code::Comprehension(Box::new(Comprehension { items: this.old_loops(call, head), location }))
                };
                let operands = self.argument(None, operands);
                let intersection = builtins::shape_in("intersection", self.origin.version)
                    .map_or(Callee::Unknown(name.name), Callee::Shape);
                self.with_children(intersection, Box::default(), Some(operands), head)
            }
            "let" => Code::Let(Box::new(self.let_scope(&args.items, |this| this.body_group(child, false)))),
            "assign" => {
                let assign = self.assign(args, child);
                self.deprecated(
                    "The assign() module will be removed in future releases. Use a regular assignment instead.",
                    head,
                    assign,
                )
            }
            "echo" => self.echo(args, head, echo_or_assert_body),
            "assert" => self.assert(args, head, echo_or_assert_body),
            "children" => self.children(args, None, head),
            "child" => {
                let child = self.children(args, Some(Code::Const(Value::number(0.0))), head);
                self.deprecated("child() will be removed in future releases. Use children() instead.", head, child)
            }
            other => match builtins::shape_in(other, self.origin.version) {
                Some(shape) => self.builtin_module(shape, call, head),
                None => self.unknown_call(name.name, self.at(head)),
            },
        }
    }

    fn deprecated(&mut self, text: &str, span: Span, then: Code) -> Code {
        Code::Warn(Box::new(Warn { warning: Warning::new(text, self.at(span)), deprecation: true, then }))
    }

    fn old_loops(&mut self, call: &ModuleCall, span: Span) -> Items {
        let kind = Loop { shares: false, span };
        self.loops(&call.args.items, kind, &mut |this| {
            let gathered = this.gather_body(&call.child);
            this.spliced(&gathered, as_block(&call.child))
        })
    }

    /// `assign` evaluates all its values before it binds any.
    fn assign(&mut self, args: &Args, child: &Stmt) -> Code {
        let mark = self.mark();
        let named: Vec<_> =
            args.items.iter().filter_map(|arg| Some((arg.name?.name, &arg.value, self.new_slot()))).collect();
        let binds_at_once = self.origin.version.has(Behaviour::ArgumentsInParameterOrder);
        let (mut bindings, mut specials) = (Vec::new(), Vec::new());
        for &(name, value, slot) in &named {
            bindings.push((Target::Local(slot), self.expression(value)));
            if is_special(name) {
                let list = if binds_at_once { &mut bindings } else { &mut specials };
                list.push((Target::Special(self.program.special(name)), Code::Local(slot)));
            }
        }
        let bindings = bindings.into_iter().chain(specials).collect();
        for &(name, _, slot) in named.iter().filter(|(name, ..)| !is_special(*name)) {
            self.bind(name, Role::Variable, State::Ready, slot);
        }
        let body = self.body_group(child, false);
        Code::Let(Box::new(Let { shared: self.release(mark), bindings, body }))
    }

    /// `default` is the index of `child()`.
    fn children(&mut self, args: &Args, default: Option<Code>, span: Span) -> Code {
        let (version, location, is_old_child) = (self.origin.version, self.at(span), default.is_some());
        let slot = self.children_slot(None);
        let select = |selector: Option<Axis>| {
            let children = |slot| Children { slot, selector, loses_modifiers: false, is_old_child, version, location };
            slot.map_or(Code::UNDEF, |slot| Code::Children(Box::new(children(slot))))
        };
        let takes_first = version.has(Behaviour::ChildrenTakesAnyFirstArgument);
        if args.items.iter().any(|arg| arg.name.is_some_and(|ident| ident.name != "index")) {
            self.program.note_version_site(Behaviour::ChildrenTakesAnyFirstArgument, location);
        }
        match &args.items[..] {
            [] => select(default.map(Axis::Index)),
            _ if slot.is_none() && takes_first => Code::UNDEF,
            [first, last]
                if self.program.settings.children_slices && first.name.or(last.name).is_none() && !is_old_child =>
            {
                let (first, last) = (Some(self.expression(&first.value)), Some(self.expression(&last.value)));
                select(Some(Axis::Slice(Box::new(Slice { first, last, step: None, version: self.origin.version }))))
            }
            [first, rest @ ..] if takes_first || (first.name.is_none() && rest.is_empty() && slot.is_some()) => {
                select(Some(Axis::Index(self.expression(&first.value))))
            }
            all => {
                let index = Name::from("index");
                self.after_arguments(all, &[index], true, |this, values| {
                    let selected = select(values.read(index).or(default).map(Axis::Index));
                    let problems = values.matched.problems.iter().rev();
                    problems.fold(selected, |then, problem| this.warning(problem.warning(location), then))
                })
            }
        }
    }

    fn with_children(&mut self, callee: Callee, args: Box<[Argument]>, children: Option<Argument>, span: Span) -> Code {
        let mut call = self.make_call(callee, args, Form::Statement, span);
        call.then = children
            .map(|children| Box::new(self.make_call(Callee::Previous, Box::new([children]), Form::Applied, span)));
        Code::Call(Box::new(call))
    }

    fn user_module(&mut self, callee: Callee, call: &ModuleCall, span: Span) -> Code {
        let block = as_block(&call.child);
        let gathered = self.gather_body(&call.child);
        if let Some(first) = gathered.variables.first() {
            let location = first.origin.at(first.definition.name.span);
            self.program.note_version_site(Behaviour::ChildAssignmentsRunFirst, location);
        }
        if gathered.has_definitions() && !self.origin.version.has(Behaviour::ChildAssignmentsRunFirst) {
            let args = self.arguments(&call.args);
            let children = self.argument(None, |this| this.block(&gathered, block, call.child.span, false));
            return self.with_children(callee, args, Some(children), span);
        }
        let scoped = self.scoped(&gathered, |this| {
            let args = this.arguments(&call.args);
            let children = (!gathered.statements.is_empty())
                .then(|| this.argument(None, |this| this.child_list(&gathered, block, span)));
            this.with_children(callee, args, children, span)
        });
        if gathered.has_definitions() { Code::Scoped(Box::new(scoped)) } else { scoped.body }
    }

    fn child_list(&mut self, gathered: &Gathered, block: &[Stmt], span: Span) -> Code {
        let location = self.at(span);
        let items = match self.statements(gathered, block) {
            Items::Many(items) => items.into_vec(),
            only => vec![only],
        };
        if !items.iter().all(|item| matches!(item, Items::One(_))) {
            return Code::Comprehension(Box::new(Comprehension { items: Items::many(items), location }));
        }
        let items = items.into_iter().filter_map(|item| if let Items::One(code) = item { Some(code) } else { None });
        Code::List(Box::new(List { items: items.collect(), location }))
    }

    fn builtin_module(&mut self, shape: &'static BuiltinShape, call: &ModuleCall, span: Span) -> Code {
        let block = as_block(&call.child);
        let gathered = self.gather_body(&call.child);
        let is_boolean = BOOLEANS.contains(&shape.name);
        if is_boolean && !call.args.items.is_empty() {
            self.program.note_version_site(Behaviour::BooleansDropSpecials, self.at(span));
        }
        let ignores_arguments = is_boolean && self.origin.version.has(Behaviour::BooleansDropSpecials);
        let mut args = if ignores_arguments { Box::default() } else { self.arguments(&call.args) };
        if gathered.statements.is_empty() && !(shape.takes_children && gathered.has_definitions()) {
            return self.with_children(Callee::Shape(shape), args, None, span);
        }
        if !self.origin.version.has(Behaviour::ChildAssignmentsRunFirst) {
            let children = self.argument(None, |this| this.block(&gathered, block, call.child.span, false));
            return self.with_children(Callee::Shape(shape), args, Some(children), span);
        }
        // `linear_extrude` reads a height that has no name after the assignments among its children have run.
        let height_argument = call
            .args
            .items
            .first()
            .filter(|first| shape.name == "linear_extrude" && first.name.is_none() && gathered.has_definitions());
        let mut height = None;
        let mut children = self.argument(None, |this| {
            this.group(call.child.span, false, |this| {
                this.scoped(&gathered, |this| {
                    height = height_argument.map(|arg| Box::new(this.isolated_expression(&arg.value)));
                    this.statements(&gathered, block)
                })
            })
        });
        if let Code::Block(block) = &mut children.value {
            // A `$` argument of the call hides an assignment of the same variable among the children.
            for definition in &mut block.scope.definitions {
                if is_special(definition.name) && args.iter().any(|argument| argument.name == Some(definition.name)) {
                    definition.target = Target::Nowhere;
                }
            }
            if height.is_some() {
                // This is the second evaluation of the height, so the call need not add one.
                args[0].rank = Rank::Plain;
            }
            block.first_argument = height;
        }
        self.with_children(Callee::Shape(shape), args, Some(children), span)
    }
}
