//! Interned names.
//!
//! The table starts empty and grows. The crates that give names a stable hash reserve megabytes up
//! front, which would cost a third of the time of a short run.

use std::cmp::Ordering;
use std::fmt;
use std::hash::{BuildHasher, Hash, Hasher};
use std::ops::Deref;
use std::sync::{Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxBuildHasher, FxHashMap};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The ending that a translation gives to a function or a module whose name is taken, since the dialect has one
/// namespace where OpenSCAD has three. Everything that makes or recognizes such a name goes through this type.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Suffix {
    /// `_fn`
    Function,
    /// `_shape`
    Module,
}

impl Suffix {
    pub const ALL: [Self; 2] = [Self::Function, Self::Module];

    pub const fn of(is_module: bool) -> Self {
        if is_module { Self::Module } else { Self::Function }
    }

    const fn text(self) -> &'static str {
        match self {
            Self::Function => "_fn",
            Self::Module => "_shape",
        }
    }

    /// `gear_fn` for `gear`.
    pub fn append(self, name: &str) -> String {
        format!("{name}{}", self.text())
    }

    /// The names that a renamed definition may get, in order of preference: `gear_fn`, `gear_fn2`, and so on without
    /// end. A leading `$` is dropped, as it would make a special variable.
    pub fn candidates(self, name: &str) -> impl Iterator<Item = String> + use<> {
        let plain = self.append(name.trim_start_matches('$'));
        std::iter::once(plain.clone()).chain((2..).map(move |number| format!("{plain}{number}")))
    }

    /// `gear` for `gear_fn`, but not for `gear_fn2`.
    pub fn strip(self, name: &str) -> Option<&str> {
        name.strip_suffix(self.text()).filter(|stem| !stem.is_empty())
    }

    /// `gear` for `gear_fn` and for `gear_fn2`.
    pub fn stem(self, name: &str) -> Option<&str> {
        self.strip(name.trim_end_matches(|c: char| c.is_ascii_digit()))
    }
}

struct Interned {
    text: &'static str,
    hash: u64,
}

type Table = FxHashMap<&'static str, &'static Interned>;

/// Several tables, so that threads which parse at once seldom wait for each other.
static TABLES: [Mutex<Table>; 16] = [const { Mutex::new(Table::with_hasher(FxBuildHasher)) }; 16];

/// A name that is copied and compared as one machine word. Its hash and its order are those of its
/// text, so nothing that is built from names depends on which thread met one first.
#[derive(Clone, Copy)]
pub struct Name(&'static Interned);

fn table_for(text: &str) -> (MutexGuard<'static, Table>, u64) {
    let hash = FxBuildHasher.hash_one(text);
    (TABLES[(hash >> 40) as usize % TABLES.len()].lock().unwrap_or_else(PoisonError::into_inner), hash)
}

impl Name {
    /// The name, if anything has used it.
    pub fn from_existing(text: &str) -> Option<Self> {
        table_for(text).0.get(text).copied().map(Self)
    }

    /// `gear_fn` for `gear`.
    pub fn with_suffix(self, suffix: Suffix) -> Self {
        Self::from(&suffix.append(&self))
    }

    #[inline]
    pub fn as_str(&self) -> &'static str {
        self.0.text
    }
}

impl From<&str> for Name {
    fn from(text: &str) -> Self {
        let (mut table, hash) = table_for(text);
        let known = table.get(text).copied();
        Self(known.unwrap_or_else(|| {
            let interned: &'static Interned = Box::leak(Box::new(Interned { text: text.to_owned().leak(), hash }));
            table.insert(interned.text, interned);
            interned
        }))
    }
}

impl From<&String> for Name {
    fn from(text: &String) -> Self {
        text.as_str().into()
    }
}

impl Default for Name {
    fn default() -> Self {
        "".into()
    }
}

impl Deref for Name {
    type Target = str;

    #[inline]
    fn deref(&self) -> &str {
        self.0.text
    }
}

impl PartialEq for Name {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self.0, other.0)
    }
}

impl Eq for Name {}

impl PartialEq<&str> for Name {
    #[inline]
    fn eq(&self, other: &&str) -> bool {
        self.0.text == *other
    }
}

impl Ord for Name {
    fn cmp(&self, other: &Self) -> Ordering {
        self.0.text.cmp(other.0.text)
    }
}

impl PartialOrd for Name {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl Hash for Name {
    #[inline]
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.0.hash);
    }
}

impl fmt::Display for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.0.text)
    }
}

impl fmt::Debug for Name {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(self.0.text, f)
    }
}

impl Serialize for Name {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.0.text)
    }
}

impl<'de> Deserialize<'de> for Name {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        <&str>::deserialize(deserializer).map(Self::from)
    }
}
