//! The syntax that only some versions of OpenSCAD take. The parser takes all of it, and this says where it is.

use rustc_hash::FxHashSet;

use super::ast::{Expr, ExprKind, Stmt};
use super::tokens::{TokenKind, is_hex, tokens};
use super::walk::Part;
use crate::source::{Language, Span};
use crate::version::Behaviour;

/// The places in a `.scad` text that need a behaviour of the version, in order. `statements` are what it parsed to.
pub fn versioned_syntax(text: &str, statements: &[Stmt]) -> Vec<(Behaviour, Span)> {
    let (mut found, mut hex_words) = (Vec::new(), FxHashSet::default());
    let (mut before, mut before_span) = ("", Span::default());
    // For each open parenthesis, whether it holds parameters.
    let (mut parentheses, mut before_that) = (Vec::new(), "");
    let mut marks = text.match_indices('\u{feff}').map(|(at, mark)| Span::new(at, at + mark.len())).peekable();
    for token in tokens(text, Language::OpenScad) {
        while let Some(mark) = marks.next_if(|mark| mark.start < token.span.end) {
            // In a comment or a string it is an ordinary character.
            found.extend((!token.span.contains(mark)).then_some((Behaviour::ByteOrderMarks, mark)));
        }
        if token.kind == TokenKind::Comment {
            continue;
        }
        let written = &text[token.span.range()];
        match (before, written) {
            ("," | "(" | "[", ",") => found.push((Behaviour::RepeatedCommas, token.span)),
            (_, "(") => parentheses
                .push(before == "function" || (matches!(before_that, "function" | "module") && before != "(")),
            // Every version takes a comma after the last parameter, and after the last item of a list.
            (_, ")") if parentheses.pop() == Some(true) => {}
            (",", ")" | ";") => found.push((Behaviour::TrailingCommas, before_span)),
            (_, "&" | "|" | "~" | "<<" | ">>") => found.push((Behaviour::BitwiseOperators, token.span)),
            _ if is_hex(written) => _ = hex_words.insert(token.span),
            _ => {}
        }
        (before_that, before, before_span) = (before, written, token.span);
    }
    found.extend(marks.map(|mark| (Behaviour::ByteOrderMarks, mark)));
    // `0x10` is a name where the file defines it, which only the tree tells.
    if !hex_words.is_empty() {
        let mut note_number = |part: Part<'_>| {
            if let Part::Expr(Expr { span, kind: ExprKind::Number(_) }) = part
                && hex_words.remove(span)
            {
                found.push((Behaviour::BitwiseOperators, *span));
            }
            true
        };
        statements.iter().for_each(|statement| Part::Stmt(statement).walk(&mut note_number));
        found.extend(hex_words.into_iter().map(|span| (Behaviour::HexadecimalNames, span)));
    }
    found.sort_by_key(|&(_, span)| span);
    found
}
