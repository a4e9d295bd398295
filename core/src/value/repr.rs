//! A value in one machine word.
//!
//! A number is its own IEEE bits. Everything else hides in the NaNs that arithmetic never produces:
//! constants directly, lists and other objects as a pointer to a block that starts with a reference
//! count. So a list of numbers is an array of doubles, and most values are copied without a write
//! to memory. All unsafe code of the value type is here and in `list.rs`.
//!
//! # Invariants
//!
//! - Bits below `CONSTANT` are a number, and bits with the tag `CONSTANT` are one of the four constants.
//! - With the tag `OBJECT` the low 48 bits are the address of a live `Counted`; with `LIST`, of a live list block.
//! - Each such value owns one reference, and the count at the start of a block is the number of its owners.
//! - A block changes only while it has one owner, apart from its count and the cells in an object.

use std::cell::Cell;
use std::marker::PhantomData;
use std::mem::ManuallyDrop;
use std::rc::Rc;

use super::{Function, List, Node, Range, Record, SharedCell, Steps, Text, memory};
use crate::stack;
use crate::syntax::ast::Name;

const CONSTANT: u64 = 0xFFF9 << 48;
const OBJECT: u64 = 0xFFFA << 48;
pub(super) const LIST: u64 = 0xFFFB << 48;
const ADDRESS: u64 = (1 << 48) - 1;

const UNDEF: u64 = CONSTANT;
const FALSE: u64 = CONSTANT | 1;
const TRUE: u64 = CONSTANT | 2;
const UNSET: u64 = CONSTANT | 3;

/// Any value. Cloning shares, and a value that is not shared can be changed in place.
#[repr(transparent)]
pub struct Value(u64, PhantomData<Rc<()>>);

