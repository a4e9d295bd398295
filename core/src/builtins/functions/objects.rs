//! OpenSCAD's objects: `object`, `has_key`, `is_object`, and `import` of JSON.
//!
//! All of them take a record for an object, so that a translation may write one where nothing tells the two apart.

use rustc_hash::FxHashMap;

use super::{function, wrong_count, wrong_type};
use crate::builtins::convert::undefined;
use crate::builtins::{BuiltinFunction, Host, type_name};
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Eval, ObjectKeys, Record, Value};
use crate::version::Requirement::Enables;
use crate::version::{Behaviour, Feature};

pub const TABLE: &[BuiltinFunction] = &[
    BuiltinFunction { takes_names: true, ..function("object", object) }.needing(Enables(Feature::ObjectFunction)),
    function("has_key", has_key).needing(Enables(Feature::ObjectFunction)),
    function("is_object", is_object).needing(Enables(Feature::TextMetrics)),
    function("import", import).taking(&["file"]).needing(Enables(Feature::ImportFunction)),
];

/// Reports a use of `record` whose result depends on its being an object, if it is one.
pub fn note_object_use(host: &mut dyn Host, record: &Record, why: &str) {
    for &made_at in record.object.iter().flat_map(|keys| &keys.made_at) {
        host.note_object_differs_from_record(made_at, why);
    }
}

/// The keys of one of OpenSCAD's objects, as `for` gives them.
pub fn object_keys(host: &mut dyn Host, value: &Value) -> Option<Value> {
    let record = value.as_record()?;
    let keys = record.object.as_ref()?;
    note_object_use(host, record, "a loop runs over its keys");
    Some(keys.order.iter().map(|key| Value::text(key.as_str())).collect())
}

/// An object that is being made.
#[derive(Default)]
struct Entries {
    /// In order. A key that was deleted has no value.
    entries: Vec<(Name, Option<Value>)>,
    places: FxHashMap<Name, usize>,
    made_at: Vec<Location>,
}

impl Entries {
    fn set(&mut self, key: Name, value: Value) {
        let at = *self.places.entry(key).or_insert(self.entries.len());
        match self.entries.get_mut(at) {
            Some(entry) => entry.1 = Some(value),
            None => self.entries.push((key, Some(value))),
        }
    }

    /// Takes an argument without a name: an object to copy, or a list of `[key, value]` to set and `[key]` to delete.
    fn apply(&mut self, changes: &Value) -> Result<(), String> {
        if let Some(record) = changes.as_record() {
            record.in_order().for_each(|(key, value)| self.set(key, value.clone()));
            record.object.iter().flat_map(|keys| &keys.made_at).for_each(|&call| self.add_maker(call));
            return Ok(());
        }
        let found = type_name(changes);
        let changes = changes.as_list().ok_or_else(|| format!("must be an object or a list, and is a {found}"))?;
        for (at, change) in changes.iter().enumerate() {
            let parts = change.as_list().unwrap_or_default();
            match (parts.first().and_then(Value::as_str), parts) {
                (Some(key), [_, value]) => self.set(key.into(), value.clone()),
                (Some(key), [_]) => {
                    self.places.remove(&key.into()).into_iter().for_each(|at| self.entries[at].1 = None)
                }
                _ => {
                    return Err(format!("has an item {at} that is not [key, value] or [key], with a string for a key"));
                }
            }
        }
        Ok(())
    }

    fn add_maker(&mut self, call: Location) {
        if !self.made_at.contains(&call) {
            self.made_at.push(call);
        }
    }

    fn finish(mut self, host: &mut dyn Host) -> Value {
        self.made_at.retain(|&call| call != host.location());
        self.made_at.push(host.location());
        let fields: Vec<(Name, Value)> =
            self.entries.into_iter().filter_map(|(key, value)| Some((key, value?))).collect();
        let keys = ObjectKeys {
            order: fields.iter().map(|&(key, _)| key).collect(),
            made_at: self.made_at,
            escapes_strings: host.version().has(Behaviour::ObjectsEscapeStrings),
        };
        if fields.is_empty() {
            host.note_object_differs_from_record(host.location(), "it is empty, and so false");
        }
        let mut record: Record = fields.into_iter().collect();
        record.object = Some(Box::new(keys));
        record.into()
    }
}

/// An object with these entries, made by the running call.
pub fn new_object<'k>(host: &mut dyn Host, entries: impl IntoIterator<Item = (&'k str, Value)>) -> Value {
    let mut object = Entries::default();
    entries.into_iter().for_each(|(key, value)| object.set(key.into(), value));
    object.finish(host)
}

fn object(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let mut object = Entries::default();
    for (at, [name, value]) in args.as_chunks_mut().0.iter_mut().enumerate() {
        if let Some(name) = name.as_str() {
            object.set(name.into(), value.take());
        } else if let Err(problem) = object.apply(value) {
            host.note_object_differs_from_record(host.location(), "it is given an argument that makes it undef");
            return undefined(host, format!("object(): argument {at}, which has no name, {problem}"));
        }
        host.check_size(object.entries.len())?;
    }
    Ok(object.finish(host))
}

fn has_key(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [object, key] = &*args else { return wrong_count(host, "has_key") };
    match object.as_record().zip(key.as_str()) {
        Some((object, key)) => Ok(object.get(key).is_some().into()),
        None => wrong_type(host, "has_key"),
    }
}

fn is_object(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let [value] = &*args else { return wrong_count(host, "is_object") };
    Ok(value.as_record().is_some().into())
}

fn import(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let path = host.locate(args[0].as_str().unwrap_or_default());
    let Ok(bytes) = host.read(&path) else {
        return undefined(host, format!("Could not read file '{}'", path.display()));
    };
    // OpenSCAD reads one value, and ignores a byte order mark before it and anything after it.
    let text = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes);
    match serde::Deserialize::deserialize(&mut serde_json::Deserializer::from_slice(text)) {
        Ok(json) => from_json(host, &json),
        Err(error) => undefined(host, format!("Failed to parse file '{}': {error}", path.display())),
    }
}

/// The parser's limit on nesting bounds this recursion.
fn from_json(host: &mut dyn Host, json: &serde_json::Value) -> Eval<Value> {
    use serde_json::Value as Json;
    Ok(match json {
        Json::Null => Value::UNDEF,
        Json::Bool(truth) => (*truth).into(),
        Json::Number(number) => number.as_f64().map_or(Value::UNDEF, Value::number),
        Json::String(text) => Value::text(text.as_str()),
        Json::Array(items) => {
            host.check_size(items.len())?;
            items.iter().map(|item| from_json(host, item)).collect::<Eval<Value>>()?
        }
        Json::Object(members) => {
            let entries = members.iter().map(|(key, member)| Ok((key.as_str(), from_json(host, member)?)));
            let mut entries = entries.collect::<Eval<Vec<_>>>()?;
            entries.sort_by_key(|&(key, _)| key);
            new_object(host, entries)
        }
    })
}
