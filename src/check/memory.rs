//! Models that run at the same time share the limit on memory, so that several runaways cost no more than one.

use std::sync::{PoisonError, RwLock};

use crate::eval::Outcome;
use crate::limits::Limits;
use crate::workers;

/// A probe that needs more is given up. It is the same for any number of threads, as the search must be.
pub const FOR_PROBES: usize = 64 << 20;

/// Held for writing by a run that has all the memory to itself.
static RUNNING: RwLock<()> = RwLock::new(());

/// Calls `run` with this thread's share of the memory, and again with all of it if that was too little.
pub fn shared<E>(limits: &Limits, mut run: impl FnMut(Option<usize>) -> Result<Outcome, E>) -> Result<Outcome, E> {
    let share = (limits.memory / workers::busy_threads()).max(FOR_PROBES);
    if share >= limits.memory {
        return run(None);
    }
    let beside_others = RUNNING.read().unwrap_or_else(PoisonError::into_inner);
    let result = run(Some(share));
    if !result.as_ref().is_ok_and(Outcome::ran_out_of_memory) {
        return result;
    }
    drop((result, beside_others));
    let _alone = RUNNING.write().unwrap_or_else(PoisonError::into_inner);
    run(None)
}
