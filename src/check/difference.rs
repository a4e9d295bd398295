//! Finds the first place where two runs differ.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::describe::{self, around_difference};
use super::observation::{self, encode_echo};
use super::side::{INPUT, Side};
use super::tree::Item;
use crate::diagnostic::display_path;
use crate::eval::{Failure, FailureKind, Message, Outcome};
use crate::source::{Location, Source, Span};
use crate::stack;

/// A line of source.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Place {
    pub path: PathBuf,
    /// Counted from 1.
    pub line: usize,
    /// The line itself, trimmed and cut to a readable length.
    pub text: String,
}

impl Place {
    pub(crate) fn new(source: &Arc<Source>, span: Span) -> Self {
        let line = source.line(span.start);
        let rest = &source.text[source.line_starts()[line - 1] as usize..];
        let text = rest.lines().next().unwrap_or_default().trim().chars().take(160).collect();
        Self { path: source.path.clone(), line, text }
    }
}

/// What one side has where the two differ.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Found {
    /// A node, an echo, an error, or words for their absence.
    pub what: String,
    /// The code that made it.
    pub place: Option<Place>,
}

/// The first node or echo in which a translation differs from its original.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    /// Such as "a shape differs".
    pub summary: String,
    /// The run that showed it, such as "box.scad with n = 0".
    pub input: String,
    /// In the original.
    pub old: Found,
    /// In the translation.
    pub new: Found,
}

impl Found {
    /// Words that no line of source goes with.
    pub(crate) fn words(what: impl Into<String>) -> Self {
        Self { what: what.into(), place: None }
    }
}

impl Side {
    /// `None` in the code of an input, which is in no file.
    pub(super) fn place(&self, location: Location) -> Option<Place> {
        let file = self.project.file(location.file);
        (!file.path().ends_with(INPUT)).then(|| Place::new(&file.source, location.span))
    }
}

/// An outcome, with the side that it came from.
#[derive(Clone, Copy)]
pub struct Run<'a> {
    pub side: &'a Side,
    pub outcome: &'a Outcome,
}

impl Run<'_> {
    pub fn found(self, what: impl Into<String>, location: Option<Location>) -> Found {
        Found { what: what.into(), place: location.and_then(|location| self.side.place(location)) }
    }

    /// Its error, or words for having none.
    pub fn ending(self) -> Found {
        match &self.outcome.failure {
            Some(Failure { diagnostic, .. }) => {
                let place = diagnostic.place.as_ref().map(|(source, span)| Place::new(source, *span));
                Found { what: around_difference(&diagnostic.title, "").0, place }
            }
            None => self.found("runs to its end", None),
        }
    }
}

impl Difference {
    pub(crate) fn new(summary: impl Into<String>, old: Found, new: Found) -> Self {
        Self { summary: summary.into(), input: String::new(), old, new }
    }

    /// A difference that no line of source shows.
    pub(crate) fn plain(summary: impl Into<String>, old: impl Into<String>, new: impl Into<String>) -> Self {
        Self::new(summary, Found::words(old), Found::words(new))
    }
}

/// `None` if the two behave the same.
pub fn first(old: Run<'_>, new: Run<'_>) -> Option<Difference> {
    let endings = |summary: &str| Some(Difference::new(summary, old.ending(), new.ending()));
    let kinds = [old, new].map(|run| run.outcome.failure.as_ref().map(|failure| failure.kind));
    match kinds {
        [Some(FailureKind::Limit), _] => endings("a limit stopped the original"),
        [_, Some(FailureKind::Limit)] => endings("a limit stopped the translation, but not the original"),
        [None, Some(_)] | [Some(FailureKind::Runtime | FailureKind::Recursion), Some(FailureKind::Invalid)] => {
            endings("the translation fails")
        }
        [Some(_), None] => endings("the original fails, and the translation does not"),
        [Some(a), Some(b)] if a != b => endings("the two fail in different ways"),
        [Some(_), Some(_)] => echoes(old, new).or_else(|| fonts(old, new)),
        [None, None] => {
            let trees = || match (old.side.normalize(old.outcome), new.side.normalize(new.outcome)) {
                (Some(a), Some(b)) => shapes([old, new], [&a, &b], None),
                _ => endings("a tree is too large to compare"),
            };
            fonts(old, new).or_else(|| echoes(old, new)).or_else(trees)
        }
    }
}

