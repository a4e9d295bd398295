//! The other ways in which a user may run a model: its parameter sets, and the edge cases of its Customizer.

use std::collections::BTreeSet;
use std::path::PathBuf;
use std::slice;

use rustc_hash::FxHashSet;

use super::Search;
use super::graph::{defined, top_level};
use super::guess::usages;
use crate::check::trial::Setting;
use crate::diagnostic::{Diagnostic, Severity};
use crate::parameters::{Parameter, customizable, read_sets, top_level_definitions};
use crate::syntax::ast::Name;
use crate::syntax::walk::Part;

/// Further seeds for a model that draws random numbers.
const MORE_SEEDS: u32 = 4;

#[derive(Default)]
pub struct Settings {
    /// The parameter sets, which are all tried.
    pub saved: Vec<Setting>,
    /// One change each, the most telling first.
    pub variations: Vec<Setting>,
    /// The file of the parameter sets.
    pub path: Option<PathBuf>,
    pub problem: Option<Diagnostic>,
}

fn assigning(name: &str, value: &str) -> Setting {
    Setting { label: format!("with {name} = {value}"), values: vec![(name.into(), value.into())], ..Setting::default() }
}

impl Search<'_> {
    pub(super) fn settings(&self, model: usize) -> Settings {
        let (project, file) = (&self.old.side.project, &self.old.files[model]);
        let path = Some(file.path().with_extension("json")).filter(|path| project.is_file(path));
        let mut settings = Settings { path, ..Settings::default() };
        match settings.path.as_ref().map(|path| read_sets(project, path)) {
            Some(Ok(sets)) => {
                let definitions = top_level_definitions(project, slice::from_ref(file));
                settings.saved.extend(sets.iter().map(|set| Setting {
                    label: format!("with the parameter set {:?}", set.name),
                    values: set.apply(&definitions).values,
                    ..Setting::default()
                }));
            }
            Some(Err(error)) => settings.problem = Some(Diagnostic { severity: Severity::Warning, ..error }),
            None => {}
        }
        let mentions = |name: &str| {
            let mut after = file.source.text.split(name).skip(1);
            after.any(|rest| !rest.starts_with(|c: char| c.is_alphanumeric() || c == '_'))
        };
        if mentions("$preview") {
            let label = "as for a mesh, with $preview = false".to_owned();
            settings.variations.push(Setting { label, for_export: true, ..Setting::default() });
        }
        settings.variations.extend(mentions("$t").then(|| assigning("$t", "0.6")));
        // Every parameter gets its first turn before any gets a second, in case there is no room for all.
        let parameters = self.parameters(model);
        for turn in 0..parameters.iter().map(|parameter| parameter.values.len()).max().unwrap_or_default() {
            let turns =
                parameters.iter().filter_map(|parameter| Some(assigning(&parameter.name, parameter.values.get(turn)?)));
            settings.variations.extend(turns);
        }
        let seeded =
            |seed: u32| Setting { label: format!("with --seed {seed}"), seed: Some(seed), ..Setting::default() };
        settings.variations.extend((1..=MORE_SEEDS).filter(|_| mentions("rands")).map(seeded));
        settings
    }

    /// A model's own parameters, then those of the files of settings that it includes.
    fn parameters(&self, model: usize) -> Vec<Parameter> {
        let file = &self.old.files[model];
        let mut parameters = customizable(file);
        // Text that selects a part is often documented in words, not as a menu.
        let compared: Vec<_> = file.statements.iter().map(|statement| usages(Part::Stmt(statement))).collect();
        for parameter in parameters.iter_mut().filter(|parameter| parameter.values.is_empty()) {
            let options =
                compared.iter().filter_map(|usages| usages.get(&parameter.name)).flat_map(|usage| &usage.options);
            let texts: BTreeSet<&String> = options.filter(|option| option.starts_with('"')).collect();
            parameter.values.extend(texts.into_iter().cloned());
        }
        let is_settings = |&other: &usize| self.contents.get(other).is_some_and(|contents| !contents.has_code());
        for other in self.graph.includes[model].iter().copied().filter(is_settings) {
            let assigned: FxHashSet<Name> =
                top_level(&file.statements).into_iter().filter_map(defined).map(|(_, name)| name).collect();
            parameters
                .extend(customizable(&self.old.files[other]).into_iter().filter(|one| !assigned.contains(&one.name)));
        }
        parameters
    }
}
