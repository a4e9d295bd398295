//! Builds the table of top-level names for the root file and for each `use`d one.

use std::cell::{Cell, OnceCell, RefCell};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::code::{Items, Target};
use super::gather::{Callable, Gathered, SourceContext};
use super::program::{Fragment, Inlining, Program, ROOT, Routine, RoutineId, TopLevel, Unit, UnitCode, UnitId};
use super::routine::is_module;
use super::scope::{Compiler, is_special};
use super::warning::{Missing, Warning};
use crate::diagnostic::{Diagnostic, display_path};
use crate::project::{File, normalize};
use crate::source::{FileId, Language, Location, Span};
use crate::syntax::ast::{Expr, Import, Name};
use crate::version::{Behaviour, Version};

impl Program {
    pub(super) fn add_unit(&self, gathered: Gathered, library: Option<FileId>) -> UnitId {
        let id = self.units.len() as UnitId;
        self.libraries.borrow_mut().extend(library.map(|file| (file, id)));
        let mut names: FxHashMap<Name, TopLevel> = FxHashMap::default();
        names.reserve(gathered.variables.len() + gathered.callables.len());
        let first = self.globals.borrow().len() as u32;
        let mut next = first;
        for (position, variable) in gathered.variables.iter().enumerate() {
            let name = variable.definition.name.name;
            if !is_special(name) {
                names.entry(name).or_default().variable = Some((next, position));
                self.globals.borrow_mut().push(name);
                next += 1;
            }
        }
        for callable in &gathered.callables {
            let routine = self.add_routine(callable, true, id, true);
            let meaning = names.entry(callable.name.name).or_default();
            let earlier = meaning.routines[callable.kind as usize].replace(routine);
            let of_other_kind =
                |&earlier: &RoutineId| is_module(&self.routine(earlier).text) != is_module(&callable.text);
            meaning.displaced = earlier.filter(of_other_kind).or(meaning.displaced);
        }
        let file = library.unwrap_or(self.root.id);
        let unit = Unit { file, gathered, names, uses: OnceCell::new(), globals: first..next, code: OnceCell::new() };
        let unit = self.units.push_get(Box::new(unit));
        // Of two libraries that define a name, the one used last wins.
        let mut uses: Vec<UnitId> =
            unit.gathered.uses.iter().filter_map(|(import, by)| self.library(import, *by)).collect();
        uses.reverse();
        unit.uses.get_or_init(|| uses);
        id
    }

    pub(super) fn add_routine(&self, callable: &Callable, named: bool, unit: UnitId, top_level: bool) -> RoutineId {
        self.routines.push(Box::new(Routine {
            name: named.then_some(callable.name.name),
            location: callable.origin.at(callable.name.span),
            unit,
            top_level,
            kind: callable.kind,
            quoted: callable.name.quoted,
            origin: callable.origin,
            text: callable.text.clone(),
            captured: OnceCell::new(),
            body: OnceCell::new(),
            variants: RefCell::default(),
            value: OnceCell::new(),
            inlining: Cell::new(Inlining::Undecided),
        }));
        self.routines.len() as RoutineId - 1
    }

    fn library(&self, import: &Import, by: SourceContext) -> Option<UnitId> {
        if import.is_font() {
            match self.find(import, by) {
                Some(font) => self.fonts.borrow_mut().push(font),
                None => self.warn_of_missing("font", import, by),
            }
            return None;
        }
        let Some(file) = self.import(import, by) else {
            self.warn_of_missing("library", import, by);
            return None;
        };
        if let Some(&known) = self.libraries.borrow().get(&file.id) {
            return Some(known);
        }
        // OpenSCAD goes on without a library that does not parse. A broken file of the dialect is an error.
        let errors_before = self.errors.borrow().len();
        let gathered = Gathered::of_root(self, &file, &self.defines);
        let is_in_openscad = |error: &Diagnostic| {
            error.position().is_some_and(|(path, _)| Language::of(path) != Some(Language::Dialect))
        };
        let is_skipped = |error: &Diagnostic| file.language != Language::Dialect || is_in_openscad(error);
        if self.errors.borrow().get(errors_before).is_some_and(is_skipped) {
            let error = self.errors.borrow_mut().split_off(errors_before).swap_remove(0);
            let place = error.position().map(|(path, line)| format!(" ({}:{line})", display_path(path)));
            let text =
                format!("Failed to compile library '{}': {}{}", import.path, error.title, place.unwrap_or_default());
            self.warn(Warning::new(text, by.at(import.span)));
            return None;
        }
        Some(self.add_unit(gathered, Some(file.id)))
    }

