//! The first comment of a built file: where it came from, which OpenSCAD it needs, and a sum that shows any edit.

use std::path::Path;

use xxhash_rust::xxh3::xxh3_64;

use crate::version::{Feature, Version};

const BUILT: &str = "// Built by scad2 from ";
const BUNDLED: &str = "// Bundled by scad2 from ";
const COPIED: &str = "// Copied by scad2 from ";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum WrittenAs {
    Built,
    Bundled,
    Copied,
}

/// Which OpenSCAD can run a built file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Compatibility {
    /// It gave the same in 2021.01 and in a snapshot.
    Both,
    /// It gave another result in the other of the two.
    Only(Version),
    /// It has no result of its own to compare, as a library has not.
    Untested(Version),
    /// It does not do what its source does.
    DiffersFromSource(Version),
}

pub fn named(version: Version) -> String {
    let features: String = version.features().map(|feature| format!(" --enable={}", feature.name())).collect();
    format!("OpenSCAD {}{features}", version.date())
}

/// Line ends and a byte-order mark do not count, as editors and version control change them unasked.
fn sum(text: &[u8]) -> String {
    let bytes: Vec<u8> = text.iter().copied().filter(|&byte| byte != b'\r').collect();
    format!(" [{:08x}]", xxh3_64(&bytes) as u32)
}

/// `body` after its first comment. The empty line keeps the Customizer from taking that for a parameter's description.
pub fn with_header(origin: WrittenAs, source: &Path, compatibility: Option<Compatibility>, body: &[u8]) -> Vec<u8> {
    let start = match origin {
        WrittenAs::Built => BUILT,
        WrittenAs::Bundled => BUNDLED,
        WrittenAs::Copied => COPIED,
    };
    let needs = match compatibility {
        None => String::new(),
        Some(Compatibility::Both) => " Runs alike in OpenSCAD 2021.01 and in snapshots.".to_owned(),
        Some(Compatibility::Only(version)) => format!(" Needs {}.", named(version)),
        Some(Compatibility::Untested(version)) => format!(" Written for {}.", named(version)),
        Some(Compatibility::DiffersFromSource(version)) => {
            format!(" WARNING: it differs from its source, in {}.", named(version))
        }
    };
    let name = source.file_name().unwrap_or_default().to_string_lossy().replace(char::is_control, "?");
    let is_crlf = body.split_inclusive(|&byte| byte == b'\n').next().is_some_and(|line| line.ends_with(b"\r\n"));
    let newline = if is_crlf { "\r\n" } else { "\n" };
    let rest = [newline.as_bytes(), body].concat();
    [format!("{start}{name}.{needs}{}{newline}", sum(&rest)).as_bytes(), &rest].concat()
}

/// What follows the first comment.
pub fn body(text: &str) -> &str {
    text.splitn(3, '\n').nth(2).unwrap_or_default()
}

/// Whether `scad2 build` compiled or bundled this text, whatever has been done to it since.
pub fn is_built(text: &str) -> bool {
    text.starts_with(BUILT) || is_bundle(text)
}

pub fn is_bundle(text: &str) -> bool {
    text.starts_with(BUNDLED)
}

/// Whether `scad2 build` wrote these bytes, and nobody has edited them.
pub fn is_untouched(bytes: &[u8]) -> bool {
    let Some(end) = bytes.iter().position(|&byte| byte == b'\n') else { return false };
    let (line, rest) = (bytes[..end].trim_ascii_end(), &bytes[end + 1..]);
    [BUILT, BUNDLED, COPIED].iter().any(|start| line.starts_with(start.as_bytes()))
        && line.ends_with(sum(rest).as_bytes())
}

/// The OpenSCAD that the first comment of a built file names.
pub fn version_needed(text: &str) -> Option<Version> {
    let line = text.lines().next().filter(|_| is_built(text))?;
    let mut words = line.rsplit_once("OpenSCAD ")?.1.split(' ').map(|word| word.trim_end_matches('.'));
    let version: Version = words.next()?.parse().ok()?;
    let mut features = words.filter_map(|word| word.strip_prefix("--enable=")?.parse::<Feature>().ok());
    features.try_fold(version, Version::enable).ok()
}
