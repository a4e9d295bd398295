//! The values of numbers, strings and paths, as OpenSCAD 2021.01 reads them.

/// `None` for a number too large to hold, which OpenSCAD drops from the text.
pub fn number(text: &str) -> Option<f64> {
    let value = match text.strip_prefix("0x") {
        Some(digits) => match u128::from_str_radix(digits, 16) {
            Ok(whole) => whole as f64,
            Err(_) => return None,
        },
        None => text.parse().ok()?,
    };
    value.is_finite().then_some(value)
}

/// Decodes a string that still has its quotes. Line feeds in it are dropped, and so is a backslash
/// that begins no escape.
pub fn string(quoted: &str) -> Box<str> {
    let mut rest = quoted.get(1..quoted.len().saturating_sub(1)).unwrap_or_default();
    let mut text = String::with_capacity(rest.len());
    while let Some(at) = rest.find(['\\', '\n']) {
        text.push_str(&rest[..at]);
        let escaped = rest[at..].strip_prefix('\\').and_then(escape);
        text.extend(escaped.map(|(character, _)| character));
        rest = &rest[at + 1 + escaped.map_or(0, |(_, length)| length)..];
    }
    text.push_str(rest);
    text.into()
}

/// The character for the escape that `text` begins with, and the escape's length.
fn escape(text: &str) -> Option<(char, usize)> {
    let digits = match text.bytes().next()? {
        b'n' => return Some(('\n', 1)),
        b't' => return Some(('\t', 1)),
        b'r' => return Some(('\r', 1)),
        byte @ (b'\\' | b'"') => return Some((char::from(byte), 1)),
        b'x' => 2,
        b'u' => 4,
        b'U' => 6,
        _ => return None,
    };
    let hex = text.get(1..=digits).filter(|hex| hex.bytes().all(|byte| byte.is_ascii_hexdigit()))?;
    let code = u32::from_str_radix(hex, 16).ok().filter(|&code| digits > 2 || code < 0x80)?;
    Some((char::from_u32(code).filter(|&character| character != '\0').unwrap_or(' '), 1 + digits))
}

/// The path between the angle brackets of an import. Tabs and line breaks split it into pieces, of
/// which OpenSCAD keeps the last; `include` keeps the last folder and the last name separately.
pub fn path(written: &str, is_include: bool) -> String {
    let (mut folder, mut name) = ("", "");
    for piece in written.split(['\t', '\r', '\n']) {
        let (before, after) = piece.split_at(piece.rfind('/').filter(|_| is_include).map_or(0, |slash| slash + 1));
        folder = if before.is_empty() { folder } else { before };
        name = if after.is_empty() { name } else { after };
    }
    format!("{folder}{name}")
}
