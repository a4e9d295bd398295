//! The types of inference: for each expression, a summary of the values that it may have.

use std::collections::{BTreeMap, BTreeSet};
use std::ops::BitOr;
use std::rc::Rc;

use super::strictness::Risk;
use crate::syntax::ast::Name;

/// The type of a list or record that is nested deeper than this is flattened.
const DEEPEST: u32 = 4;

/// A set of the kinds of value.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Kinds(u32);

impl Kinds {
    pub const NONE: Self = Self(0);
    pub const UNDEF: Self = Self(1);
    pub const BOOL: Self = Self(1 << 1);
    pub const NUMBER: Self = Self(1 << 2);
    pub const STRING: Self = Self(1 << 3);
    pub const LIST: Self = Self(1 << 4);
    /// An old `[a:b]`.
    pub const RANGE: Self = Self(1 << 5);
    /// A function that OpenSCAD can call as it is.
    pub const FUNCTION: Self = Self(1 << 6);
    /// Any of the kinds above, from code that cannot be seen.
    pub const UNKNOWN: Self = Self(1 << 7);
    pub const RECORD: Self = Self(1 << 8);
    pub const OBJECT: Self = Self(1 << 9);
    pub const SYMBOL: Self = Self(1 << 10);
    pub const SHAPE: Self = Self(1 << 11);
    /// A shape with `%`, which is no operand.
    pub const BACKGROUND: Self = Self(1 << 12);
    /// A function literal of the form `(children) -> …`.
    pub const CHILDREN_FUNCTION: Self = Self(1 << 13);
    /// A call of a built-in or of an OpenSCAD module that waits for its children.
    pub const CALL_WITHOUT_CHILDREN: Self = Self(1 << 14);
    /// With `FUNCTION`: it may be a built-in function, or one of an OpenSCAD file.
    pub const RETURNS_UNKNOWN: Self = Self(1 << 15);
    /// With `FUNCTION`: it may be a built-in shape, or a module of an OpenSCAD file.
    pub const RETURNS_SHAPE: Self = Self(1 << 16);
    /// The structure is lost: an item or field, at any depth, may be of any kind in the set.
    const FLATTENED: Self = Self(1 << 17);

    pub const TAKES_CHILDREN: Self = Self(Self::CHILDREN_FUNCTION.0 | Self::CALL_WITHOUT_CHILDREN.0);
    pub const SHAPES: Self = Self(Self::SHAPE.0 | Self::BACKGROUND.0);
    /// The kinds that OpenSCAD lacks, which are held as tagged lists.
    pub const TAGGED: Self =
        Self(Self::RECORD.0 | Self::OBJECT.0 | Self::SYMBOL.0 | Self::SHAPES.0 | Self::TAKES_CHILDREN.0);

    fn intersects(self, other: Self) -> bool {
        self.0 & other.0 != 0
    }
}

impl BitOr for Kinds {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

/// A function literal, by the order in which inference met it.
pub type FunctionId = usize;

#[derive(Clone, Debug, Default, PartialEq)]
struct Parts {
    item: Type,
    fields: BTreeMap<Name, Type>,
    /// The fields whose names are computed.
    other_fields: Type,
    functions: BTreeSet<FunctionId>,
}

/// The default is the bottom type, that of code which never gives a value.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Type {
    kinds: Kinds,
    parts: Option<Rc<Parts>>,
}

impl From<Kinds> for Type {
    fn from(kinds: Kinds) -> Self {
        Self { kinds, parts: None }
    }
}

impl Type {
    fn with(kinds: Kinds, parts: Parts) -> Self {
        Self { kinds, parts: (parts != Parts::default()).then(|| Rc::new(parts)) }
    }

    /// A list, or with `Kinds::OBJECT` a block, of such items.
    pub fn holding(kinds: Kinds, item: Self) -> Self {
        Self::with(kinds, Parts { item: item.truncated(DEEPEST), ..Parts::default() })
    }

    pub fn list(item: impl Into<Self>) -> Self {
        Self::holding(Kinds::LIST, item.into())
    }

    /// A record or an object with one field. `None` is a name that is computed.
    pub fn with_field(kinds: Kinds, name: Option<Name>, value: Self) -> Self {
        Self::with(
            kinds,
            match name {
                Some(name) => Parts { fields: [(name, value.truncated(DEEPEST))].into(), ..Parts::default() },
                None => Parts { other_fields: value.truncated(DEEPEST), ..Parts::default() },
            },
        )
    }

    pub fn function(kinds: Kinds, id: FunctionId) -> Self {
        Self::with(kinds, Parts { functions: [id].into(), ..Parts::default() })
    }

    pub fn is_empty(&self) -> bool {
        self.kinds == Kinds::NONE
    }

