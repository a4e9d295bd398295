//! A compiled program. It grows while it runs: a function's body is compiled when it is first called.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use elsa::FrozenVec;
use rustc_hash::{FxHashMap, FxHashSet};

use super::code::{Code, Items, Scope, Slot, Target};
use super::gather::{CallableKind, Gathered, SourceContext};
use super::scope::Binding;
use super::warning::Warning;
use crate::diagnostic::Diagnostic;
use crate::project::{File, Project};
use crate::source::{FileId, Language, Location};
use crate::suggest::nearest;
use crate::syntax::ast::{self, Name};
use crate::value::{Closure, Function, Value};
use crate::version::{Behaviour, Version};

pub type RoutineId = u32;
pub type BodyId = u32;
pub type UnitId = u32;

/// The unit of the file that is run.
pub const ROOT: UnitId = 0;

/// `$` variables that have these numbers in every program.
pub const FIXED_SPECIALS: [&str; 10] = ["$fn", "$fa", "$fs", "$t", "$preview", "$vpt", "$vpr", "$vpd", "$vpf", "$fe"];

/// The number of `$fe`.
pub const FACET_ERROR: u32 = 9;

#[derive(Clone, Copy)]
pub struct Settings {
    /// For a root file that does not say.
    pub version: Version,
    pub rejects_later_syntax: bool,
    pub omits_hints: bool,
    /// Mark the regions that run.
    pub watch: bool,
    pub children_slices: bool,
}

pub struct Program {
    pub project: Project,
    pub root: Arc<File>,
    /// That of the root file, which every `.scad` file follows.
    pub version: Version,
    pub(super) file_versions: RefCell<FxHashMap<FileId, Version>>,
    /// The assignments of `-D`.
    pub(super) defines: Vec<Arc<File>>,
    /// The top-level and `$` variables that compiled code reads. Kept only if there are `defines`.
    read_names: RefCell<FxHashSet<Name>>,
    /// The names that compiled code looked for among the variables of its unit, in vain. Kept likewise.
    missed_names: RefCell<FxHashSet<Name>>,
    pub(super) settings: Settings,
    pub(super) units: FrozenVec<Box<Unit>>,
    pub(super) libraries: RefCell<FxHashMap<FileId, UnitId>>,
    pub(super) routines: FrozenVec<Box<Routine>>,
    pub(super) bodies: FrozenVec<Box<Body>>,
    /// Scripts and probes, kept as long as values may refer to their code.
    pub(super) fragments: FrozenVec<Box<Fragment>>,
    pub(super) globals: RefCell<Vec<Name>>,
    specials: RefCell<(Vec<Name>, FxHashMap<Name, u32>)>,
    /// Whether OpenSCAD and the dialect have been seen, in that order.
    pub(super) languages: [Cell<bool>; 2],
    pub regions: RefCell<Vec<Region>>,
    /// All that the compiler has found.
    pub warnings: RefCell<Vec<Warning>>,
    pub old_range: Cell<Option<Location>>,
    pub errors: RefCell<Vec<Diagnostic>>,
    pub dependencies: RefCell<Vec<PathBuf>>,
    pub fonts: RefCell<Vec<PathBuf>>,
    pub version_sites: RefCell<Vec<(Behaviour, Location)>>,
}

/// The root file or a `use`d one, with everything that it includes.
pub struct Unit {
    pub file: FileId,
    pub(super) gathered: Gathered,
    pub(super) names: FxHashMap<Name, TopLevel>,
    /// In the order in which they are searched.
    pub(super) uses: OnceCell<Vec<UnitId>>,
    pub globals: Range<u32>,
    pub(super) code: OnceCell<UnitCode>,
}

/// What one name means at the top of a unit.
#[derive(Default)]
pub(super) struct TopLevel {
    /// The global's number, and its place in [`Gathered::variables`].
    pub variable: Option<(u32, usize)>,
    /// By [`CallableKind`].
    pub routines: [Option<RoutineId>; 3],
    /// A module of the dialect that a later file's function replaced, or the reverse.
    pub displaced: Option<RoutineId>,
}

