//! Evaluates code for the shape that it makes.

use std::rc::Rc;

use super::arguments::Arguments;
use super::call::{CallResult, Wanted};
use super::machine::Machine;
use super::sink::{Shapes, Sink};
use crate::builtins::{BuiltinShape, LEADING_ARGUMENT};
use crate::compile::code::{Argument, Block, Code, Form, Rank, Target};
use crate::compile::warning::Missing;
use crate::source::Location;
use crate::stack;
use crate::syntax::ast::Modifier;
use crate::value::{Eval, Function, Node, Operation, Value, View};
use crate::version::{Behaviour, Feature};

/// Operations whose result depends on how their children are grouped.
const TAKE_OPERANDS: [&str; 3] = ["difference", "intersection", "minkowski"];

type Shape = Option<Rc<Node>>;

impl<'p> Machine<'p> {
    /// `location` is the statement around, for code that has no location of its own.
    pub fn instantiate(&mut self, mut code: &'p Code, base: usize, location: Location) -> Eval<Shape> {
        let mark = self.specials.mark();
        let shape = loop {
            code = match code {
                Code::If(parts) => &parts[if self.test(&parts[0], base)? { 1 } else { 2 }],
                Code::Let(scope) => self.bind_let(scope, base).map(|()| &scope.body)?,
                Code::Scoped(scoped) => self.define(&scoped.scope, base, None).map(|()| &scoped.body)?,
                Code::Do(parts) => self.run_steps(&parts.0, base).map(|()| &parts.1)?,
                Code::Assert(assert) => self.assert(assert, base).map(|()| &assert.body)?,
                Code::Echo(echo) => self.echo(echo, base).map(|()| &echo.body)?,
                Code::Covered(region, inner) => {
                    self.watch.mark(*region);
                    inner
                }
                Code::Warn(warn) => {
                    self.run_warn(warn);
                    &warn.then
                }
                Code::Call(call) => match self.call_as(call, &call.callee, base, Wanted::Shape)? {
                    CallResult::Shape(shape) => break shape,
                    CallResult::Value(value) => break self.shape_of(&value, call.location)?,
                },
                Code::Block(block) => break self.instantiate_block(block, base)?,
                _ => break self.instantiate_other(code, base, location)?,
            };
        };
        self.specials.unwind(mark);
        Ok(shape)
    }

    fn instantiate_block(&mut self, block: &'p Block, base: usize) -> Eval<Shape> {
        self.define(&block.scope, base, None)?;
        let mut shapes = Shapes::new(block.location);
        self.generate::<dyn Sink<'p>>(&block.items, base, &mut shapes)?;
        if block.omit_if_empty && shapes.nodes.is_empty() { Ok(None) } else { self.group(shapes).map(Some) }
    }

    #[inline(never)]
    fn instantiate_other(&mut self, code: &'p Code, base: usize, location: Location) -> Eval<Shape> {
        match code {
            Code::Unknown(call) => self.unknown(Missing::Module, call).map(|_| None),
            Code::Children(children) => Ok(self.children_shape(children, base)?.0),
            Code::List(list) => {
                let mut shapes = Shapes::new(list.location);
                list.items.iter().try_for_each(|item| shapes.item(self, item, base))?;
                self.group(shapes).map(Some)
            }
            Code::Comprehension(list) => {
                let mut shapes = Shapes::new(list.location);
                self.generate::<dyn Sink<'p>>(&list.items, base, &mut shapes)?;
                self.group(shapes).map(Some)
            }
            Code::Modified(..) | Code::Not(_) => self.instantiate_modified(code, base, location),
            _ => {
                let value = self.eval(code, base)?;
                self.shape_of(&value, location)
            }
        }
    }

    fn instantiate_modified(&mut self, mut code: &'p Code, base: usize, mut location: Location) -> Eval<Shape> {
        let mut modifiers = Vec::new();
        loop {
            let modifier;
            (modifier, code, location) = match code {
                Code::Modified(modifier, inner) => (*modifier, &inner.0, inner.1),
                Code::Not(unary) => (Modifier::Root, &unary.operand, unary.location),
                _ => break,
            };
            modifiers.push(modifier);
        }
        if let Code::Warn(warn) = code {
            self.run_warn(warn);
            code = &warn.then;
        }
        let (shape, loses_them) = match code {
            Code::Children(children) if children.loses_modifiers => self.children_shape(children, base)?,
            _ => (self.instantiate(code, base, location)?, false),
        };
        if loses_them {
            self.program.note_version_site(Behaviour::IndexedChildIsBare, location);
        }
        Ok(modifiers.into_iter().filter(|_| !loses_them).fold(shape, Self::modified))
    }

