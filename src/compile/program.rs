//! A compiled program. It grows while it runs: a function's body is compiled when it is first called.

use std::cell::{Cell, OnceCell, RefCell};
use std::ops::Range;
use std::path::PathBuf;
use std::sync::Arc;

use elsa::FrozenVec;
use rustc_hash::FxHashMap;

use super::code::{Code, Items, Scope, Slot, Target};
use super::gather::{Gathered, Kind, Origin};
use super::scope::Binding;
use crate::diagnostic::Diagnostic;
use crate::project::{File, Project};
use crate::source::{FileId, Location};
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
    /// Mark the regions that run.
    pub watch: bool,
    pub children_slices: bool,
}

pub struct Program {
    pub project: Project,
    pub root: Arc<File>,
    /// That of the root file, which every `.scad` file follows.
    pub version: Version,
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
    /// Found while compiling, and not yet reported.
    pub warnings: RefCell<Vec<(String, Location)>>,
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
    pub(super) script: OnceCell<Script>,
}

/// What one name means at the top of a unit.
#[derive(Default)]
pub(super) struct TopLevel {
    /// The global's number, and its place in [`Gathered::variables`].
    pub variable: Option<(u32, usize)>,
    /// By [`Kind`].
    pub routines: [Option<RoutineId>; 3],
    /// A module of the dialect that a later file's function replaced, or the reverse.
    pub displaced: Option<RoutineId>,
}

/// The top level of a unit.
pub struct Script {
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
    pub(super) kind: Kind,
    /// Its name is in backticks.
    pub(super) quoted: bool,
    pub(super) origin: Origin,
    pub(super) text: RoutineText,
    /// What it captures, as its body sees it.
    pub(super) captured: OnceCell<Vec<Binding>>,
    pub(super) body: OnceCell<BodyId>,
    /// Bodies for calls that pass named arguments which the routine does not declare.
    pub(super) variants: RefCell<Vec<(Vec<Name>, BodyId)>>,
    pub(super) value: OnceCell<Value>,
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
    /// `overrides` are read as the last lines of `root`.
    pub fn new(project: &Project, root: &Arc<File>, overrides: &[Arc<File>], settings: Settings) -> Self {
        let program = Self {
            project: project.clone(),
            root: root.clone(),
            version: root.version().unwrap_or(settings.version),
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
        program.add_unit(Gathered::of_root(&program, root, overrides), None);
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

    pub(super) fn is_mixed(&self) -> bool {
        self.languages.iter().all(Cell::get)
    }

    pub(super) fn warn(&self, text: String, location: Location) {
        self.warnings.borrow_mut().push((text, location));
    }
}
