//! `color`, whose channels OpenSCAD keeps in single precision.

use csscolorparser::NAMED_COLORS;

use super::{Definition, given, parent};
use crate::builtins::Host;
use crate::builtins::convert::number_or_zero;
use crate::value::{Eval, Operation, Value};
use crate::version::Behaviour;

pub const TABLE: &[Definition] = &[parent("color", &["c", "alpha"], 2, color)];

fn color(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [c, alpha] = given(args);
    let is_out_of_range = |channel: &f32| !channel.is_nan() && !(0.0..=1.0).contains(channel);
    let mut channels: Option<[f32; 4]> = None;
    if let Some(items) = c.as_list() {
        channels = Some(std::array::from_fn(|at| items.get(at).map_or(1.0, number_or_zero) as f32));
        for channel in channels.into_iter().flatten().filter(is_out_of_range) {
            host.warn(format!("color() expects numbers between 0.0 and 1.0. Value of {channel:.1} is out of range"));
        }
    } else if let Some(name) = c.as_str() {
        match name.strip_prefix('#').map_or_else(|| named(name), hexadecimal) {
            Some(bytes) => channels = Some(bytes.map(|byte| f32::from(byte) / 255.0)),
            // Newer snapshots have these 954 names, which change no solid.
            None if name.starts_with("xkcd:") => host.warn(format!("scad2 does not know the colour \"{name}\"")),
            None => host.warn(format!("Unable to parse color \"{name}\"")),
        }
    }
    let alpha = alpha.as_number().map(|alpha| alpha as f32);
    if let Some(alpha) = alpha.filter(|alpha| is_out_of_range(alpha) && host.version().has(Behaviour::UnsetAlpha)) {
        host.warn(format!("color() expects alpha between 0.0 and 1.0. Value of {alpha:.1} is out of range"));
    }
    let rgb = channels.map(|[red, green, blue, _]| [red, green, blue]).filter(|&rgb| rgb != [-1.0; 3]);
    Ok(Operation::Color { rgb, alpha: alpha.or(channels.map(|channels| channels[3])) })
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
