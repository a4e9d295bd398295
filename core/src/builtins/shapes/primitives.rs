//! Cubes, spheres, cylinders, polyhedra and their flat kin.

use super::{Definition, clamped_facets, convexity_or, given, leaf};
use crate::builtins::convert::{flag, read_three, vector};
use crate::builtins::{Host, brief};
use crate::value::operation::{Cylinder, Flaw, Polytope, Round};
use crate::value::{Eval, Operation, Value};
use crate::version::Behaviour;

pub const TABLE: &[Definition] = &[
    leaf("cube", &["size", "center"], 2, cube),
    leaf("square", &["size", "center"], 2, square),
    leaf("sphere", &["r", "d"], 1, |host, args| Ok(Operation::Sphere(round(host, args)))),
    leaf("circle", &["r", "d"], 1, |host, args| Ok(Operation::Circle(round(host, args)))),
    leaf("cylinder", &["h", "r1", "r2", "center", "r", "d", "d1", "d2"], 4, cylinder),
    leaf("polygon", &["points", "paths", "convexity"], 3, polygon),
    leaf("polyhedron", &["points", "faces", "convexity", "triangles"], 3, polyhedron)
        .with_optional(&[("triangles", Behaviour::PolyhedronTriangles)]),
];

/// 2021.01 reads the facets even for a primitive that has no curves, and warns if they are too fine.
fn check_unused_facets(host: &mut dyn Host) {
    if !host.version().has(Behaviour::RepairsPoints) {
        clamped_facets(host);
    }
}

fn cube(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [size, center] = given(args);
    check_unused_facets(host);
    let mut sides = [size.as_number().unwrap_or(1.0); 3];
    if !size.is_undef() && size.as_number().is_none() && !read_three(size, &mut sides) {
        host.warn(format!(
            "Unable to convert cube(size={}, ...) parameter to a number or a vec3 of numbers",
            brief(size)
        ));
    }
    Ok(Operation::Cube { size: sides, center: flag(center) })
}

fn square(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [size, center] = given(args);
    check_unused_facets(host);
    let sides = size.as_number().map(|side| [side; 2]).or_else(|| vector(size));
    if !size.is_undef() && sides.is_none() {
        let size = brief(size);
        host.warn(format!("Unable to convert square(size={size}, ...) parameter to a number or a vec2 of numbers"));
    }
    Ok(Operation::Square { size: sides.unwrap_or([1.0; 2]), center: flag(center) })
}

/// A diameter wins over its radius. `end` is what follows `r` and `d` in their names.
fn radius(host: &mut dyn Host, end: &str, r: &Value, d: &Value) -> Option<f64> {
    if r.as_number().is_some() && d.as_number().is_some() {
        host.warn(format!("Ignoring radius variable 'r{end}' as diameter 'd{end}' is defined too."));
    }
    d.as_number().map(|diameter| diameter / 2.0).or(r.as_number())
}

fn round(host: &mut dyn Host, args: &[Value]) -> Box<Round> {
    let [r, d] = given(args);
    Box::new(Round { facets: clamped_facets(host), radius: radius(host, "", r, d).unwrap_or(1.0) })
}

fn cylinder(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [h, r1, r2, center, r, d, d1, d2] = given(args);
    let facets = clamped_facets(host);
    let (both, bottom, top) = (radius(host, "", r, d), radius(host, "1", r1, d1), radius(host, "2", r2, d2));
    if both.is_some() && bottom.or(top).is_some() {
        host.warn("Cylinder parameters ambiguous".to_owned());
    }
    let (height, radii) = (h.as_number().unwrap_or(1.0), [bottom, top].map(|end| end.or(both).unwrap_or(1.0)));
    Ok(Operation::Cylinder(Box::new(Cylinder { height, radii, center: flag(center), facets })))
}

fn polygon(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    Ok(Operation::Polygon(polytope(host, 2, given(args))))
}

fn polyhedron(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [points, mut faces, convexity, triangles] = given(args);
    if faces.is_undef() && !triangles.is_undef() {
        let advice = "polyhedron(triangles=[]) will be removed in future releases. Use polyhedron(faces=[]) instead.";
        host.deprecated(advice.to_owned());
        faces = triangles;
    }
    Ok(Operation::Polyhedron(polytope(host, 3, [points, faces, convexity])))
}

fn polytope(host: &mut dyn Host, dimensions: usize, [points, loops, convexity]: [&Value; 3]) -> Polytope {
    check_unused_facets(host);
    let given = Polytope { points: points.clone(), loops: loops.clone(), convexity: convexity_or(convexity, 1) };
    if !host.version().has(Behaviour::RepairsPoints) {
        return given;
    }
    let loops = if dimensions == 2 { "paths" } else { "faces" };
    given.repaired(dimensions, &mut |flaw| {
        let (place, value, wanted) = match flaw {
            Flaw::Points(value) => ("points".to_owned(), value, "a vector of coordinates".to_owned()),
            Flaw::Point(at, value) => (format!("points[{at}]"), value, format!("a vec{dimensions} of numbers")),
            Flaw::Loops(value) => (loops.to_owned(), value, "a vector of vector of point indices".to_owned()),
            Flaw::Loop(at, value) => (format!("{loops}[{at}]"), value, "a vector of numbers".to_owned()),
            Flaw::Index([at, place], value) => (format!("{loops}[{at}][{place}]"), value, "a number".to_owned()),
            Flaw::IndexOutOfBounds([at, place], index) => {
                return host.warn(format!("Point index {index} is out of bounds (from {loops}[{at}][{place}])"));
            }
        };
        host.warn(format!("Unable to convert {place} = {} to {wanted}", brief(value)));
    })
}
