//! Mutates real programs, and holds the two front ends and `fmt` to what they promise for any text.
//!
//! For a long run: `SCAD2_FUZZ_SECONDS=1800 cargo test --test it fuzz -- --ignored --nocapture`.
//! `SCAD2_FUZZ_SEED` is the first case's number.

use std::panic::{self, AssertUnwindSafe};
use std::path::Path;
use std::sync::Arc;
use std::time::{Duration, Instant};
use std::{env, fs};

use fastrand::Rng;
use scad2::limits::Limits;
use scad2::source::{self, Language, Source, Span};
use scad2::syntax::ast::{Stmt, StmtKind};
use scad2::syntax::tokens::{TokenKind, tokens};
use scad2::syntax::{self, walk::Part};

const WORDS: &str = "( ) [ ] { } , ; : ? = := -> << >> .. ... . :: # % * ! - + ^ / < > == && | ~ *. +* <. !. \
    if else for let each do in by while function module echo assert include use <a> legacy children true undef \
    a $b `in` 0 1. .5 1e 1e3 0x1F 2x \" \"s\" \"\\ ` /* */ // é \u{a0} \r \0";

/// These leave a valid program valid, so that `fmt` meets comments and breaks in every place.
const TRIVIA: [&str; 9] =
    ["\n", "\n\n", " ", "\r\n", " /* c */ ", " // c\n", "\n// c\n", "\n\n/* c\n d */", "/**/\n\n"];

#[derive(Debug, Default)]
struct Counts {
    cases: usize,
    openscad: usize,
    dialect: usize,
}

/// The project's programs, their translations, and the examples of the grammars and the documentation.
fn seeds() -> Vec<String> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let folders = ["corpus/traps", "docs", "grammars/scad2/test/corpus"];
    let mut seeds = Vec::new();
    for entry in
        folders.iter().flat_map(|folder| walkdir::WalkDir::new(root.join(folder)).sort_by_file_name()).flatten()
    {
        let Ok(text) = fs::read_to_string(entry.path()) else { continue };
        match entry.path().extension().and_then(|extension| extension.to_str()) {
            Some("scad") => seeds.extend(scad2::translate(&text).into_iter().chain([text.clone()])),
            Some("scad2") => seeds.push(text),
            Some("md") => seeds
                .extend(text.split("```scad2\n").skip(1).filter_map(|rest| Some(rest.split_once("```")?.0.to_owned()))),
            Some("txt") => {
                seeds.extend(text.split("===\n").filter_map(|rest| Some(rest.split_once("\n---")?.0.to_owned())))
            }
            _ => {}
        }
    }
    assert!(seeds.len() > 100);
    seeds
}

fn mutant(seeds: &[String], rng: &mut Rng) -> Vec<u8> {
    let words: Vec<&str> = WORDS.split(' ').filter(|word| !word.is_empty()).collect();
    let mut text = seeds[rng.usize(..seeds.len())].clone();
    let only_trivia = rng.u8(..3) == 0;
    for _ in 0..rng.usize(1..if only_trivia { 30 } else { 4 }) {
        let stretch = |text: &str, rng: &mut Rng| {
            let spans: Vec<Span> = tokens(text, Language::Dialect).map(|token| token.span).collect();
            let first = rng.usize(..spans.len().max(1));
            let last = (first + rng.usize(..3).pow(3)).min(spans.len().saturating_sub(1));
            spans.get(first).map_or(0..0, |span| span.to(spans[last]).range())
        };
        let (place, other) = (stretch(&text, rng), &seeds[rng.usize(..seeds.len())]);
        match if only_trivia { 0 } else { rng.u8(..6) } {
            0 => text.insert_str(place.start, TRIVIA[rng.usize(..TRIVIA.len())]),
            1 => text.replace_range(place, ""),
            2 => text.replace_range(place, words[rng.usize(..words.len())]),
            3 => text.insert_str(place.start, words[rng.usize(..words.len())]),
            4 => text.replace_range(place, &other[stretch(other, rng)]),
            _ => text.insert_str(place.start, &text[place].repeat(rng.usize(1..4))),
        }
    }
    let mut bytes = text.into_bytes();
    if rng.u8(..20) == 0 && !bytes.is_empty() {
        let at = rng.usize(..bytes.len());
        if rng.bool() { bytes[at] = rng.u8(..) } else { bytes.truncate(at) }
    }
    bytes
}

fn assert_spans_nest(part: Part<'_>, outer: Span, text: &str) {
    let span = match part {
        Part::Stmt(statement) => statement.span,
        Part::Expr(expression) => expression.span,
    };
    assert!(outer.contains(span) && text.get(span.range()).is_some(), "{span:?} is not in {outer:?}");
    part.children(&mut |child| assert_spans_nest(child, span, text));
}

