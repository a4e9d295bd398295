//! A parsed file.

use std::path::Path;
use std::sync::{Arc, OnceLock};

use rustc_hash::FxHashSet;

use super::imports::{ImportKind, find_imports};
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::source::{FileId, Language, Source, Span};
use crate::syntax::ast::{Import, Name, Stmt, StmtKind};
use crate::version::{Behaviour, Version};
use crate::{stack, syntax};

/// A source file, parsed.
#[derive(Debug)]
pub struct File {
    pub id: FileId,
    pub source: Arc<Source>,
    pub language: Language,
    /// Empty where there are `errors`.
    pub statements: Vec<Stmt>,
    pub errors: Vec<Diagnostic>,
    /// Every `include` and `use`, in order. Finding them anew would decode bodies that may never run.
    pub imports: Vec<(Import, ImportKind)>,
    /// The places in a `.scad` file that only some versions of OpenSCAD accept, in order.
    pub versioned_syntax: Vec<(Behaviour, Span)>,
    pub(super) top_level_names: OnceLock<FxHashSet<Name>>,
}

/// What a text without errors parses to.
#[derive(Debug, Default)]
pub(super) struct Parsed {
    pub statements: Vec<Stmt>,
    pub imports: Vec<(Import, ImportKind)>,
    pub versioned_syntax: Vec<(Behaviour, Span)>,
}

impl Parsed {
    pub fn new(source: &Source, language: Language, statements: Vec<Stmt>) -> Self {
        stack::with_room(|| {
            let found = find_imports(&source.text, &statements).into_iter();
            let imports = found.map(|(import, kind)| (import.clone(), kind)).collect();
            let versioned_syntax = match language {
                Language::OpenScad => syntax::versioned_syntax(&source.text, &statements),
                Language::Dialect => Vec::new(),
            };
            Self { statements, imports, versioned_syntax }
        })
    }

    pub fn of(source: &Arc<Source>, language: Language, limits: &Limits) -> Result<Self, Vec<Diagnostic>> {
        syntax::parse(source, language, limits).map(|statements| Self::new(source, language, statements))
    }
}

impl File {
    pub fn path(&self) -> &Path {
        &self.source.path
    }

    /// Whether one of its own top-level statements defines a variable, function or module of this name.
    pub fn defines(&self, name: &str) -> bool {
        let defined = |statement: &Stmt| match &statement.kind {
            StmtKind::Define(definition) => Some(definition.name.name),
            StmtKind::Function(ident, _) | StmtKind::Module(ident, _) => Some(ident.name),
            _ => None,
        };
        let names = self.top_level_names.get_or_init(|| self.statements.iter().filter_map(defined).collect());
        Name::from_existing(name).is_some_and(|name| names.contains(&name))
    }

    /// Whether it has an `include` in a body or among children. Asking decodes no body.
    pub(super) fn has_nested_include(&self) -> bool {
        self.imports.iter().any(|(_, kind)| *kind == ImportKind::NestedInclude)
    }

    /// The OpenSCAD whose rules a file of the dialect follows. `None` for a `.scad` file, which follows its model.
    pub fn version(&self) -> Option<Version> {
        match self.statements.first().map(|statement| &statement.kind) {
            Some(StmtKind::Version(version)) => Some(*version),
            _ => (self.language == Language::Dialect).then_some(Version::STABLE),
        }
    }
}

impl Drop for File {
    /// Dropping a tree recurses as deep as the tree is, on whichever thread holds it last.
    fn drop(&mut self) {
        if self.source.text.len() > SHALLOW_TEXT {
            stack::with_room(|| self.statements.clear());
        }
    }
}

/// No text of this many bytes nests deep enough to trouble a small stack.
const SHALLOW_TEXT: usize = 1000;
