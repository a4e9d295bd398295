//! The record of one file: its verdict, its translation and what that does, as text that diffs well.

use xxhash_rust::xxh3::xxh3_64;

use crate::check::{Setting, Verdict, Version, describe, echoes, guarded, tree};
use crate::diagnostic::Diagnostic;
use crate::eval::{Failure, FailureKind, Outcome};
use crate::migrate::Migrated;

/// The first line. Its number goes up when the same result would be recorded differently.
pub const HEADER: &str = "scad2 record 1";

/// A longer part of a record is cut here, and its rest is recorded by a hash.
const MOST_LINES: usize = 5000;
const LONGEST_LINE: usize = 2000;
const DEEPEST_INDENT: usize = 60;

pub fn of_left(errors: &[Diagnostic]) -> String {
    // An error without a line names a path, which is not the same on every machine.
    let error = |error: &Diagnostic| match error.position() {
        Some((_, line)) => format!("line {line}: {}\n", error.title),
        None => "cannot be read\n".to_owned(),
    };
    format!("{HEADER}\nverdict: not translated\n\n[errors]\n{}", errors.iter().map(error).collect::<String>())
}

/// `at` is the file's index in `new`.
pub fn of_migrated(file: &Migrated, new: &Version, at: usize) -> String {
    let mut text = format!("{HEADER}\nverdict: {}\n\n[translation]\n", file.verdict.words());
    // Line ends are left out, since git may change them in the original and in the record.
    text.extend(file.translation.text.lines().flat_map(|line| [line, "\n"]));
    if !matches!(file.verdict, Verdict::NotRun(Some(_))) {
        let run = || behaviour(new, &new.run_model(at, &Setting::default(), new.options.clone()));
        text += &guarded(run).unwrap_or_else(|fault| section("failure", vec![fault]));
    }
    text
}

fn behaviour(new: &Version, outcome: &Outcome) -> String {
    let items = new.side.normalize(outcome);
    let Some(items) =
        items.filter(|_| outcome.failure.as_ref().is_none_or(|failure| failure.kind != FailureKind::Limit))
    else {
        return section("failure", vec!["stopped by a limit".to_owned()]);
    };
    let mut shapes = Vec::new();
    tree::visit(&items, &mut |item, depth| shapes.push("  ".repeat(depth.min(DEEPEST_INDENT)) + &describe::item(item)));
    let echoes = echoes(outcome).map(|echo| echo.text.replace('\n', "\\n").replace('\r', "\\r")).collect();
    // How deep recursion gets depends on the build.
    let words = |failure: &Failure| match failure.kind {
        FailureKind::Recursion => "endless recursion".to_owned(),
        _ => failure.diagnostic.title.clone(),
    };
    let failure = outcome.failure.iter().map(words).collect();
    [section("echoes", echoes), section("shapes", shapes), section("failure", failure)].concat()
}

fn section(title: &str, mut lines: Vec<String>) -> String {
    if lines.is_empty() {
        return String::new();
    } else if lines.len() > MOST_LINES {
        let rest = lines.split_off(MOST_LINES);
        lines.push(format!("… {} more lines, with hash {:016x}", rest.len(), xxh3_64(rest.join("\n").as_bytes())));
    }
    let cut = |line: String| match line.split_at(line.floor_char_boundary(LONGEST_LINE)) {
        (_, "") => line + "\n",
        (kept, rest) => format!("{kept}… {} more bytes, with hash {:016x}\n", rest.len(), xxh3_64(rest.as_bytes())),
    };
    format!("\n[{title}]\n{}", lines.into_iter().map(cut).collect::<String>())
}
