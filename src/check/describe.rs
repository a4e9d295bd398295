//! Nodes and echoes as text, with every digit that the comparison sees.

use std::fmt::Write;
use std::path::Path;

use super::tree::Item;
use crate::eval::Message;
use crate::stack;
use crate::value::{Operation, Value, View};

/// A node without its children. A data file is named without its folder.
pub fn item(item: &Item<'_>) -> String {
    let marks = [(item.modifiers.background, "%"), (item.modifiers.highlight, "#")];
    let mut text: String = marks.into_iter().filter_map(|(is_set, mark)| is_set.then_some(mark)).collect();
    text.push_str(item.node.operation.name());
    text.push('(');
    match &item.node.operation {
        Operation::Group => {}
        Operation::Transform(matrix) => {
            let rows = matrix.iter().map(|row| row.iter().map(|&x| Value::number(x)).collect::<Value>());
            write_value(&rows.collect(), &mut text);
        }
        operation => {
            let arguments = operation.arguments_as_given();
            for (index, (name, value)) in arguments.iter().filter(|(name, _)| *name != "timestamp").enumerate() {
                text.push_str(if index == 0 { "" } else { ", " });
                text.extend([*name, if name.is_empty() { "" } else { " = " }]);
                match value.as_str().filter(|_| *name == "file").and_then(|path| Path::new(path).file_name()) {
                    Some(file) => text.push_str(&format!("{:?}", file.to_string_lossy())),
                    None => write_value(value, &mut text),
                }
            }
        }
    }
    text + ")"
}

/// An echo's values, where its own text has too few digits to show a difference.
pub fn echo_exactly(echo: &Message) -> String {
    let mut text = String::new();
    write_values(&echo.values, &mut text);
    text
}

fn write_values(values: &[Value], text: &mut String) {
    for (index, value) in values.iter().enumerate() {
        text.push_str(if index == 0 { "" } else { ", " });
        write_value(value, text);
    }
}

fn write_value(value: &Value, text: &mut String) {
    // Writing to a string cannot fail.
    let _ = match value.view() {
        View::Undef => write!(text, "undef"),
        View::Bool(truth) => write!(text, "{truth}"),
        View::Number(x) => write!(text, "{}", number(x)),
        View::Text(string) => write!(text, "{:?}", string.as_str()),
        View::Range(range) => {
            write!(text, "[{} : {} : {}]", number(range.begin), number(range.step), number(range.end))
        }
        View::List(items) => {
            text.push('[');
            stack::descend(|| write_values(items, text));
            write!(text, "]")
        }
        _ => write!(text, "…"),
    };
}

/// The shortest text that reads back as this number.
pub fn number(number: f64) -> String {
    if number.is_nan() {
        return "nan".to_owned();
    }
    ryu::Buffer::new().format(number + 0.0).trim_end_matches(".0").to_owned()
}

/// Two long texts, each cut down to the part around the first place where they differ.
pub fn around_difference(old: &str, new: &str) -> (String, String) {
    const WIDTH: usize = 160;
    let shared = old.chars().zip(new.chars()).take_while(|(a, b)| a == b).count();
    let skipped = if shared > WIDTH - 30 { shared - WIDTH / 2 } else { 0 };
    let cut = |text: &str| {
        let mut rest = text.chars().skip(skipped);
        let kept: String = rest.by_ref().take(WIDTH).collect();
        let head = text.split_once('(').map_or("", |(name, _)| name).chars().take(20).collect::<String>();
        let before = if skipped > 0 { format!("{head}(…") } else { String::new() };
        format!("{before}{}{}", kept.replace('\n', "\\n"), if rest.next().is_some() { "…" } else { "" })
    };
    (cut(old), cut(new))
}
