//! A short text for each built-in.
//!
//! In `reference.txt`, an entry is a signature and, indented under it, its text. A line that starts with `#` is a comment.

use std::sync::LazyLock;

use rustc_hash::FxHashMap;

#[derive(Default)]
pub struct BuiltinHelp {
    signature: &'static str,
    lines: Vec<&'static str>,
}

static ENTRIES: LazyLock<FxHashMap<&str, BuiltinHelp>> = LazyLock::new(|| {
    let mut entries: FxHashMap<&str, BuiltinHelp> = FxHashMap::default();
    let mut name = "";
    for line in include_str!("reference.txt").lines().filter(|line| !line.is_empty() && !line.starts_with('#')) {
        if line.starts_with(' ') {
            entries.entry(name).or_default().lines.push(line.trim());
        } else {
            name = line.split('(').next().unwrap_or(line);
            entries.entry(name).or_default().signature = line;
        }
    }
    entries
});

pub fn entry(name: &str) -> Option<&'static BuiltinHelp> {
    ENTRIES.get(name)
}

/// The `$` variables that OpenSCAD itself sets or reads.
pub fn special_variables() -> impl Iterator<Item = &'static str> {
    ENTRIES.keys().copied().filter(|name| name.starts_with('$') && *name != "$children")
}

impl BuiltinHelp {
    /// `None` for a variable or a constant.
    pub fn parameters(&self) -> Option<Vec<String>> {
        let list = self.signature.split_once('(')?.1.split(')').next()?;
        let mut depth = 0;
        let parts = list.split(|character| {
            depth += i32::from(character == '[') - i32::from(character == ']');
            character == ',' && depth == 0
        });
        Some(parts.map(str::trim).filter(|part| !part.is_empty()).map(str::to_owned).collect())
    }

    pub fn text(&self) -> String {
        self.lines.join(" ")
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::builtins;
    use crate::lsp::description::parameter_name;
    use crate::version::{Feature, Version};

    #[test]
    fn every_built_in_has_a_signature_and_a_text() {
        let names =
            builtins::functions().map(|function| function.name).chain(builtins::shapes().map(|shape| shape.name));
        let is_described =
            |name| entry(name).is_some_and(|entry| entry.parameters().is_some() && !entry.lines.is_empty());
        assert_eq!(names.filter(|&name| !is_described(name)).collect::<Vec<_>>(), [""; 0]);
    }

    #[test]
    fn a_shape_has_the_parameters_that_its_signature_shows() {
        let newest = Feature::ALL.into_iter().try_fold(Version::SNAPSHOT, Version::enable).unwrap();
        for name in builtins::shapes().map(|shape| shape.name) {
            let shapes = [Version::STABLE, newest].map(|version| builtins::shape_in(name, version));
            for declared in entry(name).and_then(BuiltinHelp::parameters).unwrap_or_default() {
                let parameter = parameter_name(&declared);
                assert!(shapes.iter().flatten().any(|shape| shape.params.contains(&parameter)), "{name}: {parameter}");
            }
        }
    }
}
