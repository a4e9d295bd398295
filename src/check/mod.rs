//! Decides whether translations behave like their originals.
//!
//! [`Survey`] looks for inputs and runs the old programs on them. [`Comparison`] runs the new programs on the same
//! inputs, and gives each file its [`Verdict`].

mod comparison;
mod coverage;
pub mod describe;
mod difference;
mod memory;
mod progress;
mod search;
mod side;
pub mod tree;
mod trial;
mod verdict;

pub use comparison::Comparison;
pub use coverage::{Share, rewrites_that_ran};
pub use difference::{Difference, Found, Place};
pub use progress::{Progress, Silent, stage};
pub use search::{Survey, imports};
pub use side::{Side, echoes};
pub use trial::{Setting, Version, guarded};
pub use verdict::Verdict;
