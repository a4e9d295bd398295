//! The result of a run as OpenSCAD reports it: text, with six digits to a number.

use std::path::Path;
use std::sync::LazyLock;

use regex::Regex;
use serde::{Deserialize, Serialize};

use super::{csg, log};
use crate::eval::Outcome;
use crate::project::normalize;
use crate::shape;
use crate::version::Version;

static TIMESTAMP: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r", timestamp = \d+").ok());
static FILE: LazyLock<Option<Regex>> = LazyLock::new(|| Regex::new(r#"\(file = "((?:[^"\\]|\\.)+)""#).ok());

#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reference {
    /// Why the program failed, if it did.
    pub failure: Option<String>,
    /// Each with its `ECHO: `.
    pub echoes: Vec<String>,
    /// Each with its `WARNING: `.
    pub warnings: Vec<String>,
    /// With paths relative to the model's folder, and every timestamp 0.
    pub csg: String,
}

impl Reference {
    /// Reads what `openscad -o x.csg` or `scad2 run -o x.csg` wrote.
    pub fn from_run(exited_well: bool, log: &str, csg: &str) -> Self {
        let messages = log::messages(log);
        let starting =
            |opening: &'static str| messages.iter().filter(move |message| message.starts_with(opening)).cloned();
        // OpenSCAD exits with 0 after a failed `assert`. Only the trace shows that the program stopped.
        let failed = !exited_well || starting("TRACE:").next().is_some();
        let cause = || starting("ERROR:").next().or_else(|| messages.last().cloned()).unwrap_or_default();
        Self {
            failure: failed.then(cause),
            echoes: starting("ECHO:").collect(),
            warnings: starting("WARNING:").collect(),
            csg: TIMESTAMP.as_ref().map_or(csg.into(), |stamp| stamp.replace_all(csg, ", timestamp = 0")).into_owned(),
        }
    }

    /// The same with every path relative to `folder`. Some builds of OpenSCAD write absolute ones.
    pub(super) fn with_paths_from(mut self, folder: &Path) -> Self {
        let relative = |found: &regex::Captures| {
            let path = pathdiff::diff_paths(normalize(Path::new(&found[1])), normalize(folder))
                .filter(|_| Path::new(&found[1]).is_absolute());
            path.map_or_else(
                || found[0].to_owned(),
                |path| format!("(file = \"{}\"", path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")),
            )
        };
        if let Some(file) = FILE.as_ref() {
            self.csg = file.replace_all(&self.csg, relative).into_owned();
        }
        self
    }

    /// One of our own results in the same terms. `folder` is that of the model.
    pub fn from_outcome(outcome: &Outcome, folder: &Path) -> Self {
        Self::with_files(
            outcome,
            shape::WriteOptions { base: Some(folder), version: outcome.version, ..shape::WriteOptions::default() },
        )
    }

    /// The same in the CSG text of `version`, for a `model` that may lie in a copy of the tree from which OpenSCAD gets
    /// its `original`.
    pub fn as_written_by(version: Version, outcome: &Outcome, model: &Path, original: &Path) -> Self {
        let mut folders = model.ancestors().zip(original.ancestors()).skip(1);
        let moved = folders.find(|(a, b)| a.file_name() != b.file_name());
        Self::with_files(outcome, shape::WriteOptions { base: original.parent(), moved, version, modified: None })
    }

    fn with_files(outcome: &Outcome, files: shape::WriteOptions) -> Self {
        let log: String = outcome.echoes().map(|echo| format!("ECHO: {}\n", echo.text)).collect();
        Self {
            failure: outcome.failure.as_ref().map(|failure| failure.diagnostic.title.clone()),
            warnings: outcome.warnings().map(|warning| format!("WARNING: {}", warning.text)).collect(),
            ..Self::from_run(true, &log, &shape::csg_text(&outcome.shapes, files))
        }
    }

    /// Whether the run shows nothing that could be compared.
    pub fn is_empty(&self) -> bool {
        let is_group = |line: &str| matches!(line.trim(), "" | "}" | "group();" | "group() {");
        self.failure.is_none() && self.echoes.is_empty() && self.csg.lines().all(is_group)
    }

    /// The first way in which `ours` departs from this result of OpenSCAD's. Warnings are not compared.
    pub fn difference(&self, ours: &Self) -> Option<String> {
        match (&self.failure, &ours.failure) {
            (Some(_), Some(_)) => return None,
            (Some(cause), None) => return Some(format!("only OpenSCAD fails: {cause}")),
            (None, Some(cause)) => return Some(format!("only scad2 fails: {cause}")),
            (None, None) => {}
        }
        let echoes = (0..self.echoes.len().max(ours.echoes.len())).find_map(|at| {
            let [theirs, ours] = [self, ours].map(|side| side.echoes.get(at).map_or("no echo", String::as_str));
            Some(format!("echo {}: {}", at + 1, csg::text_difference(theirs, ours)?))
        });
        echoes.or_else(|| csg::difference(&self.csg, &ours.csg))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::eval;
    use crate::project::Project;
    use crate::source::Language;

    #[test]
    fn a_trace_means_failure_and_an_echo_may_span_lines() {
        let reference = Reference::from_run(true, "ECHO: \"a\nb\"\nERROR: no\nTRACE: called by 'm'\n", "");
        assert_eq!(reference.echoes, ["ECHO: \"a\nb\""]);
        assert_eq!(reference.failure.as_deref(), Some("ERROR: no"));
        assert!(reference.difference(&Reference::default()).is_some());
    }

    #[test]
    fn data_files_of_a_copied_tree_are_spelled_as_from_the_original() {
        let project = Project::in_memory();
        let text = r#"import("../a.stl"); import("/parts/b.stl");"#;
        let model = project.parse("/deep/down/out/box/main.scad2", Language::Dialect, text);
        let outcome = eval::run(&project, &model, &eval::Options::default());
        let csg =
            Reference::as_written_by(Version::STABLE, &outcome, model.path(), Path::new("/src/box/main.scad")).csg;
        assert!(csg.contains(r#"file = "../a.stl""#) && csg.contains(r#"file = "../../parts/b.stl""#), "{csg}");
    }
}
