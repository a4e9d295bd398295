//! Functions as values. The numbers in them index tables of the running program.

use std::rc::Rc;

use super::{Node, Record, Value};
use crate::syntax::Printable;
use crate::syntax::ast::Name;

#[derive(Debug)]
pub enum Function {
    Closure(Closure),
    /// A built-in function or shape, with any arguments that a curried one has been given so far.
    Builtin {
        name: Name,
        given: Option<Box<[Value]>>,
    },
    /// A function that waits for children, or an object's block, with the `$` bindings under which it was made.
    WithSpecials {
        function: Value,
        specials: Box<[Special]>,
    },
    /// A function of an object, which gets that object as its parameter `this`.
    Method {
        function: Value,
        this: Value,
    },
    /// A built-in shape that waits for its children.
    Shape(Box<Node>),
    /// A module that waits for its children, with its frame so far.
    Partial {
        body: u32,
        frame: Box<[Value]>,
    },
    /// Code that has not run, with the variables that it reads: children, or a block to evaluate again.
    Deferred {
        code: u32,
        values: Box<[Value]>,
        overrides: Option<Box<Record>>,
    },
}

impl Function {
    /// The function that this one adds bindings to.
    pub fn wrapped(&self) -> Option<&Value> {
        match self {
            Self::WithSpecials { function, .. } | Self::Method { function, .. } => Some(function),
            _ => None,
        }
    }
}

/// One binding of a `$` variable.
#[derive(Clone, Debug)]
pub struct Special {
    pub index: u32,
    /// Tells it from other bindings of the variable.
    pub serial: u32,
    pub value: Value,
}

#[derive(Debug)]
pub struct Closure {
    pub routine: u32,
    pub captures: Box<[Value]>,
    /// The literal, which `echo` prints.
    pub literal: Option<Rc<Printable>>,
}
