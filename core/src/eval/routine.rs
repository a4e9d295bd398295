//! Calls user functions and modules.

use std::rc::Rc;

use super::arguments::Arguments;
use super::call::{CallResult, Wanted};
use super::machine::Machine;
use super::outcome::FailureKind;
use crate::compile::code::{Call, Code, Target};
use crate::compile::plan::CallPlan;
use crate::compile::program::{Body, BodyId, Parameter, RoutineId};
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::source::Location;
use crate::value::{Eval, Function, Stop, Value, View};

/// Up to this depth, only a function's call of itself is a tail call, so that a trace lists every caller.
const FULLY_TRACED_DEPTH: usize = 200;

impl<'p> Machine<'p> {
    /// A call that only has to evaluate arguments into slots: nearly every call in a heavy model.
    #[inline(always)]
    pub fn simple_call(
        &mut self,
        call: &'p Call,
        plan: &'p CallPlan,
        captures: &[Value],
        caller: usize,
    ) -> Eval<Value> {
        let body = self.program.body(plan.body);
        let start = self.top;
        let base = self.open_frame(body, captures);
        self.run_defaults(body, plan, base)?;
        for step in &plan.steps {
            let value = self.eval(&call.args[step.argument as usize].value, caller)?;
            self.bind(step.target, base, value);
        }
        if call.tail.get() && (plan.is_self_tail_call || self.budget.depth > FULLY_TRACED_DEPTH) {
            self.pending = Some((body, start, call.location));
            return Ok(Value::UNSET);
        }
        self.enter_call(&call.location)?;
        let value = self.run_function(body, start, base, &call.location)?;
        self.budget.depth -= 1;
        Ok(value)
    }

    #[inline(always)]
    fn open_frame(&mut self, body: &Body, captures: &[Value]) -> usize {
        let base = self.push_frame(captures.len(), body.size);
        for (position, capture) in captures.iter().enumerate() {
            self.stack[base - 1 - position] = capture.clone();
        }
        base
    }

    #[inline(always)]
    fn run_defaults(&mut self, body: &'p Body, plan: &CallPlan, base: usize) -> Eval<()> {
        for &index in &plan.defaults {
            let param = &body.params[index as usize];
            let value = self.default_value(body, param, base)?;
            self.bind(param.target, base, value);
        }
        Ok(())
    }

    #[inline(always)]
    fn default_value(&mut self, body: &Body, param: &'p Parameter, base: usize) -> Eval<Value> {
        Ok(match &param.default {
            Some(Code::Const(value)) => value.clone(),
            Some(default) => {
                self.enter_call(&self.program.routine(body.routine).location)?;
                let value = self.dispatch(default, base)?;
                self.budget.depth -= 1;
                value
            }
            None => Value::UNDEF,
        })
    }

    /// Evaluates the arguments and defaults of any call into the frame at `base`, and binds its `$` variables.
    fn fill_frame(&mut self, body: &'p Body, plan: &CallPlan, arguments: &mut Arguments<'p>, base: usize) -> Eval<()> {
        let outer = self.depth_during_arguments;
        if !plan.in_callers_scope {
            self.run_defaults(body, plan, base)?;
        } else if body.module.is_some() {
            self.depth_during_arguments = self.modules.len();
        }
        if arguments.call.is_some_and(|call| call.inherits) {
            let values = || "OpenSCAD runs this tail call in the variables of the call in progress".to_owned();
            self.note_broken_assumption(Assumption::SameResult, arguments.location, values);
        }
        let mut held_back = Vec::new();
        let mut bind = |this: &mut Self, target: Target, value: Value| match target {
            Target::Special(index) if plan.in_callers_scope || plan.is_self_tail_call => held_back.push((index, value)),
            target => this.bind(target, base, value),
        };
        for step in &plan.steps {
            let value = self.argument(arguments, step.argument as usize, step.lazy)?;
            bind(self, step.target, value);
        }
        for &index in plan.defaults.iter().filter(|_| plan.in_callers_scope) {
            let param = &body.params[index as usize];
            let value = self.default_value(body, param, base)?;
            bind(self, param.target, value);
        }
        held_back.into_iter().for_each(|(index, value)| self.specials.bind(index, value));
        self.depth_during_arguments = outer;
        Ok(())
    }

