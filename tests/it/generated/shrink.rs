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

pub fn shrink(mut program: Program, still_fails: &dyn Fn(&Program) -> bool) -> Program {
    loop {
        let before = program.clone();
        for file in 0..program.len() {
            let (mut all, mut next) = (cuts(&program[file].1), 0);
            while let Some((span, shorter)) = all.get(next) {
                let mut smaller = program.clone();
                smaller[file].1.replace_range(span.range(), shorter);
                if still_fails(&smaller) {
                    program = smaller;
                    all = cuts(&program[file].1);
                } else {
                    next += 1;
                }
            }
        }
        if program == before {
            return program;
        }
    }
}
