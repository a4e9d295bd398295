//! A shape: one node of a CSG tree.

use std::rc::Rc;

use super::{List, Operation, Value};
use crate::source::Location;
use crate::stack;

#[derive(Clone, Debug)]
pub struct Node {
    pub operation: Operation,
    pub children: Vec<Rc<Node>>,
    pub modifiers: Modifiers,
    /// The call that made it.
    pub location: Location,
    /// Whether this is a group that `lazy-union` replaces by its children when it is put into a parent.
    pub is_lazy_union: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Modifiers {
    /// `#`
    pub highlight: bool,
    /// `%`
    pub background: bool,
    /// `!`
    pub root: bool,
}

impl Node {
    pub fn new(operation: Operation, children: Vec<Rc<Node>>, location: Location) -> Self {
        Self { operation, children, modifiers: Modifiers::default(), location, is_lazy_union: false }
    }

    /// The children of a group, as the items of a sequence. Each takes on the group's modifiers.
    pub fn items(&self) -> Option<List> {
        let Modifiers { highlight, background, root } = self.modifiers;
        let item = |child: &Rc<Self>| {
            let mut child = child.clone();
            if highlight || background || root {
                let own = &mut Rc::make_mut(&mut child).modifiers;
                *own = Modifiers {
                    highlight: own.highlight || highlight,
                    background: own.background || background,
                    root: own.root || root,
                };
            }
            child
        };
        matches!(self.operation, Operation::Group).then(|| self.children.iter().map(item).collect())
    }
}

impl Value {
    /// The children of a group, as a list.
    pub fn group_items(&self) -> Option<Value> {
        Some(self.as_shape()?.items()?.into())
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            stack::descend(|| self.children.clear());
        }
    }
}
