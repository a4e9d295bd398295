//! Runs operators: numbers and stored lists here, and everything else through the built-ins.

use super::machine::Machine;
use super::watch::shown;
use crate::builtins::operators::{self, Selector};
use crate::builtins::{Host, Semantics};
use crate::compile::code::{Assign, Axis, Binary, Code, Comprehension, Index, Member, Select, Unary};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast::{BinaryOp, Modifier, Name, UnaryOp};
use crate::value::{Eval, Function, Record, SharedCell, Value, View};
use crate::version::Behaviour;

/// The item of a stored list at a numeric index, if there is one.
#[inline(always)]
fn item<'v>(list: &'v Value, index: &Value) -> Option<&'v Value> {
    list.as_stored_list()?.get(index.as_index()?)
}

/// The field that a symbol or string names.
pub fn field_name(key: &Value) -> Option<Name> {
    match key.view() {
        View::Symbol(name) => Some(name),
        View::Text(text) => Some(text.as_str().into()),
        _ => None,
    }
}

impl<'p> Machine<'p> {
    /// OpenSCAD evaluates the right operand first, which shows in echoes and in `rands`.
    #[inline(always)]
    fn operands_of(&mut self, pair: &'p Binary, base: usize) -> Eval<(Value, Value)> {
        let right = self.eval(&pair.right, base)?;
        Ok((self.eval(&pair.left, base)?, right))
    }

    #[inline(always)]
    pub fn arithmetic(&mut self, pair: &'p Binary, base: usize, numbers: impl Fn(f64, f64) -> Value) -> Eval<Value> {
        let (left, right) = self.operands_of(pair, base)?;
        match (left.as_number(), right.as_number()) {
            (Some(a), Some(b)) => Ok(numbers(a, b)),
            _ => self.operate(pair, left, right),
        }
    }

    #[inline(always)]
    pub fn equality<const EQUAL: bool>(&mut self, pair: &'p Binary, base: usize) -> Eval<Value> {
        let (left, right) = self.operands_of(pair, base)?;
        let equal = match (left.as_number(), right.as_number()) {
            (Some(a), Some(b)) => a == b,
            _ if !left.is_on_heap() || !right.is_on_heap() => left.is_identical(&right),
            _ => operators::equal(&left, &right),
        };
        Ok((equal == EQUAL).into())
    }

    #[inline(always)]
    pub fn binary(&mut self, pair: &'p Binary, base: usize) -> Eval<Value> {
        let (left, right) = self.operands_of(pair, base)?;
        if let (BinaryOp::Remainder, Some(a), Some(b)) = (pair.op, left.as_number(), right.as_number()) {
            return Ok(operators::remainder(a, b).into());
        }
        self.operate(pair, left, right)
    }

    #[inline(never)]
    fn operate(&mut self, pair: &'p Binary, left: Value, right: Value) -> Eval<Value> {
        if let Some(result) = operators::fast_path(pair.op, &left, &right) {
            self.allow_size(result.as_stored_list().map_or(0, |list| list.len()), &pair.location)?;
            return Ok(result);
        }
        if matches!(pair.op, BinaryOp::Remainder | BinaryOp::Multiply) && self.waits_for_children(&left) {
            let symbol = pair.op.symbol();
            let error = Diagnostic::error(format!("`{symbol}` after a call is an operator, not a modifier"));
            return Err(self.error(error.hint(format!("write `<< {symbol}` before the child")), pair.location));
        }
        self.here = pair.location;
        let apply = |this: &mut Self, semantics: Semantics| operators::binary(this, pair.op, semantics, &left, &right);
        let result = self.noting_dialect_rules(pair.semantics, pair.location, apply)?;
        if self.is_watching(pair.semantics, pair.location) {
            let new = |this: &mut Self| apply(this, Semantics::Dialect);
            self.compare_rules(pair.location, &result, new, || {
                format!("{} {} {}", shown(&left), pair.op.symbol(), shown(&right))
            });
        }
        Ok(result)
    }