/// Whether the text parses.
fn assert_front_end(source: &Arc<Source>, language: Language) -> bool {
    let pieces = syntax::highlight(&source.text, language);
    assert!(
        pieces.is_sorted_by(|a, b| a.0.end <= b.0.start)
            && pieces.iter().all(|piece| !source.slice(piece.0).is_empty())
    );
    let statements = match syntax::parse(source, language, &Limits::default()) {
        Ok(statements) => statements,
        Err(errors) => {
            let shown = errors[0].to_string();
            assert!(
                shown.contains("fuzz:") && !shown.contains("parser failed") && !shown.contains("fit the grammar"),
                "{shown}"
            );
            let (statements, errors) = syntax::parse_tolerant(source, language, &Limits::default());
            assert!(!errors.is_empty());
            let whole = Span::new(0, source.text.len());
            statements.iter().for_each(|statement| assert_spans_nest(Part::Stmt(statement), whole, &source.text));
            // A mistake is no reason to lose the statements before it.
            let with_first = Arc::new(Source::new("fuzz", format!("first = 1;\n{}", source.text)));
            let (statements, _) = syntax::parse_tolerant(&with_first, language, &Limits::default());
            assert!(!statements.is_empty(), "the {language:?} grammar rejects the repaired text");
            return false;
        }
    };
    for statement in &statements {
        assert_spans_nest(Part::Stmt(statement), Span::new(0, source.text.len()), &source.text);
        Part::Stmt(statement).children(&mut |part| {
            assert!(!matches!(part, Part::Expr(expression) if syntax::print_expression(expression).is_empty()));
        });
    }
    if matches!(statements[..], [Stmt { kind: StmtKind::Items(_), .. }]) {
        return false;
    }
    // What explains errors must find none where the grammar finds none.
    let with_last = Arc::new(Source::new("fuzz", format!("{}\n;\nlast = ;", source.text)));
    let (_, errors) = syntax::parse_tolerant(&with_last, language, &Limits::default());
    assert_eq!(errors.len(), 1, "{}", errors[0]);
    // Editors give the grammar the text itself, where scad2 gives it a skeleton.
    let mut parser = tree_sitter::Parser::new();
    parser.set_language(&syntax::grammar(language)).unwrap();
    let tree = parser.parse(&source.text, None).unwrap();
    assert!(!tree.root_node().has_error(), "the {language:?} grammar rejects it");
    for token in
        tokens(&source.text, language).filter(|token| !matches!(token.kind, TokenKind::Comment | TokenKind::Import))
    {
        let bytes = token.span.range();
        let node = tree.root_node().descendant_for_byte_range(bytes.start, bytes.end).unwrap();
        assert_eq!(node.byte_range(), bytes, "the {language:?} grammar splits it otherwise");
    }
    true
}

fn assert_formats(source: &Arc<Source>, width: usize) {
    let format = |source| {
        scad2::format::format(source, width, &Limits::default())
            .unwrap_or_else(|errors| panic!("width {width}: {}", errors[0]))
    };
    let once = Arc::new(Source::new("fuzz", format(source)));
    assert_eq!(format(&once), once.text);
}

fn fuzz(first: u64, mut goes_on: impl FnMut(&Counts) -> bool) -> Counts {
    let (seeds, mut counts, mut failures) = (seeds(), Counts::default(), 0);
    while goes_on(&counts) && failures < 5 {
        let case = first + counts.cases as u64;
        let mut rng = Rng::with_seed(case);
        counts.cases += 1;
        let Ok(text) = source::decode(mutant(&seeds, &mut rng)) else { continue };
        let source = Arc::new(Source::new("fuzz", text));
        let held = panic::catch_unwind(AssertUnwindSafe(|| {
            counts.openscad += usize::from(assert_front_end(&source, Language::OpenScad));
            if assert_front_end(&source, Language::Dialect) {
                counts.dialect += 1;
                assert_formats(&source, rng.usize(20..120));
            } else {
                syntax::parse_entry(&source, &Limits::default());
            }
        }));
        if held.is_err() {
            failures += 1;
            eprintln!("case {case}: {:?}", source.text);
        }
    }
    assert_eq!(failures, 0, "{counts:?}");
    counts
}

#[test]
fn mutants_parse_and_format_or_fail_with_a_place() {
    let counts = fuzz(0, |counts| counts.cases < 1500);
    assert!(counts.openscad > 100 && counts.dialect > 100, "{counts:?}");
}

#[test]
#[ignore = "runs for as long as it is asked to"]
fn mutants_at_length() {
    let setting = |name, default| env::var(name).map_or(default, |value| value.parse().unwrap());
    let end = Instant::now() + Duration::from_secs(setting("SCAD2_FUZZ_SECONDS", 60));
    let most = setting("SCAD2_FUZZ_CASES", u64::MAX);
    let goes_on = |counts: &Counts| Instant::now() < end && (counts.cases as u64) < most;
    eprintln!("{:?}", fuzz(setting("SCAD2_FUZZ_SEED", 1 << 32), goes_on));
}
