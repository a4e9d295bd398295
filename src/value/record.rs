//! Records, and the objects that blocks evaluate to.

use super::{List, Value};
use crate::syntax::ast::Name;

#[derive(Clone, Debug, Default)]
pub struct Record {
    /// Sorted by name.
    fields: Vec<(Name, Value)>,
    /// The shapes of a block. Other records have none.
    pub items: Option<List>,
    /// For a block: the function that evaluates it again with some definitions replaced.
    pub recipe: Option<Value>,
}

impl Record {
    /// In the order of their names.
    pub fn fields(&self) -> &[(Name, Value)] {
        &self.fields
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
            Err(at) => self.fields.insert(at, (name, value)),
        }
    }
}

/// Of two fields with one name, the later wins.
impl FromIterator<(Name, Value)> for Record {
    fn from_iter<I: IntoIterator<Item = (Name, Value)>>(fields: I) -> Self {
        let mut fields: Vec<(Name, Value)> = fields.into_iter().collect();
        fields.reverse();
        fields.sort_by_key(|(name, _)| name.as_str());
        fields.dedup_by_key(|(name, _)| *name);
        Self { fields, items: None, recipe: None }
    }
}
