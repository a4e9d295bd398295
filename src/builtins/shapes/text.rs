//! `text`. OpenSCAD fills in the script and the direction from the characters.

use unicode_script::{Script, UnicodeScript};

use super::{facets, given, leaf, node, resolution};
use crate::builtins::{BuiltinShape, Host};
use crate::value::{Eval, Operation, Value};

/// The ISO 15924 codes of the scripts that are written from right to left.
const RIGHT_TO_LEFT: &[&str] = &[
    "Adlm", "Arab", "Armi", "Avst", "Chrs", "Cprt", "Elym", "Hatr", "Hebr", "Khar", "Lydi", "Mand", "Mani", "Mend",
    "Merc", "Mero", "Narb", "Nbat", "Nkoo", "Orkh", "Ougr", "Palm", "Phli", "Phlp", "Phnx", "Prti", "Rohg", "Samr",
    "Sarb", "Sogd", "Sogo", "Syrc", "Thaa", "Yezi",
];

pub const TABLE: &[BuiltinShape] = &[leaf(
    "text",
    &["text", "size", "font", "direction", "language", "script", "halign", "valign", "spacing"],
    3,
    text,
)];

fn text(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [text, size, font, direction, language, script, halign, valign, spacing] = given(args);
    let string = |value: &Value, default: &str| Value::text(value.as_str().unwrap_or(default));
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
    let mut arguments = vec![
        ("text", string(text, "")),
        ("size", size.as_number().unwrap_or(10.0).into()),
        ("spacing", spacing.as_number().unwrap_or(1.0).into()),
        ("font", string(font, "")),
        ("direction", Value::text(direction)),
        ("language", string(language, "en")),
    ];
    arguments.extend(script.map(|script| ("script", Value::text(script))));
    arguments.extend([("halign", string(halign, "left")), ("valign", string(valign, "baseline"))]);
    arguments.extend(facets(resolution(host)));
    node("text", arguments)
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
