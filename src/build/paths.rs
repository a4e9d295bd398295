//! Points the imports and the data files of built code at where those will be.

use std::path::{Path, PathBuf};

use crate::diagnostic::{Diagnostic, display_path};
use crate::migrate::Layout;
use crate::project::imports::imports_of;
use crate::project::{File, Project, locate};
use crate::source::{Language, Span};
use crate::syntax::ast::Import;
use crate::syntax::tokens::{TokenKind, tokens};

fn relative(target: &Path, file: &Path) -> String {
    let path = file.parent().and_then(|folder| pathdiff::diff_paths(target, folder));
    path.as_deref().unwrap_or(target).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}

fn beside(file: &Path, written: &str) -> PathBuf {
    locate(&file.with_file_name(written.replace('\\', "/")))
}

/// The strings of a text that name a data file beside `file`, each with that file.
pub fn data_files(project: &Project, file: &Path, text: &str) -> Vec<(Span, PathBuf)> {
    let strings = tokens(text, Language::OpenScad).filter(|token| token.kind == TokenKind::String);
    let named = |span: Span| {
        let written = text[span.range()].trim_matches('"');
        let is_plausible = Path::new(written).extension().is_some() && Language::of(Path::new(written)).is_none();
        let is_relative = Path::new(written).is_relative() && written.len() < 1000 && !written.contains('\\');
        (is_plausible && is_relative)
            .then(|| beside(file, written))
            .filter(|path| project.is_file(path))
            .map(|path| (span, path))
    };
    strings.filter_map(|token| named(token.span)).collect()
}

/// Where a file will be for the output: its own output or copy, if it has one.
fn destination<'a>(layout: &'a Layout, project: &Project, file: &Path) -> Option<&'a Path> {
    let mut pairs = layout.sources.iter().chain(&layout.data);
    let is_it = |from: &Path| from.file_name() == file.file_name() && project.identify(from) == project.identify(file);
    pairs.find(|pair| is_it(&pair.from)).map(|pair| pair.to.as_path())
}

/// The edits for the data files that `text` names, if it stands for `source` and goes to `to`.
pub fn data_edits(layout: &Layout, project: &Project, source: &Path, text: &str, to: &Path) -> Vec<(Span, String)> {
    let edit = |(span, target): (Span, PathBuf)| {
        let wanted = destination(layout, project, &target).unwrap_or(&target);
        let is_found = beside(to, text[span.range()].trim_matches('"')) == wanted;
        (!is_found).then(|| (span, format!("\"{}\"", relative(wanted, to).replace('"', "\\\""))))
    };
    data_files(project, source, text).into_iter().filter_map(edit).collect()
}

/// The edits for the imports of `built`, which was parsed at the path of `source` and goes to `to`.
pub fn import_edits(
    layout: &Layout,
    project: &Project,
    source: &File,
    built: &File,
    to: &Path,
) -> Result<Vec<(Span, String)>, Diagnostic> {
    let edit = |import: &Import| {
        let is_dialect = Language::of(Path::new(&import.path)) == Some(Language::Dialect);
        let written = if is_dialect { import.path[..import.path.len() - 1].to_owned() } else { import.path.clone() };
        let Some(target) = project.find(source, &import.path) else { return Ok((import.span, written)) };
        let twin = if Language::of(&target).is_some() {
            target.with_extension(Language::OpenScad.extension())
        } else {
            target.clone()
        };
        let wanted = match destination(layout, project, &target) {
            Some(output) => output,
            None if project.is_file(&twin) => &twin,
            None => {
                let error = Diagnostic::error(format!(
                    "OpenSCAD cannot read {}, and it is not being built",
                    display_path(&target)
                ));
                let error = error.hint("name its folder in the command too, or use `--bundle`");
                let place = imports_of(source).into_iter().find(|(own, _)| own.path == import.path);
                return Err(error.at(&source.source, place.map(|(own, _)| own.span).unwrap_or_default()));
            }
        };
        let is_beside = [&import.path, &written].iter().any(|it| project.is_file(&beside(source.path(), it)))
            || project.is_file(&beside(source.path(), &import.path).with_extension(Language::Dialect.extension()));
        let is_found = if Path::new(&written).is_relative() {
            !is_beside || beside(to, &written) == wanted
        } else {
            Path::new(&written) == wanted
        };
        Ok((import.span, if is_found { written } else { relative(wanted, to) }))
    };
    imports_of(built).into_iter().map(|(import, _)| edit(import)).collect()
}

pub fn apply(mut text: String, mut edits: Vec<(Span, String)>) -> String {
    edits.sort();
    edits.iter().rev().for_each(|(span, new)| text.replace_range(span.range(), new));
    text
}
