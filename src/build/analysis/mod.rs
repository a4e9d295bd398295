//! What is known of a program before it is lowered: what its names mean, how it is written, and its types.

mod builtins;
mod infer;
mod program;
mod scripts;
mod spelling;
mod strictness;
mod types;

pub use infer::Types;
pub use program::{Meaning, Program, is_constant, one_argument};
pub use scripts::Script;
pub use spelling::Spelling;
pub use strictness::{Risk, Strictness, StrictnessMap};
pub use types::{Kinds, Type};
