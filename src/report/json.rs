//! A migration or check, whole, for other programs to read.

use serde_json::{Value, json};

use crate::check::{Coverage, Difference, EdgeInput, Found, Place, Unresolved, Verdict, VersionDifference};
use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::{Action, Migrated, Migration, OracleResult};
use crate::rewrite::Applied;
use crate::version::Version;

/// Goes up when a field changes its meaning or is removed.
const VERSION: u32 = 1;

pub fn migration(migration: &Migration) -> Value {
    let mut summary = json!({ "files": migration.files.len() + migration.left.len() });
    Verdict::WORDS.into_iter().for_each(|words| summary[words.replace(' ', "_")] = migration.count(words).into());
    summary["not_translated"] = migration.left.len().into();
    summary["definitions"] = json!(migration.definitions());
    summary["rewrites"] = json!(migration.rewrites());
    summary["assumptions"] = json!(migration.assumptions());
    let sum = |count: fn(&Migrated) -> usize| migration.files.iter().map(count).sum::<usize>();
    summary["missing"] = sum(|file| file.unresolved.len()).into();
    summary["edges"] = sum(|file| file.edges.len()).into();
    summary["version_differences"] = migration.version_differences().count().into();
    let mut read_as = openscad(migration.old.options.version);
    read_as["chosen_because"] = json!(migration.version_cause);
    let left = migration.left.iter().map(|left| {
        json!({ "path": display_path(&left.path), "verdict": "not translated", "errors": diagnostics(&left.errors) })
    });
    let copies = migration.copies.iter().map(|(entry, done)| {
        json!({ "path": display_path(&entry.from), "output": display_path(&entry.to), "action": action(*done) })
    });
    json!({
        "version": VERSION,
        "openscad": read_as,
        "summary": summary,
        "files": migration.files.iter().map(file).chain(left).collect::<Value>(),
        "copies": copies.collect::<Value>(),
        "diagnostics": diagnostics(&migration.diagnostics),
    })
}

fn action(action: Action) -> &'static str {
    match action {
        Action::Write => "write",
        Action::Unchanged => "unchanged",
        Action::Keep => "keep",
    }
}

fn oracle(answer: &OracleResult) -> Value {
    match answer {
        OracleResult::Agrees => json!({ "result": "agrees" }),
        OracleResult::NoOutput => json!({ "result": "no output" }),
        OracleResult::Disagrees(how) => json!({ "result": "disagrees", "detail": how }),
        OracleResult::Unknown(why) => json!({ "result": "not compared", "detail": why }),
    }
}

fn file(file: &Migrated) -> Value {
    let line = |span| file.place(span).line;
    let rewrite = |applied: &Applied| json!({ "rule": applied.rule.name, "line": line(applied.old) });
    let never_ran = file.definitions.iter().filter(|(_, ran)| !ran).map(|(callable, _)| {
        json!({ "name": callable.name, "kind": callable.kind.word(), "line": line(callable.location.span) })
    });
    let renames = file.renames.iter().map(|rename| {
        let (kind, line) = (rename.kind.word(), line(rename.location.span));
        json!({ "old": rename.old, "new": rename.new, "kind": kind, "reason": rename.reason, "line": line })
    });
    let unexercised = file.unexercised_by_definition().into_iter().flat_map(|group| {
        group.rewrites.into_iter().map(move |applied| {
            let mut value = rewrite(applied);
            value["definition"] = json!(group.definition);
            value
        })
    });
    let respelled = file.respelled_echo.iter().map(|echo| {
        let place = echo.old.place.as_ref().filter(|place| place.path == file.old.path());
        json!({ "rule": "renames", "line": place.map_or(1, |place| place.line), "difference": difference(echo) })
    });
    let exact_forms = file
        .exact_forms()
        .map(|(applied, reason)| json!({ "rule": applied.rule.name, "line": line(applied.old), "reason": reason }));
    let (first, cause) = match &file.verdict {
        Verdict::Different(first) => (Some(difference(first)), None),
        Verdict::NotRun(Some(cause)) | Verdict::AlreadyFailing(cause) => (None, Some(found(cause))),
        Verdict::Same | Verdict::NotRun(None) => (None, None),
    };
    json!({
        "path": display_path(&file.entry.from),
        "output": display_path(&file.entry.to),
        "verdict": file.verdict.words(),
        "difference": first,
        "failure": cause,
        "not_run_because": file.not_run_cause.as_ref().map(found),
        "missing": file.unresolved.iter().map(missing).collect::<Value>(),
        "edges": file.edges.iter().map(edge).collect::<Value>(),
        "untried_edges": file.untried_edges,
        "openscad": openscad(file.version),
        "version_difference": file.other_version.as_ref().map(version_difference),
        "translated_for": file.translated_for.map(openscad),
        "action": action(file.action),
        "oracle": file.oracle.as_ref().map(oracle),
        "made_strict": file.made_strict.as_ref().map(difference),
        "inputs": file.inputs,
        "untried_inputs": file.untried,
        "definitions": file.definitions.iter().map(|(_, ran)| *ran).collect::<Coverage>(),
        "never_ran": never_ran.collect::<Value>(),
        "unexercised": unexercised.collect::<Value>(),
        "intended_changes": file.intended().map(rewrite).chain(respelled).collect::<Value>(),
        "exact_forms": exact_forms.collect::<Value>(),
        "renames": renames.collect::<Value>(),
        "warnings": diagnostics(&file.warnings),
    })
}

fn openscad(version: Version) -> Value {
    json!({ "version": version.to_string(), "features": version.features().map(|one| one.name()).collect::<Value>() })
}

fn missing(Unresolved { kind, name, place, suggestion, needs }: &Unresolved) -> Value {
    let path = display_path(&place.path);
    json!({ "kind": kind.word(), "name": name, "path": path, "line": place.line, "suggestion": suggestion, "needs": needs })
}

fn edge(edge: &EdgeInput) -> Value {
    json!({
        "parameter": edge.parameter,
        "value": edge.value,
        "site": found(&edge.site),
        "difference": difference(&edge.difference),
        "agreeing_version": edge.agreeing_version.map(|version| version.to_string()),
    })
}

fn version_difference(model: &VersionDifference) -> Value {
    let causes = model.causes.iter().map(|cause| {
        let mut value = found(&Found { what: cause.explanation.clone(), place: cause.place.clone() });
        value["name"] = cause.name.into();
        value
    });
    json!({
        "other_version": model.other.to_string(),
        "slight": model.is_slight,
        "causes": causes.collect::<Value>(),
        "difference": model.difference.as_ref().map(difference),
    })
}

fn difference(Difference { summary, input, old, new }: &Difference) -> Value {
    json!({ "summary": summary, "input": input, "old": found(old), "new": found(new) })
}

fn found(Found { what, place }: &Found) -> Value {
    match place {
        Some(Place { path, line, text }) => {
            json!({ "what": what, "path": display_path(path), "line": line, "source": text })
        }
        None => json!({ "what": what }),
    }
}

fn diagnostics(diagnostics: &[Diagnostic]) -> Value {
    let one = |diagnostic: &Diagnostic| {
        let (path, line) = diagnostic.position().map(|(path, line)| (display_path(path), line)).unzip();
        json!({ "message": diagnostic.title, "path": path, "line": line, "notes": diagnostic.notes })
    };
    diagnostics.iter().map(one).collect()
}
