//! `dxf_dim` and `dxf_cross`, which read measurements from a drawing.

use rustc_hash::FxHashMap;

use super::function;
use crate::builtins::convert::{undefined, vector};
use crate::builtins::printing::text_or_empty;
use crate::builtins::{BuiltinFunction, Host, brief, degrees};
use crate::value::{Eval, Value};
use crate::version::Behaviour::AllParametersByPosition;
use crate::version::Requirement::{Has, Lacks};

const DIMENSION: &[&str] = &["file", "layer", "origin", "scale", "name"];
const CROSS: &[&str] = &["file", "layer", "origin", "scale"];

pub const TABLE: &[BuiltinFunction] = &[
    function("dxf_dim", dimension).taking(DIMENSION).needing(Has(AllParametersByPosition)),
    function("dxf_cross", cross).taking(CROSS).needing(Has(AllParametersByPosition)),
    BuiltinFunction { params: DIMENSION, ..function("dxf_dim", dimension) }.needing(Lacks(AllParametersByPosition)),
    BuiltinFunction { params: CROSS, ..function("dxf_cross", cross) }.needing(Lacks(AllParametersByPosition)),
];

/// OpenSCAD moves the ends of lines to a grid of this size.
const GRID: f64 = 1.0 / 1024.0;

type Point = [f64; 2];

/// The group codes of one entity that measurements need.
#[derive(Default)]
struct Entity {
    kind: String,
    layer: String,
    text: String,
    points: [Point; 7],
    angle: f64,
    flags: i64,
    is_in_block: bool,
}

struct Drawing {
    /// The file and the layer, for messages.
    title: String,
    entities: Vec<Entity>,
}

fn read(host: &mut dyn Host, caller: &str, args: &[Value]) -> Drawing {
    let (file, layer) = (text_or_empty(&args[0]), text_or_empty(&args[1]));
    let origin = vector::<2>(&args[2]);
    if !args[2].is_undef() && !origin.is_some_and(|origin| origin.iter().all(|part| part.is_finite())) {
        host.warn(format!("{caller}(..., origin={}) could not be converted", brief(&args[2])));
    }
    let path = host.locate(&file);
    let bytes = host.read(&path).unwrap_or_else(|_| {
        host.warn(format!("Can't open DXF file '{file}'!"));
        Vec::new()
    });
    let scale = args[3].as_number().unwrap_or(1.0);
    let mut entities = parse(&String::from_utf8_lossy(&bytes), origin.unwrap_or_default(), scale);
    entities.retain(|entity| layer.is_empty() || entity.layer == layer);
    Drawing { title: format!("'{file}', layer '{layer}'"), entities }
}

/// A DXF file is pairs of lines: a group code, then its value. Code 0 starts an entity.
fn parse(text: &str, origin: Point, scale: f64) -> Vec<Entity> {
    let (mut entities, mut is_in_block) = (Vec::<Entity>::new(), false);
    let mut lines = text.lines().map(str::trim);
    while let (Some(Ok(code)), Some(value)) = (lines.next().map(str::parse::<usize>), lines.next()) {
        if code == 0 {
            is_in_block = value == "BLOCK" || (is_in_block && value != "ENDBLK");
            entities.push(Entity { kind: value.to_owned(), is_in_block, ..Entity::default() });
        }
        let Some(entity) = entities.last_mut() else { continue };
        let number = value.parse().unwrap_or(0.0);
        match code {
            1 => value.clone_into(&mut entity.text),
            8 => value.clone_into(&mut entity.layer),
            10..=16 | 20..=26 => {
                let (point, axis) = (code % 10, code / 10 - 1);
                let is_direction = entity.kind == "DIMENSION" && matches!(point, 1 | 2 | 6);
                entity.points[point][axis] = if is_direction { number } else { number - origin[axis] } * scale;
            }
            50 => entity.angle = number,
            70 => entity.flags = number as i64,
            _ => {}
        }
    }
    entities
}

fn minus(a: Point, b: Point) -> Point {
    [a[0] - b[0], a[1] - b[1]]
}

fn dimension(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let Drawing { title, entities } = read(host, "dxf_dim", args);
    let name = text_or_empty(&args[4]);
    let found = entities.iter().find(|entity| entity.kind == "DIMENSION" && (name.is_empty() || entity.text == name));
    let Some(Entity { points, angle, flags, .. }) = found else {
        return undefined(host, format!("Can't find dimension '{name}' in {title}!"));
    };
    let length = |[x, y]: Point| (x * x + y * y).sqrt();
    let bearing = |[x, y]: Point| degrees::atan2(x, y);
    let span = minus(points[4], points[3]);
    Ok(Value::number(match flags & 7 {
        0 => (span[0] * degrees::cos(*angle) + span[1] * degrees::sin(*angle)).abs(),
        1 => length(span),
        2 => (bearing(minus(points[0], points[5])) - bearing(span)).abs(),
        3 | 4 => length(minus(points[5], points[0])),
        6 => points[3][usize::from(flags & 64 == 0)],
        _ => return undefined(host, format!("Dimension '{name}' in {title} has unsupported type!")),
    }))
}

/// Where the first two lines that touch no other line meet.
fn cross(host: &mut dyn Host, args: &mut [Value]) -> Eval<Value> {
    let Drawing { title, entities } = read(host, "dxf_cross", args);
    let on_grid = |point: Point| point.map(|part| (part / GRID).round() * GRID);
    let lines: Vec<[Point; 2]> = entities
        .iter()
        .filter(|entity| entity.kind == "LINE" && !entity.is_in_block)
        .map(|line| [on_grid(line.points[0]), on_grid(line.points[1])])
        .collect();
    let key = |end: &Point| end.map(|part| (part / GRID) as i64);
    let mut meetings: FxHashMap<[i64; 2], usize> = FxHashMap::default();
    lines.as_flattened().iter().for_each(|end| *meetings.entry(key(end)).or_default() += 1);
    let is_free = |end: &Point| meetings.get(&key(end)) == Some(&1);
    let mut alone = lines.iter().filter(|line| line.iter().all(is_free));
    if let (Some(&[a, b]), Some(&[c, d])) = (alone.next(), alone.next()) {
        let (first, second, apart) = (minus(b, a), minus(d, c), minus(a, c));
        let determinant = second[1] * first[0] - second[0] * first[1];
        if determinant != 0.0 {
            let along = (second[0] * apart[1] - second[1] * apart[0]) / determinant;
            return Ok([a[0] + along * first[0], a[1] + along * first[1]].into_iter().collect());
        }
    }
    undefined(host, format!("Can't find cross in {title}!"))
}
