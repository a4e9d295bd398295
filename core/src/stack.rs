//! Room on the call stack. Programs nest and recurse far deeper than a default thread allows.

/// The stack of every thread that parses, translates or evaluates. Only the touched part costs memory.
pub const SIZE: usize = 160 << 20;

/// What [`with_room`] guarantees to its work.
pub const ROOM: usize = 128 << 20;

/// Runs `work` with at least [`ROOM`] bytes of stack, whichever thread calls.
pub fn with_room<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(ROOM, SIZE, work)
}

/// One level of a recursion over values or shapes, whose depth no limit bounds.
#[inline]
pub fn descend<T>(work: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(64 << 10, 4 << 20, work)
}
