//! Rewrites a node so that another version of OpenSCAD makes the same solid of it, where that can be done.

use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::source::Location;
use crate::value::operation::{Drawing, Facets, Import, LinearExtrusion, RotateExtrusion, TextShape};
use crate::value::{Matrix, Modifiers, Node, Operation};
use crate::version::{Behaviour, Feature, Version};

/// How much wider a font's own measures are than 2021.01 takes them.
const FULL_WIDTH: f64 = 1.024;

/// Something in a tree that a version of OpenSCAD cannot make.
#[derive(Clone, Debug)]
pub struct Shortfall {
    /// What it cannot do, as a clause that follows the version's name.
    pub what: &'static str,
    /// Whether a shape is lost or misplaced, and not just divided into other facets or spaced otherwise.
    pub is_severe: bool,
    pub location: Location,
}

#[derive(Default)]
pub(super) struct Ported {
    /// What to write in place of the node. Porting it again changes nothing.
    pub replacement: Option<Rc<Node>>,
    shortfalls: Vec<Shortfall>,
}

/// The first place of each thing in the tree that `target` cannot make.
pub fn shortfalls(shapes: &[Rc<Node>], target: Version) -> Vec<Shortfall> {
    let mut found: Vec<Shortfall> = Vec::new();
    for shortfall in distinct_nodes(shapes).flat_map(|node| port(node, target).shortfalls) {
        if found.iter().all(|known| known.what != shortfall.what) {
            found.push(shortfall);
        }
    }
    found
}

/// Whether every version makes the same solid of one flat file of this tree.
pub fn is_portable(shapes: &[Rc<Node>]) -> bool {
    let is_untouched = |ported: Ported| ported.replacement.is_none() && ported.shortfalls.is_empty();
    distinct_nodes(shapes)
        .all(|node| [Version::STABLE, Version::SNAPSHOT].iter().all(|&to| is_untouched(port(node, to))))
}

/// Parents first. A node that is shared comes once.
fn distinct_nodes(shapes: &[Rc<Node>]) -> impl Iterator<Item = &Node> {
    let (mut pending, mut seen) = (shapes.iter().rev().collect::<Vec<_>>(), FxHashSet::default());
    std::iter::from_fn(move || {
        let node = pending.pop()?;
        let is_new = |child: &&Rc<Node>| Rc::strong_count(child) == 1 || seen.insert(Rc::as_ptr(child));
        pending.extend(node.children.iter().rev().filter(is_new));
        Some(&**node)
    })
}

pub(super) fn port(node: &Node, target: Version) -> Ported {
    if matches!(node.operation, Operation::Group | Operation::Transform(_)) {
        return Ported::default();
    }
    let mut porter = Porter {
        target,
        location: node.location,
        is_changed: false,
        outer_transform: None,
        child: None,
        shortfalls: Vec::new(),
    };
    let mut operation = node.operation.clone();
    porter.operation(&mut operation);
    let Porter { is_changed, outer_transform, child, shortfalls, location, .. } = porter;
    let replacement = is_changed.then(|| {
        let children =
            child.map_or_else(|| node.children.clone(), |child| vec![Rc::new(Node::new(child, vec![], location))]);
        let mut ported = Node::new(operation, children, location);
        if let Some(matrix) = outer_transform {
            ported = Node::new(Operation::Transform(Box::new(matrix)), vec![Rc::new(ported)], location);
        }
        ported.modifiers = Modifiers { root: false, ..node.modifiers };
        Rc::new(ported)
    });
    Ported { replacement, shortfalls }
}

struct Porter {
    target: Version,
    location: Location,
    is_changed: bool,
    /// A transformation to put around the node.
    outer_transform: Option<Matrix>,
    /// A shape to put in place of the node's children.
    child: Option<Operation>,
    shortfalls: Vec<Shortfall>,
}

impl Porter {
    fn lacks(&mut self, what: &'static str) {
        self.shortfalls.push(Shortfall { what, is_severe: true, location: self.location });
    }

