//! What a run of the old program shows about the assumptions behind its translation.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::source::Location;
use crate::syntax::ast::Name;

/// Something that the readable form of a rewrite takes for granted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Assumption {
    /// An operator, index or built-in call gives the same under the dialect's rules.
    /// The site is that whole expression.
    SameResult,
    /// A range never runs backwards, and is never so long that OpenSCAD's loops skip it.
    /// The site is the range with its brackets.
    PlainRange,
    /// A call that could mean a variable or a named function never means the variable.
    /// The site is the call.
    NamedCallee,
    /// A variable that is called, where there is no named function, holds a function.
    /// The site is the call.
    HoldsFunction,
    /// A definition never reads one of its block that has not run yet.
    /// The site is the value of the reading definition.
    DefinedFirst,
    /// An object is used only in ways that give the same for a record: fields that it has are read.
    /// The site is the call of `object` that made it.
    ActsAsRecord,
}

/// What was seen in one run, or in many.
#[derive(Clone, Debug, Default)]
pub struct Evidence {
    /// Where an assumption broke, with the values that first broke it.
    pub broken: FxHashMap<(Location, Assumption), String>,
    /// The variables that were read before their definition had run.
    pub read_early: FxHashSet<Name>,
    /// The sites of assumptions that ran, and the statements that ran.
    pub exercised: FxHashSet<Location>,
    /// The functions and modules that were called, by the location of their names.
    pub called: FxHashSet<Location>,
}

impl Evidence {
    pub fn merge(&mut self, other: Self) {
        for (site, values) in other.broken {
            self.broken.entry(site).or_insert(values);
        }
        self.read_early.extend(other.read_early);
        self.exercised.extend(other.exercised);
        self.called.extend(other.called);
    }
}