    /// Whether `!` before this value is the root modifier. A list is judged by its first item.
    fn is_shape(&self, value: &Value) -> bool {
        let mut first = value;
        while let Some(items) = first.as_stored_list() {
            let Some(next) = items.iter().find(|item| !item.is_undef()) else { return false };
            first = next;
        }
        let is_block = first.as_record().is_some_and(|record| record.items.is_some());
        is_block || self.waits_for_children(first) || first.as_shape().is_some()
    }

    #[inline(always)]
    pub fn not(&mut self, unary: &'p Unary, base: usize) -> Eval<Value> {
        let operand = self.eval(&unary.operand, base)?;
        if operand.is_on_heap() && self.is_shape(&operand) {
            let shape = self.shape_of(&operand, unary.location)?;
            return Ok(Self::modified(shape, Modifier::Root).map_or(Value::UNDEF, Value::from));
        }
        Ok((!operand.is_true()).into())
    }

    #[inline(always)]
    pub fn unary(&mut self, unary: &'p Unary, base: usize) -> Eval<Value> {
        let operand = self.eval(&unary.operand, base)?;
        match (unary.op, operand.as_number()) {
            (UnaryOp::Negate, Some(number)) => Ok((-number).into()),
            _ => {
                self.here = unary.location;
                operators::unary(self, unary.op, &operand)
            }
        }
    }

    #[inline(always)]
    pub fn index(&mut self, code: &'p Index, base: usize) -> Eval<Value> {
        let index = self.eval(&code.index, base)?;
        if let Code::Local(slot) = code.target
            && let Some(item) = item(self.slot(base, slot), &index)
        {
            return Ok(item.clone());
        }
        let target = self.dispatch(&code.target, base)?;
        match item(&target, &index) {
            Some(item) => Ok(item.clone()),
            None => self.index_other(code, target, index),
        }
    }

    #[inline(never)]
    fn index_other(&mut self, code: &'p Index, target: Value, index: Value) -> Eval<Value> {
        self.refuse_brackets_after_call(&target, code.location)?;
        self.here = code.location;
        self.check_indexing(&target, [&index].into_iter(), code.location);
        let apply = |this: &mut Self, semantics: Semantics| operators::index(this, semantics, &target, &index);
        let result = self.noting_dialect_rules(code.semantics, code.location, apply)?;
        if index.is_on_heap() && self.is_watching(code.semantics, code.location) {
            let new = |this: &mut Self| apply(this, Semantics::Dialect);
            self.compare_rules(code.location, &result, new, || format!("{}[{}]", shown(&target), shown(&index)));
        }
        Ok(self.as_method_of(target, result))
    }

    /// A field of an object that is a function with a parameter `this` gets that object.
    fn as_method_of(&mut self, this: Value, field: Value) -> Value {
        let Some(made_at) = this.as_record().and_then(Record::made_at) else { return field };
        let function = match field.as_function() {
            Some(Function::Method { function, .. }) => function,
            _ => &field,
        };
        let Some(Function::Closure(closure)) = function.as_function() else { return field };
        if !self.program.routine(closure.routine).has_parameter("this") || !self.version().has(Behaviour::ObjectMethods)
        {
            return field;
        }
        self.note_object_differs_from_record(made_at, "one of its functions has a parameter `this`");
        Function::Method { function: function.clone(), this }.into()
    }

    /// `difference() [a, b]` indexes, and would quietly make no shape.
    fn refuse_brackets_after_call(&mut self, target: &Value, location: Location) -> Eval<()> {
        if !self.waits_for_children(target) {
            return Ok(());
        }
        let error = Diagnostic::error("`[` after a call is an index, not a list of children");
        Err(self.error(error.hint("write `<< [` before the children"), location))
    }

