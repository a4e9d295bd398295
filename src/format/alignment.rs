//! Finds the `=` signs that the author has lined up, so that they stay in a column.

use rustc_hash::FxHashMap;

use crate::syntax::concrete::{Concrete, Node, NodeKind};

/// A `name =` that begins its line.
struct NameAndSign {
    sign: usize,
    name_width: usize,
    name_column: usize,
    sign_column: usize,
}

impl NameAndSign {
    fn is_padded(&self) -> bool {
        self.sign_column > self.name_column + self.name_width + 1
    }
}

/// The number of spaces before each `=` that is lined up with a sibling's, by the sign's token.
pub fn aligned_signs(file: &Concrete<'_>) -> FxHashMap<usize, usize> {
    let mut spaces = FxHashMap::default();
    for parent in file.root().descendants() {
        let mut run: Vec<NameAndSign> = Vec::new();
        for item in parent.children().filter_map(|child| name_and_sign(file, child)) {
            match run.first() {
                Some(first) if item.sign_column == first.sign_column => {}
                // A name that is too long for the column does not end it.
                Some(first) if item.sign_column > first.sign_column && !item.is_padded() => {
                    if run.iter().any(NameAndSign::is_padded) {
                        continue;
                    }
                    run.clear();
                }
                _ => record(&std::mem::take(&mut run), &mut spaces),
            }
            run.push(item);
        }
        record(&run, &mut spaces);
    }
    spaces
}

/// Keeps the author's column, unless a name touches its sign there.
fn record(run: &[NameAndSign], spaces: &mut FxHashMap<usize, usize>) {
    if run.len() < 2 || !run.iter().any(NameAndSign::is_padded) {
        return;
    }
    let width = |item: &NameAndSign| (item.sign_column - item.name_column).max(item.name_width + 1);
    let column = run.iter().map(width).max().unwrap_or_default();
    spaces.extend(run.iter().map(|item| (item.sign, column - item.name_width)));
}

fn name_and_sign(file: &Concrete<'_>, node: Node<'_>) -> Option<NameAndSign> {
    let (name, sign) = (node.first(), node.first() + 1);
    if !matches!(node.kind(), NodeKind::Definition | NodeKind::NamedArgument | NodeKind::Parameter)
        || file.spelling(sign) != "="
    {
        return None;
    }
    let (name_span, sign_span) = (file.tokens[name].span, file.tokens[sign].span);
    let before = &file.text[..name_span.start as usize];
    let earlier_lines = before.trim_end_matches([' ', '\t']);
    let between = &file.text[name_span.end as usize..sign_span.start as usize];
    if !(earlier_lines.is_empty() || earlier_lines.ends_with('\n')) || !between.trim_matches([' ', '\t']).is_empty() {
        return None;
    }
    let name_column = column_after(0, &before[earlier_lines.len()..]);
    let name_width = name_span.range().len();
    Some(NameAndSign { sign, name_width, name_column, sign_column: column_after(name_column + name_width, between) })
}

/// The column after `text`, which starts at `column`. Tab stops are four apart.
pub fn column_after(column: usize, text: &str) -> usize {
    text.chars().fold(column, |column, character| if character == '\t' { column / 4 * 4 + 4 } else { column + 1 })
}
