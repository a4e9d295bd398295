//! A model's inputs: `-D`, parameter sets, and what its Customizer comments allow.

mod customizer;
mod literal;
mod sets;

use std::sync::Arc;

use rustc_hash::FxHashSet;

pub use customizer::{Parameter, customizable};
pub use sets::{Applied, ParameterSet, read_sets};

use crate::diagnostic::Diagnostic;
use crate::project::{File, Project};
use crate::source::Language;
use crate::syntax::ast::{Definition, Stmt, StmtKind};

/// Parses an assignment such as `width=20` for [`crate::eval::Options::overrides`].
///
/// It is OpenSCAD if it can be, so that one command line serves an original and its translation.
pub fn parse_override(project: &Project, root: &File, text: &str) -> Result<Arc<File>, Diagnostic> {
    let parse = |language| project.parse(root.path().with_file_name("(command line)"), language, format!("{text}\n;"));
    let old = parse(Language::OpenScad);
    let Some(old_error) = old.errors.first() else { return Ok(old) };
    let new = parse(Language::Dialect);
    // In the dialect a lone name is a statement too, but here it is a definition that lacks its value.
    if new.errors.is_empty() && matches!(new.statements.first().map(|first| &first.kind), Some(StmtKind::Define(_))) {
        return Ok(new);
    }
    let error = new.errors.first().filter(|_| root.language == Language::Dialect).unwrap_or(old_error);
    Err(error.clone().hint("a definition looks like `-D width=20` or `-D 'label=\"Lid\"'`"))
}

/// The top-level definitions of these files and of those that they include, in order.
pub fn top_level_definitions(project: &Project, files: &[Arc<File>]) -> Vec<Arc<Definition>> {
    struct Walk<'a> {
        project: &'a Project,
        seen: FxHashSet<crate::source::FileId>,
        found: Vec<Arc<Definition>>,
    }
    impl Walk<'_> {
        fn file(&mut self, file: &File) {
            if self.seen.insert(file.id) {
                self.statements(file, &file.statements);
            }
        }

        fn statements(&mut self, file: &File, statements: &[Stmt]) {
            for statement in statements {
                match &statement.kind {
                    StmtKind::Define(definition) => self.found.push(definition.clone()),
                    StmtKind::Braces(inner) => self.statements(file, inner),
                    StmtKind::Include(import) => {
                        let path = self.project.find(file, &import.path);
                        if let Some(included) = path.and_then(|path| self.project.load(&path).ok()) {
                            self.file(&included);
                        }
                    }
                    _ => {}
                }
            }
        }
    }
    let mut walk = Walk { project, seen: FxHashSet::default(), found: Vec::new() };
    files.iter().for_each(|file| walk.file(file));
    walk.found
}
