//! Counts the bytes that this thread holds in values, for the memory limit.

use std::cell::Cell;

thread_local! {
    static LIVE: Cell<usize> = const { Cell::new(0) };
}

pub fn live_bytes() -> usize {
    LIVE.get()
}

#[inline]
pub(super) fn acquire(bytes: usize) {
    LIVE.set(LIVE.get().wrapping_add(bytes));
}

#[inline]
pub(super) fn release(bytes: usize) {
    LIVE.set(LIVE.get().wrapping_sub(bytes));
}
