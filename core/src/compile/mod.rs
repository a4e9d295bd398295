//! From the syntax of either language to the one core form that the evaluator runs.

mod block;
mod call;
mod callee;
pub mod code;
mod expression;
mod gather;
mod included_items;
mod inline;
mod items;
mod left_to_right;
pub mod matching;
mod moves;
mod names;
mod order;
mod parts;
pub mod plan;
pub mod program;
mod routine;
mod scope;
mod slips;
mod spelling;
mod statement;
mod tail_calls;
mod unit;
mod unknown;
pub mod warning;

pub use call::{evaluated_arguments, stops_at_non_number};
pub use expression::is_inert;
pub use names::constant;
pub use scope::is_special;
