//! The comments that turn lints off: `// scad2: allow(a, b)` for a line, and `// scad2: allow-file(a)`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::Finding;
use super::lints::undefined_name;
use crate::source::{Language, Source, Span};
use crate::suggest::nearest;
use crate::syntax::tokens::{TokenKind, tokens};

#[derive(Default)]
pub struct Allowed {
    /// Each lint with its line, or with `None` for the whole file.
    lints: FxHashSet<(&'static str, Option<usize>)>,
}

impl Allowed {
    /// The findings are for the names in those comments that are no lint's.
    pub fn read(source: &Arc<Source>, language: Language) -> (Self, Vec<Finding>) {
        let (mut allowed, mut findings) = (Self::default(), Vec::new());
        if !source.text.contains("scad2:") {
            return (allowed, findings);
        }
        let known = super::names();
        let (mut last_code_line, mut for_next_line) = (0, Vec::new());
        for token in tokens(&source.text, language) {
            let line = source.line(token.span.start);
            if token.kind != TokenKind::Comment {
                allowed.lints.extend(for_next_line.drain(..).map(|lint| (lint, Some(line))));
                last_code_line = line;
                continue;
            }
            let Some((is_for_file, names)) = directive(source.slice(token.span)) else { continue };
            for name in names.split(',').map(str::trim) {
                match known.iter().find(|&&lint| lint == name) {
                    Some(lint) if is_for_file => _ = allowed.lints.insert((lint, None)),
                    Some(lint) if line == last_code_line => _ = allowed.lints.insert((lint, Some(line))),
                    Some(&lint) => for_next_line.push(lint),
                    None => findings.push(no_such_lint(source, token.span, name, &known)),
                }
            }
        }
        (allowed, findings)
    }

    pub fn covers(&self, finding: &Finding) -> bool {
        let line = || finding.diagnostic.position().map(|(_, line)| line);
        let name = finding.lint.name;
        !self.lints.is_empty() && (self.lints.contains(&(name, None)) || self.lints.contains(&(name, line())))
    }
}

/// Whether a comment is for the whole file, and the text between its parentheses.
fn directive(comment: &str) -> Option<(bool, &str)> {
    let (keyword, rest) = comment.split_once("scad2:")?.1.split_once('(')?;
    let names = rest.split_once(')')?.0;
    matches!(keyword.trim(), "allow" | "allow-file").then(|| (keyword.trim() == "allow-file", names))
}

fn no_such_lint(source: &Arc<Source>, comment: Span, name: &str, known: &[&'static str]) -> Finding {
    let finding =
        Finding::new(&undefined_name::LINT, source, comment, format!("there is no lint `{name}` to turn off"));
    match nearest(name, known.iter().copied()) {
        Some(meant) => finding.hint(format!("did you mean `{meant}`?")),
        None => finding.hint("`scad2 explain` lists them"),
    }
}
