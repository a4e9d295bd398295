//! Where a generator's items go. A sink gets each item unevaluated, so it may count or skip it.

use std::rc::Rc;

use super::machine::Machine;
use crate::compile::code::Code;
use crate::source::Location;
use crate::value::{Eval, List, Node, Value};

/// OpenSCAD skips a range of this many items in a list comprehension, and in a statement.
pub const TOO_MANY_IN_LIST: u64 = 1_000_000;
pub const TOO_MANY_IN_STATEMENT: u64 = 10_000;

pub trait Sink<'p> {
    fn item(&mut self, machine: &mut Machine<'p>, code: &'p Code, base: usize) -> Eval<()>;

    /// An item that already has its value.
    fn value(&mut self, machine: &mut Machine<'p>, value: Value) -> Eval<()>;

    fn values(&mut self, machine: &mut Machine<'p>, values: &[Value]) -> Eval<()> {
        values.iter().try_for_each(|value| self.value(machine, value.clone()))
    }

    /// Says that exactly this many items follow.
    fn expect(&mut self, _machine: &mut Machine<'p>, _count: u64) -> Eval<()> {
        Ok(())
    }

    fn is_full(&self) -> bool {
        false
    }

    fn range_limit(&self) -> u64 {
        TOO_MANY_IN_STATEMENT
    }
}

/// Builds a list.
pub struct Values {
    /// Made on the first item, when its size may be known.
    list: Option<List>,
    location: Location,
}

impl Values {
    pub fn new(location: Location) -> Self {
        Self { list: None, location }
    }

    pub fn finish(self) -> List {
        self.list.unwrap_or_default()
    }

    #[inline(always)]
    fn list(&mut self) -> &mut List {
        self.list.get_or_insert_with(|| List::with_capacity(4))
    }
}

impl<'p> Sink<'p> for Values {
    #[inline(always)]
    fn item(&mut self, machine: &mut Machine<'p>, code: &'p Code, base: usize) -> Eval<()> {
        let value = machine.eval(code, base)?;
        self.value(machine, value)
    }

    #[inline(always)]
    fn value(&mut self, machine: &mut Machine<'p>, value: Value) -> Eval<()> {
        let list = self.list();
        list.push(value);
        if list.len() > machine.budget.limits.list_size { Err(machine.too_long(self.location)) } else { Ok(()) }
    }

    fn values(&mut self, machine: &mut Machine<'p>, values: &[Value]) -> Eval<()> {
        let location = self.location;
        machine.extend(self.list(), values, &location)
    }

    #[inline]
    fn expect(&mut self, machine: &mut Machine<'p>, count: u64) -> Eval<()> {
        let count = usize::try_from(count).unwrap_or(usize::MAX);
        machine.allow_size(count, &self.location)?;
        match &mut self.list {
            Some(list) => list.reserve(count),
            None => self.list = Some(List::with_capacity(count)),
        }
        Ok(())
    }

    fn range_limit(&self) -> u64 {
        TOO_MANY_IN_LIST
    }
}

/// Builds the children of a node.
pub struct Shapes {
    pub nodes: Vec<Rc<Node>>,
    pub location: Location,
}

impl Shapes {
    pub fn new(location: Location) -> Self {
        Self { nodes: Vec::new(), location }
    }

    fn add(&mut self, shape: Option<Rc<Node>>) {
        if let Some(group) = shape.as_ref().filter(|group| group.is_lazy_union && !group.modifiers.root) {
            return self.add_children_of(group);
        }
        // Most nodes have one child.
        if self.nodes.capacity() == 0 && shape.is_some() {
            self.nodes.reserve_exact(1);
        }
        self.nodes.extend(shape);
    }

    /// With lazy union, a group's children take its place, and its modifiers.
    #[cold]
    fn add_children_of(&mut self, group: &Node) {
        for mut child in group.children.iter().cloned() {
            if group.modifiers.highlight || group.modifiers.background {
                let modifiers = &mut Rc::make_mut(&mut child).modifiers;
                modifiers.highlight |= group.modifiers.highlight;
                modifiers.background |= group.modifiers.background;
            }
            self.nodes.push(child);
        }
    }
}

impl<'p> Sink<'p> for Shapes {
    fn item(&mut self, machine: &mut Machine<'p>, code: &'p Code, base: usize) -> Eval<()> {
        machine.instantiate(code, base, self.location).map(|shape| self.add(shape))
    }

    fn value(&mut self, machine: &mut Machine<'p>, value: Value) -> Eval<()> {
        machine.shape_of(&value, self.location).map(|shape| self.add(shape))
    }
}

/// Builds the items of a block that is wanted as a value.
pub struct Statements(pub Values);

impl<'p> Sink<'p> for Statements {
    fn item(&mut self, machine: &mut Machine<'p>, code: &'p Code, base: usize) -> Eval<()> {
        let value = machine.eval(code, base)?;
        self.value(machine, value)
    }

    fn value(&mut self, machine: &mut Machine<'p>, value: Value) -> Eval<()> {
        let value = machine.apply_to_no_children(value, self.0.location)?;
        if value.is_undef() { Ok(()) } else { self.0.value(machine, value) }
    }
}

pub struct Count(pub u64);

impl<'p> Sink<'p> for Count {
    fn item(&mut self, machine: &mut Machine<'p>, _: &'p Code, _: usize) -> Eval<()> {
        self.value(machine, Value::UNDEF)
    }

    fn value(&mut self, _: &mut Machine<'p>, _: Value) -> Eval<()> {
        self.0 += 1;
        Ok(())
    }
}

/// Passes on one item, and skips the rest.
pub struct Pick<'s, 'p> {
    pub index: u64,
    pub seen: u64,
    pub to: &'s mut dyn Sink<'p>,
}

impl<'p> Sink<'p> for Pick<'_, 'p> {
    fn item(&mut self, machine: &mut Machine<'p>, code: &'p Code, base: usize) -> Eval<()> {
        self.seen += 1;
        if self.seen - 1 == self.index { self.to.item(machine, code, base) } else { Ok(()) }
    }

    fn value(&mut self, machine: &mut Machine<'p>, value: Value) -> Eval<()> {
        self.seen += 1;
        if self.seen - 1 == self.index { self.to.value(machine, value) } else { Ok(()) }
    }

    fn is_full(&self) -> bool {
        self.seen > self.index
    }
}

/// Lets code that is generic over sinks call code that is not.
impl<'p, S: Sink<'p> + ?Sized> Sink<'p> for &mut S {
    fn item(&mut self, machine: &mut Machine<'p>, code: &'p Code, base: usize) -> Eval<()> {
        (**self).item(machine, code, base)
    }

    fn value(&mut self, machine: &mut Machine<'p>, value: Value) -> Eval<()> {
        (**self).value(machine, value)
    }

    fn is_full(&self) -> bool {
        (**self).is_full()
    }

    fn range_limit(&self) -> u64 {
        (**self).range_limit()
    }
}
