//! Runs work in parallel stages, and reports how far each has come.

use std::panic::{self, AssertUnwindSafe};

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

/// Keeps a bug in scad2, met on one file, from ending the work on the others. The error describes the panic.
pub fn catch_panic<T>(work: impl FnOnce() -> T) -> Result<T, String> {
    panic::catch_unwind(AssertUnwindSafe(work)).map_err(|cause| {
        let text = cause.downcast_ref::<String>().map(String::as_str).or(cause.downcast_ref::<&str>().copied());
        format!("scad2 met a fault of its own: {}", text.unwrap_or("no cause given"))
    })
}
