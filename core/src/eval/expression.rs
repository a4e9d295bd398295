//! Evaluates names, conditions, lists and scopes.

use super::machine::Machine;
use super::outcome::FailureKind;
use super::sink::Values;
use crate::compile::code::{
    Append, Assert, Code, Comprehension, Echo, Items, Let, List as ListCode, MakeClosure, Read, Scoped, Unknown, Warn,
};
use crate::compile::warning::{Missing, Warning};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Closure, Eval, Function, List, SharedCell, Value};

impl<'p> Machine<'p> {
    #[inline]
    pub fn shared(&mut self, slot: i32, base: usize) -> Eval<Value> {
        let value = self.slot(base, slot).as_cell().map(SharedCell::get);
        Ok(value.filter(|value| !value.is_unset()).unwrap_or_default())
    }

    #[inline]
    pub fn special(&mut self, read: &Read) -> Eval<Value> {
        let value = self.specials.get(read.index);
        if !value.is_unset() {
            return Ok(value);
        }
        let early_read = self.unset_special(read.index, read.location)?;
        early_read.map_or_else(|| self.missing(self.program.special_name(read.index), read), Ok)
    }

    #[inline]
    pub fn module_depth(&mut self, read: &Read) -> Eval<Value> {
        self.effects += 1;
        let depth = self.modules.len()
            - usize::from(self.depth_during_arguments > 0 && self.depth_during_arguments == self.modules.len());
        if depth == 0 { self.special(read) } else { Ok((depth as f64).into()) }
    }

    #[inline]
    pub fn missing(&mut self, name: Name, read: &Read) -> Eval<Value> {
        if !read.quiet {
            self.emit_warning(Warning::of_missing(Missing::Variable(name), None, read.location));
        }
        Ok(Value::UNDEF)
    }

    #[inline(never)]
    pub fn unknown(&mut self, kind: fn(Name) -> Missing, call: &Unknown) -> Eval<Value> {
        self.emit_warning(Warning::of_missing(kind(call.name), call.hint.clone(), call.location));
        Ok(Value::UNDEF)
    }

    pub fn run_warn(&mut self, warn: &Warn) {
        match warn.deprecation {
            true => self.deprecation(&warn.warning.text, warn.warning.location),
            false => self.emit_warning(warn.warning.clone()),
        }
    }

    #[inline]
    pub fn warned(&mut self, warn: &'p Warn, base: usize) -> Eval<Value> {
        self.run_warn(warn);
        self.eval(&warn.then, base)
    }

    #[inline]
    pub fn failed(&mut self, error: &Diagnostic) -> Eval<Value> {
        Err(self.stop(FailureKind::Runtime, error.clone(), self.here))
    }

    #[inline]
    pub fn covered(&mut self, region: u32, inner: &'p Code, base: usize) -> Eval<Value> {
        self.watch.mark(region);
        self.dispatch(inner, base)
    }

    #[inline(never)]
    pub fn once(&mut self, code: &'p Code, base: usize) -> Eval<Value> {
        if let Some(value) = self.first_values.get(&std::ptr::from_ref(code)) {
            return Ok(value.clone());
        }
        let value = self.eval(code, base)?;
        Ok(self.first_values.entry(code).or_insert(value).clone())
    }

    #[inline(always)]
    pub fn test(&mut self, code: &'p Code, base: usize) -> Eval<bool> {
        Ok(self.dispatch(code, base)?.is_true())
    }

    /// `&&` and `||`: `DECIDING` is the value of the left side that settles it.
    #[inline]
    pub fn logic<const DECIDING: bool>(&mut self, pair: &'p [Code; 2], base: usize) -> Eval<Value> {
        let truth = if self.test(&pair[0], base)? == DECIDING { DECIDING } else { self.test(&pair[1], base)? };
        Ok(truth.into())
    }

    #[inline]
    pub fn choose(&mut self, mut parts: &'p [Code; 3], base: usize) -> Eval<Value> {
        loop {
            match if self.test(&parts[0], base)? { &parts[1] } else { &parts[2] } {
                Code::If(next) => parts = next,
                branch => return self.eval(branch, base),
            }
        }
    }

