//! The values of both languages.

mod cell;
mod function;
mod list;
mod memory;
mod node;
pub mod operation;
mod range;
mod record;
mod repr;
#[cfg(test)]
mod tests;
mod text;

pub use cell::SharedCell;
pub use function::{Closure, Function, Special};
pub use list::List;
pub use memory::live_bytes;
pub use node::{Modifiers, Node};
pub use operation::{Matrix, Operation};
pub use range::{Range, Steps};
pub use record::{ObjectKeys, Record};
pub use repr::{Value, View};
pub use text::Text;

/// Evaluation has stopped. The reason is kept by the evaluator, so that a result fits in two registers.
#[derive(Clone, Copy, Debug)]
pub struct Stop;

/// The result of evaluating anything.
pub type Eval<T> = Result<T, Stop>;
