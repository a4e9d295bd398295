//! The rule for `make` that `-d` writes.

use std::path::{Path, PathBuf};

use crate::diagnostic::display_path;
use crate::project::is_font;
use crate::source::Language;

/// Says that `targets` depend on the files that were `read`.
///
/// A data file that is missing is listed, as OpenSCAD lists it, since another rule may make it. A missing library or
/// font is not, because nobody knows in which folder it will appear.
pub fn make_rule(targets: &[&Path], read: &[PathBuf]) -> String {
    let targets: Vec<String> = targets.iter().map(|path| escaped(path)).collect();
    let inputs = read.iter().filter(|path| path.exists() || Language::of(path).is_none() && !is_font(path));
    format!("{}:{}\n", targets.join(" "), inputs.map(|path| format!(" \\\n\t{}", escaped(path))).collect::<String>())
}

/// Whether a file's first line starts a rule, as scad2, OpenSCAD or a compiler writes one.
pub fn is_make_rule(first_line: &str) -> bool {
    let line = first_line.trim_end();
    line.ends_with(':') || (line.contains(": ") && !line.starts_with(['{', '[', '"', '#', '<']))
}

fn escaped(path: &Path) -> String {
    let mut text = String::new();
    for (at, letter) in display_path(path).char_indices() {
        let is_drive = cfg!(windows) && at == 1;
        match letter {
            '$' => text.push('$'),
            ':' if is_drive => {}
            ' ' | '#' | ':' | '*' | '?' | '[' => text.push('\\'),
            _ => {}
        }
        text.push(letter);
    }
    text
}
