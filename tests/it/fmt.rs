//! `scad2 fmt`.

use std::path::Path;
use std::sync::Arc;

use scad2::limits::Limits;
use scad2::source::Source;

use crate::support::Folder;

#[track_caller]
fn format(text: &str, width: usize) -> String {
    let source = Arc::new(Source::new("test.scad2", text));
    scad2::format::format(&source, width, &Limits::default()).unwrap_or_else(|errors| panic!("{}\n{text}", errors[0]))
}

#[track_caller]
fn assert_layouts(cases: &[(&str, &str)]) {
    for (text, expected) in cases {
        assert_eq!(format(text, 40), format!("{expected}\n"));
    }
}

#[test]
fn spacing_is_made_regular() {
    assert_layouts(&[
        ("include<a.scad>\n\n\n\nx=f( a=1,,b ,)+-2;", "include <a.scad>\n\nx = f(a = 1, b) + -2;"),
        ("for(i in 1 .. 2)if(i){a;}else b;", "for (i in 1..2) if (i) { a; } else b;"),
        ("r={a:1,...s}.[ #a ];o={a=1;b};", "r = {a: 1, ...s}.[#a];\no = { a = 1; b };"),
        ("x=[for(;i<2;i=1)m[..,1 ..2 by 1]];", "x = [\n    for (; i < 2; i = 1)\n        m[.., 1..2 by 1]\n];"),
    ]);
}

#[test]
fn tokens_that_would_run_together_keep_a_space() {
    assert_layouts(&[("x = [[1. .. 2], [0 .. .5], !. 5, - -1];", "x = [[1. ..2], [0.. .5], !. 5, - -1];")]);
}

#[test]
fn what_does_not_fit_breaks_at_the_outermost_place() {
    assert_layouts(&[
        (
            "translate([10, 20, 30]) rotate([90, 0, 0]) cube(10);",
            "translate([10, 20, 30])\n    rotate([90, 0, 0]) cube(10);",
        ),
        (
            "cylinder(h = height, r1 = bottom, r2 = top);",
            "cylinder(\n    h = height,\n    r1 = bottom,\n    r2 = top\n);",
        ),
        (
            "polygon([[0, 0], [10, 0], [10, 10], [5, 15], [0, 10]]);",
            "polygon([\n    [0, 0], [10, 0], [10, 10], [5, 15],\n    [0, 10],\n]);",
        ),
        (
            "f = n -> n < 0 ? \"negative\" : n == 0 ? \"zero\" : \"positive\";",
            "f = n ->\n    n < 0 ? \"negative\" :\n    n == 0 ? \"zero\" :\n    \"positive\";",
        ),
        (
            "size = is_list(given) ? given : [given, given];",
            "size = is_list(given)\n    ? given\n    : [given, given];",
        ),
        ("length = first_part + second_part + third_part;", "length = first_part + second_part\n    + third_part;"),
    ]);
}

#[test]
fn the_authors_breaks_stay_and_are_indented() {
    assert_layouts(&[
        ("a()\nb()\nc() << [d,\ne];", "a()\n    b()\n        c() << [\n            d,\n            e,\n        ];"),
        ("a()\n<< b()\n<< c();", "a()\n    << b()\n    << c();"),
        (
            "f = () ->\n{\nif (a)\nb;\nelse\n{\nc;\n}\n};",
            "f = () -> {\n    if (a)\n        b;\n    else {\n        c;\n    }\n};",
        ),
        ("m = [1, 0,\n0, 1];", "m = [\n    1, 0,\n    0, 1,\n];"),
        ("x = let a = 1 in do\na := 2;\nin a;", "x =\n    let a = 1 in do\n        a := 2;\n    in a;"),
    ]);
}

#[test]
fn comments_stay_with_what_they_describe() {
    assert_layouts(&[
        (
            "x = [a // one\n, b /* two */, /* three */ c\n// last\n];",
            "x = [\n    a, // one\n    b /* two */, /* three */ c,\n    // last\n];",
        ),
        ("a=1;       // one\nbcd=2;     // two", "a = 1;     // one\nbcd = 2;   // two"),
        ("cube(1); // a comment that runs far past the margin", "cube(1); // a comment that runs far past the margin"),
        ("a; /* one */ // two\nb; /* one */ // two", "a; /* one */ // two\nb; /* one */ // two"),
        ("f(\n/* a\n */b,   // one\nc,      // two\n);", "f(\n    /* a\n */ b,  // one\n    c  // two\n);"),
        ("// only a comment", "// only a comment"),
    ]);
}

#[test]
fn a_customizer_parameter_stays_on_the_line_of_its_annotation() {
    let text =
        "/* [Size] */\n// In mm\nsize = [100000, 200000, 300000, 400000, 500000]; // [0:9]\na = 1; b = 2; // [0:5]\n";
    assert_eq!(format(text, 30), text);
}

