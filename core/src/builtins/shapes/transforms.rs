//! Transformations. All of them become one matrix.

use std::array::from_fn;

use super::{Definition, given, parent};
use crate::builtins::convert::{finite, read_two_or_three};
use crate::builtins::degrees::{cos, sin};
use crate::builtins::{Host, brief};
use crate::value::{Eval, Matrix, Operation, Value};

type Linear = [[f64; 3]; 3];

const IDENTITY: Matrix = [[1.0, 0.0, 0.0, 0.0], [0.0, 1.0, 0.0, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]];

pub const TABLE: &[Definition] = &[
    parent("translate", &["v"], 1, translate),
    parent("scale", &["v"], 1, scale),
    parent("mirror", &["v"], 1, mirror),
    parent("rotate", &["a", "v"], 2, rotate),
    parent("multmatrix", &["m"], 1, multmatrix),
];

fn transform(matrix: Matrix) -> Eval<Operation> {
    Ok(Operation::Transform(Box::new(matrix)))
}

fn linear(entry: impl Fn(usize, usize) -> f64) -> Eval<Operation> {
    transform(from_fn(|row| {
        from_fn(|column| if row < 3 && column < 3 { entry(row, column) } else { IDENTITY[row][column] })
    }))
}

fn translate(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let (mut offset, mut matrix) = ([0.0; 3], IDENTITY);
    if read_two_or_three(&args[0], &mut offset, 0.0) && offset.iter().all(|part| part.is_finite()) {
        (0..3).for_each(|row| matrix[row][3] += offset[row]);
    } else {
        host.warn(format!("Unable to convert translate({}) parameter to a vec3 or vec2 of numbers", brief(&args[0])));
    }
    transform(matrix)
}

fn scale(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let mut factors = [args[0].as_number().unwrap_or(1.0); 3];
    if args[0].as_number().is_none() && !read_two_or_three(&args[0], &mut factors, 1.0) {
        let given = brief(&args[0]);
        host.warn(format!("Unable to convert scale({given}) parameter to a number, a vec3 or vec2 of numbers"));
    }
    // An infinite factor spoils its whole column, as it does in OpenSCAD.
    linear(|row, column| IDENTITY[row][column] * factors[column])
}

fn mirror(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let mut normal = [1.0, 0.0, 0.0];
    if !read_two_or_three(&args[0], &mut normal, 0.0) {
        host.warn(format!("Unable to convert mirror({}) parameter to a vec3 or vec2 of numbers", brief(&args[0])));
    }
    if normal == [0.0; 3] {
        return transform(IDENTITY);
    }
    let square = squared_length(normal);
    linear(|row, column| IDENTITY[row][column] - 2.0 * normal[column] * normal[row] / square)
}

fn squared_length([x, y, z]: [f64; 3]) -> f64 {
    x * x + y * y + z * z
}

fn rotate(host: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let [a, v] = given(args);
    let (rotation, a_is_good, v_is_good) = if let Some(angles) = a.as_list() {
        (about_each_axis(angles), angles.len() <= 3 && angles.iter().all(|angle| finite(angle).is_some()), v.is_undef())
    } else {
        let mut axis = [0.0, 0.0, 1.0];
        let v_is_good = v.is_undef() || read_two_or_three(v, &mut axis, 0.0);
        (about_axis(finite(a).unwrap_or(0.0), axis), finite(a).is_some(), v_is_good)
    };
    if !a_is_good || !v_is_good {
        let (is_vector, a, v) = (a.as_list().is_some(), brief(a), brief(v));
        host.warn(match (a_is_good, v_is_good) {
            (true, _) if is_vector => {
                format!("When parameter a is supplied as vector, v is ignored rotate(a={a}, v={v})")
            }
            (true, _) => format!("Problem converting rotate(..., v={v}) parameter"),
            (false, true) => format!("Problem converting rotate(a={a}) parameter"),
            (false, false) => format!("Problem converting rotate(a={a}, v={v}) parameter"),
        });
    }
    // OpenSCAD multiplies the identity by the rotation, which spreads a NaN through its column.
    linear(|row, column| (0..3).map(|inner| IDENTITY[row][inner] * rotation[inner][column]).sum())
}

/// About x, then y, then z. An item that is not a number repeats the angle after it.
fn about_each_axis(items: &[Value]) -> Linear {
    let (mut angles, mut last) = ([0.0; 3], 0.0);
    for (angle, item) in angles.iter_mut().zip(items).rev() {
        last = item.as_number().unwrap_or(last);
        *angle = last;
    }
    let ([sx, sy, sz], [cx, cy, cz]) = (angles.map(sin), angles.map(cos));
    [
        [cy * cz, cz * sx * sy - cx * sz, cx * cz * sy + sx * sz],
        [cy * sz, cx * cz + sx * sy * sz, cx * sy * sz - cz * sx],
        [-sy, cy * sx, cx * cy],
    ]
}

/// Rodrigues' formula. An axis without length turns nothing.
fn about_axis(angle: f64, axis: [f64; 3]) -> Linear {
    let (sine, cosine, square) = (sin(angle), cos(angle), squared_length(axis));
    if square == 0.0 || square.is_nan() {
        return from_fn(|row| from_fn(|column| IDENTITY[row][column]));
    }
    let along = axis.map(|part| part * ((1.0 - cosine) / square));
    let [x, y, z] = axis.map(|part| part / square.sqrt() * sine);
    let across = [[cosine, -z, y], [z, cosine, -x], [-y, x, cosine]];
    from_fn(|row| from_fn(|column| along[column] * axis[row] + across[row][column]))
}

/// What is missing comes from the identity, and everything is divided by the last entry.
fn multmatrix(_: &mut dyn Host, args: &[Value]) -> Eval<Operation> {
    let mut matrix = IDENTITY;
    for (row, items) in matrix.iter_mut().zip(args[0].as_list().unwrap_or_default()) {
        for (entry, item) in row.iter_mut().zip(items.as_list().unwrap_or_default()) {
            *entry = item.as_number().unwrap_or(*entry);
        }
    }
    let divisor = matrix[3][3];
    transform(if divisor == 1.0 { matrix } else { matrix.map(|row| row.map(|entry| entry / divisor)) })
}
