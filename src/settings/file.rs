//! Reads a `scad2.toml`.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use encoding_rs::Encoding;
use toml::Spanned;
use toml::de::{DeTable, DeValue};

use super::{Enable, Pattern, parse_skipped_rule, unknown};
use crate::diagnostic::Diagnostic;
use crate::limits::Limits;
use crate::project::{Disk, Project};
use crate::rewrite::Rule;
use crate::source::{self, Source, Span};
use crate::version::Version;

const KEYS: [&str; 10] = [
    "openscad-version",
    "enable",
    "libraries",
    "exclude",
    "respect-gitignore",
    "encoding",
    "strict",
    "skip",
    "skip-lints",
    "width",
];

/// Words that people try for a key, and that are not near it in spelling.
const SYNONYMS: [(&str, &[&str]); 8] = [
    ("openscad-version", &["version", "openscad"]),
    ("enable", &["feature", "features"]),
    ("libraries", &["lib", "libs", "library", "library-path", "library-paths", "library-folders", "openscadpath"]),
    ("exclude", &["ignore", "excluded-paths"]),
    ("respect-gitignore", &["gitignore"]),
    ("skip", &["rules", "skip-rules", "skipped-rules"]),
    ("skip-lints", &["allow", "lint", "lints"]),
    ("width", &["fmt", "line-length", "line-width", "max-width"]),
];

/// A value with its place in the file, for a mistake that shows only later.
#[derive(Clone, Debug)]
pub struct Located<T> {
    pub value: T,
    source: Arc<Source>,
    span: Span,
}

impl<T> Located<T> {
    pub fn place(&self, diagnostic: Diagnostic) -> Diagnostic {
        diagnostic.at(&self.source, self.span)
    }
}

#[derive(Debug, Default)]
pub struct SettingsFile {
    pub version: Option<Version>,
    pub enable: Vec<Located<Enable>>,
    pub libraries: Vec<Located<PathBuf>>,
    pub exclude: Vec<Pattern>,
    pub respect_gitignore: bool,
    pub encoding: Option<&'static Encoding>,
    pub strict: bool,
    pub skip: Vec<&'static Rule>,
    pub skip_lints: Vec<Located<String>>,
    pub width: Option<u16>,
}

impl SettingsFile {
    pub fn read(path: &Path) -> Result<Self, Diagnostic> {
        let text = Project::new(Disk, Vec::new(), Limits::default()).read_text(path)?;
        let source = Arc::new(Source::new(path, text));
        let table = DeTable::parse(&source.text).map_err(|error| {
            let range = error.span().unwrap_or_default();
            Diagnostic::error(format!("this is not valid TOML: {}", error.message()))
                .at(&source, Span::new(range.start, range.end))
                .hint("a setting looks like `openscad-version = \"2025.07.18\"` or `libraries = [\"lib\"]`")
        })?;
        let mut entries: Vec<_> = table.get_ref().iter().collect();
        entries.sort_by_key(|(key, _)| key.span().start);
        let mut file = Self::default();
        for (key, value) in entries {
            let field = Field { source: &source, key: key.get_ref(), value };
            match field.key {
                "openscad-version" => file.version = Some(field.text(value, str::parse)?.value),
                "enable" => file.enable = field.list(str::parse)?,
                "libraries" => file.libraries = field.list(|written| Ok(with_home_expanded(written)))?,
                "exclude" => file.exclude = values(field.list(str::parse)?),
                "respect-gitignore" => file.respect_gitignore = field.boolean()?,
                "encoding" => file.encoding = Some(field.text(value, source::parse_encoding)?.value),
                "strict" => file.strict = field.boolean()?,
                "skip" => file.skip = values(field.list(parse_skipped_rule)?),
                "skip-lints" => file.skip_lints = field.list(|name| Ok(name.to_owned()))?,
                "width" => file.width = Some(field.width()?),
                other => return Err(Diagnostic::error(unknown_key(other)).at(&source, span_of(key))),
            }
        }
        Ok(file)
    }
}

/// One `key = value`.
struct Field<'a> {
    source: &'a Arc<Source>,
    key: &'a str,
    value: &'a Spanned<DeValue<'a>>,
}

impl Field<'_> {
    fn wrong_type(&self, value: &Spanned<DeValue<'_>>, expected: &str) -> Diagnostic {
        Diagnostic::error(format!("`{}` takes {expected}", self.key)).at(self.source, span_of(value))
    }

    fn boolean(&self) -> Result<bool, Diagnostic> {
        self.value.get_ref().as_bool().ok_or_else(|| self.wrong_type(self.value, "`true` or `false`, without quotes"))
    }

    fn width(&self) -> Result<u16, Diagnostic> {
        let number = self.value.get_ref().as_integer();
        let width = number.and_then(|number| u16::from_str_radix(number.as_str(), number.radix()).ok());
        width.filter(|width| *width >= 20).ok_or_else(|| self.wrong_type(self.value, "a number from 20 to 65535"))
    }

    /// Parses `value`, which is this field's value or an item of it.
    fn text<T>(
        &self,
        value: &Spanned<DeValue<'_>>,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<Located<T>, Diagnostic> {
        let text = value.get_ref().as_str().ok_or_else(|| self.wrong_type(value, "text in quotes"))?;
        let span = span_of(value);
        let value = parse(text).map_err(|cause| Diagnostic::error(cause).at(self.source, span))?;
        Ok(Located { value, source: self.source.clone(), span })
    }

    fn list<T>(&self, parse: impl Fn(&str) -> Result<T, String>) -> Result<Vec<Located<T>>, Diagnostic> {
        let not_a_list = || self.wrong_type(self.value, "a list, such as [\"a\", \"b\"]");
        self.value.get_ref().as_array().ok_or_else(not_a_list)?.iter().map(|item| self.text(item, &parse)).collect()
    }
}

fn span_of<T>(spanned: &Spanned<T>) -> Span {
    Span::new(spanned.span().start, spanned.span().end)
}

fn values<T>(located: Vec<Located<T>>) -> Vec<T> {
    located.into_iter().map(|located| located.value).collect()
}

fn with_home_expanded(written: &str) -> PathBuf {
    written.strip_prefix("~/").and_then(|rest| Some(dirs::home_dir()?.join(rest))).unwrap_or_else(|| written.into())
}

fn unknown_key(key: &str) -> String {
    let word = key.to_lowercase().replace('_', "-");
    match SYNONYMS.iter().find(|(_, synonyms)| synonyms.contains(&word.as_str())) {
        Some((meant, _)) => format!("there is no such setting as `{key}`; did you mean `{meant}`?"),
        None => unknown("setting", key, &KEYS),
    }
}