    /// Evaluates a body in its filled frame, and drops the frame.
    #[inline(always)]
    fn run_function(&mut self, body: &'p Body, start: usize, base: usize, location: &Location) -> Eval<Value> {
        if Self::is_worth_remembering(body) && body.module.is_none() && body.children.is_none() {
            return self.call_memoized(body, start, |this| this.evaluate_body(body, start, base, location));
        }
        self.evaluate_body(body, start, base, location)
    }

    #[inline(always)]
    fn evaluate_body(&mut self, body: &'p Body, start: usize, base: usize, location: &Location) -> Eval<Value> {
        let mark = self.specials.mark();
        let result = match self.dispatch(&body.code, base) {
            Ok(value) if value.is_unset() => self.run_tail_calls(start, mark),
            result => result,
        };
        self.pop_frames(start);
        result.map_err(|Stop| self.trace_call(body, *location))
    }

    #[cold]
    fn trace_call(&mut self, body: &Body, location: Location) -> Stop {
        self.trace(self.program.routine(body.routine).name, location)
    }

    /// Runs each pending call in the place of the frame at `start`.
    #[inline(never)]
    fn run_tail_calls(&mut self, start: usize, mark: usize) -> Eval<Value> {
        let mut count = 0;
        while let Some((body, from, location)) = self.pending.take() {
            let length = self.top - from;
            for offset in 0..length {
                self.stack[start + offset] = self.stack[from + offset].take();
            }
            self.top = from.max(start + length);
            self.pop_frames(start + length);
            if count == self.budget.limits.tail_calls {
                let name = self.program.routine(body.routine).name.unwrap_or_default();
                let error = Diagnostic::error(format!("Recursion detected calling function '{name}'"));
                let error = error.hint("if it does end, `--limit tail-calls=N` raises the limit");
                return Err(self.stop(FailureKind::Recursion, error, location));
            }
            count += 1;
            self.step(&location)?;
            let value =
                self.dispatch(&body.code, start + body.captures).map_err(|Stop| self.trace_call(body, location))?;
            if !value.is_unset() {
                return Ok(self.unwind_or_capture_specials(value, mark));
            }
        }
        Ok(Value::UNDEF)
    }

    /// Any call of a user function or module.
    pub fn call_routine(
        &mut self,
        id: RoutineId,
        captures: &[Value],
        mut arguments: Arguments<'p>,
        want: Wanted,
    ) -> Eval<CallResult> {
        let plan = self.plan_routine_call(id, &arguments)?;
        let body = self.program.body(plan.body);
        let (start, mark, modules) = (self.top, self.specials.mark(), self.modules.len());
        self.enter_call(&arguments.location)?;
        if body.module.is_some() {
            self.bind_special_overrides();
        }
        let library = plan.library.map(|unit| self.enter_library(unit, arguments.location)).transpose()?;
        self.modules.extend(body.module);
        self.warn_of_arguments(&plan, &arguments);
        let base = self.open_frame(body, captures);
        self.fill_frame(body, &plan, &mut arguments, base)?;
        let loops = plan.is_self_tail_call || self.budget.depth > FULLY_TRACED_DEPTH;
        if want == Wanted::Tail && loops && library.is_none() && body.module.is_none() && body.children.is_none() {
            self.budget.depth -= 1;
            self.pending = Some((body, start, arguments.location));
            return Ok(CallResult::Value(Value::UNSET));
        }
        let made = match (body.children, arguments.children()) {
            (Some(_), None) if want != Wanted::Shape => {
                let frame = self.stack[start..base + body.bound].into();
                self.pop_frames(start);
                CallResult::Value(self.with_specials(Function::Partial { body: plan.body, frame }))
            }
            (slot, children) => {
                if let Some((slot, children)) = slot.zip(children) {
                    *self.slot_mut(base, slot) = self.defer(children, arguments.base);
                }
                self.run_body(body, start, base, want, arguments.location)?
            }
        };
        self.modules.truncate(modules);
        if let Some(entered) = library {
            self.leave_library(entered);
        }
        self.budget.depth -= 1;
        match made {
            CallResult::Value(value) => {
                let value = self.unwind_or_capture_specials(value, mark);
                if body.children.is_some() {
                    Ok(CallResult::Value(value))
                } else {
                    self.pass_to_next_call(value, &arguments, want)
                }
            }
            shape => {
                if body.children.is_none() && arguments.then().is_some() {
                    self.warn_of_dropped_shape(arguments.location);
                }
                self.specials.unwind(mark);
                Ok(shape)
            }
        }
    }

