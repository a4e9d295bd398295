//! The verdicts of a migration or check, as short text.

use std::collections::BTreeMap;

use anstyle::{AnsiColor, Style};

use super::{counted, notices, paint};
use crate::check::{Difference, Found, Place, Verdict};
use crate::diagnostic::display_path;
use crate::migrate::{Action, Migrated, Migration, OracleResult, Unexercised};
use crate::version::Version;

/// How many differences are shown in full, and how many files of another verdict are named, unless all are asked for.
pub const SHOWN: usize = 5;

/// What can be listed in full.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum List {
    /// Every file with its verdict
    Files,
    /// The functions and modules that never ran
    Definitions,
    /// The rewrites whose assumption was never put to the test
    Unexercised,
    /// The functions and modules that have a new name
    Renames,
    /// Every warning
    Warnings,
    /// Every place that names a missing file or an unknown definition
    Missing,
    /// The values that nobody invited, such as n = 0, on which a translation differs
    Edges,
    /// The models that make another part in the other version of OpenSCAD, with the line and the cause
    Versions,
    All,
}

pub struct Summary<'a> {
    pub migration: &'a Migration,
    pub lists: &'a [List],
    pub color: bool,
}

pub(super) fn at(place: &Place) -> String {
    format!("{}:{}", display_path(&place.path), place.line)
}

pub(super) fn found(label: &str, found: &Found) -> Vec<String> {
    let source =
        found.place.iter().map(|place| format!("    {:width$}{}: {}", "", at(place), place.text, width = label.len()));
    [format!("    {label}{}", found.what)].into_iter().chain(source).collect()
}

/// A difference, as indented lines.
pub fn difference(difference: &Difference) -> Vec<String> {
    let input = if difference.input.is_empty() { String::new() } else { format!(", running {}", difference.input) };
    [
        vec![format!("    {}{input}", difference.summary)],
        found("old: ", &difference.old),
        found("new: ", &difference.new),
    ]
    .concat()
}

/// One line for a definition: its only untested assumption, or how many it has of each rule.
fn unexercised(file: &Migrated, group: &Unexercised<'_>) -> String {
    let (first, last) = (group.rewrites[0], group.rewrites[group.rewrites.len() - 1]);
    let code: String = file.old.source.slice(first.old).lines().next().unwrap_or_default().chars().take(80).collect();
    let mut by_rule: BTreeMap<&str, usize> = BTreeMap::new();
    group.rewrites.iter().for_each(|applied| *by_rule.entry(applied.rule.name).or_default() += 1);
    let counts: Vec<String> = by_rule.iter().map(|(rule, count)| format!("{count} of {rule}")).collect();
    let holder = group.definition.as_ref().map_or(String::new(), |definition| format!(", in {definition}"));
    let what = match group.rewrites.len() {
        1 => format!("{}: {code}{holder}", first.rule.name),
        _ => format!("{}{holder}, from `{code}` to line {}", counts.join(", "), file.place(last.old).line),
    };
    format!("unexercised: {}: {what}", at(&file.place(first.old)))
}

/// How far real OpenSCAD agrees, as the rest of a sentence that begins "OpenSCAD". `None` without `--oracle`.
pub fn oracle(migration: &Migration) -> Option<String> {
    let answers: Vec<_> = migration.files.iter().filter_map(|file| Some((file, file.oracle.as_ref()?))).collect();
    let agreeing = answers.iter().filter(|(_, answer)| **answer == OracleResult::Agrees).count();
    let models = answers.iter().filter(|(_, answer)| **answer != OracleResult::NoOutput).count();
    let unknown = answers.iter().filter_map(|(file, answer)| match answer {
        OracleResult::Unknown(why) => Some(format!("\n    not compared: {}: {why}", display_path(&file.entry.from))),
        _ => None,
    });
    (!answers.is_empty())
        .then(|| format!("agrees on {agreeing} of {}{}", counted(models, "model"), unknown.collect::<String>()))
}

