//! New names for the definitions that would be confused with others once all units share one file.

use rustc_hash::{FxHashMap, FxHashSet};

use super::reach::Reached;
use super::{DefinitionId, Units};
use crate::bindings::{BindingKind, Reference, Role, Target};
use crate::build::runtime;
use crate::builtins;
use crate::project::File;
use crate::syntax::ast::Name;

/// A name, and whether it is a module's. A variable can be called, so variables and functions share their names.
type Key = (Name, bool);

pub struct Renames {
    by_unit: FxHashMap<(usize, Key), String>,
    /// Names that some unit uses without having them, and that the bundle defines.
    captured: FxHashSet<Key>,
}

fn key_of(units: &Units, id: DefinitionId) -> Key {
    (units.binding(id).name, units.binding(id).kind == BindingKind::Module)
}

/// `None` for the name of an argument or a field, which no scope has.
fn key_used(reference: &Reference) -> Option<Key> {
    let is_of_scope = !matches!(reference.role, Role::Argument | Role::Field);
    is_of_scope.then_some((reference.name, reference.role == Role::ModuleCall))
}

/// Whether a definition would hide a helper, or a built-in that helpers call.
fn is_needed_by_helpers((name, is_module): Key) -> bool {
    let is_builtin =
        if is_module { name == "group" } else { builtins::function(&name).is_some() && runtime::calls(&name) };
    is_builtin || runtime::is_helper(&name)
}

/// A file's name, as the start of an identifier.
fn prefix(file: &File) -> String {
    let stem = file.path().file_stem().unwrap_or_default().to_string_lossy();
    let start = if stem.starts_with(|letter: char| letter.is_ascii_digit()) { "_" } else { "" };
    format!("{start}{}_", stem.replace(|letter: char| !letter.is_ascii_alphanumeric(), "_"))
}

impl Renames {
    pub fn new(units: &Units, reached: &Reached<'_>) -> Self {
        let has_helpers = reached.references.iter().any(|(_, it)| units.is_helper(it));
        let references = || {
            let written_by_author = reached.references.iter().filter(|(_, it)| !units.is_helper(it));
            written_by_author.filter_map(|&(unit, it)| Some((unit, it, key_used(it)?)))
        };
        let mut users_of_outer_name: FxHashMap<Key, FxHashSet<usize>> = FxHashMap::default();
        for (unit, reference, key) in references() {
            let is_outside = match reference.meant() {
                Target::Binding(binding) => units.kept.contains(&binding.file.id),
                other => matches!(other, Target::Function(_) | Target::Shape(_) | Target::Constant | Target::Form),
            };
            if is_outside {
                users_of_outer_name.entry(key).or_default().insert(unit);
            }
        }
        let mut definitions: Vec<DefinitionId> = reached.definitions.iter().copied().collect();
        definitions.retain(|&id| !units.kept.contains(&id.1.file) && !units.binding(id).name.starts_with('$'));
        definitions.sort_by_key(|&id| (id.0, key_of(units, id), id.1.span));
        let mut in_use: FxHashSet<String> = references().map(|(_, reference, _)| reference.name.to_string()).collect();
        let (mut owners, mut by_unit) = (FxHashMap::default(), FxHashMap::default());
        for id in definitions {
            let (unit, key) = (id.0, key_of(units, id));
            let is_parameter = unit == 0 && units.binding(id).kind == BindingKind::Variable;
            let hides = users_of_outer_name.get(&key).is_some_and(|users| users.iter().any(|&user| user != unit))
                || (has_helpers && is_needed_by_helpers(key));
            let is_per_call = reached.per_call.contains(&id);
            if is_per_call || (hides && !is_parameter) || *owners.entry(key).or_insert(unit) != unit {
                let file = if unit == 0 { &units.binding(id).file } else { &units.all[unit].top.files()[0] };
                let mut name = format!("{}{}{}", if is_per_call { "$" } else { "" }, prefix(file), key.0);
                while !in_use.insert(name.clone()) {
                    name.push('_');
                }
                by_unit.entry((unit, key)).or_insert(name);
            }
        }
        let unknown = references().filter(|(_, reference, _)| reference.target.is_unknown()).map(|(.., key)| key);
        Self { by_unit, captured: unknown.filter(|key| owners.contains_key(key)).collect() }
    }

    pub fn of_definition(&self, units: &Units, id: DefinitionId) -> Option<&str> {
        self.by_unit.get(&(id.0, key_of(units, id))).map(String::as_str)
    }

    pub fn of_reference(&self, units: &Units, unit: usize, reference: &Reference) -> Option<String> {
        let key = key_used(reference)?;
        match reference.meant() {
            Target::Binding(binding) => self.of_definition(units, units.definition(unit, binding)?).map(str::to_owned),
            Target::Unknown if !reference.is_early && self.captured.contains(&key) => {
                Some(format!("undefined_{}", reference.name))
            }
            _ => None,
        }
    }
}
