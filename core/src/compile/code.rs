//! The core form that both languages compile to: a tree in which every name has become a slot.

use std::cell::{Cell, OnceCell};

use super::plan::CallPlan;
use super::program::{RoutineId, UnitId};
use super::warning::Warning;
use crate::builtins::{BuiltinFunction, BuiltinShape, Semantics};
use crate::diagnostic::Diagnostic;
use crate::source::Location;
use crate::syntax::ast::{BinaryOp, Modifier, Name, UnaryOp};
use crate::value::Value;
use crate::version::Version;

/// A place in the running routine's frame. Captured values are at negative slots.
pub type Slot = i32;

/// Something that gives one value, or one shape.
#[repr(u8)]
pub enum Code {
    Const(Value),
    Local(Slot),
    /// Like `Local`, but empties the slot if the flag says that nothing reads it again.
    Move(Slot, Cell<bool>),
    /// The content of the [`crate::value::SharedCell`] in a slot.
    Shared(Slot),
    /// Like `Shared`, where the definition may not have run yet.
    EarlyRead(Box<EarlyRead>),
    Global(Read),
    Special(Read),
    /// `$parent_modules`
    ModuleDepth(Read),
    /// A call of a name that means nothing.
    Unknown(Box<Unknown>),
    Warn(Box<Warn>),
    Fail(Box<Diagnostic>),
    /// Records, for coverage, that the region of this number ran.
    Covered(u32, Box<Code>),
    /// A definition above an assignment of `$fn`, `$fa` or `$fs` in its block. It warns if it makes a curved shape.
    EarlyShape(Box<EarlyShape>),
    /// Keeps the value that it had the first time in a run.
    Once(Box<Code>),

    Not(Box<Unary>),
    Unary(Box<Unary>),
    Add(Box<Binary>),
    Subtract(Box<Binary>),
    Multiply(Box<Binary>),
    Divide(Box<Binary>),
    Less(Box<Binary>),
    LessEqual(Box<Binary>),
    Greater(Box<Binary>),
    GreaterEqual(Box<Binary>),
    Equal(Box<Binary>),
    NotEqual(Box<Binary>),
    Binary(Box<Binary>),
    And(Box<[Code; 2]>),
    Or(Box<[Code; 2]>),
    If(Box<[Code; 3]>),

    Index(Box<Index>),
    Select(Box<Select>),
    Member(Box<Member>),
    /// Whether a record has a field.
    Defined(Box<[Code; 2]>),
    List(Box<List>),
    Comprehension(Box<Comprehension>),
    /// `[each list, …]`, which grows `list` in place if nothing else holds it.
    Append(Box<Append>),
    /// The items are `[key, value]` pairs.
    Record(Box<Comprehension>),
    Range(Box<Range>),

    Let(Box<Let<Code>>),
    Scoped(Box<Scoped<Code>>),
    Do(Box<(Items, Code)>),
    Assert(Box<Assert>),
    Echo(Box<Echo>),

    Function(Box<MakeClosure>),
    Call(Box<Call>),
    Builtin(Box<BuiltinCall>),
    /// Built-ins of one argument that have a fast path. The commonest are kinds of their own.
    Len(Box<BuiltinCall>),
    IsUndef(Box<BuiltinCall>),
    IsList(Box<BuiltinCall>),
    IsNum(Box<BuiltinCall>),
    FastBuiltin(FastBuiltin, Box<BuiltinCall>),
    /// `concat(list, …)` or `update(list, …)`, which reads the variable `list` last so that it may be moved.
    ExtendingBuiltin(Box<BuiltinCall>),
    /// A built-in whose later arguments run only while the earlier ones are numbers.
    WhileNumbers(Box<BuiltinCall>),
    /// `file "path"`
    File(Box<(Code, Location)>),

    Block(Box<Block>),
    Modified(Modifier, Box<(Code, Location)>),
    Children(Box<Children>),
    ChildCount(Slot),
}

/// Something that gives any number of items: a generator, or a statement.
pub enum Items {
    One(Code),
    Many(Box<[Items]>),
    /// The items of a value, unwrapped this many levels.
    Each(Code, u32, Location),
    /// `...value`; the flag says that a record is being built.
    Spread(Code, bool, Location),
    If(Box<(Code, Items, Items)>),
    For(Box<For>),
    While(Box<While>),
    Let(Box<Let<Items>>),
    Scoped(Box<Scoped<Items>>),
    Assign(Box<Assign>),
    /// Runs for its messages, and gives no item.
    Run(Code),
}

/// Where a value is bound.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Local(Slot),
    /// The [`crate::value::SharedCell`] in a slot.
    Shared(Slot),
    Global(u32),
    Special(u32),
    Nowhere,
}

