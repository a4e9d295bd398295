//! Models in styles that BOSL2 does not have: seeded noise, string parsing, plain geometry and a large assembly.

use std::fs;

use crate::measure::Bench;
use crate::models;
use crate::packages::Fallible;

const WRITTEN: [(&str, &str); 3] = [
    ("geometry.scad", include_str!("styles/geometry.scad")),
    ("noise.scad", include_str!("styles/noise.scad")),
    ("parsing.scad", include_str!("styles/parsing.scad")),
];

const PARTS: usize = 300;

/// What every part of the assembly includes.
const CORE: &str = "clearance = 0.2;
sizes = [for (i = [1:40]) [str(\"M\", i), i, i * 1.8]];
function diameter(size) = size[1];
function head(size) = size[2];
module up(z) translate([0, 0, z]) children();
";

/// A file of the assembly, which uses two others.
fn part(number: usize) -> String {
    let (next, far, size) = ((number + 1) % PARTS, (number * 7 + 3) % PARTS, number % 40);
    format!(
        "include <core.scad>\nuse <part{next}.scad>\nuse <part{far}.scad>\nsize = sizes[{size}];
function width{number}(scale) = head(size) * scale + clearance;
module washer{number}(t) difference() {{
    cylinder(d = head(size), h = t);
    up(-1) cylinder(d = diameter(size) + clearance, h = t + 2);
}}
module part{number}(length) color(\"gray\") {{
    washer{number}(1);
    up(1) cube([width{number}(1), width{next}(2), length]);
    up(length) washer{far}(2);
}}\n"
    )
}

fn assembly() -> String {
    let uses: String = (0..PARTS).map(|number| format!("use <parts/part{number}.scad>\n")).collect();
    let place = |number: usize| format!("    translate([{number} * 10, row * 10]) part{number}(5 + row % 4);\n");
    format!("{uses}for (row = [1:25]) {{\n{}}}\n", (0..PARTS).map(place).collect::<String>())
}

pub fn all(bench: &Bench) -> Fallible<()> {
    let folder = bench.path("codebases").join("styles");
    fs::create_dir_all(folder.join("parts"))?;
    WRITTEN.iter().try_for_each(|(name, text)| fs::write(folder.join(name), text))?;
    fs::write(folder.join("assembly.scad"), assembly())?;
    fs::write(folder.join("parts/core.scad"), CORE)?;
    (0..PARTS).try_for_each(|number| fs::write(folder.join(format!("parts/part{number}.scad")), part(number)))?;
    models::codebase(bench, &folder)
}
