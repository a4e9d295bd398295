//! From the bytes that an editor saved to text.

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file is looked at to tell UTF-16 that has no byte-order mark.
const SAMPLE: usize = 1024;

/// Turns a file's bytes into text, or says why they are not text.
///
/// A byte-order mark is dropped, and line ends stay. Bytes that are not UTF-8 are read as Windows-1252,
/// which takes in Latin-1.
pub fn decode(mut bytes: Vec<u8>) -> Result<String, String> {
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(|| (unmarked(&bytes), 0));
    bytes.drain(..mark);
    let text = if encoding == UTF_8 {
        String::from_utf8(bytes).unwrap_or_else(|error| mixed(error.as_bytes()))
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        text.ok_or("it is UTF-16 text that is damaged or cut short")?.into_owned()
    };
    if text.contains('\0') {
        return Err("it is a binary file, not text".to_owned());
    }
    Ok(text)
}

/// Source is mostly ASCII, so in UTF-16 most pairs of bytes have a zero on the same side.
fn unmarked(bytes: &[u8]) -> &'static Encoding {
    let pairs = bytes[..bytes.len().min(SAMPLE)].chunks_exact(2);
    let is_ascii = |byte: u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    let mostly =
        |low: usize| 2 * pairs.clone().filter(|pair| is_ascii(pair[low]) && pair[1 - low] == 0).count() > pairs.len();
    match (mostly(0), mostly(1)) {
        (true, _) => UTF_16LE,
        (_, true) => UTF_16BE,
        _ => UTF_8,
    }
}

/// Decodes line by line, since a file that several editors have touched may be UTF-8 but for one comment,
/// and OpenSCAD reads its strings as UTF-8.
fn mixed(bytes: &[u8]) -> String {
    let lines = bytes.split_inclusive(|&byte| byte == b'\n');
    lines
        .map(|line| str::from_utf8(line).map_or_else(|_| WINDOWS_1252.decode_without_bom_handling(line).0, Into::into))
        .collect()
}
