//! The variables that one `-D` sets in the source, and that have two names in a bundle.
//!
//! OpenSCAD applies `-D` to the model and to each `use`d file, and a parameter set to the model alone. In one file
//! both act alike, so a bundle cannot match both. It keeps the behaviour of parameter sets.

use std::path::PathBuf;

use super::names::Renames;
use super::reach::Reached;
use super::{DefinitionId, Units};
use crate::bindings::{BindingKind, Value};
use crate::build::analysis::is_constant;
use crate::syntax::ast::Name;
use crate::version::Behaviour;

/// A parameter of the model that a used file also defines, and reads.
pub struct SplitVariable {
    pub name: Name,
    /// The file that defines it for the model.
    pub for_model: PathBuf,
    /// The file that `use` names.
    pub used_file: PathBuf,
    /// The file that defines it for that one.
    pub for_used_file: PathBuf,
    /// What `-D` has to set in the bundle to reach the used file, if anything can.
    pub bundled_name: Option<String>,
}

/// In the order of the used files, and then of the model's definitions.
pub(super) fn find(units: &Units, reached: &Reached<'_>, renames: &Renames) -> Vec<SplitVariable> {
    // The constants of an installed library, such as BOSL2's `UP`, are nobody's parameters.
    let parameters: Vec<_> = (units.all[0].top.definitions())
        .filter(|binding| matches!(&binding.value, Value::Definition(it) if is_constant(&it.value)))
        .filter(|binding| !units.is_installed(&binding.file) && !units.kept.contains(&binding.file.id))
        .collect();
    let mut found = Vec::new();
    for (index, unit) in units.all.iter().enumerate().skip(1) {
        let variables = unit.top.definitions().filter(|binding| binding.kind == BindingKind::Variable);
        let is_bundled = |id: &DefinitionId| reached.definitions.contains(id) && !units.kept.contains(&id.1.file);
        let variables: Vec<DefinitionId> = variables.map(|it| (index, it.location())).filter(is_bundled).collect();
        for parameter in &parameters {
            let Some(&id) = variables.iter().find(|&&id| units.binding(id).name == parameter.name) else { continue };
            let renamed = renames.of_definition(units, id);
            let is_set_at_calls = parameter.name.starts_with('$') && units.version.has(Behaviour::UsedFileSetsSpecials);
            if renamed.is_some() || is_set_at_calls {
                found.push(SplitVariable {
                    name: parameter.name,
                    for_model: parameter.file.path().to_owned(),
                    used_file: unit.top.files()[0].path().to_owned(),
                    for_used_file: units.binding(id).file.path().to_owned(),
                    bundled_name: renamed.filter(|_| !reached.per_call.contains(&id)).map(str::to_owned),
                });
            }
        }
    }
    found
}
