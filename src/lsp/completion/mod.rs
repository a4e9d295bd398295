//! Completion: chooses what is wanted at the cursor, and offers names and named arguments itself.

mod fields;
mod paths;

use lsp_types::{CompletionItem, CompletionItemKind, Documentation, TextEdit};

use super::analysis::Analysis;
use super::cursor::Cursor;
use super::description::{Signature, documentation, markdown, parameter_name};
use super::{builtins, hover, positions};
use crate::bindings::{BindingKind, Target};
use crate::source::{Language, Span};
use crate::syntax::tokens::{Flaw, TokenKind, is_keyword};

const KEYWORDS: [&str; 18] = [
    "assert", "by", "do", "each", "echo", "else", "false", "for", "function", "if", "in", "include", "let", "module",
    "true", "undef", "use", "while",
];

/// Editors sort by this, and then by the label.
#[derive(Clone, Copy)]
enum Rank {
    Argument,
    Local,
    OwnFile,
    BuiltIn,
    Library,
}

/// The items, and the name and target of each one that [`document`] can describe later.
pub fn complete(analysis: &Analysis, offset: u32) -> (Vec<CompletionItem>, Vec<(String, Target)>) {
    let cursor = Cursor::new(&analysis.source().text, analysis.file.language, offset);
    let mut targets = Vec::new();
    let is_in_string = cursor.before.last().is_some_and(|last| last.kind == TokenKind::Invalid(Flaw::UnclosedString));
    let follows = |token: &str| cursor.token_before(1) == token;
    let is_after_operator = cursor.typed().is_empty()
        && cursor.before.last().is_some_and(|last| last.span.end == offset)
        && ["<", "<<", "/", "..", "..."].into_iter().any(follows)
        || cursor.token_before(1).ends_with('"');
    let items = if cursor.is_in_comment {
        Vec::new()
    } else if let Some(items) = paths::complete(analysis, &cursor) {
        items
    } else if is_in_string || is_after_operator || cursor.typed().starts_with(|first: char| first.is_ascii_digit()) {
        Vec::new()
    } else if follows(".") {
        fields::complete(analysis, &cursor)
    } else if cursor.token_before(1).ends_with('.')
        && cursor.token_before(1).starts_with(|first: char| first.is_ascii_digit())
    {
        Vec::new()
    } else {
        let mut items = arguments(analysis, &cursor).unwrap_or_default();
        items.extend(names(analysis, &cursor, &mut targets));
        items.extend(keywords(analysis.file.language, cursor.typed()));
        items
    };
    (items, targets)
}

/// Adds the documentation, which is too much to send for every name of a library.
pub fn document(mut item: CompletionItem, targets: &[(String, Target)]) -> CompletionItem {
    let listed = item.data.as_ref().and_then(|index| targets.get(index.as_u64()? as usize));
    if let Some((name, target)) = listed.filter(|(name, _)| *name == item.label) {
        item.documentation = documentation(name, target).map(|text| Documentation::MarkupContent(markdown(text)));
    }
    item
}

fn item(label: &str, kind: CompletionItemKind, rank: Rank) -> CompletionItem {
    let sort_text = Some(format!("{}{label}", rank as u8));
    CompletionItem { label: label.to_owned(), kind: Some(kind), sort_text, ..Default::default() }
}

/// Says just what the item replaces, where the editor's idea of a word may not be ours.
fn replacing(analysis: &Analysis, span: Span, text: String, item: CompletionItem) -> CompletionItem {
    CompletionItem { text_edit: Some(TextEdit::new(positions::range(analysis.source(), span), text).into()), ..item }
}

/// Whether `name` has the letters of `typed` in order. The editor does the finer filtering.
pub fn matches_typed(name: &str, typed: &str) -> bool {
    let mut rest = name.bytes();
    typed.bytes().all(|letter| rest.any(|byte| byte.eq_ignore_ascii_case(&letter)))
}

