//! `--enable`, and the version that it makes together with `--openscad-version` and the settings file.

use std::str::FromStr;

use super::Flags;
use super::file::SettingsFile;
use crate::diagnostic::Diagnostic;
use crate::version::{Feature, Version};

/// Features, past and present, that change how OpenSCAD renders, exports or is operated, but not what a program
/// describes. Scripts pass them, so they are accepted.
const OUTSIDE_THE_LANGUAGE: [&str; 12] = [
    "3d-print",
    "ai-features",
    "customizer",
    "fast-csg",
    "input-driver",
    "manifold",
    "mouse-selection",
    "predictible-output",
    "python-engine",
    "render-colors",
    "sort-stl",
    "vertex-object-renderers",
];

/// One value of `--enable`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Enable {
    Feature(Feature),
    /// Every feature that the version has.
    All,
    /// A feature of OpenSCAD that has no bearing on the language.
    NoEffect,
}

impl FromStr for Enable {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        // Some come in families, such as `fast-csg-exact` and `input-driver-dbus`.
        let is_in_family = |family: &&str| name.strip_prefix(family).is_some_and(|rest| rest.starts_with('-'));
        match name {
            "all" => Ok(Self::All),
            _ if OUTSIDE_THE_LANGUAGE.contains(&name) || OUTSIDE_THE_LANGUAGE.iter().any(is_in_family) => {
                Ok(Self::NoEffect)
            }
            _ => name.parse().map(Self::Feature),
        }
    }
}

impl Enable {
    fn apply(self, version: Version) -> Result<Version, String> {
        match self {
            Self::Feature(feature) => version.enable(feature),
            Self::All => Ok(version.enabling(Feature::ALL)),
            Self::NoEffect => Ok(version),
        }
    }
}

/// The version that is asked for, if any is. A feature without a version asks for the newest snapshot.
pub fn version(file: &SettingsFile, flags: &Flags) -> Result<Option<Version>, Diagnostic> {
    let mut features = file.enable.iter().map(|enable| &enable.value).chain(&flags.enable);
    let implied = features.any(|enable| *enable != Enable::NoEffect).then_some(Version::SNAPSHOT);
    let Some(mut version) = flags.version.or(file.version).or(implied) else { return Ok(None) };
    for enable in &file.enable {
        match enable.value.apply(version) {
            Ok(enabled) => version = enabled,
            // The flag wins, and takes away the features that its version lacks.
            Err(_) if flags.version.is_some() => {}
            Err(cause) => return Err(enable.place(Diagnostic::error(cause))),
        }
    }
    let too_old = |cause| Diagnostic::error(cause).hint("`--openscad-version snapshot` has every feature");
    flags.enable.iter().try_fold(version, |version, enable| enable.apply(version)).map(Some).map_err(too_old)
}

/// A warning for a date after the newest snapshot that is known, which may also be a slip.
pub fn too_new(version: Version) -> Option<Diagnostic> {
    let newest = Version::SNAPSHOT;
    let title = || format!("scad2 knows OpenSCAD only up to {newest}, so {version} is taken to behave as that does");
    (version.date() > newest.date()).then(|| Diagnostic::warning(title()))
}
