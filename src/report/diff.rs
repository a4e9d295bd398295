//! Old text against new: as a patch, side by side, or as counts.

use std::collections::BTreeMap;
use std::ops::Range;

use anstyle::{AnsiColor, Color, Style};
use similar::udiff::UnifiedHunkHeader;
use similar::{DiffOp, DiffTag};
use unicode_width::UnicodeWidthChar;

use super::lines::{Lines, changed_words, rows};
use super::{counted, paint};
use crate::rewrite::Applied;

/// Of the old side, and of the new.
const STYLES: [Style; 2] = [
    Style::new().fg_color(Some(Color::Ansi(AnsiColor::Red))),
    Style::new().fg_color(Some(Color::Ansi(AnsiColor::Green))),
];
const HEADING: Style = Style::new().bold();
const HUNK: Style = Style::new().fg_color(Some(Color::Ansi(AnsiColor::Cyan)));
const NO_LINE_END: &str = "\n\\ No newline at end of file\n";

/// An old and a new text, with the names to show for them.
pub struct FileDiff<'a> {
    pub names: [String; 2],
    pub lines: Lines<'a>,
}

impl FileDiff<'_> {
    /// The reasons follow the `@@`, where `patch` allows any text.
    fn hunk_heading(&self, hunk: &[DiffOp], color: bool) -> String {
        let is_inside = |line: usize| hunk.iter().any(|op| op.old_range().contains(&line));
        let reasons = self.lines.reasons.iter().filter(|(line, _)| is_inside(*line));
        let reasons: Vec<String> = reasons
            .map(|(line, reason)| format!(" line {}: {}", line + 1, reason.replace(['\r', '\n'], " ")))
            .collect();
        format!("{}{}\n", paint(UnifiedHunkHeader::new(hunk), HUNK, color), reasons.join(";"))
    }

    fn heading(&self, color: bool) -> String {
        // `patch` reads a name up to a tab, or else up to a space.
        let [old, new] =
            self.names.each_ref().map(|name| format!("{name}{}", if name.contains(' ') { "\t" } else { "" }));
        format!("{}\n{}\n", paint(format!("--- {old}"), HEADING, color), paint(format!("+++ {new}"), HEADING, color))
    }

    /// Without colour, this is a patch. Empty if nothing changed.
    pub fn unified(&self, color: bool) -> String {
        let mut text = String::new();
        for hunk in self.lines.hunks() {
            text += &self.hunk_heading(&hunk, color);
            for op in &hunk {
                let is_equal = op.tag() == DiffTag::Equal;
                for side in if is_equal { 0..1 } else { 0..2 } {
                    for row in rows(op) {
                        let lines = [row.old.map(|at| self.lines.old[at]), row.new.map(|at| self.lines.new[at])];
                        let Some(line) = lines[side] else { continue };
                        let sign = if is_equal { " " } else { ["-", "+"][side] };
                        if color && !is_equal {
                            let texts = self.lines.texts(row);
                            text += &paint(sign, STYLES[side], true);
                            text += &emphasized(texts[side], &changed_words(texts)[side], STYLES[side]);
                            text += if line.ends_with('\n') { "\n" } else { NO_LINE_END };
                        } else {
                            text.extend([sign, line, if line.ends_with('\n') { "" } else { NO_LINE_END }]);
                        }
                    }
                }
            }
        }
        if text.is_empty() { text } else { self.heading(color) + &text }
    }

    /// A patch for a file whose bytes are not its text, because of its encoding: it replaces every line.
    pub fn whole_file_patch(&self, bytes: &[u8]) -> Vec<u8> {
        let old: Vec<&[u8]> = bytes.split_inclusive(|&byte| byte == b'\n').collect();
        let new = &self.lines.new;
        let mut patch =
            format!("{}@@ -1,{} +{},{} @@\n", self.heading(false), old.len(), new.len().min(1), new.len()).into_bytes();
        for (sign, line) in
            old.into_iter().map(|line| (b'-', line)).chain(new.iter().map(|line| (b'+', line.as_bytes())))
        {
            patch.push(sign);
            patch.extend(line);
            patch.extend(if line.ends_with(b"\n") { "" } else { NO_LINE_END }.bytes());
        }
        patch
    }

    /// Two columns that fill `width`. A line that is too long goes on in the next row.
    pub fn side_by_side(&self, width: usize, color: bool) -> String {
        let digits = self.lines.old.len().max(self.lines.new.len()).to_string().len();
        let room = (width.saturating_sub(3) / 2).saturating_sub(digits + 1).max(10);
        let mut text = String::new();
        for hunk in self.lines.hunks() {
            text += &self.hunk_heading(&hunk, color);
            for row in hunk.iter().flat_map(rows) {
                let texts = self.lines.texts(row);
                let words = if row.is_changed && color { changed_words(texts) } else { Default::default() };
                let style = |side: usize| (row.is_changed && color).then_some(STYLES[side]);
                let cells = [0, 1].map(|side| wrapped(texts[side], &words[side], style(side), room));
                let mark = match (row.old, row.new) {
                    (None, _) => '>',
                    (_, None) => '<',
                    _ if row.is_changed => '|',
                    _ => ' ',
                };
                for part in 0..cells[0].len().max(cells[1].len()) {
                    let [old, new] = [(row.old, &cells[0]), (row.new, &cells[1])].map(|(line, cells)| {
                        let number = line.filter(|_| part == 0).map_or(String::new(), |line| (line + 1).to_string());
                        let (cell, used) = cells.get(part).map_or(("", 0), |(cell, used)| (cell, *used));
                        format!("{number:>digits$} {cell}{}", " ".repeat(room.saturating_sub(used)))
                    });
                    text.extend([format!("{old} {mark} {new}").trim_end(), "\n"]);
                }
            }
        }
        if text.is_empty() { text } else { self.heading(color) + &text }
    }

    /// Lines removed, and lines added.
    pub fn counts(&self) -> [usize; 2] {
        let changes = self.lines.ops.iter().filter(|op| op.tag() != DiffTag::Equal);
        changes.fold([0, 0], |[old, new], op| [old + op.old_range().len(), new + op.new_range().len()])
    }
}

