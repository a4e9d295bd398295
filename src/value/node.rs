//! A shape: one node of a CSG tree.

use std::rc::Rc;

use super::Value;
use crate::source::Location;
use crate::stack;

/// A transformation, row by row.
pub type Matrix = [[f64; 4]; 4];

#[derive(Clone, Debug)]
pub struct Node {
    pub operation: Operation,
    pub children: Vec<Rc<Node>>,
    pub modifiers: Modifiers,
    /// The call that made it.
    pub location: Location,
}

/// What a node is, with its arguments as OpenSCAD's CSG text lists them.
#[derive(Clone, Debug)]
pub enum Operation {
    Group,
    Transform(Box<Matrix>),
    /// Any other node. An argument that is written without a name has an empty one.
    Named(&'static str, Box<[(&'static str, Value)]>),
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
        Self { operation, children, modifiers: Modifiers::default(), location }
    }
}

impl Operation {
    /// The data file that it reads. An extrusion that has one ignores its children.
    pub fn file(&self) -> Option<&str> {
        let Self::Named(_, arguments) = self else { return None };
        arguments.first().filter(|(name, _)| *name == "file")?.1.as_str()
    }

    /// Everything that decides what it makes, by the names of OpenSCAD's CSG text. A matrix is not among them.
    pub fn arguments(&self) -> Vec<(&'static str, Value)> {
        match self {
            Self::Group | Self::Transform(_) => Vec::new(),
            Self::Named(_, arguments) => arguments.to_vec(),
        }
    }

    pub fn name(&self) -> &'static str {
        match self {
            Self::Group => "group",
            Self::Transform(_) => "multmatrix",
            Self::Named(name, _) => name,
        }
    }
}

impl Drop for Node {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            stack::descend(|| self.children.clear());
        }
    }
}
