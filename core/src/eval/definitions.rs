//! Runs the definitions of a block: in order, except that one which is read early runs on demand.

use super::machine::Machine;
use super::sink::{Sink, Statements, Values};
use crate::compile::code::{Block, EarlyRead, Read, Scope, Slot, Target};
use crate::compile::{constant, is_special};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::value::{Eval, Function, Record, SharedCell, Value};

/// A block whose definitions are running.
pub struct Defining<'p> {
    scope: &'p Scope,
    base: usize,
    /// The `$` variables of the block itself end here.
    specials: usize,
    /// The definitions that have begun and not ended, outermost first.
    running: Vec<usize>,
    overrides: Option<Record>,
    /// The values of `$` definitions that ran before their turn.
    early: Vec<(usize, Value)>,
}

/// The cells that may hold functions. A recursive function holds its own cell, so counting
/// references would never free either.
#[derive(Default)]
pub struct CycleCollector {
    variables: Vec<Value>,
    sweep_at: usize,
}

impl CycleCollector {
    pub fn set(&mut self, holder: &Value, value: Value) {
        let Some(variable) = holder.as_cell() else { return };
        if value.is_on_heap() && variable.get().is_unset() {
            self.variables.push(holder.clone());
        }
        variable.set(value);
        if self.variables.len() > self.sweep_at {
            self.variables.retain(is_needed);
            self.sweep_at = 64.max(self.variables.len() * 2);
        }
    }
}

/// Whether anything but [`CycleCollector`] and the function in the cell refers to a cell. If not, this empties it.
fn is_needed(holder: &Value) -> bool {
    let Some(variable) = holder.as_cell() else { return false };
    let content = variable.get();
    let own_captures = match content.as_function() {
        Some(Function::Closure(closure)) if content.owners() == 2 => {
            closure.captures.iter().filter(|capture| capture.is_identical(holder)).count()
        }
        _ => 0,
    };
    let needed = holder.owners() > 1 + own_captures;
    if !needed {
        variable.set(Value::UNSET);
    }
    needed
}

impl Drop for CycleCollector {
    fn drop(&mut self) {
        self.variables.iter().filter_map(Value::as_cell).for_each(|variable| variable.set(Value::UNSET));
    }
}

impl<'p> Machine<'p> {
    #[inline(never)]
    pub fn new_cells(&mut self, slots: &[Slot], base: usize) {
        slots.iter().for_each(|&slot| *self.slot_mut(base, slot) = SharedCell::unset().into());
    }

    /// Runs a block's definitions. The caller ends those of `$` variables.
    #[inline]
    pub fn define(&mut self, scope: &'p Scope, base: usize, overrides: Option<&Record>) -> Eval<()> {
        if !scope.shared.is_empty() || overrides.is_some() {
            return self.define_on_demand(scope, base, overrides);
        }
        for definition in &scope.definitions {
            let value = self.eval(&definition.value, base)?;
            self.bind(definition.target, base, value);
        }
        Ok(())
    }

    #[inline(never)]
    pub fn define_on_demand(&mut self, scope: &'p Scope, base: usize, overrides: Option<&Record>) -> Eval<()> {
        self.new_cells(&scope.shared, base);
        let block = self.defining.len();
        self.defining.push(Defining {
            scope,
            base,
            specials: 0,
            running: Vec::new(),
            overrides: overrides.cloned(),
            early: Vec::new(),
        });
        for (index, definition) in scope.definitions.iter().enumerate() {
            let on_demand = matches!(definition.target, Target::Shared(_) | Target::Global(_));
            if !on_demand || self.content(definition.target, base).is_unset() {
                self.defining[block].specials = self.specials.mark();
                self.run_definition(block, index)?;
            }
        }
        self.defining.pop();
        Ok(())
    }

    fn run_definition(&mut self, block: usize, index: usize) -> Eval<()> {
        let defining = &mut self.defining[block];
        let (definition, base) = (&defining.scope.definitions[index], defining.base);
        let replacement = defining.overrides.as_ref().and_then(|overrides| overrides.get(&definition.name)).cloned();
        let early = defining.early.iter().find(|(ran, _)| *ran == index).map(|(_, value)| value.clone());
        defining.running.push(index);
        let value = replacement.or(early).map_or_else(|| self.eval(&definition.value, base), Ok)?;
        self.defining[block].running.pop();
        self.bind(definition.target, base, value);
        Ok(())
    }

    fn content(&mut self, target: Target, base: usize) -> Value {
        match target {
            Target::Local(slot) => self.slot(base, slot).clone(),
            Target::Shared(slot) => self.slot(base, slot).as_cell().map_or(Value::UNSET, SharedCell::get),
            Target::Global(index) => self.globals[index as usize].clone(),
            Target::Special(index) => self.specials.get(index),
            Target::Nowhere => Value::UNDEF,
        }
    }

