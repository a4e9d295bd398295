//! The fields after a `.`, found by following the names before it to a record or an object.

use std::collections::BTreeSet;
use std::sync::Arc;

use lsp_types::{CompletionItem, CompletionItemKind};

use super::{Rank, item};
use crate::bindings::{Binding, Target, Value};
use crate::lsp::analysis::Analysis;
use crate::lsp::cursor::Cursor;
use crate::syntax::ast::{Expr, ExprKind, Name, StmtKind};
use crate::syntax::tokens::{TokenKind, tokens};

/// How many definitions are followed in all, which also ends those that refer to themselves.
const MOST_STEPS: usize = 50;

pub fn complete(analysis: &Analysis, cursor: &Cursor<'_>) -> Vec<CompletionItem> {
    let known = names_before(cursor).and_then(|names| {
        let mut search = Search { analysis, offset: cursor.word.start, steps: 0 };
        let first = search.definition_of(names.first()?)?;
        let last = names[1..].iter().try_fold(first, |value, name| {
            search.fields(&value).into_iter().rfind(|(field, _)| field == name).map(|(_, value)| value)
        })?;
        Some(search.fields(&last)).filter(|fields| !fields.is_empty())
    });
    let names: BTreeSet<&str> = match known {
        Some(fields) => fields.iter().map(|(name, _)| name.as_str()).collect(),
        None => ["x", "y", "z"].into_iter().chain(fields_in_text(analysis, cursor)).collect(),
    };
    names.into_iter().map(|name| item(name, CompletionItemKind::FIELD, Rank::Local)).collect()
}

/// The names of `a.b(…).c.` before the cursor. A call has the fields of what it calls, so arguments are passed over.
fn names_before<'a>(cursor: &Cursor<'a>) -> Option<Vec<&'a str>> {
    let (mut names, mut depth) = (Vec::new(), 0);
    let mut before = cursor.before.iter().rev().skip(1);
    while let Some(token) = before.next() {
        match cursor.spelling(token) {
            ")" => depth += 1,
            "(" if depth > 0 => depth -= 1,
            _ if depth > 0 => {}
            name if token.kind == TokenKind::Name => {
                names.insert(0, name.trim_matches('`'));
                if before.next().is_none_or(|earlier| cursor.spelling(earlier) != ".") {
                    return Some(names);
                }
            }
            _ => break,
        }
    }
    None
}

/// Every other name that follows a `.` in the document: the best guess for a value that is not known, such as a parameter.
fn fields_in_text<'a>(analysis: &'a Analysis, cursor: &Cursor<'_>) -> Vec<&'a str> {
    let source = analysis.source();
    let all: Vec<_> = tokens(&source.text, analysis.file.language).collect();
    let members = all.windows(2).filter(|pair| source.slice(pair[0].span) == "." && pair[1].kind == TokenKind::Name);
    members.filter(|pair| pair[0].span.end != cursor.word.start).map(|pair| source.slice(pair[1].span)).collect()
}

struct Search<'a> {
    analysis: &'a Analysis,
    offset: u32,
    steps: usize,
}

impl Search<'_> {
    fn definition_of(&mut self, name: &str) -> Option<Expr> {
        self.steps += 1;
        if self.steps > MOST_STEPS {
            return None;
        }
        let value = |binding: Arc<Binding>| match &binding.value {
            Value::Definition(definition) => Some(definition.value.clone()),
            Value::Function(function) => Some(Expr::clone(&function.body)),
            _ => None,
        };
        self.analysis.look_up(name, self.offset).find_map(|target| match target {
            Target::Binding(binding) => value(binding),
            _ => None,
        })
    }

    /// Each field that `value` may have, with its expression.
    fn fields(&mut self, value: &Expr) -> Vec<(Name, Expr)> {
        use ExprKind::*;
        match &value.bare().kind {
            Record(entries) => entries.iter().flat_map(|entry| self.fields(entry)).collect(),
            Field(key, value) => match &key.kind {
                Symbol(name) => vec![(*name, Expr::clone(value))],
                _ => Vec::new(),
            },
            Block(statements) => {
                let definitions = statements.iter().filter_map(|statement| match &statement.kind {
                    StmtKind::Define(definition) => Some((definition.name.name, definition.value.clone())),
                    _ => None,
                });
                definitions.filter(|(name, _)| !name.starts_with('$')).collect()
            }
            Call(callee, args) if matches!(callee.kind, Name(ident) if ident.name == "object") => {
                let fields = args.items.iter().flat_map(|arg| match arg.name {
                    Some(ident) => vec![(ident.name, arg.value.clone())],
                    None => self.fields(&arg.value),
                });
                fields.collect()
            }
            Name(ident) => self.definition_of(&ident.name).map(|value| self.fields(&value)).unwrap_or_default(),
            Member(record, member) => {
                let field = self.fields(record).into_iter().rfind(|(name, _)| *name == member.name);
                field.map(|(_, value)| self.fields(&value)).unwrap_or_default()
            }
            Function(function) => self.fields(&function.body),
            Call(inner, _) | Spread(inner) | Let(_, inner) | Do(_, inner) | If(_, inner, None) => self.fields(inner),
            Ternary(_, a, b) | If(_, a, Some(b)) => [self.fields(a), self.fields(b)].concat(),
            _ => Vec::new(),
        }
    }
}
