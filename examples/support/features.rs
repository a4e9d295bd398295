//! A model of the corpus names the features that it needs in its first line, as in `Needs --enable=roof.`

use std::path::Path;

use scad2::version::{Feature, Version};

/// `version` with those of the model's features that it has.
pub fn as_asked_by(model: &Path, version: Version) -> Version {
    let text = std::fs::read_to_string(model).unwrap_or_default();
    let first_line = text.lines().next().unwrap_or_default();
    let asked = Feature::ALL.into_iter().filter(|feature| first_line.contains(&format!("--enable={}", feature.name())));
    asked.fold(version, |version, feature| version.enable(feature).unwrap_or(version))
}

/// The flags that have scad2 read a model as `version`.
pub fn flags(version: Version) -> Vec<String> {
    let features = version.features().map(|feature| format!("--enable={}", feature.name()));
    [format!("--openscad-version={version}")].into_iter().chain(features).collect()
}