#[track_caller]
fn assert_kept(texts: &[&str]) {
    for text in texts {
        assert_eq!(format(text, 40), *text);
    }
}

#[test]
fn an_opening_comment_does_not_become_a_description() {
    assert_kept(&["// A box\n\nwidth = 10;\n", "/* A box */\n\nwidth = 10;\n", "// A box\nwidth = 10;\n"]);
}

#[test]
fn no_parameter_gains_or_loses_a_description_range_group_or_its_place_in_the_form() {
    let cases = [
        "  // not a description\n  a = 1;\n",
        "// of both\na = 1; b = 2;\n",
        "n = [100000, 200000, 300000, 400000, 500000]; /* mm */ // [0:8]\n",
        "size = [1, // [0:9]\n  2];\n",
        "a\n= 1; // [0:9]\n",
        "cube(1); a = 1; // [0:9]\n",
        "/* [Hidden] */ a = 1; b = 2;\n",
        "a = 1; r = { w = 1; };\n",
        "r = {w: 1};\n// of both, since a record does not end the form\na = 1; b = 2;\n",
        " // c\nsize = 2\n// d\n;\necho(size);\n",
    ];
    for case in cases {
        let laid_out = format(&format!("x=f(1);\n{case}y=f(2);\n"), 40);
        assert_eq!(laid_out, format!("x = f(1);\n{case}y = f(2);\n"));
        assert_kept(&[case, &laid_out]);
    }
    assert_layouts(&[("// of both\na=1;b=2;", "// of both\na = 1; b = 2;"), ("a=1;b=2;", "a = 1;\nb = 2;")]);
}

#[test]
fn signs_that_are_lined_up_stay_so() {
    assert_kept(&[
        "w      = 1;\n// tall\nheight = 2;\na_much_longer_name = 3;\nd      = 4;\n",
        "f(\n    r      = 1,\n    center = true\n);\n",
    ]);
    assert_layouts(&[
        ("w     =1;\nheight=2;", "w      = 1;\nheight = 2;"),
        ("w\t\t= 1;\nheight\t= 2;", "w       = 1;\nheight  = 2;"),
        ("w   = 1;\nheight  = 2;", "w = 1;\nheight = 2;"),
    ]);
}

#[test]
fn the_columns_of_a_table_and_of_annotations_stay() {
    assert_kept(&[
        "t = [\n    [\"M2\",   15,  2.2],\n    [\"M10\", 100, 10.5],\n];\n",
        "t = [\n    {size: \"M2\",  d: 2},\n    {size: \"M10\", d: 10},\n];\n",
        "a  = 3;    // [1:5]\n// Depth\nbb = 40;   // [20:80]\n",
    ]);
    assert_layouts(&[("t = [\n[1,   2],\n[30,4],\n];", "t = [\n    [1, 2],\n    [30, 4],\n];")]);
}

#[test]
fn a_table_keeps_its_rows() {
    assert_kept(&[
        "t = [\n    [\"M3\", m3_pitch, 5.5, 2.4, true, [1, 2], undef],\n    [\"M4\", 0.7],\n];\n",
        "t = [\n    [33, \"!\", [\n        [3, 0],\n        [5, 1],\n    ]],\n];\n",
    ]);
    assert_layouts(&[(
        "row = [alpha, beta, gamma, delta, epsilon, zeta];",
        "row = [\n    alpha, beta, gamma, delta, epsilon,\n    zeta,\n];",
    )]);
}

#[test]
fn a_file_of_points_keeps_its_lines() {
    let text = format!("points = [\n{}];\n", "[1.5,2.5],[3.5,4.5],[5.5,6.5],[7.5,8.5],\n".repeat(50));
    assert_eq!(format(&text, 40).lines().count(), text.lines().count());
}

#[test]
fn an_include_in_a_list_is_an_item_and_its_file_is_left() {
    assert_layouts(&[("p=[[0,0],include<more.scad>];", "p = [[0, 0], include <more.scad>];")]);
    assert_kept(&["[0,0],[1,2],\n[3,4]"]);
}

#[test]
fn the_version_statement_is_laid_out() {
    assert_layouts(&[
        ("openscad  \"2025.07.18\" ;\n\nx=1;", "openscad \"2025.07.18\";\n\nx = 1;"),
        ("openscad(\"2025.07.18\",enable=\"roof\");", "openscad(\"2025.07.18\", enable = \"roof\");"),
    ]);
}

#[test]
fn line_ends_and_the_insides_of_strings_are_kept() {
    assert_eq!(
        format("x=\"a \n b\";\r\n\r\ny=[1,\r\n2];\r\n", 40),
        "x = \"a \n b\";\r\n\r\ny = [\r\n    1,\r\n    2,\r\n];\r\n"
    );
}

