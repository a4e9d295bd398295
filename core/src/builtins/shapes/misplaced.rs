//! Warns of a function, shape or record where a built-in shape takes data. The shape would silently use its default.

use crate::builtins::{Host, LEADING_ARGUMENT};
use crate::value::{Value, View};

/// Points are lists in a list, and no parameter takes anything deeper.
const DEEPEST: u32 = 2;

#[inline]
pub fn warn_of_arguments(host: &mut dyn Host, shape: &str, params: &[&str], args: &[Value]) {
    for (at, value) in args.iter().enumerate().filter(|(_, value)| value.is_on_heap()) {
        let Some(found) = misplaced(value, DEEPEST) else { continue };
        // An old `linear_extrude` gets its first argument twice: as the file, and as the height that was meant.
        let is_repeated =
            at == 0 && params.last() == Some(&LEADING_ARGUMENT) && args[args.len() - 1].is_identical(value);
        if !is_repeated {
            let parameter = if params[at] == LEADING_ARGUMENT { "height" } else { params[at] };
            warn(host, &format!("`{parameter}` of {shape}()"), value, found);
        }
    }
}

/// `given` holds `$fn`, `$fa` and `$fs`.
#[cold]
pub fn warn_of_specials(host: &mut dyn Host, given: &[Value; 3]) {
    for (name, value) in ["`$fn`", "`$fa`", "`$fs`"].into_iter().zip(given) {
        if let Some(found) = misplaced(value, 0) {
            warn(host, name, value, found);
        }
    }
}

fn misplaced(value: &Value, depth: u32) -> Option<&Value> {
    // A block with several items serves as a list.
    let block = || value.as_record()?.items.as_ref().filter(|items| items.len() > 1);
    match value.as_stored_list().or_else(block) {
        Some(items) => {
            items.iter().filter(|item| item.is_on_heap()).find_map(|item| misplaced(item, depth.checked_sub(1)?))
        }
        None => (value.as_function().is_some() || value.as_shape().is_some() || value.as_record().is_some())
            .then_some(value),
    }
}

#[cold]
fn warn(host: &mut dyn Host, subject: &str, value: &Value, found: &Value) {
    let (kind, hint) = match found.view() {
        View::Record(record) if record.items.is_some() => {
            ("an object", "braces make an object; to give a value, write `let (name = …) value`")
        }
        View::Record(_) => ("a record", "pick one of its fields with `.name`"),
        View::Shape(_) => {
            ("a shape", "children go after the parentheses, and a module's result is never a number or a point")
        }
        _ => ("a function", "call it with its arguments"),
    };
    let verb = if value.is_identical(found) { "is" } else { "holds" };
    host.warn_in_dialect(format!("{subject} {verb} {kind}, which is ignored: {hint}"));
}
