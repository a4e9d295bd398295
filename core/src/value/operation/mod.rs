//! What a node of a CSG tree is. A node holds its whole meaning, whichever version of OpenSCAD made it.

mod canonical;
mod facets;
mod listing;
mod polytope;

pub use facets::Facets;
pub use listing::Argument;
pub use polytope::{Flaw, Polytope};

/// A transformation, row by row.
pub type Matrix = [[f64; 4]; 4];

#[derive(Clone, Debug)]
pub enum Operation {
    Group,
    Transform(Box<Matrix>),
    Union,
    Difference,
    Intersection,
    Hull,
    Fill,
    Minkowski {
        convexity: i32,
    },
    Render {
        convexity: i32,
    },
    Projection {
        cut: bool,
        convexity: i32,
    },
    /// What is `None` is left to the viewer.
    Color {
        rgb: Option<[f32; 3]>,
        alpha: Option<f32>,
    },
    Resize(Box<Resize>),
    Offset(Box<Offset>),
    Cube {
        size: [f64; 3],
        center: bool,
    },
    Square {
        size: [f64; 2],
        center: bool,
    },
    Sphere(Box<Round>),
    Circle(Box<Round>),
    Cylinder(Box<Cylinder>),
    Polygon(Polytope),
    Polyhedron(Polytope),
    Text(Box<TextShape>),
    LinearExtrude(Box<LinearExtrusion>),
    RotateExtrude(Box<RotateExtrusion>),
    Roof(Box<Roof>),
    Import(Box<Import>),
    Surface(Box<Surface>),
}

#[derive(Clone, Debug)]
pub struct Resize {
    pub size: [f64; 3],
    pub auto: [bool; 3],
    pub convexity: i32,
}

