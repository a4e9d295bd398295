//! The threads that work on files in parallel. They start on first use, so a short run never pays for them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::stack;

/// Zero means one for each processor.
static JOBS: AtomicUsize = AtomicUsize::new(0);

/// Chooses the number of threads. It has no effect once they have started.
pub fn set_jobs(jobs: usize) {
    JOBS.store(jobs, Ordering::Relaxed);
}

/// The pool, whose threads have stacks of [`stack::SIZE`]; `None` if the system will not start them.
pub fn pool() -> Option<&'static ThreadPool> {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    let builder = || ThreadPoolBuilder::new().num_threads(JOBS.load(Ordering::Relaxed)).stack_size(stack::SIZE);
    POOL.get_or_init(|| builder().build().ok()).as_ref()
}

/// Does `work` for every item, in parallel where that is possible. The results are in the items' order.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    match (items.len() > 1).then(pool).flatten() {
        Some(pool) => pool.install(|| items.par_iter().with_max_len(1).map(&work).collect()),
        None => stack::with_room(|| items.iter().map(work).collect()),
    }
}
