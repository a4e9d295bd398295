//! Models that run at the same time share the limit on memory, so that several runaways cost no more than one.

use std::sync::{PoisonError, RwLock};

use crate::eval::{FailureKind, Outcome};
use crate::limits::Limits;
use crate::workers;

/// A probe that needs more is given up. It is the same for any number of threads, as the search must be.
pub const FOR_PROBES: usize = 64 << 20;

/// Held for writing by a run that has all the memory to itself.
static RUNNING: RwLock<()> = RwLock::new(());

/// Calls `run` with this thread's share of the memory, and again with all of it if that was too little.
pub fn shared(limits: &Limits, run: impl Fn(Option<usize>) -> Outcome) -> Outcome {
    let share = (limits.memory / workers::busy_threads()).max(FOR_PROBES);
    if share >= limits.memory {
        return run(None);
    }
    let beside_others = RUNNING.read().unwrap_or_else(PoisonError::into_inner);
    let outcome = run(Some(share));
    let failure = outcome.failure.as_ref().filter(|failure| failure.kind == FailureKind::Limit);
    if !failure.is_some_and(|failure| failure.diagnostic.title.contains("memory")) {
        return outcome;
    }
    drop((outcome, beside_others));
    let _alone = RUNNING.write().unwrap_or_else(PoisonError::into_inner);
    run(None)
}
