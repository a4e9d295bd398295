//! The JSON files in which the Customizer saves named sets of values.

use std::path::Path;
use std::sync::Arc;

use serde_json::Value as Json;

use super::literal::{Kind, bracketed, number_source, parse_number, text_source, unquoted};
use crate::diagnostic::{Diagnostic, display_path};
use crate::project::Project;
use crate::syntax::ast::Definition;

#[derive(Clone, Debug)]
pub struct ParameterSet {
    pub name: String,
    /// Every value is saved as text, and means something only beside the variable's default.
    values: Vec<(String, String)>,
}

/// What a set does to one model.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Applied {
    /// Each variable that is set, with its value as OpenSCAD source.
    pub values: Vec<(String, String)>,
    /// Names that the model does not define, or whose value is of another type than its default.
    pub ignored: Vec<String>,
}

impl Applied {
    /// The text for [`super::parse_override`].
    pub fn assignments(&self) -> String {
        self.values.iter().map(|(name, value)| format!("{name} = {value};")).collect::<Vec<_>>().join(" ")
    }
}

/// The sets of a file, in the order in which it lists them.
pub fn read_sets(project: &Project, path: &Path) -> Result<Vec<ParameterSet>, Diagnostic> {
    let bad = |cause: &str| Diagnostic::error(format!("{} holds no parameter sets: {cause}", display_path(path)));
    let text = project.read_text(path)?;
    let json: Json =
        serde_json::from_str(text.trim_start_matches('\u{feff}')).map_err(|error| bad(&error.to_string()))?;
    let sets = match json.get("parameterSets") {
        Some(Json::Object(sets)) => sets,
        // This is how the Customizer saves a file with no sets.
        Some(Json::String(text)) if text.is_empty() => return Ok(Vec::new()),
        _ => return Err(bad("it has no object named \"parameterSets\"")),
    };
    let set = |(name, values): (&String, &Json)| {
        let as_text = |value: &Json| value.as_str().map_or_else(|| value.to_string(), str::to_owned);
        let values = values.as_object().into_iter().flatten();
        let values = values.filter(|(_, value)| !value.is_array() && !value.is_object());
        ParameterSet {
            name: name.clone(),
            values: values.map(|(name, value)| (name.clone(), as_text(value))).collect(),
        }
    };
    Ok(sets.iter().map(set).collect())
}

impl ParameterSet {
    /// Reads the values against a model's [`super::top_level_definitions`].
    pub fn apply(&self, definitions: &[Arc<Definition>]) -> Applied {
        let mut applied = Applied::default();
        for (name, saved) in &self.values {
            let default = definitions.iter().rfind(|definition| definition.name.name == name.as_str());
            match default.and_then(|default| source(Kind::of(&default.value)?, saved)) {
                Some(value) => applied.values.push((name.clone(), value)),
                None => applied.ignored.push(name.clone()),
            }
        }
        applied
    }
}

fn source(kind: Kind, saved: &str) -> Option<String> {
    let item = |word: &str| parse_number(word).map_or_else(|| text_source(&unquoted(word)), number_source);
    match kind {
        Kind::Text => Some(text_source(saved)),
        Kind::Number => parse_number(saved).map(number_source),
        Kind::Bool => saved.trim().parse::<bool>().ok().map(|truth| truth.to_string()),
        Kind::List => {
            let items = bracketed(saved)?.into_iter().map(|parts| (parts.len() == 1).then(|| item(parts[0])));
            Some(format!("[{}]", items.collect::<Option<Vec<_>>>()?.join(", ")))
        }
        Kind::Range => {
            let [parts] = <[_; 1]>::try_from(bracketed(saved)?).ok().filter(|[parts]| matches!(parts.len(), 2 | 3))?;
            let parts = parts.into_iter().map(|part| parse_number(part).map(number_source));
            Some(format!("[{}]", parts.collect::<Option<Vec<_>>>()?.join(":")))
        }
    }
}
