//! Warnings for the places where a run of the original broke an assumption, and for edits that no run shows.

use rustc_hash::FxHashSet;

use crate::check::Survey;
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::parameters::{Parameter, customizable};
use crate::project::{File, Project};
use crate::rewrite::Translation;
use crate::source::Language;
use crate::syntax::ast::Name;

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

/// A warning for each Customizer parameter that `edited` offers otherwise than scad2's `translation` of `old` does.
pub fn changed_parameters(old: &File, translation: &Translation, edited: &File, project: &Project) -> Vec<Diagnostic> {
    if edited.language != Language::Dialect || !edited.errors.is_empty() {
        return Vec::new();
    }
    let own = project.parse(edited.path(), Language::Dialect, translation.text.as_str());
    let (before, after, originals) = (customizable(&own), customizable(edited), customizable(old));
    project.release(&own);
    let values = |all: &[Parameter], name: Name| all.iter().rfind(|one| one.name == name).map(|one| one.values.clone());
    let changed = originals.iter().filter(|one| values(&before, one.name) != values(&after, one.name)).map(|one| {
        let change = if values(&after, one.name).is_some() { "offers other values for" } else { "does not offer" };
        let title = format!("in the edited translation, the Customizer {change} `{}`", one.name);
        Diagnostic::warning(title).at(&old.source, one.span)
    });
    let is_variable = |one: &&Parameter| old.defines(&one.name) && values(&before, one.name).is_none();
    let added = after.iter().filter(is_variable).map(|one| {
        let title = format!("the Customizer offers `{}` here, and not in the original", one.name);
        Diagnostic::warning(title).at(&edited.source, one.span)
    });
    changed.chain(added).collect()
}