/// At the start of an argument, the parameters that have not been given by name.
fn arguments(analysis: &Analysis, cursor: &Cursor<'_>) -> Option<Vec<CompletionItem>> {
    let call = cursor.call().filter(|call| call.is_innermost && matches!(cursor.token_before(1), "(" | ","))?;
    let (signature, target) = hover::callee(analysis, &call)?;
    let takes_name = |name: &str| match &target {
        Target::Binding(_) => true,
        Target::Shape(shape) => shape.params.contains(&name),
        Target::Function(function) => function.params.contains(&name),
        _ => false,
    };
    let items = signature.parameters?.into_iter().enumerate().filter_map(|(position, declared)| {
        let name = parameter_name(&declared);
        let is_wanted = takes_name(name) && !call.names.contains(&name) && matches_typed(name, cursor.typed());
        is_wanted.then(|| CompletionItem {
            insert_text: Some(format!("{} = ", spelling(name, analysis.file.language))),
            filter_text: Some(name.to_owned()),
            sort_text: Some(format!("{}{position:03}", Rank::Argument as u8)),
            detail: Some(declared.clone()),
            ..item(&format!("{name} ="), CompletionItemKind::PROPERTY, Rank::Argument)
        })
    });
    Some(items.collect())
}

fn names(analysis: &Analysis, cursor: &Cursor<'_>, targets: &mut Vec<(String, Target)>) -> Vec<CompletionItem> {
    let (language, typed, is_in_expression) = (analysis.file.language, cursor.typed(), cursor.is_in_expression());
    let visible = analysis.top_level.visible_at(&analysis.bindings, cursor.word.start).into_iter();
    let mut candidates: Vec<(&str, Target)> = visible.map(|name| (name.spelling.as_str(), name.target)).collect();
    for name in builtins::special_variables().chain(special_variables_in(analysis)) {
        if candidates.iter().rev().all(|(known, _)| *known != name) {
            candidates.push((name, Target::Special));
        }
    }
    let mut items = Vec::new();
    for (name, target) in candidates {
        let (kind, rank) = classify(analysis, &target);
        let is_private = matches!(rank, Rank::Library) && name.starts_with('_') && !typed.starts_with('_');
        let unwanted = if is_in_expression { CompletionItemKind::MODULE } else { CompletionItemKind::FUNCTION };
        let is_misplaced = language == Language::OpenScad && kind == unwanted;
        if is_private || is_misplaced || is_keyword(name, Language::OpenScad) || !matches_typed(name, typed) {
            continue;
        }
        let detail = Some(Signature::new(name, &target)).filter(|it| it.parameters.is_some()).map(|it| it.label());
        let plain = CompletionItem { detail, data: Some(targets.len().into()), ..item(name, kind, rank) };
        let written = spelling(name, language);
        let is_word = written == name && !name.starts_with('$');
        items.push(if is_word { plain } else { replacing(analysis, cursor.word, written, plain) });
        targets.push((name.to_owned(), target));
    }
    items
}

fn special_variables_in(analysis: &Analysis) -> impl Iterator<Item = &'static str> {
    analysis.bindings.definitions.iter().map(|binding| binding.name.as_str()).filter(|name| name.starts_with('$'))
}

fn classify(analysis: &Analysis, target: &Target) -> (CompletionItemKind, Rank) {
    let binding = match target {
        Target::Binding(binding) => binding,
        Target::Function(_) => return (CompletionItemKind::FUNCTION, Rank::BuiltIn),
        Target::Shape(_) => return (CompletionItemKind::MODULE, Rank::BuiltIn),
        Target::Form => return (CompletionItemKind::KEYWORD, Rank::BuiltIn),
        _ => return (CompletionItemKind::VARIABLE, Rank::BuiltIn),
    };
    let kind = match binding.kind {
        BindingKind::Module => CompletionItemKind::MODULE,
        BindingKind::Function => CompletionItemKind::FUNCTION,
        // It may be a module as well, and telling would decode its body.
        BindingKind::Literal => CompletionItemKind::METHOD,
        _ => CompletionItemKind::VARIABLE,
    };
    match binding.scope {
        Some(_) => (kind, Rank::Local),
        None if binding.file.id == analysis.file.id => (kind, Rank::OwnFile),
        None => (kind, Rank::Library),
    }
}

fn keywords(language: Language, typed: &str) -> impl Iterator<Item = CompletionItem> {
    let exists = move |word: &&str| match *word {
        "include" | "use" => true,
        "module" => language == Language::OpenScad,
        _ => is_keyword(word, language),
    };
    let words = KEYWORDS.into_iter().filter(exists).filter(move |word| matches_typed(word, typed));
    words.map(|word| item(word, CompletionItemKind::KEYWORD, Rank::BuiltIn))
}

/// In backticks where the dialect needs them.
pub fn spelling(name: &str, language: Language) -> String {
    let needs_backticks = is_keyword(name, language) || name.starts_with(|first: char| first.is_ascii_digit());
    if language == Language::Dialect && needs_backticks { format!("`{name}`") } else { name.to_owned() }
}
