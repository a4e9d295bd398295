//! The dialect's functions of records.

use super::{dialect_only, misuse};
use crate::builtins::{BuiltinFunction, Host};
use crate::syntax::ast::Name;
use crate::value::{Eval, Record, Value};

pub const TABLE: &[BuiltinFunction] = &[dialect_only("fields", fields), dialect_only("merge", merge)];

/// A block without definitions is a plain list, and `{}` is one, so an empty list has no fields.
fn fields_of(value: &Value) -> Option<&[(Name, Value)]> {
    value.as_record().map(Record::fields).or_else(|| value.as_stored_list()?.is_empty().then_some(&[]))
}

fn fields(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    match if let [record] = &*args { fields_of(record) } else { None } {
        Some(fields) => Ok(fields.iter().map(|&(name, _)| Value::symbol(name)).collect()),
        None => Err(misuse(host, "fields", "one record", args)),
    }
}

fn merge(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let records = if let [only] = &*args { only.as_stored_list() } else { None };
    let Some(all) = records.and_then(|records| records.iter().map(fields_of).collect::<Option<Vec<_>>>()) else {
        return Err(misuse(host, "merge", "one list of records", args));
    };
    host.check_size(all.iter().map(|fields| fields.len()).sum())?;
    Ok(all.into_iter().flatten().cloned().collect::<Record>().into())
}
