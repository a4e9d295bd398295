//! Compares two CSG texts, ignoring only grouping that cannot change the solid.

use std::sync::LazyLock;

use regex::Regex;

use crate::stack;

/// Six printed digits may differ by one in the last, where two C libraries round a sine differently.
const RELATIVE_TOLERANCE: f64 = 1.1e-5;
const ABSOLUTE_TOLERANCE: f64 = 1e-9;

/// The characters shown on each side of a difference.
const CONTEXT: usize = 40;

static NUMBER: LazyLock<Option<Regex>> =
    LazyLock::new(|| Regex::new(r"-?(?-u:\b)[0-9]+(?:\.[0-9]+)?(?:e[-+]?[0-9]+)?").ok());

#[derive(Default)]
struct Node<'a> {
    /// `name(arguments)`
    head: &'a str,
    is_background: bool,
    is_highlighted: bool,
    children: Vec<Self>,
}

impl Drop for Node<'_> {
    fn drop(&mut self) {
        stack::descend(|| self.children.clear());
    }
}

pub fn difference(theirs: &str, ours: &str) -> Option<String> {
    if theirs == ours {
        return None;
    }
    match (parse(theirs), parse(ours)) {
        (Some(theirs), Some(ours)) => node_difference(&theirs, &ours, &mut Vec::new()),
        (None, _) => Some("OpenSCAD's CSG text cannot be read".to_owned()),
        (_, None) => Some("the CSG text of scad2 cannot be read".to_owned()),
    }
}

/// The whole text as one group, simplified.
fn parse(mut text: &str) -> Option<Node<'_>> {
    let mut open = vec![Node { head: "group()", is_background: false, is_highlighted: false, children: Vec::new() }];
    // The depth of the outermost open node with `%`, and of the one with `#`.
    let mut marked_at: [Option<usize>; 2] = [None; 2];
    while let Some(start) = text.find(|letter: char| !letter.is_whitespace() && !matches!(letter, '%' | '#')) {
        let (marks, rest) = text.split_at(start);
        if let Some(after) = rest.strip_prefix('}') {
            let closed = open.pop()?.simplified();
            open.last_mut()?.children.push(closed);
            text = after;
            continue;
        }
        // The string of a `text` is written as it is, line breaks included, and `$fs` comes after it.
        let skipped = if rest.starts_with("text(") { rest.find("$fs = ")? } else { 0 };
        let line_end = rest[skipped..].find('\n').map_or(rest.len(), |at| skipped + at);
        let line = rest[..line_end].trim_end();
        let head = line.strip_suffix([';', '{'])?.trim_end();
        // A mark holds for all that is beneath it, and under `lazy-union` OpenSCAD repeats it there.
        let is_new = |mark: char, depth: Option<usize>| marks.contains(mark) && depth.is_none();
        marked_at = marked_at.map(|depth| depth.filter(|&depth| depth < open.len()));
        let (is_background, is_highlighted) = (is_new('%', marked_at[0]), is_new('#', marked_at[1]));
        marked_at = [
            marked_at[0].or(is_background.then_some(open.len())),
            marked_at[1].or(is_highlighted.then_some(open.len())),
        ];
        let node = Node { head, is_background, is_highlighted, children: Vec::new() };
        if line.ends_with('{') {
            open.push(node)
        } else {
            open.last_mut()?.children.push(node)
        }
        text = &rest[line_end..];
    }
    open.pop().filter(|_| open.is_empty()).map(Node::simplified)
}

impl Node<'_> {
    fn name(&self) -> &str {
        self.head.split('(').next().unwrap_or_default()
    }

    fn marks(&self) -> String {
        [("%", self.is_background), ("#", self.is_highlighted)]
            .iter()
            .filter(|mark| mark.1)
            .map(|mark| mark.0)
            .collect()
    }

    /// Opens the plain groups among its children, unless they are operands, and replaces a group by its only child.
    fn simplified(mut self) -> Self {
        let operands = match self.name() {
            "intersection" | "minkowski" => self.children.len(),
            "difference" => self.children.iter().position(|child| !child.is_background).map_or(0, |first| first + 1),
            _ => 0,
        };
        for mut child in self.children.split_off(operands) {
            if child.name() == "group" && !child.is_background && !child.is_highlighted {
                self.children.append(&mut child.children);
            } else {
                self.children.push(child);
            }
        }
        let is_wrapper = self.name() == "group" && self.children.len() == 1;
        match self.children.pop_if(|only| is_wrapper && !only.is_background) {
            Some(mut only) => {
                only.is_background |= self.is_background;
                only.is_highlighted |= self.is_highlighted;
                only
            }
            None => self,
        }
    }
}

