//! A node's arguments in the one spelling by which nodes are compared, within a version and between two.

use super::{Argument, LinearExtrusion, Operation, RotateExtrusion, TextShape};
use crate::value::Value;
use crate::version::Version;

impl Operation {
    /// Everything but a matrix that decides what it makes, by the names of 2021.01's CSG text.
    ///
    /// A call that makes the same solid in two versions has the same arguments in both. Where the versions differ in a
    /// way that no parameter names, one of them has a last argument that says how.
    pub fn arguments(&self) -> Vec<Argument> {
        let (plain, note) = self.simplified();
        let mut arguments = plain.csg_arguments(Version::STABLE);
        arguments.retain(|(name, value)| *name != "$fe" || value.is_true());
        for (_, count) in arguments.iter_mut().filter(|(name, _)| *name == "$fn") {
            *count = count.as_number().map_or(0.0, |count| if count < 0.0 { 0.0 } else { count }).into();
        }
        with_note(arguments, note)
    }

    /// Like [`Operation::arguments`], but not simplified: for people to read, and for stored records.
    pub fn arguments_as_given(&self) -> Vec<Argument> {
        with_note(self.csg_arguments(Version::STABLE), self.simplified().1)
    }

    /// The plainest node that makes the same solid.
    fn simplified(&self) -> (Self, Note) {
        let mut plain = self.clone();
        if let Some(facets) = plain.curve_facets_mut() {
            facets.count = facets.fixed_sides().filter(|_| facets.count > 3.0).unwrap_or(facets.count);
        }
        let note = match &mut plain {
            Self::Polygon(polygon) => {
                polygon.repaired_if_same_solid(2).into_iter().for_each(|repaired| *polygon = repaired);
                None
            }
            Self::Polyhedron(polyhedron) => {
                polyhedron.repaired_if_same_solid(3).into_iter().for_each(|repaired| *polyhedron = repaired);
                None
            }
            Self::Import(import) => {
                import.drawing.layer.take_if(|_| import.svg.as_ref().is_some_and(|svg| svg.ignores_layer));
                None
            }
            Self::Text(lettering) => text_note(lettering),
            Self::LinearExtrude(extrusion) => simplify_linear(extrusion),
            Self::RotateExtrude(extrusion) => simplify_rotation(extrusion),
            _ => None,
        };
        (plain, note)
    }
}

/// An argument that says how a snapshot makes a node otherwise than 2021.01.
type Note = Option<(&'static str, &'static str)>;

fn with_note(mut arguments: Vec<Argument>, note: Note) -> Vec<Argument> {
    arguments.extend(note.map(|(name, how)| (name, Value::text(how))));
    arguments
}

/// Notes a snapshot's wider spacing, unless the text is one letter at the origin, which spacing cannot move.
fn text_note(lettering: &TextShape) -> Note {
    let is_at_origin = !lettering.is_vertical()
        && lettering.halign.as_deref().is_none_or(|halign| !matches!(halign, "center" | "right"))
        && lettering.valign.as_deref().is_none_or(|valign| !matches!(valign, "center" | "top" | "bottom"));
    let is_laid_out = lettering.text.trim_end().chars().count() > usize::from(is_at_origin);
    (is_laid_out && !lettering.is_narrow).then_some(("layout", "full width"))
}

fn simplify_linear(extrusion: &mut LinearExtrusion) -> Note {
    if !extrusion.is_warped() || !extrusion.splits_edges {
        extrusion.segments = Some(0);
    }
    extrusion.segments.is_none().then_some(("segments", "automatic"))
}

fn simplify_rotation(extrusion: &mut RotateExtrusion) -> Note {
    // The least convexity is 1 in some versions and 2 in others. It changes only the preview.
    extrusion.convexity = extrusion.convexity.max(2);
    if extrusion.angle == 360.0 {
        // Turning by whole facets changes nothing.
        let turned = (extrusion.start - 180.0) * extrusion.sections().unwrap_or(1.0) / 360.0;
        if turned.fract() == 0.0 {
            extrusion.start = 180.0;
        }
        return None;
    }
    let rounded_down = RotateExtrusion { rounds_up: false, ..extrusion.clone() }.sections();
    let differs = extrusion.angle != 0.0 && (rounded_down.is_none() || rounded_down != extrusion.sections());
    (extrusion.rounds_up && differs).then_some(("facets", "rounded up"))
}
