//! The threads that work on files in parallel. They start on first use, so a short run never pays for them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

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

/// How many threads may be working beside this one, itself included.
pub fn crowd() -> usize {
    if rayon::current_thread_index().is_some() { rayon::current_num_threads() } else { 1 }
}

/// Does `work` for every item, in parallel where that is possible. Items start in order, and so are the results.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let Some(pool) = (items.len() > 1 && rayon::current_thread_index().is_none()).then(pool).flatten() else {
        return stack::with_room(|| items.iter().map(work).collect());
    };
    // Each thread takes the next item when it is free. Unlike stealing, that never nests one item's work in another's.
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < items.len());
    let done = pool.broadcast(|_| std::iter::from_fn(take).map(|at| (at, work(&items[at]))).collect::<Vec<_>>());
    let mut results: Vec<(usize, R)> = done.into_iter().flatten().collect();
    results.sort_unstable_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}