    fn run_body(
        &mut self,
        body: &'p Body,
        start: usize,
        base: usize,
        want: Wanted,
        location: Location,
    ) -> Eval<CallResult> {
        if want != Wanted::Shape || (body.module.is_none() && body.children.is_none()) {
            return self.run_function(body, start, base, &location).map(CallResult::Value);
        }
        if body.children.is_none_or(|slot| self.slot(base, slot).is_undef()) && Self::is_worth_remembering(body) {
            let place = |this: &mut Self| Ok(this.instantiate_body(body, start, base, location)?.into_value());
            let shape = self.call_memoized(body, start, place)?;
            return Ok(CallResult::Shape(if let View::Shape(node) = shape.view() { Some(node.clone()) } else { None }));
        }
        self.instantiate_body(body, start, base, location)
    }

    fn instantiate_body(&mut self, body: &'p Body, start: usize, base: usize, location: Location) -> Eval<CallResult> {
        let mut shape = self.instantiate(&body.code, base, location).map_err(|Stop| self.trace_call(body, location))?;
        self.pop_frames(start);
        // A module's body is one shape, even with lazy union.
        if let Some(group) = shape.as_mut().filter(|group| group.is_lazy_union) {
            Rc::make_mut(group).is_lazy_union = false;
        }
        Ok(CallResult::Shape(shape))
    }

    /// Gives children to a module that has had its arguments.
    pub fn finish_module(
        &mut self,
        body: BodyId,
        frame: &[Value],
        mut arguments: Arguments<'p>,
        want: Wanted,
    ) -> Eval<CallResult> {
        let body = self.program.body(body);
        self.check_one_argument(&arguments);
        let has_argument = arguments.values.as_ref().map_or(arguments.written().len(), Vec::len) > 0;
        let children = if has_argument { self.argument(&mut arguments, 0, true)? } else { Value::UNDEF };
        let (start, modules) = (self.top, self.modules.len());
        self.enter_call(&arguments.location)?;
        let base = self.push_frame(body.captures, body.size);
        self.stack[start..start + frame.len()].clone_from_slice(frame);
        if let Some(slot) = body.children {
            *self.slot_mut(base, slot) = children;
        }
        self.modules.extend(body.module);
        let made = self.run_body(body, start, base, want, arguments.location)?;
        self.modules.truncate(modules);
        self.budget.depth -= 1;
        match made {
            CallResult::Value(value) => self.pass_to_next_call(value, &arguments, want),
            shape => Ok(shape),
        }
    }

    /// Whether a value is a function whose next argument is its children.
    pub fn waits_for_children(&self, value: &Value) -> bool {
        match value.as_function() {
            Some(Function::Shape(_) | Function::Partial { .. } | Function::WithSpecials { .. }) => true,
            Some(Function::Closure(closure)) => self.program.routine(closure.routine).takes_only_children(),
            _ => false,
        }
    }

    /// Wraps code that runs later with the `$` bindings that are in force now.
    pub fn with_specials(&mut self, function: Function) -> Value {
        self.memo.note_unrepeatable();
        self.specials.capture_for(function)
    }

    /// Ends the `$` bindings since `mark`. A function that waits for children takes them along.
    #[inline]
    pub fn unwind_or_capture_specials(&mut self, value: Value, mark: usize) -> Value {
        if self.specials.mark() > mark && self.waits_for_children(&value) {
            return Function::WithSpecials { function: value, specials: self.specials.take_since(mark).into() }.into();
        }
        self.specials.unwind(mark);
        value
    }

    /// A value as a statement: a function that still waits for children gets none.
    pub fn apply_to_no_children(&mut self, value: Value, location: Location) -> Eval<Value> {
        match self.waits_for_children(&value) {
            true => self.call_with_values(&value, &[Value::from_iter([0.0; 0])], location),
            false => Ok(value),
        }
    }
}