/// `line` in `style`, with `words` standing out.
fn emphasized(line: &str, words: &[Range<usize>], style: Style) -> String {
    let (mut text, mut at) = (String::new(), 0);
    for word in words {
        text += &paint(&line[at..word.start], style, true);
        text += &paint(&line[word.clone()], style.invert(), true);
        at = word.end;
    }
    text + &paint(&line[at..], style, true)
}

/// The pieces of a line that fit in `room` columns, each with its width.
fn wrapped(line: &str, words: &[Range<usize>], style: Option<Style>, room: usize) -> Vec<(String, usize)> {
    let mut pieces = vec![(0..0, 0)];
    for (at, c) in line.char_indices() {
        let width = if c == '\t' { 4 } else { c.width().unwrap_or(0) };
        match pieces.last_mut() {
            Some((piece, used)) if *used + width <= room => (piece.end, *used) = (at + c.len_utf8(), *used + width),
            _ => pieces.push((at..at + c.len_utf8(), width)),
        }
    }
    let show = |(piece, used): (Range<usize>, usize)| {
        let inside = |at: usize| at.clamp(piece.start, piece.end) - piece.start;
        let words: Vec<_> =
            words.iter().map(|word| inside(word.start)..inside(word.end)).filter(|word| !word.is_empty()).collect();
        let text = &line[piece];
        (style.map_or(text.to_owned(), |style| emphasized(text, &words, style)).replace('\t', "    "), used)
    };
    pieces.into_iter().map(show).collect()
}

/// One file's line of [`stat`].
pub struct Counts<'a> {
    pub name: String,
    pub lines: [usize; 2],
    pub rewrites: &'a [Applied],
}

/// The changed lines of each file, and the edits of each rule.
pub fn stat(files: &[Counts<'_>], color: bool) -> String {
    let changed: Vec<_> = files.iter().filter(|file| file.lines != [0, 0]).collect();
    let width = changed.iter().map(|file| file.name.chars().count()).max().unwrap_or_default();
    let lines = |[old, new]: [usize; 2]| {
        format!("{} {}", paint(format!("-{old}"), STYLES[0], color), paint(format!("+{new}"), STYLES[1], color))
    };
    let mut text: String =
        changed.iter().map(|file| format!("{:width$} | {}\n", file.name, lines(file.lines))).collect();
    let mut by_rule: BTreeMap<&str, usize> = BTreeMap::new();
    let edits = changed.iter().flat_map(|file| file.rewrites).filter(|applied| applied.edited);
    edits.for_each(|applied| *by_rule.entry(applied.rule.name).or_default() += 1);
    let mut by_rule: Vec<_> = by_rule.into_iter().collect();
    by_rule.sort_by_key(|(_, count)| std::cmp::Reverse(*count));
    let total = [0, 1].map(|side| changed.iter().map(|file| file.lines[side]).sum());
    text += &format!("{} of {} changed, {}\n", changed.len(), counted(files.len(), "file"), lines(total));
    text.extend(by_rule.iter().map(|(rule, count)| format!("{count:>7}  {rule}\n")));
    text
}
