//! Options that several commands share. A command takes a group with `#[command(flatten)]`.

use std::path::PathBuf;
use std::time::Duration;

use encoding_rs::Encoding;

use crate::diagnostic::Diagnostic;
use crate::eval::ReversedRanges;
use crate::limits::Limits;
use crate::lint;
use crate::openscad::OpenScad;
use crate::rewrite::{self, Rule};
use crate::settings::{self, Enable, Flags, Pattern};
use crate::source;
use crate::version::Version;

/// A group of options that bear on the [settings](crate::settings).
pub trait FlagGroup {
    fn add_to(&self, flags: &mut Flags);
}

/// What these groups say together.
pub fn flags(groups: &[&dyn FlagGroup]) -> Flags {
    let mut flags = Flags { known_lints: lint::names(), ..Flags::default() };
    groups.iter().for_each(|group| group.add_to(&mut flags));
    flags
}

/// The value of a pair such as `--strict` and `--no-strict`, if either is given.
fn switch(on: bool, off: bool) -> Option<bool> {
    (on || off).then_some(on)
}

/// `--limit`, for every command that reads source.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct LimitArgs {
    /// Change a limit: file-size, nesting, recursion, tail-calls, rounds, list-size, tree-size, memory, time
    /// (seconds) or steps. A value may end in k, M or G
    #[arg(long = "limit", value_name = "NAME=VALUE", value_parser = parse_limit)]
    changes: Vec<LimitChange>,
}

type Setter = fn(&mut Limits, f64);

#[derive(Clone, Debug)]
struct LimitChange(Setter, f64);

const LIMITS: [(&str, Setter); 10] = [
    ("file-size", |limits, value| limits.file_size = (value as usize).min(u32::MAX as usize)),
    ("nesting", |limits, value| limits.nesting = value as usize),
    ("recursion", |limits, value| limits.recursion = value as usize),
    ("tail-calls", |limits, value| limits.tail_calls = value as usize),
    ("rounds", |limits, value| limits.rounds = value as usize),
    ("list-size", |limits, value| limits.list_size = value as usize),
    ("tree-size", |limits, value| limits.tree_size = value as usize),
    ("memory", |limits, value| limits.memory = value as usize),
    ("time", |limits, value| limits.time = Duration::from_secs_f64(value.min(1e9))),
    ("steps", |limits, value| limits.steps = value as u64),
];

fn parse_limit(text: &str) -> Result<LimitChange, String> {
    let (name, value) = text.split_once('=').ok_or("expected NAME=VALUE, such as time=60")?;
    let Some((_, setter)) = LIMITS.iter().find(|(known, _)| *known == name) else {
        return Err(format!("there is no limit `{name}`; the limits are {}", LIMITS.map(|(name, _)| name).join(", ")));
    };
    let scales = [(['k', 'K'], 1e3), (['m', 'M'], 1e6), (['g', 'G'], 1e9)];
    let scaled = scales.into_iter().find_map(|(suffix, scale)| Some((value.strip_suffix(suffix)?, scale)));
    let (digits, scale) = scaled.unwrap_or((value, 1.0));
    match digits.parse::<f64>() {
        Ok(number) if number > 0.0 => Ok(LimitChange(*setter, number * scale)),
        _ => Err(format!("`{value}` is not a positive number")),
    }
}

impl LimitArgs {
    pub fn limits(&self) -> Limits {
        self.applied_to(Limits::default())
    }

    pub fn applied_to(&self, mut limits: Limits) -> Limits {
        for LimitChange(set, value) in &self.changes {
            set(&mut limits, *value);
        }
        limits
    }
}

/// `--encoding` and `--limit`, for every command that reads text.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct TextArgs {
    /// The encoding of files that are not UTF-8 or UTF-16, such as windows-1251, gbk or shift_jis [default: detected]
    #[arg(long, value_name = "NAME", value_parser = source::parse_encoding)]
    encoding: Option<&'static Encoding>,
    #[command(flatten)]
    limits: LimitArgs,
}

impl FlagGroup for TextArgs {
    fn add_to(&self, flags: &mut Flags) {
        (flags.encoding, flags.limits) = (self.encoding, self.limits.limits());
    }
}

