//! The helpers that lowered code calls. They are written in OpenSCAD, and a built file gets those that it uses.
//!
//! A value that OpenSCAD lacks is a list that starts with `"<scad2>"` and its kind.

mod drawing;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::drawing::{Children, Drawing, DrawnCall};
use crate::source::Language;
use crate::syntax::tokens::{TokenKind, tokens};

/// What the name of every helper starts with.
pub const PREFIX: &str = "s2_";

const SOURCES: [&str; 3] = [include_str!("values.scad"), include_str!("arrays.scad"), include_str!("shapes.scad")];

struct Helper {
    name: &'static str,
    /// With the comment above it.
    text: String,
}

/// Each definition starts a line, and its other lines are indented or close a bracket.
static HELPERS: LazyLock<Vec<Helper>> = LazyLock::new(|| {
    let (mut helpers, mut comment) = (Vec::<Helper>::new(), String::new());
    for line in SOURCES.iter().flat_map(|source| source.split_inclusive('\n')).filter(|line| !line.trim().is_empty()) {
        let defined = line.strip_prefix("function ").or_else(|| line.strip_prefix("module "));
        match (defined.and_then(|rest| rest.split_once('(')), helpers.last_mut()) {
            (Some((name, _)), _) => helpers.push(Helper { name, text: std::mem::take(&mut comment) + line }),
            (None, Some(last)) if !line.starts_with("//") => last.text.push_str(line),
            (None, _) => comment.push_str(line),
        }
    }
    helpers
});

static POSITIONS: LazyLock<FxHashMap<&str, usize>> =
    LazyLock::new(|| HELPERS.iter().enumerate().map(|(position, helper)| (helper.name, position)).collect());

/// The functions that the helpers call, which a program's own definitions must not hide.
static CALLED: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
    let called = |source: &'static str| names(source).filter(|&(_, end)| source[end..].starts_with('('));
    SOURCES.into_iter().flat_map(called).map(|(name, _)| name).collect()
});

/// Each name in a text, with the offset of its end.
fn names(text: &str) -> impl Iterator<Item = (&str, usize)> {
    let found = tokens(text, Language::OpenScad).filter(|token| token.kind == TokenKind::Name);
    found.map(|token| (&text[token.span.range()], token.span.end as usize))
}

pub fn exists(name: &str) -> bool {
    POSITIONS.contains_key(name)
}

pub fn calls(function: &str) -> bool {
    CALLED.contains(function)
}

/// The definitions that `code` needs after it. Empty if it calls no helper.
pub fn definitions_for(code: &str, drawing: &Drawing<'_>) -> String {
    let helper_names = |text: &str| -> Vec<String> {
        names(text).filter(|(name, _)| name.starts_with(PREFIX)).map(|(name, _)| name.to_owned()).collect()
    };
    let mut waiting = if code.contains(PREFIX) { helper_names(code) } else { Vec::new() };
    let (mut seen, mut written, mut generated) = (FxHashSet::default(), BTreeSet::new(), BTreeSet::new());
    while let Some(name) = waiting.pop() {
        if !seen.insert(name.clone()) {
            continue;
        }
        if let Some(&position) = POSITIONS.get(name.as_str()) {
            written.insert(position);
            waiting.extend(helper_names(&HELPERS[position].text));
        } else if let Some(text) = drawing.definition(&name) {
            waiting.extend(helper_names(&text));
            generated.insert(text);
        }
    }
    written.into_iter().map(|position| HELPERS[position].text.clone()).chain(generated).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Project;

    #[test]
    fn every_helper_parses_and_calls_only_helpers_that_exist() {
        let drawing = Drawing { calls: Vec::new(), specials: &[] };
        for helper in HELPERS.iter() {
            let file = Project::in_memory().parse("helper.scad", Language::OpenScad, helper.text.clone());
            assert!(file.errors.is_empty() && file.statements.len() == 1, "{}: {:?}", helper.name, file.errors);
            for (name, _) in names(&helper.text).filter(|(name, _)| name.starts_with(PREFIX)) {
                assert!(exists(name) || drawing.definition(name).is_some(), "{} calls {name}", helper.name);
            }
        }
    }
}