/// What a [`Value`] is, for matching on.
#[derive(Clone, Copy, Debug)]
pub enum View<'a> {
    Undef,
    Bool(bool),
    Number(f64),
    Text(&'a Text),
    /// A list, or a `[a..b]` range.
    List(&'a [Value]),
    /// A `[a..b]` range with too many items to write out.
    Steps(&'a Steps),
    /// An old `[a:b]` range.
    Range(&'a Range),
    Symbol(Name),
    /// A record, or a block that has definitions.
    Record(&'a Record),
    Function(&'a Function),
    Shape(&'a Rc<Node>),
}

enum Object {
    Text(Text),
    Steps(Steps),
    Range(Range),
    Symbol(Name),
    Record(Record),
    Function(Function),
    Shape(Rc<Node>),
    SharedCell(SharedCell),
}

#[repr(C)]
struct Counted {
    count: Cell<usize>,
    object: Object,
}

/// What an object counts for in the memory limit: its block, and as much again for what that points to.
const OBJECT_BYTES: usize = 2 * size_of::<Counted>();

impl Value {
    pub const UNDEF: Self = Self(UNDEF, PhantomData);
    /// What a variable holds before its definition has run. No program sees it.
    pub const UNSET: Self = Self(UNSET, PhantomData);

    /// # Safety
    /// The bits keep the invariants of this module. If they name a block, the caller hands over one reference to it,
    /// or never lets the value drop.
    #[inline(always)]
    const unsafe fn from_bits(bits: u64) -> Self {
        Self(bits, PhantomData)
    }

    /// # Safety
    /// `address` is that of a live block of the kind that `tag` names, and the caller hands over one reference to it.
    #[inline(always)]
    pub(super) unsafe fn from_address(tag: u64, address: usize) -> Self {
        assert!(address as u64 <= ADDRESS, "heap addresses have at most 48 bits");
        // SAFETY: the address leaves the tag alone, and the caller vouches for the block.
        unsafe { Self::from_bits(tag | address as u64) }
    }

    #[inline(always)]
    pub fn number(number: f64) -> Self {
        // SAFETY: any NaN that would pass for something else becomes one just below the tags.
        unsafe { Self::from_bits(number.to_bits().min(CONSTANT - 1)) }
    }

    #[inline(always)]
    pub fn bool(truth: bool) -> Self {
        // SAFETY: `TRUE` follows `FALSE`.
        unsafe { Self::from_bits(FALSE + u64::from(truth)) }
    }

    pub fn text(text: impl Into<Box<str>>) -> Self {
        Self::new(Object::Text(Text::new(text.into())))
    }

    pub fn symbol(name: Name) -> Self {
        Self::new(Object::Symbol(name))
    }

    fn new(object: Object) -> Self {
        memory::acquire(OBJECT_BYTES);
        let counted = Box::into_raw(Box::new(Counted { count: Cell::new(1), object }));
        // SAFETY: the block is new, and counts this one reference.
        unsafe { Self::from_address(OBJECT, counted.expose_provenance()) }
    }

    /// The block's address. It means something only for a value on the heap.
    #[inline(always)]
    pub(super) fn pointer<T>(&self) -> *mut T {
        std::ptr::with_exposed_provenance_mut((self.0 & ADDRESS) as usize)
    }

    /// The reference count, for a value on the heap.
    #[inline(always)]
    fn count(&self) -> Option<&Cell<usize>> {
        // SAFETY: both kinds of block start with their count, and this value keeps the block alive.
        (self.0 >= OBJECT).then(|| unsafe { &*self.pointer::<Cell<usize>>() })
    }

    #[inline(always)]
    fn object(&self) -> Option<&Object> {
        // SAFETY: the tag says that the address is that of a live `Counted`.
        (self.0 & !ADDRESS == OBJECT).then(|| unsafe { &(*self.pointer::<Counted>()).object })
    }

    #[inline(always)]
    pub fn view(&self) -> View<'_> {
        if let Some(number) = self.as_number() {
            View::Number(number)
        } else if let Some(list) = self.as_stored_list() {
            View::List(list)
        } else if let Some(object) = self.object() {
            match object {
                Object::Text(text) => View::Text(text),
                Object::Steps(steps) => steps.written_out().map_or(View::Steps(steps), View::List),
                Object::Range(range) => View::Range(range),
                Object::Symbol(name) => View::Symbol(*name),
                Object::Record(record) => View::Record(record),
                Object::Function(function) => View::Function(function),
                Object::Shape(node) => View::Shape(node),
                Object::SharedCell(_) => View::Undef,
            }
        } else {
            self.as_bool().map_or(View::Undef, View::Bool)
        }
    }

    #[inline(always)]
    pub fn as_number(&self) -> Option<f64> {
        (self.0 < CONSTANT).then(|| f64::from_bits(self.0))
    }

    /// A number from 0 up that a list could have as an index, without its fraction.
    #[inline(always)]
    pub fn as_index(&self) -> Option<usize> {
        const LIMIT: u64 = 2_147_483_648f64.to_bits();
        // SAFETY: the bits of numbers that are not negative are in their order, so this one fits an `i32`.
        (self.0 < LIMIT).then(|| unsafe { f64::from_bits(self.0).to_int_unchecked::<i32>() } as usize)
    }

    #[inline(always)]
    pub fn as_bool(&self) -> Option<bool> {
        (self.0 == TRUE || self.0 == FALSE).then_some(self.0 == TRUE)
    }

    #[inline(always)]
    pub fn is_undef(&self) -> bool {
        self.0 == UNDEF
    }

    #[inline(always)]
    pub fn is_unset(&self) -> bool {
        self.0 == UNSET
    }

    /// Whether dropping this value has any work to do.
    #[inline(always)]
    pub fn is_on_heap(&self) -> bool {
        self.0 >= OBJECT
    }

    /// Whether the two are the same bits, or share one block.
    #[inline(always)]
    pub fn is_identical(&self, other: &Self) -> bool {
        self.0 == other.0
    }

    /// The items of a list that is stored item by item: the quickest test, for fast paths.
    #[inline(always)]
    pub fn as_stored_list(&self) -> Option<&List> {
        // SAFETY: `List` is a transparent wrapper of a value with this tag.
        (self.0 >= LIST).then(|| unsafe { &*std::ptr::from_ref(self).cast::<List>() })
    }

    #[inline(always)]
    pub fn as_stored_list_mut(&mut self) -> Option<&mut List> {
        // SAFETY: as above, and a `List` keeps its tag whatever is done to it.
        (self.0 >= LIST).then(|| unsafe { &mut *std::ptr::from_mut(self).cast::<List>() })
    }

    /// The items of a list, a `[a..b]` range or a block.
    #[inline]
    pub fn as_list(&self) -> Option<&[Value]> {
        if let Some(list) = self.as_stored_list() {
            return Some(list);
        }
        match self.object()? {
            Object::Steps(steps) => steps.written_out(),
            Object::Record(record) => record.items.as_deref(),
            _ => None,
        }
    }

    #[inline]
    pub fn as_text(&self) -> Option<&Text> {
        if let Some(Object::Text(text)) = self.object() { Some(text) } else { None }
    }

    #[inline]
    pub fn as_str(&self) -> Option<&str> {
        self.as_text().map(Text::as_str)
    }

    /// A `[a..b]` range that is still three numbers. Unlike [`Value::view`], this never writes it out.
    #[inline]
    pub fn as_steps(&self) -> Option<&Steps> {
        if let Some(Object::Steps(steps)) = self.object() { Some(steps) } else { None }
    }

    #[inline]
    pub fn as_record(&self) -> Option<&Record> {
        if let Some(Object::Record(record)) = self.object() { Some(record) } else { None }
    }

    /// The record, copied first if it is shared.
    pub fn as_record_mut(&mut self) -> Option<&mut Record> {
        let record = self.as_record()?;
        if self.count()?.get() > 1 {
            *self = record.clone().into();
        }
        // SAFETY: the block is a `Counted`, and this is its only reference.
        if let Object::Record(record) = unsafe { &mut (*self.pointer::<Counted>()).object } {
            Some(record)
        } else {
            None
        }
    }

    #[inline]
    pub fn as_function(&self) -> Option<&Function> {
        if let Some(Object::Function(function)) = self.object() { Some(function) } else { None }
    }

    #[inline]
    pub fn as_shape(&self) -> Option<&Rc<Node>> {
        if let Some(Object::Shape(node)) = self.object() { Some(node) } else { None }
    }

    #[inline]
    pub fn as_cell(&self) -> Option<&SharedCell> {
        if let Some(Object::SharedCell(variable)) = self.object() { Some(variable) } else { None }
    }

    /// How many values hold this one's block; 0 for a value that has none.
    pub fn owners(&self) -> usize {
        self.count().map_or(0, Cell::get)
    }

    /// Whether anything else holds this value's block.
    pub fn is_shared(&self) -> bool {
        self.owners() > 1
    }

    /// Moves the value out, leaving `undef`.
    #[inline(always)]
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::UNDEF)
    }

    /// Whether `if` takes this as true.
    #[inline(always)]
    pub fn is_true(&self) -> bool {
        match self.as_bool() {
            Some(truth) => truth,
            // SAFETY: these are the bits of a value that outlives the call.
            None => unsafe { Self::is_true_by_content(self.0) },
        }
    }

    /// Takes the bits by value, so that a value in a register need not be stored to be tested.
    ///
    /// # Safety
    /// They are the bits of a value that lives throughout the call.
    #[inline(never)]
    unsafe fn is_true_by_content(bits: u64) -> bool {
        // SAFETY: the copy is never dropped.
        let this = ManuallyDrop::new(unsafe { Self::from_bits(bits) });
        if let Some(steps) = this.as_steps() {
            return steps.count > 0;
        }
        match this.view() {
            View::Undef => false,
            View::Number(number) => number != 0.0,
            View::Text(text) => !text.as_str().is_empty(),
            View::List(items) => !items.is_empty(),
            View::Record(record) => record.object.is_none() || !record.fields().is_empty(),
            _ => true,
        }
    }

    /// Takes the bits by value, so that a value in a register need not be stored to be dropped.
    ///
    /// # Safety
    /// They are the bits of the last owner of a block, which is not used or dropped afterwards.
    #[inline(never)]
    unsafe fn free(bits: u64) {
        // SAFETY: the copy is never dropped.
        let this = ManuallyDrop::new(unsafe { Self::from_bits(bits) });
        match this.as_stored_list() {
            // SAFETY: the last reference is being dropped.
            Some(list) => unsafe { list.free() },
            None => {
                memory::release(OBJECT_BYTES);
                // SAFETY: the block came from `Box::into_raw`, and the last reference is being dropped.
                let counted = unsafe { Box::from_raw(this.pointer::<Counted>()) };
                if !matches!(counted.object, Object::Text(_) | Object::Range(_)) {
                    stack::descend(|| drop(counted));
                }
            }
        }
    }
}

impl Clone for Value {
    #[inline(always)]
    fn clone(&self) -> Self {
        if let Some(count) = self.count() {
            count.set(count.get() + 1);
        }
        // SAFETY: the count now includes the copy.
        unsafe { Self::from_bits(self.0) }
    }
}

impl Drop for Value {
    #[inline(always)]
    fn drop(&mut self) {
        if let Some(count) = self.count() {
            match count.get() {
                // SAFETY: this is the last owner, and it is being dropped.
                1 => unsafe { Self::free(self.0) },
                shared => count.set(shared - 1),
            }
        }
    }
}

impl Default for Value {
    fn default() -> Self {
        Self::UNDEF
    }
}

impl std::fmt::Debug for Value {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.view().fmt(f)
    }
}

impl From<f64> for Value {
    #[inline(always)]
    fn from(number: f64) -> Self {
        Self::number(number)
    }
}

impl From<bool> for Value {
    #[inline(always)]
    fn from(truth: bool) -> Self {
        Self::bool(truth)
    }
}

macro_rules! from_object {
    ($($variant:ident($type:ty)),*) => {$(
        impl From<$type> for Value {
            fn from(object: $type) -> Self {
                Self::new(Object::$variant(object))
            }
        }
    )*};
}

from_object!(Steps(Steps), Range(Range), Record(Record), Function(Function), Shape(Rc<Node>), SharedCell(SharedCell));