    pub fn modified(shape: Shape, modifier: Modifier) -> Shape {
        let mut shape = shape?;
        let modifiers = &mut Rc::make_mut(&mut shape).modifiers;
        match modifier {
            Modifier::Root => modifiers.root = true,
            Modifier::Highlight => modifiers.highlight = true,
            Modifier::Background => modifiers.background = true,
            Modifier::Disable => return None,
        }
        Some(shape)
    }

    #[inline(never)]
    pub fn shape_value(&mut self, code: &'p Code, base: usize) -> Eval<Value> {
        Ok(CallResult::Shape(self.instantiate(code, base, self.here)?).into_value())
    }

    pub fn group(&mut self, shapes: Shapes) -> Eval<Rc<Node>> {
        self.allow_shape(shapes.location)?;
        let mut group = Node::new(Operation::Group, shapes.nodes, shapes.location);
        group.is_lazy_union = self.program.version_at(shapes.location).enables(Feature::LazyUnion);
        Ok(Rc::new(group))
    }

    pub fn shape_of(&mut self, value: &Value, location: Location) -> Eval<Shape> {
        if let Some(items) = value.as_list() {
            let mut shapes = Shapes::new(location);
            stack::descend(|| shapes.values(self, items))?;
            return self.group(shapes).map(Some);
        }
        match value.view() {
            View::Shape(node) => return Ok(Some(node.clone())),
            View::Function(_) if self.waits_for_children(value) => {
                let finished = self.apply_to_no_children(value.clone(), location)?;
                self.enter_call(&location)?;
                let shape = self.shape_of(&finished, location)?;
                self.budget.depth -= 1;
                return Ok(shape);
            }
            View::Undef => {}
            _ => self.warn_of_non_shape(value, location),
        }
        Ok(None)
    }

    pub fn call_shape(
        &mut self,
        shape: &'static BuiltinShape,
        mut arguments: Arguments<'p>,
        want: Wanted,
    ) -> Eval<CallResult> {
        let (mark, location, base) = (self.specials.mark(), arguments.location, arguments.base);
        self.bind_special_overrides();
        let mut args = vec![Value::UNDEF; shape.params.len()];
        let mut children = arguments.children();
        if shape.takes_children && shape.positional == 0 && arguments.form() == Form::Applied {
            // `hull << [a, b]` can only mean `hull() << [a, b]`.
            children = arguments.written().first();
        } else {
            self.shape_arguments(shape, &mut arguments, &mut args)?;
        }
        let defines_first = arguments.form() == Form::Statement
            && arguments.version(self.program).has(Behaviour::ChildAssignmentsRunFirst);
        let old_block = match children.map(|argument| &argument.value) {
            Some(Code::Block(block)) if shape.takes_children && defines_first => Some(block),
            _ => None,
        };
        if let Some(block) = old_block {
            self.define(&block.scope, base, None)?;
            if let (Some(code), [file, .., leading]) = (&block.first_argument, &mut args[..]) {
                *leading = self.eval(code, base)?;
                if file.is_undef() {
                    *file = leading.clone();
                }
            }
        }
        if !self.defining.is_empty() {
            self.force_resolution_definitions(location)?;
        }
        (self.here, self.unit_here) = (location, arguments.unit());
        let operation = (shape.build)(self, &args)?;
        self.allow_shape(location)?;
        let mut shapes = Shapes::new(location);
        match (old_block, children) {
            // An extrusion of a file makes none of its children, but their definitions run.
            _ if shape.takes_children && operation.file().is_some() => {
                if let (None, Some(Code::Block(block))) = (old_block, children.map(|argument| &argument.value)) {
                    self.define(&block.scope, base, None)?;
                }
            }
            (Some(block), _) => self.generate::<dyn Sink<'p>>(&block.items, base, &mut shapes)?,
            (_, Some(children)) if shape.takes_children => self.operands(&operation, children, base, &mut shapes)?,
            (_, Some(_)) => self.warn_of_children_of_leaf(shape.name, location),
            (_, None) if shape.takes_children && want != Wanted::Shape => {
                let waiting = self.with_specials(Function::Shape(Box::new(Node::new(operation, Vec::new(), location))));
                self.specials.unwind(mark);
                return Ok(CallResult::Value(waiting));
            }
            (_, None) => {}
        }
        self.specials.unwind(mark);
        Ok(CallResult::Shape(Some(Rc::new(Node::new(operation, shapes.nodes, location)))))
    }