pub struct Read {
    pub index: u32,
    pub location: Location,
    /// Under `is_undef`, an unknown variable is no mistake.
    pub quiet: bool,
}

pub struct EarlyRead {
    pub slot: Slot,
    pub location: Location,
    /// What the name means until the definition has run.
    pub outer: Code,
}

pub struct EarlyShape {
    pub value: Code,
    pub name: Name,
    /// The `$` variables that are set after it.
    pub later: Box<[u32]>,
    pub location: Location,
}

pub struct Unknown {
    pub name: Name,
    pub hint: Option<String>,
    pub location: Location,
}

pub struct Warn {
    pub warning: Warning,
    pub deprecation: bool,
    pub then: Code,
}

pub struct Unary {
    pub operand: Code,
    pub op: UnaryOp,
    pub location: Location,
}

pub struct Binary {
    pub left: Code,
    pub right: Code,
    pub op: BinaryOp,
    pub semantics: Semantics,
    pub location: Location,
}

pub struct Index {
    pub target: Code,
    pub index: Code,
    pub semantics: Semantics,
    pub location: Location,
}

pub struct Select {
    pub target: Code,
    pub axes: Box<[Axis]>,
    pub location: Location,
}

pub enum Axis {
    Index(Code),
    Slice(Box<Slice>),
}

pub struct Slice {
    pub first: Option<Code>,
    pub last: Option<Code>,
    pub step: Option<Code>,
    pub version: Version,
}

pub struct Member {
    pub target: Code,
    pub name: Name,
    /// The index that `x`, `y` or `z` stands for.
    pub axis: Option<usize>,
    pub location: Location,
}

pub struct List {
    pub items: Box<[Code]>,
    pub location: Location,
}

pub struct Comprehension {
    pub items: Items,
    pub location: Location,
}

pub struct Append {
    pub list: Code,
    /// Written `...list` rather than `each list`.
    pub spreads: bool,
    pub rest: Comprehension,
}

pub struct Range {
    pub first: Code,
    pub last: Code,
    pub step: Option<Code>,
    /// `step` is the second item, as in `[a, b..c]`.
    pub by_second: bool,
    pub old: bool,
    pub version: Version,
    pub location: Location,
}

pub struct Let<Body> {
    /// Slots that start with an empty cell, for functions that capture a later binding.
    pub shared: Box<[Slot]>,
    pub bindings: Box<[(Target, Code)]>,
    pub body: Body,
}

/// The definitions of a block, functions first.
#[derive(Default)]
pub struct Scope {
    pub shared: Box<[Slot]>,
    pub definitions: Box<[Definition]>,
}

pub struct Definition {
    pub name: Name,
    pub target: Target,
    pub value: Code,
    /// It sees only the definitions that ran before it, as in OpenSCAD.
    pub in_order: bool,
    /// It never runs before its turn: OpenSCAD puts a `-D` that replaces nothing after all other definitions.
    pub never_runs_early: bool,
    /// Of the value.
    pub location: Location,
}

pub struct Scoped<Body> {
    pub scope: Scope,
    pub body: Body,
}

pub struct Block {
    pub scope: Scope,
    pub items: Items,
    /// With no shapes in it, it is no shape rather than an empty group.
    pub omit_if_empty: bool,
    /// The first argument of the built-in whose children these are, where it sees their definitions.
    pub first_argument: Option<Box<Code>>,
    pub footprint: Footprint,
    pub location: Location,
}

pub struct Assert {
    pub condition: Code,
    pub message: Option<Code>,
    /// OpenSCAD evaluates the message even when the condition holds. True if that could print, warn or fail.
    pub message_has_effects: bool,
    /// Finds the condition's text when it fails.
    pub condition_at: Option<Location>,
    pub body: Code,
    pub location: Location,
}

pub struct Echo {
    pub args: Box<[(Option<Name>, Code)]>,
    pub body: Code,
    pub location: Location,
}

pub struct For {
    pub target: Target,
    pub source: Code,
    pub body: Items,
    /// As a statement, it skips a range of 10,000 items.
    pub skips_long_ranges: bool,
    /// Slots from here up belong to one round.
    pub floor: Slot,
    pub location: Location,
}

pub struct While {
    pub condition: Code,
    pub body: Items,
    /// The updates of a C-style `for`.
    pub updates: Option<Box<[(Target, Code)]>>,
    pub floor: Slot,
    pub location: Location,
}

pub struct Assign {
    pub slot: Slot,
    pub shared: bool,
    pub path: Box<[Code]>,
    pub value: Code,
    pub location: Location,
}

/// Makes a closure.
pub struct MakeClosure {
    pub routine: RoutineId,
    pub captures: Box<[Code]>,
    pub source: Option<std::rc::Rc<crate::syntax::Printable>>,
}