    fn approximates(&mut self, what: &'static str) {
        self.shortfalls.push(Shortfall { what, is_severe: false, location: self.location });
    }

    fn set<T>(&mut self, field: &mut T, value: T) {
        (*field, self.is_changed) = (value, true);
    }

    fn operation(&mut self, operation: &mut Operation) {
        let radius = match operation {
            Operation::Sphere(round) | Operation::Circle(round) => Some(round.radius),
            Operation::Cylinder(cylinder) => Some(cylinder.radii[0].max(cylinder.radii[1])),
            Operation::Offset(offset) => Some(offset.distance.abs()),
            Operation::Text(lettering) => Some(lettering.size),
            _ => None,
        };
        if let Some(facets) = operation.curve_facets_mut() {
            self.facets(facets, radius);
        }
        let dimensions = if matches!(operation, Operation::Polygon(_)) { 2 } else { 3 };
        match operation {
            Operation::Fill if !self.target.has(Behaviour::Fill) => self.lacks("has no `fill`"),
            Operation::Roof(_) if !self.target.enables(Feature::Roof) => self.lacks("has no `roof`"),
            Operation::Polygon(polytope) | Operation::Polyhedron(polytope)
                if self.target.has(Behaviour::RepairsPoints)
                    && polytope.repaired_if_same_solid(dimensions).is_none() =>
            {
                self.approximates("draws a shape with a bad point or index in another way");
            }
            Operation::Text(lettering) => self.lettering(lettering),
            Operation::LinearExtrude(extrusion) => self.linear_extrusion(extrusion),
            Operation::RotateExtrude(extrusion) => self.rotate_extrusion(extrusion),
            Operation::Import(import) => self.import(import),
            _ => {}
        }
    }

    /// `radius` is that of the curve, if it does not depend on the children.
    fn facets(&mut self, facets: &mut Facets, radius: Option<f64>) {
        if let Some(sides) = facets.fixed_sides()
            && facets.count.fract() != 0.0
            && facets.rounds_up != self.target.has(Behaviour::FacetCountRoundsUp)
        {
            self.set(&mut facets.count, sides);
        }
        if let Some(error) = facets.deciding_error().filter(|_| !self.target.enables(Feature::DiscretizationByError)) {
            match radius {
                Some(radius) => self.set(&mut facets.count, Facets::sides_within(error, radius)),
                None => self.approximates("does not read `$fe`"),
            }
        }
    }

    fn lettering(&mut self, lettering: &mut TextShape) {
        let is_narrow = self.target.has(Behaviour::NarrowText);
        if lettering.is_narrow == is_narrow {
            return;
        }
        let spacing = if is_narrow { lettering.spacing * FULL_WIDTH } else { lettering.spacing / FULL_WIDTH };
        (lettering.spacing, lettering.is_narrow, self.is_changed) = (spacing, is_narrow, true);
        if lettering.is_vertical() {
            self.approximates("aligns vertical `text` in another way");
        } else if matches!(lettering.valign.as_deref(), Some("top" | "center" | "bottom")) {
            self.approximates("moves `text` by another 2.4% for its `valign`");
        }
    }

    fn drawing(&mut self, drawing: &mut Option<Drawing>, facets: Facets) {
        if let Some(drawing) = drawing.take_if(|_| !self.target.has(Behaviour::ExtrusionsReadFiles)) {
            let import = Import { module: "import", drawing, svg: None, center: false, convexity: 1, facets };
            (self.child, self.is_changed) = (Some(Operation::Import(Box::new(import))), true);
        }
    }

