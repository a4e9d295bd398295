//! Warnings for the places where a run of the original broke an assumption.

use rustc_hash::FxHashSet;

use crate::check::Survey;
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::project::File;
use crate::rewrite::Translation;

/// Takes the translator's warnings about `file`, adds those from the runs, and puts them in the order of the text.
pub fn take(translation: &mut Translation, file: &File, survey: &Survey) -> Vec<Diagnostic> {
    let mut broken: Vec<_> = survey.evidence.broken.iter().filter(|((site, _), _)| site.file == file.id).collect();
    broken.retain(|((site, assumption), _)| !translation.known_breaks.contains(&(site.span, *assumption)));
    // A call of a variable is worth a word only where its translation had to change.
    let edits = translation.rewrites.iter().filter(|one| *one.rule == crate::rewrite::FUNCTION_VARIABLES && one.edited);
    let tested: FxHashSet<u32> = edits.map(|one| one.old.start).collect();
    broken.retain(|((site, assumption), _)| {
        !matches!(assumption, Assumption::NamedCallee | Assumption::HoldsFunction) || tested.contains(&site.span.start)
    });
    broken.sort_by_key(|((site, assumption), _)| (site.span, *assumption));
    let mut warnings = std::mem::take(&mut translation.diagnostics);
    warnings.extend(broken.into_iter().map(|((site, assumption), values)| {
        let mut warning = Diagnostic::warning(title(*assumption)).at(&file.source, site.span).note(values);
        warning.notes.extend(survey.broken_by.get(site).map(|input| format!("input: {input}")));
        warning
    }));
    warnings.sort_by_key(|warning| warning.place.as_ref().map(|(_, span)| *span));
    warnings
}

fn title(assumption: Assumption) -> &'static str {
    match assumption {
        Assumption::SameResult => "this relies on a result that the dialect changes, so it keeps the old rules",
        Assumption::PlainRange => "this range runs backwards or is too long for a loop, so it keeps its old form",
        Assumption::NamedCallee => "this call means a variable that holds a function, and not a named function",
        Assumption::HoldsFunction => "this calls a variable that holds no function, so it keeps the old rules",
        Assumption::ActsAsRecord => "an object is used where a record would differ, so it stays an object",
        Assumption::DefinedFirst => "this reads a variable before its definition has run, so it keeps the old rules",
    }
}
