//! The table of models in `docs/known-differences.md`.

use std::fs;

use crate::packages::Fallible;
use crate::stages::Stage;

/// Pairs of a model and a stage.
pub struct Known(Vec<(String, String)>);

impl Known {
    /// A row is `| `codebase/model.scad` | run, snapshot migrate | cause |`.
    pub fn read() -> Fallible<Self> {
        let page = fs::read_to_string(crate::repository().join("docs/known-differences.md"))?;
        let mut entries = Vec::new();
        let table = page.lines().skip_while(|line| !line.starts_with("| Model |")).take_while(|line| !line.is_empty());
        for row in table {
            let cells: Vec<&str> = row.split('|').map(str::trim).collect();
            let ["", model, stages, cause, ""] = cells[..] else { continue };
            let Some(model) = model.strip_prefix('`').and_then(|model| model.strip_suffix(".scad`")) else { continue };
            for stage in stages.split(',').map(str::trim) {
                let is_stage = Stage::ALL.iter().any(|known| known.name() == stage.trim_start_matches("snapshot "));
                if !is_stage || cause.is_empty() {
                    return Err(format!("a known difference needs its stages and its cause: {row}").into());
                }
                entries.push((format!("{model}.scad"), stage.to_owned()));
            }
        }
        Ok(Self(entries))
    }

    pub fn lists(&self, model: &str, stage: &str) -> bool {
        self.0.iter().any(|entry| entry.0 == model && entry.1 == stage)
    }

    pub fn models_of(&self, codebase: &str) -> impl Iterator<Item = &str> {
        self.0.iter().map(|entry| entry.0.as_str()).filter(move |model| model.split('/').next() == Some(codebase))
    }
}
