//! Tells whoever is waiting how far the work has come.

use crate::workers;

/// Receives progress from any thread.
pub trait Progress: Sync {
    /// A stage of `total` steps begins.
    fn begin(&self, stage: &'static str, total: usize);
    fn step(&self);
}

/// For when nobody is watching.
pub struct Silent;

impl Progress for Silent {
    fn begin(&self, _: &'static str, _: usize) {}
    fn step(&self) {}
}

/// Does `work` for every item in parallel, as one stage.
pub fn stage<T: Sync, R: Send>(
    progress: &dyn Progress,
    name: &'static str,
    items: &[T],
    work: impl Fn(&T) -> R + Sync,
) -> Vec<R> {
    progress.begin(name, items.len());
    workers::map(items, |item| {
        let result = work(item);
        progress.step();
        result
    })
}
