//! Sorts a block's statements into variables, routines and the rest, splicing in included files.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::program::{Program, RoutineText};
use super::warning::{Missing, Warning};
use crate::builtins::Semantics;
use crate::diagnostic::display_path;
use crate::project::File;
use crate::project::imports::{
    MOST_INCLUDES, Skipped, Splice, SplicedFrom, splice_block, splice_file, splice_lone_body,
};
use crate::source::{FileId, Language, Location, Span};
use crate::syntax::ast::{Definition, ExprKind, Ident, Import, Name, Stmt, StmtKind};
use crate::version::Version;

/// Where a piece of syntax comes from, and so how it is read.
#[derive(Clone, Copy, Debug)]
pub struct SourceContext {
    pub file: FileId,
    pub language: Language,
    pub semantics: Semantics,
    pub version: Version,
}

impl SourceContext {
    /// A `.scad` file follows the version of its model.
    pub fn of(file: &File, model: Version) -> Self {
        let is_legacy = |statement: &Stmt| matches!(statement.kind, StmtKind::Legacy);
        let old = file.language == Language::OpenScad || file.statements.iter().any(is_legacy);
        let semantics = if old { Semantics::Old } else { Semantics::Dialect };
        Self { file: file.id, language: file.language, semantics, version: file.version().unwrap_or(model) }
    }

    pub fn at(self, span: Span) -> Location {
        Location { file: self.file, span }
    }

    pub fn is_dialect(self) -> bool {
        self.language == Language::Dialect
    }
}

/// The three ways to define something callable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallableKind {
    OldFunction,
    OldModule,
    /// A definition of the dialect whose right side is a function literal.
    Literal,
}

pub struct Variable {
    /// The last definition of the name. It runs at the position of the first.
    pub definition: Arc<Definition>,
    pub origin: SourceContext,
    /// The files whose definitions it replaced.
    pub replaced: Vec<FileId>,
    /// Only `-D` or a parameter set defines it.
    pub is_override_only: bool,
}

impl Variable {
    pub fn is_defined_in(&self, file: FileId) -> bool {
        self.origin.file == file || self.replaced.contains(&file)
    }
}

pub struct Callable {
    pub name: Ident,
    pub kind: CallableKind,
    pub(super) text: RoutineText,
    pub origin: SourceContext,
}

/// A statement that makes shapes, by its path through a file's bare braces or through the block itself.
pub struct Statement {
    /// `None` for the block that was gathered.
    pub file: Option<Arc<File>>,
    path: Box<[u32]>,
    pub origin: SourceContext,
}

impl Statement {
    pub fn find<'a>(&'a self, block: &'a [Stmt]) -> Option<&'a Stmt> {
        let mut list = self.file.as_ref().map_or(block, |file| &file.statements);
        let (last, braces) = self.path.split_last()?;
        for &index in braces {
            let StmtKind::Braces(inner) = &list.get(index as usize)?.kind else { return None };
            list = inner;
        }
        list.get(*last as usize)
    }
}

#[derive(Default)]
pub struct Gathered {
    pub variables: Vec<Variable>,
    pub callables: Vec<Callable>,
    pub statements: Vec<Statement>,
    pub uses: Vec<(Import, SourceContext)>,
}

struct Gatherer<'p> {
    program: &'p Program,
    gathered: Gathered,
    positions: FxHashMap<Name, usize>,
    /// Of the files that have been met.
    origins: FxHashMap<FileId, SourceContext>,
    /// The outermost file around the block.
    main_file: Option<FileId>,
    overriding: bool,
}

impl Gathered {
    /// `overrides` are read as the last lines of `root`.
    pub fn of_root(program: &Program, root: &Arc<File>, overrides: &[Arc<File>]) -> Self {
        let mut gatherer = Gatherer::new(program, Some(root.id));
        splice_file(root, &mut gatherer);
        gatherer.overriding = true;
        overrides.iter().for_each(|file| splice_file(file, &mut gatherer));
        gatherer.gathered
    }

    /// `open` are the files around the block, which it may not include again.
    pub fn of_block(program: &Program, block: &[Stmt], origin: SourceContext, open: &[FileId]) -> Self {
        let mut gatherer = Gatherer::new(program, open.first().copied());
        gatherer.origins.insert(origin.file, origin);
        splice_block(block, origin.file, open, &mut gatherer);
        gatherer.gathered
    }

    /// The same for a body or a call's children, with or without braces.
    pub fn of_body(program: &Program, body: &Stmt, origin: SourceContext, open: &[FileId]) -> Self {
        if let StmtKind::Braces(block) = &body.kind {
            return Self::of_block(program, block, origin, open);
        }
        let mut gatherer = Gatherer::new(program, open.first().copied());
        gatherer.origins.insert(origin.file, origin);
        splice_lone_body(body, origin.file, open, &mut gatherer);
        gatherer.gathered
    }