fn node_difference(theirs: &Node, ours: &Node, path: &mut Vec<String>) -> Option<String> {
    let counts = [theirs, ours].map(|node| node.children.len());
    let here = if theirs.marks() != ours.marks() || theirs.name() != ours.name() {
        Some(format!("OpenSCAD has {}{}, scad2 has {}{}", theirs.marks(), theirs.name(), ours.marks(), ours.name()))
    } else {
        text_difference(theirs.head, ours.head).or_else(|| {
            let [theirs_count, ours_count] = counts;
            (theirs_count != ours_count)
                .then(|| format!("{} has {theirs_count} children in OpenSCAD, {ours_count} in scad2", theirs.name()))
        })
    };
    if let Some(here) = here {
        let shown = &path[path.len().saturating_sub(6)..];
        return Some(if shown.is_empty() { here } else { format!("in {}: {here}", shown.join("/")) });
    }
    theirs.children.iter().zip(&ours.children).enumerate().find_map(|(at, (a, b))| {
        path.push(format!("{}[{at}]", theirs.name()));
        let found = stack::descend(|| node_difference(a, b, path));
        path.pop();
        found
    })
}

/// Where two texts part, allowing for the last of six digits.
pub fn text_difference(theirs: &str, ours: &str) -> Option<String> {
    if theirs == ours {
        return None;
    }
    let next_number = |text: &str, from: usize| {
        NUMBER
            .as_ref()
            .and_then(|number| number.find_at(text, from))
            .map_or(text.len()..text.len(), |found| found.range())
    };
    let (mut at_theirs, mut at_ours) = (0, 0);
    while at_theirs < theirs.len() || at_ours < ours.len() {
        let (a, b) = (next_number(theirs, at_theirs), next_number(ours, at_ours));
        if theirs[at_theirs..a.start] != ours[at_ours..b.start] || !are_close(&theirs[a.clone()], &ours[b.clone()]) {
            let alike = theirs[at_theirs..].bytes().zip(ours[at_ours..].bytes()).take_while(|(a, b)| a == b).count();
            let (theirs, ours) = (around(theirs, at_theirs + alike), around(ours, at_ours + alike));
            return Some(format!("OpenSCAD has `{theirs}`, scad2 has `{ours}`"));
        }
        (at_theirs, at_ours) = (a.end, b.end);
    }
    None
}

fn are_close(a: &str, b: &str) -> bool {
    a == b
        || a.parse::<f64>()
            .ok()
            .zip(b.parse::<f64>().ok())
            .is_some_and(|(x, y)| (x - y).abs() <= ABSOLUTE_TOLERANCE.max(RELATIVE_TOLERANCE * x.abs().max(y.abs())))
}

fn around(text: &str, at: usize) -> &str {
    &text[text.floor_char_boundary(at.saturating_sub(CONTEXT))..text.floor_char_boundary(at + CONTEXT)]
}

#[cfg(test)]
mod tests {
    use super::*;

    /// One node to a line, as in real CSG text.
    fn differ(theirs: &str, ours: &str) -> Option<String> {
        let lines = |text: &str| text.replace(';', ";\n").replace('{', "{\n").replace('}', "}\n");
        difference(&lines(theirs), &lines(ours))
    }

    #[test]
    fn grouping_that_cannot_change_the_solid_is_ignored() {
        assert_eq!(differ("group() { a(); group(); group() { b(); } }", "a(); b();"), None);
        assert_eq!(differ("difference() { a(); group() { b(); c(); } }", "difference() { a(); b(); c(); }"), None);
        assert_eq!(differ("#group() { a(); }", "#a();"), None);
        assert_eq!(differ("#hull() { #a(); #b(); } c();", "#hull() { a(); b(); } c();"), None);
        assert!(differ("#hull() { a(); } #c();", "#hull() { a(); } c();").is_some());
    }

    #[test]
    fn operands_and_modifiers_count() {
        assert!(differ("difference() { group() { a(); b(); } c(); }", "difference() { a(); b(); c(); }").is_some());
        assert!(differ("intersection() { a(); group(); }", "intersection() { a(); }").is_some());
        assert!(differ("hull() { %a(); }", "hull() { a(); }").is_some());
        assert!(differ("a(); b();", "b(); a();").is_some());
    }

    #[test]
    fn numbers_may_differ_only_in_the_sixth_digit() {
        assert_eq!(differ("a(r = 1.23457e+06, x = 1e-17);", "a(r = 1.23456e+6, x = 0);"), None);
        let found = differ("hull() { a(r1 = 2.5); }", "hull() { a(r1 = 2.5001); }");
        assert_eq!(found.unwrap(), "in hull[0]: OpenSCAD has `a(r1 = 2.5)`, scad2 has `a(r1 = 2.5001)`");
        assert!(differ("a(r = -2);", "a(r = 2);").is_some());
        assert!(text_difference("ECHO: 1", "ECHO: 1, 2").is_some());
    }

    #[test]
    fn a_text_may_hold_line_breaks() {
        assert!(
            difference("text(text = \"a;\n}\", $fs = 2);\n", "group() {\ntext(text = \"a;\n}\", $fs = 2);\n}")
                .is_none()
        );
    }
}
