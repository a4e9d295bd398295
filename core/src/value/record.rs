//! Records, the objects that blocks evaluate to, and OpenSCAD's objects.

use super::{List, Value};
use crate::source::Location;
use crate::syntax::ast::Name;

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// Sorted by name.
    fields: Vec<(Name, Value)>,
    /// The shapes of a block. Other records have none.
    pub items: Option<List>,
    /// For a block: the function that evaluates it again with some definitions replaced.
    pub deferred_block: Option<Value>,
    /// What makes it one of OpenSCAD's objects, in which a missing key is `undef`.
    pub object: Option<Box<ObjectKeys>>,
}

/// What one of OpenSCAD's objects has that a record has not.
#[derive(Clone, Debug, Default)]
pub struct ObjectKeys {
    /// The names of the fields, in the order in which they were added.
    pub order: Vec<Name>,
    /// The calls that made the objects whose keys it took over, and last the one that made it.
    pub made_at: Vec<Location>,
    /// Whether it prints its strings with escapes.
    pub escapes_strings: bool,
}

impl Record {
    /// In the order of their names.
    pub fn fields(&self) -> &[(Name, Value)] {
        &self.fields
    }

    /// For one of OpenSCAD's objects, the call that made it.
    pub fn made_at(&self) -> Option<Location> {
        self.object.as_ref()?.made_at.last().copied()
    }

    fn position(&self, name: &str) -> Result<usize, usize> {
        self.fields.binary_search_by(|(field, _)| field.as_str().cmp(name))
    }

    pub fn get(&self, name: &str) -> Option<&Value> {
        self.position(name).ok().map(|at| &self.fields[at].1)
    }

    pub fn get_mut(&mut self, name: &str) -> Option<&mut Value> {
        self.position(name).ok().map(|at| &mut self.fields[at].1)
    }

    /// Adds a field, or replaces its value.
    pub fn set(&mut self, name: Name, value: Value) {
        match self.position(&name) {
            Ok(at) => self.fields[at].1 = value,
            Err(at) => {
                self.fields.insert(at, (name, value));
                self.object.iter_mut().for_each(|keys| keys.order.push(name));
            }
        }
    }

    /// The fields as they are printed: an object's in the order of its keys, a record's by name.
    pub fn in_order(&self) -> impl Iterator<Item = (Name, &Value)> {
        self.fields.iter().enumerate().map(|(at, (name, value))| match &self.object {
            Some(keys) => (keys.order[at], self.get(&keys.order[at]).unwrap_or(value)),
            None => (*name, value),
        })
    }
}

/// Of two fields with one name, the later wins.
impl FromIterator<(Name, Value)> for Record {
    fn from_iter<I: IntoIterator<Item = (Name, Value)>>(fields: I) -> Self {
        let mut fields: Vec<(Name, Value)> = fields.into_iter().collect();
        fields.reverse();
        fields.sort_by_key(|(name, _)| name.as_str());
        fields.dedup_by_key(|(name, _)| *name);
        Self { fields, ..Self::default() }
    }
}
