//! A node's arguments, as each version lists them in CSG text.
//!
//! Where one version lists a node that another made, what it has no parameter for is listed too, so nothing is lost.

use super::{Corners, Drawing, Facets, Import, LinearExtrusion, Operation, Polytope, RotateExtrusion, TextShape};
use crate::value::Value;
use crate::version::{Behaviour, Version};

/// A parameter's name and value. The name is empty for an argument that is printed by position.
pub type Argument = (&'static str, Value);

#[derive(Default)]
struct Listing(Vec<Argument>);

impl Operation {
    /// The arguments that `version` prints for this node in CSG text, apart from the matrix of a transformation.
    pub fn csg_arguments(&self, version: Version) -> Vec<Argument> {
        use Operation::*;
        let list = Listing::default();
        let list = match self {
            Group | Transform(_) | Union | Difference | Intersection | Hull | Fill => list,
            Minkowski { convexity } | Render { convexity } => list.convexity(*convexity),
            Projection { cut, convexity } => list.add("cut", *cut).convexity(*convexity),
            Color { rgb, alpha } => {
                let [red, green, blue] = rgb.unwrap_or([-1.0; 3]);
                let alpha = alpha.unwrap_or(if version.has(Behaviour::UnsetAlpha) { -1.0 } else { 1.0 });
                list.numbers("", [red, green, blue, alpha].map(f64::from))
            }
            Resize(resize) => list
                .numbers("newsize", resize.size)
                .add("auto", Value::from_iter(resize.auto))
                .convexity(resize.convexity),
            Offset(offset) => match offset.corners {
                Corners::Round => list.add("r", offset.distance),
                corners => list.add("delta", offset.distance).add("chamfer", corners == Corners::Chamfered),
            }
            .facets(&offset.facets),
            Cube { size, center } => list.numbers("size", *size).add("center", *center),
            Square { size, center } => list.numbers("size", *size).add("center", *center),
            Sphere(round) | Circle(round) => list.facets(&round.facets).add("r", round.radius),
            Cylinder(cylinder) => {
                let list = list.facets(&cylinder.facets).add("h", cylinder.height);
                list.add("r1", cylinder.radii[0]).add("r2", cylinder.radii[1]).add("center", cylinder.center)
            }
            Polygon(polygon) => list.polytope(polygon, "paths"),
            Polyhedron(polyhedron) => list.polytope(polyhedron, "faces"),
            Text(lettering) => list.lettering(lettering, version),
            LinearExtrude(extrusion) => list.linear_extrusion(extrusion, version),
            RotateExtrude(extrusion) => list.rotate_extrusion(extrusion, version),
            Roof(roof) => {
                let mut list = list.text("method", roof.method).facets(&roof.facets);
                // Versions without `ClampsAllFacets` list `$fn` after `$fa` and `$fs`.
                if !version.has(Behaviour::ClampsAllFacets) {
                    list.0[1..].rotate_left(1);
                }
                list.convexity(roof.convexity)
            }
            Import(import) => list.import(import, version),
            Surface(surface) => {
                list.text("file", &surface.file).add("center", surface.center).add("invert", surface.invert)
            }
        };
        list.0
    }
}

impl Listing {
    fn add(mut self, name: &'static str, value: impl Into<Value>) -> Self {
        self.0.push((name, value.into()));
        self
    }

    fn add_some(self, name: &'static str, value: Option<impl Into<Value>>) -> Self {
        match value {
            Some(value) => self.add(name, value),
            None => self,
        }
    }

    fn text(self, name: &'static str, text: &str) -> Self {
        self.add(name, Value::text(text))
    }

    fn numbers<const N: usize>(self, name: &'static str, numbers: [f64; N]) -> Self {
        self.add(name, Value::from_iter(numbers))
    }

    fn convexity(self, convexity: i32) -> Self {
        self.add("convexity", f64::from(convexity))
    }

    fn facets(self, facets: &Facets) -> Self {
        self.add("$fn", facets.count).add_some("$fe", facets.error).add("$fa", facets.angle).add("$fs", facets.size)
    }

    fn polytope(self, polytope: &Polytope, loops: &'static str) -> Self {
        self.add("points", polytope.points.clone()).add(loops, polytope.loops.clone()).convexity(polytope.convexity)
    }

    fn lettering(self, lettering: &TextShape, version: Version) -> Self {
        let [halign, valign] = if version.has(Behaviour::NarrowText) { ["left", "baseline"] } else { ["default"; 2] };
        self.text("text", &lettering.text)
            .add("size", lettering.size)
            .add("spacing", lettering.spacing)
            .text("font", &lettering.font)
            .text("direction", lettering.direction)
            .text("language", &lettering.language)
            .add_some("script", lettering.script.as_deref().map(Value::text))
            .text("halign", lettering.halign.as_deref().unwrap_or(halign))
            .text("valign", lettering.valign.as_deref().unwrap_or(valign))
            .facets(&lettering.facets)
    }

    fn drawing(self, drawing: Option<&Drawing>) -> Self {
        let Some(Drawing { file, layer, origin, .. }) = drawing else { return self };
        self.text("file", file).text("layer", layer.as_deref().unwrap_or_default()).numbers("origin", *origin)
    }

    fn linear_extrusion(self, extrusion: &LinearExtrusion, version: Version) -> Self {
        let &LinearExtrusion { vector, center, twist, scale, slices, segments, convexity, .. } = extrusion;
        let height =
            if extrusion.is_slanted() { vector.iter().map(|part| part * part).sum::<f64>().sqrt() } else { vector[2] };
        let direction = extrusion.is_slanted().then(|| Value::from_iter(vector.map(|part| part / height)));
        let twist = (twist != 0.0).then_some(twist);
        let list = self.drawing(extrusion.drawing.as_ref()).add("height", height).add_some("v", direction);
        if version.has(Behaviour::RewrittenCsgText) {
            let list = list.add_some("center", center.then_some(true)).add_some("twist", twist);
            let list = list.add_some("slices", slices.map(f64::from)).add_some("segments", segments.map(f64::from));
            let list = match scale[0] == scale[1] {
                true => list.add_some("scale", (scale[0] != 1.0).then_some(scale[0])),
                false => list.numbers("scale", scale),
            };
            let list = if slices.is_some() && segments.is_some() { list } else { list.facets(&extrusion.facets) };
            return list.add_some("convexity", (convexity > 1).then(|| f64::from(convexity)));
        }
        let list = list.add("center", center).convexity(convexity).add_some("twist", twist);
        let list = list.add_some("slices", slices.map(f64::from));
        let list =
            list.add_some("segments", segments.filter(|&count| count > 0).map(f64::from)).numbers("scale", scale);
        let reads_facets = slices.is_none() || (extrusion.splits_edges && segments.is_none() && extrusion.is_warped());
        if reads_facets { list.facets(&extrusion.facets) } else { list }
    }

    fn rotate_extrusion(self, extrusion: &RotateExtrusion, version: Version) -> Self {
        let &RotateExtrusion { angle, start, .. } = extrusion;
        let lists_start = version.has(Behaviour::RotateExtrudeStart) || start != RotateExtrusion::old_start(angle);
        self.drawing(extrusion.drawing.as_ref())
            .add_some("scale", extrusion.drawing.as_ref().map(|drawing| drawing.scale))
            .add("angle", angle)
            .add_some("start", lists_start.then_some(start))
            .convexity(extrusion.convexity)
            .facets(&extrusion.facets)
    }

    fn import(self, import: &Import, version: Version) -> Self {
        let Import { drawing, svg, center, .. } = import;
        let layer = drawing.layer.as_deref().or((!version.has(Behaviour::SvgSelection)).then_some(""));
        let dpi = svg.as_ref().map(|svg| svg.dpi);
        let list = self
            .text("file", &drawing.file)
            .add_some("id", svg.as_ref().and_then(|svg| svg.id.as_deref()).map(Value::text))
            .add_some("layer", layer.map(Value::text))
            .numbers("origin", drawing.origin);
        let list = if version.has(Behaviour::CentersAnyImport) {
            list.add_some("dpi", dpi).add("scale", drawing.scale).add("center", *center)
        } else {
            let center = (svg.is_some() || *center).then_some(*center);
            list.add_some("center", center).add_some("dpi", dpi).add("scale", drawing.scale)
        };
        list.convexity(import.convexity).facets(&import.facets)
    }
}
