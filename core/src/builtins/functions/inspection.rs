//! Questions about a value's type, the version, and the modules in progress.

use super::{dialect_only, function, wrong_count, wrong_type_in_snapshots};
use crate::builtins::convert::{is_array, read_two_or_three, to_int, undefined};
use crate::builtins::{BuiltinFunction, Host};
use crate::value::{Eval, Value, View};
use crate::version::{Behaviour, Version};

macro_rules! test {
    ($kind:ident $name:literal, $test:expr) => {
        $kind($name, |host, args| match &*args {
            [value] => Ok(Value::bool(($test)(value))),
            _ => wrong_count(host, $name),
        })
    };
}

pub const TABLE: &[BuiltinFunction] = &[
    test!(function "is_undef", Value::is_undef),
    test!(function "is_bool", |value: &Value| value.as_bool().is_some()),
    test!(function "is_num", |value: &Value| value.as_number().is_some_and(|number| !number.is_nan())),
    test!(function "is_string", |value: &Value| value.as_text().is_some()),
    test!(function "is_list", |value: &Value| is_array(value) || value.as_list().is_some()),
    test!(function "is_function", |value: &Value| value.as_function().is_some()),
    test!(dialect_only "is_record", |value: &Value| value.as_record().is_some()),
    test!(dialect_only "is_shape", |value: &Value| value.as_shape().is_some()),
    test!(dialect_only "is_symbol", |value: &Value| !is_array(value) && matches!(value.view(), View::Symbol(_))),
    function("version", |host, _| Ok(version(host).into_iter().collect())),
    function("version_num", version_num),
    function("parent_module", parent_module),
];

/// The year, month and day. With `DatedVersion` flipped, 2021.01 answers as a snapshot does, and the reverse.
fn version(host: &mut dyn Host) -> [f64; 3] {
    let own = host.version();
    let date = match host.depends_on_behaviour(Behaviour::DatedVersion) {
        true if own.is_snapshot() => own.date(),
        true => Version::SNAPSHOT.date(),
        false => Version::STABLE.date(),
    };
    [date.year.into(), date.month.into(), date.day.into()]
}

fn version_num(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let mut version = if args.is_empty() { version(host) } else { [0.0; 3] };
    let is_read = args.first().is_none_or(|given| read_two_or_three(given, &mut version, 0.0));
    let [year, month, day] = version;
    Ok(if is_read { (year * 10_000.0 + month * 100.0 + day).into() } else { Value::UNDEF })
}

fn parent_module(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let levels = match args {
        [] => Some(1),
        [levels] => levels.as_number().map(to_int),
        _ => return wrong_count(host, "parent_module"),
    };
    let Some(levels) = levels else { return wrong_type_in_snapshots(host, "parent_module") };
    let Ok(up) = usize::try_from(levels) else {
        return undefined(host, format!("Negative parent module index ({levels}) not allowed"));
    };
    match host.modules().iter().rev().nth(up) {
        Some(name) => Ok(Value::text(name.as_str())),
        None => {
            undefined(host, format!("Parent module index ({levels}) greater than the number of modules on the stack"))
        }
    }
}
