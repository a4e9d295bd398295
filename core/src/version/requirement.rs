//! What a version must have for a built-in, or one of its parameters, to exist.

use std::fmt;

use super::{Behaviour, Feature, Version};

/// It displays as words that can follow "needs", such as "an OpenSCAD from before 2025.01.04".
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Requirement {
    Has(Behaviour),
    Lacks(Behaviour),
    Enables(Feature),
}

impl Version {
    pub const fn meets(self, requirement: Requirement) -> bool {
        match requirement {
            Requirement::Has(behaviour) => self.has(behaviour),
            Requirement::Lacks(behaviour) => !self.has(behaviour),
            Requirement::Enables(feature) => self.enables(feature),
        }
    }
}

impl fmt::Display for Requirement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let behaviour = match *self {
            Self::Has(behaviour) | Self::Lacks(behaviour) => behaviour,
            Self::Enables(feature) => return write!(f, "a snapshot of OpenSCAD with `--enable {}`", feature.name()),
        };
        let (first, end) = behaviour.period();
        let change = if Version::STABLE.has(behaviour) { end } else { first };
        match Version::STABLE.meets(*self) {
            true => write!(f, "an OpenSCAD from before {change}"),
            false => write!(f, "a snapshot of OpenSCAD from {change} or later"),
        }
    }
}
