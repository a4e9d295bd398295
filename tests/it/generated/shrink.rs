//! Cuts a program down to the part that shows a fault.

use scad2::project::Project;
use scad2::source::{Language, Span};
use scad2::syntax::{self, walk::Part};

use super::program::Program;

fn span(part: Part<'_>) -> Span {
    match part {
        Part::Stmt(statement) => statement.span,
        Part::Expr(expr) => expr.span,
    }
}

/// Ways to make a text shorter: each part gives way to nothing, or to one of its own parts.
fn cuts(text: &str) -> Vec<(Span, String)> {
    let uncommented = syntax::comments(text).into_iter().rev().fold(text.to_owned(), |mut text, comment| {
        text.replace_range(comment.range(), "");
        text
    });
    let mut cuts = vec![(Span::new(0, text.len()), uncommented)];
    for statement in &Project::in_memory().parse("", Language::OpenScad, text).statements {
        Part::Stmt(statement).walk(&mut |part| {
            let least: &[&str] = if matches!(part, Part::Stmt(_)) { &["", ";", "cube(1);"] } else { &["1"] };
            cuts.extend(least.iter().map(|least| (span(part), (*least).to_owned())));
            part.children(&mut |inner| cuts.push((span(part), text[span(inner).range()].to_owned())));
            true
        });
    }
    cuts.extend(syntax::comments(text).into_iter().map(|comment| (comment, String::new())));
    cuts.retain(|(span, shorter)| shorter.len() < span.range().len());
    cuts
}

/// `first_failing` gets up to `batch` smaller programs at a time, and finds the first that still shows the fault.
pub fn shrink(mut program: Program, batch: usize, first_failing: &dyn Fn(&[Program]) -> Option<usize>) -> Program {
    loop {
        let before = program.clone();
        for file in 0..program.len() {
            let (mut all, mut next) = (cuts(&program[file].1), 0);
            while next < all.len() {
                let cut = |(span, shorter): &(Span, String)| {
                    let mut smaller = program.clone();
                    smaller[file].1.replace_range(span.range(), shorter);
                    smaller
                };
                let mut smaller: Vec<Program> = all[next..].iter().take(batch).map(cut).collect();
                let found = first_failing(&smaller);
                next += found.unwrap_or(smaller.len());
                if let Some(found) = found {
                    program = smaller.swap_remove(found);
                    all = cuts(&program[file].1);
                }
            }
        }
        if program == before {
            return program;
        }
    }
}
