//! The threads that work on files in parallel. They start on first use, so a short run never pays for them.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::{iter, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::stack;

/// What has to stay free beside the stacks.
const HEADROOM: usize = 400 << 20;
/// The most address space that `has_room` asks for. A system that grants this much is taken to have no cap.
const MOST_RESERVED: usize = u32::MAX as usize;

/// Zero means one for each processor.
static JOBS: AtomicUsize = AtomicUsize::new(0);

/// Chooses the number of threads. It has no effect once they have started.
pub fn set_jobs(jobs: usize) {
    JOBS.store(jobs, Ordering::Relaxed);
}

/// The pool, whose threads have stacks of [`stack::SIZE`]; `None` if there is to be only one, or room for no more.
pub fn pool() -> Option<&'static ThreadPool> {
    static POOL: OnceLock<Option<ThreadPool>> = OnceLock::new();
    let start = || {
        let processors = || thread::available_parallelism().map_or(1, usize::from);
        let wanted = Some(JOBS.load(Ordering::Relaxed)).filter(|&jobs| jobs > 0).unwrap_or_else(processors);
        let threads = iter::successors(Some(wanted), |threads| Some(threads * 3 / 4))
            .take_while(|&threads| threads > 1)
            .find(|&threads| has_room(threads))?;
        ThreadPoolBuilder::new().num_threads(threads).stack_size(stack::SIZE).build().ok()
    };
    POOL.get_or_init(start).as_ref()
}

/// Under a cap on the address space, stacks must not take what the models need.
fn has_room(threads: usize) -> bool {
    // Starting a thread is the one portable way to reserve addresses and give them back.
    let reserved = threads.saturating_mul(stack::SIZE).saturating_add(HEADROOM).min(MOST_RESERVED);
    thread::Builder::new().stack_size(reserved).spawn(|| ()).is_ok_and(|thread| thread.join().is_ok())
}

/// How many threads may be working at once: the size of the pool on a worker thread, and otherwise 1.
pub fn busy_threads() -> usize {
    if rayon::current_thread_index().is_some() { rayon::current_num_threads() } else { 1 }
}

/// Does `work` for every item, in parallel where that is possible. The results are in the order of the items.
pub fn map<T: Sync, R: Send>(items: &[T], work: impl Fn(&T) -> R + Sync) -> Vec<R> {
    let Some(pool) = (items.len() > 1 && rayon::current_thread_index().is_none()).then(pool).flatten() else {
        return stack::with_room(|| items.iter().map(work).collect());
    };
    // Each thread takes the next item when it is free. Unlike stealing, that never nests one item's work in another's.
    let next = AtomicUsize::new(0);
    let take = || Some(next.fetch_add(1, Ordering::Relaxed)).filter(|&at| at < items.len());
    let done = pool.broadcast(|_| iter::from_fn(take).map(|at| (at, work(&items[at]))).collect::<Vec<_>>());
    let mut results: Vec<(usize, R)> = done.into_iter().flatten().collect();
    results.sort_unstable_by_key(|(at, _)| *at);
    results.into_iter().map(|(_, result)| result).collect()
}
