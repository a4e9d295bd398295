//! A built-in shape in all versions, and the parameters that each version gives it.

use std::sync::OnceLock;

use super::misplaced;
use crate::builtins::{BuiltinShape, Host, LEADING_ARGUMENT};
use crate::value::{Eval, Operation, Value};
use crate::version::{Behaviour, Requirement, Version};

/// Makes a node from a value for every parameter of the definition: `undef` for one that the version lacks.
type Build = fn(&mut dyn Host, &[Value]) -> Eval<Operation>;

/// No shape has more parameters.
const MOST_PARAMETERS: usize = 13;

pub struct Definition {
    pub name: &'static str,
    /// The parameters of all versions, in order.
    params: &'static [&'static str],
    /// How many of them 2021.01 would take by position.
    positional: usize,
    /// The parameters that only some versions have.
    optional: &'static [(&'static str, Behaviour)],
    takes_children: bool,
    pub needs: Option<Requirement>,
    build: Build,
}

pub const fn leaf(name: &'static str, params: &'static [&'static str], positional: usize, build: Build) -> Definition {
    assert!(params.len() <= MOST_PARAMETERS);
    Definition { name, params, positional, optional: &[], takes_children: false, needs: None, build }
}

pub const fn parent(
    name: &'static str,
    params: &'static [&'static str],
    positional: usize,
    build: Build,
) -> Definition {
    Definition { takes_children: true, ..leaf(name, params, positional, build) }
}

impl Definition {
    pub const fn needing(self, requirement: Requirement) -> Self {
        Self { needs: Some(requirement), ..self }
    }

    pub const fn with_optional(self, optional: &'static [(&'static str, Behaviour)]) -> Self {
        Self { optional, ..self }
    }

    fn shape_in(&'static self, version: Version) -> BuiltinShape {
        let exists = |&at: &usize| self.optional.iter().all(|&(name, row)| name != self.params[at] || version.has(row));
        let places: &[usize] = (0..self.params.len()).filter(exists).collect::<Vec<_>>().leak();
        let params: &[&str] = places.iter().map(|&at| self.params[at]).collect::<Vec<_>>().leak();
        let positional = match version.has(Behaviour::AllParametersByPosition) {
            true => params.iter().filter(|&&name| name != LEADING_ARGUMENT).count(),
            false => places.iter().filter(|&&at| at < self.positional).count(),
        };
        let build = move |host: &mut dyn Host, args: &[Value]| {
            misplaced::warn_of_arguments(host, self.name, params, args);
            if places.len() == self.params.len() {
                return (self.build)(host, args);
            }
            let mut all = [const { Value::UNDEF }; MOST_PARAMETERS];
            places.iter().zip(args).for_each(|(&at, value)| all[at] = value.clone());
            (self.build)(host, &all)
        };
        let (name, takes_children) = (self.name, self.takes_children);
        BuiltinShape { name, params, positional, takes_children, build: Box::leak(Box::new(build)) }
    }
}

/// The shapes of one definition: one for each combination of the behaviours that decide its parameters.
pub struct Variants {
    pub definition: &'static Definition,
    shapes: Box<[OnceLock<BuiltinShape>]>,
}

impl Variants {
    pub fn of(definition: &'static Definition) -> Self {
        Self { definition, shapes: (0..2 << definition.optional.len()).map(|_| OnceLock::new()).collect() }
    }

    pub fn get(&self, version: Version) -> Option<&BuiltinShape> {
        let definition = self.definition;
        let rows = definition.optional.iter().map(|&(_, row)| row).chain([Behaviour::AllParametersByPosition]);
        let combination = rows.fold(0, |bits, row| bits << 1 | usize::from(version.has(row)));
        let exists = definition.needs.is_none_or(|needs| version.meets(needs));
        exists.then(|| self.shapes[combination].get_or_init(|| definition.shape_in(version)))
    }
}
