//! Keeps what OpenSCAD's Customizer shows. It reads a file line by line, so white space matters to it: a
//! parameter's range is the comment on its first line, its description a `//` that begins the line above, its group
//! the last one-line `/* */` on an earlier line, and it stops at the line of the first `{`.

use crate::source::Source;
use crate::syntax::concrete::{Concrete, Node, NodeKind};

/// What the Customizer reads for one parameter.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Control<'a> {
    /// The comment that gives its range or menu.
    annotation: Option<&'a str>,
    /// Whether it comes before the line of the first `{`.
    is_shown: bool,
    pub description: Option<&'a str>,
    /// How many groups have begun.
    group: usize,
}

/// For each top-level statement, its control if it gives a name a literal value.
pub fn controls<'a>(file: &Concrete<'a>, source: &Source) -> Vec<Option<Control<'a>>> {
    // A record was a call of `object` in OpenSCAD, which ends nothing.
    let opens_record = |token: usize| token + 2 < file.tokens.len() && file.spelling(token + 2) == ":";
    let first_brace = (0..file.tokens.len()).find(|&token| file.spelling(token) == "{" && !opens_record(token));
    let stop_line = first_brace.map_or(usize::MAX, |token| source.line(file.tokens[token].span.start));
    let is_group = |comment: &str| comment.starts_with("/*") && !comment.contains('\n');
    let groups = file.comments.iter().filter(|comment| is_group(&file.text[comment.range()]));
    let group_lines: Vec<usize> = groups.map(|comment| source.line(comment.start)).collect();
    let control_on = |line: usize| {
        let is_shown = line < stop_line;
        let above = line.checked_sub(2).map(|above| &file.text[source.line_starts()[above] as usize..]);
        let description = above.and_then(|above| above.strip_prefix("//")?.lines().next()).map(str::trim);
        Control {
            annotation: annotation(file, source, line),
            is_shown,
            description: description.filter(|description| is_shown && !description.is_empty()),
            group: if is_shown { group_lines.partition_point(|&group| group < line) } else { 0 },
        }
    };
    let mut last: Option<(usize, Control<'a>)> = None;
    let control = |statement: Node<'_>| {
        if !is_parameter(statement) {
            return None;
        }
        let line = source.line(file.tokens[statement.first()].span.start);
        last = last.filter(|&(known, _)| known == line).or_else(|| Some((line, control_on(line))));
        last.map(|(_, control)| control)
    };
    file.root().children().map(control).collect()
}

fn is_parameter(statement: Node<'_>) -> bool {
    use NodeKind::*;
    let is_literal =
        |part: Node<'_>| matches!(part.kind(), Number | String | True | False | List | Unary | Parenthesized);
    statement.kind() == Definition && statement.descendants().skip(2).all(is_literal)
}

/// The `//` comment on a line, if it can be a range, menu or step, and at most one statement ends before it.
fn annotation<'a>(file: &Concrete<'a>, source: &Source, line: usize) -> Option<&'a str> {
    let start = source.line_starts()[line - 1];
    let later = &file.comments[file.comments.partition_point(|comment| comment.start < start)..];
    let mut on_line = later.iter().take_while(|comment| source.line(comment.start) == line);
    let (comment, text) = on_line.find_map(|span| Some((span, file.text[span.range()].strip_prefix("//")?.trim())))?;
    let token_at = |offset: u32| file.tokens.partition_point(|token| token.span.start < offset);
    let semicolons = (token_at(start)..token_at(comment.start)).filter(|&token| file.spelling(token) == ";").count();
    let can_annotate = text.starts_with(|first: char| first.is_ascii_digit() || "[.-".contains(first));
    (semicolons < 2 && can_annotate).then_some(text)
}

/// The text of `new`, with the lines of each statement that is `changed` put back as they are in `old`.
///
/// The two are the same program. The comments above such a statement are put back with it.
pub fn restore_lines(old: &Concrete<'_>, new: &Concrete<'_>, changed: &[bool]) -> String {
    let (mut text, mut old_start, mut new_start, mut restores) = (String::new(), 0, 0, false);
    let statements = old.root().children().zip(new.root().children());
    for (number, (old_statement, new_statement)) in statements.enumerate() {
        // Where a `;` has moved above a comment, the two texts have no place in common to be cut at.
        if let Some(old_end) = line_end_before(old, old_statement)
            && let Some(new_end) = line_end_before(new, new_statement)
            && comments_before(old, old_end) == comments_before(new, new_end)
        {
            text.push_str(if restores { &old.text[old_start..old_end] } else { &new.text[new_start..new_end] });
            (old_start, new_start, restores) = (old_end, new_end, false);
        }
        restores |= changed[number];
    }
    text + if restores { &old.text[old_start..] } else { &new.text[new_start..] }
}

/// Where the line of the previous statement ends, if `statement` begins on a later one.
fn line_end_before(file: &Concrete<'_>, statement: Node<'_>) -> Option<usize> {
    let mut end = file.tokens[statement.first().checked_sub(1)?].span.end;
    let start = file.tokens[statement.first()].span.start;
    let later = &file.comments[file.comments.partition_point(|comment| comment.start < end)..];
    for comment in later.iter().take_while(|comment| comment.start < start) {
        if file.text[end as usize..comment.start as usize].contains('\n') {
            break;
        }
        end = comment.end;
    }
    file.text[end as usize..start as usize].contains('\n').then_some(end as usize)
}

fn comments_before(file: &Concrete<'_>, offset: usize) -> usize {
    file.comments.partition_point(|comment| (comment.start as usize) < offset)
}
