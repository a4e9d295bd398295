//! The built-in functions, in tables by topic.

mod arrays;
mod dxf;
mod evaluation;
mod extremes;
mod inspection;
mod lists;
mod math;
mod metrics;
mod objects;
mod random;
mod records;
mod search;
mod sequences;
mod twister;
mod vectors;

pub use objects::{note_object_use, object_keys};
pub use twister::Random;

use super::convert::undefined;
use super::{BuiltinFunction, Extension, Host, Implementation, brief};
use crate::value::{Eval, Stop, Value};
use crate::version::{Behaviour, Requirement};

pub static TABLES: &[&[BuiltinFunction]] = &[
    math::TABLE,
    extremes::TABLE,
    vectors::TABLE,
    sequences::TABLE,
    search::TABLE,
    random::TABLE,
    inspection::TABLE,
    dxf::TABLE,
    arrays::TABLE,
    lists::TABLE,
    records::TABLE,
    objects::TABLE,
    metrics::TABLE,
];

/// A function of both languages.
const fn function(name: &'static str, call: Implementation) -> BuiltinFunction {
    BuiltinFunction {
        name,
        params: &[],
        positional: 0,
        takes_names: false,
        call,
        extension: None,
        dialect_only: false,
        curried: false,
        is_added_later: false,
        needs: None,
    }
}

/// A function that gives more in the dialect, for the arguments that `applies` accepts.
const fn extended(
    name: &'static str,
    old: Implementation,
    applies: fn(&[Value]) -> bool,
    new: Implementation,
) -> BuiltinFunction {
    BuiltinFunction { extension: Some(Extension { applies, call: new }), ..function(name, old) }
}

const fn dialect_only(name: &'static str, call: Implementation) -> BuiltinFunction {
    BuiltinFunction { dialect_only: true, ..function(name, call) }
}

impl BuiltinFunction {
    const fn needing(self, requirement: Requirement) -> Self {
        Self { needs: Some(requirement), ..self }
    }

    /// The same function, taking each of `params` by name or by position.
    const fn taking(self, params: &'static [&'static str]) -> Self {
        Self { params, positional: params.len(), ..self }
    }
}

/// Gives `undef`, of which only snapshots warn.
#[cold]
fn wrong_type_in_snapshots(host: &mut dyn Host, name: &str) -> Eval<Value> {
    if host.version().has(Behaviour::WarnsOfArgumentTypes) { wrong_type(host, name) } else { Ok(Value::UNDEF) }
}

#[cold]
fn wrong_count(host: &mut dyn Host, name: &str) -> Eval<Value> {
    undefined(host, format!("{name}() number of parameters does not match"))
}

#[cold]
fn wrong_type(host: &mut dyn Host, name: &str) -> Eval<Value> {
    undefined(host, format!("{name}() parameter could not be converted"))
}

/// The error for a bad call of one of the dialect's own functions.
#[cold]
fn misuse(host: &mut dyn Host, name: &str, takes: &str, args: &[Value]) -> Stop {
    let given =
        if args.is_empty() { "nothing".to_owned() } else { args.iter().map(brief).collect::<Vec<_>>().join(", ") };
    host.fail(format!("`{name}` takes {takes}, and was given {given}"))
}
