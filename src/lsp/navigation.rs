//! From a name to its definition, and to its other usages.

use std::path::PathBuf;

use lsp_types::{DocumentHighlight, DocumentHighlightKind, Location, Range};

use super::analysis::Analysis;
use super::positions;
use super::usages::{self, Meaning};
use super::workspace::Workspace;
use crate::bindings::Target;
use crate::source::Span;
use crate::syntax::ast::Name;

/// On the path of an `include` or `use`, its file.
pub fn definition(workspace: &Workspace, analysis: &Analysis, offset: u32) -> Option<Location> {
    if let Some(import) = analysis.import_at(offset) {
        let path = analysis.project.find(&analysis.file, &import.path)?;
        return Some(Location::new(workspace.uri_of(&path)?, Range::default()));
    }
    let (span, target) = analysis.name_at(offset)?;
    let binding = match target {
        Target::Binding(binding) => binding,
        // Which assignment a `$` variable has is known only in a run. The last one above is the likeliest.
        Target::Special => {
            let (name, definitions) = (analysis.source().slice(span), analysis.bindings.definitions.iter());
            definitions.filter(|binding| binding.name == name && binding.span < span).max_by_key(|it| it.span)?.clone()
        }
        _ => return None,
    };
    workspace.location(&binding.file.source, binding.span)
}

/// The name at `offset`, and what it means.
pub fn meaning_at(analysis: &Analysis, offset: u32) -> Option<(Name, Span, Meaning)> {
    let (span, target) = analysis.name_at(offset)?;
    let name = Name::from(analysis.source().slice(span).trim_matches('`'));
    Some((name, span, Meaning::of(name, &target))).filter(|(.., meaning)| *meaning != Meaning::Unknown)
}

/// The programs to search for usages: those around the document, and the files that it uses.
pub fn roots(workspace: &Workspace, analysis: &Analysis) -> Vec<PathBuf> {
    let used = analysis.top_level.libraries().iter().map(|library| library.path().to_owned());
    workspace.programs_around(analysis.file.path()).into_iter().chain(used).collect()
}

pub fn references(workspace: &Workspace, analysis: &Analysis, offset: u32, with_definitions: bool) -> Vec<Location> {
    let Some((name, _, meaning)) = meaning_at(analysis, offset) else { return Vec::new() };
    let all = usages::find(&analysis.project, &roots(workspace, analysis), &[&name], analysis.version);
    let group = usages::group(&all, meaning).into_iter().filter(|usage| with_definitions || !usage.is_definition);
    group.filter_map(|usage| workspace.location(&usage.file.source, usage.span)).collect()
}

/// The usages in the document itself.
pub fn highlights(analysis: &Analysis, offset: u32) -> Option<Vec<DocumentHighlight>> {
    let (name, _, meaning) = meaning_at(analysis, offset)?;
    let all = usages::in_file(&analysis.project, &analysis.bindings, &[&name]);
    let own = usages::group(&all, meaning).into_iter().filter(|usage| usage.file.id == analysis.file.id);
    let highlights = own.map(|usage| DocumentHighlight {
        range: positions::range(analysis.source(), usage.span),
        kind: Some(if usage.is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
    });
    Some(highlights.collect())
}
