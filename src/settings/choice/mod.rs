//! Chooses the version when nobody gave one: 2021.01, unless the code works only in a snapshot.
//!
//! This goes by what a model does when it runs, because libraries name a snapshot's functions in code that most
//! models never reach. Every function gives `None` for "stay with the version that you have".

mod reading;
mod running;

pub use reading::{by_reading, by_syntax};
pub use running::{after_run, for_tree, is_doubtful, run};

use crate::builtins;
use crate::diagnostic::{Diagnostic, Severity, display_path};
use crate::eval::Missing;
use crate::project::Project;
use crate::source::Location;
use crate::version::{Requirement, Version};

/// A snapshot, and why it was chosen.
#[derive(Clone, Debug)]
pub struct Choice {
    /// With the features that the code calls.
    pub version: Version,
    /// Such as "a.scad:3 calls `fill`, which 2021.01 lacks".
    pub cause: String,
    /// Says all this to the user.
    pub note: Diagnostic,
}

impl Choice {
    fn new(version: Version, cause: String) -> Self {
        let named = version.with_feature_names();
        let note = Diagnostic::new(Severity::Note, format!("reading this as OpenSCAD snapshot {named}: {cause}"))
            .hint("`--openscad-version` and `--enable` say which OpenSCAD you use, and so does scad2.toml");
        Self { version, cause, note }
    }

    /// This choice, with the features of another as well.
    #[must_use]
    pub fn and(self, other: &Self) -> Self {
        Self::new(self.version.enabling(other.version.features()), self.cause)
    }
}

fn file_and_line(project: &Project, location: Location) -> String {
    let file = project.file(location.file);
    format!("{}:{}", display_path(file.path()), file.source.line(location.span.start))
}

/// The snapshot, with any feature, in which a name that 2021.01 lacks is a built-in.
fn version_with(missing: &Missing) -> Option<Version> {
    let requirement = match missing {
        Missing::Function(name) => builtins::function_needs(name)?,
        Missing::Module(name) => builtins::shape_needs(name)?,
        _ => return None,
    };
    let feature = if let Requirement::Enables(feature) = requirement { Some(feature) } else { None };
    let snapshot = Version::SNAPSHOT.enabling(feature);
    (snapshot.meets(requirement) && !Version::STABLE.meets(requirement)).then_some(snapshot)
}

fn for_name(project: &Project, missing: &Missing, location: Location) -> Option<Choice> {
    let (Missing::Function(name) | Missing::Module(name)) = missing else { return None };
    let version = version_with(missing)?;
    Some(Choice::new(version, format!("{} calls `{name}`, which 2021.01 lacks", file_and_line(project, location))))
}
