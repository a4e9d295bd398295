//! Which OpenSCAD a program is written for: 2021.01 or a dated snapshot, with any experimental features.

mod behaviour;
mod feature;
mod requirement;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub use behaviour::Behaviour;
pub use feature::Feature;
pub use requirement::Requirement;

/// As OpenSCAD's `version()` gives it. A release has day 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Date {
    pub year: u16,
    pub month: u8,
    pub day: u8,
}

impl Date {
    pub const fn new(year: u16, month: u8, day: u8) -> Self {
        Self { year, month, day }
    }

    /// As OpenSCAD's `version_num()` gives it.
    pub const fn number(self) -> u32 {
        self.year as u32 * 10_000 + self.month as u32 * 100 + self.day as u32
    }
}

impl fmt::Display for Date {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{:02}", self.year, self.month)?;
        if self.day == 0 { Ok(()) } else { write!(f, ".{:02}", self.day) }
    }
}

/// A version of OpenSCAD, with the features that are enabled in it. It displays as its date.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Version {
    date: Date,
    /// One bit for each [`Feature`].
    features: u8,
    /// One bit for each [`Behaviour`].
    behaviours: u128,
}

const _: () = assert!(Behaviour::ALL.len() <= u128::BITS as usize);

impl Version {
    /// OpenSCAD 2021.01, which is also what a `.scad2` file without a version statement means.
    pub const STABLE: Self = Self::on(Date::new(2021, 1, 0));

    /// The newest snapshot whose behaviour is in the table.
    pub const SNAPSHOT: Self = Self::on(Date::new(2026, 7, 20));

    /// The version of that date, with no features.
    pub const fn on(date: Date) -> Self {
        let (mut behaviours, mut row) = (0, 0);
        while row < Behaviour::ALL.len() {
            behaviours |= (Behaviour::ALL[row].holds_on(date) as u128) << row;
            row += 1;
        }
        Self { date, features: 0, behaviours }
    }

    pub const fn date(self) -> Date {
        self.date
    }

    /// For choosing words and defaults. To decide what a program does, ask [`Version::has`].
    pub fn is_snapshot(self) -> bool {
        self.date != Self::STABLE.date
    }

    #[inline]
    pub const fn has(self, behaviour: Behaviour) -> bool {
        self.behaviours >> behaviour as u32 & 1 == 1
    }

    /// This version with one row of the table changed, which is how the cause of a difference is found.
    #[must_use]
    pub const fn with(self, behaviour: Behaviour, holds: bool) -> Self {
        let others = self.behaviours & !(1 << behaviour as u32);
        Self { behaviours: others | (holds as u128) << behaviour as u32, ..self }
    }

    #[inline]
    pub const fn enables(self, feature: Feature) -> bool {
        self.features >> feature as u8 & 1 == 1
    }

    pub fn features(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.into_iter().filter(move |&feature| self.enables(feature))
    }

    /// This version with a feature turned on. The error says that the version is too old for it.
    pub fn enable(self, feature: Feature) -> Result<Self, String> {
        if self.date < feature.since() {
            let (name, since) = (feature.name(), feature.since());
            return Err(format!("OpenSCAD {self} has no feature `{name}`, which needs a snapshot of {since} or later"));
        }
        Ok(Self { features: self.features | 1 << feature as u8, ..self })
    }

    /// This version with those of `features` turned on that it has.
    #[must_use]
    pub fn enabling(self, features: impl IntoIterator<Item = Feature>) -> Self {
        features.into_iter().fold(self, |version, feature| version.enable(feature).unwrap_or(version))
    }

    /// Such as "2025.07.18 with roof".
    pub fn with_feature_names(self) -> String {
        let features: Vec<&str> = self.features().map(Feature::name).collect();
        if features.is_empty() { self.to_string() } else { format!("{self} with {}", features.join(", ")) }
    }

    /// The statement that opens a `.scad2` file of this version, with its `;`.
    pub fn statement(self) -> String {
        let features: Vec<String> = self.features().map(|feature| format!("\"{}\"", feature.name())).collect();
        match features.is_empty() {
            true => format!("openscad \"{self}\";"),
            false => format!("openscad(\"{self}\", enable = [{}]);", features.join(", ")),
        }
    }
}

impl Default for Version {
    fn default() -> Self {
        Self::STABLE
    }
}

impl fmt::Display for Version {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.date.fmt(f)
    }
}

impl FromStr for Version {
    type Err = String;

    /// Reads `2021.01`, `snapshot` or `YYYY.MM.DD`.
    fn from_str(text: &str) -> Result<Self, String> {
        let expected = "expected 2021.01, snapshot, or a snapshot's date such as 2025.07.18";
        let parts: Option<Vec<u16>> = text.split('.').map(|part| part.parse().ok()).collect();
        match (text, parts.as_deref()) {
            ("snapshot", _) => Ok(Self::SNAPSHOT),
            (_, Some([2021, 1])) => Ok(Self::STABLE),
            (_, Some(&[year @ 2000..=9999, month @ 1..=12, day @ 1..=31])) => match (year, month) > (2021, 1) {
                true => Ok(Self::on(Date::new(year, month as u8, day as u8))),
                false => Err(format!("{text} is not later than OpenSCAD 2021.01: {expected}")),
            },
            _ => Err(format!("`{text}` is no version of OpenSCAD: {expected}")),
        }
    }
}
