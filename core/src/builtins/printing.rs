//! Values in echoes, strings and messages.

use super::Host;
use crate::shape::{Printer, Style};
use crate::value::{Eval, Stop, Value, View};

const LONGEST_IN_MESSAGE: usize = 2000;

/// Appends all of a value as `echo` prints it, or fails on the limit for the size of a string.
pub fn print_whole(host: &mut dyn Host, out: &mut String, value: &Value) -> Eval<()> {
    let mut has_room = |length| host.check_size(length).is_ok();
    let mut printer = Printer::new(out, Style::Echo, &mut has_room);
    printer.value(value).map_err(|_| Stop)?;
    for made_at in printer.objects_made_at {
        host.note_object_differs_from_record(made_at, "it is printed, and a record prints in another form");
    }
    Ok(())
}

/// A value as `echo` prints it, cut to a size that suits a message.
pub fn brief(value: &Value) -> String {
    let mut out = String::new();
    let cut = Printer::new(&mut out, Style::Echo, &mut |_| false).value(value).is_err();
    if cut || out.len() > LONGEST_IN_MESSAGE {
        out.truncate(out.floor_char_boundary(LONGEST_IN_MESSAGE));
        out.push('…');
    }
    out
}

/// The name of a file or layer: a string itself, nothing for `undef`, and anything else as `echo` prints it.
pub(super) fn text_or_empty(value: &Value) -> String {
    value.as_str().map_or_else(|| if value.is_undef() { String::new() } else { brief(value) }, str::to_owned)
}

/// What OpenSCAD's warnings call a value of this type.
pub fn type_name(value: &Value) -> &'static str {
    if value.as_steps().is_some() {
        return "vector";
    }
    match value.view() {
        View::Undef => "undefined",
        View::Bool(_) => "bool",
        View::Number(_) => "number",
        View::Text(_) => "string",
        View::List(_) | View::Steps(_) => "vector",
        View::Range(_) => "range",
        View::Symbol(_) => "symbol",
        View::Record(record) if record.object.is_some() => "object",
        View::Record(_) => "record",
        View::Function(_) => "function",
        View::Shape(_) => "shape",
    }
}
