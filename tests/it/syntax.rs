//! What the two parsers accept, how they group it, and what they say about the rest.

use std::sync::Arc;

use scad2::limits::Limits;
use scad2::source::{Language, Source, decode};
use scad2::syntax::ast::{ExprKind, Stmt, StmtKind};
use scad2::syntax::{self, Class};

use crate::support::Folder;

fn parse(text: &str, language: Language) -> Result<Vec<Stmt>, scad2::Diagnostic> {
    syntax::parse(&Arc::new(Source::new("test", text)), language, &Limits::default()).map_err(|mut all| all.remove(0))
}

/// The value of the last definition, with its grouping shown.
#[track_caller]
fn printed(text: &str, language: Language) -> String {
    match &parse(text, language).unwrap().last().unwrap().kind {
        StmtKind::Define(definition) => syntax::print_expression(&definition.value),
        other => panic!("{other:?}"),
    }
}

#[track_caller]
fn assert_printed(language: Language, cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        assert_eq!(printed(&format!("x = {expression};"), language), *expected, "{expression}");
    }
}

/// `¦` marks where each error should point.
#[track_caller]
fn assert_errors(language: Language, cases: &[(&str, &str)]) {
    for (marked, expected) in cases {
        let error = parse(&marked.replace('¦', ""), language).expect_err(marked);
        assert!(error.to_string().contains(expected), "{marked}\n{error}");
        assert_eq!(error.place.as_ref().map(|(_, span)| span.start as usize), marked.find('¦'), "{marked}\n{error}");
    }
}

#[test]
fn the_oddities_that_openscad_accepts_parse() {
    for text in [
        "608zz = 1; 1e = 2; 1e3x = 3; $1 = 4; module 3d() {}",
        "echo(, 1,, 2); echo([,,], [1,, 2,,]); module m(,) {} module n(, a,, b,,) {}",
        "use = 1; include = 2; in = 3; while = 4; use(); echo(use, include);",
        "each(1) cube(); for() let() assert() echo();",
        "module m() a = 1; module n() module o(); module p() function f() = 1;",
        "union() { { a = 1; } ; include <a.scad> }",
        "include\n<a // b.scad> use<c.scad>include <>",
        "echo(\u{a0}1);\recho(2); // no line end",
        "%#!*if (a) ; else *b();",
        "x = [1, (for (i = v) i), let (a = 1) (each a), for (; false; ) 1];",
        "a = 1;\u{feff}b = 2;",
        "a = include <a> b = [include <b> include <c> [1], include <d>]; f(include <e>);",
        "",
    ] {
        parse(text, Language::OpenScad).unwrap();
    }
}

#[test]
fn what_openscad_rejects_is_rejected_in_plain_words() {
    assert_errors(
        Language::OpenScad,
        &[
            ("x = ¦1\ny = 2;", "expected `;` after this, found `y`"),
            ("cube(1¦)\nx = 2;", "expected `;` after this"),
            ("union() { cube(1¦) }", "expected `;` after this, found `}`"),
            ("cube¦;", "expected `=` or `(`"),
            ("x = ¦;", "expected an expression, found `;`"),
            ("x = [1 ¦2];", "expected `,` or `]`"),
            ("x = f(1 ¦2);", "expected `,` or `)`"),
            ("x = a ? b¦;", "expected `:`"),
            ("if (a ¦= 1) b();", "`==` compares"),
            ("x = 1 + ¦let (a = 1) a;", "expected an expression"),
            ("x = let (a = 1)¦;", "expected the body of this `let`"),
            ("function f(x) ¦1;", "expected `=`"),
            ("module ¦for() {}", "expected a name"),
            ("¦each = 1;", "`each` is a keyword"),
            ("echo(,¦);", "expected an expression"),
            ("x = [,¦1];", "expected `,` or `]`"),
            ("x = [(¦for (i = v) i)];", "expected an expression"),
            ("%¦{ cube(); }", "expected"),
            ("if (a) b ¦= 1;", "expected `(`"),
            ("cube(); ¦else sphere();", "follows no `if`"),
            ("union() { ¦module m() {} }", "cannot be defined among children"),
            ("module m() { ¦use <a.scad> }", "only at the top level"),
            ("x = 2 * ¦include <a.txt>;", "put it in parentheses"),
            ("x = [¦include <a.txt> * 2];", "put it in parentheses"),
            ("x = [1¦; 2];", "commas between its items"),
            ("f = x ¦=> x;", "`function(x) …`"),
            ("[1, 2], [3 ¦4],", "expected `,` or `]`"),
            ("cube(1¦)", "expected `;` after this, found the end"),
            ("cube(¦[1, 2);", "this `[` is never closed"),
            ("module m() ¦{\n  if (a) { b(); }\n", "this `{` is never closed"),
            ("cube(1); ¦}", "nothing to close"),
            ("x = ¦\"abc;", "this string is never closed"),
            ("x = \"a;\ny = \"b¦\";", "begins on line 1 runs past"),
            ("cube(); ¦/* a", "this comment is never closed"),
            ("¦include <a.scad", "this path is never closed"),
            ("x = ¦“a”;", "straight double quotes"),
            ("gr¦ö\u{df}e = 1;", "only ASCII letters"),
            ("¦$ = 1;", "unexpected character `$`"),
            ("x = ¦1e999;", "too large"),
            ("¦// a\rcube(1);\r", "carriage returns alone"),
        ],
    );
}

