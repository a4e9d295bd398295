//! Decides what a call calls.

use std::rc::Rc;

use super::arguments::Given;
use super::machine::Machine;
use super::watch::shown;
use crate::builtins::{self, BuiltinFunction, BuiltinShape, Rules};
use crate::compile::code::{Call, Callee, Code, Form, Target, Unknown};
use crate::compile::warning::Missing;
use crate::compile::{evaluated_arguments, is_inert, is_special, stops_at_non_number};
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, Function, Node, Record, Value, View};
use crate::version::Behaviour;

/// What the caller will do with the result. A shape is made without the values that would lead to it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Want {
    Value,
    Shape,
    /// A value, where the call may be left pending.
    Tail,
}

pub enum Made {
    Value(Value),
    Shape(Option<Rc<Node>>),
}

impl Made {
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
        match (&call.callee, call.link.get()) {
            (Callee::Routine(_), Some(link)) if link.simple && call.then.is_none() => {
                self.simple_call(call, link, &[], base)
            }
            _ => self.dynamic_call(call, base),
        }
    }

    #[inline(never)]
    fn dynamic_call(&mut self, call: &'p Call, base: usize) -> Eval<Value> {
        let want = if call.tail.get() { Want::Tail } else { Want::Value };
        Ok(self.call_as(call, &call.callee, base, want)?.into_value())
    }

    pub fn call_as(&mut self, call: &'p Call, callee: &'p Callee, base: usize, want: Want) -> Eval<Made> {
        let function = match callee {
            Callee::Routine(id) => {
                let given = self.given(call, base)?;
                return self.call_routine(*id, &[], given, want);
            }
            Callee::Shape(shape) => {
                let given = self.given(call, base)?;
                return self.call_shape(shape, given, want);
            }
            Callee::Builtin(function) => {
                let given = self.given(call, base)?;
                return self.call_builtin(function, &[], given, want);
            }
            Callee::Unknown(name) => {
                let unknown = Unknown { name: *name, hint: None, location: call.location };
                return self.unknown(Missing::Function, &unknown).map(Made::Value);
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
                        self.broke(Assumption::HoldsFunction, call.location, values);
                        return self.call_as(call, named, base, want);
                    }
                    (None, further @ Callee::Either(..)) if further.ends_unknown() => {
                        self.broke(Assumption::HoldsFunction, call.location, || {
                            format!("the nearest variable is {}", shown(&function))
                        });
                        return self.call_as(call, further, base, want);
                    }
                    (None, named) => return self.call_as(call, named, base, want),
                    (Some(_), &Callee::Unknown(name)) if is_special(name) && !calls_specials => {
                        self.program.note_version_site(Behaviour::CallsSpecialVariables, call.location);
                        self.broke(Assumption::SameResult, call.location, || {
                            format!("OpenSCAD does not call `{name}`")
                        });
                        self.warning("Can't call function on dynamically scoped variable".to_owned(), call.location);
                        return Ok(Made::Value(Value::UNDEF));
                    }
                    (Some(_), _) => {
                        self.broke(Assumption::NamedCallee, call.location, || {
                            format!("the variable holds {}", shown(&function))
                        });
                        function
                    }
                }
            }
        };
        if let (Some(Function::Closure(closure)), Some(link)) = (function.as_function(), call.link.get())
            && link.callee == closure.routine as usize
            && link.simple
            && call.then.is_none()
            && want != Want::Shape
        {
            return self.simple_call(call, link, &closure.captures, base).map(Made::Value);
        }
        self.call_on(&function, call, base, want)
    }

    fn call_on(&mut self, function: &Value, call: &'p Call, base: usize, want: Want) -> Eval<Made> {
        let given = self.given(call, base)?;
        self.invoke(function, given, want)
    }

    pub fn call_with_values(&mut self, function: &Value, args: &[Value], location: Location) -> Eval<Value> {
        let given = Given::of_values(args.iter().map(|value| (None, value.clone())).collect(), location);
        Ok(self.invoke(function, given, Want::Value)?.into_value())
    }

    /// Passes a call's result to the call that follows it, if one does.
    pub fn carry_on(&mut self, result: Value, given: &Given<'p>, want: Want) -> Eval<Made> {
        match given.then() {
            Some(then) => self.call_on(&result, then, given.base, want),
            None => Ok(Made::Value(result)),
        }
    }

    pub fn invoke(&mut self, callee: &Value, mut given: Given<'p>, want: Want) -> Eval<Made> {
        let Some(function) = callee.as_function() else { return self.invoke_other(callee, given, want) };
        match function {
            Function::Closure(closure) => self.call_routine(closure.routine, &closure.captures, given, want),
            Function::Builtin { name, given: earlier } => {
                let version = given.version(self.program);
                match (builtins::function_in(name, version), builtins::shape_in(name, version)) {
                    (Some(function), _) => {
                        self.call_builtin(function, earlier.as_deref().unwrap_or_default(), given, want)
                    }
                    (_, Some(shape)) => self.call_shape(shape, given, want),
                    _ => self
                        .unknown(Missing::Function, &Unknown { name: *name, hint: None, location: given.location })
                        .map(Made::Value),
                }
            }
            Function::WithSpecials { function, specials } => {
                let mark = self.specials.mark();
                self.specials.bind_all(specials);
                let made = self.invoke(function, given, if want == Want::Tail { Want::Value } else { want })?;
                self.specials.unwind(mark);
                Ok(made)
            }
            Function::Method { function, this } => {
                let mut values = self.all_values(&mut given)?;
                values.retain(|(name, _)| name.is_none_or(|name| name != "this"));
                values.push((Some("this".into()), this.clone()));
                self.invoke(function, Given { values: Some(values), ..given }, want)
            }
            Function::Shape(node) => self.finish_shape(node, given),
            Function::Partial { body, frame } => self.finish_module(*body, frame, given, want),
            Function::Deferred { .. } => Ok(Made::Value(Value::UNDEF)),
        }
    }

    fn invoke_other(&mut self, callee: &Value, mut given: Given<'p>, want: Want) -> Eval<Made> {
        let is_shapes = callee.is_undef() || callee.as_list().is_some() || matches!(callee.view(), View::Shape(_));
        if given.form() == Form::Applied && is_shapes {
            if !callee.is_undef() {
                self.warn_of_dropped_shape(given.location);
            }
            return Ok(Made::Value(callee.clone()));
        }
        let Some(recipe) = callee.as_record().and_then(|record| record.recipe.as_ref()) else {
            self.warning(format!("Can't call function on {}", shown(callee)), given.location);
            return Ok(Made::Value(Value::UNDEF));
        };
        let mut overrides = Record::default();
        for (name, value) in self.all_values(&mut given)? {
            let is_field =
                |name: &_| is_special(*name) || callee.as_record().is_some_and(|record| record.get(name).is_some());
            let Some(name) = name.filter(is_field) else {
                let problem = name.map_or("an object takes only named arguments".to_owned(), |name| {
                    format!("the object has no field `{name}`")
                });
                let error = Diagnostic::error(problem)
                    .hint("calling an object evaluates it again with some of its definitions replaced");
                return Err(self.error(error, given.location));
            };
            overrides.set(name, value);
        }
        let object = self.customize(recipe, overrides, given.location)?;
        self.carry_on(object, &given, want)
    }

    fn call_import(
        &mut self,
        function: &'static BuiltinFunction,
        shape: &'static BuiltinShape,
        call: &'p Call,
        base: usize,
        want: Want,
    ) -> Eval<Made> {
        let mut given = self.given(call, base)?;
        let values = self.all_values(&mut given)?;
        let file =
            values.iter().find(|(name, _)| name.is_none_or(|name| name == "file")).and_then(|(_, file)| file.as_str());
        let is_data = want != Want::Shape
            && (call.rules == Rules::Old || file.is_none_or(|file| file.to_ascii_lowercase().ends_with(".json")));
        given.values = Some(values);
        if is_data { self.call_builtin(function, &[], given, want) } else { self.call_shape(shape, given, want) }
    }

    fn call_builtin(
        &mut self,
        function: &'static BuiltinFunction,
        earlier: &[Value],
        mut given: Given<'p>,
        want: Want,
    ) -> Eval<Made> {
        let mut args = earlier.to_vec();
        let (written, base, location) = (given.written(), given.base, given.location);
        let version = given.version(self.program);
        let evaluated = evaluated_arguments(function, written.len(), version);
        let may_skip = evaluated < written.len() || stops_at_non_number(function, version);
        if function.takes_names {
            let named = |(name, value): (Option<Name>, Value)| {
                [name.map_or(Value::UNDEF, |name| Value::text(name.as_str())), value]
            };
            args.extend(self.all_values(&mut given)?.into_iter().flat_map(named));
        } else if may_skip && !written.iter().all(|argument| is_inert(&argument.value)) {
            args.resize(written.len(), Value::UNDEF);
            let argument = |this: &mut Self, at: usize| this.rehearse(&written[at], base, location);
            self.fill_arguments(function, given.rules(), &mut args[..evaluated], location, argument)?;
        } else if function.params.is_empty() {
            args.extend(self.all_values(&mut given)?.into_iter().map(|(_, value)| value));
        } else {
            let identity = std::ptr::from_ref(function).addr();
            let link = self.link_builtin(identity, function.params, function.positional, &given)?;
            self.link_warnings(&link, &given);
            args.resize(function.params.len(), Value::UNDEF);
            for step in &link.steps {
                let value = self.argument(&mut given, step.argument as usize, false)?;
                if let Target::Local(position) = step.target {
                    args[position as usize] = value;
                }
            }
            self.unit_here = given.unit();
        }
        let result = match function.curried && earlier.is_empty() && args.len() == 1 {
            true => Function::Builtin { name: function.name.into(), given: Some(args.into()) }.into(),
            false => self.apply_builtin(function, given.rules(), &mut args, &given.location)?,
        };
        self.carry_on(result, &given, want)
    }
}
