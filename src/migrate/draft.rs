//! Translates a file for the place where it will be written.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::evidence::Evidence;
use crate::project::{File, Project, locate};
use crate::resolve::Codebase;
use crate::rewrite::{self, Translation};
use crate::source::{Language, Span};
use crate::syntax::ast::{Expr, ExprKind, Import};
use crate::syntax::walk::Part;

/// The built-ins that read a data file.
const READERS: [&str; 9] = [
    "import",
    "surface",
    "import_stl",
    "import_dxf",
    "import_off",
    "dxf_dim",
    "dxf_cross",
    "linear_extrude",
    "rotate_extrude",
];

/// A translation, and the file that its text parses to.
pub struct Draft {
    pub translation: Translation,
    pub file: Arc<File>,
}

pub struct Drafter<'a> {
    pub codebase: &'a Codebase,
    pub evidence: &'a Evidence,
    /// The project as it will be.
    pub planned: &'a Project,
    /// Where each file that is translated or copied goes, by its [identity](Project::identify).
    pub moved: FxHashMap<PathBuf, PathBuf>,
}

/// Replaces a part of a translation's text, and keeps its rewrites pointing at theirs.
pub fn splice(translation: &mut Translation, span: Span, text: &str) {
    translation.text.replace_range(span.range(), text);
    let new_end = span.start + text.len() as u32;
    let shift = |offset: u32| if offset >= span.end { offset - span.end + new_end } else { offset.min(new_end) };
    for applied in &mut translation.rewrites {
        applied.new = Span { start: shift(applied.new.start), end: shift(applied.new.end) };
    }
}

impl Drafter<'_> {
    pub fn draft(&self, old: &Arc<File>, to: &Path, options: &rewrite::Options) -> Draft {
        let mut translation = rewrite::translate(self.codebase, old, options, self.evidence);
        let parse = |text: &str| self.planned.parse(to, Language::Dialect, text);
        let mut file = parse(&translation.text);
        let mut edits = self.import_paths(old, &file, options.skip.contains(&&rewrite::INCLUDES));
        if old.path().parent() != to.parent() {
            edits.extend(self.data_paths(old, &file));
        }
        edits.sort();
        edits.iter().rev().for_each(|(span, path)| splice(&mut translation, *span, path));
        if !edits.is_empty() {
            file = parse(&translation.text);
        }

        Draft { translation, file }
    }

    /// New paths for the imports that would no longer find their file, such as a relative path out of the tree when
    /// the translation is written to another folder.
    fn import_paths(&self, old: &File, new: &File, keeps_originals: bool) -> Vec<(Span, String)> {
        let present = self.codebase.project();
        let beside = |file: &File, written: &str| file.path().with_file_name(written.replace('\\', "/"));
        let stem = |written: &str| Path::new(&written.replace('\\', "/")).with_extension("");
        let originals: FxHashMap<_, _> =
            old.imports.iter().map(|(import, _)| (stem(&import.path), &import.path)).collect();
        let edit = |import: &Import| {
            let written = originals.get(&stem(&import.path))?;
            let target = present.find(old, written)?;
            let is_relative = Path::new(written).is_relative() && present.identify(&beside(old, written)) == target;
            let found = if is_relative {
                Some(locate(&beside(new, &import.path)))
            } else {
                self.planned.find(new, &import.path)
            };
            // A file that is only copied may be reached in either place. One that is translated must be reached in its
            // new form, unless the rule `includes` is skipped.
            let moved = self.moved.get(&target).filter(|moved| match moved.extension() == target.extension() {
                true => found.as_ref() != Some(&target),
                false => !keeps_originals,
            });
            let (wanted, is_reached) = match moved {
                Some(moved) => (moved.clone(), found.as_ref() == Some(moved)),
                // A library that was migrated earlier may be named in either form.
                None => {
                    let twin = target.with_extension(Path::new(&import.path).extension().unwrap_or_default());
                    let is_either = |found: PathBuf| [&target, &twin].contains(&&self.planned.identify(&found));
                    let is_reached = found.is_some_and(is_either);
                    (if present.is_file(&twin) { twin } else { target }, is_reached)
                }
            };
            (!is_reached).then(|| (import.span, relative(&wanted, new)))
        };
        new.imports.iter().filter_map(|(import, _)| edit(import)).collect()
    }

    /// New paths for the data files that are named by a string in the call that reads them.
    fn data_paths(&self, old: &File, new: &File) -> Vec<(Span, String)> {
        let present = self.codebase.project();
        let repoint = |argument: &Expr| {
            let ExprKind::String(written) = &argument.kind else { return None };
            let target = Some(old.path().with_file_name(&**written)).filter(|target| present.is_file(target))?;
            let (target, found) = (present.identify(&target), new.path().with_file_name(&**written));
            let wanted = self.moved.get(&target).unwrap_or(&target);
            let escaped = || format!("\"{}\"", relative(wanted, new).replace('\\', "\\\\").replace('"', "\\\""));
            let is_copied_there = locate(&found).starts_with(new.path().parent()?) && self.planned.is_file(&found);
            (!is_copied_there && self.planned.identify(&found) != *wanted).then(|| (argument.span, escaped()))
        };
        let mut edits = Vec::new();
        for statement in &new.statements {
            Part::Stmt(statement).walk(&mut |part| {
                if let Part::Expr(Expr { kind: ExprKind::Call(callee, args), .. }) = part
                    && let ExprKind::Name(name) | ExprKind::FunctionName(name) = &callee.kind
                    && READERS.contains(&&*name.name)
                {
                    let is_file = |at, name: Option<&str>| name.map_or(at == 0, |name| name.starts_with("file"));
                    let files = args
                        .items
                        .iter()
                        .enumerate()
                        .filter(|(at, arg)| is_file(*at, arg.name.map(|name| name.name.as_str())));
                    edits.extend(files.filter_map(|(_, arg)| repoint(&arg.value)));
                }
                true
            });
        }
        edits
    }
}

fn relative(target: &Path, from: &File) -> String {
    let path = from.path().parent().and_then(|folder| pathdiff::diff_paths(target, folder));
    path.as_deref().unwrap_or(target).to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
}