    pub fn has_definitions(&self) -> bool {
        !self.variables.is_empty() || !self.callables.is_empty()
    }
}

impl Splice for Gatherer<'_> {
    fn open(&mut self, import: &Import, from: FileId) -> Option<Arc<File>> {
        self.program.import(import, self.origins[&from])
    }

    fn enter(&mut self, file: &Arc<File>) {
        let origin = SourceContext::of(file, self.program.version);
        self.program.check_syntax(file);
        self.program.languages[usize::from(origin.is_dialect())].set(true);
        self.origins.insert(file.id, origin);
    }

    fn statement(&mut self, statement: &Stmt, place: SplicedFrom<'_>) {
        let origin = self.origins[&place.file];
        let mut callable = |name: Ident, kind: CallableKind, text: RoutineText| {
            self.gathered.callables.push(Callable { name, kind, text, origin });
        };
        match &statement.kind {
            StmtKind::Empty | StmtKind::Legacy | StmtKind::Version(_) | StmtKind::Include(_) | StmtKind::Braces(_) => {}
            StmtKind::Items(_) => {
                let title = "this file holds items of a list, so it can only be included inside one".to_owned();
                self.program.reject(title, origin.at(statement.span));
            }
            StmtKind::Use(import) => self.gathered.uses.push((import.clone(), origin)),
            StmtKind::Define(definition) => match &definition.value.bare().kind {
                ExprKind::Function(function) if origin.is_dialect() && !definition.name.is_special() => {
                    callable(definition.name, CallableKind::Literal, RoutineText::Function(function.clone()));
                }
                _ => self.define(definition, origin),
            },
            StmtKind::Function(name, function) => {
                callable(*name, CallableKind::OldFunction, RoutineText::Function(function.clone()));
            }
            StmtKind::Module(name, module) => {
                callable(*name, CallableKind::OldModule, RoutineText::Module(module.clone()))
            }
            StmtKind::Call(_) | StmtKind::If(_) | StmtKind::Expr(_) => {
                let (file, path) = (place.top_level_of.cloned(), place.path.into());
                self.gathered.statements.push(Statement { file, path, origin });
            }
        }
    }

    fn skipped(&mut self, import: &Import, from: FileId, cause: Skipped) {
        let location = Location { file: from, span: import.span };
        let hint = self.program.path_hint(import, from).filter(|_| cause == Skipped::NotOpened);
        let warning = Warning::of_missing(Missing::File(import.path.clone()), hint, location);
        match cause {
            Skipped::NotOpened => self.program.warn(warning),
            Skipped::Cycle => {
                self.program.warn(Warning { missing: None, ..warning.hint("it is already being included") })
            }
            Skipped::TooMany => {
                self.program.reject(format!("more than {MOST_INCLUDES} includes in one block"), location)
            }
        }
    }
}

impl<'p> Gatherer<'p> {
    fn new(program: &'p Program, main_file: Option<FileId>) -> Self {
        let (gathered, positions, origins) = Default::default();
        Self { program, gathered, positions, origins, main_file, overriding: false }
    }

    fn define(&mut self, definition: &Arc<Definition>, origin: SourceContext) {
        let variables = &mut self.gathered.variables;
        let position = *self.positions.entry(definition.name.name).or_insert(variables.len());
        let Some(earlier) = variables.get_mut(position) else {
            variables.push(Variable {
                definition: definition.clone(),
                origin,
                replaced: Vec::new(),
                is_override_only: self.overriding,
            });
            return;
        };
        // Overriding a library's variable is the usual way to configure it, so OpenSCAD warns only of the rest.
        let in_main_file = self.main_file == Some(earlier.origin.file);
        let suspicious = (earlier.origin.file == origin.file || in_main_file) && !self.overriding;
        if suspicious && !origin.is_dialect() && !Arc::ptr_eq(&earlier.definition, definition) {
            let first = self.program.project.file(earlier.origin.file);
            let line = first.source.line(earlier.definition.name.span.start);
            let other_file = earlier.origin.file != origin.file;
            let of_file = if other_file { format!(" of \"{}\"", display_path(first.path())) } else { String::new() };
            let text = format!("{} was assigned on line {line}{of_file} but was overwritten", definition.name.name);
            self.program.warn(Warning::new(text, origin.at(definition.name.span)));
        }
        if !earlier.replaced.contains(&earlier.origin.file) {
            earlier.replaced.push(earlier.origin.file);
        }
        earlier.definition = definition.clone();
        earlier.origin = origin;
    }
}
