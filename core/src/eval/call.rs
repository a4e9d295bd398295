//! Decides what a call calls.

use std::rc::Rc;

use super::arguments::Arguments;
use super::machine::Machine;
use super::watch::shown;
use crate::builtins::{self, BuiltinFunction, BuiltinShape, Semantics};
use crate::compile::code::{Call, Callee, Code, Form, Target, Unknown};
use crate::compile::warning::Missing;
use crate::compile::{evaluated_arguments, is_inert, is_special, stops_at_non_number};
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, Function, Node, Record, Value, View};
use crate::version::Behaviour;

/// What the caller will do with the result. For `Shape`, nodes are built directly, with no values in between.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Wanted {
    Value,
    Shape,
    /// A value, where the call may be left pending.
    Tail,
}

pub enum CallResult {
    Value(Value),
    Shape(Option<Rc<Node>>),
}

impl CallResult {
    #[inline]
    pub fn into_value(self) -> Value {
        match self {
            Self::Value(value) => value,
            Self::Shape(shape) => shape.map_or(Value::UNDEF, Value::from),
        }
    }
}

impl<'p> Machine<'p> {
    #[inline(always)]
    pub fn call_value(&mut self, call: &'p Call, base: usize) -> Eval<Value> {
        match (&call.callee, call.plan.get()) {
            (Callee::Routine(_), Some(plan)) if plan.simple && call.then.is_none() => {
                self.simple_call(call, plan, &[], base)
            }
            _ => self.dynamic_call(call, base),
        }
    }

    #[inline(never)]
    fn dynamic_call(&mut self, call: &'p Call, base: usize) -> Eval<Value> {
        let want = if call.tail.get() { Wanted::Tail } else { Wanted::Value };
        Ok(self.call_as(call, &call.callee, base, want)?.into_value())
    }

    pub fn call_as(&mut self, call: &'p Call, callee: &'p Callee, base: usize, want: Wanted) -> Eval<CallResult> {
        let function = match callee {
            Callee::Routine(id) => {
                let arguments = self.arguments_of(call, base)?;
                return self.call_routine(*id, &[], arguments, want);
            }
            Callee::Shape(shape) => {
                let arguments = self.arguments_of(call, base)?;
                return self.call_shape(shape, arguments, want);
            }
            Callee::Builtin(function) => {
                let arguments = self.arguments_of(call, base)?;
                return self.call_builtin(function, &[], arguments, want);
            }
            Callee::Unknown(name) => {
                let unknown = Unknown { name: *name, hint: None, location: call.location };
                return self.unknown(Missing::Function, &unknown).map(CallResult::Value);
            }
            Callee::Import(function, shape) => return self.call_import(function, shape, call, base, want),
            Callee::Previous => Value::UNDEF,
            Callee::Value(code, hidden) => {
                let function = self.eval(code, base)?;
                if let (Some(name), None, None) = (hidden, function.as_function(), function.as_record()) {
                    let error = Diagnostic::error(format!("`{name}` is {} here, not a function", shown(&function)));
                    return Err(self.error(
                        error.hint(format!("`::{name}` is the function that this variable hides")),
                        call.location,
                    ));
                }
                function
            }
            Callee::Either(variable, named) => {
                let calls_specials = call.version.has(Behaviour::CallsSpecialVariables);
                let mut function = self.eval(variable, base)?;
                if let (Code::Special(read), None, true) = (variable, function.as_function(), calls_specials) {
                    self.memo.note_unrepeatable();
                    function = self.specials.hidden_function(read.index).unwrap_or(function);
                }
                match (function.as_function(), &**named) {
                    (None, Callee::Unknown(name)) => {
                        let values = || format!("`{name}` is {}", shown(&function));
                        self.note_broken_assumption(Assumption::HoldsFunction, call.location, values);
                        return self.call_as(call, named, base, want);
                    }
                    (None, further @ Callee::Either(..)) if further.ends_unknown() => {
                        self.note_broken_assumption(Assumption::HoldsFunction, call.location, || {
                            format!("the nearest variable is {}", shown(&function))
                        });
                        return self.call_as(call, further, base, want);
                    }
                    (None, named) => return self.call_as(call, named, base, want),
                    (Some(_), &Callee::Unknown(name)) if is_special(name) && !calls_specials => {
                        self.program.note_version_site(Behaviour::CallsSpecialVariables, call.location);
                        self.note_broken_assumption(Assumption::SameResult, call.location, || {
                            format!("OpenSCAD does not call `{name}`")
                        });
                        self.warning("Can't call function on dynamically scoped variable".to_owned(), call.location);
                        return Ok(CallResult::Value(Value::UNDEF));
                    }
                    (Some(_), _) => {
                        self.note_broken_assumption(Assumption::NamedCallee, call.location, || {
                            format!("the variable holds {}", shown(&function))
                        });
                        function
                    }
                }
            }
        };
        if let (Some(Function::Closure(closure)), Some(plan)) = (function.as_function(), call.plan.get())
            && plan.callee == closure.routine as usize
            && plan.simple
            && call.then.is_none()
            && want != Wanted::Shape
        {
            return self.simple_call(call, plan, &closure.captures, base).map(CallResult::Value);
        }
        self.call_on(&function, call, base, want)
    }