#[derive(Clone, Debug)]
pub struct Offset {
    pub distance: f64,
    pub corners: Corners,
    pub facets: Facets,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Corners {
    Round,
    Sharp,
    Chamfered,
}

#[derive(Clone, Debug)]
pub struct Round {
    pub radius: f64,
    pub facets: Facets,
}

#[derive(Clone, Debug)]
pub struct Cylinder {
    pub height: f64,
    /// At the bottom, and at the top.
    pub radii: [f64; 2],
    pub center: bool,
    pub facets: Facets,
}

#[derive(Clone, Debug)]
pub struct TextShape {
    pub text: String,
    pub size: f64,
    pub spacing: f64,
    pub font: String,
    pub direction: &'static str,
    pub language: String,
    pub script: Option<String>,
    /// `None` for the default, which depends on the direction.
    pub halign: Option<String>,
    pub valign: Option<String>,
    /// Whether it is laid out at 1000/1024 of the font's measures, as in 2021.01.
    pub is_narrow: bool,
    pub facets: Facets,
}

#[derive(Clone, Debug)]
pub struct LinearExtrusion {
    /// From the bottom to the top.
    pub vector: [f64; 3],
    pub center: bool,
    pub twist: f64,
    pub scale: [f64; 2],
    /// `None` leaves the number to `facets`.
    pub slices: Option<u32>,
    /// How many parts an outline is split into. `None` leaves it to `facets`, and 0 splits no edge.
    pub segments: Option<u32>,
    /// Whether the version that made it splits edges at all.
    pub splits_edges: bool,
    pub convexity: i32,
    pub facets: Facets,
    /// The file that it extrudes in place of its children.
    pub drawing: Option<Drawing>,
}

#[derive(Clone, Debug)]
pub struct RotateExtrusion {
    pub angle: f64,
    /// Where the sweep begins, in degrees from +X.
    pub start: f64,
    /// Whether a partial sweep's share of the facets is rounded up, and not down.
    pub rounds_up: bool,
    pub convexity: i32,
    pub facets: Facets,
    /// The file that it extrudes in place of its children.
    pub drawing: Option<Drawing>,
}

#[derive(Clone, Debug)]
pub struct Roof {
    pub method: &'static str,
    pub convexity: i32,
    pub facets: Facets,
}

/// A file, with the part and the placement that are taken of it if it is a drawing.
#[derive(Clone, Debug)]
pub struct Drawing {
    /// Absolute, or empty.
    pub file: String,
    pub layer: Option<String>,
    pub origin: [f64; 2],
    pub scale: f64,
}

#[derive(Clone, Debug)]
pub struct Import {
    /// `import`, or an old name such as `import_stl` where that overrides the file's extension.
    pub module: &'static str,
    pub drawing: Drawing,
    pub svg: Option<Svg>,
    pub center: bool,
    pub convexity: i32,
    pub facets: Facets,
}

#[derive(Clone, Debug)]
pub struct Svg {
    pub id: Option<String>,
    pub dpi: f64,
    /// Whether all layers are read even if one is named, as in 2021.01.
    pub ignores_layer: bool,
}

#[derive(Clone, Debug)]
pub struct Surface {
    /// Absolute, or empty.
    pub file: String,
    pub center: bool,
    pub invert: bool,
}

impl Operation {
    /// The built-in that makes it.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Group => "group",
            Self::Transform(_) => "multmatrix",
            Self::Union => "union",
            Self::Difference => "difference",
            Self::Intersection => "intersection",
            Self::Hull => "hull",
            Self::Fill => "fill",
            Self::Minkowski { .. } => "minkowski",
            Self::Render { .. } => "render",
            Self::Projection { .. } => "projection",
            Self::Color { .. } => "color",
            Self::Resize(_) => "resize",
            Self::Offset(_) => "offset",
            Self::Cube { .. } => "cube",
            Self::Square { .. } => "square",
            Self::Sphere(_) => "sphere",
            Self::Circle(_) => "circle",
            Self::Cylinder(_) => "cylinder",
            Self::Polygon(_) => "polygon",
            Self::Polyhedron(_) => "polyhedron",
            Self::Text(_) => "text",
            Self::LinearExtrude(_) => "linear_extrude",
            Self::RotateExtrude(_) => "rotate_extrude",
            Self::Roof(_) => "roof",
            Self::Import(import) => import.module,
            Self::Surface(_) => "surface",
        }
    }

    /// The data file that it reads. An extrusion that has one ignores its children.
    pub fn file(&self) -> Option<&str> {
        match self {
            Self::LinearExtrude(extrusion) => Some(&extrusion.drawing.as_ref()?.file),
            Self::RotateExtrude(extrusion) => Some(&extrusion.drawing.as_ref()?.file),
            Self::Import(import) => Some(&import.drawing.file),
            Self::Surface(surface) => Some(&surface.file),
            _ => None,
        }
    }

    /// Whether it makes geometry without children.
    pub fn is_primitive(&self) -> bool {
        use Operation::*;
        let is_built = matches!(
            self,
            Cube { .. } | Square { .. } | Sphere(_) | Circle(_) | Cylinder(_) | Polygon(_) | Polyhedron(_) | Text(_)
        );
        is_built || self.file().is_some()
    }

    /// The facets of the curves that it makes itself.
    pub fn curve_facets_mut(&mut self) -> Option<&mut Facets> {
        match self {
            Self::Sphere(round) | Self::Circle(round) => Some(&mut round.facets),
            Self::Cylinder(cylinder) => Some(&mut cylinder.facets),
            Self::Offset(offset) if offset.corners == Corners::Round => Some(&mut offset.facets),
            Self::Text(lettering) => Some(&mut lettering.facets),
            Self::RotateExtrude(extrusion) => Some(&mut extrusion.facets),
            Self::Import(import) if import.is_drawing() => Some(&mut import.facets),
            _ => None,
        }
    }
}

impl TextShape {
    pub fn is_vertical(&self) -> bool {
        matches!(self.direction, "ttb" | "btt")
    }
}

impl LinearExtrusion {
    /// Whether its sides are curved, so that splitting the edges of its outline changes the solid.
    pub fn is_warped(&self) -> bool {
        self.twist != 0.0 || self.scale[0] != self.scale[1]
    }

    pub fn is_slanted(&self) -> bool {
        self.vector[0] != 0.0 || self.vector[1] != 0.0
    }
}

impl RotateExtrusion {
    /// Where a sweep of this angle begins in a version that has no `start`.
    pub fn old_start(angle: f64) -> f64 {
        if angle == 360.0 { 180.0 } else { 0.0 }
    }

    /// The number of facets along the sweep, if `$fn` fixes it.
    pub fn sections(&self) -> Option<f64> {
        let share = self.facets.fixed_sides()? * self.angle.abs() / 360.0;
        Some(if self.rounds_up { share.ceil() } else { share.floor() }.max(1.0))
    }
}

impl Import {
    /// Whether the file is an SVG or DXF drawing, and not a mesh.
    fn is_drawing(&self) -> bool {
        self.svg.is_some() || self.module == "import_dxf" || self.drawing.file.to_ascii_lowercase().ends_with(".dxf")
    }
}
