//! `text`. OpenSCAD fills in the script and the direction from the characters.

use unicode_script::{Script, UnicodeScript};

use super::{Definition, facets, given, leaf};
use crate::builtins::{Host, brief, type_name};
use crate::value::operation::TextShape;
use crate::value::{Operation, Value};
use crate::version::Behaviour;

/// The ISO 15924 codes of the scripts that are written from right to left.
const RIGHT_TO_LEFT: &[&str] = &[
    "Adlm", "Arab", "Armi", "Avst", "Chrs", "Cprt", "Elym", "Hatr", "Hebr", "Khar", "Lydi", "Mand", "Mani", "Mend",
    "Merc", "Mero", "Narb", "Nbat", "Nkoo", "Orkh", "Ougr", "Palm", "Phli", "Phlp", "Phnx", "Prti", "Rohg", "Samr",
    "Sarb", "Sogd", "Sogo", "Syrc", "Thaa", "Yezi",
];

/// A size is this share of the em square.
const SIZE_PER_EM: f64 = 0.72;

pub const TEXT_PARAMETERS: &[&str] =
    &["text", "size", "font", "direction", "language", "script", "halign", "valign", "spacing", "em"];

pub const TABLE: &[Definition] =
    &[leaf("text", TEXT_PARAMETERS, 3, |host, args| Ok(Operation::Text(Box::new(lettering(host, "text", args)))))
        .with_optional(&[("em", Behaviour::TextEm)])];

/// Reads a value for each of [`TEXT_PARAMETERS`].
pub fn lettering(host: &mut dyn Host, caller: &str, args: &[Value]) -> TextShape {
    let [text, size, font, direction, language, script, halign, valign, spacing, em] = given(args);
    let version = host.version();
    if version.has(Behaviour::WarnsOfArgumentTypes) {
        warn_of_types(host, caller, args);
    }
    if !em.is_undef() && !size.is_undef() {
        host.warn(format!("{caller}: \"size\" ignored when \"em\" is set"));
    }
    let string = |value: &Value, default: &str| value.as_str().unwrap_or(default).to_owned();
    let is_narrow = version.has(Behaviour::NarrowText);
    let alignment = |value: &Value| value.as_str().filter(|&given| is_narrow || given != "default").map(str::to_owned);
    let script = match script.as_str().filter(|script| !script.is_empty()) {
        Some(given) => Some(script_code(given).unwrap_or_else(|| given.to_owned())),
        None => only_script(text.as_str().unwrap_or_default()).map(|script| script.short_name().to_owned()),
    };
    let direction = match direction.as_str().and_then(|given| given.chars().next()).map(|c| c.to_ascii_lowercase()) {
        Some('l') => "ltr",
        Some('r') => "rtl",
        Some('t') => "ttb",
        Some('b') => "btt",
        _ if script.as_deref().is_some_and(|script| RIGHT_TO_LEFT.contains(&script)) => "rtl",
        _ => "ltr",
    };
    TextShape {
        text: string(text, ""),
        size: if em.is_undef() {
            size.as_number().unwrap_or(10.0)
        } else {
            em.as_number().unwrap_or(0.0) * SIZE_PER_EM
        },
        spacing: spacing.as_number().unwrap_or(1.0),
        font: string(font, ""),
        direction,
        language: string(language, "en"),
        script,
        halign: alignment(halign),
        valign: alignment(valign),
        is_narrow,
        facets: facets(host),
    }
}

fn warn_of_types(host: &mut dyn Host, caller: &str, args: &[Value]) {
    for (name, value) in TEXT_PARAMETERS.iter().zip(args).filter(|(_, value)| !value.is_undef()) {
        let (expected, found) =
            (if matches!(*name, "size" | "spacing" | "em") { "number" } else { "string" }, type_name(value));
        if found != expected {
            host.warn(format!(
                "{caller}(..., {name}={}) Invalid type: expected {expected}, found {found}",
                brief(value)
            ));
        }
    }
}

/// The first four letters name a script, so `"arabic"` is `Arab`.
fn script_code(given: &str) -> Option<String> {
    let code = given.get(..4).filter(|code| code.bytes().all(|letter| letter.is_ascii_alphabetic()))?;
    Some(code[..1].to_ascii_uppercase() + &code[1..].to_ascii_lowercase())
}

/// The script of a text that has just one. Digits, spaces and accents belong to none.
fn only_script(text: &str) -> Option<Script> {
    let is_specific = |script: &Script| !matches!(script, Script::Common | Script::Inherited | Script::Unknown);
    let mut scripts = text.chars().map(|letter| letter.script()).filter(is_specific);
    let first = scripts.next()?;
    scripts.all(|script| script == first).then_some(first)
}
