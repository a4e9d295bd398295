//! Replacing a part of a list, string or record.

use super::indexing::{field_name, missing_field, place};
use crate::builtins::convert::{array, length};
use crate::builtins::{Host, brief, type_name};
use crate::value::{Eval, List, Stop, Value};

/// `target[path[0]][path[1]]… := new`, in place where nothing is shared. A symbol or string names a field.
pub fn assign(host: &mut dyn Host, target: &mut Value, path: &[Value], new: Value) -> Eval<()> {
    let mut part = target;
    for (depth, key) in path.iter().enumerate() {
        let is_last = depth + 1 == path.len();
        if is_last && part.as_text().is_some() {
            return replace_character(host, part, key, &new);
        }
        part = match field_name(key) {
            Some(name) => field_mut(host, part, name, is_last)?,
            None => item_mut(host, part, key)?,
        };
    }
    *part = new;
    Ok(())
}

fn field_mut<'v>(host: &mut dyn Host, target: &'v mut Value, name: &str, may_add: bool) -> Eval<&'v mut Value> {
    let kind = type_name(target);
    let Some(record) = target.as_record_mut() else {
        return Err(host.fail(format!("cannot set the field `{name}` of a value of type {kind}")));
    };
    if record.get(name).is_none() {
        if !may_add {
            return Err(missing_field(host, record, name));
        }
        record.set(name.into(), Value::UNDEF);
    }
    // Evaluating a block again would silently undo the change.
    record.deferred_block = None;
    record.get_mut(name).ok_or(Stop)
}

#[inline]
fn item_mut<'v>(host: &mut dyn Host, target: &'v mut Value, key: &Value) -> Eval<&'v mut Value> {
    let at = checked_place(host, target, key)?;
    if target.as_steps().is_some() {
        *target = array(host, target)?.unwrap_or_default().iter().cloned().collect();
    }
    let items: Option<&mut List> = if target.as_record().is_some() {
        target.as_record_mut().and_then(|block| {
            block.deferred_block = None;
            block.items.as_mut()
        })
    } else {
        target.as_stored_list_mut()
    };
    let item = items.and_then(|items| items.make_mut().get_mut(at));
    item.ok_or_else(|| host.fail("a character of a string has no parts to set".to_owned()))
}

#[inline]
fn checked_place(host: &mut dyn Host, target: &Value, key: &Value) -> Eval<usize> {
    match (length(target), key.as_number().and_then(place)) {
        (Some(length), Some(at)) if at < length => Ok(at as usize),
        (Some(length), _) => Err(host.fail(format!("cannot set item {} of a sequence of length {length}", brief(key)))),
        _ => Err(host.fail(format!("cannot set item {} of a value of type {}", brief(key), type_name(target)))),
    }
}

fn replace_character(host: &mut dyn Host, target: &mut Value, key: &Value, new: &Value) -> Eval<()> {
    let at = checked_place(host, target, key)?;
    let Some(new) = new.as_text().filter(|new| new.length() == 1).and_then(|new| new.char_at(0)) else {
        return Err(host.fail(format!("an item of a string is one character, and {} is not", brief(new))));
    };
    let letters = target.as_str().unwrap_or_default().chars().enumerate();
    *target = Value::text(letters.map(|(place, old)| if place == at { new } else { old }).collect::<String>());
    Ok(())
}
