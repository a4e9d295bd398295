//! A translation from a snapshot opens with the statement that names it.

use crate::rewrite::Rule;
use crate::rewrite::context::Context;
use crate::rewrite::edit::{Edit, Rewrite};
use crate::rewrite::text::span;
use crate::syntax::ast::StmtKind;
use crate::syntax::tokens::TokenKind;
use crate::version::Version;

pub static RULE: Rule = Rule {
    name: "version",
    summary: "A translation from a snapshot says which one",
    explanation: "The opening statement makes the file bind arguments and evaluate as that snapshot does, with the \
        features that were enabled, so it runs without any flag. It goes below a licence or other header, and above \
        the Customizer's comments. A translation from 2021.01 has none.",
    before: "// Copyright the authors\n\ncube(1);",
    after: "// Copyright the authors\n\nopenscad \"2025.07.18\";\n\ncube(1);",
    can_skip: false,
};

/// Words that mark a comment as part of the licence, in lower case.
const LICENCE_WORDS: [&str; 5] = ["copyright", "licen", "spdx", "warranty", "©"];

pub fn rewrite(cx: &Context<'_>) -> Option<Rewrite> {
    (cx.version != Version::STABLE && can_open_with_statement(cx))
        .then(|| Rewrite::exact(&RULE, [opening_statement(&cx.version.statement(), cx)]))
}

/// A file of list items has no statements. It runs by the rules of the file that includes it.
pub fn can_open_with_statement(cx: &Context<'_>) -> bool {
    !cx.names.is_included_as_value()
        && !cx.file.statements.iter().any(|statement| matches!(statement.kind, StmtKind::Items(_)))
}

/// Writes a statement as a paragraph of its own, below the file's header.
pub fn opening_statement(statement: &str, cx: &Context<'_>) -> Edit {
    let (offset, newline) = (below_header(cx), cx.text.newline);
    let above = cx.text.before(offset);
    let line_ends = above[above.trim_end().len()..].matches('\n').count();
    let gap = newline.repeat(if above.is_empty() { 0 } else { 2_usize.saturating_sub(line_ends) });
    let is_last = cx.text.after(offset).is_empty();
    let is_spaced = cx.text.after(offset).lines().next().is_some_and(|line| line.trim().is_empty());
    Edit::insert(offset, format!("{gap}{statement}{}", newline.repeat(if is_last || is_spaced { 1 } else { 2 })))
}

/// The start of the first line of code or comment after the header, or 0 if there is no header. The header is the
/// first paragraph of comments and those that hold the licence. It never takes in a comment that the Customizer reads.
fn below_header(cx: &Context<'_>) -> u32 {
    let whole = cx.text.whole();
    let mut tokens = cx.text.tokens(whole).peekable();
    let (mut offset, mut has_licence) = (0, false);
    while let Some(comment) = tokens.next_if(|token| token.kind == TokenKind::Comment) {
        let written = cx.text.slice(comment.span).to_lowercase();
        let is_block = written.starts_with("/*");
        let is_group_heading = is_block && written.contains('[') && cx.text.is_one_line(comment.span);
        if is_group_heading {
            break;
        }
        has_licence |= LICENCE_WORDS.iter().any(|word| written.contains(word));
        let Some(next) = tokens.peek().map(|token| token.span) else { return whole.end };
        let is_blank_below = cx.text.slice(span(comment.span.end, next.start)).matches('\n').count() > 1;
        // A comment directly above a definition describes it.
        let is_above_import = ["include", "use"].contains(&cx.text.slice(next).split('<').next().unwrap_or("").trim());
        let is_above_heading = cx.text.slice(next).strip_prefix("/*").is_some_and(|rest| rest.trim().starts_with('['));
        let ends_paragraph = is_blank_below || is_above_heading || (has_licence && (is_block || is_above_import));
        if ends_paragraph && cx.text.starts_line(next.start) {
            if offset == 0 || has_licence {
                offset = next.start - cx.text.column(next.start);
            }
            has_licence = false;
        }
    }
    offset
}