#[test]
fn the_translated_corpus_keeps_its_comments_and_behaviour_and_settles() {
    let folder = Folder::with(&[]);
    let corpus = Path::new(env!("CARGO_MANIFEST_DIR")).join("corpus");
    for topic in ["traps", "projects"] {
        let original = corpus.join(topic).to_string_lossy().into_owned();
        folder.scad2(&["migrate", &original, "-o", topic]).exits(0);
        let comments = || -> Vec<String> {
            let texts =
                folder.files().into_iter().filter(|name| name.ends_with(".scad2")).map(|name| folder.read(&name));
            let of = |text: String| -> Vec<String> {
                scad2::syntax::comments(&text)
                    .into_iter()
                    .map(|span| text[span.range()].trim_end().to_owned())
                    .collect()
            };
            texts.flat_map(of).collect()
        };
        let before = comments();
        folder.scad2(&["fmt", "--width", "40", topic]).exits(0).prints(".scad2");
        folder.scad2(&["fmt", "--width", "40", "--check", topic]).exits(0);
        assert_eq!(comments(), before);
        folder.scad2(&["check", &original, topic]).exits(0).prints("same");
    }
}

#[test]
fn check_lists_what_would_change_and_writes_nothing() {
    let folder = Folder::with(&[("a.scad2", "x=1;"), ("b.scad2", "x = 1;\n"), ("c.scad", "x=1;")]);
    assert_eq!(folder.scad2(&["fmt", "--check", "."]).exits(1).stdout, "a.scad2\n");
    assert_eq!(folder.read("a.scad2"), "x=1;");
    folder.scad2(&["fmt", "."]).exits(0).reports("1 file changed, 1 already");
    assert_eq!([folder.read("a.scad2"), folder.read("c.scad")], ["x = 1;\n", "x=1;"]);
}

#[test]
fn a_file_that_does_not_parse_is_left_and_the_others_are_laid_out() {
    let folder = Folder::with(&[("a.scad2", "x=(1;"), ("b.scad2", "{a:1}")]);
    folder.scad2(&["fmt", "."]).exits(1).reports("a.scad2:1");
    assert_eq!([folder.read("a.scad2"), folder.read("b.scad2")], ["x=(1;", "{a: 1}\n"]);
}

#[test]
fn the_settings_give_the_width_and_what_to_pass_over() {
    let long = "cylinder(h = height, r = radius);\n";
    let settings = "width = 30\nexclude = [\"vendor\"]\n";
    let folder = Folder::with(&[("scad2.toml", settings), ("a.scad2", long), ("vendor/b.scad2", "x=1;")]);
    folder.scad2(&["fmt", "--check", "--width", "80", "."]).exits(0);
    folder.scad2(&["fmt", "--check", "--exclude", "a.scad2", "a.scad2"]).exits(0);
    assert_eq!(folder.scad2(&["fmt", "."]).exits(0).stdout, "a.scad2\n");
}

#[cfg(unix)]
#[test]
fn hard_links_and_symbolic_links_stay_links() {
    let folder = Folder::with(&[("a.scad2", "x=1;")]);
    std::fs::hard_link(folder.path("a.scad2"), folder.path("twin.scad2")).unwrap();
    std::os::unix::fs::symlink("a.scad2", folder.path("link.scad2")).unwrap();
    folder.scad2(&["fmt", "link.scad2"]).exits(0);
    assert!(folder.path("link.scad2").is_symlink());
    assert_eq!(folder.read("twin.scad2"), "x = 1;\n");
}

#[test]
fn a_file_in_an_old_encoding_is_written_as_utf_8() {
    let folder = Folder::with(&[]);
    folder.write("a.scad2", b"x=\"\xcf\xf0\xe8\xe2\xe5\xf2\";");
    folder.scad2(&["fmt", "--encoding", "windows-1251", "."]).exits(0);
    assert_eq!(folder.read("a.scad2"), "x = \"Привет\";\n");
}

#[test]
fn standard_input_goes_to_standard_output() {
    let folder = Folder::with(&[]);
    assert_eq!(folder.scad2_with_input(&["fmt", "-"], "x=1;").exits(0).stdout, "x = 1;\n");
    assert_eq!(folder.scad2_with_input(&["fmt", "--check", "-"], "x=1;").exits(1).stdout, "");
}

#[test]
fn openscad_files_and_missing_paths_are_refused() {
    let folder = Folder::with(&[("a.scad", "x=1;")]);
    folder.scad2(&["fmt", "a.scad"]).exits(2).reports("scad2 migrate");
    folder.scad2(&["fmt", "."]).exits(2).reports("no .scad2 files");
    folder.scad2(&["fmt", "absent"]).exits(2).reports("cannot read absent");
}