    #[inline]
    pub fn list(&mut self, code: &'p ListCode, base: usize) -> Eval<Value> {
        let mut list = List::with_capacity(code.items.len());
        for item in &code.items {
            list.push(self.eval(item, base)?);
        }
        Ok(list.into())
    }

    #[inline(never)]
    pub fn comprehension(&mut self, code: &'p Comprehension, base: usize) -> Eval<Value> {
        let mut values = Values::new(code.location);
        self.generate(&code.items, base, &mut values)?;
        Ok(values.finish().into())
    }

    #[inline]
    pub fn append(&mut self, append: &'p Append, base: usize) -> Eval<Value> {
        let location = append.rest.location;
        let rest = self.comprehension(&append.rest, base)?;
        let rest = rest.as_list().unwrap_or_default();
        let mut list = match self.eval(&append.list, base)?.into_stored_list() {
            Ok(list) => list,
            Err(other) => {
                let mut values = Values::new(location);
                match append.spreads {
                    true => self.spread(&other, false, location, &mut values)?,
                    false => self.emit_nested_items(other, 1, location, &mut values)?,
                }
                values.finish()
            }
        };
        self.extend(&mut list, rest, &location)?;
        Ok(list.into())
    }

    /// Extends a list within the limits, counting as work only what is copied.
    #[inline]
    pub fn extend(&mut self, list: &mut List, items: &[Value], location: &Location) -> Eval<()> {
        if list.len() + items.len() > self.budget.limits.list_size {
            return Err(self.too_long(*location));
        }
        self.allow_size(items.len() + if list.is_shared() { list.len() } else { 0 }, location)?;
        list.extend_from_slice(items);
        Ok(())
    }

    /// Runs a `let`'s bindings. The caller ends those of `$` variables.
    #[inline(always)]
    pub fn bind_let<Body>(&mut self, scope: &'p Let<Body>, base: usize) -> Eval<()> {
        if !scope.shared.is_empty() {
            self.new_cells(&scope.shared, base);
        }
        for (target, code) in &scope.bindings {
            let value = self.eval(code, base)?;
            self.bind(*target, base, value);
        }
        Ok(())
    }

    #[inline]
    pub fn let_value(&mut self, scope: &'p Let<Code>, base: usize) -> Eval<Value> {
        let mark = self.specials.mark();
        self.bind_let(scope, base)?;
        if self.specials.mark() == mark {
            return self.dispatch(&scope.body, base);
        }
        let value = self.dispatch(&scope.body, base)?;
        // A pending tail call still needs the bindings. They end with the call that runs it.
        Ok(if value.is_unset() { value } else { self.unwind_or_capture_specials(value, mark) })
    }

    #[inline]
    pub fn scoped_value(&mut self, scoped: &'p Scoped<Code>, base: usize) -> Eval<Value> {
        let mark = self.specials.mark();
        self.define(&scoped.scope, base, None)?;
        let value = self.eval(&scoped.body, base)?;
        self.specials.unwind(mark);
        Ok(value)
    }

    #[inline]
    pub fn do_value(&mut self, parts: &'p (Items, Code), base: usize) -> Eval<Value> {
        self.run_steps(&parts.0, base)?;
        self.eval(&parts.1, base)
    }

    pub fn run_steps(&mut self, steps: &'p Items, base: usize) -> Eval<()> {
        self.generate(steps, base, &mut Values::new(self.here))
    }

    #[inline]
    pub fn asserted(&mut self, mut assert: &'p Assert, base: usize) -> Eval<Value> {
        loop {
            self.assert(assert, base)?;
            match &assert.body {
                Code::Assert(next) => assert = next,
                body => return self.dispatch(body, base),
            }
        }
    }

    #[inline]
    pub fn echoed(&mut self, echo: &'p Echo, base: usize) -> Eval<Value> {
        self.echo(echo, base)?;
        self.eval(&echo.body, base)
    }

    #[inline]
    pub fn closure(&mut self, literal: &'p MakeClosure, base: usize) -> Eval<Value> {
        self.memo.functions_made += 1;
        let captures = literal.captures.iter().map(|read| self.eval(read, base)).collect::<Eval<_>>()?;
        Ok(Function::Closure(Closure { routine: literal.routine, captures, literal: literal.source.clone() }).into())
    }
}
