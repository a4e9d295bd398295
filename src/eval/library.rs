//! The variables of `use`d files.
//!
//! OpenSCAD computes them again on every call into the file. Here they are kept for as long as that
//! could not be noticed: nothing was printed or drawn at random, and the `$` variables they read are unchanged.

use super::machine::Machine;
use crate::compile::program::UnitId;
use crate::value::{Eval, Special, Value};

#[derive(Default)]
pub struct Library {
    kept: Option<Kept>,
    /// Calls into it that are in progress.
    pub calls: usize,
}

struct Kept {
    /// The `$` variables that its definitions read, as they were.
    read: Vec<(u32, Value)>,
    /// The `$` variables that it sets.
    sets: Vec<Special>,
}

/// What a call must put back, because an outer call into the same file is still using it.
pub struct Entered {
    unit: UnitId,
    displaced: Option<(Vec<Value>, Option<Kept>)>,
}

impl Machine<'_> {
    /// Runs a unit's definitions, and leaves its `$` variables bound.
    pub fn define_unit(&mut self, unit: UnitId, with_statements: bool) -> Eval<()> {
        let script = self.program.script(unit, with_statements);
        self.report_compiler()?;
        self.globals_of(unit).fill(Value::UNSET);
        let start = self.top;
        let base = self.push_frame(0, script.size);
        self.define_on_demand(&script.scope, base, None)?;
        self.pop_frames(start);
        Ok(())
    }

    fn globals_of(&mut self, unit: UnitId) -> &mut [Value] {
        let range = &self.program.unit(unit).globals;
        self.globals.resize(self.globals.len().max(range.end as usize), Value::UNSET);
        &mut self.globals[range.start as usize..range.end as usize]
    }

    pub fn enter_library(&mut self, unit: UnitId) -> Eval<Entered> {
        self.libraries.resize_with(self.libraries.len().max(unit as usize + 1), Library::default);
        let library = &mut self.libraries[unit as usize];
        library.calls += 1;
        if let Some(kept) = &library.kept
            && kept.read.iter().all(|(index, value)| self.specials.get(*index).is_identical(value))
        {
            self.specials.bind_all(&kept.sets);
            return Ok(Entered { unit, displaced: None });
        }
        let (kept, nested) = (library.kept.take(), library.calls > 1);
        let displaced = nested.then(|| (self.globals_of(unit).to_vec(), kept));
        let (mark, effects, outer_reads) =
            (self.specials.mark(), self.effects, self.specials.reads.replace(Vec::new()));
        let outer_floor = std::mem::replace(&mut self.specials.floor, mark);
        self.define_unit(unit, false)?;
        self.specials.floor = outer_floor;
        let reads = std::mem::replace(&mut self.specials.reads, outer_reads).unwrap_or_default();
        let sets = self.specials.lift(mark);
        let read = reads.into_iter().map(|index| (index, self.specials.get(index))).collect();
        self.specials.bind_all(&sets);
        self.libraries[unit as usize].kept = (self.effects == effects).then_some(Kept { read, sets });
        Ok(Entered { unit, displaced })
    }

    pub fn leave_library(&mut self, entered: Entered) {
        self.libraries[entered.unit as usize].calls -= 1;
        if let Some((globals, kept)) = entered.displaced {
            self.globals_of(entered.unit).clone_from_slice(&globals);
            self.libraries[entered.unit as usize].kept = kept;
        }
    }
}
