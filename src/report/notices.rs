//! The parts of the summary that qualify the verdicts: what was missing, the edge inputs, and the other version.

use std::collections::{BTreeMap, BTreeSet};

use super::counted;
use super::summary::{SHOWN, at, found};
use crate::check::{EdgeInput, Found, MissingKind, Place, Unresolved, VersionDifference};
use crate::diagnostic::display_path;
use crate::migrate::Migration;
use crate::version::Version;

/// How many unknown names get a line of their own, unless all are asked for. The others share one.
const NAMES_SHOWN: usize = 10;

/// Each missing file and unknown name, with every place that asks for it.
pub fn unresolved_by_name(migration: &Migration) -> Vec<Vec<&Unresolved>> {
    let all: BTreeSet<&Unresolved> = migration.files.iter().flat_map(|file| &file.unresolved).collect();
    let all: Vec<&Unresolved> = all.into_iter().collect();
    all.chunk_by(|a, b| (a.kind, &a.name) == (b.kind, &b.name)).map(<[_]>::to_vec).collect()
}

/// The edge inputs, by the line whose assumption they break.
pub fn edges_by_site(migration: &Migration) -> Vec<Vec<&EdgeInput>> {
    let mut sites: BTreeMap<Option<&Place>, Vec<&EdgeInput>> = BTreeMap::new();
    for edge in migration.files.iter().flat_map(|file| &file.edges) {
        sites.entry(edge.site.place.as_ref()).or_default().push(edge);
    }
    let mut sites: Vec<Vec<&EdgeInput>> = sites.into_values().collect();
    // A model's own parameters matter more to its user than the arguments of a definition.
    sites.iter_mut().for_each(|edges| edges.sort_by_key(|edge| edge.is_argument));
    sites.sort_by_key(|edges| edges[0].is_argument);
    sites
}

pub fn missing(migration: &Migration, in_full: bool) -> Vec<String> {
    let (mut lines, mut names, mut others) = (Vec::new(), 0, Vec::new());
    for places in unresolved_by_name(migration) {
        let first = places[0];
        names += usize::from(first.kind != MissingKind::File);
        if names > NAMES_SHOWN && !in_full && first.needs.is_none() {
            others.push(first.name.as_str());
            continue;
        }
        let shown: Vec<String> =
            places.iter().take(if in_full { usize::MAX } else { 1 }).map(|one| at(&one.place)).collect();
        let hidden = places.len() - shown.len();
        let more = if hidden > 0 { format!(" and {}", counted(hidden, "more place")) } else { String::new() };
        lines.push(format!("{}, at {}{more}", first.title(), shown.join(", ")));
        lines.extend(first.needs.as_ref().map(|needs| format!("    it needs {needs}")));
        let suggestion = places.iter().find_map(|one| one.suggestion.as_ref());
        lines.extend(suggestion.map(|path| format!("    did you mean {path}? It differs only in letter case")));
    }
    lines.extend((!others.is_empty()).then(|| format!("also unknown: {}", others.join(", "))));
    lines
}

pub fn edges(migration: &Migration, in_full: bool) -> Vec<String> {
    let mut lines = Vec::new();
    for (position, edges) in edges_by_site(migration).into_iter().enumerate() {
        let EdgeInput { site, is_argument, .. } = edges[0];
        // Every parameter of a model is named, however many there are.
        if position >= SHOWN && *is_argument && !in_full {
            break;
        }
        let mut changes: Vec<String> = Vec::new();
        for change in edges.iter().map(|edge| edge.change()) {
            changes.extend((!changes.contains(&change)).then_some(change));
        }
        let place = site.place.as_ref().map_or(String::new(), |place| format!("{}: ", at(place)));
        lines.push(format!("edge: {place}differs with {}", changes.join(", or ")));
        let detailed = if in_full { edges.len() } else { usize::from(position < SHOWN) };
        lines.extend(site.place.iter().filter(|_| detailed > 0).map(|place| format!("    {}", place.text)));
        for edge in &edges[..detailed] {
            lines.push(format!("    running {}: {}", edge.difference.input, edge.site.what));
            lines.extend(
                [("old", &edge.difference.old), ("new", &edge.difference.new)]
                    .map(|(side, found)| format!("    {side}: {}", found.what)),
            );
            lines.extend(
                edge.agreeing_version
                    .map(|version| format!("    newer OpenSCAD ({version}) agrees with the translation")),
            );
        }
    }
    for file in migration.files.iter().filter(|file| !file.untried_edges.is_empty()) {
        let names: Vec<&str> = file.untried_edges.iter().map(|name| name.as_str()).collect();
        lines.push(format!(
            "edge: {}: too costly to try other values of {}",
            display_path(&file.entry.from),
            names.join(", ")
        ));
    }
    lines
}

