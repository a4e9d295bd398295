//! Decides whether one form of some programs behaves like another. Either may be in either language.
//!
//! A [`Survey`] looks for inputs and runs the old [`Side`] on them. A [`Comparison`] runs the new side on the same
//! inputs, and gives each file its [`Verdict`]. [`compare`] does both.

mod comparison;
mod coverage;
mod culprits;
pub mod describe;
mod difference;
mod findings;
mod memory;
mod missing;
mod model_runs;
mod observation;
mod probe;
mod progress;
mod respelling;
mod search;
mod side;
pub mod tree;
mod trial;
mod verdict;
mod versions;

pub use comparison::Comparison;
pub use coverage::{Coverage, rewrites_that_ran};
pub use culprits::Culprits;
pub use difference::{Difference, Found, Place};
pub use findings::{Findings, compare};
pub use missing::{MissingKind, Unresolved};
pub use observation::echoes;
pub use progress::{Progress, Silent, catch_panic, stage};
pub use search::{EdgeInput, EdgeResults, Probes, SearchScope, Survey};
pub use side::Side;
pub use trial::ModelInput;
pub use verdict::Verdict;
pub use versions::{VersionCause, VersionComparison, VersionDifference};
