//! The experimental features of OpenSCAD's snapshots, which `--enable` turns on.

use std::str::FromStr;

use super::Date;
use crate::suggest::nearest;

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Feature {
    TextMetrics,
    ObjectFunction,
    ImportFunction,
    Roof,
    VectorSwizzle,
    LazyUnion,
    DiscretizationByError,
}

impl Feature {
    pub const ALL: [Self; 7] = [
        Self::TextMetrics,
        Self::ObjectFunction,
        Self::ImportFunction,
        Self::Roof,
        Self::VectorSwizzle,
        Self::LazyUnion,
        Self::DiscretizationByError,
    ];

    /// OpenSCAD's name for it.
    pub const fn name(self) -> &'static str {
        match self {
            Self::TextMetrics => "textmetrics",
            Self::ObjectFunction => "object-function",
            Self::ImportFunction => "import-function",
            Self::Roof => "roof",
            Self::VectorSwizzle => "vector-swizzle",
            Self::LazyUnion => "lazy-union",
            Self::DiscretizationByError => "discretization-by-error",
        }
    }

    /// The first snapshot that has it.
    pub const fn since(self) -> Date {
        match self {
            Self::LazyUnion => Date::new(2021, 1, 1),
            Self::TextMetrics => Date::new(2021, 8, 17),
            Self::ImportFunction => Date::new(2021, 12, 5),
            Self::Roof => Date::new(2021, 9, 8),
            Self::VectorSwizzle => Date::new(2021, 12, 23),
            Self::ObjectFunction => Date::new(2025, 7, 10),
            Self::DiscretizationByError => Date::new(2026, 1, 27),
        }
    }
}

impl FromStr for Feature {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let names = Self::ALL.map(Self::name);
        Self::ALL.into_iter().find(|feature| feature.name() == text).ok_or_else(|| match nearest(text, names) {
            Some(meant) => format!("there is no feature `{text}`; did you mean `{meant}`?"),
            None => format!("there is no feature `{text}`; the features are {}", names.join(", ")),
        })
    }
}
