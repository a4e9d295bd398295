//! Rename. The edited files are resolved again, and the edit is offered only if every name still means what it did.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use lsp_types::{PrepareRenameResponse, TextEdit, WorkspaceEdit};

use super::analysis::Analysis;
use super::navigation::{meaning_at, roots};
use super::requests::Answer;
use super::usages::{self, Meaning, Usage};
use super::workspace::Workspace;
use super::{actions, completion, positions};
use crate::lint::apply_edits;
use crate::project::{File, Project};
use crate::source::{Language, Location, Span};
use crate::syntax;
use crate::syntax::ast::Name;
use crate::syntax::tokens::{TokenKind, tokens};

/// The edits of one file, in order.
struct FileEdits {
    file: Arc<File>,
    edits: Vec<(Span, String)>,
}

/// The name of the definition that is meant at `offset`, the span there, and the definition's own place.
fn renamable(analysis: &Analysis, offset: u32) -> Answer<(Name, Span, Location)> {
    match meaning_at(analysis, offset) {
        Some((_, span, Meaning::Definition(location))) => {
            let file = analysis.project.file(location.file);
            Ok((file.source.slice(location.span).trim_matches('`').into(), span, location))
        }
        Some((name, ..)) if name.starts_with('$') => {
            Err(format!("`{name}` cannot be renamed: what a `$` variable means is known only in a run."))
        }
        Some((name, ..)) => Err(format!("`{name}` is built in.")),
        None => Err("There is no name here whose definition is known.".to_owned()),
    }
}

pub fn prepare(analysis: &Analysis, offset: u32) -> Answer<PrepareRenameResponse> {
    let (name, span, _) = renamable(analysis, offset)?;
    let range = positions::range(analysis.source(), span);
    Ok(PrepareRenameResponse::RangeWithPlaceholder { range, placeholder: name.to_string() })
}

pub fn rename(workspace: &Workspace, analysis: &Analysis, offset: u32, new: &str) -> Answer<WorkspaceEdit> {
    let (old, _, definition) = renamable(analysis, offset)?;
    let new = new.trim().trim_matches('`');
    let lexed: Vec<_> = tokens(new, Language::OpenScad).map(|token| (token.kind, token.span)).collect();
    if lexed != [(TokenKind::Name, Span::new(0, new.len()))] || new.starts_with('$') {
        return Err(format!("`{new}` cannot be the name of a definition."));
    }
    let (project, roots, names) = (&analysis.project, roots(workspace, analysis), [old.as_str(), new]);
    refuse_unparsed(workspace, project, &roots, &old)?;
    let before = usages::find(project, &roots, &names, analysis.version);
    let group = usages::group(&before, Meaning::Definition(definition));
    let editable = workspace.programs_around(analysis.file.path());
    if let Some(outside) = group.iter().find(|usage| !editable.iter().any(|path| path == usage.file.path())) {
        return Err(format!("`{old}` is also in {}, which is outside the workspace.", outside.file.path().display()));
    }
    let edits_of = |usages: &[Usage]| {
        let edit =
            |usage: &Usage| (usage.span, completion::spelling(&respelled(&usage.name, &old, new), usage.file.language));
        FileEdits { file: usages[0].file.clone(), edits: usages.iter().map(edit).collect() }
    };
    let files: Vec<FileEdits> = group.chunk_by(|a, b| a.file.id == b.file.id).map(edits_of).collect();

    let edited: Vec<Arc<File>> = files.iter().map(|edits| edits.apply(project)).collect();
    let after = usages::find(&project.with_files(edited.iter().cloned()), &roots, &names, analysis.version);
    let (expected, found) = (links(project, &before, &files), links(project, &after, &[]));
    edited.iter().for_each(|file| project.release(file));
    if let Some(error) = edited.iter().flat_map(|file| &file.errors).next() {
        return Err(format!("`{old}` cannot become `{new}`: {}.", error.title));
    }
    if let Some(((path, offset), _)) = expected.symmetric_difference(&found).next() {
        let file = edited.iter().find(|file| file.path() == path).cloned().or_else(|| project.load(path).ok());
        let line = file.map_or(1, |file| file.source.line(*offset));
        let place = format!("{}:{line}", path.file_name().unwrap_or_default().display());
        return Err(format!("`{old}` cannot become `{new}`: a name at {place} would mean something else."));
    }
    let text_edits = files.into_iter().filter_map(|FileEdits { file, edits }| {
        let edits = edits.into_iter().map(|(span, text)| TextEdit::new(positions::range(&file.source, span), text));
        Some((workspace.uri_of(file.path())?, edits.collect()))
    });
    Ok(actions::workspace_edit(text_edits))
}

/// A usage in a file that does not parse could be missed.
fn refuse_unparsed(workspace: &Workspace, project: &Project, roots: &[PathBuf], name: &str) -> Answer<()> {
    let files = crate::workers::map(roots, |path| project.load(path).ok()).into_iter().flatten();
    let has_name = |file: &Arc<File>| {
        let mut spellings = tokens(&file.source.text, file.language).map(|token| file.source.slice(token.span));
        spellings.any(|spelling| usages::base_name(spelling.trim_matches('`')) == usages::base_name(name))
    };
    // An open document's `File` is what could be made of it, and has no errors.
    let is_broken = |file: &Arc<File>| match workspace.documents.contains_key(file.path()) {
        true => syntax::parse(&file.source, file.language, project.limits()).is_err(),
        false => !file.errors.is_empty(),
    };
    match files.filter(is_broken).find(has_name) {
        Some(file) => Err(format!("{} has `{name}` in it, and does not parse.", file.path().display())),
        None => Ok(()),
    }
}

/// The new spelling of a usage, which keeps the suffix by which the other language knows the definition.
fn respelled(written: &str, old: &str, new: &str) -> String {
    match (written.strip_prefix(old), old.strip_prefix(written)) {
        (Some(suffix), _) => format!("{new}{suffix}"),
        (_, Some(suffix)) => new.strip_suffix(suffix).unwrap_or(new).to_owned(),
        _ => new.to_owned(),
    }
}

impl FileEdits {
    fn apply(&self, project: &Project) -> Arc<File> {
        project.parse(self.file.path(), self.file.language, apply_edits(&self.file.source.text, &self.edits))
    }

    fn moved(&self, offset: u32) -> u32 {
        let earlier = self.edits.iter().take_while(|(span, _)| span.end <= offset);
        earlier.fold(offset, |offset, (span, new)| offset + new.len() as u32 - (span.end - span.start))
    }
}

/// A path and an offset, which unlike a [`Location`] can be compared across two states of a file.
type FileOffset = (PathBuf, u32);

/// Where each usage is and where its definition is, as they will be after `edits`.
fn links(project: &Project, usages: &[Usage], edits: &[FileEdits]) -> BTreeSet<(FileOffset, Option<FileOffset>)> {
    let place = |path: &Path, span: Span| {
        let edits = edits.iter().find(|edits| edits.file.path() == path);
        (path.to_owned(), edits.map_or(span.start, |edits| edits.moved(span.start)))
    };
    let link = |usage: &Usage| match usage.meaning {
        Meaning::Definition(to) => {
            (place(usage.file.path(), usage.span), Some(place(project.file(to.file).path(), to.span)))
        }
        Meaning::Global(_) | Meaning::Unknown => (place(usage.file.path(), usage.span), None),
    };
    usages.iter().map(link).collect()
}
