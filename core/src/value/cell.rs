//! A variable that a function captures before its definition has run.

use std::cell::RefCell;

use super::Value;

/// Shared by the defining scope and the functions that captured it. No program sees one as a value.
#[derive(Debug)]
pub struct SharedCell(RefCell<Value>);

impl SharedCell {
    pub fn unset() -> Self {
        Self(RefCell::new(Value::UNSET))
    }

    #[inline]
    pub fn get(&self) -> Value {
        self.0.borrow().clone()
    }

    pub fn set(&self, value: Value) {
        drop(self.0.replace(value));
    }
}