/// The right sides are what OpenSCAD 2021.01 echoes for a function with the left side as its body.
#[test]
fn expressions_group_and_print_as_in_openscad() {
    let cases = [
        ("-2 ^ 2 ^ -a * b", "(-(2 ^ (2 ^ -a)) * b)"),
        ("a || b && !c == d < e + f % g", "(a || (b && (!c == (d < (e + (f % g))))))"),
        ("a - b - c < d < e", "((((a - b) - c) < d) < e)"),
        ("a ? b : c ? d : let (e = 1) e + 1", "(a ? b : (c ? d : let(e = 1) (e + 1)))"),
        (
            "[+a, - -1, -(2), (a)(1), f(1)(2), a.x(1), (a + 1)[0]]",
            "[a, --1, -2, a(1), (f(1))(2), (a.x)(1), (a + 1)[0]]",
        ),
        ("[1e6, 1234567.5, 1., .5e1, 010, x*.5, a>.5]", "[1e+6, 1.23457e+6, 1, 5, 10, (x * 0.5), (a > 0.5)]"),
        ("[[1, -2], [1:2], [a ? 1 : 2:3:4]]", "[[1, -2], [1 : 2], [(a ? 1 : 2) : 3 : 4]]"),
        ("[assert(a), echo(b = 1) -2]", "[assert(a), echo(b = 1) -2]"),
        ("[for (a = 1, b = 2) if (a) b else each c]", "[for(a = 1) (for(b = 2) (if(a) (b) else (each (c))))]"),
        ("[for (a = 1; a < 2; a = a + 1, b = 1) a]", "[for(a = 1;(a < 2);a = (a + 1), b = 1) a]"),
        ("[let (a = 1) a, let (a = 1) each a]", "[let(a = 1) a, let(a = 1) (each (a))]"),
        (r#""\x41\u03a9\U01F600 \q\x80\u12 \x00\ud800 \t\"\\""#, r#""AΩ😀 qx80u12    \t\"\\""#),
        ("\"a\nb\r\nc\"", r#""ab\rc""#),
    ];
    assert_printed(Language::OpenScad, &cases);
    assert_printed(Language::Dialect, &cases);
}

#[test]
fn newer_openscad_has_bitwise_operators_and_trailing_commas() {
    assert_printed(
        Language::OpenScad,
        &[("a < b | c & ~d << 1 + 2", "(a < (b | (c & shl(~d, (1 + 2)))))"), ("f(0xfF, a >> 1,)", "f(255, shr(a, 1))")],
    );
}

#[test]
fn a_hex_word_is_a_name_only_in_a_file_that_binds_or_calls_it() {
    for binding in ["0x10 = 5;", "function f(0x10) = 1;", "for (0x10 = v);", "module 0x10() {}"] {
        assert_eq!(printed(&format!("{binding} x = [0x10, 0x11];"), Language::OpenScad), "[0x10, 17]");
    }
    assert_eq!(printed("`0x10` = 5; x = [0x10, `0x10`];", Language::Dialect), "[16, 0x10]");
}

#[test]
fn a_path_keeps_its_spaces_but_not_its_tabs_and_line_breaks() {
    for (text, path) in [("include < a b.scad>", " a b.scad"), ("include <\td/\ni.scad\n>", "d/i.scad")] {
        assert!(matches!(&parse(text, Language::OpenScad).unwrap()[0].kind, StmtKind::Include(it) if it.path == path));
    }
}

#[test]
fn the_dialect_groups_chains_to_the_right() {
    assert_printed(
        Language::Dialect,
        &[
            ("-f g x ^ 2 + 1", "(-(f(g(x)) ^ 2) + 1)"),
            ("f << g << a + b", "(f << (g << (a + b)))"),
            ("f g << x", "f((g << x))"),
            ("f g(1)[2].a", "f(g(1)[2].a)"),
            ("[%t u << [a], !t << b, #t << c]", "[%t((u << [a])), !(t << b), #(t << c)]"),
            ("t #u(1)", "(t << #u(1))"),
            ("t for (i in 1..2) if (i) a else b", "t(for(i = [1 : 2]) (if(i) (a) else (b)))"),
            ("a -> (b, c = 1) -> () -> f << a", "function(a) function(b, c = 1) function() (f << a)"),
            ("let a = 1; b = 2; in do a := 2; b := 3; in a", "let(a = 1, b = 2) do a := 2; b := 3 in a"),
            ("[#a == #b, #f(1), r.[#a], `in`.`by`]", "[(#a == #b), #f(1), r[#a], in.by]"),
            ("[a *. b +* c, a >. 5 &&. !.b, 2.*3.]", "[((a *. b) +* c), ((a >. 5) &&. !.b), (2 * 3)]"),
            ("[m[.., 0], s[a, b..c], [1. .. 2.]]", "[m[[ : ], 0], s[a, [b : c]], [1 : 2]]"),
        ],
    );
}

#[test]
fn dialect_statements_end_where_openscad_ends_them() {
    for statements in [
        &["if (c) a; else if (d) { b; } /* or */ else t(v) if (e) f; else g;", "h;"][..],
        &["t(v) { a; }", "[b];", "{ c }", "(d);", "for (i = r) { e; }", "%f;", "{}", "*g;", "{}", "#h;", "{}", "!i;"],
        &["t(v) << { a; }", "b;", "if (c) d else { e; }", "-1;"],
        &["for (i = r);", "a;", "if (c); else b;", ";", "{a = 1}.a;"],
        &["include <a.scad>", "use <b.scad2>", "f = () -> { c; };", "legacy;"],
    ] {
        let text = statements.join("\n");
        let parsed = parse(&text, Language::Dialect).unwrap();
        assert_eq!(parsed.iter().map(|statement| &text[statement.span.range()]).collect::<Vec<_>>(), statements);
    }
}

#[test]
fn a_hash_before_a_name_highlights_only_in_a_statement() {
    let folder = Folder::with(&[("a.scad2", "wing = cube(1); #wing; if (true) scale(2) << #wing; echo([#wing]);")]);
    let run = folder.scad2(&["run", "a.scad2", "-o", "-"]).exits(0).reports("ECHO: [#wing]");
    assert_eq!(run.stdout.matches('#').count(), 2, "{}", run.stdout);
}

#[test]
fn braces_with_a_field_or_only_spreads_are_a_record() {
    let is_record = |text: &str| match &parse(&format!("x = {text};"), Language::Dialect).unwrap()[0].kind {
        StmtKind::Define(definition) => matches!(definition.value.kind, ExprKind::Record(_)),
        other => panic!("{other:?}"),
    };
    for text in ["{a: 1}", "{\"x y\": 1, [#k]: 2,}", "{...r}", "{for (r in rs) ...r}", "{if (c) ...r else a: 1}"] {
        assert!(is_record(text), "{text}");
    }
    for text in ["{}", "{a = 1, b = a}", "{ ...shapes; }", "{ c ? a : b }", "{ [1:2] }", "{ a; ...shapes }"] {
        assert!(!is_record(text), "{text}");
    }
}

#[test]
fn mistakes_in_the_dialect_come_with_the_right_spelling() {
    assert_errors(
        Language::Dialect,
        &[
            ("¦module peg() {}", "write `peg = function(…) -> { … };`"),
            ("function ¦area(r) = 1;", "write `area = function(…) -> …;`"),
            ("f = function(x) ¦x;", "expected `->`"),
            ("¦in = 25.4;", "put it in backticks"),
            ("x = 2 * ¦by;", "needs backticks"),
            ("x = ¦608zz;", "needs backticks"),
            ("a = f(x¦)\nb = 2;", "expected `;` after this, found `b`"),
            ("f = () -> { a; ¦}\ncube(1);", "expected `;` after this"),
            ("cube(1¦)", "expected `;` after this, found the end"),
            ("x = [0¦...5];", "a range is written"),
            ("x = 1¦..5;", "a range is written in brackets"),
            ("x = ¦+* a;", "expected an expression"),
            ("x = [¦1..];", "needs both ends"),
            ("x = [1, 2, ¦3..5];", "brackets of its own"),
            ("x = [1, ¦3..9 by 2];", "not both"),
            ("x = let a = 1 ¦2;", "expected `;` or `in`"),
            ("x = [0..2¦..n - 1];", "`[0..n - 1 by 2]`"),
            ("x = let t = 0 in do for (i in 1..3) t ¦= t + i in t;", "write `t := …`"),
            ("x = let t = 0 in do for (i in 1..3) (echo(i); t ¦= i) in t;", "write `t := …`"),
            ("x = let t = 0 in do t +¦= 1 in t;", "`x := x + …`"),
            ("x = let t = 0 in do for (i in 1..3) ¦{ t := t + i; } in t;", "group statements with parentheses"),
            ("f = x ¦=> x;", "is written `x -> …`"),
            ("f = (a, b) ¦=> a;", "is written `x -> …`"),
            ("y = map(x ¦=> x);", "is written `x -> …`"),
            ("union() << [cube(1)¦; sphere(1)];", "commas between its items"),
            ("openscad ¦2021.01;", "in quotes"),
            ("openscad ¦\"snapshot\";", "by date"),
            ("openscad ¦\"2019.05\";", "the date of a later snapshot"),
            ("cube(1); ¦openscad \"2025.07.18\";", "must be the first statement"),
            ("openscad(\"2025.07.18\", enable = [¦\"rof\"]);", "did you mean `roof`"),
            ("x = {a: 1 ¦b: 2};", "expected `,` or `}`"),
            ("x = {a¦, b};", "a list is written"),
            ("x = {a: 1, ¦b = 2};", "expected a field"),
        ],
    );
}

#[test]
fn a_syntax_error_shows_the_file_the_line_and_an_excerpt() {
    let folder = Folder::with(&[("a.scad", "cube(1);\nsphere(r = );\n")]);
    folder.scad2(&["run", "a.scad"]).exits(1).reports("a.scad:2:12").reports("sphere(r = );").reports("an expression");
}

#[test]
fn nesting_past_the_limit_is_an_error_and_long_chains_are_not() {
    let arms: Vec<String> = (0..5000).map(|arm| format!("if (x == {arm}) echo({arm});")).collect();
    let long = format!("x = 4999; {} echo(0{});", arms.join(" else "), "+1".repeat(10_000));
    for name in ["a.scad", "a.scad2"] {
        let folder = Folder::with(&[(name, &long)]);
        folder.scad2(&["run", name]).exits(0).reports("ECHO: 4999").reports("ECHO: 10000");
        for deep in ["[".repeat(100_000) + &"]".repeat(100_000), "-".repeat(100_000) + "1"] {
            folder.write(name, format!("x = {deep};"));
            folder.scad2(&["run", name]).exits(1).reports("nested more than 20000 levels").reports("--limit nesting");
        }
    }
}

#[test]
fn a_deep_file_is_parsed_and_dropped_on_a_small_stack() {
    let text = format!("x = {}1;", "-".repeat(19_000));
    let work = move || scad2::project::Project::in_memory().parse("a.scad", Language::OpenScad, text).errors.len();
    assert_eq!(std::thread::Builder::new().stack_size(256 << 10).spawn(work).unwrap().join().unwrap(), 0);
}

#[test]
fn comment_marks_in_strings_and_paths_are_text() {
    let text = "include <a//b> /* c */ x = \"//d\\\"/*\"; // e\r\n/*/ f */";
    let found: Vec<&str> = syntax::comments(text).into_iter().map(|span| &text[span.range()]).collect();
    assert_eq!(found, ["/* c */", "// e", "/*/ f */"]);
}

#[test]
fn text_that_does_not_parse_is_still_coloured() {
    let text = "use <a> if (f($fn, x, 1 \"s\" // c";
    let pieces = syntax::highlight(text, Language::OpenScad).into_iter();
    let found: Vec<_> = pieces.map(|(span, class)| (&text[span.range()], class)).collect();
    use Class::*;
    let expected = [("use ", Keyword), ("<a>", String), ("if", Keyword), ("f", Function), ("$fn", Special)];
    assert_eq!(found, [&expected[..], &[("1", Number), ("\"s\"", String), ("// c", Comment)]].concat());
}

#[test]
fn every_common_encoding_gives_the_same_text() {
    let text = "x = \"né €\";\u{a0}\r\n";
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{text}");
    for bytes in [
        text.into(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(text, u16::to_le_bytes),
        utf16(text, u16::to_be_bytes),
        b"x = \"n\xe9 \x80\";\xa0\r\n".to_vec(),
    ] {
        assert_eq!(decode(bytes).as_deref(), Ok(text));
    }
}

#[test]
fn one_latin_1_comment_does_not_spoil_the_utf_8_strings() {
    assert_eq!(decode(b"// \xa9\nx = \"\xc3\xa9\";".to_vec()).unwrap(), "// ©\nx = \"é\";");
}

#[test]
fn binary_and_damaged_files_are_named_as_such() {
    assert!(decode(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR".to_vec()).unwrap_err().contains("binary"));
    assert!(decode(b"\xff\xfex\0=".to_vec()).unwrap_err().contains("UTF-16"));
}

#[test]
fn a_cached_library_gives_the_same_result_and_an_edit_is_seen() {
    let library = |factor: u32| (0..300).map(|n| format!("function f{n}(x) = x * {factor};\n")).collect::<String>();
    let folder = Folder::with(&[("a.scad", "include <lib.scad>\nuse <empty.scad>\necho(f7(3));"), ("empty.scad", "")]);
    let entries = || std::fs::read_dir(folder.path("cache")).map_or(0, Iterator::count);
    for (factor, cache, expected, stored) in
        [(2, "off", 6, 0), (2, "cache", 6, 1), (2, "cache", 6, 1), (3, "cache", 9, 2)]
    {
        folder.write("lib.scad", library(factor));
        let run = crate::support::Run::of(folder.command(&["run", "a.scad"]).env("SCAD2_CACHE", cache));
        run.exits(0).reports(&format!("ECHO: {expected}"));
        assert_eq!(entries(), stored);
    }
}

#[test]
fn a_file_of_bare_items_is_one_statement_in_both_languages() {
    for language in [Language::OpenScad, Language::Dialect] {
        for (text, count) in [("[0, 0], [1, -2]", 2), ("// x\n1, 2, f(3),\n", 3), ("[[1]]", 1), ("for (i = v) [i]", 1)]
        {
            let parsed = parse(text, language).unwrap();
            assert!(
                matches!(&parsed[..], [Stmt { kind: StmtKind::Items(items), .. }] if items.len() == count),
                "{text}"
            );
        }
    }
    assert!(matches!(parse("[1, 2];", Language::OpenScad).unwrap()[0].kind, StmtKind::Items(_)));
}

#[test]
fn syntax_that_only_some_versions_take_is_located() {
    let text = "module m(a = f(1),) {} function g(b,) = function(c,) 1; f(a,); g(, b); x = [1,, 2, ]; y = ~a & 0x1F; 0x2 = \"|,,\"; /* |\u{feff} */\u{feff}z = 0x2 || a && b;";
    let found = syntax::versioned_syntax(text, &parse(text, Language::OpenScad).unwrap());
    let shown: Vec<String> = found.iter().map(|(it, span)| format!("{it:?} {}", &text[span.range()])).collect();
    let expected = "TrailingCommas ,;RepeatedCommas ,;RepeatedCommas ,;BitwiseOperators ~;BitwiseOperators &;BitwiseOperators 0x1F;\
        HexadecimalNames 0x2;ByteOrderMarks \u{feff};HexadecimalNames 0x2";
    assert_eq!(shown.join(";"), expected);
}

/// The line of each error, and the top-level statements that were kept.
fn tolerantly(text: &str, language: Language) -> (Vec<usize>, usize) {
    let (statements, errors) =
        syntax::parse_tolerant(&Arc::new(Source::new("test", text)), language, &Limits::default());
    (errors.iter().map(|error| error.position().unwrap().1).collect(), statements.len())
}

#[test]
fn every_error_of_a_file_is_found_once_and_the_rest_is_kept() {
    let old = "a = ;\nmodule m(r) {\n  cube([1, 2);\n  b = 1\n  sphere(r));\n}\nc = \"x;\nd = [1 2];\ne = \"y\";";
    assert_eq!(tolerantly(old, Language::OpenScad), (vec![1, 3, 4, 5, 7, 8], 5));
    let new = "a = 1 +;\nm = r -> {\n  w = r.;\n  cube(w\n};\nmodule n() { x; }\nb = [1..];\na = 2;\nc = y -> do y := 1 in y;";
    assert_eq!(tolerantly(new, Language::Dialect), (vec![1, 3, 4, 6, 7, 8, 9], 4));
}

#[test]
fn indentation_says_which_brace_is_never_closed() {
    let text = "module a() {\n  union() {\n    cube(1);\n}\nmodule b() {\n}\n";
    assert_eq!(tolerantly(text, Language::OpenScad), (vec![2], 2));
}
