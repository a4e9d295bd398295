//! The operators, functions and shapes that both languages start with.

mod host;
pub mod operators;

pub use host::Host;

use crate::value::{Eval, Operation, Value};

/// Whose rules an operator or built-in function follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rules {
    /// OpenSCAD's, which `legacy` asks for.
    Old,
    Dialect,
}

/// The arguments are the callee's to take, so that an unshared list can be extended in place.
pub type Call = fn(&mut dyn Host, &mut [Value]) -> Eval<Value>;

#[derive(Debug)]
pub struct BuiltinFunction {
    pub name: &'static str,
    /// Empty for most: OpenSCAD takes their arguments in order and ignores the names. Otherwise
    /// the function gets one value for each of these, matched by name.
    pub params: &'static [&'static str],
    pub call: Call,
    /// Where the dialect gives more than OpenSCAD did.
    pub extension: Option<Extension>,
    /// OpenSCAD has no function of this name.
    pub dialect_only: bool,
    /// A call with one argument returns a function, and `call` gets the arguments of both calls.
    pub curried: bool,
}

#[derive(Debug)]
pub struct Extension {
    /// A quick test: false means that `BuiltinFunction::call` is right for the dialect too.
    pub applies: fn(&[Value]) -> bool,
    pub call: Call,
}

#[derive(Debug)]
pub struct BuiltinShape {
    pub name: &'static str,
    /// `build` gets one value for each, `undef` where none was given.
    pub params: &'static [&'static str],
    /// How many of `params` can be given by position.
    pub positional: usize,
    pub takes_children: bool,
    pub build: fn(&mut dyn Host, &[Value]) -> Eval<Operation>,
}

pub fn function(_name: &str) -> Option<&'static BuiltinFunction> {
    todo!()
}

pub fn shape(_name: &str) -> Option<&'static BuiltinShape> {
    todo!()
}

/// The generator behind `rands`.
pub struct Random;

impl Random {
    pub fn new(_seed: u32) -> Self {
        Self
    }
}

/// Appends a value as `echo` prints it.
pub fn print(_out: &mut String, _value: &Value) {
    todo!()
}
