//! Font names in Fontconfig's syntax, such as `Liberation Sans:style=Bold`, and how well a face fits one.

use rustybuzz::ttf_parser::{Face, name_id};

const REGULAR_WEIGHT: u16 = 400;

/// Fontconfig's names and numbers for weights, with OpenType's.
const WEIGHTS: [(&str, u16, u16); 10] = [
    ("thin", 0, 100),
    ("extralight", 40, 200),
    ("light", 50, 300),
    ("regular", 80, 400),
    ("medium", 100, 500),
    ("semibold", 180, 600),
    ("demibold", 180, 600),
    ("bold", 200, 700),
    ("extrabold", 205, 800),
    ("black", 210, 900),
];

/// What a face calls itself.
pub struct Names {
    pub family: String,
    pub style: String,
    /// Every name of its family and of its style, in any language, as [`key`] gives them.
    families: Vec<String>,
    styles: Vec<String>,
    weight: u16,
    is_slanted: bool,
    /// How far it is from the normal width.
    stretch: u16,
}

/// Names match in any letter case, and with any spaces.
fn key(name: &str) -> String {
    name.to_lowercase().replace(' ', "")
}

impl Names {
    pub fn of(face: &Face) -> Self {
        const ENGLISH: u16 = 0x409;
        let named = |ids: [u16; 2]| -> Vec<String> {
            let mut names: Vec<_> = face.names().into_iter().filter(|name| ids.contains(&name.name_id)).collect();
            names.sort_by_key(|name| (name.name_id != ids[0], name.language_id != ENGLISH));
            // An old Macintosh name is not Unicode, but nearly always ASCII.
            let text = |name: &rustybuzz::ttf_parser::name::Name| {
                name.to_string().or_else(|| String::from_utf8(name.name.to_vec()).ok())
            };
            names.iter().filter_map(text).collect()
        };
        let families = named([name_id::TYPOGRAPHIC_FAMILY, name_id::FAMILY]);
        let styles = named([name_id::TYPOGRAPHIC_SUBFAMILY, name_id::SUBFAMILY]);
        Self {
            family: families.first().cloned().unwrap_or_default(),
            style: styles.first().cloned().unwrap_or_default(),
            families: families.iter().map(|name| key(name)).collect(),
            styles: styles.iter().map(|name| key(name)).collect(),
            weight: face.weight().to_number(),
            is_slanted: face.is_italic() || face.is_oblique(),
            stretch: face.width().to_number().abs_diff(5),
        }
    }

    pub fn has_family(&self, family: &str) -> bool {
        self.families.contains(&key(family))
    }
}

#[derive(Default)]
pub struct Pattern {
    /// In order of preference.
    pub families: Vec<String>,
    /// OpenType features, such as `smcp` or `-kern`.
    pub features: Vec<String>,
    style: Option<String>,
    weight: Option<u16>,
    is_slanted: bool,
}

/// Splits at each `separator` that has no backslash before it. The parts keep their backslashes.
fn split(text: &str, separator: char) -> impl Iterator<Item = &str> {
    let mut is_escaped = false;
    text.split(move |letter| {
        let splits = letter == separator && !is_escaped;
        is_escaped = letter == '\\' && !is_escaped;
        splits
    })
}

impl Pattern {
    pub fn parse(name: &str) -> Self {
        let mut parts = split(name.trim(), ':');
        // A point size may follow the families, after a hyphen.
        let families = split(parts.next().unwrap_or_default(), '-').next().unwrap_or_default();
        let families = split(families, ',').map(|family| family.trim().replace('\\', ""));
        let mut pattern = Self { families: families.filter(|family| !family.is_empty()).collect(), ..Self::default() };
        for part in parts {
            let (property, value) = part.split_once('=').unwrap_or(("", part));
            let word = key(value);
            match (property.trim(), word.as_str()) {
                ("style", _) => pattern.style = Some(word),
                ("fontfeatures", _) => {
                    pattern.features.extend(value.split(';').map(|feature| feature.replace('\\', "")))
                }
                ("" | "slant", "italic" | "oblique") | ("slant", "100" | "110") => pattern.is_slanted = true,
                ("" | "weight", _) => {
                    let known = WEIGHTS.iter().find(|(name, number, _)| *name == word || word.parse() == Ok(*number));
                    pattern.weight = known.map(|known| known.2).or(pattern.weight);
                }
                _ => {}
            }
        }
        pattern
    }

    /// The least is the best fit among the faces of `family`.
    pub fn distance(&self, family: &str, face: &Names) -> impl Ord + use<> {
        let style_rank =
            self.style.as_ref().map(|style| face.styles.iter().position(|own| own == style).unwrap_or(usize::MAX));
        let weight = face.weight.abs_diff(self.weight.unwrap_or(REGULAR_WEIGHT));
        (style_rank, face.is_slanted != self.is_slanted, weight, face.stretch, key(&face.family) != key(family))
    }
}
