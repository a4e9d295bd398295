//! The state of a running program.

use std::path::PathBuf;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::budget::Budget;
use super::children::Deferrable;
use super::definitions::{CycleCollector, Defining};
use super::dispatch::Handlers;
use super::library::Library;
use super::memo::Memo;
use super::messages::Log;
use super::outcome::{Failure, Options};
use super::specials::Specials;
use super::watch::Watch;
use crate::builtins::Random;
use crate::compile::code::{Code, Slot, Target};
use crate::compile::plan::CallPlan;
use crate::compile::program::{Body, Fragment, Program, ROOT, RoutineId, UnitId};
use crate::source::Location;
use crate::syntax::ast::Name;
use crate::value::{Record, Value};

pub struct Machine<'p> {
    /// The frames of the calls in progress. Every slot from `top` up holds `undef`.
    pub stack: Vec<Value>,
    pub top: usize,
    pub globals: Vec<Value>,
    pub specials: Specials,
    pub budget: Budget,
    pub handlers: Handlers<'p>,
    pub program: &'p Program,
    pub options: &'p Options,
    /// A tail call whose frame is ready, starting at this index. Its caller has returned `UNSET`.
    pub pending: Option<(&'p Body, usize, Location)>,
    /// The operator or built-in that is running.
    pub here: Location,
    /// The unit of the last call of a built-in that may name a data file.
    pub unit_here: UnitId,
    /// The user modules that are being instantiated, outermost first.
    pub modules: Vec<Name>,
    /// The length of `modules` while the last one's arguments run, if `$parent_modules` does not count it yet.
    pub depth_during_arguments: usize,
    pub defining: Vec<Defining<'p>>,
    /// While the root's definitions run: the `$` variables that only `-D` sets, with their values.
    pub special_overrides: Vec<(u32, Value)>,
    /// Values that take the place of the top-level definitions of these names, in every unit.
    pub top_level_values: Option<Record>,
    /// How many of the compiler's warnings have been reported.
    pub reported_warnings: usize,
    /// The value of each [`Code::Once`] that has run, by the code inside it.
    pub first_values: FxHashMap<*const Code, Value>,
    pub cycles: CycleCollector,
    pub deferred: Vec<Deferrable<'p>>,
    pub libraries: Vec<Library>,
    /// Plans for calls that built-ins make, by routine and number of arguments.
    pub plans: FxHashMap<(RoutineId, usize), Rc<CallPlan>>,
    pub scripts: FxHashMap<PathBuf, &'p Fragment>,
    pub open_scripts: Vec<PathBuf>,
    pub random: Option<Random>,
    /// Counts echoes and other events that would show if the code that caused them ran again.
    pub effects: u64,
    pub memo: Memo,
    pub log: Log,
    /// Stop at the first warning.
    pub hard_warnings: bool,
    pub watch: Watch,
    pub failure: Option<Failure>,
}

impl<'p> Machine<'p> {
    pub fn new(program: &'p Program, options: &'p Options) -> Self {
        Self {
            stack: Vec::new(),
            top: 0,
            globals: Vec::new(),
            specials: Specials::new(options.preview, program.version),
            budget: Budget::new(program.project.limits(), options),
            handlers: Handlers::default(),
            program,
            options,
            pending: None,
            here: Location::start_of(program.root.id),
            unit_here: ROOT,
            modules: Vec::new(),
            depth_during_arguments: 0,
            defining: Vec::new(),
            special_overrides: Vec::new(),
            top_level_values: None,
            reported_warnings: 0,
            first_values: FxHashMap::default(),
            cycles: CycleCollector::default(),
            deferred: Vec::new(),
            libraries: Vec::new(),
            plans: FxHashMap::default(),
            scripts: FxHashMap::default(),
            open_scripts: Vec::new(),
            random: None,
            effects: 0,
            memo: Memo::default(),
            hard_warnings: options.hard_warnings,
            log: Log::default(),
            watch: Watch::default(),
            failure: None,
        }
    }

    #[inline(always)]
    pub fn slot(&self, base: usize, slot: Slot) -> &Value {
        &self.stack[base.wrapping_add_signed(slot as isize)]
    }

    #[inline(always)]
    pub fn slot_mut(&mut self, base: usize, slot: Slot) -> &mut Value {
        &mut self.stack[base.wrapping_add_signed(slot as isize)]
    }

    /// Makes a frame with `below` negative slots and `size` others, and gives its base.
    #[inline(always)]
    pub fn push_frame(&mut self, below: usize, size: usize) -> usize {
        let base = self.top + below;
        self.top = base + size;
        if self.top > self.stack.len() {
            self.grow_stack();
        }
        base
    }

    #[cold]
    fn grow_stack(&mut self) {
        self.stack.resize(self.top + 1024, Value::UNDEF);
    }

    /// Drops the frames from `start` up.
    #[inline(always)]
    pub fn pop_frames(&mut self, start: usize) {
        for slot in &mut self.stack[start..self.top] {
            *slot = Value::UNDEF;
        }
        self.top = start;
    }

    #[inline(always)]
    pub fn bind(&mut self, target: Target, base: usize, value: Value) {
        match target {
            Target::Local(slot) => *self.slot_mut(base, slot) = value,
            _ => self.bind_elsewhere(target, base, value),
        }
    }

    #[inline(never)]
    fn bind_elsewhere(&mut self, target: Target, base: usize, value: Value) {
        match target {
            Target::Local(slot) => *self.slot_mut(base, slot) = value,
            Target::Shared(slot) => self.cycles.set(&self.stack[base.wrapping_add_signed(slot as isize)], value),
            Target::Global(index) => self.globals[index as usize] = value,
            Target::Special(index) => self.specials.bind(index, value),
            Target::Nowhere => {}
        }
    }
}
