//! The comments from which OpenSCAD's Customizer builds its form.

use std::sync::LazyLock;

use regex::Regex;

use super::literal::{bracketed, number_source, parse_number, text_source, unquoted};
use crate::project::File;
use crate::source::Span;
use crate::syntax::ast::{Definition, Expr, ExprKind, Name, StmtKind};

/// A comment, a string, or the brace after which the Customizer looks no further.
static TOKEN: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r#"//[^\n]*|/\*(?s:.*?)\*/|"(?s:\\.|[^"\\])*"|\{"#).ok());

/// A variable that a user of the model is invited to change.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Parameter {
    pub name: Name,
    /// The whole assignment.
    pub span: Span,
    /// Its edge cases other than the default, as OpenSCAD source: each option of a menu, both ends of a
    /// slider and then the stops next to them, or the other state of a checkbox. Free text and plain numbers have none.
    pub values: Vec<String>,
}

/// The top-level variables of `file` that have a literal value, outside the group `[Hidden]`.
///
/// The Customizer stops at the first `{`. A variable after it is still listed if a comment gives its range.
pub fn customizable(file: &File) -> Vec<Parameter> {
    let text = &file.source.text;
    let (mut first_brace, mut groups) = (text.len(), Vec::new());
    for token in TOKEN.iter().flat_map(|token| token.find_iter(text)) {
        let comment = token.as_str().strip_prefix("/*").filter(|comment| !comment.contains('\n'));
        if token.as_str() == "{" {
            first_brace = first_brace.min(token.start());
        } else if let Some((group, _)) = comment.and_then(|comment| comment.split_once('[')?.1.split_once(']')) {
            groups.push((token.start(), group.trim().eq_ignore_ascii_case("hidden")));
        }
    }
    let parameters = file.statements.iter().filter_map(|statement| {
        let StmtKind::Define(definition) = &statement.kind else { return None };
        let (start, end) = (statement.span.start as usize, statement.span.end as usize);
        let is_hidden = groups[..groups.partition_point(|&(at, _)| at < start)].last().is_some_and(|group| group.1);
        let annotation = trailing_comment(&text[end..]).and_then(bracketed);
        if is_hidden || (start > first_brace && annotation.is_none()) {
            return None;
        }
        let values = edge_cases(definition, &annotation.unwrap_or_default())?;
        Some(Parameter { name: definition.name.name, span: statement.span, values })
    });
    parameters.collect()
}

fn trailing_comment(after: &str) -> Option<&str> {
    after.trim_start_matches([' ', '\t', '\u{a0}']).strip_prefix("//")?.lines().next()
}

/// The ends of `[max]`, `[min:max]` or `[min:step:max]`, then the stops next to them: code that guards
/// against the lowest count often goes wrong at the next.
fn slider_stops(annotation: &[Vec<&str>]) -> Option<Vec<f64>> {
    let [parts] = annotation else { return None };
    let (min, step, max) = match parts.iter().map(|part| parse_number(part)).collect::<Option<Vec<_>>>()?[..] {
        [max] => (0.0, 1.0, max),
        [min, max] => (min, 1.0, max),
        [min, step, max] => (min, step, max),
        _ => return None,
    };
    let inner = [min + step, min + 2.0 * step, max - step].into_iter().filter(|&stop| min < stop && stop < max);
    Some([min, max].into_iter().chain(inner).collect())
}

/// `None` where the default is not a literal.
fn edge_cases(definition: &Definition, annotation: &[Vec<&str>]) -> Option<Vec<String>> {
    let options = annotation.iter().filter_map(|parts| parts.first().copied());
    let stops = slider_stops(annotation);
    let list =
        |numbers: Vec<f64>| format!("[{}]", numbers.into_iter().map(number_source).collect::<Vec<_>>().join(", "));
    let (default, candidates): (String, Vec<String>) = match &definition.value.bare().kind {
        ExprKind::Bool(truth) => (truth.to_string(), vec![(!truth).to_string()]),
        ExprKind::String(text) => (text_source(text), options.map(|option| text_source(&unquoted(option))).collect()),
        ExprKind::List(items) => {
            let default: Vec<f64> = items.iter().map(Expr::literal_number).collect::<Option<_>>()?;
            let ends = || stops.iter().flatten().take(2);
            let together = ends().map(|&end| vec![end; items.len()]);
            // The Customizer shows a list of up to four numbers, each with a control of its own.
            let singly = ends().flat_map(|&end| (0..items.len().min(4)).map(move |at| (at, end))).map(|(at, end)| {
                let mut changed = default.clone();
                changed[at] = end;
                changed
            });
            (list(default.clone()), together.chain(singly).map(list).collect())
        }
        _ => {
            let numbers = stops.unwrap_or_else(|| options.filter_map(parse_number).collect());
            (number_source(definition.value.literal_number()?), numbers.into_iter().map(number_source).collect())
        }
    };
    let mut values = Vec::new();
    for candidate in candidates {
        if candidate != default && !values.contains(&candidate) {
            values.push(candidate);
        }
    }
    Some(values)
}