    fn call_on(&mut self, function: &Value, call: &'p Call, base: usize, want: Wanted) -> Eval<CallResult> {
        let arguments = self.arguments_of(call, base)?;
        self.invoke(function, arguments, want)
    }

    pub fn call_with_values(&mut self, function: &Value, args: &[Value], location: Location) -> Eval<Value> {
        let arguments = Arguments::of_values(args.iter().map(|value| (None, value.clone())).collect(), location);
        Ok(self.invoke(function, arguments, Wanted::Value)?.into_value())
    }

    /// Passes a call's result to the call that follows it, if one does.
    pub fn pass_to_next_call(&mut self, result: Value, arguments: &Arguments<'p>, want: Wanted) -> Eval<CallResult> {
        match arguments.then() {
            Some(then) => self.call_on(&result, then, arguments.base, want),
            None => Ok(CallResult::Value(result)),
        }
    }

    pub fn invoke(&mut self, callee: &Value, mut arguments: Arguments<'p>, want: Wanted) -> Eval<CallResult> {
        let Some(function) = callee.as_function() else { return self.invoke_other(callee, arguments, want) };
        match function {
            Function::Closure(closure) => self.call_routine(closure.routine, &closure.captures, arguments, want),
            Function::Builtin { name, given: earlier } => {
                let version = arguments.version(self.program);
                match (builtins::function_in(name, version), builtins::shape_in(name, version)) {
                    (Some(function), _) => {
                        self.call_builtin(function, earlier.as_deref().unwrap_or_default(), arguments, want)
                    }
                    (_, Some(shape)) => self.call_shape(shape, arguments, want),
                    _ => self
                        .unknown(Missing::Function, &Unknown { name: *name, hint: None, location: arguments.location })
                        .map(CallResult::Value),
                }
            }
            Function::WithSpecials { function, specials } => {
                let mark = self.specials.mark();
                self.specials.bind_all(specials);
                let made = self.invoke(function, arguments, if want == Wanted::Tail { Wanted::Value } else { want })?;
                self.specials.unwind(mark);
                Ok(made)
            }
            Function::Method { function, this } => {
                let mut values = self.all_values(&mut arguments)?;
                values.retain(|(name, _)| name.is_none_or(|name| name != "this"));
                values.push((Some("this".into()), this.clone()));
                self.invoke(function, Arguments { values: Some(values), ..arguments }, want)
            }
            Function::Shape(node) => self.finish_shape(node, arguments),
            Function::Partial { body, frame } => self.finish_module(*body, frame, arguments, want),
            Function::Deferred { .. } => Ok(CallResult::Value(Value::UNDEF)),
        }
    }

