//! Calls built-in functions.

use super::machine::Machine;
use super::watch::shown;
use crate::builtins::{BuiltinFunction, Semantics, is_array};
use crate::compile::code::{BuiltinCall, Code, FastBuiltin};
use crate::evidence::Assumption;
use crate::source::Location;
use crate::value::{Eval, Value};

/// The result for the usual arguments.
#[inline(always)]
fn fast_result(fast_builtin: FastBuiltin, value: &Value) -> Option<Value> {
    let (number, list) = (value.as_number(), value.as_stored_list());
    match fast_builtin {
        FastBuiltin::Len => list.map(|list| (list.len() as u32 as f64).into()),
        FastBuiltin::IsUndef => Some(value.is_undef().into()),
        FastBuiltin::IsList => (list.is_some() || !value.is_on_heap()).then(|| list.is_some().into()),
        FastBuiltin::IsNum => Some(number.is_some_and(|number| !number.is_nan()).into()),
        FastBuiltin::IsString => Some(value.as_text().is_some().into()),
        FastBuiltin::IsBool => Some(value.as_bool().is_some().into()),
        FastBuiltin::IsFunction => Some(value.as_function().is_some().into()),
        FastBuiltin::Abs => number.map(|number| number.abs().into()),
        FastBuiltin::Floor => number.map(|number| number.floor().into()),
        FastBuiltin::Ceil => number.map(|number| number.ceil().into()),
        FastBuiltin::Sqrt => number.map(|number| number.sqrt().into()),
    }
}

impl<'p> Machine<'p> {
    #[inline(always)]
    pub fn builtin(&mut self, call: &'p BuiltinCall, base: usize) -> Eval<Value> {
        let BuiltinCall { function, semantics, location, .. } = call;
        match &call.args[..] {
            [a] => {
                let mut args = [self.eval(a, base)?];
                self.apply_builtin(function, *semantics, &mut args, location)
            }
            [a, b] => {
                let mut args = [self.eval(a, base)?, self.eval(b, base)?];
                self.apply_builtin(function, *semantics, &mut args, location)
            }
            [a, b, c] => {
                let mut args = [self.eval(a, base)?, self.eval(b, base)?, self.eval(c, base)?];
                self.apply_builtin(function, *semantics, &mut args, location)
            }
            all => {
                let mut args = all.iter().map(|arg| self.eval(arg, base)).collect::<Eval<Vec<Value>>>()?;
                self.apply_builtin(function, *semantics, &mut args, location)
            }
        }
    }

    #[inline(always)]
    pub fn builtin_of_numbers(&mut self, call: &'p BuiltinCall, base: usize) -> Eval<Value> {
        let BuiltinCall { function, semantics, location, .. } = call;
        let mut fill = |args: &mut [Value]| {
            self.fill_arguments(function, *semantics, args, *location, |this, at| this.eval(&call.args[at], base))?;
            self.apply_builtin(function, *semantics, args, location)
        };
        match call.args.len() {
            2 => fill(&mut [Value::UNDEF, Value::UNDEF]),
            3 => fill(&mut [Value::UNDEF, Value::UNDEF, Value::UNDEF]),
            count => fill(&mut vec![Value::UNDEF; count]),
        }
    }

    /// Evaluates `args` in order, and leaves those after a non-number as they are if `function` stops there.
    #[inline(always)]
    pub fn fill_arguments(
        &mut self,
        function: &BuiltinFunction,
        semantics: Semantics,
        args: &mut [Value],
        site: Location,
        mut argument: impl FnMut(&mut Self, usize) -> Eval<Value>,
    ) -> Eval<()> {
        let count = args.len();
        for (at, arg) in args.iter_mut().enumerate() {
            *arg = argument(self, at)?;
            if arg.as_number().is_none() && at + 1 < count && self.stops_at(function, semantics, arg, site) {
                break;
            }
        }
        Ok(())
    }

    /// The dialect goes on after a list that it can broadcast over.
    #[cold]
    fn stops_at(
        &mut self,
        function: &BuiltinFunction,
        semantics: Semantics,
        non_number: &Value,
        site: Location,
    ) -> bool {
        if !function.stops_at_non_number() {
            return false;
        }
        let broadcasts = function.extension.is_some() && is_array(non_number);
        if broadcasts && self.is_watching(semantics, site) {
            let values = || format!("`{}` of {} and more is undef in OpenSCAD", function.name, shown(non_number));
            self.note_broken_assumption(Assumption::SameResult, site, values);
        }
        !broadcasts || semantics == Semantics::Old
    }

    /// Evaluates the first argument last: it is a variable, which the others may still have to read.
    #[inline(always)]
    pub fn extending_builtin(&mut self, call: &'p BuiltinCall, base: usize) -> Eval<Value> {
        if let [first, second] = &call.args[..] {
            let second = self.eval(second, base)?;
            let mut args = [self.eval(first, base)?, second];
            if let [list, items] = &mut args
                && let (Some(list), Some(items)) = (list.as_stored_list_mut(), items.as_stored_list())
                && call.function.name == "concat"
            {
                self.extend(list, items, &call.location)?;
                return Ok(args[0].take());
            }
            return self.apply_builtin(call.function, call.semantics, &mut args, &call.location);
        }
        let mut args = vec![Value::UNDEF; call.args.len()];
        for position in (1..args.len()).chain([0]) {
            args[position] = self.eval(&call.args[position], base)?;
        }
        self.apply_builtin(call.function, call.semantics, &mut args, &call.location)
    }

    #[inline(always)]
    pub fn fast_builtin(&mut self, fast_builtin: FastBuiltin, call: &'p BuiltinCall, base: usize) -> Eval<Value> {
        if let Code::Local(slot) = call.args[0]
            && let Some(result) = fast_result(fast_builtin, self.slot(base, slot))
        {
            return Ok(result);
        }
        let value = self.dispatch(&call.args[0], base)?;
        match fast_result(fast_builtin, &value) {
            Some(result) => Ok(result),
            None => self.apply_to_one(call, value),
        }
    }

    #[inline(never)]
    fn apply_to_one(&mut self, call: &'p BuiltinCall, value: Value) -> Eval<Value> {
        self.apply_builtin(call.function, call.semantics, &mut [value], &call.location)
    }

    #[inline]
    pub fn apply_builtin(
        &mut self,
        function: &BuiltinFunction,
        semantics: Semantics,
        args: &mut [Value],
        site: &Location,
    ) -> Eval<Value> {
        self.here = *site;
        if semantics == Semantics::Dialect || self.options.watch {
            match &function.extension {
                Some(extension) if !(extension.applies)(args) => {}
                Some(extension) if semantics == Semantics::Dialect => {
                    self.needs_dialect_rules(*site);
                    return (extension.call)(self, args);
                }
                Some(_) if self.is_watching(semantics, *site) => {
                    return self.apply_under_both_rules(function, args, *site);
                }
                _ => {}
            }
        }
        (function.call)(self, args)
    }

    #[cold]
    fn apply_under_both_rules(&mut self, function: &BuiltinFunction, args: &[Value], site: Location) -> Eval<Value> {
        let old = (function.call)(self, &mut args.to_vec())?;
        let new = |this: &mut Self| this.apply_builtin(function, Semantics::Dialect, &mut args.to_vec(), &site);
        let written = || format!("{}({})", function.name, args.iter().map(shown).collect::<Vec<String>>().join(", "));
        self.compare_rules(site, &old, new, written);
        Ok(old)
    }
}
