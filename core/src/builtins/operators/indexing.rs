//! Items, fields, picks and slices.

use crate::builtins::convert::{array, is_array, length};
use crate::builtins::functions::note_object_use;
use crate::builtins::{Host, Semantics};
use crate::stack;
use crate::syntax::ast::Name;
use crate::value::{Eval, List, Record, Steps, Stop, Value, View};
use crate::version::{Behaviour, Feature};

/// One axis of an index.
#[derive(Clone, Debug)]
pub enum Selector {
    Value(Value),
    /// `first..last by step`; an end that is left out is `None`.
    Slice {
        first: Option<Value>,
        last: Option<Value>,
        step: Value,
    },
}

/// The place that a number names. OpenSCAD drops the fraction, so -0.5 is the first place.
#[inline]
pub(super) fn place(index: f64) -> Option<u64> {
    (index > -1.0).then_some(index as u64)
}

/// The field that a symbol or a string names.
pub(super) fn field_name(key: &Value) -> Option<&str> {
    match key.as_steps().map_or_else(|| key.view(), View::Steps) {
        View::Symbol(name) => Some(name.as_str()),
        View::Text(text) => Some(text.as_str()),
        _ => None,
    }
}

#[inline]
fn item(target: &Value, index: f64) -> Option<Value> {
    let at = place(index)?;
    if let Some(steps) = target.as_steps() {
        return (at < steps.count).then(|| steps.item(at).into());
    }
    let at = usize::try_from(at).ok()?;
    match target.view() {
        View::Text(text) => text.char_at(at).map(Value::letter),
        View::Range(range) => [range.begin, range.step, range.end].get(at).map(|&part| part.into()),
        _ => target.as_list()?.get(at).cloned(),
    }
}

/// `target[index]`
pub fn index(host: &mut dyn Host, semantics: Semantics, target: &Value, index: &Value) -> Eval<Value> {
    if let Some(items) = target.group_items().filter(|_| semantics == Semantics::Dialect) {
        self::index(host, semantics, &items, index)
    } else if let Some(number) = index.as_number() {
        Ok(item(target, number).unwrap_or_default())
    } else if let Some(record) = target.as_record()
        && let Some(name) = field_name(index)
    {
        field(host, record, name)
    } else if semantics == Semantics::Dialect && is_array(index) {
        pick(host, target, index, &[])
    } else {
        Ok(Value::UNDEF)
    }
}

/// `target[i, a..b]`
pub fn select(host: &mut dyn Host, target: &Value, axes: &[Selector]) -> Eval<Value> {
    let Some((axis, rest)) = axes.split_first() else { return Ok(target.clone()) };
    let items = target.group_items();
    let target = items.as_ref().unwrap_or(target);
    stack::descend(|| match axis {
        Selector::Value(indices) => pick(host, target, indices, rest),
        Selector::Slice { first, last, step } => {
            match length(target).and_then(|length| slice_indices(first.as_ref(), last.as_ref(), step, length)) {
                Some(indices) => slice(host, target, &indices, rest),
                None => Ok(Value::UNDEF),
            }
        }
    })
}

/// One item, or a list of items in the shape of `indices`. What is picked from a string is a string.
fn pick(host: &mut dyn Host, target: &Value, indices: &Value, rest: &[Selector]) -> Eval<Value> {
    let can_pick = is_array(indices) && (length(target).is_some() || target.as_record().is_some());
    if !can_pick {
        let item = index(host, Semantics::Old, target, indices)?;
        return select(host, &item, rest);
    }
    let indices = array(host, indices)?.unwrap_or_default();
    host.check_size(indices.len())?;
    let picked: Eval<List> = stack::descend(|| indices.iter().map(|index| pick(host, target, index, rest)).collect());
    let picked = picked?;
    let letters: Option<String> = target.as_text().and_then(|_| picked.iter().map(Value::as_str).collect());
    Ok(letters.map_or_else(|| picked.into(), Value::text))
}