    fn linear_extrusion(&mut self, extrusion: &mut LinearExtrusion) {
        self.drawing(&mut extrusion.drawing, extrusion.facets);
        if extrusion.is_slanted() && !self.target.has(Behaviour::ExtrusionAlongVector) {
            let [x, y, z] = extrusion.vector;
            self.set(&mut extrusion.vector, [0.0, 0.0, z]);
            self.outer_transform = (z > 0.0).then(|| in_plane([1.0, 0.0, x / z], [0.0, 1.0, y / z]));
        }
        match (extrusion.splits_edges, self.target.has(Behaviour::TwistSplitsEdges)) {
            (false, true) if extrusion.is_warped() => {
                self.set(&mut extrusion.segments, Some(0));
                extrusion.splits_edges = true;
            }
            (true, false) => {
                if extrusion.is_warped() && extrusion.segments != Some(0) {
                    self.approximates("does not split the edges of a twisted or unevenly scaled `linear_extrude`");
                }
                if extrusion.segments.is_some() {
                    self.set(&mut extrusion.segments, None);
                }
            }
            _ => {}
        }
    }

    fn rotate_extrusion(&mut self, extrusion: &mut RotateExtrusion) {
        self.drawing(&mut extrusion.drawing, extrusion.facets);
        let old_start = RotateExtrusion::old_start(extrusion.angle);
        if extrusion.start != old_start && !self.target.has(Behaviour::RotateExtrudeStart) {
            let (sine, cosine) = exact_sin_cos(extrusion.start - old_start);
            self.outer_transform = Some(in_plane([cosine, -sine, 0.0], [sine, cosine, 0.0]));
            self.set(&mut extrusion.start, old_start);
        }
        let rounds_up = self.target.has(Behaviour::SweepRoundsFacetsUp);
        if extrusion.rounds_up == rounds_up || extrusion.angle == 360.0 || extrusion.angle == 0.0 {
            return;
        }
        // The nearest whole `$fn` of which the target's rounding gives as many facets.
        let with_count = |count: f64| RotateExtrusion {
            rounds_up,
            facets: Facets { count, ..extrusion.facets },
            ..extrusion.clone()
        };
        let ported = extrusion.sections().and_then(|sections| {
            let ideal = (sections * 360.0 / extrusion.angle.abs()).floor();
            let counts = [extrusion.facets.count, ideal, ideal + 1.0, ideal - 1.0];
            counts.map(with_count).into_iter().find(|candidate| candidate.sections() == Some(sections))
        });
        match ported {
            Some(ported) if ported.facets.count == extrusion.facets.count => extrusion.rounds_up = rounds_up,
            Some(ported) => self.set(extrusion, ported),
            None => self.approximates("may give a partial `rotate_extrude` one facet more or less"),
        }
    }

    fn import(&mut self, import: &mut Import) {
        if import.module != "import" && !self.target.has(Behaviour::OldImportModules) {
            self.lacks("cannot import a file whose extension is not that of its format");
        }
        let Some(svg) = &import.svg else {
            if import.center && !self.target.has(Behaviour::CentersAnyImport) {
                self.lacks("can center only the `import` of an SVG file");
            }
            return;
        };
        let (has_layer, selects) = (import.drawing.layer.is_some(), self.target.has(Behaviour::SvgSelection));
        if selects && has_layer && svg.ignores_layer {
            self.set(&mut import.drawing.layer, None);
        } else if !selects && (svg.id.is_some() || (has_layer && !svg.ignores_layer)) {
            self.lacks("cannot import one `id` or `layer` of an SVG file");
        }
    }
}

/// A transformation that keeps z, from the rows that give x and y.
fn in_plane([xx, xy, xz]: [f64; 3], [yx, yy, yz]: [f64; 3]) -> Matrix {
    [[xx, xy, xz, 0.0], [yx, yy, yz, 0.0], [0.0, 0.0, 1.0, 0.0], [0.0, 0.0, 0.0, 1.0]]
}

/// Exact at right angles, so that faces which meet there still do.
fn exact_sin_cos(degrees: f64) -> (f64, f64) {
    let (sine, cosine) = degrees.to_radians().sin_cos();
    if degrees % 90.0 == 0.0 { (sine.round(), cosine.round()) } else { (sine, cosine) }
}
