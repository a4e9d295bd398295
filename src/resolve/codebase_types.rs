//! The types that the codebase itself gives to its parameters, its top-level variables and its functions' results.
//!
//! `-D`, or a caller outside the codebase, can give other types, so these never decide the text of a translation.
//! They only keep out of the report those assumptions that nothing in the codebase can break, such as `11 + extra`
//! where `extra` is a number at every call.

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{FileRole, Member};
use super::link::DefinitionId;
use super::{Names, Type, Types};
use crate::syntax::ast::Name;
use crate::workers;

/// Each round starts from what the one before has shown, and follows a value through one more call or file.
const ROUNDS: usize = 4;

#[derive(PartialEq)]
pub struct CodebaseTypes {
    /// By member, then by variable.
    pub(super) variables: Vec<Vec<Type>>,
    /// By member, then by routine.
    pub(super) results: Vec<Vec<Type>>,
    /// The names that some call passes without the callee declaring them. Each may hide a variable in the callee.
    pub(super) undeclared: FxHashSet<Name>,
}

/// What one walk over a file finds for the next round.
#[derive(Default)]
pub(super) struct ObservedTypes {
    /// The routines that the file calls.
    pub called: FxHashSet<DefinitionId>,
    /// All that the file's arguments and defaults give to each parameter's variable.
    pub parameters: FxHashMap<DefinitionId, Type>,
    /// The results of the file's own functions.
    pub results: Vec<(usize, Type)>,
}

impl ObservedTypes {
    pub fn give(&mut self, parameter: DefinitionId, value: Type) {
        self.parameters.entry(parameter).and_modify(|known| *known = known.or(value)).or_insert(value);
    }
}

impl CodebaseTypes {
    pub(super) fn new(members: &[Member]) -> Self {
        let mut types = Self::unknown(members);
        for _ in 0..ROUNDS {
            let refined = types.refined(members);
            if refined == types {
                break;
            }
            types = refined;
        }
        types
    }

    fn unknown(members: &[Member]) -> Self {
        Self {
            variables: members.iter().map(|member| vec![Type::ANY; member.index.variables.len()]).collect(),
            results: members.iter().map(|member| vec![Type::ANY; member.index.routines.len()]).collect(),
            undeclared: members.iter().flat_map(|member| &member.index.undeclared_arguments).copied().collect(),
        }
    }

    fn refined(&self, members: &[Member]) -> Self {
        let (walked, others): (Vec<usize>, Vec<usize>) =
            (0..members.len()).partition(|&at| matches!(members[at].role, FileRole::Migrating));
        let found = workers::map(&walked, |&at| {
            Types::in_codebase(Names::new(members, at), &members[at].file.statements, self).into_observed()
        });
        let (mut next, mut all) = (Self::unknown(members), ObservedTypes::default());
        for (&at, (variables, observed)) in walked.iter().zip(found) {
            next.variables[at] = variables.into_iter().map(|value| value.within(None)).collect();
            observed.results.iter().for_each(|&(routine, result)| next.results[at][routine] = result.within(None));
            all.called.extend(observed.called);
            observed.parameters.into_iter().for_each(|(parameter, value)| all.give(parameter, value));
        }
        // A file that is not walked may pass anything.
        for candidates in others.iter().flat_map(|&at| members[at].links.values()) {
            candidates.routines.iter().for_each(|routine| _ = all.called.remove(routine));
        }
        for DefinitionId { member, item } in all.called {
            let routine = &members[member].index.routines[item];
            for item in (routine.first_parameter..).take(routine.params.items.len()) {
                if let Some(value) = all.parameters.get(&DefinitionId { member, item }) {
                    next.variables[member][item] = value.within(None);
                }
            }
        }
        next
    }
}
