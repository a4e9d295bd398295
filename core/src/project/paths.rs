//! Paths of files that may not exist.

use std::path::{Component, Path, PathBuf};

/// The path without links in its folders, whether or not it exists. A link at its end stays.
pub fn locate(path: &Path) -> PathBuf {
    let path = if path.as_os_str().is_empty() { Path::new(".") } else { path };
    let path = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let Some(parent) = path.parent() else { return path };
    let mut folder = real_path(parent);
    match path.file_name() {
        Some(name) => folder.push(name),
        None => drop(folder.pop()),
    }
    folder
}

/// The path without any links, whether or not it exists.
pub fn real_path(path: &Path) -> PathBuf {
    dunce::canonicalize(path).unwrap_or_else(|_| locate(path))
}

/// Removes `.` and `..` from a path without looking at the disk.
pub fn normalize(path: &Path) -> PathBuf {
    let mut normal = PathBuf::new();
    for part in path.components() {
        match part {
            Component::CurDir => {}
            Component::ParentDir if normal.file_name().is_some() => {
                normal.pop();
            }
            _ => normal.push(part),
        }
    }
    normal
}

/// Whether a file is a font, by its extension.
pub fn is_font(path: &Path) -> bool {
    path.extension().is_some_and(|found| ["ttf", "otf"].iter().any(|font| found.eq_ignore_ascii_case(font)))
}
