//! `sort`, `reverse`, `filter`, `reduce` and `zip`.

use std::cmp::Ordering;

use super::{dialect_only, misuse};
use crate::builtins::convert::list;
use crate::builtins::operators::total_order;
use crate::builtins::{BuiltinFunction, Host, Implementation};
use crate::value::{Eval, Function, List, Value};

pub const TABLE: &[BuiltinFunction] = &[
    added_later("sort", sort),
    added_later("reverse", reverse),
    added_later("zip", zip),
    BuiltinFunction { curried: true, ..added_later("filter", filter) },
    BuiltinFunction { curried: true, ..added_later("reduce", reduce) },
];

const fn added_later(name: &'static str, call: Implementation) -> BuiltinFunction {
    BuiltinFunction { is_added_later: true, ..dialect_only(name, call) }
}

/// The items of a list, block or group, or the characters of a string.
fn items_of(host: &mut dyn Host, sequence: &Value) -> Eval<Option<List>> {
    if let Some(stored) = sequence.as_stored_list() {
        return Ok(Some(stored.clone()));
    }
    if let Some(text) = sequence.as_str() {
        return Ok(Some(text.chars().map(Value::letter).collect()));
    }
    let items = list(host, sequence)?.map(|items| items.iter().cloned().collect());
    Ok(items.or_else(|| sequence.as_shape()?.items()))
}

/// Collects `items` into a string if `sequence` is one, and otherwise into a list.
fn collect_like(sequence: &Value, items: impl Iterator<Item = Value>) -> Value {
    match sequence.as_text() {
        Some(_) => Value::text(items.filter_map(|item| item.as_str()?.chars().next()).collect::<String>()),
        None => items.collect(),
    }
}

fn reverse(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let items = if let [sequence] = &*args { items_of(host, sequence)? } else { None };
    let items = items.ok_or_else(|| misuse(host, "reverse", "one list or string", args))?;
    Ok(collect_like(&args[0], items.iter().rev().cloned()))
}

/// Ascending and stable: by the items, or by what a function gives for each.
fn sort(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let (key, items) = match &*args {
        [key] if key.as_function().is_some() => {
            return Ok(Function::Builtin { name: "sort".into(), given: Some([key.clone()].into()) }.into());
        }
        [sequence] => (None, items_of(host, sequence)?),
        [key, sequence] if key.as_function().is_some() => (Some(key), items_of(host, sequence)?),
        _ => (None, None),
    };
    let items =
        items.ok_or_else(|| misuse(host, "sort", "a list, or a function that gives a key and then a list", args))?;
    let keys = match key {
        Some(key) => items.iter().map(|item| host.call(key, std::slice::from_ref(item))).collect::<Eval<List>>()?,
        None => items.clone(),
    };
    let mut places: Vec<usize> = (0..items.len()).collect();
    let mut unordered = None;
    merge_sort(&mut places, &mut |a, b| {
        total_order(&keys[a], &keys[b]).unwrap_or_else(|types| {
            unordered.get_or_insert(types);
            Ordering::Equal
        })
    });
    match unordered {
        Some([a, b]) => Err(host.fail(format!("`sort` cannot order a value of type {a} and one of type {b}"))),
        None => Ok(collect_like(&args[args.len() - 1], places.into_iter().map(|at| items[at].clone()))),
    }
}

/// The standard sort may panic if the order is not consistent, as it is not among values of several types.
fn merge_sort(places: &mut [usize], order: &mut dyn FnMut(usize, usize) -> Ordering) {
    if places.len() < 2 {
        return;
    }
    let middle = places.len() / 2;
    merge_sort(&mut places[..middle], order);
    merge_sort(&mut places[middle..], order);
    let (mut next, mut right) = (0, middle);
    let first_half = places[..middle].to_vec();
    for left in first_half {
        while right < places.len() && order(places[right], left).is_lt() {
            places[next] = places[right];
            (next, right) = (next + 1, right + 1);
        }
        places[next] = left;
        next += 1;
    }
}

fn filter(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    if let [test, sequence] = &*args
        && test.as_function().is_some()
        && let Some(items) = items_of(host, sequence)?
    {
        let mut kept = Vec::new();
        for item in items.iter() {
            if host.call(test, std::slice::from_ref(item))?.is_true() {
                kept.push(item.clone());
            }
        }
        return Ok(collect_like(sequence, kept.into_iter()));
    }
    Err(misuse(host, "filter", "a function, and then a list or string", args))
}

/// Combines from the left, starting with the first item or with a value that is given before the list.
fn reduce(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    if let [combine, start @ .., sequence] = &*args
        && combine.as_function().is_some()
        && start.len() <= 1
        && let Some(items) = items_of(host, sequence)?
    {
        let mut all = start.iter().chain(items.iter()).cloned();
        let advice = "`reduce` of an empty list needs a value to start with: write `reduce(f, start, list)`";
        let first = all.next().ok_or_else(|| host.fail(advice.to_owned()))?;
        return all.try_fold(first, |total, item| host.call(combine, &[total, item]));
    }
    Err(misuse(host, "reduce", "a function, a value to start with if there is one, and a list", args))
}

/// The first items of all the lists, then the second, and so on, for as long as the shortest lasts.
fn zip(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let lists = args.iter().map(|sequence| items_of(host, sequence)).collect::<Eval<Option<Vec<List>>>>()?;
    let lists = lists.filter(|lists| lists.len() > 1).ok_or_else(|| misuse(host, "zip", "two lists or more", args))?;
    let count = lists.iter().map(|items| items.len()).min().unwrap_or(0);
    host.check_size(count.saturating_mul(lists.len()))?;
    Ok((0..count).map(|at| lists.iter().map(|items| items[at].clone()).collect::<Value>()).collect())
}