    /// Whether it may be one of these kinds. An unknown value counts only as `UNKNOWN`.
    pub fn has(&self, kinds: Kinds) -> bool {
        self.kinds.intersects(kinds)
    }

    /// Whether it is always one of these kinds.
    pub fn is(&self, kinds: Kinds) -> bool {
        self.has(kinds) && self.kinds.0 & !(kinds | Kinds::FLATTENED).0 == 0
    }

    /// Whether it, or an item or field at any depth, may be one of these kinds.
    pub fn contains(&self, kinds: Kinds) -> bool {
        self.has(kinds) || self.inner().any(|inner| inner.contains(kinds))
    }

    /// How sure it is to be one of these kinds, unless it is `undef`.
    pub fn risk(&self, kinds: Kinds) -> Risk {
        match () {
            () if self.has(kinds) && self.is(kinds | Kinds::UNDEF) => Risk::Certain,
            () if self.has(kinds) => Risk::Possible,
            () if self.has(Kinds::UNKNOWN) => Risk::Unknown,
            () => Risk::None,
        }
    }

    pub fn without(&self, kinds: Kinds) -> Self {
        Self { kinds: Kinds(self.kinds.0 & !kinds.0), parts: self.parts.clone() }
    }

    pub fn only(&self, kinds: Kinds) -> Kinds {
        Kinds(self.kinds.0 & kinds.0)
    }

    fn inner(&self) -> impl Iterator<Item = &Self> {
        self.parts.iter().flat_map(|parts| [&parts.item, &parts.other_fields].into_iter().chain(parts.fields.values()))
    }

    pub fn functions(&self) -> impl Iterator<Item = FunctionId> {
        self.parts.iter().flat_map(|parts| parts.functions.iter().copied())
    }

    /// The type of any item or field, if it is flattened or unknown.
    fn any_part(&self) -> Self {
        if self.has(Kinds::FLATTENED) { self.flattened() } else { self.only(Kinds::UNKNOWN).into() }
    }

    /// An item of a list or of a block.
    pub fn item(&self) -> Self {
        self.parts.as_ref().map_or_else(Self::default, |parts| parts.item.clone()).or(self.any_part())
    }

    /// The field of this name, or any field.
    pub fn field(&self, name: Option<Name>) -> Self {
        let Some(parts) = &self.parts else { return self.any_part() };
        let named = parts.fields.iter().filter(|&(&field, _)| name.is_none_or(|name| name == field));
        named.fold(parts.other_fields.clone(), |all, (_, field)| all.or(field.clone())).or(self.any_part())
    }

    /// The names of its fields, if they are all known.
    pub fn field_names(&self) -> Option<Vec<Name>> {
        let is_open =
            self.has(Kinds::UNKNOWN | Kinds::FLATTENED) || self.parts.iter().any(|it| !it.other_fields.is_empty());
        (!is_open).then(|| self.parts.iter().flat_map(|parts| parts.fields.keys().copied()).collect())
    }

    /// A record with its fields.
    pub fn as_record(&self) -> Self {
        let own = self.parts.as_deref().cloned().unwrap_or_default();
        let other_fields = own.other_fields.or(self.any_part());
        Self::with(Kinds::RECORD, Parts { fields: own.fields, other_fields, ..Parts::default() })
    }

    /// This type without its structure: all the kinds and functions in it, at any depth.
    pub fn flattened(&self) -> Self {
        fn gather(one: &Type, kinds: &mut Kinds, functions: &mut BTreeSet<FunctionId>) {
            *kinds = *kinds | one.kinds;
            functions.extend(one.functions());
            one.inner().for_each(|inner| gather(inner, kinds, functions));
        }
        let (mut kinds, mut functions) = (Kinds::FLATTENED, BTreeSet::new());
        gather(self, &mut kinds, &mut functions);
        Self::with(kinds, Parts { functions, ..Parts::default() })
    }

    fn is_within(&self, depth: u32) -> bool {
        self.inner().all(|inner| inner.is_empty() || (depth > 0 && inner.is_within(depth - 1)))
    }

    fn truncated(self, depth: u32) -> Self {
        let Some(parts) = self.parts.as_deref().filter(|_| !self.is_within(depth)) else { return self };
        let Some(depth) = depth.checked_sub(1) else { return self.flattened() };
        let fields = parts.fields.iter().map(|(&name, field)| (name, field.clone().truncated(depth))).collect();
        let (item, other_fields) = (parts.item.clone().truncated(depth), parts.other_fields.clone().truncated(depth));
        Self::with(self.kinds, Parts { item, fields, other_fields, functions: parts.functions.clone() })
    }

