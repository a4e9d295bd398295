//! The paths of `include <…>` and `use <…>`, and of `import("…")`, `surface("…")` and `file "…"`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use lsp_types::{CompletionItem, CompletionItemKind};

use super::{Rank, item, replacing};
use crate::lsp::analysis::Analysis;
use crate::lsp::cursor::Cursor;
use crate::source::{Language, Span};
use crate::syntax::tokens::{Flaw, TokenKind};

/// `None` unless the cursor is in a path.
pub fn complete(analysis: &Analysis, cursor: &Cursor<'_>) -> Option<Vec<CompletionItem>> {
    let (last, text) = (cursor.before.last()?, &analysis.source().text);
    let (opener, names_program) = match last.kind {
        TokenKind::Invalid(Flaw::UnclosedPath) => ('<', true),
        TokenKind::Invalid(Flaw::UnclosedString) => match [cursor.token_before(3), cursor.token_before(2)] {
            [_, "file"] | ["file", "("] => ('"', true),
            ["import" | "surface", "("] | ["file", "="] => ('"', false),
            _ => return None,
        },
        _ => return None,
    };
    let end = cursor.word.end as usize;
    let typed = text[last.span.start as usize..end].split_once(opener)?.1;
    if typed.contains('\n') {
        return None;
    }
    let (folder, name) = typed.rsplit_once('/').unwrap_or(("", typed));
    let libraries = analysis.project.libraries().iter().map(PathBuf::as_path).filter(|_| names_program);
    let bases = analysis.file.path().parent().into_iter().chain(libraries);
    let entries = bases.filter_map(|base| analysis.project.files().list(&base.join(folder))).flatten();
    let is_offered = |path: &Path| path.is_dir() || names_program == Language::of(path).is_some();
    let found: BTreeMap<String, bool> = entries
        .filter(|path| path != analysis.file.path() && is_offered(path))
        .filter_map(|path| Some((path.file_name()?.to_str()?.to_owned(), path.is_dir())))
        .filter(|(entry, _)| !entry.starts_with('.'))
        .collect();
    let rest_of_line = text[end..].lines().next().unwrap_or_default();
    let closer = if opener == '<' && !rest_of_line.contains('>') { ">" } else { "" };
    let items = found.into_iter().map(|(entry, is_folder)| {
        let (kind, ending) =
            if is_folder { (CompletionItemKind::FOLDER, "/") } else { (CompletionItemKind::FILE, closer) };
        replacing(
            analysis,
            Span::new(end - name.len(), end),
            format!("{entry}{ending}"),
            item(&entry, kind, Rank::Local),
        )
    });
    Some(items.collect())
}
