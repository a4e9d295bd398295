//! Lists and strings.

use super::{
    dialect_only, extended, function, misuse, note_object_use, wrong_count, wrong_type, wrong_type_in_snapshots,
};
use crate::builtins::convert::{array, length, list, to_unsigned, undefined};
use crate::builtins::operators::old_count;
use crate::builtins::{BuiltinFunction, Host, brief, print_whole};
use crate::stack;
use crate::value::{Eval, List, Operation, Value, View};
use crate::version::Behaviour;

/// OpenSCAD's `chr` refuses an old range of this many items.
const TOO_MANY_CODES: u32 = 10_000;

pub const TABLE: &[BuiltinFunction] = &[
    function("len", len),
    dialect_only("count", count),
    extended("concat", concat, |args| !args.is_empty() && args.iter().all(|arg| arg.as_text().is_some()), str),
    function("str", str),
    function("chr", chr),
    function("ord", ord),
];

fn len(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [sequence] = args else { return wrong_count(host, "len") };
    if let Some(length) = length(sequence).or_else(|| group_length(sequence)) {
        return Ok(as_number(length));
    }
    match sequence.as_record().filter(|record| record.object.is_some()) {
        Some(object) if host.depends_on_behaviour(Behaviour::ObjectLength) => {
            note_object_use(host, object, "`len` counts its keys");
            Ok(as_number(object.fields().len() as u64))
        }
        _ => wrong_type(host, "len"),
    }
}

fn group_length(value: &Value) -> Option<u64> {
    value.as_shape().filter(|node| matches!(node.operation, Operation::Group)).map(|node| node.children.len() as u64)
}

fn count(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let counted = if let [sequence] = args { length(sequence).or_else(|| group_length(sequence)) } else { None };
    counted.map(as_number).ok_or_else(|| misuse(host, "count", "one list or string", args))
}

#[inline]
fn as_number(length: u64) -> Value {
    Value::number(if length == u64::MAX { f64::INFINITY } else { length as f64 })
}

fn concat(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let mut total = 0usize;
    for arg in &*args {
        total = total.saturating_add(list(host, arg)?.map_or(1, <[Value]>::len));
    }
    host.check_size(total)?;
    let (mut joined, rest) = match args {
        [first, rest @ ..] if first.as_stored_list().is_some() => {
            (first.take().into_stored_list().unwrap_or_default(), rest)
        }
        _ => (List::with_capacity(total), args),
    };
    if total > joined.len() {
        joined.reserve(total - joined.len());
        for arg in rest {
            match arg.as_list() {
                Some(items) => joined.extend_from_slice(items),
                None => joined.push(arg.take()),
            }
        }
    }
    Ok(joined.into())
}

fn str(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let mut text = String::with_capacity(32);
    for arg in &*args {
        match arg.as_str() {
            Some(part) => {
                host.check_size(text.len() + part.len())?;
                text.push_str(part);
            }
            None => print_whole(host, &mut text, arg)?,
        }
    }
    Ok(Value::text(text))
}

fn chr(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    /// `visited` bounds the walk of a list that shares its parts and holds no valid code.
    fn push_codes(host: &mut dyn Host, text: &mut String, codes: &[Value], visited: &mut usize) -> Eval<()> {
        *visited += codes.len();
        host.check_size(*visited)?;
        for code in codes {
            if let Some(inner) = array(host, code)? {
                stack::descend(|| push_codes(host, text, inner, visited))?;
                continue;
            }
            match code.view() {
                View::Number(code) => text.extend(letter(code)),
                View::Range(range) if old_count(range) >= TOO_MANY_CODES => {
                    host.warn(format!("Bad range parameter in chr(): too many elements ({}).", old_count(range)));
                }
                View::Range(range) => {
                    *visited += old_count(range) as usize;
                    text.extend(range.steps().iter().take(old_count(range) as usize).filter_map(letter));
                }
                _ => {}
            }
        }
        Ok(())
    }
    if let [code] = &*args
        && let Some(letter) = code.as_number().and_then(letter)
    {
        return Ok(Value::letter(letter));
    }
    let mut text = String::new();
    push_codes(host, &mut text, args, &mut 0)?;
    Ok(Value::text(text))
}

fn letter(code: f64) -> Option<char> {
    char::from_u32(to_unsigned(code)).filter(|&letter| code > 0.0 && letter != '\0')
}

fn ord(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    match &*args {
        [] => wrong_type_in_snapshots(host, "ord"),
        [only] => match only.as_str() {
            Some(text) => Ok(text.chars().next().map_or(Value::UNDEF, |first| f64::from(u32::from(first)).into())),
            None => undefined(host, format!("ord() argument {} is not of type string", brief(only))),
        },
        _ => undefined(host, format!("ord() called with {} arguments, only 1 argument expected", args.len())),
    }
}
