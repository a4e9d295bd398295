//! The dialect's functions of arrays.

use super::{dialect_only, misuse};
use crate::builtins::convert::{array, list};
use crate::builtins::operators::{self, arrays::dimensions};
use crate::builtins::{BuiltinFunction, Host, Semantics};
use crate::stack;
use crate::syntax::ast::BinaryOp;
use crate::value::{Eval, List, Value};

pub const TABLE: &[BuiltinFunction] = &[
    dialect_only("update", update),
    dialect_only("dim", dim),
    dialect_only("transpose", transpose),
    dialect_only("flatten", flatten),
    BuiltinFunction { curried: true, ..dialect_only("map", map) },
    dialect_only("sum", |host, args| fold(host, "sum", BinaryOp::Add, 0.0, args)),
    dialect_only("product", |host, args| fold(host, "product", BinaryOp::EachMultiply, 1.0, args)),
    dialect_only("dot", dot),
    dialect_only("all", |host, args| has_leaf(host, "all", false, args).map(|found| (!found).into())),
    dialect_only("any", |host, args| has_leaf(host, "any", true, args).map(Value::bool)),
];

fn only_list<'v>(host: &mut dyn Host, name: &str, args: &'v [Value]) -> Eval<&'v [Value]> {
    let items = if let [only] = args { list(host, only)? } else { None };
    items.ok_or_else(|| misuse(host, name, "one list", args))
}

fn update(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [target, place, new] = args else {
        return Err(misuse(host, "update", "a value, an index or a path, and the new item", args));
    };
    let path = array(host, place)?.unwrap_or(std::slice::from_ref(place));
    operators::assign(host, target, path, new.take())?;
    Ok(target.take())
}

fn dim(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [value] = args else { return Err(misuse(host, "dim", "one value", args)) };
    Ok(dimensions(value).into_iter().map(|length| length as f64).collect())
}

fn transpose(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let mut rows = Vec::new();
    for row in only_list(host, "transpose", args)? {
        rows.push(array(host, row)?.ok_or_else(|| misuse(host, "transpose", "a list of lists", args))?);
    }
    let width = rows.first().map_or(0, |top| top.len());
    if let Some(other) = rows.iter().find(|row| row.len() != width) {
        let other = other.len();
        return Err(
            host.fail(format!("the dimensions of the rows do not match for `transpose`: [{width}] and [{other}]"))
        );
    }
    let column = |at: usize| {
        host.check_size(rows.len())?;
        Ok(rows.iter().map(|row| row[at].clone()).collect::<Value>())
    };
    (0..width).map(column).collect()
}

/// Visits everything in nested lists that is not a list, until `visit` gives false.
fn leaves(host: &mut dyn Host, items: &[Value], seen: &mut usize, visit: &mut dyn FnMut(&Value) -> bool) -> Eval<bool> {
    *seen += items.len();
    host.check_size(*seen)?;
    for item in items {
        let goes_on = match array(host, item)? {
            Some(inner) => stack::descend(|| leaves(host, inner, seen, visit))?,
            None => visit(item),
        };
        if !goes_on {
            return Ok(false);
        }
    }
    Ok(true)
}

fn flatten(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let (items, mut flat) = (only_list(host, "flatten", args)?, List::new());
    leaves(host, items, &mut 0, &mut |leaf| {
        flat.push(leaf.clone());
        true
    })?;
    Ok(flat.into())
}

/// `all` and `any` look through nested lists, so that they answer for a whole matrix of comparisons.
fn has_leaf(host: &mut dyn Host, name: &str, truth: bool, args: &[Value]) -> Eval<bool> {
    let items = only_list(host, name, args)?;
    Ok(!leaves(host, items, &mut 0, &mut |leaf| leaf.is_true() != truth)?)
}

fn map(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    if let [function, sequence] = &*args
        && function.as_function().is_some()
    {
        if let Some(text) = sequence.as_str() {
            return text.chars().map(|letter| host.call(function, &[Value::letter(letter)])).collect();
        }
        if let Some(items) = list(host, sequence)? {
            return items.iter().map(|item| host.call(function, std::slice::from_ref(item))).collect();
        }
    }
    Err(misuse(host, "map", "a function, and then a list or string", args))
}

fn fold(host: &mut dyn Host, name: &str, op: BinaryOp, identity: f64, args: &[Value]) -> Eval<Value> {
    let items = only_list(host, name, args)?;
    items.iter().try_fold(identity.into(), |total, item| operators::binary(host, op, Semantics::Dialect, &total, item))
}

fn dot(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [a, b] = args else { return Err(misuse(host, "dot", "two arrays", args)) };
    operators::binary(host, BinaryOp::TensorProduct, Semantics::Dialect, a, b)
}