    #[inline(never)]
    pub fn early_read(&mut self, early_read: &'p EarlyRead, base: usize) -> Eval<Value> {
        let value = self.content(Target::Shared(early_read.slot), base);
        if !value.is_unset() {
            return Ok(value);
        }
        let holder = self.slot(base, early_read.slot).clone();
        let is_it = |this: &Self, target: Target, base: usize| matches!(target, Target::Shared(slot) if this.slot(base, slot).is_identical(&holder));
        match self.on_demand(is_it, early_read.location)? {
            Some(value) => Ok(value),
            None => self.eval(&early_read.outer, base),
        }
    }

    #[cold]
    pub fn unset_global(&mut self, read: &Read) -> Eval<Value> {
        let name = self.program.global_name(read.index);
        let value = self.on_demand(|_, target, _| target == Target::Global(read.index), read.location)?;
        value.or_else(|| constant(name)).map_or_else(|| self.missing(name, read), Ok)
    }

    /// Runs the definition of an unset `$` variable, if one that runs early has skipped it. `None` if it is unknown.
    #[cold]
    pub fn unset_special(&mut self, index: u32, location: Location) -> Eval<Option<Value>> {
        self.on_demand(|_, target, _| target == Target::Special(index), location)
    }

    /// Runs a definition that is read before its turn; `None` if the name must mean the enclosing one.
    fn on_demand(&mut self, is_it: impl Fn(&Self, Target, usize) -> bool, location: Location) -> Eval<Option<Value>> {
        let find = |(block, defining): (usize, &Defining<'p>)| {
            let mut definitions = defining.scope.definitions.iter();
            Some((block, definitions.position(|definition| is_it(self, definition.target, defining.base))?))
        };
        let Some((block, index)) = self.defining.iter().enumerate().rev().find_map(find) else { return Ok(None) };
        self.memo.note_unrepeatable();
        let Defining { scope, base, specials, ref running, .. } = self.defining[block];
        let Some(&reading) = running.last().filter(|&&reading| reading != index) else { return Ok(None) };
        let (reader, wanted) = (&scope.definitions[reading], &scope.definitions[index]);
        let is_special = matches!(wanted.target, Target::Special(_));
        if index > reading && (is_special || wanted.never_runs_early) {
            return Ok(None);
        }
        if index > reading && reader.in_order {
            self.read_early(reader, wanted.name);
            return Ok(None);
        }
        if running.contains(&index) {
            let chain = running.iter().skip_while(|&&link| link != index).chain([&index]);
            let names: Vec<&str> = chain.map(|&link| scope.definitions[link].name.as_str()).collect();
            let error = Diagnostic::error(format!("the definition of `{}` depends on itself", wanted.name));
            return Err(self.error(error.note(names.join(" needs ")), location));
        }
        // It runs under the `$` variables of its own place in the block, not under those of whatever read it.
        // Those that have not had their turn either are left unset, and run if it reads them.
        let skipped = &scope.definitions[running[0].min(index)..index];
        let inner = self.specials.take_since(specials);
        for definition in skipped {
            if let Target::Special(special) = definition.target {
                self.specials.bind(special, Value::UNSET);
            }
        }
        self.enter_call(&location)?;
        self.run_definition(block, index)?;
        self.budget.depth -= 1;
        let value = self.content(wanted.target, base);
        self.defining[block].early.extend(is_special.then(|| (index, value.clone())));
        self.specials.unwind(specials);
        self.specials.restore(inner);
        Ok(Some(value))
    }

    /// A block as a value: the list of its shapes, with its definitions as fields.
    #[inline(never)]
    pub fn object(&mut self, block: &'p Block, base: usize, overrides: Option<Record>) -> Eval<Value> {
        let (code, values) = self.defer_block(block, base);
        let mark = self.specials.mark();
        for (name, value) in overrides.iter().flat_map(Record::fields).filter(|(name, _)| is_special(*name)) {
            self.specials.bind(self.program.special(*name), value.clone());
        }
        self.define(&block.scope, base, overrides.as_ref())?;
        let fields = block.scope.definitions.iter().filter(|definition| !is_special(definition.name));
        let mut object: Record =
            fields.map(|definition| (definition.name, self.content(definition.target, base))).collect();
        let mut statements = Statements(Values::new(block.location));
        self.generate::<dyn Sink<'p>>(&block.items, base, &mut statements)?;
        self.specials.unwind(mark);
        let items = statements.0.finish();
        if block.omit_if_empty && items.is_empty() {
            return Ok(Value::UNDEF);
        }
        object.items = Some(items);
        object.deferred_block =
            Some(self.with_specials(Function::Deferred { code, values, overrides: overrides.map(Box::new) }));
        Ok(object.into())
    }
}
