//! Bounds that turn a runaway input into a quick error. The defaults are well above real use.

use std::time::Duration;

/// How much one file or one model may ask for.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits {
    /// Bytes in one source file.
    pub file_size: usize,
    /// Depth of the syntax tree of one file.
    pub nesting: usize,
    /// Calls in progress at once. A call in tail position does not add to them.
    pub recursion: usize,
    /// Tail calls in a row, and rounds of a C-style `for`. OpenSCAD stops at the same number.
    pub tail_calls: usize,
    /// Rounds of one `while` loop.
    pub rounds: usize,
    /// Items in one list, or bytes in one string.
    pub list_size: usize,
    /// Shapes made by one model.
    pub tree_size: usize,
    /// Bytes held in values and shapes by one model.
    pub memory: usize,
    /// Wall-clock time for one model.
    pub time: Duration,
    /// Calls and loop rounds for one model: a bound that, unlike `time`, is the same on every machine.
    pub steps: u64,
}

impl Default for Limits {
    fn default() -> Self {
        Self {
            file_size: 64 << 20,
            nesting: 20_000,
            recursion: 100_000,
            tail_calls: 1_000_000,
            rounds: 100_000_000,
            list_size: 50_000_000,
            tree_size: 3_000_000,
            memory: 640 << 20,
            time: Duration::from_secs(300),
            steps: u64::MAX,
        }
    }
}