    fn warn_of_missing(&self, kind: &str, import: &Import, by: SourceContext) {
        let warning = Warning::of_missing(
            Missing::File(import.path.clone()),
            self.path_hint(import, by.file),
            by.at(import.span),
        );
        self.warn(Warning { text: format!("Can't open {kind} '{}'.", import.path), ..warning });
    }

    pub(super) fn path_hint(&self, import: &Import, from: FileId) -> Option<String> {
        let meant = self.project.find_in_other_case(&self.project.file(from), &import.path)?;
        Some(format!("did you mean `{meant}`? It differs only in letter case"))
    }

    fn find(&self, import: &Import, by: SourceContext) -> Option<std::path::PathBuf> {
        let from = self.project.file(by.file);
        let found = self.project.find(&from, &import.path);
        let beside = || normalize(&from.path().with_file_name(&import.path));
        self.dependencies.borrow_mut().push(found.clone().unwrap_or_else(beside));
        found
    }

    /// The file that an `include` or `use` names, if there is one.
    pub(super) fn import(&self, import: &Import, by: SourceContext) -> Option<Arc<File>> {
        let loaded = self.project.load(&self.find(import, by)?);
        loaded.map_err(|error| self.errors.borrow_mut().push(self.project.place(error, by.at(import.span)))).ok()
    }

    /// Reports a file's syntax errors, and any syntax that the model's version does not have.
    pub(super) fn check_syntax(&self, file: &File) {
        self.errors.borrow_mut().extend(file.errors.iter().cloned());
        let is_rejected = |&&(row, _): &&(Behaviour, Span)| {
            !self.version.has(row) && (Version::STABLE.has(row) || self.settings.rejects_later_syntax)
        };
        if let Some(&(row, span)) = file.versioned_syntax.iter().find(is_rejected) {
            let (other, location) =
                (if Version::STABLE.has(row) { "2021.01" } else { "snapshot" }, Location { file: file.id, span });
            let error = Diagnostic::error(format!("this is a syntax error in OpenSCAD {}", self.version));
            let error = error.hint(format!("`--openscad-version {other}` {}", row.summary()));
            self.errors.borrow_mut().push(self.project.place(error, location));
            self.note_version_site(row, location);
        }
    }

    pub(super) fn reject(&self, title: String, location: Location) {
        self.errors.borrow_mut().push(self.project.place(Diagnostic::error(title), location));
    }

    /// A unit's definitions and, for the root, its statements.
    pub fn unit_code(&self, id: UnitId, with_statements: bool) -> &UnitCode {
        let unit = self.unit(id);
        unit.code.get_or_init(|| {
            let mut compiler = Compiler::new(self, id, SourceContext::of(&self.project.file(unit.file), self.version));
            let mut globals = unit.globals.clone();
            let mut target = |name: Name| match is_special(name) {
                true => Target::Special(self.special(name)),
                false => globals.next().map_or(Target::Nowhere, Target::Global),
            };
            let variables = &unit.gathered.variables;
            let targets: Vec<Target> = variables.iter().map(|variable| target(variable.definition.name.name)).collect();
            let scope = compiler.top_level_scope(variables, &targets);
            let statements = if with_statements { compiler.statements(&unit.gathered, &[]) } else { Items::none() };
            UnitCode { scope, statements, size: compiler.frame().size as usize }
        })
    }

    /// A whole file as a block. With `is_isolated`, it sees nothing of the root file.
    pub fn block_of(&self, file: &Arc<File>, is_isolated: bool) -> &Fragment {
        let mut gathered = Gathered::of_root(self, file, &[]);
        let only_uses = Gathered { uses: std::mem::take(&mut gathered.uses), ..Gathered::default() };
        let unit = if is_isolated { self.add_unit(only_uses, None) } else { ROOT };
        let mut compiler = Compiler::new(self, unit, SourceContext::of(file, self.version));
        let code = compiler.region(|compiler| compiler.block(&gathered, &[], Span::default(), false));
        self.fragments.push_get(Box::new(Fragment { code, size: compiler.frame().size as usize }))
    }

    /// An expression that stands in `file`. With `is_isolated`, it sees nothing of the root file.
    pub fn expression_of(&self, file: &File, expression: &Expr, is_isolated: bool) -> &Fragment {
        self.languages[1].set(true);
        let unit = if is_isolated { self.add_unit(Gathered::default(), None) } else { ROOT };
        let mut compiler = Compiler::new(self, unit, SourceContext::of(file, self.version));
        let code = compiler.isolated_expression(expression);
        self.fragments.push_get(Box::new(Fragment { code, size: compiler.frame().size as usize }))
    }
}
