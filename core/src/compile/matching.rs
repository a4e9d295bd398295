//! Decides which parameter each argument of a call is for.

use super::warning::Warning;
use crate::source::Location;
use crate::suggest::nearest;
use crate::syntax::ast::Name;
use crate::version::{Behaviour, Version};

/// Which argument each name gets.
pub struct MatchedArguments {
    /// In the order in which each name was first given. Of two arguments for one name, the later.
    pub pairs: Vec<(Name, usize)>,
    pub problems: Vec<Problem>,
}

/// Something about a call's arguments that OpenSCAD warns of.
#[derive(Clone, Copy)]
pub enum Problem {
    TooMany,
    /// With the parameter that was probably meant.
    Undeclared(Name, Option<Name>),
    Repeated(Name),
}

impl Problem {
    pub fn warning(self, location: Location) -> Warning {
        let text = match self {
            Self::TooMany => "Too many unnamed arguments supplied".to_owned(),
            Self::Undeclared(name, _) => format!("variable {name} not specified as parameter"),
            Self::Repeated(name) => format!("argument {name} supplied more than once"),
        };
        let meant = if let Self::Undeclared(_, meant) = self { meant } else { None };
        Warning { hint: meant.map(|meant| format!("did you mean `{meant}`?")), ..Warning::new(text, location) }
    }
}

impl MatchedArguments {
    /// `positional` says how many of `params` can be given by position.
    pub fn new(given: &[Option<Name>], params: &[Name], positional: usize, version: Version) -> Self {
        let mut matched = Self { pairs: Vec::with_capacity(given.len()), problems: Vec::new() };
        let mut by_position = params[..positional].iter().copied();
        let restarts = version.has(Behaviour::PositionalRestarts);
        let mut has_surplus = false;
        for (index, &written) in given.iter().enumerate() {
            let is_free = |param: &Name| restarts || !given[..index].contains(&Some(*param));
            let Some(name) = written.or_else(|| by_position.find(is_free)) else {
                if !std::mem::replace(&mut has_surplus, true) {
                    matched.problems.push(Problem::TooMany);
                }
                continue;
            };
            if written.is_some() && !name.starts_with('$') && !params.contains(&name) {
                let unused = params.iter().filter(|&&param| !given.contains(&Some(param))).map(Name::as_str);
                matched.problems.push(Problem::Undeclared(name, nearest(&name, unused).map(Name::from)));
            }
            match matched.pairs.iter_mut().find(|(earlier, _)| *earlier == name) {
                Some(pair) => {
                    pair.1 = index;
                    matched.problems.extend(written.map(Problem::Repeated));
                }
                None => matched.pairs.push((name, index)),
            }
        }
        matched
    }

    pub fn argument_for(&self, param: Name) -> Option<usize> {
        self.pairs.iter().find(|(name, _)| *name == param).map(|&(_, index)| index)
    }

    pub fn parameter_for(&self, argument: usize) -> Option<Name> {
        self.pairs.iter().find(|(_, index)| *index == argument).map(|&(name, _)| name)
    }
}
