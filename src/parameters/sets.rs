//! The JSON files in which the Customizer saves named sets of values.

use std::fmt;
use std::path::Path;
use std::sync::LazyLock;

use regex::{Captures, Regex};
use serde::de::{Deserialize, Deserializer, IgnoredAny, MapAccess, SeqAccess, Visitor};

use crate::diagnostic::{Diagnostic, display_path};
use crate::project::Project;

/// A string, or else a number or a word.
static SCALAR: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r#""(?:\\.|[^"\\])*"|([-+.\w]+)"#).ok());

#[derive(Clone, Debug)]
pub struct ParameterSet {
    pub name: String,
    /// Every value is text, and means something only beside the variable's default. A name may be repeated.
    pub(super) values: Vec<(String, String)>,
}

/// The sets of a file, in the order in which it lists them. Of two with one name, OpenSCAD takes the first.
pub fn read_sets(project: &Project, path: &Path) -> Result<Vec<ParameterSet>, Diagnostic> {
    let bad = |cause: &str| Diagnostic::error(format!("{} holds no parameter sets: {cause}", display_path(path)));
    let tree = JsonNode::parse(&project.read_text(path)?).map_err(|error| bad(&error.to_string()))?;
    // The Customizer saves a file with no sets as `"parameterSets": ""`.
    let Some((_, saved)) = tree.fields.into_iter().find(|(key, value)| key == "parameterSets" && value.text.is_empty())
    else {
        return Err(bad("it has no object named \"parameterSets\""));
    };
    let mut sets: Vec<ParameterSet> = Vec::new();
    for (name, set) in saved.fields {
        if sets.iter().all(|earlier| earlier.name != name) {
            let values = set.fields.into_iter().map(|(name, value)| (name, value.text)).collect();
            sets.push(ParameterSet { name, values });
        }
    }
    Ok(sets)
}

/// JSON as OpenSCAD reads it: keys may be repeated, a number is the text that it is written as, and the text of an
/// array or object is empty.
#[derive(Default)]
struct JsonNode {
    text: String,
    fields: Vec<(String, JsonNode)>,
}

impl JsonNode {
    fn parse(json: &str) -> serde_json::Result<Self> {
        // The errors come from the text as it is, so that their columns are right.
        serde_json::from_str::<IgnoredAny>(json)?;
        let quote =
            |found: &Captures<'_>| found.get(1).map_or(found[0].to_owned(), |bare| format!("\"{}\"", bare.as_str()));
        serde_json::from_str(&SCALAR.as_ref().map_or(json.into(), |scalar| scalar.replace_all(json, quote)))
    }
}

impl<'de> Deserialize<'de> for JsonNode {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(JsonNodeVisitor)
    }
}

struct JsonNodeVisitor;

impl<'de> Visitor<'de> for JsonNodeVisitor {
    type Value = JsonNode;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("a string, an array or an object")
    }

    fn visit_str<E>(self, text: &str) -> Result<JsonNode, E> {
        Ok(JsonNode { text: text.to_owned(), fields: Vec::new() })
    }

    fn visit_seq<A: SeqAccess<'de>>(self, items: A) -> Result<JsonNode, A::Error> {
        IgnoredAny.visit_seq(items).map(|_| JsonNode::default())
    }

    fn visit_map<A: MapAccess<'de>>(self, mut entries: A) -> Result<JsonNode, A::Error> {
        let fields = std::iter::from_fn(|| entries.next_entry().transpose()).collect::<Result<_, _>>()?;
        Ok(JsonNode { text: String::new(), fields })
    }
}
