//! The other ways in which a user may run a model: its parameter sets, and the edge cases of its Customizer.

use std::path::PathBuf;
use std::slice;

use super::Search;
use crate::check::trial::Setting;
use crate::diagnostic::{Diagnostic, Severity};
use crate::parameters::{customizable, read_sets, top_level_definitions};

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
    Setting { label: format!("with {name} = {value}"), values: vec![(name.into(), value.into())], for_export: false }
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
                    for_export: false,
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
            settings.variations.push(Setting { label, values: Vec::new(), for_export: true });
        }
        settings.variations.extend(mentions("$t").then(|| assigning("$t", "0.6")));
        // Every parameter gets its first turn before any gets a second, in case there is no room for all.
        let parameters = customizable(file);
        for turn in 0..parameters.iter().map(|parameter| parameter.values.len()).max().unwrap_or_default() {
            let turns =
                parameters.iter().filter_map(|parameter| Some(assigning(&parameter.name, parameter.values.get(turn)?)));
            settings.variations.extend(turns);
        }
        settings
    }
}