/// The top level of a unit.
pub struct UnitCode {
    pub scope: Scope,
    pub statements: Items,
    pub size: usize,
}

/// Code that runs in a frame of its own.
pub struct Fragment {
    pub code: Code,
    pub size: usize,
}

/// A function or module as it is written.
pub struct Routine {
    pub name: Option<Name>,
    pub location: Location,
    pub unit: UnitId,
    /// Defined at the top of its unit, so that it captures nothing.
    pub top_level: bool,
    pub(super) kind: CallableKind,
    /// Its name is in backticks.
    pub(super) quoted: bool,
    pub(super) origin: SourceContext,
    pub(super) text: RoutineText,
    /// What it captures, as its body sees it.
    pub(super) captured: OnceCell<Vec<Binding>>,
    pub(super) body: OnceCell<BodyId>,
    /// Bodies for calls that pass named arguments which the routine does not declare.
    pub(super) variants: RefCell<Vec<(Vec<Name>, BodyId)>>,
    pub(super) value: OnceCell<Value>,
    pub(super) inlining: Cell<Inlining>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Inlining {
    Undecided,
    Always,
    Never,
}

#[derive(Clone)]
pub(super) enum RoutineText {
    Function(Arc<ast::Function>),
    Module(Arc<ast::Module>),
}

/// A routine, compiled.
pub struct Body {
    pub code: Code,
    pub captures: usize,
    /// Slots from 0 up.
    pub size: usize,
    /// The slots from 0 up that a call's arguments fill.
    pub bound: usize,
    pub params: Box<[Parameter]>,
    /// A routine that takes children gets them here, in the same frame as its parameters.
    pub children: Option<Slot>,
    /// For a module, the name that `parent_module` gives.
    pub module: Option<Name>,
    pub routine: RoutineId,
    pub memo_stats: MemoStats,
}

/// What the evaluator has gained or lost by remembering the results of one body.
#[derive(Default)]
pub struct MemoStats {
    /// The steps that remembered results have saved, less what looking them up and storing them has cost.
    pub balance: Cell<i64>,
    /// The calls that are still to run without being remembered, and how many there were last time.
    pub calls_to_skip: Cell<u32>,
    pub last_pause: Cell<u32>,
}

pub struct Parameter {
    pub name: Name,
    pub target: Target,
    pub default: Option<Code>,
    pub lazy: bool,
}

/// Code that runs as a whole or not at all.
#[derive(Default)]
pub struct Region {
    pub sites: Vec<Location>,
    /// The name of the routine whose body this is.
    pub routine: Option<Location>,
}

impl Program {
    /// `defines` are read as the last lines of `root` and of each `use`d file, and `overrides` after those of `root`.
    pub fn new(
        project: &Project,
        root: &Arc<File>,
        defines: &[Arc<File>],
        overrides: &[Arc<File>],
        settings: Settings,
    ) -> Self {
        let program = Self {
            project: project.clone(),
            root: root.clone(),
            version: root.version().unwrap_or(settings.version),
            file_versions: RefCell::default(),
            defines: defines.to_vec(),
            read_names: RefCell::default(),
            missed_names: RefCell::default(),
            settings,
            fonts: RefCell::default(),
            version_sites: RefCell::default(),
            units: FrozenVec::new(),
            libraries: RefCell::default(),
            routines: FrozenVec::new(),
            bodies: FrozenVec::new(),
            fragments: FrozenVec::new(),
            globals: RefCell::default(),
            specials: RefCell::default(),
            languages: Default::default(),
            regions: RefCell::default(),
            warnings: RefCell::default(),
            old_range: Cell::default(),
            errors: RefCell::default(),
            dependencies: RefCell::new(vec![root.path().to_owned()]),
        };
        for name in FIXED_SPECIALS {
            program.special(name.into());
        }
        program.add_unit(Gathered::of_root(&program, root, &[defines, overrides].concat()), None);
        program
    }

