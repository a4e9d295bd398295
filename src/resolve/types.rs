//! What is known about a value before the program runs.

/// The kinds of value that an expression may have, under OpenSCAD's rules.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Type {
    kinds: u8,
    /// The kinds of its items, if it is a list.
    items: u8,
    /// It is certainly a list of this many items.
    pub length: Option<u32>,
    /// If it is a number, it lies between these. For a range they bound the items.
    pub bounds: Option<(f64, f64)>,
}

const UNDEF: u8 = 1;
const BOOL: u8 = 2;
const NUMBER: u8 = 4;
const STRING: u8 = 8;
const LIST: u8 = 16;
const RANGE: u8 = 32;
const FUNCTION: u8 = 64;
const ALL: u8 = 127;

impl Type {
    pub const NEVER: Self = Self::of(0);
    pub const ANY: Self = Self { items: ALL, ..Self::of(ALL) };
    pub const UNDEF: Self = Self::of(UNDEF);
    pub const BOOL: Self = Self::of(BOOL);
    pub const NUMBER: Self = Self::of(NUMBER);
    /// The result of arithmetic that gives no list.
    pub const SCALAR: Self = Self::of(NUMBER | UNDEF);
    pub const STRING: Self = Self::of(STRING);
    pub const LIST: Self = Self { items: ALL, ..Self::of(LIST) };
    pub const RANGE: Self = Self::of(RANGE);
    pub const FUNCTION: Self = Self::of(FUNCTION);

    const fn of(kinds: u8) -> Self {
        Self { kinds, items: 0, length: None, bounds: None }
    }

    pub fn between(least: f64, most: f64) -> Self {
        Self::NUMBER.within(Some((least, most)))
    }

    pub fn within(self, bounds: Option<(f64, f64)>) -> Self {
        Self { bounds: bounds.filter(|(least, most)| least.is_finite() && most.is_finite()), ..self }
    }

    pub fn list(item: Self, length: Option<u32>) -> Self {
        Self { items: item.kinds, length, ..Self::of(LIST) }
    }

    /// Either of the two.
    pub fn or(self, other: Self) -> Self {
        if self.kinds == 0 || other.kinds == 0 {
            return if self.kinds == 0 { other } else { self };
        }
        Self {
            kinds: self.kinds | other.kinds,
            items: self.items | other.items,
            length: self.length.filter(|_| self.length == other.length),
            bounds: self.bounds.zip(other.bounds).map(|(a, b)| (a.0.min(b.0), a.1.max(b.1))),
        }
    }

    /// Whether it is certainly of one of `other`'s kinds.
    pub fn is(self, other: Self) -> bool {
        self.kinds & !other.kinds == 0
    }

    pub fn may_be(self, other: Self) -> bool {
        self.kinds & other.kinds != 0
    }

    /// Whether nothing can broadcast over it.
    pub fn is_single(self) -> bool {
        self.kinds & (LIST | RANGE) == 0
    }

    /// Its one possible value, if that is a number.
    pub fn constant(self) -> Option<f64> {
        self.bounds.filter(|(least, most)| least == most && self.is(Self::NUMBER)).map(|(value, _)| value)
    }

    /// An item of it, given that it is a list.
    pub fn item(self) -> Self {
        Self { items: if self.items & LIST == 0 { 0 } else { ALL }, ..Self::of(self.items) }
    }

    /// What a loop over it binds: the items of a sequence, or else the value itself.
    pub fn iterated(self) -> Self {
        let numbers = if self.may_be(Self::RANGE) { NUMBER } else { 0 };
        let own = Self::of(self.kinds & !(LIST | RANGE | UNDEF) | numbers).within(self.bounds);
        own.or(self.item())
    }

    /// What indexing it gives.
    pub fn indexed(self) -> Self {
        let numbers = if self.may_be(Self::RANGE) { NUMBER } else { 0 };
        Self::of(UNDEF | self.kinds & STRING | numbers).or(self.item())
    }
}