    /// A built-in cannot run a definition, so any of `$fn`, `$fa` and `$fs` that is waiting for its turn runs first.
    fn force_resolution_definitions(&mut self, location: Location) -> Eval<()> {
        for index in 0..3 {
            if self.specials.get(index).is_unset() {
                let value = self.unset_special(index, location)?.unwrap_or_default();
                self.specials.bind(index, value);
            }
        }
        Ok(())
    }

    fn shape_arguments(
        &mut self,
        shape: &'static BuiltinShape,
        arguments: &mut Arguments<'p>,
        args: &mut [Value],
    ) -> Eval<()> {
        let plan =
            self.plan_builtin_call(std::ptr::from_ref(shape).addr(), shape.params, shape.positional, arguments)?;
        self.warn_of_arguments(&plan, arguments);
        let keeps_leading = shape.params.last() == Some(&LEADING_ARGUMENT) && !arguments.first_is_named();
        // OpenSCAD evaluates such a height once as a file name, and once more when that is a number.
        let runs_twice = keeps_leading && !plan.in_callers_scope;
        if let Some(height) = arguments.written().first().filter(|first| runs_twice && first.rank == Rank::Effects) {
            self.evaluate_out_of_turn(height, arguments.base, arguments.location)?;
        }
        let mut held_back = Vec::new();
        for step in &plan.steps {
            let value = self.argument(arguments, step.argument as usize, false)?;
            if keeps_leading && step.argument == 0 {
                args[args.len() - 1] = value.clone();
            }
            match step.target {
                Target::Local(position) => args[position as usize] = value,
                Target::Special(index) if plan.in_callers_scope => held_back.push((index, value)),
                target => self.bind(target, arguments.base, value),
            }
        }
        held_back.into_iter().for_each(|(index, value)| self.specials.bind(index, value));
        // A named `file` takes the leading argument's place, and OpenSCAD still reads it as the height.
        if keeps_leading && !plan.steps.is_empty() && plan.steps.iter().all(|step| step.argument != 0) {
            args[args.len() - 1] = self.argument(arguments, 0, false)?;
        }
        Ok(())
    }

    fn operands(
        &mut self,
        operation: &Operation,
        children: &'p Argument,
        base: usize,
        shapes: &mut Shapes,
    ) -> Eval<()> {
        self.emit_argument(children, base, shapes.location, shapes)?;
        if let [only] = &shapes.nodes[..]
            && children.one_child
            && matches!((&only.operation, &children.value), (Operation::Group, Code::Call(_)))
            && only.children.len() > 1
            && TAKE_OPERANDS.contains(&operation.name())
        {
            let (name, count) = (operation.name(), only.children.len());
            let text = format!(
                "{name}() has one operand, which holds {count} shapes; write `{name}() << …` to make each an operand"
            );
            self.warning(text, shapes.location);
        }
        Ok(())
    }

    /// Gives children to a built-in shape that has had its arguments.
    pub fn finish_shape(&mut self, node: &Node, arguments: Arguments<'p>) -> Eval<CallResult> {
        self.check_one_argument(&arguments);
        let mut shapes = Shapes::new(arguments.location);
        self.allow_shape(arguments.location)?;
        match (arguments.written().first(), arguments.values.iter().flatten().next()) {
            (Some(children), _) => self.operands(&node.operation, children, arguments.base, &mut shapes)?,
            (_, Some((_, children))) => self.all_children(children, arguments.location, &mut shapes)?,
            (None, None) => {}
        }
        Ok(CallResult::Shape(Some(Rc::new(Node::new(node.operation.clone(), shapes.nodes, node.location)))))
    }
}
