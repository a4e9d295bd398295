//! The variables of `use`d files.
//!
//! OpenSCAD computes them again on every call into the file. Here they are kept for as long as that
//! could not be noticed: nothing was printed or drawn at random, and the `$` variables they read are unchanged.

use super::machine::Machine;
use super::memo::is_same;
use crate::builtins::operators;
use crate::compile::code::{Code, Definition, Target};
use crate::compile::program::{ROOT, UnitId};
use crate::source::Location;
use crate::value::{Eval, Special, Value};
use crate::version::Behaviour;

#[derive(Default)]
pub struct Library {
    cached: Option<Cached>,
    has_run: bool,
    /// Calls into it that are in progress.
    pub calls: usize,
}

struct Cached {
    /// The `$` variables that its definitions read, as they were.
    read: Box<[(u32, Value)]>,
    /// The `$` variables that it sets for the code that is called.
    sets: Vec<Special>,
}

/// What a call must put back, because an outer call into the same file is still using it.
pub struct LibraryCall {
    unit: UnitId,
    saved: Option<(Vec<Value>, Option<Cached>)>,
}

/// The number and value of a `$` variable that only `-D` sets, to a constant.
fn appended_special(definition: &Definition) -> Option<(u32, Value)> {
    let code = if let Code::Covered(_, inner) = &definition.value { inner } else { &definition.value };
    match (definition.target, code) {
        (Target::Special(index), Code::Const(value)) if definition.never_runs_early => Some((index, value.clone())),
        _ => None,
    }
}

impl Machine<'_> {
    /// Runs a unit's definitions, and leaves its `$` variables bound.
    pub fn define_unit(&mut self, unit: UnitId, with_statements: bool) -> Eval<()> {
        let unit_code = self.program.unit_code(unit, with_statements);
        self.report_compile_diagnostics()?;
        self.globals_of(unit).fill(Value::UNSET);
        let start = self.top;
        let base = self.push_frame(0, unit_code.size);
        if unit == ROOT {
            self.special_overrides = unit_code.scope.definitions.iter().filter_map(appended_special).collect();
        }
        self.define_on_demand(&unit_code.scope, base, self.top_level_values.clone().as_ref())?;
        if unit == ROOT {
            self.special_overrides.clear();
        }
        self.pop_frames(start);
        Ok(())
    }

    /// OpenSCAD puts `-D '$fn=64'` after a file's definitions, where it reaches every shape. So that it does in the
    /// dialect too, it is in force for the shapes that those definitions make. The caller ends the bindings.
    #[inline]
    pub fn bind_special_overrides(&mut self) {
        for (index, value) in &self.special_overrides {
            self.memo.note_unrepeatable();
            if !self.specials.is_bound(*index) {
                self.specials.bind(*index, value.clone());
            }
        }
    }

    fn globals_of(&mut self, unit: UnitId) -> &mut [Value] {
        let range = &self.program.unit(unit).globals;
        self.globals.resize(self.globals.len().max(range.end as usize), Value::UNSET);
        &mut self.globals[range.start as usize..range.end as usize]
    }

    pub fn enter_library(&mut self, unit: UnitId, call: Location) -> Eval<LibraryCall> {
        self.libraries.resize_with(self.libraries.len().max(unit as usize + 1), Library::default);
        let library = &mut self.libraries[unit as usize];
        library.calls += 1;
        if let Some(cached) = &library.cached
            && cached.read.iter().all(|(index, value)| is_same(&self.specials.get(*index), value))
        {
            self.specials.bind_all(&cached.sets);
            return Ok(LibraryCall { unit, saved: None });
        }
        let (cached, nested) = (library.cached.take(), library.calls > 1);
        self.memo.note_unrepeatable();
        if std::mem::replace(&mut library.has_run, true) {
            self.memo.forget_all();
        }
        let saved = nested.then(|| (self.globals_of(unit).to_vec(), cached));
        let (mark, effects, outer_reads) = (self.specials.mark(), self.effects, self.specials.begin_reads());
        let outer_floor = std::mem::replace(&mut self.specials.floor, mark);
        self.define_unit(unit, false)?;
        self.specials.floor = outer_floor;
        let reads = self.specials.end_reads(outer_reads);
        let mut sets = self.specials.take_since(mark);
        let start = Location::start_of(self.program.unit(unit).file);
        if self.options.watch && sets.iter().any(|set| !operators::same(&set.value, &self.specials.peek(set.index))) {
            self.program.note_version_site(Behaviour::UsedFileSetsSpecials, call);
        }
        if !self.program.version_at(start).has(Behaviour::UsedFileSetsSpecials) {
            sets.clear();
        }
        let read = self.specials.values_of(reads);
        self.specials.bind_all(&sets);
        self.libraries[unit as usize].cached = (self.effects == effects).then_some(Cached { read, sets });
        Ok(LibraryCall { unit, saved })
    }

    pub fn leave_library(&mut self, entered: LibraryCall) {
        self.libraries[entered.unit as usize].calls -= 1;
        if let Some((globals, cached)) = entered.saved {
            self.memo.forget_all();
            self.globals_of(entered.unit).clone_from_slice(&globals);
            self.libraries[entered.unit as usize].cached = cached;
        }
    }
}
