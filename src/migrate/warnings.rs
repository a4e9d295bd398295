//! Warnings for the places where a run of the original broke an assumption.

use rustc_hash::FxHashMap;

use crate::check::Survey;
use crate::diagnostic::Diagnostic;
use crate::evidence::Assumption;
use crate::project::Project;
use crate::source::FileId;

/// By the file that they are about.
pub fn broken_assumptions(project: &Project, survey: &Survey) -> FxHashMap<FileId, Vec<Diagnostic>> {
    let mut broken: Vec<_> = survey.evidence.broken.iter().collect();
    broken.sort_by_key(|((site, assumption), _)| (site.span, *assumption));
    let mut warnings: FxHashMap<_, Vec<_>> = FxHashMap::default();
    for (key @ (site, assumption), values) in broken {
        let title = match assumption {
            Assumption::SameResult => "this relies on a result that the dialect changes, so it keeps the old rules",
            Assumption::PlainRange => "this range runs backwards or is too long for a loop, so it stays an old range",
            Assumption::NamedCallee => "this call can mean a variable as well as a function, so it tests which",
            Assumption::DefinedFirst => {
                "this reads a variable before its definition has run, so it keeps the old rules"
            }
        };
        let input = survey.broken_by.get(key).map(|input| format!("input: {input}"));
        let mut warning = project.place(Diagnostic::warning(title), *site).note(values);
        warning.notes.extend(input);
        warnings.entry(site.file).or_default().push(warning);
    }
    warnings
}