impl List {
    pub fn is_in(self, lists: &[Self]) -> bool {
        lists.contains(&self) || lists.contains(&Self::All)
    }
}

impl Summary<'_> {
    pub fn text(&self) -> String {
        let (migration, is_listed) = (self.migration, |list: List| list.is_in(self.lists));
        let sections = [
            self.files(),
            notices::missing(migration, is_listed(List::Missing)),
            notices::edges(migration, is_listed(List::Edges)),
            notices::versions(migration, is_listed(List::Versions)),
            self.lists(),
            self.totals(),
        ];
        let sections: Vec<String> =
            sections.iter().filter(|lines| !lines.is_empty()).map(|lines| lines.join("\n")).collect();
        sections.join("\n\n") + "\n"
    }

    fn painted(&self, verdict: &str) -> String {
        let color = match verdict {
            "same" => AnsiColor::Green,
            "different" | "not translated" | "not built" => AnsiColor::Red,
            _ => AnsiColor::Yellow,
        };
        paint(verdict, Style::new().bold().fg_color(Some(color.into())), self.color)
    }

    /// The files that need attention; or all of them, where that is asked for or there is only one.
    fn files(&self) -> Vec<String> {
        let Migration { files, left, .. } = self.migration;
        let in_full = List::Files.is_in(self.lists) || files.len() == 1;
        let mut lines = Vec::new();
        for words in Verdict::WORDS {
            let is_notable = |file: &&Migrated| {
                file.verdict != Verdict::Same
                    || file.made_strict.is_some()
                    || file.intended().next().is_some()
                    || file.respelled_echo.is_some()
            };
            let mut group: Vec<_> = files
                .iter()
                .filter(|file| file.verdict.words() == words)
                .filter(|file| in_full || is_notable(file))
                .collect();
            group.sort_by_key(|file| !file.verdict.is_alarming());
            let mut shown: Vec<&Difference> = Vec::new();
            let mut hidden = 0;
            for (position, file) in group.into_iter().enumerate() {
                if !in_full && position >= SHOWN && !file.verdict.is_alarming() && words != "same" {
                    hidden += 1;
                    continue;
                }
                lines.push(format!("{}: {}", self.painted(words), display_path(&file.entry.from)));
                match &file.verdict {
                    Verdict::Different(first) if shown.contains(&&**first) => {
                        lines.push(format!("    as above, running {}", first.input))
                    }
                    Verdict::Different(first) if in_full || position < SHOWN => {
                        lines.extend(difference(first));
                        shown.push(first);
                    }
                    Verdict::NotRun(Some(cause)) => lines.extend(found("stopped: ", cause)),
                    Verdict::NotRun(None) => lines.extend(file.not_run_cause.iter().flat_map(|cause| found("", cause))),
                    Verdict::AlreadyFailing(error) => lines.extend(found("", error)),
                    _ => {}
                }
                if let Some(version) = file.translated_for.filter(|_| matches!(file.verdict, Verdict::Different(_))) {
                    let [was, is] = [version, file.version].map(Version::with_feature_names);
                    lines.push(format!("    it was translated for OpenSCAD {was}, but is now read as {is}"));
                    lines.push("    `migrate --force` translates it again, and replaces any edits".to_owned());
                }
                if let Some(usual) = &file.made_strict {
                    lines.push("    translated strictly, because the usual translation differed".to_owned());
                    lines.extend(if in_full { difference(usual) } else { Vec::new() });
                }
                for place in file.intended().map(|applied| file.place(applied.old)) {
                    lines.push(format!("    with an intended change at {}: {}", at(&place), place.text));
                }
                if let Some(echo) = &file.respelled_echo {
                    lines.push(format!(
                        "    with an intended change: an echo spells a new name, running {}",
                        echo.input
                    ));
                    lines.extend([found("old: ", &echo.old), found("new: ", &echo.new)].concat());
                }
            }
            lines.extend((hidden > 0).then(|| format!("{}: {hidden} more (--list files)", self.painted(words))));
        }
        lines.extend(left.iter().map(|left| {
            format!("{}: {}", self.painted(self.migration.untranslated_verdict()), display_path(&left.path))
        }));
        lines
    }

    fn lists(&self) -> Vec<String> {
        let (files, mut lines) = (&self.migration.files, Vec::new());
        let few_renames = files.iter().map(|file| file.renames.len()).sum::<usize>() <= SHOWN;
        for file in files.iter().filter(|_| few_renames || List::Renames.is_in(self.lists)) {
            lines.extend(file.renames.iter().map(|rename| {
                let (place, kind) = (at(&file.place(rename.location.span)), rename.kind.word());
                format!("renamed: {place}: {kind} {} is now {}, because {}", rename.old, rename.new, rename.reason)
            }));
        }
        for file in files.iter().filter(|_| List::Definitions.is_in(self.lists)) {
            lines.extend(file.definitions.iter().filter(|(_, ran)| !ran).map(|(callable, _)| {
                format!(
                    "never ran: {}: {} {}",
                    at(&file.place(callable.location.span)),
                    callable.kind.word(),
                    callable.name
                )
            }));
        }
        for file in files.iter().filter(|_| List::Unexercised.is_in(self.lists)) {
            lines.extend(file.unexercised_by_definition().iter().map(|group| unexercised(file, group)));
        }
        lines
    }

    fn totals(&self) -> Vec<String> {
        let migration = self.migration;
        let Migration { files, left, .. } = migration;
        let sum = |count: fn(&Migrated) -> usize| files.iter().map(count).sum::<usize>();
        let counts = Verdict::WORDS.map(|words| (migration.count(words), words));
        let counts =
            counts.into_iter().chain([(left.len(), migration.untranslated_verdict())]).filter(|(count, _)| *count > 0);
        let counts: Vec<String> = counts.map(|(count, words)| format!("{count} {}", self.painted(words))).collect();
        let mut lines = vec![format!("{}: {}", counted(files.len() + left.len(), "file"), counts.join(", "))];
        if files.is_empty() {
            return lines;
        }
        let mut row = |label: &str, text: String, list: Option<&str>| {
            lines.push(format!(
                "  {label:<12} {text}{}",
                list.map_or(String::new(), |list| format!(" (--list {list})"))
            ));
        };
        let untried = sum(|file| file.untried);
        let untried = if untried > 0 { format!("; {untried} more would have cost too much") } else { String::new() };
        row("inputs", format!("{} tried{untried}", sum(|file| file.inputs)), None);
        let (definitions, rewrites, assumptions) =
            (migration.definitions(), migration.rewrites(), migration.assumptions());
        if definitions.total > 0 {
            row(
                "definitions",
                format!("{definitions} ran"),
                (definitions.ran < definitions.total).then_some("definitions"),
            );
        }
        // The figures on rewrites are about scad2's own text, not about one that was edited since.
        if files.iter().any(|file| file.action != Action::Keep) {
            if rewrites.total > 0 {
                row("rewrites", format!("{rewrites} ran"), None);
            }
            if assumptions.total > 0 {
                let untested = assumptions.total - assumptions.ran;
                let holders = counted(sum(|file| file.unexercised_by_definition().len()), "definition");
                let never = if untested > 0 { format!(", {untested} never, in {holders}") } else { String::new() };
                row("assumptions", format!("{assumptions} exercised{never}"), (untested > 0).then_some("unexercised"));
            }
        }
        let renames = sum(|file| file.renames.len());
        if renames > 0 {
            row("renames", renames.to_string(), (renames > SHOWN).then_some("renames"));
        }
        notices::totals(migration).into_iter().for_each(|(label, text, list)| row(label, text, list));
        if let Some(answer) = oracle(migration) {
            row("OpenSCAD", answer, None);
        }
        lines
    }
}
