//! The record of one file: its verdict, its translation and what that does, as text that diffs well.

use xxhash_rust::xxh3::xxh3_64;

use crate::check::{ModelInput, Side, Verdict, catch_panic, describe, echoes, tree};
use crate::diagnostic::Diagnostic;
use crate::eval::{Failure, FailureKind, Outcome};
use crate::migrate::Migrated;
use crate::version::{Feature, Version};

/// The first line. Its number goes up when the same result would be recorded differently.
pub const HEADER: &str = "scad2 record 1";

/// Opens the second line of a record that was made under a snapshot, before the date and the features.
const VERSION_LABEL: &str = "openscad: ";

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
pub fn of_migrated(file: &Migrated, new: &Side, at: usize) -> String {
    let mut text =
        format!("{HEADER}\n{}verdict: {}\n\n[translation]\n", version_line(file.version), file.verdict.words());
    // Line ends are left out, since git may change them in the original and in the record.
    text.extend(file.translation.text.lines().flat_map(|line| [line, "\n"]));
    if !matches!(file.verdict, Verdict::NotRun(Some(_))) {
        let run = || behaviour(new, &new.run_model(at, &ModelInput::default(), new.options_for(at)));
        text += &catch_panic(run).unwrap_or_else(|fault| section("failure", vec![fault]));
    }
    text
}

fn version_line(version: Version) -> String {
    let words: Vec<String> =
        [version.to_string()].into_iter().chain(version.features().map(|feature| feature.name().into())).collect();
    if version.is_snapshot() { format!("{VERSION_LABEL}{}\n", words.join(" ")) } else { String::new() }
}

/// The version that a record was made under. `None` if it is damaged, or of a file that was not translated.
pub fn version_of(record: &str) -> Option<Version> {
    let Some(line) = record.lines().nth(1)?.strip_prefix(VERSION_LABEL) else {
        return record.lines().any(|line| line == "[translation]").then_some(Version::STABLE);
    };
    let mut words = line.split(' ');
    let version: Version = words.next()?.parse().ok()?;
    words.try_fold(version, |version, name| version.enable(name.parse::<Feature>().ok()?).ok())
}

fn behaviour(new: &Side, outcome: &Outcome) -> String {
    let items = new.normalize(outcome);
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
