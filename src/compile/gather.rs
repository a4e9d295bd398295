//! Sorts a block's statements into variables, routines and the rest, splicing in included files.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::program::{Program, RoutineText};
use crate::builtins::Rules;
use crate::diagnostic::display_path;
use crate::project::File;
use crate::source::{FileId, Language, Location, Span};
use crate::syntax::ast::{Definition, ExprKind, Ident, Import, Name, Stmt, StmtKind};

/// Files included in one block. Each include of a file that includes another twice doubles the count.
const MOST_INCLUDES: usize = 100_000;

/// Where a piece of syntax comes from, and so how it is read.
#[derive(Clone, Copy, Debug)]
pub struct Origin {
    pub file: FileId,
    pub language: Language,
    pub rules: Rules,
}

impl Origin {
    pub fn of(file: &File) -> Self {
        let is_legacy = |statement: &Stmt| matches!(statement.kind, StmtKind::Legacy);
        let old = file.language == Language::OpenScad || file.statements.iter().any(is_legacy);
        Self { file: file.id, language: file.language, rules: if old { Rules::Old } else { Rules::Dialect } }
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
pub enum Kind {
    OldFunction,
    OldModule,
    /// A definition of the dialect whose right side is a function literal.
    Literal,
}

pub struct Variable {
    /// The last one: it runs at the position of the first.
    pub definition: Arc<Definition>,
    pub origin: Origin,
    /// The files whose definitions it replaced.
    pub replaced: Vec<FileId>,
    /// Only `-D` defines it.
    pub appended: bool,
}

impl Variable {
    pub fn is_defined_in(&self, file: FileId) -> bool {
        self.origin.file == file || self.replaced.contains(&file)
    }
}

pub struct Callable {
    pub name: Ident,
    pub kind: Kind,
    pub(super) text: RoutineText,
    pub origin: Origin,
}

/// A statement that makes shapes, by its path through a file's bare braces or through the block itself.
pub struct Statement {
    /// `None` for the block that was gathered.
    pub file: Option<Arc<File>>,
    path: Box<[u32]>,
    pub origin: Origin,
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
    pub uses: Vec<(Import, Origin)>,
}

struct Gatherer<'p> {
    program: &'p Program,
    gathered: Gathered,
    positions: FxHashMap<Name, usize>,
    /// The files that are being included, outermost first.
    open: Vec<FileId>,
    /// OpenSCAD does not count the file that it started with as open, so a cycle reads that one twice.
    starts_at_root: bool,
    includes: usize,
    overriding: bool,
}

impl Gathered {
    pub fn of_root(program: &Program, root: &Arc<File>, overrides: &[Arc<File>]) -> Self {
        let mut gatherer = Gatherer::new(program, Vec::new());
        gatherer.starts_at_root = true;
        gatherer.file(root);
        gatherer.overriding = true;
        overrides.iter().for_each(|file| gatherer.file(file));
        gatherer.gathered
    }

    /// `open` are the files around the block, which it may not include again.
    pub fn of_block(program: &Program, block: &[Stmt], origin: Origin, open: &[FileId]) -> Self {
        let mut gatherer = Gatherer::new(program, open.to_vec());
        gatherer.statements(block, None, origin, &mut Vec::new());
        gatherer.gathered
    }

    pub fn has_definitions(&self) -> bool {
        !self.variables.is_empty() || !self.callables.is_empty()
    }
}

impl<'p> Gatherer<'p> {
    fn new(program: &'p Program, open: Vec<FileId>) -> Self {
        Self {
            program,
            gathered: Gathered::default(),
            positions: FxHashMap::default(),
            open,
            starts_at_root: false,
            includes: 0,
            overriding: false,
        }
    }

    fn file(&mut self, file: &Arc<File>) {
        self.program.errors.borrow_mut().extend(file.errors.iter().cloned());
        self.program.languages[usize::from(file.language == Language::Dialect)].set(true);
        self.open.push(file.id);
        self.statements(&file.statements, Some(file), Origin::of(file), &mut Vec::new());
        self.open.pop();
    }

    fn statements(&mut self, statements: &[Stmt], file: Option<&Arc<File>>, origin: Origin, path: &mut Vec<u32>) {
        for (index, statement) in statements.iter().enumerate() {
            let mut callable = |name: Ident, kind: Kind, text: RoutineText| {
                self.gathered.callables.push(Callable { name, kind, text, origin });
            };
            match &statement.kind {
                StmtKind::Empty | StmtKind::Legacy | StmtKind::Version(_) | StmtKind::Items(_) => {}
                StmtKind::Include(import) => self.include(import, origin),
                StmtKind::Use(import) => self.gathered.uses.push((import.clone(), origin)),
                StmtKind::Define(definition) => match &definition.value.bare().kind {
                    ExprKind::Function(function) if origin.is_dialect() && !definition.name.is_special() => {
                        callable(definition.name, Kind::Literal, RoutineText::Function(function.clone()));
                    }
                    _ => self.define(definition, origin),
                },
                StmtKind::Function(name, function) => {
                    callable(*name, Kind::OldFunction, RoutineText::Function(function.clone()));
                }
                StmtKind::Module(name, module) => callable(*name, Kind::OldModule, RoutineText::Module(module.clone())),
                StmtKind::Braces(inner) => {
                    path.push(index as u32);
                    self.statements(inner, file, origin, path);
                    path.pop();
                }
                StmtKind::Call(_) | StmtKind::If(_) | StmtKind::Expr(_) => {
                    let path = path.iter().copied().chain([index as u32]).collect();
                    self.gathered.statements.push(Statement { file: file.cloned(), path, origin });
                }
            }
        }
    }

    fn define(&mut self, definition: &Arc<Definition>, origin: Origin) {
        let variables = &mut self.gathered.variables;
        let position = *self.positions.entry(definition.name.name).or_insert(variables.len());
        let Some(earlier) = variables.get_mut(position) else {
            variables.push(Variable {
                definition: definition.clone(),
                origin,
                replaced: Vec::new(),
                appended: self.overriding,
            });
            return;
        };
        // Overriding a library's variable is the usual way to configure it, so OpenSCAD warns only of the rest.
        let in_main_file = self.open.first() == Some(&earlier.origin.file);
        let suspicious = (earlier.origin.file == origin.file || in_main_file) && !self.overriding;
        if suspicious && !origin.is_dialect() && !Arc::ptr_eq(&earlier.definition, definition) {
            let first = self.program.project.file(earlier.origin.file);
            let line = first.source.line(earlier.definition.name.span.start);
            let other_file = earlier.origin.file != origin.file;
            let of_file = if other_file { format!(" of \"{}\"", display_path(first.path())) } else { String::new() };
            let text = format!("{} was assigned on line {line}{of_file} but was overwritten", definition.name.name);
            self.program.warn(text, origin.at(definition.name.span));
        }
        if !earlier.replaced.contains(&earlier.origin.file) {
            earlier.replaced.push(earlier.origin.file);
        }
        earlier.definition = definition.clone();
        earlier.origin = origin;
    }

    fn include(&mut self, import: &Import, origin: Origin) {
        let location = origin.at(import.span);
        self.includes += 1;
        if self.includes >= MOST_INCLUDES {
            if self.includes == MOST_INCLUDES {
                self.program.reject(format!("more than {MOST_INCLUDES} includes in one block"), location);
            }
            return;
        }
        let open = &self.open[usize::from(self.starts_at_root)..];
        match self.program.import(import, origin).filter(|file| !open.contains(&file.id)) {
            Some(file) => self.file(&file),
            None => self.program.warn(format!("Can't open include file '{}'.", import.path), location),
        }
    }
}