fn fonts(old: Run<'_>, new: Run<'_>) -> Option<Difference> {
    let [was, is] = [old, new].map(|run| run.side.fonts(run.outcome));
    let only_in = |these: &[(u128, &Path)], others: &[(u128, &Path)]| {
        let font = these.iter().find(|font| others.iter().all(|other| other.0 != font.0))?;
        Some(format!("uses the font {}", display_path(font.1)))
    };
    match (only_in(&was, &is), only_in(&is, &was)) {
        (None, None) => None,
        (Some(was), Some(is)) => Some(Difference::plain("a font's contents differ", was, is)),
        (Some(was), None) => Some(Difference::plain("a font is lost", was, "does not use it")),
        (None, Some(is)) => Some(Difference::plain("a font is new", "does not use it", is)),
    }
}

fn echoes(old: Run<'_>, new: Run<'_>) -> Option<Difference> {
    let encoded = |echo: &Message| {
        let mut bytes = Vec::new();
        encode_echo(echo, &mut bytes);
        bytes
    };
    let at = observation::echoes(old.outcome)
        .zip(observation::echoes(new.outcome))
        .take_while(|(a, b)| encoded(a) == encoded(b))
        .count();
    let (a, b) = (observation::echoes(old.outcome).nth(at), observation::echoes(new.outcome).nth(at));
    let (verb, (was, is)) = match (a, b) {
        (None, None) => return None,
        (Some(a), Some(b)) if a.text == b.text => {
            ("differs", around_difference(&describe::echo_exactly(a), &describe::echo_exactly(b)))
        }
        (Some(a), Some(b)) => ("differs", around_difference(&a.text, &b.text)),
        (Some(a), None) => ("is lost", around_difference(&a.text, "")),
        (None, Some(b)) => ("is new", around_difference("", &b.text)),
    };
    let found = |run: Run<'_>, echo: Option<&Message>, text: String| match echo {
        Some(echo) => run.found(format!("ECHO: {text}"), Some(echo.location)),
        None => run.found("no more echoes", None),
    };
    Some(Difference::new(format!("echo {} {verb}", at + 1), found(old, a, was), found(new, b, is)))
}

/// The first difference between two lists of siblings.
pub fn shapes(sides: [Run<'_>; 2], items: [&[Item<'_>]; 2], parents: Option<[&Item<'_>; 2]>) -> Option<Difference> {
    let within = || parents.map_or(String::new(), |[parent, _]| format!(" inside {}()", parent.node.operation.name()));
    for (a, b) in items[0].iter().zip(items[1]) {
        let (mut was, mut is) = (Vec::new(), Vec::new());
        sides[0].side.encode_item(a, &mut was);
        sides[1].side.encode_item(b, &mut is);
        if was != is {
            return Some(unequal_nodes(sides, [a, b], &within()));
        }
        if let Some(difference) = stack::descend(|| shapes(sides, [&a.children, &b.children], Some([a, b]))) {
            return Some(difference);
        }
    }
    let shared = items[0].len().min(items[1].len());
    let [old, new] = [0, 1].map(|side| match items[side].get(shared) {
        Some(extra) => sides[side].found(around_difference(&describe::item(extra), "").0, Some(extra.node.location)),
        None => sides[side].found("no more shapes", parents.map(|parents| parents[side].node.location)),
    });
    let verb = if items[0].len() > shared { "lost" } else { "new" };
    (items[0].len() != items[1].len()).then(|| Difference::new(format!("a shape{} is {verb}", within()), old, new))
}

fn unequal_nodes(sides: [Run<'_>; 2], items: [&Item<'_>; 2], within: &str) -> Difference {
    let [was, is] = items.map(describe::item);
    let (summary, (was, is)) = match [0, 1].map(|side| data_file(sides[side].side, items[side])) {
        [Some(a), Some(b)] if was == is => ("a data file differs".to_owned(), (a, b)),
        _ => (format!("a shape{within} differs"), around_difference(&was, &is)),
    };
    let [old, new] = items.map(|item| Some(item.node.location));
    Difference::new(summary, sides[0].found(was, old), sides[1].found(is, new))
}

fn data_file(side: &Side, item: &Item<'_>) -> Option<String> {
    let arguments = item.node.operation.arguments();
    let path = arguments.iter().find(|(name, _)| *name == "file")?.1.as_str()?;
    let missing = if side.file_digest(path.as_ref()).is_none() { ", which is missing" } else { "" };
    Some(format!("reads {}{missing}", display_path(path.as_ref())))
}
