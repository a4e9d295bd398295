//! A migration as one self-contained page.

mod code;
mod notices;

use std::collections::BTreeMap;

use super::counted;
use crate::check::{Found, Verdict};
use crate::diagnostic::Diagnostic;
use crate::migrate::{Action, Migrated, Migration};
use crate::rewrite::{Applied, Safety};
use crate::workers;

/// How far a rewrite can be trusted.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Trust {
    Exact,
    Exercised,
    Unexercised,
    Intended,
}

impl Trust {
    const WORDS: [&str; 4] = ["exact", "exercised", "unexercised", "intended"];

    fn of((applied, ran): (&Applied, bool)) -> Self {
        match applied.safety {
            Safety::Exact => Self::Exact,
            Safety::Assumes(..) if ran => Self::Exercised,
            Safety::Assumes(..) => Self::Unexercised,
            Safety::Intended => Self::Intended,
        }
    }
}

/// Text that stays text, also inside an attribute or a script element.
fn escape(text: &str) -> String {
    let mut escaped = String::with_capacity(text.len());
    for c in text.chars() {
        match c {
            '&' => escaped.push_str("&amp;"),
            '<' => escaped.push_str("&lt;"),
            '>' => escaped.push_str("&gt;"),
            '"' => escaped.push_str("&quot;"),
            _ => escaped.push(c),
        }
    }
    escaped
}

fn badge(words: &str, text: &str) -> String {
    format!("<span class=\"badge {}\">{text}</span>", words.replace(' ', "-"))
}

fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let rows: String = rows.into_iter().map(|cells| format!("<tr><td>{}\n", cells.join("<td>"))).collect();
    format!("<table class=list><tr><th>{}\n{rows}</table>", headings.join("<th>"))
}

pub fn page(migration: &Migration) -> String {
    let title = escape(&migration.layout.base.file_name().unwrap_or_default().to_string_lossy());
    let numbered: Vec<_> = migration.files.iter().enumerate().collect();
    let left = migration.left.iter().map(|left| {
        let errors: String =
            left.errors.iter().map(|error| format!("<pre>{}</pre>", escape(&error.to_string()))).collect();
        let (name, badge) =
            (escape(&migration.layout.name(&left.path)), badge("different", migration.untranslated_verdict()));
        format!("<details class=\"file eyes\"><summary>{badge} <b>{name}</b></summary>{errors}</details>\n")
    });
    let files: String = left.chain(workers::map(&numbered, |&(at, file)| section(migration, at, file))).collect();
    format!(
        "<!doctype html>\n<html lang=en>\n<meta charset=utf-8>\n<meta name=viewport content=\"width=device-width\">\n\
         <meta http-equiv=Content-Security-Policy content=\"default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n\
         <title>Migration of {title}</title>\n<style>\n{}</style>\n<h1>Migration of {title}</h1>\n{}{}{}{}{}\
         <h2>Files</h2>\n<p class=filters><label><input type=checkbox id=eyes> Only what needs a person's eyes</label>\n\
         <input type=search id=name placeholder=\"File name\" aria-label=\"File name\"></p>\n\
         <noscript><p>The files' text needs JavaScript.</p></noscript>\n{files}<script>\n{}</script>\n</html>\n",
        include_str!("page.css"),
        totals(migration),
        notices::all(migration),
        rules(migration),
        warnings(migration),
        renames(migration),
        include_str!("page.js"),
    )
}

fn totals(migration: &Migration) -> String {
    let card =
        |class: &str, figure: String, label: &str| format!("<div class=\"card {class}\"><b>{figure}</b>{label}</div>");
    let verdicts = Verdict::WORDS.map(|words| (migration.count(words), words));
    let verdicts = verdicts
        .into_iter()
        .chain([(migration.left.len(), migration.untranslated_verdict())].into_iter().filter(|left| left.0 > 0));
    let mut cards: String = verdicts
        .map(|(count, words)| {
            card(&if count > 0 { words.replace(' ', "-") } else { String::new() }, count.to_string(), words)
        })
        .collect();
    cards += &card("", migration.definitions().to_string(), "definitions ran");
    cards += &card("", migration.rewrites().to_string(), "rewrites ran");
    cards += &card("", migration.assumptions().to_string(), "assumptions exercised");
    format!("<div class=cards>{cards}</div>\n")
}

fn collapsed_section(title: &str, count: usize, body: String) -> String {
    match count {
        0 => String::new(),
        _ => format!("<details class=part><summary>{title} ({count})</summary>{body}</details>\n"),
    }
}

fn rules(migration: &Migration) -> String {
    let mut counts: BTreeMap<_, [usize; 4]> = BTreeMap::new();
    for rewrite @ (applied, _) in migration.files.iter().flat_map(Migrated::rewrites) {
        counts.entry((applied.rule.name, applied.rule.summary)).or_default()[Trust::of(rewrite) as usize] += 1;
    }
    let rows = counts.iter().map(|((name, summary), counts)| {
        let counts = counts.iter().map(|&count| if count > 0 { count.to_string() } else { String::new() });
        [format!("<code>{name}</code>"), escape(summary)].into_iter().chain(counts).collect()
    });
    let legend = "<p>An <b>exact</b> rewrite is right for every input. The others assume something: it held in every run \
        (<b>exercised</b>), or no run came there (<b>unexercised</b>). An <b>intended</b> one changes the behaviour on purpose.</p>";
    collapsed_section(
        "Rules",
        counts.len(),
        table(&[&["rule", "what it does"][..], &Trust::WORDS].concat(), rows) + legend,
    )
}