    pub fn selector(&mut self, axis: &'p Axis, base: usize) -> Eval<Selector> {
        let slice = match axis {
            Axis::Index(index) => return self.eval(index, base).map(Selector::Value),
            Axis::Slice(slice) => slice,
        };
        // As in a range, nothing runs after a part that is not a number. A snapshot always runs both ends.
        let mut is_numeric = true;
        let mut part = |code: &'p Option<Code>, always_runs: bool| {
            let code = code.as_ref().filter(|_| is_numeric || always_runs);
            let value = code.map(|code| self.eval(code, base)).transpose()?;
            is_numeric &= value.as_ref().is_none_or(|value| value.as_number().is_some());
            Ok(value)
        };
        let first = part(&slice.first, true)?;
        let last = part(&slice.last, slice.version.has(Behaviour::WarnsOfBadRanges))?;
        Ok(Selector::Slice { first, last, step: part(&slice.step, false)?.unwrap_or(1.0.into()) })
    }

    #[inline(never)]
    pub fn select(&mut self, code: &'p Select, base: usize) -> Eval<Value> {
        let target = self.eval(&code.target, base)?;
        self.refuse_brackets_after_call(&target, code.location)?;
        let axes = code.axes.iter().map(|axis| self.selector(axis, base)).collect::<Eval<Vec<Selector>>>()?;
        self.here = code.location;
        let indices = axes.iter().filter_map(|axis| if let Selector::Value(index) = axis { Some(index) } else { None });
        self.check_indexing(&target, indices, code.location);
        operators::select(self, &target, &axes)
    }

    #[inline(always)]
    pub fn member(&mut self, code: &'p Member, base: usize) -> Eval<Value> {
        let target = self.eval(&code.target, base)?;
        if let (Some(list), Some(axis)) = (target.as_stored_list(), code.axis) {
            return Ok(list.get(axis).cloned().unwrap_or_default());
        }
        self.here = code.location;
        self.check_member(&target, code.name, code.location);
        let field = operators::member(self, &target, code.name)?;
        Ok(self.as_method_of(target, field))
    }

    #[inline(never)]
    pub fn defined(&mut self, parts: &'p [Code; 2], base: usize) -> Eval<Value> {
        let (record, key) = (self.eval(&parts[0], base)?, self.eval(&parts[1], base)?);
        Ok(record.as_record().zip(field_name(&key)).is_some_and(|(record, name)| record.get(&name).is_some()).into())
    }

    #[inline(never)]
    pub fn record(&mut self, code: &'p Comprehension, base: usize) -> Eval<Value> {
        let pairs = self.comprehension(code, base)?;
        let field = |pair: &Value| {
            let field = match pair.as_list() {
                Some([key, value]) => field_name(key).map(|name| (name, value.clone())),
                _ => None,
            };
            field.ok_or_else(|| {
                let error = Diagnostic::error(format!("{} is not a field", shown(pair)));
                self.error(
                    error.hint("a record holds `name: value`, or the spread of a record or of `[#name, value]` pairs"),
                    code.location,
                )
            })
        };
        Ok(pairs.as_list().unwrap_or_default().iter().map(field).collect::<Eval<Record>>()?.into())
    }

    #[inline(never)]
    pub fn assign(&mut self, assign: &'p Assign, base: usize) -> Eval<()> {
        if assign.path.is_empty() && !assign.shared {
            *self.slot_mut(base, assign.slot) = self.eval(&assign.value, base)?;
            return Ok(());
        }
        let path = assign.path.iter().map(|key| self.eval(key, base)).collect::<Eval<Vec<Value>>>()?;
        let value = self.eval(&assign.value, base)?;
        let mut whole = self.slot_mut(base, assign.slot).take();
        if assign.shared {
            whole = whole.as_cell().map_or(Value::UNDEF, SharedCell::get);
        }
        self.here = assign.location;
        match &path[..] {
            [] => whole = value,
            path => operators::assign(self, &mut whole, path, value)?,
        }
        // Closures keep the variable that they captured, and so the value that it had.
        if assign.shared {
            let variable = SharedCell::unset();
            variable.set(whole);
            whole = variable.into();
        }
        *self.slot_mut(base, assign.slot) = whole;
        Ok(())
    }
}
