//! Breaks translations in many ways, and expects `check` to notice whenever the result changes.
//!
//! Whether it did is judged from the CSG text and echoes that `run` would print, by the comparer that is used
//! against real OpenSCAD. That shares no code with the comparison under test.

use std::collections::BTreeMap;
use std::path::Path;

use scad2::check::Silent;
use scad2::migrate::{self, Existing, MemoryFiles};
use scad2::openscad::Reference;
use scad2::project::Project;
use scad2::source::{Language, Span};
use scad2::syntax::ast::{BinaryOp, Expr, ExprKind, StmtKind};
use scad2::syntax::walk::Part;
use scad2::{Verdict, eval, workers};

use crate::generated::{limits, program::generate};

const KINDS: [&str; 7] = ["operator", "number", "bound", "order", "nesting", "loss", "modifier"];
/// For each program, of each kind.
const MUTANTS: usize = 2;

type Mutation = (&'static str, Span, String);

fn mutations(text: &str) -> Vec<Mutation> {
    let mut found: Vec<Mutation> = Vec::new();
    let of = |span: Span| &text[span.range()];
    let swaps = |spans: Vec<Span>| {
        let swap = |a: Span, b: Span| format!("{}{}{}", of(b), &text[a.end as usize..b.start as usize], of(a));
        spans.windows(2).map(|pair| ("order", pair[0].to(pair[1]), swap(pair[0], pair[1]))).collect::<Vec<_>>()
    };
    for statement in &Project::in_memory().parse("", Language::Dialect, text).statements {
        Part::Stmt(statement).walk(&mut |part| {
            let (span, kind) = match part {
                Part::Expr(Expr { span, kind }) => (*span, kind),
                Part::Stmt(statement) => {
                    if matches!(statement.kind, StmtKind::Expr(_)) {
                        found.push(("loss", statement.span, String::new()));
                        found.extend(
                            ["%", "#"]
                                .map(|mark| ("modifier", statement.span, format!("{mark}{}", of(statement.span)))),
                        );
                    }
                    return true;
                }
            };
            match kind {
                ExprKind::Number(value) => {
                    found.extend([1.0, 0.01].map(|more| ("number", span, (value + more).to_string())))
                }
                ExprKind::Binary(op, a, b) => {
                    let others = match op {
                        BinaryOp::Add | BinaryOp::Divide => ["-", "*"],
                        BinaryOp::Subtract | BinaryOp::Multiply => ["+", "/"],
                        BinaryOp::Less | BinaryOp::Equal | BinaryOp::Or => [">=", "&&"],
                        _ => ["<", "||"],
                    };
                    found.extend(
                        others.map(|other| ("operator", span, format!("{} {other} {}", of(a.span), of(b.span)))),
                    );
                }
                ExprKind::Range(range) => {
                    for end in range.first.iter().chain(&range.last) {
                        found
                            .extend(["+", "-"].map(|sign| ("bound", end.span, format!("({}) {sign} 1", of(end.span)))));
                    }
                }
                ExprKind::List(items) => {
                    found.extend(swaps(items.iter().map(|item| item.span).collect()));
                    found.push(("nesting", span, format!("[{}]", of(span))));
                    let nested =
                        items.iter().filter(|item| matches!(item.kind, ExprKind::List(_) | ExprKind::Block(_)));
                    found.extend(nested.map(|item| ("nesting", item.span, format!("each {}", of(item.span)))));
                }
                ExprKind::Block(statements) => found.extend(swaps(statements.iter().map(|inner| inner.span).collect())),
                _ => {}
            }
            true
        });
    }
    found
}

/// What a user would see; `None` if it does not start or a limit stops it.
fn visible(language: Language, text: &str) -> Option<Reference> {
    let (project, _) = MemoryFiles::project(&[], limits());
    let outcome = eval::run(
        &project,
        &project.parse("model", language, text),
        &eval::Options { preview: true, ..Default::default() },
    );
    let is_known = outcome.failure.as_ref().is_none_or(|failure| failure.kind == eval::FailureKind::Runtime);
    is_known.then(|| Reference::from_outcome(&outcome, Path::new("")))
}

fn verdict(old: &str, new: &str) -> Verdict {
    let (project, layout) = MemoryFiles::project(&[("model.scad", old), ("model.scad2", new)], limits());
    let options = migrate::Options { existing: Existing::Require, ..Default::default() };
    migrate::migrate(&project, layout, &options, &Silent).files.remove(0).verdict
}

/// The kinds of the mutants that changed the result, all of which were caught.
fn mutate(seed: u64) -> Vec<&'static str> {
    let [(_, original)] = &generate(seed)[..] else { return Vec::new() };
    let Some(before) = visible(Language::OpenScad, original).filter(|seen| seen.failure.is_none()) else {
        return Vec::new();
    };
    let translation = scad2::migrate(original).unwrap().text;
    assert!(!matches!(verdict(original, &translation), Verdict::Different(_)), "seed {seed} differs unbroken");
    let mut all = mutations(&translation);
    fastrand::Rng::with_seed(seed).shuffle(&mut all);
    let chosen = KINDS.iter().flat_map(|kind| all.iter().filter(move |mutation| mutation.0 == *kind).take(MUTANTS));
    let effective = chosen.filter_map(|(kind, span, text)| {
        let mut mutant = translation.clone();
        mutant.replace_range(span.range(), text);
        let change = before.difference(&visible(Language::Dialect, &mutant)?)?;
        let found = verdict(original, &mutant);
        assert!(
            matches!(found, Verdict::Different(_)),
            "seed {seed}, {kind}: {change}\n{original}\n{mutant}\n{found:?}"
        );
        Some(*kind)
    });
    effective.collect()
}

#[test]
fn check_reports_every_mutant_whose_visible_result_changed() {
    let mut caught: BTreeMap<&str, usize> = BTreeMap::new();
    let seeds: Vec<u64> = (0..300).collect();
    workers::map(&seeds, |&seed| mutate(seed))
        .into_iter()
        .flatten()
        .for_each(|kind| *caught.entry(kind).or_default() += 1);
    println!("{caught:?}");
    assert!(KINDS.iter().all(|kind| caught.get(kind).is_some_and(|count| *count >= 20)), "too few mutants: {caught:?}");
}