fn link(migration: &Migration, file: usize, line: usize) -> String {
    format!(
        "<a href=\"#f{file}-{line}\">{}:{line}</a>",
        escape(&migration.layout.name(&migration.files[file].entry.from))
    )
}

fn warning_text(warning: &Diagnostic) -> String {
    let notes = warning.notes.iter().map(|note| format!("<br><small>{}</small>", escape(note)));
    escape(&warning.title) + &notes.collect::<String>()
}

fn warnings(migration: &Migration) -> String {
    let all = migration
        .files
        .iter()
        .enumerate()
        .flat_map(|(at, file)| file.warnings.iter().map(move |warning| (at, warning)));
    let row = |(at, warning): (usize, &Diagnostic)| {
        vec![link(migration, at, warning.position().map_or(1, |(_, line)| line)), warning_text(warning)]
    };
    let rows: Vec<_> = all.map(row).collect();
    collapsed_section("Likely bugs in the original, and other warnings", rows.len(), table(&["where", "what"], rows))
}

fn renames(migration: &Migration) -> String {
    let rows = migration.files.iter().enumerate().flat_map(|(at, file)| {
        file.renames.iter().map(move |rename| {
            let [old, new] = [rename.old, rename.new].map(|name| format!("<code>{}</code>", escape(&name)));
            let place = link(migration, at, file.place(rename.location.span).line);
            vec![place, format!("{} {old}", rename.kind.word()), new, escape(rename.reason)]
        })
    });
    let rows: Vec<_> = rows.collect();
    collapsed_section("Renames", rows.len(), table(&["where", "old", "new", "because"], rows))
}

/// The code waits as the text of a script element until the file is opened, so a large page opens at once.
fn section(migration: &Migration, at: usize, file: &Migrated) -> String {
    let found = |label: &str, found: &Found| {
        let place =
            found.place.iter().map(|at| format!("\n     {}:{}: {}", migration.layout.name(&at.path), at.line, at.text));
        escape(&format!("{label}{}{}\n", found.what, place.collect::<String>()))
    };
    let mut about = match &file.verdict {
        Verdict::Same => String::new(),
        Verdict::Different(first) => {
            let heading = escape(&format!("{}\ninput: {}\n", first.summary, first.input));
            format!("<pre>{heading}{}{}</pre>", found("old: ", &first.old), found("new: ", &first.new))
        }
        Verdict::NotRun(None) => {
            file.not_run_cause.iter().map(|cause| format!("<pre>{}</pre>", found("", cause))).collect()
        }
        Verdict::NotRun(Some(cause)) | Verdict::AlreadyFailing(cause) => format!("<pre>{}</pre>", found("", cause)),
    };
    if let Some(usual) = &file.made_strict {
        about +=
            &format!("<p>Translated strictly, because the usual translation differed: {}.</p>", escape(&usual.summary));
    }
    if let Some(echo) = &file.respelled_echo {
        let sides = found("old: ", &echo.old) + &found("new: ", &echo.new);
        about += &format!("<p>An intended change: an echo spells a new name.</p><pre>{sides}</pre>");
    }
    about += &notices::of_file(file);
    if file.action == Action::Keep {
        about += "<p>The verdict is on the existing file, which was kept. It differs from the translation below.</p>";
    }
    let idle: Vec<_> = file.definitions.iter().filter(|(_, ran)| !ran).map(|(idle, _)| escape(&idle.name)).collect();
    if !idle.is_empty() {
        about += &format!("<p>Never ran: <code>{}</code></p>", idle.join("</code>, <code>"));
    }
    let untested = file
        .unexercised_by_definition()
        .into_iter()
        .filter_map(|group| Some(format!("<code>{}</code> ({})", escape(&group.definition?), group.rewrites.len())));
    let untested: Vec<String> = untested.collect();
    if !untested.is_empty() {
        about += &format!("<p>Unexercised assumptions: {}</p>", untested.join(", "));
    }
    let counts = [
        (file.unexercised().count(), "unexercised", "unexercised rewrite"),
        (file.intended().count() + file.respelled_echo.iter().count(), "intended", "intended change"),
        (file.unresolved.len(), "not-run", "missing name"),
        (file.edges.len(), "unexercised", "edge input"),
        (file.other_version.iter().filter(|one| !one.is_slight).count(), "unexercised", "version difference"),
        (file.warnings.len(), "intended", "warning"),
    ];
    let marks: Vec<_> = counts
        .iter()
        .filter(|mark| mark.0 > 0)
        .map(|(count, class, noun)| badge(class, &counted(*count, noun)))
        .collect();
    let needs_review = file.verdict != Verdict::Same || !marks.is_empty();
    format!(
        "<details class=\"file{}\" id=f{at}><summary>{} <b>{}</b> <small>{}</small> {}</summary>{about}\
         <script type=text/plain>{}</script></details>\n",
        if needs_review { " eyes" } else { "" },
        badge(file.verdict.words(), file.verdict.words()),
        escape(&migration.layout.name(&file.entry.from)),
        counted(file.inputs, "input"),
        marks.join(" "),
        code::table(file, at),
    )
}
