//! From the bytes that an editor saved to text.

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

/// How much of a file is looked at to tell UTF-16 that has no byte-order mark.
const SAMPLE: usize = 1024;

/// So few scattered bytes, such as `°` and `µ`, say nothing of their encoding.
const TOO_FEW_TO_DETECT: usize = 3;

#[derive(Debug)]
pub struct Decoded {
    pub text: String,
    /// Present if the bytes were not all Unicode.
    pub legacy: Option<LegacyEncoding>,
}

/// How the bytes that are neither UTF-8 nor UTF-16 were read.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct LegacyEncoding {
    pub encoding: &'static Encoding,
    /// The offset in the text of the first character that was read so.
    pub first: usize,
    /// Whether the rest of the file has characters in UTF-8.
    pub is_mixed: bool,
    /// Whether some bytes mean nothing in the encoding, and became U+FFFD.
    pub is_lossy: bool,
    /// Whether such bytes are on a line with a string or an import, where they can change a result.
    pub may_be_code: bool,
}

/// Turns a file's bytes into text, or says why they are not text. See [`decode_as`].
pub fn decode(bytes: Vec<u8>) -> Result<String, String> {
    decode_as(bytes, None).map(|decoded| decoded.text)
}

/// A byte-order mark is dropped, and line ends stay. Bytes that are not Unicode are read in the `given` encoding, or
/// else in the one that is detected.
pub fn decode_as(mut bytes: Vec<u8>, given: Option<&'static Encoding>) -> Result<Decoded, String> {
    let given_utf16 = given.filter(|given| [UTF_16LE, UTF_16BE].contains(given));
    let unmarked = || (given_utf16.filter(|_| bytes.contains(&0)).unwrap_or_else(|| unmarked_encoding(&bytes)), 0);
    let (encoding, mark) = Encoding::for_bom(&bytes).unwrap_or_else(unmarked);
    bytes.drain(..mark);
    let decoded = if encoding == UTF_8 {
        match String::from_utf8(bytes) {
            Ok(text) => Decoded { text, legacy: None },
            Err(error) => decode_legacy(error.as_bytes(), given.filter(|_| given_utf16.is_none()), mark > 0),
        }
    } else {
        let text = encoding.decode_without_bom_handling_and_without_replacement(&bytes);
        Decoded { text: text.ok_or("it is UTF-16 text that is damaged or cut short")?.into_owned(), legacy: None }
    };
    if decoded.text.contains('\0') {
        return Err("it is a binary file, not text".to_owned());
    }
    Ok(decoded)
}

/// Reads the name of an encoding.
pub fn parse_encoding(label: &str) -> Result<&'static Encoding, String> {
    let web_label = match label.to_ascii_lowercase().as_str() {
        "cp932" | "shiftjis" => "shift_jis",
        "cp936" => "gbk",
        "cp949" => "euc-kr",
        "cp950" => "big5",
        "latin-1" => "latin1",
        _ => label,
    };
    Encoding::for_label_no_replacement(web_label.as_bytes()).ok_or_else(|| {
        format!("there is no encoding `{label}`; some that exist are windows-1252, windows-1251, gbk and shift_jis")
    })
}

/// Source is mostly ASCII, so in UTF-16 most pairs of bytes have a zero on the same side.
fn unmarked_encoding(bytes: &[u8]) -> &'static Encoding {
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

/// Whether the characters beyond ASCII that are valid UTF-8 are at least as many as the bytes that are not.
/// Other encodings make valid UTF-8 by accident, but never that often.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let valid: usize = bytes.utf8_chunks().map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count()).sum();
    valid >= bytes.utf8_chunks().map(|chunk| chunk.invalid().len()).sum()
}

fn detect(bytes: &[u8]) -> &'static Encoding {
    let is_scattered = bytes.windows(2).all(|pair| pair[0].is_ascii() || pair[1].is_ascii());
    if is_scattered && bytes.iter().filter(|byte| !byte.is_ascii()).count() <= TOO_FEW_TO_DETECT {
        return WINDOWS_1252;
    }
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(bytes, true);
    detector.guess(None, Utf8Detection::Deny)
}

/// Goes line by line, since a file that several editors have touched may be UTF-8 but for one comment, and OpenSCAD
/// reads its strings as UTF-8.
fn decode_legacy(bytes: &[u8], given: Option<&'static Encoding>, has_utf8_mark: bool) -> Decoded {
    let lines = || bytes.split_inclusive(|&byte| byte == b'\n');
    let is_utf8_file = has_utf8_mark || is_mostly_utf8(bytes);
    let is_legacy_line = |line: &[u8]| str::from_utf8(line).is_err() && !(is_utf8_file && is_mostly_utf8(line));
    let encoding =
        given.unwrap_or_else(|| detect(&lines().filter(|line| is_legacy_line(line)).collect::<Vec<_>>().concat()));
    let mut text = String::with_capacity(bytes.len());
    let mut legacy =
        LegacyEncoding { encoding, first: usize::MAX, is_mixed: false, is_lossy: false, may_be_code: false };
    for line in lines() {
        let is_whole_line_legacy = match str::from_utf8(line) {
            // A short run of Chinese or Japanese can pass for a few two-byte characters of UTF-8.
            Ok(valid) => {
                let is_accident = !is_utf8_file && !encoding.is_single_byte() && encoding != UTF_8;
                is_accident && !valid.is_ascii() && valid.chars().all(|c| c.len_utf8() <= 2)
            }
            // Western text all but never passes for UTF-8, so what is valid in such a line is UTF-8.
            Err(_) => is_legacy_line(line) && encoding != WINDOWS_1252 && !(is_utf8_file && encoding.is_single_byte()),
        };
        let pieces: Vec<(&str, &[u8])> = match is_whole_line_legacy {
            true => vec![("", line)],
            false => line.utf8_chunks().map(|chunk| (chunk.valid(), chunk.invalid())).collect(),
        };
        for (valid, other) in pieces {
            legacy.is_mixed |= !valid.is_ascii();
            text.push_str(valid);
            if let Some(ascii) = other.iter().position(|byte| !byte.is_ascii()) {
                let (decoded, is_lossy) = encoding.decode_without_bom_handling(other);
                legacy.first = legacy.first.min(text.len() + ascii);
                legacy.is_lossy |= is_lossy;
                legacy.may_be_code |= line.contains(&b'"') || line.starts_with(b"include") || line.starts_with(b"use");
                text.push_str(&decoded);
            }
        }
    }
    Decoded { text, legacy: Some(legacy) }
}
