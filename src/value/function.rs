//! Functions as values. The numbers in them index tables of the running program.

use std::sync::Arc;

use super::Value;
use crate::syntax::ast::{self, Name};

#[derive(Debug)]
pub enum Function {
    Closure(Closure),
    /// A built-in function or shape, with any arguments that a curried one has been given so far.
    Builtin {
        name: Name,
        given: Option<Box<[Value]>>,
    },
    /// A function that waits for children, with the `$` arguments of the call that made it.
    WithSpecials {
        function: Value,
        specials: Box<[(u32, Value)]>,
    },
}

#[derive(Debug)]
pub struct Closure {
    pub routine: u32,
    pub captures: Box<[Value]>,
    /// The literal, which `echo` prints.
    pub literal: Option<Arc<ast::Function>>,
}