pub struct Call {
    pub callee: Callee,
    pub args: Box<[Argument]>,
    /// The call that takes this one's result as its callee: the children of a shape.
    pub then: Option<Box<Call>>,
    pub form: Form,
    /// Its value is that of the function around it.
    pub tail: Cell<bool>,
    /// Some argument is `...record`, so the names are not known until it runs.
    pub spreads: bool,
    /// Some arguments are not written here, but come from the call in progress.
    pub inherits: bool,
    pub semantics: Semantics,
    pub version: Version,
    pub unit: UnitId,
    /// How the arguments match the parameters of each routine called from here so far.
    pub plan: OnceCell<Box<CallPlan>>,
    pub location: Location,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// `f(x)`
    Parentheses,
    /// `f x` or `f << x`, where a finished shape ignores `x`.
    Applied,
    /// An OpenSCAD statement. The definitions among a built-in's children run before it is made.
    Statement,
}

pub enum Callee {
    /// A function defined at the top of a file.
    Routine(RoutineId),
    Builtin(&'static BuiltinFunction),
    Shape(&'static BuiltinShape),
    /// The dialect's `import`, which reads JSON as a value and anything else as a shape.
    Import(&'static BuiltinFunction, &'static BuiltinShape),
    /// With the name of the function that the variable hides, if it hides one.
    Value(Code, Option<Name>),
    /// OpenSCAD calls a variable that holds a function, and otherwise the function of that name.
    Either(Code, Box<Callee>),
    Unknown(Name),
    /// The result of the call that this one follows.
    Previous,
}

pub struct Argument {
    pub value: Code,
    pub name: Option<Name>,
    pub rank: Rank,
    /// As children, it is one child whatever it holds.
    pub one_child: bool,
    pub spread: bool,
    pub footprint: Footprint,
}

/// When an argument is evaluated. Only those with effects need keep OpenSCAD's order.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Rank {
    Plain,
    Effects,
    /// After every other reader of the list that it extends.
    Appends,
    /// Last, so that it may be moved.
    Variable,
}

/// What a piece of code needs of its frame, so that it can run later on a copy.
#[derive(Default)]
pub struct Footprint {
    /// Slots from here up are the code's own.
    pub floor: Slot,
    /// It uses no slot from here up.
    pub ceiling: Slot,
    /// The slots below `floor` that it reads, in rising order.
    pub reads: OnceCell<Box<[Slot]>>,
    /// Its number in the evaluator's table of deferred code.
    pub id: OnceCell<u32>,
}

pub struct BuiltinCall {
    pub function: &'static BuiltinFunction,
    pub args: Box<[Code]>,
    pub semantics: Semantics,
    pub location: Location,
}

#[derive(Clone, Copy)]
pub enum FastBuiltin {
    Len,
    IsUndef,
    IsList,
    IsNum,
    IsString,
    IsBool,
    IsFunction,
    Abs,
    Floor,
    Ceil,
    Sqrt,
}

pub struct Children {
    /// Holds the deferred argument.
    pub slot: Slot,
    /// `None` for all of them.
    pub selector: Option<Axis>,
    /// OpenSCAD ignores a modifier that is written on one child picked by number.
    pub loses_modifiers: bool,
    /// OpenSCAD's `child` takes any index that is not a number for 0.
    pub is_old_child: bool,
    pub version: Version,
    pub location: Location,
}

impl Code {
    pub const UNDEF: Self = Self::Const(Value::UNDEF);

    /// A number that tells its variant from the others.
    #[inline(always)]
    pub fn kind(&self) -> u8 {
        // SAFETY: an enum that is `repr(u8)` starts with its discriminant.
        unsafe { *std::ptr::from_ref(self).cast::<u8>() }
    }
}

impl Callee {
    /// Whether there is no named function behind the variables that it tries.
    pub fn ends_unknown(&self) -> bool {
        match self {
            Self::Either(_, further) => further.ends_unknown(),
            other => matches!(other, Self::Unknown(_)),
        }
    }
}

impl Items {
    pub fn none() -> Self {
        Self::Many(Box::default())
    }

    pub fn many(mut items: Vec<Self>) -> Self {
        items.retain(|item| !matches!(item, Self::Many(inner) if inner.is_empty()));
        match <[Self; 1]>::try_from(items) {
            Ok([only]) => only,
            Err(items) => Self::Many(items.into()),
        }
    }

    /// How many items there are, if that is known without running anything.
    pub fn fixed_count(&self) -> Option<usize> {
        match self {
            Self::One(_) => Some(1),
            Self::Many(items) => items.iter().map(Self::fixed_count).sum(),
            _ => None,
        }
    }
}
