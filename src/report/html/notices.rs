//! The parts of the page that qualify the verdicts: what was missing, the edge inputs, and the other version.

use super::{escape, link, table};
use crate::check::{Difference, EdgeInput, Place};
use crate::diagnostic::Severity;
use crate::migrate::{Migrated, Migration};
use crate::report::notices::{edges_by_site, snapshot_in_use, unresolved_by_name, version_flag};

pub fn all(migration: &Migration) -> String {
    let read_as = snapshot_in_use(migration).map(|version| {
        let cause = migration.version_cause.as_ref().map_or(String::new(), |cause| format!(", because {cause}"));
        format!("<p>{}</p>\n", escape(&format!("The originals were read as {version}{cause}.")))
    });
    read_as
        .into_iter()
        .chain([problems(migration), missing(migration), versions(migration), edges(migration)])
        .collect()
}

fn problems(migration: &Migration) -> String {
    let grave = migration.diagnostics.iter().filter(|diagnostic| diagnostic.severity != Severity::Note);
    let rows = grave.map(|diagnostic| vec![escape(&diagnostic.title), escape(&diagnostic.notes.join("; "))]);
    section("Problems with the files", "These were met while the tree was read.", &["what", "note"], rows.collect())
}

/// What a file's own section says of them.
pub fn of_file(file: &Migrated) -> String {
    let listed = |title: &str, mut items: Vec<String>| {
        items.dedup();
        if items.is_empty() { String::new() } else { format!("<p>{title}: {}</p>", escape(&items.join(", "))) }
    };
    let missing = listed("Not found", file.unresolved.iter().map(|one| one.title()).collect());
    let edges = listed("The translation differs with", file.edges.iter().map(EdgeInput::change).collect());
    let untried =
        listed("Too costly to try other values of", file.untried_edges.iter().map(ToString::to_string).collect());
    let version =
        listed("Its part differs in OpenSCAD", file.other_version.iter().map(|one| one.other.to_string()).collect());
    [missing, edges, untried, version].concat()
}

/// A section that starts open, unless it is long.
fn section(title: &str, introduction: &str, headings: &[&str], rows: Vec<Vec<String>>) -> String {
    const MOST_OPEN: usize = 20;
    let (count, open) = (rows.len(), if rows.len() <= MOST_OPEN { " open" } else { "" });
    match count {
        0 => String::new(),
        _ => format!(
            "<details class=part{open}><summary>{title} ({count})</summary><p>{introduction}</p>{}</details>\n",
            table(headings, rows)
        ),
    }
}

/// A link, if the place is in one of the originals.
fn place(migration: &Migration, place: &Place) -> String {
    match migration.files.iter().position(|file| file.old.path() == place.path) {
        Some(file) => link(migration, file, place.line),
        None => escape(&format!("{}:{}", migration.layout.name(&place.path), place.line)),
    }
}

fn code(text: &str) -> String {
    format!("<code>{}</code>", escape(text))
}

fn sides(difference: &Difference) -> [String; 2] {
    [&difference.old, &difference.new].map(|found| code(&found.what))
}

fn missing(migration: &Migration) -> String {
    let rows = unresolved_by_name(migration).into_iter().map(|places| {
        let suggestion = places.iter().find_map(|one| one.suggestion.as_ref());
        let suggestion =
            suggestion.map_or(String::new(), |path| format!("<br><small>did you mean {}?</small>", code(path)));
        let needs = places[0]
            .needs
            .as_ref()
            .map_or(String::new(), |needs| format!("<br><small>it needs {}</small>", escape(needs)));
        let links: Vec<String> = places.iter().map(|one| place(migration, &one.place)).collect();
        vec![escape(&places[0].title()) + &suggestion + &needs, links.join(", ")]
    });
    section(
        "Missing files and unknown names",
        "What depends on these was not checked.",
        &["what", "where"],
        rows.collect(),
    )
}

fn edges(migration: &Migration) -> String {
    let rows = edges_by_site(migration).into_iter().flatten().map(|edge| {
        let site = edge.site.place.as_ref().map_or(String::new(), |site| place(migration, site));
        let input = format!("with {}<br><small>{}</small>", code(&edge.change()), escape(&edge.difference.input));
        let agrees = edge.agreeing_version.map_or(String::new(), |version| {
            format!("<br><small>newer OpenSCAD ({version}) agrees with the translation</small>")
        });
        let [old, new] = sides(&edge.difference);
        vec![format!("{site}<br><small>{}</small>", escape(&edge.site.what)), input, old, new + &agrees]
    });
    let introduction = "Nothing in the code invites these values, so the translation keeps its readable form, and \
        differs on them. <code>--strict</code> is exact.";
    section("Edge inputs", introduction, &["where", "input", "original", "translation"], rows.collect())
}

fn versions(migration: &Migration) -> String {
    let rows = migration.version_differences().map(|(file, model)| {
        let causes = model.causes.iter().map(|cause| {
            let place = cause.place.as_ref().map_or(String::new(), |at| place(migration, at) + ": ");
            place + &escape(&cause.explanation)
        });
        let [own, other] = model.difference.as_ref().map(sides).unwrap_or_default();
        vec![
            escape(&format!("{} {}", migration.layout.name(&file.entry.from), model.input.label))
                + if model.is_slight { "<br><small>slightly</small>" } else { "" },
            causes.collect::<Vec<_>>().join("<br>"),
            format!("{}<br>{own}", model.read_as),
            format!("{} ({})<br>{other}", model.other, code(&version_flag(model.other))),
        ]
    });
    let introduction = "These originals make another part in the other version of OpenSCAD. A translation makes the \
        part of the version that its original was read as.";
    section("Versions", introduction, &["model", "cause", "as it was read", "in the other version"], rows.collect())
}
