//! `color`, whose channels OpenSCAD keeps in single precision.

use csscolorparser::NAMED_COLORS;

use super::{given, node, numbers, parent};
use crate::builtins::convert::number_or_zero;
use crate::builtins::{BuiltinShape, Host};
use crate::value::{Eval, Operation, Value};

/// Leaves the colour to the viewer.
const UNSET: [f32; 4] = [-1.0, -1.0, -1.0, 1.0];

pub const TABLE: &[BuiltinShape] = &[parent("color", &["c", "alpha"], 2, color)];

fn color(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [c, alpha] = given(args);
    let mut channels = UNSET;
    if let Some(items) = c.as_list() {
        channels = std::array::from_fn(|at| items.get(at).map_or(1.0, number_or_zero) as f32);
        for channel in channels.iter().filter(|&&channel| !channel.is_nan() && !(0.0..=1.0).contains(&channel)) {
            host.warn(format!("color() expects numbers between 0.0 and 1.0. Value of {channel:.1} is out of range"));
        }
    } else if let Some(name) = c.as_str() {
        match name.strip_prefix('#').map_or_else(|| named(name), hexadecimal) {
            Some(bytes) => channels = bytes.map(|byte| f32::from(byte) / 255.0),
            None => host.warn(format!("Unable to parse color \"{name}\"")),
        }
    }
    channels[3] = alpha.as_number().map_or(channels[3], |alpha| alpha as f32);
    node("color", [("", numbers(channels.map(f64::from)))])
}

/// One of the names of CSS, in any letter case.
fn named(name: &str) -> Option<[u8; 4]> {
    let opaque = NAMED_COLORS.get(name.into()).map(|&[red, green, blue]| [red, green, blue, 255]);
    opaque.or_else(|| name.eq_ignore_ascii_case("transparent").then_some([0; 4]))
}

/// `rgb`, `rgba`, `rrggbb` or `rrggbbaa`
fn hexadecimal(text: &str) -> Option<[u8; 4]> {
    let digits: Vec<u8> = text.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect::<Option<_>>()?;
    let width = match digits.len() {
        3 | 4 => 1,
        6 | 8 => 2,
        _ => return None,
    };
    let mut bytes = [255; 4];
    for (byte, digits) in bytes.iter_mut().zip(digits.chunks(width)) {
        *byte = digits[0] * 16 + digits[width - 1];
    }
    Some(bytes)
}