fn slice(host: &mut dyn Host, target: &Value, indices: &Steps, rest: &[Selector]) -> Eval<Value> {
    if let Some(steps) = target.as_steps().filter(|steps| rest.is_empty() && is_whole(steps) && is_whole(indices)) {
        return Ok(Steps::counted(steps.item(indices.first as u64), steps.step * indices.step, indices.count).into());
    }
    host.check_size(usize::try_from(indices.count).unwrap_or(usize::MAX))?;
    if let Some(text) = target.as_text().filter(|_| rest.is_empty()) {
        // A string finds its characters quickly only in ascending order.
        let backwards = indices.step < 0.0;
        let ascending = (0..indices.count).map(|at| indices.item(if backwards { indices.count - 1 - at } else { at }));
        let letters: String = ascending.filter_map(|index| text.char_at(index as usize)).collect();
        return Ok(Value::text(if backwards { letters.chars().rev().collect() } else { letters }));
    }
    let mut items = List::with_capacity(indices.count as usize);
    for index in indices.iter() {
        items.push(select(host, &item(target, index).unwrap_or_default(), rest)?);
    }
    Ok(items.into())
}

/// Whether every item is a whole number that is computed without rounding.
fn is_whole(steps: &Steps) -> bool {
    let reach = steps.first.abs() + steps.step.abs() * steps.count as f64;
    steps.first.fract() == 0.0 && steps.step.fract() == 0.0 && reach < 2f64.powi(53)
}

/// The indices that a slice takes from a sequence of `length` items; `None` if a part is not a number.
pub fn slice_indices(first: Option<&Value>, last: Option<&Value>, step: &Value, length: u64) -> Option<Steps> {
    let step = step.as_number()?;
    let top = length as f64 - 1.0;
    let (start, end) = if step < 0.0 { (top, 0.0) } else { (0.0, top) };
    let first = first.map_or(Some(start), Value::as_number)?;
    let last = last.map_or(Some(end), Value::as_number)?;
    let is_before = |a: f64, b: f64| if step < 0.0 { a > b } else { a < b };
    // A slice that starts outside the sequence keeps its stride.
    let first = match (start - first) / step {
        _ if !is_before(first, start) => first,
        strides if strides.is_finite() => first + strides.ceil() * step,
        _ => start,
    };
    Some(Steps::new(first, step, if is_before(end, last) { end } else { last }))
}

/// `target.name`
pub fn member(host: &mut dyn Host, target: &Value, name: Name) -> Eval<Value> {
    if let Some(record) = target.as_record() {
        return field(host, record, &name);
    }
    let names = if is_array(target) {
        if let Some(picked) = swizzle(host, target, &name) {
            return Ok(picked);
        }
        ["x", "y", "z"]
    } else if matches!(target.view(), View::Range(_)) {
        ["begin", "step", "end"]
    } else {
        return Ok(Value::UNDEF);
    };
    Ok(names.iter().position(|&known| name == known).and_then(|at| item(target, at as f64)).unwrap_or_default())
}

/// `.w`, `.r` or `.zyx` of a list, in a version that has them: up to four letters of `xyzw`, or of `rgba`.
fn swizzle(host: &mut dyn Host, target: &Value, name: &str) -> Option<Value> {
    if matches!(name, "x" | "y" | "z" | "") || name.len() > 4 {
        return None;
    }
    let axes = ["xyzw", "rgba"].into_iter().find(|axes| name.chars().all(|letter| axes.contains(letter)))?;
    if !host.version().enables(Feature::VectorSwizzle) && !host.depends_on_behaviour(Behaviour::Swizzles) {
        return None;
    }
    let mut picked =
        name.chars().map(|letter| axes.find(letter).and_then(|at| item(target, at as f64)).unwrap_or_default());
    if name.len() == 1 { picked.next() } else { Some(picked.collect()) }
}

fn field(host: &mut dyn Host, record: &Record, name: &str) -> Eval<Value> {
    match record.get(name) {
        Some(value) => Ok(value.clone()),
        None if record.object.is_some() => {
            note_object_use(host, record, &format!("its missing key `{name}` is read"));
            Ok(Value::UNDEF)
        }
        None => Err(missing_field(host, record, name)),
    }
}

#[cold]
pub(super) fn missing_field(host: &mut dyn Host, record: &Record, name: &str) -> Stop {
    const MOST_LISTED: usize = 12;
    let mut names: Vec<&str> = record.fields().iter().take(MOST_LISTED).map(|(name, _)| name.as_str()).collect();
    if record.fields().len() > MOST_LISTED {
        names.push("…");
    }
    let has = if names.is_empty() { "none".to_owned() } else { names.join(", ") };
    host.fail(format!("the record has no field `{name}` (it has {has})"))
}