    fn invoke_other(&mut self, callee: &Value, mut arguments: Arguments<'p>, want: Wanted) -> Eval<CallResult> {
        let is_shapes = callee.is_undef() || callee.as_list().is_some() || matches!(callee.view(), View::Shape(_));
        if arguments.form() == Form::Applied && is_shapes {
            if !callee.is_undef() {
                self.warn_of_dropped_shape(arguments.location);
            }
            return Ok(CallResult::Value(callee.clone()));
        }
        let Some(deferred_block) = callee.as_record().and_then(|record| record.deferred_block.as_ref()) else {
            self.warning(format!("Can't call function on {}", shown(callee)), arguments.location);
            return Ok(CallResult::Value(Value::UNDEF));
        };
        let mut overrides = Record::default();
        for (name, value) in self.all_values(&mut arguments)? {
            let is_field =
                |name: &_| is_special(*name) || callee.as_record().is_some_and(|record| record.get(name).is_some());
            let Some(name) = name.filter(is_field) else {
                let problem = name.map_or("an object takes only named arguments".to_owned(), |name| {
                    format!("the object has no field `{name}`")
                });
                let error = Diagnostic::error(problem)
                    .hint("calling an object evaluates it again with some of its definitions replaced");
                return Err(self.error(error, arguments.location));
            };
            overrides.set(name, value);
        }
        let object = self.reevaluate_block(deferred_block, overrides, arguments.location)?;
        self.pass_to_next_call(object, &arguments, want)
    }

    fn call_import(
        &mut self,
        function: &'static BuiltinFunction,
        shape: &'static BuiltinShape,
        call: &'p Call,
        base: usize,
        want: Wanted,
    ) -> Eval<CallResult> {
        let mut arguments = self.arguments_of(call, base)?;
        let values = self.all_values(&mut arguments)?;
        let file =
            values.iter().find(|(name, _)| name.is_none_or(|name| name == "file")).and_then(|(_, file)| file.as_str());
        let is_data = want != Wanted::Shape
            && (call.semantics == Semantics::Old
                || file.is_none_or(|file| file.to_ascii_lowercase().ends_with(".json")));
        arguments.values = Some(values);
        if is_data {
            self.call_builtin(function, &[], arguments, want)
        } else {
            self.call_shape(shape, arguments, want)
        }
    }

    fn call_builtin(
        &mut self,
        function: &'static BuiltinFunction,
        earlier: &[Value],
        mut arguments: Arguments<'p>,
        want: Wanted,
    ) -> Eval<CallResult> {
        let mut args = earlier.to_vec();
        let (written, base, location) = (arguments.written(), arguments.base, arguments.location);
        let version = arguments.version(self.program);
        let evaluated = evaluated_arguments(function, written.len(), version);
        let may_skip = evaluated < written.len() || stops_at_non_number(function, version);
        if function.takes_names {
            let named = |(name, value): (Option<Name>, Value)| {
                [name.map_or(Value::UNDEF, |name| Value::text(name.as_str())), value]
            };
            args.extend(self.all_values(&mut arguments)?.into_iter().flat_map(named));
        } else if may_skip && !written.iter().all(|argument| is_inert(&argument.value)) {
            args.resize(written.len(), Value::UNDEF);
            let argument = |this: &mut Self, at: usize| this.evaluate_out_of_turn(&written[at], base, location);
            self.fill_arguments(function, arguments.semantics(), &mut args[..evaluated], location, argument)?;
        } else if function.params.is_empty() {
            args.extend(self.all_values(&mut arguments)?.into_iter().map(|(_, value)| value));
        } else {
            let identity = std::ptr::from_ref(function).addr();
            let plan = self.plan_builtin_call(identity, function.params, function.positional, &arguments)?;
            self.warn_of_arguments(&plan, &arguments);
            args.resize(function.params.len(), Value::UNDEF);
            for step in &plan.steps {
                let value = self.argument(&mut arguments, step.argument as usize, false)?;
                if let Target::Local(position) = step.target {
                    args[position as usize] = value;
                }
            }
            self.unit_here = arguments.unit();
        }
        let result = match function.curried && earlier.is_empty() && args.len() == 1 {
            true => Function::Builtin { name: function.name.into(), given: Some(args.into()) }.into(),
            false => self.apply_builtin(function, arguments.semantics(), &mut args, &arguments.location)?,
        };
        self.pass_to_next_call(result, &arguments, want)
    }
}
