//! A shared list in one allocation, which grows in place while it has one owner.
//!
//! A block is a header and room for `capacity` values, of which the first `len` are initialised. It was allocated with
//! `layout(capacity)`, and keeps the invariants of `repr.rs`.

use std::alloc::{self, Layout};
use std::cell::Cell;
use std::ops::Deref;
use std::ptr;

use super::repr::LIST;
use super::{Value, memory};
use crate::stack;

/// The items follow the header directly.
#[repr(C, align(8))]
struct Header {
    count: Cell<usize>,
    len: u32,
    capacity: u32,
}

/// A [`Value`] that is known to be a list stored item by item.
#[derive(Clone)]
#[repr(transparent)]
pub struct List(Value);

#[inline(always)]
fn layout(capacity: usize) -> Layout {
    assert!(capacity <= (u32::MAX >> 4) as usize, "the list limit keeps lists far shorter than this");
    // SAFETY: the size is far below `isize::MAX`, and the alignment is that of a type.
    unsafe {
        Layout::from_size_align_unchecked(size_of::<Header>() + capacity * size_of::<Value>(), align_of::<Header>())
    }
}

impl List {
    /// The most items that a list can hold, whatever the limits allow.
    pub const MOST: usize = (u32::MAX >> 5) as usize;

    pub fn new() -> Self {
        Self::with_capacity(0)
    }

    #[inline]
    pub fn with_capacity(capacity: usize) -> Self {
        let layout = layout(capacity);
        memory::acquire(layout.size());
        // SAFETY: the layout is not empty, and the header is written before anything reads it.
        unsafe {
            let header = alloc::alloc(layout).cast::<Header>();
            if header.is_null() {
                alloc::handle_alloc_error(layout);
            }
            header.write(Header { count: Cell::new(1), len: 0, capacity: capacity as u32 });
            Self(Value::from_address(LIST, header.expose_provenance()))
        }
    }

    #[inline(always)]
    fn address(&self) -> *mut Header {
        self.0.pointer()
    }

    #[inline(always)]
    fn header(&self) -> &Header {
        // SAFETY: this list keeps its block alive.
        unsafe { &*self.address() }
    }

    #[inline(always)]
    fn items(&self) -> *mut Value {
        self.address().wrapping_add(1).cast()
    }

    pub fn is_shared(&self) -> bool {
        self.0.is_shared()
    }

    /// Makes the list unshared, with room for `extra` more items.
    #[inline(always)]
    pub fn reserve(&mut self, extra: usize) {
        let header = self.header();
        if header.count.get() > 1 || ((header.capacity - header.len) as usize) < extra {
            self.make_room(extra);
        }
    }

    #[inline(never)]
    fn make_room(&mut self, extra: usize) {
        let needed = self.len().saturating_add(extra);
        if self.header().count.get() > 1 {
            let mut copy = Self::with_capacity(needed);
            copy.extend_from_slice(self);
            *self = copy;
            return;
        }
        let old = layout(self.header().capacity as usize);
        let capacity = needed.max(self.len() * 2).max(4);
        let new = layout(capacity);
        memory::acquire(new.size() - old.size());
        // SAFETY: the block has one owner and was allocated with `old`. Writing over `self.0` without
        // dropping it hands that one reference to the moved block.
        unsafe {
            let header = alloc::realloc(self.address().cast(), old, new.size()).cast::<Header>();
            if header.is_null() {
                alloc::handle_alloc_error(new);
            }
            (*header).capacity = capacity as u32;
            ptr::write(&mut self.0, Value::from_address(LIST, header.expose_provenance()));
        }
    }

    #[inline(always)]
    pub fn push(&mut self, item: Value) {
        self.reserve(1);
        // SAFETY: the list is unshared and has room.
        unsafe {
            self.items().add(self.len()).write(item);
            (*self.address()).len += 1;
        }
    }

    #[inline]
    pub fn extend_from_slice(&mut self, items: &[Value]) {
        self.reserve(items.len());
        // SAFETY: the list is unshared and has room, so `items` is no part of it; cloning cannot panic.
        unsafe {
            let end = self.items().add(self.len());
            for (offset, item) in items.iter().enumerate() {
                end.add(offset).write(item.clone());
            }
            (*self.address()).len += items.len() as u32;
        }
    }

    /// The items, copied first if the list is shared.
    #[inline]
    pub fn make_mut(&mut self) -> &mut [Value] {
        self.reserve(0);
        // SAFETY: the list is unshared, and its first `len` items are initialised.
        unsafe { std::slice::from_raw_parts_mut(self.items(), self.len()) }
    }

    /// Drops the items and the block.
    ///
    /// # Safety
    /// This is the last reference, and it is not used or dropped afterwards.
    #[inline(always)]
    pub(super) unsafe fn free(&self) {
        let layout = layout(self.header().capacity as usize);
        memory::release(layout.size());
        let items = ptr::slice_from_raw_parts_mut(self.items(), self.len());
        // SAFETY: nothing else refers to the block.
        unsafe {
            if self.iter().any(Value::is_on_heap) {
                stack::descend(|| ptr::drop_in_place(items));
            }
            alloc::dealloc(self.address().cast(), layout);
        }
    }
}

impl Default for List {
    fn default() -> Self {
        Self::new()
    }
}

impl Deref for List {
    type Target = [Value];

    #[inline(always)]
    fn deref(&self) -> &[Value] {
        // SAFETY: the first `len` items are initialised, and only an unshared list changes.
        unsafe { std::slice::from_raw_parts(self.items(), self.header().len as usize) }
    }
}

impl std::fmt::Debug for List {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.deref().fmt(f)
    }
}

impl From<List> for Value {
    #[inline(always)]
    fn from(list: List) -> Self {
        list.0
    }
}

impl Value {
    /// The list that is stored item by item, or the value back.
    #[inline(always)]
    pub fn into_stored_list(self) -> Result<List, Self> {
        if self.as_stored_list().is_some() { Ok(List(self)) } else { Err(self) }
    }
}

impl<T: Into<Value>> FromIterator<T> for List {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        let items = items.into_iter();
        let mut list = Self::with_capacity(items.size_hint().0);
        items.for_each(|item| list.push(item.into()));
        list
    }
}

impl<T: Into<Value>> FromIterator<T> for Value {
    #[inline]
    fn from_iter<I: IntoIterator<Item = T>>(items: I) -> Self {
        List::from_iter(items).into()
    }
}
