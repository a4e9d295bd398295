//! The rules. Each file has a rule's description, and functions from resolved syntax to its edits.

pub mod assign;
pub mod assignment_order;
pub mod bare_braces;
pub mod child_assignments;
pub mod child_lists;
pub mod children;
pub mod children_count;
pub mod children_slices;
pub mod duplicates;
pub mod function_literals;
pub mod function_variables;
pub mod functions;
pub mod groups;
pub mod hidden_functions;
pub mod ignored_arguments;
pub mod includes;
pub mod intersection_for;
pub mod loop_closures;
pub mod lost_modifiers;
pub mod modifiers;
pub mod modules;
pub mod objects;
pub mod old_rules;
pub mod operands;
pub mod quoted_names;
pub mod ranges;
pub mod renames;
pub mod shifts;
pub mod unknown_names;
pub mod version;

use super::Rule;

/// Every rule, in the order of the manual.
pub static RULES: &[&Rule] = &[
    &version::RULE,
    &functions::RULE,
    &function_literals::RULE,
    &modules::RULE,
    &includes::RULE,
    &ranges::RULE,
    &child_lists::RULE,
    &groups::RULE,
    &operands::RULE,
    &modifiers::RULE,
    &children::RULE,
    &children_count::RULE,
    &children_slices::RULE,
    &intersection_for::RULE,
    &assign::RULE,
    &shifts::RULE,
    &objects::RULE,
    &renames::RULE,
    &hidden_functions::RULE,
    &quoted_names::RULE,
    &function_variables::RULE,
    &unknown_names::RULE,
    &duplicates::RULE,
    &assignment_order::RULE,
    &bare_braces::RULE,
    &child_assignments::RULE,
    &ignored_arguments::RULE,
    &lost_modifiers::RULE,
    &old_rules::RULE,
    &loop_closures::RULE,
];
