//! Compiles OpenSCAD's statements. Each gives one shape or none, so that each counts as one child.

use super::code::{
    Argument, Axis, Callee, Children, Code, Comprehension, Form, Items, Let, List, Rank, Slice, Target, Warn,
};
use super::gather::{Gathered, Kind};
use super::items::Loop;
use super::scope::{Compiler, Role, State, is_special};
use crate::builtins::{self, BuiltinShape};
use crate::source::Span;
use crate::syntax::ast::{Args, ExprKind, IfStmt, Modifier, Module, ModuleCall, Name, Stmt, StmtKind};
use crate::value::Value;

/// OpenSCAD 2021.01 never looks at the arguments of these, not even at `$fn`.
const IGNORE_ARGUMENTS: [&str; 4] = ["union", "difference", "intersection", "group"];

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
            children.loses_modifiers = true;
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
                body = self.warning(text, variable.origin.at(defined.span), body);
            }
        }
        body
    }

    /// The definitions and statements of a body or of a call's children.
    fn gather_body(&mut self, body: &Stmt) -> Gathered {
        let gathered = self.gather(as_block(body));
        if matches!(body.kind, StmtKind::Include(_)) && (gathered.has_definitions() || gathered.statements.len() > 1) {
            let title = "only the first statement of this file would belong to the statement before it; put the `include` in braces";
            self.program.reject(title.to_owned(), self.at(body.span));
        }
        gathered
    }

    fn body_group(&mut self, body: &Stmt, vanishes: bool) -> Code {
        let gathered = self.gather_body(body);
        self.block(&gathered, as_block(body), body.span, vanishes)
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
        if let Some(callee) = self.user_callable(name.name, Kind::OldModule) {
            return self.user_module(callee, call, head);
        }
        let after_message = |this: &mut Self| match child.kind {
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
                let intersection = builtins::shape("intersection").map_or(Callee::Unknown(name.name), Callee::Shape);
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
            "echo" => self.echo(args, head, after_message),
            "assert" => self.assert(args, head, after_message),
            "children" => self.children(args, None, head),
            "child" => {
                let child = self.children(args, Some(Code::Const(Value::number(0.0))), head);
                self.deprecated("child() will be removed in future releases. Use children() instead.", head, child)
            }
            other => match builtins::shape(other) {
                Some(shape) => self.builtin_module(shape, call, head),
                None => Code::Unknown(Box::new((name.name, self.at(head)))),
            },
        }
    }

    fn deprecated(&mut self, text: &str, span: Span, then: Code) -> Code {
        Code::Warn(Box::new(Warn { text: text.to_owned(), location: self.at(span), deprecation: true, then }))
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
        let target = |this: &Self, name: Name, slot| match is_special(name) {
            true => Target::Special(this.program.special(name)),
            false => Target::Local(slot),
        };
        let bindings =
            named.iter().map(|&(name, value, slot)| (target(self, name, slot), self.expression(value))).collect();
        for &(name, _, slot) in named.iter().filter(|(name, ..)| !is_special(*name)) {
            self.bind(name, Role::Variable, State::Ready, slot);
        }
        let body = self.body_group(child, false);
        Code::Let(Box::new(Let { shared: self.release(mark), bindings, body }))
    }

    fn children(&mut self, args: &Args, default: Option<Code>, span: Span) -> Code {
        let Some(slot) = self.children_slot(None) else { return Code::UNDEF };
        let is_old_child = default.is_some();
        let selector = match &args.items[..] {
            [first, last]
                if self.program.settings.children_slices && first.name.or(last.name).is_none() && default.is_none() =>
            {
                let (first, last) = (Some(self.expression(&first.value)), Some(self.expression(&last.value)));
                Some(Axis::Slice(Box::new(Slice { first, last, step: None })))
            }
            [first, ..] => Some(Axis::Index(self.expression(&first.value))),
            [] => default.map(Axis::Index),
        };
        Code::Children(Box::new(Children {
            slot,
            selector,
            loses_modifiers: false,
            is_old_child,
            location: self.at(span),
        }))
    }

    fn with_children(&mut self, callee: Callee, args: Box<[Argument]>, children: Option<Argument>, span: Span) -> Code {
        let mut call = self.site_of(callee, args, Form::Statement, span);
        call.then = children
            .map(|children| Box::new(self.site_of(Callee::Previous, Box::new([children]), Form::Applied, span)));
        Code::Call(Box::new(call))
    }

    /// The assignments among the children run first and once, and the arguments see them.
    fn user_module(&mut self, callee: Callee, call: &ModuleCall, span: Span) -> Code {
        let block = as_block(&call.child);
        let gathered = self.gather_body(&call.child);
        let within = self.within(&gathered, |this| {
            let args = this.arguments(&call.args);
            let children = (!gathered.statements.is_empty())
                .then(|| this.argument(None, |this| this.child_list(&gathered, block, span)));
            this.with_children(callee, args, children, span)
        });
        if gathered.has_definitions() { Code::Within(Box::new(within)) } else { within.body }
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
        let mut args = if IGNORE_ARGUMENTS.contains(&shape.name) { Box::default() } else { self.arguments(&call.args) };
        if gathered.statements.is_empty() && !(shape.takes_children && gathered.has_definitions()) {
            return self.with_children(Callee::Shape(shape), args, None, span);
        }
        // `linear_extrude` reads a height that has no name after the assignments among its children have run.
        let late_height = call
            .args
            .items
            .first()
            .filter(|first| shape.name == "linear_extrude" && first.name.is_none() && gathered.has_definitions());
        let mut height = None;
        let mut children = self.argument(None, |this| {
            this.group(call.child.span, false, |this| {
                this.within(&gathered, |this| {
                    height = late_height.map(|arg| Box::new(this.separately(&arg.value)));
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
