//! How a name is presented in completion, hover and signature help.

use lsp_types::{MarkupContent, MarkupKind};

use super::builtins;
use super::usages::base_name;
use crate::bindings::{Binding, BindingKind, Target, Value};
use crate::source::Span;

/// A library's comment may go on for pages of examples.
const MOST_COMMENT_LINES: usize = 60;
const MOST_COMMENTS_SEARCHED: usize = 5;
/// Of a default or a variable's definition, in bytes.
const LONGEST_EXPRESSION: usize = 60;

/// A name and, if it can be called, its parameters as they are declared: `center = false`.
pub struct Signature {
    pub name: String,
    pub parameters: Option<Vec<String>>,
}

impl Signature {
    pub fn new(name: &str, target: &Target) -> Self {
        let parameters = match target {
            Target::Binding(binding) => binding.params().map(|params| {
                let declared = params.items.iter().map(|param| match &param.default {
                    Some(default) => format!("{} = {}", param.name.name, excerpt(binding, default.span)),
                    None => param.name.name.to_string(),
                });
                declared.collect()
            }),
            Target::BuiltinParameter | Target::Unknown => None,
            _ => builtins::entry(name).and_then(|entry| entry.parameters()),
        };
        Self { name: name.to_owned(), parameters }
    }

    pub fn label(&self) -> String {
        match &self.parameters {
            Some(parameters) => format!("{}({})", self.name, parameters.join(", ")),
            None => self.name.clone(),
        }
    }
}

/// The `center` of `center = false`.
pub fn parameter_name(declared: &str) -> &str {
    declared.split(' ').next().unwrap_or(declared)
}

/// The first line of a hover: the signature, or the definition of a variable.
pub fn heading(name: &str, target: &Target) -> String {
    let Target::Binding(binding) = target else { return Signature::new(name, target).label() };
    let label = Signature::new(&binding.name, target).label();
    match (&binding.kind, &binding.value) {
        (BindingKind::Module, _) => format!("module {label}"),
        (BindingKind::Function, _) => format!("function {label}"),
        _ if binding.params().is_some() => label,
        (_, Value::Definition(definition)) => format!("{label} = {}", excerpt(binding, definition.value.span)),
        _ => excerpt(binding, binding.statement),
    }
}

/// A piece of a binding's file, on one line.
fn excerpt(binding: &Binding, span: Span) -> String {
    let text = binding.file.source.text.get(span.range()).unwrap_or_default();
    let kept = &text[..text.floor_char_boundary(LONGEST_EXPRESSION)];
    kept.lines().map(str::trim).collect::<Vec<_>>().join(" ") + if kept.len() < text.len() { "…" } else { "" }
}

/// The definition's comment, or our text for a built-in, in Markdown.
pub fn documentation(name: &str, target: &Target) -> Option<String> {
    match target {
        Target::Binding(binding) if !binding.name.starts_with('$') || builtins::entry(name).is_none() => {
            comment(binding)
        }
        Target::BuiltinParameter | Target::Unknown => None,
        _ => builtins::entry(name).map(|entry| entry.text()),
    }
}

pub fn markdown(value: String) -> MarkupContent {
    MarkupContent { kind: MarkupKind::Markdown, value }
}

/// The comment above a definition, or else the one after it on its line. Comments are not Markdown, so one of several
/// lines is set as a block that keeps them.
fn comment(binding: &Binding) -> Option<String> {
    let source = &binding.file.source;
    let rest_of_line = source.text.get(binding.statement.end as usize..)?.lines().next().unwrap_or_default();
    let after = Some(rest_of_line.trim_start_matches([',', ' ', '\t'])).filter(|rest| rest.starts_with("//"));
    let text = binding.comment().map(|span| source.slice(span)).or_else(|| comment_that_names(binding)).or(after)?;
    let lines: Vec<&str> = text.lines().map(without_markers).skip_while(|line| line.is_empty()).collect();
    let shown = lines[..lines.len().min(MOST_COMMENT_LINES)].join("\n");
    match shown.trim_end() {
        "" => None,
        line if !line.contains('\n') => Some(line.trim_start().to_owned()),
        block => Some(format!("```text\n{block}{}\n```", if lines.len() > MOST_COMMENT_LINES { "\n…" } else { "" })),
    }
}

/// A run of `//` lines further up whose first line names the definition. Libraries leave a blank line under such a
/// comment, and write one for a function and a module of the same name.
fn comment_that_names(binding: &Binding) -> Option<&str> {
    let is_wanted = binding.scope.is_none() && binding.kind.is_callable();
    let mut before = binding.file.source.text.get(..binding.statement.start as usize).filter(|_| is_wanted)?;
    let call = format!(" {}()", base_name(&binding.name));
    for _ in 0..MOST_COMMENTS_SEARCHED {
        let last_line = before.rfind("\n//").map(|at| at + 1).or(before.starts_with("//").then_some(0))?;
        let end = last_line + before[last_line..].lines().next()?.len();
        let lines = before[..end].rsplit('\n').take_while(|line| line.starts_with("//"));
        let start = end + 1 - lines.map(|line| line.len() + 1).sum::<usize>();
        if before[start..].lines().next()?.contains(&call) {
            return Some(&before[start..end]);
        }
        before = &before[..start];
    }
    None
}

fn without_markers(line: &str) -> &str {
    let line = line.trim_end().trim_end_matches("*/").trim_end();
    let text = match line.trim_start() {
        marked if marked.starts_with(['/', '*']) => marked.trim_start_matches(['/', '*']),
        _ => line,
    };
    text.strip_prefix(' ').unwrap_or(text)
}
