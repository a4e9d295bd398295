//! Pairs the lines of an old text with those of a new one.

use std::collections::BTreeSet;
use std::ops::Range;

use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices};

use crate::rewrite::{Applied, Translation};
use crate::source::Source;

/// Two texts, line by line. A line keeps its line end.
pub struct Lines<'a> {
    pub old: Vec<&'a str>,
    pub new: Vec<&'a str>,
    pub ops: Vec<DiffOp>,
    /// Why an exact form was written, with the index of its old line.
    pub reasons: BTreeSet<(usize, &'a str)>,
}

/// The indices of two lines that stand side by side.
#[derive(Clone, Copy, Debug)]
pub struct Row {
    pub old: Option<usize>,
    pub new: Option<usize>,
    pub is_changed: bool,
}

impl<'a> Lines<'a> {
    pub fn new(old: &'a str, new: &'a str) -> Self {
        let [old, new] = [old, new].map(|text| text.split_inclusive('\n').collect::<Vec<_>>());
        Self { ops: capture_diff_slices(Algorithm::Myers, &old, &new), old, new, reasons: BTreeSet::new() }
    }

    pub fn of_translation(original: &'a Source, translation: &'a Translation) -> Self {
        let reason = |applied: &'a Applied| Some((original.line(applied.old.start) - 1, applied.reason.as_deref()?));
        let reasons = translation.rewrites.iter().filter_map(reason).collect();
        Self { reasons, ..Self::new(&original.text, &translation.text) }
    }

    /// The changes, each with three lines around it.
    pub fn hunks(&self) -> Vec<Vec<DiffOp>> {
        similar::group_diff_ops(self.ops.clone(), 3)
    }

    /// Both lines of a row, without their line ends; empty where there is none.
    pub fn texts(&self, row: Row) -> [&'a str; 2] {
        [row.old.map(|at| self.old[at]), row.new.map(|at| self.new[at])]
            .map(|line| line.unwrap_or_default().trim_end_matches(['\r', '\n']))
    }
}

pub fn rows(op: &DiffOp) -> impl Iterator<Item = Row> {
    let (tag, old, new) = op.as_tag_tuple();
    let row = move |at| Row { old: old.clone().nth(at), new: new.clone().nth(at), is_changed: tag != DiffTag::Equal };
    (0..op.old_range().len().max(op.new_range().len())).map(row)
}

/// The bytes of each line that belong to words which the other line lacks.
pub fn changed_words(lines: [&str; 2]) -> [Vec<Range<usize>>; 2] {
    if lines.iter().any(|line| line.is_empty() || line.len() > 2000) {
        return Default::default();
    }
    let [old, new] = lines.map(words);
    let offset = |words: &[&str], count: usize| words[..count].iter().map(|word| word.len()).sum::<usize>();
    let mut changed: [Vec<_>; 2] = Default::default();
    for op in capture_diff_slices(Algorithm::Myers, &old, &new).iter().filter(|op| op.tag() != DiffTag::Equal) {
        for (side, (words, range)) in [(&old, op.old_range()), (&new, op.new_range())].into_iter().enumerate() {
            changed[side].extend((!range.is_empty()).then(|| offset(words, range.start)..offset(words, range.end)));
        }
    }
    changed
}

/// Names and numbers whole, and every other character by itself.
fn words(mut line: &str) -> Vec<&str> {
    let mut words = Vec::new();
    while let Some(first) = line.chars().next() {
        let name = line.find(|c: char| !(c.is_alphanumeric() || c == '_' || c == '$')).unwrap_or(line.len());
        let (word, rest) = line.split_at(name.max(first.len_utf8()));
        words.push(word);
        line = rest;
    }
    words
}
