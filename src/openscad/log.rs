//! What OpenSCAD writes to standard error.

/// A line that starts with one of these begins a message. Any other continues the last, as a string
/// with a line break does in an echo.
const OPENINGS: &[&str] =
    &["ECHO:", "WARNING:", "ERROR:", "TRACE:", "DEPRECATED:", "FONT-WARNING:", "EXPORT-", "Can't ", "Fontconfig "];

/// The messages of a log, each with all its lines.
pub fn messages(log: &str) -> Vec<String> {
    let mut messages: Vec<String> = Vec::new();
    for line in log.lines() {
        match messages.last_mut() {
            Some(last) if !OPENINGS.iter().any(|opening| line.starts_with(opening)) => last.extend(["\n", line]),
            _ => messages.push(line.to_owned()),
        }
    }
    messages
}

pub fn is_complaint(line: &str) -> bool {
    let opening = line.split_once(':').map_or("", |(opening, _)| opening);
    opening.ends_with("WARNING") || opening.ends_with("ERROR")
}

pub fn is_statistic(line: &str) -> bool {
    let openings = [" ", "Geometries in cache", "Geometry cache", "CGAL Polyhedrons", "CGAL cache", "Total rendering"];
    line.is_empty() || openings.iter().any(|opening| line.starts_with(opening))
}