/// `--openscad-version` and `--enable` with [`TextArgs`], for every command that reads OpenSCAD.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct SourceArgs {
    /// The OpenSCAD that .scad files are written for: 2021.01, snapshot, or a snapshot's date as YYYY.MM.DD
    /// [default: 2021.01, unless the code works only in a snapshot]
    #[arg(long, value_name = "VERSION")]
    openscad_version: Option<Version>,
    /// Turn on a feature of OpenSCAD's snapshots: textmetrics, object-function, import-function, roof,
    /// vector-swizzle, lazy-union, discretization-by-error or all. May be repeated
    #[arg(long, value_name = "FEATURE", value_delimiter = ',')]
    enable: Vec<Enable>,
    #[command(flatten)]
    text: TextArgs,
}

impl FlagGroup for SourceArgs {
    fn add_to(&self, flags: &mut Flags) {
        (flags.version, flags.enable) = (self.openscad_version, self.enable.clone());
        self.text.add_to(flags);
    }
}

/// `--exclude` and `--respect-gitignore`, for every command that searches folders.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct FilterArgs {
    /// Pass over the files and folders that match a pattern, written as in .gitignore. May be repeated
    #[arg(long, value_name = "PATTERN")]
    exclude: Vec<Pattern>,
    /// Pass over what git ignores
    #[arg(long, overrides_with = "no_respect_gitignore")]
    respect_gitignore: bool,
    /// Undo `respect-gitignore = true` of scad2.toml
    #[arg(long, hide_short_help = true)]
    no_respect_gitignore: bool,
}

impl FlagGroup for FilterArgs {
    fn add_to(&self, flags: &mut Flags) {
        flags.exclude = self.exclude.clone();
        flags.respect_gitignore = switch(self.respect_gitignore, self.no_respect_gitignore);
    }
}

/// `--reversed-ranges` with [`SourceArgs`], for every command that evaluates.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct EvalArgs {
    /// What a range such as [3:1] means
    #[arg(long, value_enum, default_value_t, value_name = "HOW")]
    reversed_ranges: Reversed,
    #[command(flatten)]
    source: SourceArgs,
}

impl FlagGroup for EvalArgs {
    fn add_to(&self, flags: &mut Flags) {
        flags.reversed_ranges = match self.reversed_ranges {
            Reversed::Swap => ReversedRanges::Swap,
            Reversed::Empty => ReversedRanges::Empty,
        };
        self.source.add_to(flags);
    }
}

#[derive(Clone, Copy, Debug, Default, clap::ValueEnum)]
enum Reversed {
    /// Swap its ends, in the versions of OpenSCAD that do, such as 2021.01
    #[default]
    Swap,
    /// No items, in every version
    Empty,
}

/// `--format`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct FormatArgs {
    /// How to print the results
    #[arg(long, value_enum, default_value_t)]
    pub format: Format,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, clap::ValueEnum)]
pub enum Format {
    #[default]
    Text,
    Json,
}

/// `--strict` and `--skip`, for every command that translates.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct RewriteArgs {
    /// Assume nothing: write the exact form wherever the readable one is not proved right
    #[arg(long, overrides_with = "no_strict")]
    strict: bool,
    /// Undo `strict = true` of scad2.toml
    #[arg(long, hide_short_help = true)]
    no_strict: bool,
    /// Leave out a rule (`scad2 explain` lists them)
    #[arg(long, value_name = "RULE", value_delimiter = ',', value_parser = settings::parse_skipped_rule)]
    skip: Vec<&'static Rule>,
}

pub fn parse_rule(name: &str) -> Result<&'static Rule, String> {
    let names = || rewrite::RULES.iter().map(|rule| rule.name).collect::<Vec<_>>().join(", ");
    rewrite::rule(name).ok_or_else(|| format!("there is no such rule; the rules are {}", names()))
}

impl FlagGroup for RewriteArgs {
    fn add_to(&self, flags: &mut Flags) {
        (flags.strict, flags.skip) = (switch(self.strict, self.no_strict), self.skip.clone());
    }
}

/// `--oracle` and `--openscad`.
#[derive(Clone, Debug, Default, clap::Args)]
pub struct OracleArgs {
    /// Also run each original in real OpenSCAD, and compare that with its translation's result
    #[arg(long)]
    oracle: bool,
    /// The OpenSCAD program for --oracle [default: the one on PATH or in a usual place]
    #[arg(long, value_name = "PATH", requires = "oracle")]
    openscad: Option<PathBuf>,
}

impl FlagGroup for OracleArgs {
    fn add_to(&self, flags: &mut Flags) {
        flags.openscad = self.openscad.clone();
    }
}

impl OracleArgs {
    /// OpenSCAD, if it is asked for.
    pub fn find(&self) -> Result<Option<OpenScad>, Diagnostic> {
        self.oracle.then(|| OpenScad::find(self.openscad.as_deref())).transpose()
    }
}