    pub fn unit(&self, id: UnitId) -> &Unit {
        &self.units[id as usize]
    }

    #[inline]
    pub fn routine(&self, id: RoutineId) -> &Routine {
        &self.routines[id as usize]
    }

    #[inline(always)]
    pub fn body(&self, id: BodyId) -> &Body {
        &self.bodies[id as usize]
    }

    /// The number of a `$` variable.
    pub fn special(&self, name: Name) -> u32 {
        let (names, numbers) = &mut *self.specials.borrow_mut();
        *numbers.entry(name).or_insert_with(|| {
            names.push(name);
            names.len() as u32 - 1
        })
    }

    pub fn special_name(&self, index: u32) -> Name {
        self.specials.borrow().0[index as usize]
    }

    pub fn global_name(&self, index: u32) -> Name {
        self.globals.borrow()[index as usize]
    }

    /// A top-level routine as a value. It is the same value each time, so that it equals itself.
    pub(super) fn routine_value(&self, id: RoutineId) -> Value {
        let routine = self.routine(id);
        let literal = || self.printable(&routine.text, routine.origin, routine.unit, &|_, _| false);
        let closure = || Closure { routine: id, captures: Box::default(), literal: literal() };
        routine.value.get_or_init(|| Function::Closure(closure()).into()).clone()
    }

    /// The variables that only `-D` defines and that no compiled code reads, with those that were probably meant.
    pub fn unread_defines(&self) -> Vec<(Name, Option<Name>)> {
        let variables = || self.units.iter().flat_map(|unit| &unit.gathered.variables);
        let written =
            || variables().filter(|variable| !variable.is_override_only).map(|variable| variable.definition.name.name);
        let overrides = self.unit(ROOT).gathered.variables.iter().filter(|variable| variable.is_override_only);
        let is_unread = |name: &Name| {
            !FIXED_SPECIALS.contains(&&**name)
                && !self.read_names.borrow().contains(name)
                && !written().any(|other| other == *name)
        };
        let meant =
            |name: Name| nearest(&name, written().map(|name| name.as_str()).chain(FIXED_SPECIALS)).map(Name::from);
        let from_defines = overrides.filter(|variable| self.defines.iter().any(|file| file.id == variable.origin.file));
        from_defines
            .map(|variable| variable.definition.name.name)
            .filter(is_unread)
            .map(|name| (name, meant(name)))
            .collect()
    }

    pub(super) fn note_read(&self, name: Name) {
        if !self.defines.is_empty() {
            self.read_names.borrow_mut().insert(name);
        }
    }

    pub(super) fn note_miss(&self, name: Name) {
        if !self.defines.is_empty() {
            self.missed_names.borrow_mut().insert(name);
        }
    }

    /// Whether some code would have been compiled otherwise, had its unit had a variable of this name.
    pub fn has_looked_in_vain_for(&self, name: Name) -> bool {
        self.missed_names.borrow().contains(&name)
    }

    pub(super) fn is_mixed(&self) -> bool {
        self.languages.iter().all(Cell::get)
    }

    pub(super) fn warn(&self, warning: Warning) {
        self.warnings.borrow_mut().push(warning);
    }

    /// The version that the code at a location is written for.
    pub fn version_at(&self, location: Location) -> Version {
        if !self.languages[1].get() {
            return self.version;
        }
        let mut known = self.file_versions.borrow_mut();
        *known
            .entry(location.file)
            .or_insert_with(|| self.project.file(location.file).version().unwrap_or(self.version))
    }

    pub fn is_dialect_at(&self, location: Location) -> bool {
        self.languages[1].get() && self.project.file(location.file).language == Language::Dialect
    }

    /// Notes a place whose meaning depends on a row of the table of versions.
    pub fn note_version_site(&self, behaviour: Behaviour, location: Location) {
        if self.settings.watch && !self.version_sites.borrow().iter().any(|(noted, _)| *noted == behaviour) {
            self.version_sites.borrow_mut().push((behaviour, location));
        }
    }
}