/// The models that differ in the other version. Unless `in_full`, only the first few, and none if a version was given.
pub fn versions(migration: &Migration, in_full: bool) -> Vec<String> {
    let mut lines = Vec::new();
    let models = match in_full {
        true => migration.version_differences().collect(),
        false if migration.is_version_assumed => {
            migration.notable_version_differences().into_iter().take(SHOWN).collect()
        }
        false => Vec::new(),
    };
    if let Some((count, inputs)) = migration.versions_compared.filter(|_| in_full && models.is_empty()) {
        let (count, inputs) = (counted(count, "model"), counted(inputs, "input"));
        lines.push(format!("versions: no part differs between 2021.01 and a snapshot, in {count} on {inputs}"));
    }
    for (_, model) in models {
        let VersionDifference { read_as, other, difference: Some(difference), causes, .. } = model else { continue };
        let how = match model.fails_in {
            Some(version) => format!("fails in OpenSCAD {version}"),
            None if model.is_slight => format!("differs slightly in OpenSCAD {other}"),
            None => format!("makes another part in OpenSCAD {other}"),
        };
        lines.push(format!("version: {} {how}", difference.input));
        for cause in causes {
            lines.extend(found("", &Found { what: cause.explanation.clone(), place: cause.place.clone() }));
        }
        let width = read_as.to_string().len().max(other.to_string().len()) + 2;
        let label = |version: &Version| format!("{:width$}", format!("{version}:"));
        lines.extend([found(&label(read_as), &difference.old), found(&label(other), &difference.new)].concat());
    }
    lines
}

/// The flag that has the originals read as `version`.
pub fn version_flag(version: Version) -> String {
    format!(
        "--openscad-version {}",
        if version == Version::SNAPSHOT { "snapshot".to_owned() } else { version.to_string() }
    )
}

/// Rows for the table of totals: a label, its text, and the list that has more.
pub fn totals(migration: &Migration) -> Vec<(&'static str, String, Option<&'static str>)> {
    let mut rows = Vec::new();
    let unresolved = unresolved_by_name(migration);
    let files = unresolved.iter().filter(|places| places[0].kind == MissingKind::File).count();
    let counts = [(files, "file"), (unresolved.len() - files, "name")].into_iter().filter(|(count, _)| *count > 0);
    let counts: Vec<String> = counts.map(|(count, noun)| counted(count, noun)).collect();
    if !counts.is_empty() {
        rows.push((
            "missing",
            format!("{}; what depends on that is not checked", counts.join(" and ")),
            Some("missing"),
        ));
    }
    let sites = edges_by_site(migration).len();
    if sites > 0 {
        let text = format!(
            "the translation differs at {} on values that nobody invited; --strict is exact",
            counted(sites, "line")
        );
        rows.push(("edges", text, Some("edges")));
    }
    rows.extend(snapshot_in_use(migration).map(|version| ("read as", version, None)));
    for other in [Version::SNAPSHOT, Version::STABLE] {
        let notable = migration.notable_version_differences().iter().filter(|(_, model)| model.other == other).count();
        let slight =
            migration.version_differences().filter(|(_, model)| model.other == other && model.is_slight).count();
        let text = if notable > 0 {
            let (models, flag) = (counted(notable, "model"), version_flag(other));
            format!("the part of {models} differs in OpenSCAD {other}; if you use that, give {flag}")
        } else {
            format!("OpenSCAD {other} gives {} other facets or letter spacing", counted(slight, "model"))
        };
        rows.extend((notable + slight > 0).then_some(("versions", text, Some("versions"))));
    }
    rows
}

/// The version and features that the originals were read as, unless that is 2021.01.
pub fn snapshot_in_use(migration: &Migration) -> Option<String> {
    let version = migration.old.options.version;
    version.is_snapshot().then(|| format!("OpenSCAD {}", version.with_feature_names()))
}
