//! From the syntax of either language to the one core form that the evaluator runs.

mod block;
mod call;
pub mod code;
mod expression;
mod gather;
mod items;
pub mod link;
mod moves;
mod names;
mod order;
mod parts;
pub mod program;
mod routine;
mod scope;
mod spelling;
mod statement;
mod unit;

pub use expression::is_inert;
pub use names::{constant, unknown_variable};
pub use scope::is_special;
