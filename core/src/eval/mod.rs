//! Runs programs of either language.

mod arguments;
mod budget;
mod builtin;
mod call;
mod children;
mod definitions;
mod dispatch;
mod expression;
mod generate;
mod library;
mod machine;
mod memo;
mod messages;
mod operators;
mod outcome;
mod range;
mod reruns;
mod routine;
mod script;
mod session;
mod shape;
mod sink;
mod slips;
mod specials;
mod watch;

pub use crate::compile::warning::Missing;
pub use outcome::{Failure, FailureKind, Message, MessageKind, Options, Outcome, ReversedRanges};
pub use reruns::{Reruns, with_reruns};
pub use session::{Session, run, with_definitions};
