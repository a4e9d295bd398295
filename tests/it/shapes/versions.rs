//! What no recorded OpenSCAD shows: later additions, and which shapes are the same solid in two versions.

use scad2::builtins::{self, operators};
use scad2::eval;
use scad2::project::Project;
use scad2::source::Language;
use scad2::version::{Behaviour, Version};

use crate::support::{Folder, Run};

fn run(version: &str, feature: &str, model: &str) -> Run {
    let flags = ["run", "a.scad", "-o", "-", "--openscad-version", version, "--enable", feature];
    Folder::with(&[("a.scad", model)]).scad2(&flags).exits(0)
}

fn is_same_solid(model: &str, versions: [Version; 2]) -> bool {
    let project = Project::in_memory();
    let file = project.parse("a.scad", Language::OpenScad, model);
    let [a, b] = versions.map(|version| {
        eval::run(&project, &file, &eval::Options { version, ..eval::Options::default() }).shapes[0]
            .operation
            .arguments()
    });
    a.len() == b.len() && a.iter().zip(&b).all(|(a, b)| a.0 == b.0 && operators::same(&a.1, &b.1))
}

#[test]
fn a_spelling_that_changed_is_the_same_solid() {
    for model in [
        "linear_extrude(5, scale = 2, convexity = 4, slices = 3, $fn = 9);",
        "rotate_extrude($fn = 3);",
        "rotate_extrude(angle = 360, $fn = 8, convexity = 1);",
        "rotate_extrude(angle = 90, $fn = 32);",
        "text(\"a\");",
        "color();",
        "import(\"a.stl\");",
        "polygon([[0, 0], [1, 0], [1, 1]], []);",
        "polyhedron([[0, 0], [1, 0], [1, 1]], [[0, 1, 2.5], [0, 1]]);",
        "circle(1, $fn = 2.5);",
    ] {
        assert!(is_same_solid(model, [Version::STABLE, Version::SNAPSHOT]), "{model}");
    }
}

#[test]
fn one_row_of_the_table_explains_each_solid_that_changed() {
    for (model, row) in [
        ("linear_extrude(5, twist = 90);", Behaviour::TwistSplitsEdges),
        ("linear_extrude(h = 5);", Behaviour::ExtrusionAliases),
        ("linear_extrude(5, v = [1, 0, 1]);", Behaviour::ExtrusionAlongVector),
        ("rotate_extrude(90, $fn = 8);", Behaviour::ExtrusionsReadFiles),
        ("rotate_extrude(angle = 360, $fn = 3);", Behaviour::RotateExtrudeStart),
        ("rotate_extrude(angle = 100, $fn = 8);", Behaviour::SweepRoundsFacetsUp),
        ("text(\"ab\");", Behaviour::NarrowText),
        ("circle(1, $fn = 3.5);", Behaviour::FacetCountRoundsUp),
        ("circle(1, 8);", Behaviour::AllParametersByPosition),
        ("polygon([[0, 0], [1, 0], [1, 1, 1]]);", Behaviour::RepairsPoints),
        ("import(\"a.svg\", layer = \"cut\");", Behaviour::SvgSelection),
        ("import(\"a.stl\", center = true);", Behaviour::CentersAnyImport),
    ] {
        let flipped = Version::STABLE.with(row, Version::SNAPSHOT.has(row));
        assert!(!is_same_solid(model, [Version::STABLE, Version::SNAPSHOT]), "{model}");
        assert!(is_same_solid(model, [flipped, Version::SNAPSHOT]), "{model}");
    }
}

#[test]
fn a_date_decides_which_additions_exist() {
    let model = "text(\"a\", em = 10); circle(10, $fe = 0.01); echo(len(object(a = 1)), [1, 2].yx);";
    run("2025.07.18", "object-function", model).prints("size = 10,").reports("ECHO: undef, [2, 1]");
    run("snapshot", "object-function", model).prints("size = 7.2,").reports("ECHO: 1, undef");
    run("snapshot", "vector-swizzle", model).reports("[2, 1]");
    run("snapshot", "discretization-by-error", model).prints("circle($fn = 0, $fe = 0.01, $fa = 12, $fs = 2, r = 10)");
}

#[test]
fn an_absent_built_in_says_what_it_needs() {
    let needs = ["fill", "roof", "import_stl"].map(|name| builtins::shape_needs(name).unwrap().to_string());
    let expected = [
        "a snapshot of OpenSCAD from 2022.10.01 or later",
        "a snapshot of OpenSCAD with `--enable roof`",
        "an OpenSCAD from before 2025.01.04",
    ];
    assert_eq!(needs, expected);
    assert_eq!((builtins::shape_needs("linear_extrude"), builtins::function_needs("dxf_dim")), (None, None));
}

#[test]
fn json_that_is_missing_or_broken_is_undef_with_a_warning() {
    let model = "echo(import(\"none.json\"), import(\"cut.json\"), import(\"deep.json\"));";
    let folder = Folder::with(&[("a.scad", model), ("cut.json", "{\"a\": [1,"), ("deep.json", &"[".repeat(100_000))]);
    let run =
        folder.scad2(&["run", "a.scad", "--openscad-version", "snapshot", "--enable", "import-function"]).exits(0);
    run.reports("Could not read file").reports("Failed to parse file").reports("ECHO: undef, undef, undef");
}