    /// The union of two types.
    pub fn or(self, other: impl Into<Self>) -> Self {
        let other = other.into();
        let kinds = self.kinds | other.kinds;
        let parts = match (self.parts, other.parts) {
            (Some(a), Some(b)) if !Rc::ptr_eq(&a, &b) && a != b => {
                let (mut a, b) = (Rc::unwrap_or_clone(a), Rc::unwrap_or_clone(b));
                for (name, field) in b.fields {
                    let known = a.fields.remove(&name).unwrap_or_default();
                    a.fields.insert(name, known.or(field));
                }
                a.functions.extend(b.functions);
                Some(Rc::new(Parts { item: a.item.or(b.item), other_fields: a.other_fields.or(b.other_fields), ..a }))
            }
            (a, b) => a.or(b),
        };
        Self { kinds, parts }
    }

    /// `then` if it has one of these kinds, and otherwise nothing.
    pub fn when(&self, kinds: Kinds, then: impl FnOnce() -> Self) -> Self {
        if self.has(kinds) { then() } else { Self::default() }
    }

    /// What `for` and `each` give.
    pub fn iterated(&self) -> Self {
        let single = self.without(Kinds::UNDEF | Kinds::LIST | Kinds::RANGE | Kinds::RECORD | Kinds::OBJECT);
        let functions = self.functions().map(|id| Self::function(Kinds::NONE, id));
        functions
            .fold(Self::from(Kinds(single.kinds.0 & !Kinds::FLATTENED.0)), Self::or)
            .or(self.item())
            .or(self.when(Kinds::RANGE, || Kinds::NUMBER.into()))
            .or(self.when(Kinds::SHAPE, || Kinds::SHAPES.into()))
            .or(self.when(Kinds::RECORD, || self.pair()))
    }

    /// One of its fields as `[#name, value]`.
    pub fn pair(&self) -> Self {
        Self::list(self.field(None).or(Kinds::SYMBOL))
    }

    /// How sure it is that a list meets a number, at any depth, when two values are paired item by item.
    pub fn broadcast_risk(&self, other: &Self) -> Risk {
        let (mut a, mut b, mut reach, mut risk) = (self.clone(), other.clone(), Risk::Certain, Risk::None);
        for _ in 0..=DEEPEST + 1 {
            let meets = |list: &Self, number: &Self| list.risk(Kinds::LIST).min(number.risk(Kinds::NUMBER));
            risk = risk.max(reach.min(meets(&a, &b).max(meets(&b, &a))));
            reach = reach.min(a.risk(Kinds::LIST)).min(b.risk(Kinds::LIST));
            (a, b) = (a.item(), b.item());
        }
        risk
    }

    /// The result of arithmetic that pairs two values item by item.
    pub fn broadcast(&self, other: &Self) -> Self {
        fn pair(a: &Type, b: &Type, depth: u32) -> Type {
            let part =
                |side: &Type| side.when(Kinds::LIST | Kinds::UNKNOWN, || side.item()).or(side.only(Kinds::NUMBER));
            let list = match depth {
                _ if !(a.has(Kinds::LIST) || b.has(Kinds::LIST)) || a.is_empty() || b.is_empty() => Type::default(),
                0 => (Kinds::LIST | Kinds::NUMBER | Kinds::FLATTENED).into(),
                _ => Type::list(pair(&part(a), &part(b), depth - 1)),
            };
            let number = a.when(Kinds::NUMBER, || b.only(Kinds::NUMBER).into());
            let may_be_number = |side: &Type| side.has(Kinds::NUMBER | Kinds::UNKNOWN);
            let is_open = may_be_number(a) && may_be_number(b);
            list.or(number).or(if is_open { a.only(Kinds::UNKNOWN) | b.only(Kinds::UNKNOWN) } else { Kinds::NONE })
        }
        pair(self, other, DEEPEST)
    }

    /// The result of `*`.
    pub fn product(&self, other: &Self) -> Self {
        let scaled = |list: &Self, number: &Self| number.when(Kinds::NUMBER, || list.broadcast(&Kinds::NUMBER.into()));
        let (row, column) = (self.item(), other.item());
        let vector = || Self::list(Kinds::NUMBER);
        let of_lists = Self::default()
            .or(row.when(Kinds::NUMBER, || column.only(Kinds::NUMBER).into()))
            .or(row.when(Kinds::NUMBER, || column.when(Kinds::LIST, vector)))
            .or(row.when(Kinds::LIST, || column.when(Kinds::NUMBER, vector)))
            .or(row.when(Kinds::LIST, || column.when(Kinds::LIST, || Self::list(vector()))));
        let unknown = match self.has(Kinds::LIST | Kinds::UNKNOWN) && other.has(Kinds::LIST | Kinds::UNKNOWN) {
            true => row.only(Kinds::UNKNOWN) | column.only(Kinds::UNKNOWN),
            false => Kinds::NONE,
        };
        scaled(self, other).or(scaled(other, self)).or(of_lists).or(unknown)
    }
}
