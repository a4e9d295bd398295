//! The points and indices of `polygon` and `polyhedron`, and the repairs that snapshots make to them.

use crate::value::Value;

/// In 2021.01 its values are whatever the call gave.
#[derive(Clone, Debug)]
pub struct Polytope {
    pub points: Value,
    /// The paths of a polygon, or the faces of a polyhedron.
    pub loops: Value,
    pub convexity: i32,
}

/// Something that a repair changed, with where it is and what was there.
#[derive(Clone, Copy, Debug)]
pub enum Flaw<'a> {
    Points(&'a Value),
    Point(usize, &'a Value),
    Loops(&'a Value),
    Loop(usize, &'a Value),
    Index([usize; 2], &'a Value),
    IndexOutOfBounds([usize; 2], usize),
}

impl Polytope {
    /// The same with finite points of `dimensions` numbers each, and whole indices of those points.
    pub fn repaired(&self, dimensions: usize, report: &mut dyn FnMut(Flaw)) -> Self {
        let no_loops = || if dimensions == 2 { Value::UNDEF } else { Value::from_iter([0.0; 0]) };
        let Some(given) = self.points.as_list() else {
            report(Flaw::Points(&self.points));
            return Self { points: Value::from_iter([0.0; 0]), loops: no_loops(), convexity: 1 };
        };
        let points = match given.iter().all(|point| coordinates(point).is_some_and(|all| all.len() == dimensions)) {
            true => self.points.clone(),
            false => {
                given.iter().enumerate().map(|(at, point)| repaired_point(at, point, dimensions, report)).collect()
            }
        };
        let least = if dimensions == 2 { 0 } else { 3 };
        let is_index = |index: &Value| {
            index.as_index().is_some_and(|whole| whole < given.len() && index.as_number() == Some(whole as f64))
        };
        let is_sound = |one: &Value| one.as_list().is_some_and(|all| all.len() >= least && all.iter().all(is_index));
        let loops = match self.loops.as_list() {
            None if dimensions == 2 && self.loops.is_undef() => Value::UNDEF,
            None => {
                report(Flaw::Loops(&self.loops));
                return Self { points, loops: no_loops(), convexity: 1 };
            }
            Some(loops) if loops.iter().all(is_sound) => self.loops.clone(),
            Some(loops) => {
                let kept = loops.iter().enumerate().filter_map(|(at, one)| repaired_loop(at, one, given.len(), report));
                kept.filter(|indices| indices.len() >= least).map(Value::from_iter).collect()
            }
        };
        let loops = if loops.as_list().is_some_and(<[Value]>::is_empty) { no_loops() } else { loops };
        Self { points, loops, convexity: self.convexity }
    }

    /// The repaired form, if 2021.01 makes the same solid without the repair.
    pub fn repaired_if_same_solid(&self, dimensions: usize) -> Option<Self> {
        let mut is_alike = true;
        let repaired =
            self.repaired(dimensions, &mut |flaw| is_alike &= !matches!(flaw, Flaw::Point(..) | Flaw::Index(..)));
        is_alike.then_some(repaired)
    }
}

fn coordinates(point: &Value) -> Option<&[Value]> {
    point.as_list().filter(|all| all.iter().all(|part| part.as_number().is_some_and(f64::is_finite)))
}

/// A polyhedron's point may lack its z. Any other flaw moves a point to the origin.
fn repaired_point(at: usize, point: &Value, dimensions: usize, report: &mut dyn FnMut(Flaw)) -> Value {
    let parts = coordinates(point).filter(|parts| (2..=dimensions).contains(&parts.len())).unwrap_or_else(|| {
        report(Flaw::Point(at, point));
        &[]
    });
    (0..dimensions).map(|axis| parts.get(axis).cloned().unwrap_or(0.0.into())).collect()
}

fn repaired_loop(at: usize, given: &Value, points: usize, report: &mut dyn FnMut(Flaw)) -> Option<Vec<f64>> {
    let Some(indices) = given.as_list() else {
        report(Flaw::Loop(at, given));
        return None;
    };
    let mut kept = Vec::with_capacity(indices.len());
    for (place, index) in indices.iter().enumerate() {
        // C's conversion to `size_t` on x86-64, under which a negative index is a huge one.
        match index.as_number().map(|number| if number > -1.0 { number as usize } else { usize::MAX }) {
            Some(whole) if whole < points => kept.push(whole as f64),
            Some(whole) => report(Flaw::IndexOutOfBounds([at, place], whole)),
            None => report(Flaw::Index([at, place], index)),
        }
    }
    Some(kept)
}
