//! The helpers that lowered code calls. They are written in OpenSCAD, and a built file gets those that it uses.
//!
//! A value that OpenSCAD lacks is a list that starts with `"<scad2>"` and its kind.

mod drawing;

use std::collections::BTreeSet;
use std::sync::LazyLock;

use rustc_hash::{FxHashMap, FxHashSet};

pub use self::drawing::{Children, Drawing, DrawnCall, Prologue};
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

/// Whether a name is that of a helper, be it a fixed one or one that is generated for each program.
pub fn is_helper(name: &str) -> bool {
    exists(name) || drawing::GENERATED.contains(&name)
}

/// Whether a helper, or one that it calls, reads a `$` variable.
pub fn reads_specials(name: &str) -> bool {
    static READERS: LazyLock<FxHashSet<&str>> = LazyLock::new(|| {
        let reads = |name: &&str| {
            let needed = Needed::by(name, &|_| None).names;
            needed.contains("s2_shape") || needed.contains("s2_specials")
        };
        HELPERS.iter().map(|helper| helper.name).filter(reads).collect()
    });
    READERS.contains(name)
}

pub fn calls(function: &str) -> bool {
    CALLED.contains(function)
}

/// The helpers that some code calls, directly or through other helpers.
#[derive(Default)]
struct Needed {
    names: FxHashSet<String>,
    /// Positions in [`HELPERS`].
    fixed: BTreeSet<usize>,
    /// The texts of the others.
    generated: BTreeSet<String>,
}

impl Needed {
    fn by(code: &str, generate: &dyn Fn(&str) -> Option<String>) -> Self {
        let helper_names = |text: &str| -> Vec<String> {
            names(text).filter(|(name, _)| name.starts_with(PREFIX)).map(|(name, _)| name.to_owned()).collect()
        };
        let mut worklist = if code.contains(PREFIX) { helper_names(code) } else { Vec::new() };
        let mut needed = Self::default();
        while let Some(name) = worklist.pop() {
            if !needed.names.insert(name.clone()) {
                continue;
            }
            if let Some(&position) = POSITIONS.get(name.as_str()) {
                needed.fixed.insert(position);
                worklist.extend(helper_names(&HELPERS[position].text));
            } else if let Some(text) = generate(&name) {
                worklist.extend(helper_names(&text));
                needed.generated.insert(text);
            }
        }
        needed
    }
}

/// The definitions that `code` needs after it. Empty if it calls no helper.
pub fn definitions_for(code: &str, drawing: &Drawing<'_>) -> String {
    let needed_if = |has_modifiers: bool| Needed::by(code, &|name| drawing.definition(name, has_modifiers));
    let mut needed = needed_if(!drawing.is_whole_program);
    if drawing.is_whole_program && needed.names.contains("s2_modified") {
        needed = needed_if(true);
    }
    needed.fixed.into_iter().map(|position| HELPERS[position].text.clone()).chain(needed.generated).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::project::Project;

    #[test]
    fn every_helper_parses_and_calls_only_helpers_that_exist() {
        for helper in HELPERS.iter() {
            let file = Project::in_memory().parse("helper.scad", Language::OpenScad, helper.text.clone());
            assert!(file.errors.is_empty() && file.statements.len() == 1, "{}: {:?}", helper.name, file.errors);
            for (name, _) in names(&helper.text).filter(|(name, _)| name.starts_with(PREFIX)) {
                assert!(is_helper(name), "{} calls {name}", helper.name);
            }
        }
    }
}
