//! Migrates OpenSCAD code to the scad2 dialect, and runs both to check that the model did not change.
//!
//! The library works on single programs held in strings: [`translate`] rewrites one, [`check()`] compares one with a
//! translation, and [`migrate()`] does both. It reads no files, so `include` and `use` find nothing. For trees and
//! libraries, run `scad2 migrate --format json`.
//!
//! ```
//! use scad2::Verdict;
//!
//! let original = "module post(h) cylinder(h = h, r = 1);\nfor (i = [1:3]) post(i);";
//! let checked = scad2::migrate(original)?;
//! assert!(checked.text.contains("for (i = [1..3]) post(i);"));
//! assert_eq!(checked.verdict, Verdict::Same);
//!
//! let edited = checked.text.replace("r = 1", "r = 2");
//! let Verdict::Different(difference) = scad2::check(original, &edited)? else { panic!("the radius changed") };
//! assert!(difference.new.what.contains("r1 = 2"));
//! # Ok::<(), scad2::Diagnostic>(())
//! ```

// The modules are the stages of the work, and each imports only those listed above it. They are public for the
// binary and the tests, but are no part of the interface: any release may change them.

#[doc(hidden)]
pub use scad2_core::{
    builtins, diagnostic, eval, evidence, limits, number, project, shape, source, stack, suggest, syntax, value,
    version, workers,
};

#[doc(hidden)]
pub mod format;

#[doc(hidden)]
pub mod parameters;

#[doc(hidden)]
pub mod openscad;

#[doc(hidden)]
pub mod bindings;

#[doc(hidden)]
pub mod resolve;

#[doc(hidden)]
pub mod rewrite;

#[doc(hidden)]
pub mod settings;

#[doc(hidden)]
pub mod check;

#[doc(hidden)]
pub mod output;

#[doc(hidden)]
pub mod migrate;

#[doc(hidden)]
pub mod build;

#[doc(hidden)]
pub mod lint;

#[doc(hidden)]
pub mod report;

#[doc(hidden)]
pub mod corpus;

#[doc(hidden)]
pub mod lsp;

#[doc(hidden)]
pub mod cli;

mod api;

pub use api::{Checked, check, migrate, translate};
pub use check::{Difference, Found, Place, Verdict};
pub use diagnostic::{Diagnostic, Severity};
