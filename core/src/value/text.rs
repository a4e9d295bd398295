//! Strings, which are measured and indexed in code points.

use std::cell::Cell;

use super::{Value, memory};

impl Value {
    /// A string of one character. Those of ASCII are made once, since parsers take strings apart letter by letter.
    pub fn letter(letter: char) -> Self {
        fn new(letter: char) -> Value {
            Value::text(&*letter.encode_utf8(&mut [0; 4]))
        }
        thread_local! {
            static ASCII: [Value; 128] = std::array::from_fn(|code| new(char::from(code as u8)));
        }
        ASCII.with(|ascii| ascii.get(letter as usize).cloned()).unwrap_or_else(|| new(letter))
    }
}

#[derive(Debug)]
pub struct Text {
    bytes: Box<str>,
    length: usize,
    /// The code point and byte offset of the last lookup, which makes a walk along the string linear.
    cursor: Cell<(u32, u32)>,
}

impl Text {
    pub(super) fn new(bytes: Box<str>) -> Self {
        memory::acquire(bytes.len());
        Self { length: bytes.chars().count(), bytes, cursor: Cell::default() }
    }

    #[inline]
    pub fn as_str(&self) -> &str {
        &self.bytes
    }

    /// The number of code points.
    pub fn length(&self) -> usize {
        self.length
    }

    pub fn char_at(&self, index: usize) -> Option<char> {
        if self.length == self.bytes.len() {
            return self.bytes.as_bytes().get(index).map(|&byte| char::from(byte));
        }
        let (at, offset) = Some(self.cursor.get()).filter(|&(at, _)| at as usize <= index).unwrap_or_default();
        let (further, found) = self.bytes[offset as usize..].char_indices().nth(index - at as usize)?;
        self.cursor.set((index as u32, offset + further as u32));
        Some(found)
    }
}

impl Drop for Text {
    fn drop(&mut self) {
        memory::release(self.bytes.len());
    }
}
