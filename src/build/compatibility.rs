//! Which versions of OpenSCAD can run an output, and why one cannot.

use super::header::{self, Compatibility};
use crate::check::{ModelInput, Place, Verdict, VersionDifference, catch_panic};
use crate::diagnostic::{Diagnostic, display_path};
use crate::eval;
use crate::migrate::Migration;
use crate::openscad::Reference;
use crate::parameters::customizable;
use crate::source::Span;
use crate::version::Version;

/// After this many steps, a model is tried in the other version at no more of its Customizer values.
const MOST_STEPS: u64 = 20_000_000;

/// How many outputs get a warning of their own. Finding a cause takes several runs.
const MOST_EXPLAINED: usize = 3;

pub struct Tried {
    pub compatibility: Compatibility,
    /// The input on which the two versions differ, if there is one.
    differs_on: Option<ModelInput>,
}

fn other_than(version: Version) -> Version {
    if version.is_snapshot() { Version::STABLE } else { Version::SNAPSHOT }
}

/// Runs an output at its Customizer values, in its own version of OpenSCAD and in the other.
pub fn try_other_version(migration: &Migration, at: usize) -> Tried {
    let (new, version) = (&migration.new, migration.new.version(at));
    if matches!(migration.files[at].verdict, Verdict::Different(_)) {
        return Tried { compatibility: Compatibility::DiffersFromSource(version), differs_on: None };
    }
    let path = new.files[at].path();
    let run = |version: Version, input: &ModelInput, steps: Option<u64>| {
        let options = eval::Options { version, rejects_later_syntax: true, steps, ..new.options_for(at) };
        let outcome = new.run_model(at, input, options);
        (
            outcome.failure.is_none().then(|| Reference::as_written_by(Version::STABLE, &outcome, path, path)),
            outcome.steps,
        )
    };
    let parameters = customizable(&new.files[at]);
    let varied = parameters.iter().flat_map(|it| it.values.iter().map(|value| ModelInput::defining(&it.name, value)));
    let (mut has_result, mut spent) = (false, 0);
    for input in [ModelInput::default()].into_iter().chain(varied) {
        let (own, steps) = run(version, &input, None);
        if let Some(own) = own.filter(|own| !own.is_empty()) {
            has_result = true;
            // The model may never end in the other version.
            let (other, _) = run(other_than(version), &input, Some(2 * steps + 10_000));
            if other.is_none_or(|other| own.difference(&other).is_some()) {
                return Tried { compatibility: Compatibility::Only(version), differs_on: Some(input) };
            }
        }
        spent += steps;
        if spent > MOST_STEPS {
            break;
        }
    }
    let compatibility = if has_result { Compatibility::Both } else { Compatibility::Untested(version) };
    Tried { compatibility, differs_on: None }
}

/// The warnings for the outputs that need one version. `tried` has an item for each file.
pub fn warnings(migration: &Migration, tried: &[Tried]) -> Vec<Diagnostic> {
    let mut differing = tried.iter().enumerate().filter_map(|(at, it)| Some((at, it.differs_on.as_ref()?)));
    let explained = differing.by_ref().take(MOST_EXPLAINED).map(|(at, input)| warning(migration, at, input));
    let mut warnings: Vec<Diagnostic> = explained.collect();
    if let more @ 1.. = differing.count() {
        warnings.push(Diagnostic::warning(format!("{more} more say in their first line which version they need")));
    }
    warnings
}

fn warning(migration: &Migration, at: usize, input: &ModelInput) -> Diagnostic {
    let (new, read_as) = (&migration.new, migration.new.version(at));
    let (output, other) = (display_path(&migration.files[at].entry.to), other_than(read_as));
    let title = format!("{output} needs {}: {other} gives another result {}", header::named(read_as), input.label);
    let mut warning = Diagnostic::warning(title.trim_end());
    // With `is_slight`, the changes that only move facets are among the causes too.
    let question = VersionDifference {
        read_as,
        other,
        is_slight: true,
        is_library: false,
        input: input.clone(),
        fails_in: None,
        difference: None,
        causes: Vec::new(),
    };
    let Ok(VersionDifference { causes, difference, .. }) = catch_panic(|| new.explain_versions(at, &question)) else {
        return warning;
    };
    let first_effect = difference.and_then(|it| it.old.place.or(it.new.place));
    let shown = causes.iter().find_map(|cause| cause.place.clone()).or(first_effect);
    for cause in causes {
        warning = warning.note(match cause.place.filter(|place| Some(place) != shown.as_ref()) {
            Some(place) => format!("{}, at {}:{}", cause.explanation, display_path(&place.path), place.line),
            None => cause.explanation,
        });
    }
    let Some((Place { line, text, .. }, file)) =
        shown.and_then(|it| new.project.load(&it.path).ok().map(|file| (it, file)))
    else {
        return warning;
    };
    // The author edits the source, so show its line if the output has that unchanged.
    let sources = migration.files.iter().filter(|it| it.entry.to == file.path()).map(|it| &it.old.source);
    let in_source = sources.filter(|source| source.text.matches(&text).count() == 1).map(|source| (source, 0)).next();
    let (source, from) = in_source.unwrap_or((&file.source, file.source.line_starts()[line - 1] as usize));
    let start = from + source.text[from..].find(&text).unwrap_or_default();
    warning.at(source, Span::new(start, start + text.len()))
}
