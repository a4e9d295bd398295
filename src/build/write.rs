//! Puts a build on the disk. No `.scad` file is replaced unless an earlier build wrote it, and nobody has edited it.

use std::fs;
use std::path::Path;

use super::header::{self, WrittenAs};
use super::plan::not_ours;
use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::{Action, FilePair, Migration};
use crate::output::{self, Access};
use crate::parameters::customizable;
use crate::project::Project;
use crate::shape::push_quoted;
use crate::source::Language;

/// The most lines of a message that the preview shows.
const PREVIEW_LINES: usize = 12;

fn action(path: &Path, wanted: &[u8]) -> Action {
    match fs::read(path) {
        Ok(present) if present == wanted => Action::Unchanged,
        Ok(present) if header::is_untouched(&present) => Action::Write,
        Err(error) if error.kind() == std::io::ErrorKind::NotFound => Action::Write,
        _ => Action::Keep,
    }
}

/// What a copy holds. An OpenSCAD file is marked, so that the next build may replace it.
fn copied(from: &Path) -> std::io::Result<Vec<u8>> {
    let bytes = fs::read(from)?;
    let has_other_encoding = bytes.starts_with(&[0xff, 0xfe]) || bytes.starts_with(&[0xfe, 0xff]);
    Ok(match Language::of(from) == Some(Language::OpenScad) && !has_other_encoding {
        true => header::with_header(
            WrittenAs::Copied,
            from,
            None,
            bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes),
        ),
        false => bytes,
    })
}

pub(super) fn choose_actions(migration: &mut Migration) {
    for file in &mut migration.files {
        file.action = action(&file.entry.to, file.translation.text.as_bytes());
    }
    // Without an output, nothing needs the copies.
    if migration.files.iter().all(|file| file.action == Action::Keep) {
        return;
    }
    let modified = |path: &Path| fs::metadata(path).and_then(|it| it.modified()).ok();
    for pair in &migration.layout.data {
        let is_newer = modified(&pair.from) > modified(&pair.to);
        let action = match action(&pair.to, &copied(&pair.from).unwrap_or_default()) {
            // The Customizer saves parameter sets beside the built file, so those are never replaced.
            Action::Keep if pair.to.extension().is_some_and(|it| it == "json") => {
                migration.diagnostics.extend(is_newer.then(|| stale_sets(pair)));
                continue;
            }
            Action::Keep if Language::of(&pair.to).is_none() && is_newer => Action::Write,
            other => other,
        };
        migration.copies.push((pair.clone(), action));
    }
}

fn stale_sets(pair: &FilePair) -> Diagnostic {
    let (from, to) = (display_path(&pair.from), display_path(&pair.to));
    Diagnostic::warning(format!("{to} was kept, though {from} has changed since"))
        .hint("it may hold sets that the Customizer saved; delete it to get a new copy")
}

/// The errors: one for each file that is in the way, and then those of files that could not be written.
pub fn write(migration: &Migration) -> (Vec<Diagnostic>, Vec<Diagnostic>) {
    let put = |pair: &FilePair, bytes: std::io::Result<Vec<u8>>| {
        output::write_derived(&pair.to, &pair.from, Access::of_originals([pair.from.as_path()]), |out| {
            out.write_all(&bytes?)
        })
        .err()
    };
    let copies = migration.copies.iter().filter(|(_, action)| *action == Action::Write);
    let mut failures: Vec<Diagnostic> = copies.filter_map(|(pair, _)| put(pair, copied(&pair.from))).collect();
    let outputs = migration.files.iter().filter(|file| file.action == Action::Write);
    failures.extend(outputs.filter_map(|file| put(&file.entry, Ok(file.translation.text.clone().into_bytes()))));
    let kept = migration.places().filter(|(_, action)| *action == Action::Keep);
    let was_built = |path: &Path| fs::read_to_string(path).is_ok_and(|text| header::is_built(&text));
    (kept.map(|(pair, _)| not_ours(&pair.to, was_built(&pair.to))).collect(), failures)
}

/// Replaces an output by a model that shows some errors, so that a preview does not go on showing the last good one.
///
/// Its parameters stay, so that the Customizer keeps its settings.
pub fn show_errors(pair: &FilePair, errors: &[Diagnostic]) -> Result<(), Diagnostic> {
    let present = fs::read_to_string(&pair.to).unwrap_or_default();
    let last = Project::in_memory().parse(&pair.to, Language::OpenScad, header::body(&present));
    let text = last.source.text.as_str();
    let end = customizable(&last)
        .last()
        .map_or(0, |it| text[it.span.end as usize..].find('\n').map_or(text.len(), |at| it.span.end as usize + at + 1));
    let is_plain =
        |it: &crate::syntax::ast::Stmt| customizable(&last).iter().any(|parameter| parameter.span == it.span);
    let mut model = text[..end].to_owned();
    for statement in last.statements.iter().rev().filter(|it| (it.span.start as usize) < end && !is_plain(it)) {
        model.replace_range(statement.span.start as usize..end.min(statement.span.end as usize), "");
    }
    let message: String = errors.iter().map(|error| error.render(false)).collect();
    for (at, line) in message.lines().take(PREVIEW_LINES).enumerate() {
        let mut literal = String::new();
        push_quoted(&mut literal, line);
        model += &format!("echo({literal});\n");
        model += &format!(
            "color(\"red\") translate([0, {}]) text({literal}, size = 4, font = \"Liberation Mono\");\n",
            -7 * at as i32
        );
    }
    model += "assert($preview, \"the source has an error, so there is nothing to render\");\n";
    let bytes = header::with_header(WrittenAs::Built, &pair.from, None, model.as_bytes());
    match action(&pair.to, &bytes) {
        Action::Write => {
            output::write_derived(&pair.to, &pair.from, Access::of_originals([pair.from.as_path()]), |out| {
                out.write_all(&bytes)
            })
        }
        Action::Unchanged | Action::Keep => Ok(()),
    }
}
