//! One file, old beside new, as the rows of a table.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::Range;

use super::{Trust, badge, escape, warning_text};
use crate::migrate::Migrated;
use crate::report::lines::{Lines, Row, changed_words, rows};
use crate::source::{Language, Span};
use crate::syntax::{self, Class};

/// Unchanged lines further than this from a change are folded away.
const CONTEXT: usize = 3;
/// Generated files have lines of megabytes.
const LONGEST_LINE: usize = 2000;

struct Highlighter<'a> {
    text: &'a str,
    pieces: Vec<(Span, Class)>,
}

impl Highlighter<'_> {
    /// `line` is a slice of the text. `words` are the parts of it that changed.
    fn html(&self, line: &str, words: &[Range<usize>]) -> String {
        let start = (line.as_ptr() as usize).wrapping_sub(self.text.as_ptr() as usize);
        let (mut html, mut at, end) = (String::new(), 0, line.floor_char_boundary(LONGEST_LINE));
        while at < end {
            let next = self.pieces.get(self.pieces.partition_point(|(span, _)| span.end as usize <= start + at));
            let (class, piece_end) = match next {
                Some((span, class)) if span.start as usize <= start + at => (Some(*class), span.end as usize - start),
                _ => (None, next.map_or(end, |(span, _)| span.start as usize - start)),
            };
            let word = words.iter().find(|word| word.end > at);
            let is_changed = word.is_some_and(|word| word.start <= at);
            let to = word.map_or(end, |word| if is_changed { word.end } else { word.start }).min(piece_end).min(end);
            let mut text = escape(&line[at..to]);
            if let Some(class) = class.filter(|class| *class != Class::Operator) {
                text = format!("<i class={}>{text}</i>", class.name());
            }
            html += &if is_changed { format!("<mark>{text}</mark>") } else { text };
            at = to;
        }
        html + if end < line.len() { "…" } else { "" }
    }
}

pub fn table(file: &Migrated, number: usize) -> String {
    let source = &file.old.source;
    let lines = Lines::of_translation(source, &file.translation);
    let [old, new] = [(&source.text, Language::OpenScad), (&file.translation.text, Language::Dialect)]
        .map(|(text, language)| Highlighter { text, pieces: syntax::highlight(text, language) });
    let mut labels: BTreeMap<usize, BTreeSet<(Trust, &str)>> = BTreeMap::new();
    // Code that stays as it was needs a label only where its assumption is untested.
    for rewrite @ (applied, _) in
        file.rewrites().filter(|&rewrite| rewrite.0.edited || Trust::of(rewrite) >= Trust::Unexercised)
    {
        labels.entry(source.line(applied.old.start) - 1).or_default().insert((Trust::of(rewrite), applied.rule.name));
    }
    let mut warnings: BTreeMap<usize, String> = BTreeMap::new();
    for warning in &file.warnings {
        let row = format!("<tr class=\"warning eyes\"><th><td colspan=4>{}", warning_text(warning));
        warnings.entry(warning.position().map_or(0, |(_, line)| line - 1)).or_default().push_str(&row);
    }
    let reasons = |line: usize| lines.reasons.range((line, "")..(line + 1, "")).map(|(_, reason)| *reason);
    let rows: Vec<Row> = lines.ops.iter().flat_map(rows).collect();
    let is_notable = |row: &Row| {
        row.is_changed
            || row.old.is_some_and(|at| {
                labels.contains_key(&at) || warnings.contains_key(&at) || reasons(at).next().is_some()
            })
    };
    let is_far = |at: usize| !rows[at.saturating_sub(CONTEXT)..rows.len().min(at + CONTEXT + 1)].iter().any(is_notable);
    let mut html = "<table class=code><col class=n><col><col class=n><col><col class=rules>".to_owned();
    let all: Vec<usize> = (0..rows.len()).collect();
    for run in all.chunk_by(|&a, &b| is_far(a) == is_far(b)) {
        html += &match is_far(run[0]) && run.len() > CONTEXT {
            true => format!(
                "<tbody class=fold><tr><td colspan=5><button>{} unchanged lines</button><tbody hidden>",
                run.len()
            ),
            false => "<tbody>".to_owned(),
        };
        for row in run.iter().map(|&at| rows[at]) {
            let (labels, warning) = row.old.map_or((None, None), |at| (labels.get(&at), warnings.get(&at)));
            let labels = || labels.into_iter().flatten();
            let needs_review = warning.is_some() || labels().any(|(trust, _)| *trust >= Trust::Unexercised);
            let classes =
                [(row.is_changed, "changed"), (needs_review, "eyes")].map(|(is, class)| if is { class } else { "" });
            let [was, is] = [row.old, row.new].map(|line| line.map_or(String::new(), |line| (line + 1).to_string()));
            let texts = lines.texts(row);
            let words = if row.is_changed { changed_words(texts) } else { Default::default() };
            html += &match is_notable(&row) {
                true => format!("<tr class=\"{}\" id=f{number}-{was}>", classes.join(" ").trim()),
                false => "<tr>".to_owned(),
            };
            html += &format!("<th>{was}<td>{}<th>{is}<td>", old.html(texts[0], &words[0]));
            // For an unchanged line the cell stays empty, and `page.js` fills it from the old side.
            html += &if row.is_changed { new.html(texts[1], &words[1]) } else { String::new() };
            html += "<td>";
            html.extend(labels().map(|&(trust, rule)| {
                let words = Trust::WORDS[trust as usize];
                badge(words, &format!("{rule} · {words}"))
            }));
            let reasons = row.old.into_iter().flat_map(reasons);
            html.extend(reasons.map(|reason| format!("<br><small>{}</small>", escape(reason))));
            html.extend([warning.map_or("", String::as_str), "\n"]);
        }
    }
    html + "</table>"
}
