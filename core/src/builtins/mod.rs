//! The operators, functions and shapes that both languages start with.

mod convert;
mod degrees;
mod fonts;
mod functions;
mod host;
pub mod operators;
mod printing;
mod shapes;

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

pub use convert::is_array;
pub use functions::{Random, note_object_use, object_keys};
pub use host::Host;
pub use printing::{brief, print_whole, type_name};

use crate::value::{Eval, Operation, Value};
use crate::version::{Requirement, Version};

/// Whose rules an operator or built-in function follows.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Semantics {
    /// OpenSCAD's, which `legacy` asks for.
    Old,
    Dialect,
}

/// The arguments are the callee's to take, so that an unshared list can be extended in place.
pub type Implementation = fn(&mut dyn Host, &mut [Value]) -> Eval<Value>;

#[derive(Debug)]
pub struct BuiltinFunction {
    pub name: &'static str,
    /// Empty for most: OpenSCAD takes their arguments in order and ignores the names. Otherwise
    /// the function gets one value for each of these.
    pub params: &'static [&'static str],
    /// How many of `params` can be given by position.
    pub positional: usize,
    /// The function gets two values for each argument, in the order written: its name or `undef`, and its value.
    pub takes_names: bool,
    pub call: Implementation,
    /// Where the dialect gives more than OpenSCAD did.
    pub extension: Option<Extension>,
    /// OpenSCAD has no function of this name.
    pub dialect_only: bool,
    /// A call with one argument returns a function, and `call` gets the arguments of both calls.
    pub curried: bool,
    /// The dialect gained it after its first release. So that stored programs keep their meaning, `is_undef` of the
    /// bare name stays true, and any definition of the name wins, wherever it is.
    pub is_added_later: bool,
    pub needs: Option<Requirement>,
}

#[derive(Debug)]
pub struct Extension {
    /// A quick test: false means that `BuiltinFunction::call` is right for the dialect too.
    pub applies: fn(&[Value]) -> bool,
    pub call: Implementation,
}

/// A last parameter that no program can name. It gets the call's first argument if that has no name, since
/// `linear_extrude(5, center = true)` sets the height and `linear_extrude(center = true, 5)` does not.
pub const LEADING_ARGUMENT: &str = "leading argument";

/// Makes a node of a value for each parameter.
pub type Build = dyn Fn(&mut dyn Host, &[Value]) -> Eval<Operation> + Send + Sync;

/// A built-in shape as one version has it.
pub struct BuiltinShape {
    pub name: &'static str,
    /// `build` gets one value for each, `undef` where none was given.
    pub params: &'static [&'static str],
    /// How many of `params` can be given by position.
    pub positional: usize,
    pub takes_children: bool,
    pub build: &'static Build,
}

impl std::fmt::Debug for BuiltinShape {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}({})", self.name, self.params.join(", "))
    }
}

/// A name has several entries where versions differ in more than which parameters they have.
static FUNCTIONS: LazyLock<FxHashMap<&str, Vec<&BuiltinFunction>>> =
    LazyLock::new(|| by_name(functions::TABLES.iter().copied().flatten().map(|function| (function.name, function))));

static SHAPES: LazyLock<FxHashMap<&str, Vec<shapes::Variants>>> = LazyLock::new(|| {
    by_name(shapes::TABLES.iter().copied().flatten().map(|shape| (shape.name, shapes::Variants::of(shape))))
});

fn by_name<T>(entries: impl Iterator<Item = (&'static str, T)>) -> FxHashMap<&'static str, Vec<T>> {
    let mut table: FxHashMap<&str, Vec<T>> = FxHashMap::default();
    entries.for_each(|(name, entry)| table.entry(name).or_default().push(entry));
    table
}

/// Every built-in function of either language that a file written for `version` has.
pub fn functions_in(version: Version) -> impl Iterator<Item = &'static BuiltinFunction> {
    functions::TABLES.iter().copied().flatten().filter(move |function| function.exists_in(version))
}

/// Every built-in shape that `version` has. OpenSCAD's control modules, such as `for` and `children`, are not among them.
pub fn shapes_in(version: Version) -> impl Iterator<Item = &'static BuiltinShape> {
    let definitions = shapes::TABLES.iter().copied().flatten();
    definitions
        .filter(move |definition| definition.needs.is_none_or(|needs| version.meets(needs)))
        .filter_map(move |definition| shape_in(definition.name, version))
}

/// The built-in function of this name that a file written for `version` has.
pub fn function_in(name: &str, version: Version) -> Option<&'static BuiltinFunction> {
    FUNCTIONS.get(name)?.iter().copied().find(|function| function.exists_in(version))
}

/// The built-in shape of this name that a file written for `version` has, with that version's parameters.
pub fn shape_in(name: &str, version: Version) -> Option<&'static BuiltinShape> {
    SHAPES.get(name)?.iter().find_map(|variants| variants.get(version))
}

/// What a version must have for this function to exist. `None` if all versions have it, or none.
pub fn function_needs(name: &str) -> Option<Requirement> {
    let entries = FUNCTIONS.get(name)?;
    entries[0].needs.filter(|_| entries.len() == 1)
}

/// What a version must have for this shape to exist. `None` if all versions have it, or none.
pub fn shape_needs(name: &str) -> Option<Requirement> {
    let entries = SHAPES.get(name)?;
    entries[0].definition.needs.filter(|_| entries.len() == 1)
}

/// The functions of 2021.01 and of the dialect's first release.
pub fn functions() -> impl Iterator<Item = &'static BuiltinFunction> {
    functions_in(Version::STABLE).filter(|function| !function.is_added_later)
}

/// The shapes of 2021.01.
pub fn shapes() -> impl Iterator<Item = &'static BuiltinShape> {
    shapes_in(Version::STABLE)
}

/// One of [`functions()`].
pub fn function(name: &str) -> Option<&'static BuiltinFunction> {
    function_in(name, Version::STABLE).filter(|function| !function.is_added_later)
}

/// One of [`shapes()`].
pub fn shape(name: &str) -> Option<&'static BuiltinShape> {
    shape_in(name, Version::STABLE)
}

impl BuiltinFunction {
    fn exists_in(&self, version: Version) -> bool {
        self.needs.is_none_or(|needs| version.meets(needs))
    }
}
