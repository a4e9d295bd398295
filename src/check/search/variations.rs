//! The other ways in which a user may run a model: its parameter sets, and the edge cases of its Customizer.

use std::collections::BTreeSet;
use std::path::PathBuf;

use rustc_hash::FxHashSet;

use super::Search;
use super::guess::usages;
use super::names::defined;
use crate::check::trial::ModelInput;
use crate::diagnostic::{Diagnostic, Severity};
use crate::parameters::{Parameter, customizable, read_sets};
use crate::project::imports::{ImportKind, top_level};
use crate::syntax::ast::Name;
use crate::syntax::walk::Part;

/// Further seeds for a model that draws random numbers.
const MORE_SEEDS: u32 = 4;

#[derive(Default)]
pub struct Variations {
    /// These are all tried.
    pub parameter_sets: Vec<ModelInput>,
    /// The likeliest to show a difference come first.
    pub single_changes: Vec<ModelInput>,
    /// The file of the parameter sets.
    pub path: Option<PathBuf>,
    pub problem: Option<Diagnostic>,
}

impl Search<'_> {
    pub(super) fn variations(&self, model: usize) -> Variations {
        let (project, file) = (&self.old.project, &self.old.files[model]);
        let path = Some(file.path().with_extension("json")).filter(|path| project.is_file(path));
        let mut variations = Variations { path, ..Variations::default() };
        match variations.path.as_ref().map(|path| read_sets(project, path)) {
            Some(Ok(sets)) => {
                variations.parameter_sets.extend(sets.iter().map(|set| ModelInput {
                    label: format!("with the parameter set {:?}", set.name),
                    values: set.apply_to(project, file, &[], self.old.version(model)).values,
                    is_parameter_set: true,
                    ..ModelInput::default()
                }));
            }
            Some(Err(error)) => variations.problem = Some(Diagnostic { severity: Severity::Warning, ..error }),
            None => {}
        }
        let mentions = |name: &str| {
            let mut after = file.source.text.split(name).skip(1);
            after.any(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        };
        if mentions("$preview") {
            let label = "as for a mesh, with $preview = false".to_owned();
            variations.single_changes.push(ModelInput { label, for_export: true, ..ModelInput::default() });
        }
        variations.single_changes.extend(mentions("$t").then(|| ModelInput::defining("$t", "0.6")));
        // Every parameter gets its first turn before any gets a second, in case there is no room for all.
        let parameters = self.parameters(model);
        for turn in 0..parameters.iter().map(|parameter| parameter.values.len()).max().unwrap_or_default() {
            let turns = parameters
                .iter()
                .filter_map(|parameter| Some(ModelInput::defining(&parameter.name, parameter.values.get(turn)?)));
            variations.single_changes.extend(turns);
        }
        let seeded =
            |seed: u32| ModelInput { label: format!("with --seed {seed}"), seed: Some(seed), ..ModelInput::default() };
        variations.single_changes.extend((1..=MORE_SEEDS).filter(|_| mentions("rands")).map(seeded));
        variations
    }

    /// A model's own parameters, then those of the files of settings that it includes.
    fn parameters(&self, model: usize) -> Vec<Parameter> {
        let file = &self.old.files[model];
        let mut parameters = customizable(file);
        // Text that selects a part is often documented in words, not as a menu.
        let has_free_values = parameters.iter().any(|parameter| parameter.values.is_empty());
        let statements = file.statements.iter().filter(|_| has_free_values);
        let compared: Vec<_> = statements.map(|statement| usages(Part::Stmt(statement))).collect();
        for parameter in parameters.iter_mut().filter(|parameter| parameter.values.is_empty()) {
            let options =
                compared.iter().filter_map(|usages| usages.get(&parameter.name)).flat_map(|usage| &usage.options);
            let texts: BTreeSet<&String> = options.filter(|option| option.starts_with('"')).collect();
            parameter.values.extend(texts.into_iter().cloned());
        }
        for other in self.settings_files(model) {
            let assigned: FxHashSet<Name> =
                top_level(&file.statements).into_iter().filter_map(defined).map(|(_, name)| name).collect();
            parameters
                .extend(customizable(&self.old.files[other]).into_iter().filter(|one| !assigned.contains(&one.name)));
        }
        parameters
    }

    /// The checked files that a model includes, and that hold nothing but variables.
    pub(super) fn settings_files(&self, model: usize) -> impl Iterator<Item = usize> {
        let included = self.sources.graph.targets(model, |kind| kind == ImportKind::TopLevelInclude);
        included.filter(|&other| other < self.sources.checked && !self.sources.contents[other].has_code())
    }
}
