//! The warnings that name the cure for a slip in the arguments of a built-in.

use crate::support::{Folder, Run};

fn run(model: &str) -> Run {
    Folder::with(&[("a.scad2", model)]).scad2(&["run", "a.scad2"])
}

#[test]
fn a_shape_says_what_it_got_in_place_of_a_number_or_a_point() {
    for (model, warning) in [
        (
            "wall = n -> { w = 0.4; n * w }; cylinder(h = wall(3));",
            "`h` of cylinder() is an object, which is ignored: braces",
        ),
        ("size = () -> 3; cube(size);", "`size` of cube() is a function, which is ignored: call it"),
        ("linear_extrude(x -> x) square(1);", "`height` of linear_extrude() is a function"),
        ("translate([0, {y: 1}, 0]) cube(1);", "`v` of translate() holds a record, which is ignored: pick one"),
        ("polygon([[0, 0], [1, square(1)]]);", "`points` of polygon() holds a shape"),
        ("circle(1, $fn = () -> 8);", "`$fn` is a function"),
    ] {
        run(model).exits(0).reports(warning);
    }
    assert_eq!(run("translate({ a = 1; a; a; a; }) cube([1..3]);").exits(0).stderr, "");
}

#[test]
fn adding_a_point_to_points_shows_how_to_move_each() {
    run("echo([[0, 0], [1, 0], [1, 1]] + [5, 1]);").exits(1).reports("write `[for (p = points) p + [5, 1]]`");
}
