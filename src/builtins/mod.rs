//! The operators, functions and shapes that both languages start with.

mod convert;
mod degrees;
mod functions;
mod host;
pub mod operators;
mod printing;
mod shapes;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use convert::is_array;
pub use functions::Random;
pub use host::Host;
pub use printing::{brief, print_whole, type_name};

use crate::value::{Eval, Operation, Value};
use crate::version::Version;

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
    /// the function gets one value for each of these, which only a name can give.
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

/// A last parameter that no program can name. It gets the call's first argument if that has no name, since
/// `linear_extrude(5, center = true)` sets the height and `linear_extrude(center = true, 5)` does not.
pub const LEADING_ARGUMENT: &str = "leading argument";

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

/// Every built-in function of either language.
pub fn functions() -> impl Iterator<Item = &'static BuiltinFunction> {
    functions::TABLES.iter().copied().flatten()
}

/// Every built-in shape. OpenSCAD's control modules, such as `for` and `children`, are not among them.
pub fn shapes() -> impl Iterator<Item = &'static BuiltinShape> {
    shapes::TABLES.iter().copied().flatten()
}

pub fn function(name: &str) -> Option<&'static BuiltinFunction> {
    static BY_NAME: LazyLock<FxHashMap<&str, &BuiltinFunction>> =
        LazyLock::new(|| functions().map(|function| (function.name, function)).collect());
    BY_NAME.get(name).copied()
}

/// The built-in function of this name that a file written for `version` has.
pub fn function_in(name: &str, _version: Version) -> Option<&'static BuiltinFunction> {
    function(name)
}

/// The built-in shape of this name that a file written for `version` has, with that version's parameters.
pub fn shape_in(name: &str, _version: Version) -> Option<&'static BuiltinShape> {
    shape(name)
}

pub fn shape(name: &str) -> Option<&'static BuiltinShape> {
    static BY_NAME: LazyLock<FxHashMap<&str, &BuiltinShape>> =
        LazyLock::new(|| shapes().map(|shape| (shape.name, shape)).collect());
    BY_NAME.get(name).copied()
}
