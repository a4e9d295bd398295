//! `textmetrics` and `fontmetrics` on a font that the test makes, so that none need be installed.

use crate::support::{Folder, Run};

fn words(words: &[i16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_be_bytes()).collect()
}

/// The TrueType font "Tiny", of 1000 units to the em. Its `A` is a triangle from (100, -50) to (500, 700), 600 wide.
fn tiny_font() -> Vec<u8> {
    let family: Vec<i16> = "TinyRegular".bytes().map(i16::from).collect();
    let tables = [
        (b"cmap", words(&[0, 1, 0, 3, 0, 12, 6, 12, 0, 65, 1, 1])),
        (
            b"glyf",
            [words(&[1, 100, -50, 500, 700, 2, 0]), vec![1; 3], words(&[100, 200, 200, -50, 750, -750]), vec![0]]
                .concat(),
        ),
        (
            b"head",
            words(&[
                1, 0, 1, 0, 0, 0, 0x5F0F, 0x3CF5, 11, 1000, 0, 0, 0, 0, 0, 0, 0, 0, 100, -50, 500, 700, 0, 8, 2, 0, 0,
            ]),
        ),
        (b"hhea", words(&[1, 0, 800, -200, 100, 600, 0, 0, 500, 1, 0, 0, 0, 0, 0, 0, 0, 2])),
        (b"hmtx", words(&[300, 0, 600, 100])),
        (b"loca", words(&[0, 0, 15])),
        (b"maxp", words(&[1, 0, 2, 3, 1, 0, 0, 1, 0, 0, 0, 0, 0, 0, 0, 0])),
        (b"name", [words(&[0, 2, 30, 3, 1, 0x409, 1, 8, 0, 3, 1, 0x409, 2, 14, 8]), words(&family)].concat()),
    ];
    let (mut font, mut bodies) = (words(&[1, 0, tables.len() as i16, 128, 3, 0]), Vec::new());
    for (tag, body) in &tables {
        let offset = 12 + 16 * tables.len() + bodies.len();
        font.extend([&tag[..], &words(&[0, 0, 0, offset as i16, 0, body.len() as i16])].concat());
        bodies.extend(body);
        bodies.resize(bodies.len().next_multiple_of(4), 0);
    }
    [font, bodies].concat()
}

fn run(model: &str) -> Run {
    let folder = Folder::with(&[("a.scad", &format!("use <tiny.ttf>\n{model}"))]);
    folder.write("tiny.ttf", tiny_font());
    folder.scad2(&["run", "a.scad", "--openscad-version", "2025.07.18", "--enable", "textmetrics"])
}

/// The numbers are those that OpenSCAD 2025.07.18 gives for this font.
#[test]
fn text_is_measured_in_a_font_that_the_model_uses() {
    run("echo(textmetrics(\"AA\", 10, \"tiny:style=Regular\", halign = \"right\", valign = \"top\", spacing = 2));")
        .exits(0)
        .reports(
            "{ position = [-31.9444, -10.4256]; size = [22.2282, 10.4256]; ascent = 9.728; descent = -0.6976; \
             offset = [-33.3332, -9.728]; advance = [33.3332, 0]; }",
        );
    run("echo(fontmetrics(72, \"Tiny\"));").exits(0).reports(
        "{ nominal = { ascent = 79.9999; descent = -20.0002; }; max = { ascent = 69.9998; descent = -4.99968; }; \
         interline = 110; font = { family = \"Tiny\"; style = \"Regular\"; }; }",
    );
}

#[test]
fn a_font_that_is_not_found_is_named() {
    // A warning where the default font is installed, and else an error.
    run("echo(textmetrics(\"A\", font = \"No Such Font\"));").reports("the font \"No Such Font\"");
}
